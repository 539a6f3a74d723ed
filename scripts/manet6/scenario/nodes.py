"""The rules of [nodes] and [[bridges]]."""

import math
from typing import TYPE_CHECKING, Any

from . import energy, mobility, node_protocols
from .document import Table
from .limits import MAX_GATEWAYS, MAX_METRES, MAX_NODES
from .movement import first_move
from .schema import Check, Invalid, Section, flag, integer, list_of, number, show, text
from .values import node_number

if TYPE_CHECKING:
    from .files.layout import Layout
    from .files.measured import Measured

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


def measured_links_of(top: Section) -> "Measured | None":
    """The contents of a checked scenario's nodes.links, if it has that key."""
    if "links" not in top.filled["nodes"]:
        return None
    from .files.measured import load

    return load(top.path.parent / top.filled["nodes"]["links"])


def has_places(nodes: Table) -> bool:
    """The nodes of a topology have no positions, and those of measured links need none."""
    return "positions" in nodes or "trace" in nodes


def _check_measured(top: Section, nodes: Section, placed: int | None) -> int:
    """`placed` is the number of nodes, if they have positions."""
    measured = measured_links_of(top)
    assert measured
    if not measured.rows:
        raise nodes.error("links", "the file has no row in which a frame was sent")
    nodes.pass_on(measured.notes)
    if measured.names and placed:
        raise nodes.error("links", "must use the nodes' numbers if the nodes have positions, not "
                          f"names such as {show(measured.names[0])}")
    count = placed or nodes.take("count", integer(1, MAX_NODES), measured.node_count)
    if count < measured.node_count:
        raise nodes.error("links", f"has a node {measured.node_count - 1}, but the scenario's "
                          f"nodes are 0 to {count - 1}")
    silent = sorted({*range(count)} - {end for row in measured.rows for end in row[2:4]})
    if silent:
        nodes.note("links", f"has no row for node {silent[0]}"
                   + f" and {len(silent) - 1} more" * (len(silent) > 1) + ", which hears nobody")
    return count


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


def _check_count(top: Section, nodes: Section, file_key: str | None) -> int:
    model = top.filled["radio"]["model"]
    if "links" in nodes:
        nodes.take_if(model == "measured", "links", text, None, f"the {model} radio")
    if model == "measured" and not (file_key or "positions" in nodes or "area" in nodes):
        return _check_measured(top, nodes, None)
    count = _check_file(top, nodes, file_key) if file_key else _check_placement(nodes)
    return _check_measured(top, nodes, count) if model == "measured" else count


def check(top: Section) -> Section:
    nodes = top.section("nodes", ["count", "area", "gateways", *FILE_KEYS, "links", "activity",
                                  "heights", *energy.KEYS, *node_protocols.KEYS])
    given = [key for key in FILE_KEYS if key in nodes]
    if len(given) > 1:
        raise nodes.error(given[1], f"cannot be used together with nodes.{given[0]}")
    is_from_file = given not in ([], ["positions"]) or isinstance(nodes.get("positions"), str)
    if "activity" in nodes:
        nodes.take_if(is_from_file, "activity", text, None, "a network that is not from a file")
    if "heights" in nodes:
        nodes.take_if(is_from_file and given != ["topology"], "heights", flag, None,
                      "a topology" if is_from_file else "a network that is not from a file")
    count = _check_count(top, nodes, given[0] if is_from_file else None)
    _check_bridges(top, count)
    _check_gateways(nodes, count)
    energy.check(top, nodes)
    if mobility.KEY in top:
        if not has_places(nodes.filled) and not is_from_file:
            raise top.error(mobility.KEY, "needs nodes.count and nodes.area")
        are_all_placed = is_from_file or count == len(nodes.filled["positions"])
        mobility.check(top, given[0] if are_all_placed else None)
    return nodes
