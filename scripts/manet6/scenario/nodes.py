"""The rules of [nodes] and [[bridges]]."""

import math
from typing import TYPE_CHECKING, Any

from . import energy, mobility, node_protocols
from .limits import MAX_GATEWAYS, MAX_METRES, MAX_NODES
from .movement import first_move
from .schema import Check, Invalid, Section, flag, integer, list_of, number, show, text
from .values import node_number

if TYPE_CHECKING:
    from .files.layout import Layout

KEYS = ["nodes", mobility.KEY, "bridges"]
FILE_KEYS = ("trace", "topology", "positions")


def _coordinates(least: float) -> Check[list[float]]:
    def check(value: Any) -> list[float]:
        if not isinstance(value, list) or len(value) not in (2, 3):
            raise Invalid(f"must have the form [x, y] or [x, y, z], not {show(value)}")
        return list_of(number(least, MAX_METRES))(value)
    return check


position = _coordinates(-MAX_METRES)


def _interface(value: Any) -> str:
    import socket

    names = [name for _, name in socket.if_nameindex()]
    if value not in names:
        raise Invalid(f"there is no interface {show(value)}; name one of: {', '.join(names)}")
    return str(value)


def _check_bridges(top: Section, nodes: int) -> None:
    taken = set()
    for bridge in top.sections("bridges", ["node", "interface"]):
        bridge.take("node", node_number(nodes))
        if bridge.take("interface", _interface) in taken:
            raise bridge.error("interface", "is bridged twice")
        taken.add(bridge.filled["interface"])


def _check_gateways(nodes: Section, count: int) -> None:
    gateways = nodes.take("gateways", list_of(node_number(count)), [])
    if len(set(gateways)) < len(gateways):
        raise nodes.error("gateways", f"must name each node once, not {show(gateways)}")
    if len(gateways) > MAX_GATEWAYS:
        raise nodes.error("gateways", f"there may be at most {MAX_GATEWAYS}")


def layout_of(top: Section) -> "Layout | None":
    """The contents of the file that a checked scenario names in [nodes], if it names one."""
    nodes = top.filled["nodes"]
    key = next((key for key in FILE_KEYS if isinstance(nodes.get(key), str)), None)
    if not key:
        return None
    from .files.load import load

    activity = top.path.parent / nodes["activity"] if "activity" in nodes else None
    return load(key, top.path.parent / nodes[key], activity, nodes.get("heights", False))


def _check_placement(nodes: Section) -> int:
    pinned = len(nodes.take("positions", list_of(position), []))
    if not pinned and "count" not in nodes:
        raise nodes.error("count", "is missing; give count and area, positions, trace or topology")
    count = nodes.take("count", integer(1, MAX_NODES), pinned)
    if count < pinned:
        raise nodes.error("count", f"is {count}, but there are {pinned} positions")
    nodes.take_if(count > pinned, "area", _coordinates(0), None,
                  "a network with a position for every node")
    if not any(nodes.filled.get("area", [1])):
        raise nodes.error("area", "must have a side that is longer than 0")
    return count


def _note_movement(nodes: Section, key: str, layout: "Layout", duration: float) -> None:
    start = first_move(layout.tracks)
    if duration <= start < math.inf:
        nodes.note(key, f"nobody moves during the run, which ends at {duration:g} s; the first "
                   f"node moves at {start:.10g} s")
    elif start == math.inf and key == "trace":
        nodes.note(key, "nobody moves in this file")
    if layout.absent:
        nodes.note(key, f"{layout.absent} of its vehicles come late or leave early. While absent "
                   "they stand at the ends of their tracks and still relay packets; give "
                   "nodes.activity to switch them off")


def _check_file(top: Section, nodes: Section, key: str) -> int:
    nodes.take(key, text)
    layout = layout_of(top)
    assert layout
    nodes.pass_on(layout.notes)
    _note_movement(nodes, key, layout, top.filled["duration"])
    if nodes.filled.get("heights") and not any(at.z for track in layout.tracks for at in track):
        nodes.note("heights", "the file has no heights other than 0")
    count = nodes.filled["count"] = len(layout.names)
    if nodes.get("count") not in (None, count):
        nodes.note("count", f"is ignored, because the file has {count} nodes")
    if "area" in nodes:
        nodes.note("area", "a network from a file does not use it")
    return count


def check(top: Section) -> Section:
    nodes = top.section("nodes", ["count", "area", "gateways", *FILE_KEYS, "activity", "heights",
                                  *energy.KEYS, *node_protocols.KEYS])
    given = [key for key in FILE_KEYS if key in nodes]
    if len(given) > 1:
        raise nodes.error(given[1], f"cannot be used together with nodes.{given[0]}")
    is_from_file = given not in ([], ["positions"]) or isinstance(nodes.get("positions"), str)
    if "activity" in nodes:
        nodes.take_if(is_from_file, "activity", text, None, "a network that is not from a file")
    if "heights" in nodes:
        nodes.take_if(is_from_file and given != ["topology"], "heights", flag, None,
                      "a topology" if is_from_file else "a network that is not from a file")
    count = _check_file(top, nodes, given[0]) if is_from_file else _check_placement(nodes)
    _check_bridges(top, count)
    _check_gateways(nodes, count)
    energy.check(top, nodes)
    if mobility.KEY in top:
        are_all_placed = is_from_file or count == len(nodes.filled["positions"])
        mobility.check(top, given[0] if are_all_placed else None)
    return nodes
