"""Kinds of values that several sections of a scenario have."""

from random import Random
from typing import Any

from .document import Table
from .limits import MAX_METRES, MAX_SECONDS
from .schema import Check, Invalid, number, pair_of, show

seconds = number(0, MAX_SECONDS)
point = pair_of(number(-MAX_METRES, MAX_METRES), "[x, y]")


def span(item: Check[float]) -> Check[Any]:
    """One number, or a range in which the value is chosen at random."""
    def check(value: Any) -> Any:
        if not isinstance(value, list):
            return item(value)
        low, high = pair_of(item, "[least, most]")(value)
        if low > high:
            raise Invalid(f"must have the form [least, most], not {show(value)}")
        return value
    return check


def node_number(count: int) -> Check[int]:
    def check(value: Any) -> int:
        if isinstance(value, bool) or not isinstance(value, int):
            raise Invalid(f"must be a node's number, not {show(value)}")
        if not 0 <= value < count:
            raise Invalid(f"there is no node {value}; the nodes are 0 to {count - 1}")
        return value
    return check


def random_stream(scenario: Table, purpose: str) -> Random:
    """Each node and flow has its own, so more nodes, flows or time do not change the others."""
    return Random(f"{scenario['seed']}/{purpose}")
