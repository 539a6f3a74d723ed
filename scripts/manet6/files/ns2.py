"""Movement in ns-2's form, as setdest, BonnMotion and SUMO write it."""

import re
from dataclasses import dataclass, field

from ..movement import Point, head_for, stop_at
from ..schema import show
from . import layout
from .layout import Layout
from .text import Source

_NODE = r"""\$node_\(\s*["']?([^()"']+?)["']?\s*\)"""
_TIMED = re.compile(r"""\$ns_?\s+at\s+(\S+)\s+["{“]\s*(.*?)\s*["}”]""", re.IGNORECASE)
_ORDER = re.compile(_NODE + r"\s+(.*)", re.IGNORECASE)
_WITHOUT_MOVEMENT = re.compile(r"\$god_\s|set\s+god_\s", re.IGNORECASE)
_AXES = ("x_", "y_", "z_")


def is_meant(source: Source) -> bool:
    return re.search(r"^[^#\n]*\$(node_|ns_|god_)", source.text, re.I | re.M) is not None


@dataclass
class _Node:
    first_line: int
    start: dict[str, float] = field(default_factory=dict)
    orders: list[tuple[float, str, tuple[float, ...]]] = field(default_factory=list)


def _parse_order(source: Source, line: int, words: list[str]) -> tuple[str, tuple[float, ...]]:
    """The verb is an axis, "setdest" or "switch"."""
    verb, *rest = [word.lower() for word in words]
    if verb == "set" and len(rest) == 2 and rest[0] in _AXES:
        return rest[0], (layout.parse_metres(source, line, rest[1]),)
    if verb == "switch" and rest in (["on"], ["off"]):
        return verb, (rest == ["on"],)
    if verb != "setdest" or len(rest) != 3:
        raise source.error(line, f"{show(' '.join(words))} is none of: set X_ METRES, setdest X Y "
                           "SPEED, switch ON, switch OFF")
    speed = layout.parse_number(source, line, rest[2], "a speed")
    if speed < 0:
        raise source.error(line, f"a speed must be 0 or more, not {rest[2]}")
    return verb, (*(layout.parse_metres(source, line, text) for text in rest[:2]), speed)


def _gather(source: Source) -> dict[str, _Node]:
    nodes: dict[str, _Node] = {}
    for count, (line, whole) in enumerate(source.lines()):
        text = whole.partition("#")[0].strip().rstrip("; \t")
        timed = _TIMED.fullmatch(text)
        order = _ORDER.fullmatch(timed[2] if timed else text)
        if not text or _WITHOUT_MOVEMENT.match(timed[2] if timed else text):
            continue
        if not order and count == 0 and "$" not in text:
            source.note(line, "taken for a title")
            continue
        if not order:
            raise source.error(line, f"{show(text)} is no order to a $node_(N), alone or in "
                               '$ns_ at TIME "..."')
        layout.check_size(source, line, count)
        node = nodes.setdefault(layout.name_of(order[1]), _Node(line))
        verb, values = _parse_order(source, line, order[2].split())
        if timed or verb not in _AXES:
            node.orders.append((layout.parse_time(source, line, timed[1]) if timed else 0, verb,
                                values))
        elif node.start.setdefault(verb, values[0]) != values[0]:
            raise source.error(line, f"node {order[1]} has been given another {verb.upper()}")
    return nodes


def _follow(source: Source, name: str, node: _Node) -> list[Point]:
    """Of two orders for one moment the later in the file holds, as in ns-2."""
    start = node.start | {verb: values[0] for time, verb, values in node.orders
                          if time == 0 and verb in _AXES}
    if not {"x_", "y_"} <= set(start):
        raise source.error(node.first_line, f"node {name} has no set X_ and set Y_ to start from")
    track = [Point(0, start["x_"], start["y_"])]
    for time, verb, values in node.orders:
        if verb == "setdest":
            stop_at(track, time)
            if values[2] > 0:
                head_for(track, *values)
        elif verb in ("x_", "y_") and time > 0:
            stop_at(track, time)
            at = track[-1]
            track.append(at._replace(x=values[0]) if verb == "x_" else at._replace(y=values[0]))
    return track


def read(source: Source) -> Layout:
    nodes = _gather(source)
    numbers = layout.number_nodes(source, nodes)
    switches = []
    is_on = dict.fromkeys(numbers, True)
    for name, number in numbers.items():
        # At one moment a node is first put in its place, and then sent on its way.
        nodes[name].orders.sort(key=lambda order: (order[0], order[1] not in _AXES))
        for time, verb, values in nodes[name].orders:
            if verb == "switch" and is_on[name] != bool(values[0]):
                is_on[name] = bool(values[0])
                switches.append((time, number, is_on[name]))
    layout.note_heights(source, {node.start.get("z_", 0) for node in nodes.values()}
                        | {values[0] for node in nodes.values()
                           for _, verb, values in node.orders if verb == "z_"})
    return Layout(list(numbers), [_follow(source, name, nodes[name]) for name in numbers], switches)
