"""The network that a file describes, and the functions that all readers share."""

import math
import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field

from ..limits import MAX_METRES, MAX_NODES, MAX_WAYPOINTS
from ..movement import Point, flatten
from ..schema import show
from .text import Source

NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?")

Switch = tuple[float, int, bool]
"""A time, a node, and whether the node is switched on (True) or off."""


@dataclass
class Layout:
    names: list[str]
    """Each node's id in the file."""
    tracks: list[list[Point]]
    switches: list[Switch] = field(default_factory=list)
    links: list[tuple[int, int, float]] | None = None
    """From, to, and the fraction of frames that arrive."""
    notes: list[str] = field(default_factory=list)
    absent: int = 0
    """The number of nodes that appear late or leave early, but are not switched off."""


def name_of(text: str) -> str:
    """7, "7", 007 and 7.0 are one node."""
    whole = re.fullmatch(r"\+?0*([0-9]{1,18})([.,]0{1,2})?", text.strip())
    return whole[1] if whole else text.strip()


def _note_misspelling(source: Source, names: list[str]) -> None:
    spellings: dict[str, str] = {}
    for name in names:
        plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        other = spellings.setdefault(plain, name)
        if other != name:
            source.note(None, f"{show(other)} and {show(name)} are spelled differently, so they "
                        "are two nodes")
            return


def number_nodes(source: Source, names: Collection[str]) -> dict[str, int]:
    """In numeric order if all ids are numbers, and otherwise in the order of the file."""
    if not names:
        raise source.error(None, "has no nodes")
    if len(names) > MAX_NODES:
        raise source.error(None, f"has more than {MAX_NODES:,} nodes, which is the limit")
    is_numbered = all(name.isascii() and name.isdigit() for name in names)
    order = sorted(names, key=lambda name: (len(name), name)) if is_numbered else list(names)
    if is_numbered and order[-1] != str(len(order) - 1):
        source.note(None, f"its ids are not 0 to {len(order) - 1}, so the nodes are numbered in "
                    f"their order: node 0 is its {order[0]}. summary.json has each node's id")
    _note_misspelling(source, order)
    return {name: number for number, name in enumerate(order)}


def parse_number(source: Source, line: int, text: str, what: str) -> float:
    """A comma in `text` is read as a decimal mark."""
    value = float(text.replace(",", ".")) if NUMBER.fullmatch(text) else math.nan
    if not math.isfinite(value):
        raise source.error(line, f"{what} must be a number, not {show(text)}")
    return value


def parse_time(source: Source, line: int, text: str) -> float:
    time = parse_number(source, line, text, "a time")
    if time < 0:
        raise source.error(line, f"a time must be 0 or more, not {time:g}")
    return time


def parse_metres(source: Source, line: int, text: str, unit: float = 1) -> float:
    return check_metres(source, line, parse_number(source, line, text, "a coordinate") * unit)


def check_metres(source: Source, line: int, metres: float) -> float:
    if abs(metres) > MAX_METRES:
        raise source.error(line, f"a coordinate must be within {MAX_METRES:,.0f} m, not "
                           f"{metres:.15g}")
    return metres


def check_size(source: Source, line: int, points: int) -> None:
    if points > MAX_WAYPOINTS:
        raise source.error(line, f"more than {MAX_WAYPOINTS:,} waypoints, which is the limit")


def note_heights(source: Source, heights: Collection[object]) -> None:
    if len(heights) > 1:
        source.note(None, "its heights differ and are left out; give nodes.heights = true to use "
                    "them")


def keep_heights_if(is_wanted: bool, source: Source,
                    tracks: list[list[Point]]) -> list[list[Point]]:
    heights = {point.z for track in tracks for point in track}
    if is_wanted or heights == {0}:
        return tracks
    note_heights(source, heights)
    return flatten(tracks)


def from_start(points: list[Point]) -> list[Point]:
    """Adds a waypoint at time 0, so that the node waits at its first position."""
    return [points[0]._replace(time=0), *points] if points[0].time > 0 else points
