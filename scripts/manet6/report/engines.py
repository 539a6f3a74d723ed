"""Which engine simulated a run's 802.11, and the words for it."""

from collections.abc import Iterable

from ..scenario.document import Table
from .page import join_words

NS3, FAST = "ns3", "fast"
NAMES = {NS3: "ns-3's engine", FAST: "the fast engine"}


def engine_of(summary: Table) -> str | None:
    """None on the ideal radio and on real links. Before the key, all wifi was ns-3's."""
    if "engine" in summary:
        engine: str | None = summary["engine"]
        return engine
    is_simulated = summary.get("medium") in ("simulation", "hybrid")
    return NS3 if is_simulated and summary["scenario"]["radio"]["model"] != "ideal" else None


def name_engines(engines: Iterable[str | None]) -> str:
    """Empty if there is none."""
    names = [NAMES[engine] for engine in dict.fromkeys(engines) if engine]
    return join_words(names) if names else ""
