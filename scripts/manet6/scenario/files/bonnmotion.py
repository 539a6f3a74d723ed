"""BonnMotion's own format, which INET reads too. Each line has all waypoints of one node."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from ..limits import MAX_NODES, MAX_WAYPOINTS
from ..movement import Point
from . import layout
from .layout import Layout
from .text import Source

# The number of values in a waypoint: time, x and y, and in 3D also z.
_FLAT = 3
_SPATIAL = 4


class _Node(NamedTuple):
    line: int
    values: list[float]


def _is_waypoints(text: str) -> bool:
    words = text.partition("#")[0].split(maxsplit=3)
    return len(words) >= 3 and all(layout.NUMBER.fullmatch(word) for word in words[:3])


def matches(source: Source) -> bool:
    """Whether the file has this format. A heading that names x shows that it is a table."""
    for count, (_, text) in enumerate(source.head):
        if _is_waypoints(text) or count == 1 or re.search(r"\bx\b", text, re.IGNORECASE):
            return _is_waypoints(text)
    return False


def stated_fields(source: Source) -> int | None:
    stated = re.search(r"^[ \t]*#[ \t]*([23])D[ \t]*$", source.opening, re.MULTILINE | re.I)
    return int(stated[1]) + 1 if stated else None


def _gather(source: Source) -> list[_Node]:
    nodes: list[_Node] = []
    total = 0
    for count, (line, text) in enumerate(source.lines()):
        if count == 0 and not _is_waypoints(text):
            source.note(line, "skipped as a title")
            continue
        words = text.partition("#")[0].split(maxsplit=_SPATIAL * (MAX_WAYPOINTS + 1))
        total += len(words)
        layout.check_size(source, line, total // _SPATIAL)
        nodes.append(_Node(line, [layout.parse_number(source, line, word, "a time or a coordinate")
                                  for word in words]))
        if len(nodes) > MAX_NODES:
            break
    return nodes


def _find_fault(nodes: list[_Node], fields: int) -> tuple[int, str] | None:
    """The line and the reason, if the waypoints cannot have `fields` values each."""
    for line, values in nodes:
        if len(values) % fields != 0:
            return line, f"has {len(values)} values, and each waypoint needs {fields}"
        if values[0] < 0:
            return line, f"a time must be 0 or more, not {values[0]:g}"
        for earlier, later in pairwise(values[::fields]):
            if later < earlier:
                return line, f"its time goes back from {earlier:g} to {later:g}"
    return None


def _end_together(nodes: list[_Node], fields: int) -> bool:
    return len(nodes) > 1 and len({values[-fields] for _, values in nodes}) == 1


def _choose_fields(source: Source, nodes: list[_Node]) -> int:
    """Both 2D and 3D fit. The wrong choice mixes up times and coordinates, and gives odd tracks."""
    legs = [leg for _, values in nodes
            for leg in pairwise(zip(*(values[at::_SPATIAL] for at in range(_SPATIAL))))]
    has_jumps = any(start[0] == end[0] and start != end for start, end in legs)
    climb = sum(abs(end[3] - start[3]) for start, end in legs)
    distance = sum(math.dist(start[1:3], end[1:3]) for start, end in legs)
    flat_ends, spatial_ends = _end_together(nodes, _FLAT), _end_together(nodes, _SPATIAL)
    is_steep = 2 * climb >= distance
    if not has_jumps and (climb == 0 or (spatial_ends and not flat_ends and not is_steep)):
        return _SPATIAL
    if has_jumps or (flat_ends and not spatial_ends) or is_steep:
        source.note(None, "its waypoints are read as time x y. If they are time x y z, which fits "
                    "too, begin the file with the line #3D")
        return _FLAT
    raise source.error(nodes[0].line, "it is ambiguous whether its waypoints are time x y or time "
                       "x y z; begin the file with the line #2D or #3D")


def _guess_fields(source: Source, nodes: list[_Node]) -> int:
    flat_fault, spatial_fault = _find_fault(nodes, _FLAT), _find_fault(nodes, _SPATIAL)
    if spatial_fault:
        return _SPATIAL if flat_fault and flat_fault[0] < spatial_fault[0] else _FLAT
    fields = _SPATIAL if flat_fault else _choose_fields(source, nodes)
    if fields == _SPATIAL:
        source.note(None, "its waypoints are read as time x y z, although it has no line #3D")
    return fields


def read(source: Source, with_heights: bool) -> Layout:
    nodes = _gather(source)
    names = list(layout.number_nodes(source, list(map(str, range(len(nodes))))))
    fields = stated_fields(source) or _guess_fields(source, nodes)
    if fault := _find_fault(nodes, fields):
        raise source.error(*fault)
    layout.check_size(source, nodes[-1].line, sum(len(values) for _, values in nodes) // fields)
    if fields == _SPATIAL and not with_heights:
        layout.note_heights(source, {height for _, values in nodes for height in values[3::fields]})
    used = fields if with_heights else _FLAT
    return Layout(names, [layout.from_start([
        Point(time, *(layout.check_metres(source, line, metres) for metres in place))
        for time, *place in zip(*(values[at::fields] for at in range(used)))])
        for line, values in nodes])
