"""The rules of the keys in [nodes] for batteries, and for the power that a radio draws."""

from typing import Any

from .document import Table
from .schema import Check, Invalid, Section, list_of, number, show
from .values import node_number
from .wifi import has_mac

# The currents of ns-3's WifiRadioEnergyModel, at the 3 V of its BasicEnergySource.
WATTS = {"transmit_watts": 1.14, "receive_watts": 0.939, "idle_watts": 0.819}
KEYS = ["battery", "mains", *WATTS]

_joules = number(0, 1e12, above=True)


def _batteries(count: int) -> Check[Any]:
    def check(value: Any) -> Any:
        if not isinstance(value, list):
            return _joules(value)
        if len(value) != count:
            raise Invalid(f"must be one number, or a list with one for each of the {count} nodes; "
                          f"this list has {len(value)}")
        return list_of(_joules)(value)
    return check


def _mains(count: int) -> Check[Any]:
    def check(value: Any) -> Any:
        if value != "gateways" and not isinstance(value, list):
            raise Invalid(f'must be a list of nodes, or "gateways", not {show(value)}')
        return value if value == "gateways" else list_of(node_number(count))(value)
    return check


def _list_mains(nodes: Table) -> set[int]:
    return set(nodes["gateways"] if nodes["mains"] == "gateways" else nodes["mains"])


def check(top: Section, nodes: Section) -> None:
    count = nodes.filled["count"]
    if "battery" in nodes:
        nodes.take("battery", _batteries(count))
    nodes.take_if("battery" in nodes, "mains", _mains(count), [], "a network without batteries")
    if nodes.filled.get("mains") == "gateways" and not nodes.filled["gateways"]:
        nodes.note("mains", "there are no gateways, so every node has a battery")
    if "battery" in nodes and len(_list_mains(nodes.filled)) == count:
        nodes.note("battery", "is not used, because every node is on mains power")
    # The ideal radio is chosen for its speed, so it is metered only on request.
    is_metered = has_mac(top.filled["radio"]) or any(
        key in nodes for key in ("battery", *WATTS))
    for key, default in WATTS.items() if is_metered else ():
        nodes.take(key, number(0, 1e4), default)


def plan(nodes: Table) -> Table | None:
    """The watts, and each node's joules or None for mains. Nothing if no radio is metered."""
    if not WATTS.keys() <= nodes.keys():
        return None
    batteries: list[float | None] = []
    if "battery" in nodes:
        given, mains = nodes["battery"], _list_mains(nodes)
        joules = given if isinstance(given, list) else [given] * nodes["count"]
        batteries = [None if node in mains else each for node, each in enumerate(joules)]
    return {key: nodes[key] for key in WATTS} | {"batteries": batteries}
