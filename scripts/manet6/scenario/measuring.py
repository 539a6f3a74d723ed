"""The keys that say how a run is measured."""

from .schema import Section

KEYS: list[str] = []


def check(top: Section) -> None:
    """Call it after the flows are checked."""
