"""BonnMotion's own form: a line for each node, of its waypoints as time, x and y."""

import re

from ..movement import Point
from . import layout
from .layout import Layout
from .text import Source


def _is_waypoints(text: str) -> bool:
    words = text.partition("#")[0].split()
    return len(words) >= 3 and all(layout.NUMBER.fullmatch(word) for word in words[:3])


def is_meant(source: Source) -> bool:
    """A table of numbers has a heading that names x."""
    for count, (_, text) in enumerate(source.lines()):
        if _is_waypoints(text) or count == 1 or re.search(r"\bx\b", text, re.IGNORECASE):
            return _is_waypoints(text)
    return False


def read(source: Source) -> Layout:
    fields = 4 if re.search(r"^\s*#\s*3D\s*$", source.text[:4096], re.MULTILINE) else 3
    tracks: list[list[Point]] = []
    heights = set()
    total = 0
    for count, (line, text) in enumerate(source.lines()):
        words = text.partition("#")[0].split()
        if count == 0 and not _is_waypoints(text):
            source.note(line, "taken for a title")
            continue
        if len(words) % fields != 0:
            raise source.error(line, f"has {len(words)} values, and each waypoint needs {fields}")
        total += len(words) // fields
        layout.check_size(source, line, total)
        points = [Point(layout.parse_time(source, line, words[at]),
                        layout.parse_metres(source, line, words[at + 1]),
                        layout.parse_metres(source, line, words[at + 2]))
                  for at in range(0, len(words), fields)]
        if fields == 4:
            heights |= {layout.parse_metres(source, line, word) for word in words[3::4]}
        for earlier, later in zip(points, points[1:]):
            if later.time < earlier.time:
                raise source.error(line, f"its time goes back from {earlier.time:g} to "
                                   f"{later.time:g}; a file with heights needs the line #3D")
        tracks.append(layout.from_start(points))
    layout.note_heights(source, heights)
    return Layout(list(layout.number_nodes(source, list(map(str, range(len(tracks)))))), tracks)
