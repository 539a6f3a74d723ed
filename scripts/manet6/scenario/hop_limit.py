"""The hop limit of the flows' packets."""

from .document import Table
from .schema import Section, integer

KEY = "hop_limit"
DEFAULT = 64
# A protocol whose tunnels or floods would hide hops from the hop limit declares this flag.
_COUNT_EVERY_HOP = "CountEveryHop"


def check(top: Section) -> None:
    top.take_if(bool(top.filled["flows"]), KEY, integer(1, 255), DEFAULT,
                "a scenario without flows")


def adapt_defaults(defaults: Table, scenario: Table) -> Table:
    """The defaults of a protocol's parameters under the scenario's hop limit."""
    if scenario.get(KEY, DEFAULT) != DEFAULT and _COUNT_EVERY_HOP in defaults:
        return defaults | {_COUNT_EVERY_HOP: True}
    return defaults
