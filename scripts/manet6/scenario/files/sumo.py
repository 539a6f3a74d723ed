"""SUMO's floating-car data (--fcd-output), as XML or CSV: the positions at each time step."""

import re
from collections.abc import Mapping
from xml.parsers import expat

from ..limits import MAX_NODES
from ..movement import Point
from ..schema import show
from . import degrees, layout, presence, spreadsheet, times
from .layout import Layout
from .text import Source

_KINDS = ("vehicle", "person")
_TIME_HEADING = "timesteptime"
_MAX_TITLES = 10
_MAX_DEPTH = 20
_MAX_TAG_BYTES = 2 ** 20


class _Traffic:
    def __init__(self, source: Source, with_heights: bool) -> None:
        self.source = source
        self.is_geographic = False
        self._with_heights = with_heights
        self._steps: set[float] = set()
        self._time: float | None = None
        self._places: dict[tuple[str, str], dict[float, Point]] = {}
        self._heights: set[str] = set()
        self._count = 0

    def begin_step(self, line: int, text: str) -> None:
        clock = times.parse_clock(text)
        self._time = layout.parse_time(self.source, line, text) if clock is None else clock
        self._steps.add(self._time)
        layout.check_size(self.source, line, len(self._steps))

    def add(self, line: int, kind: str, attributes: Mapping[str, str]) -> None:
        source, time = self.source, self._time
        if time is None:
            raise source.error(line, f"this {kind} is outside any timestep")
        for key in ("id", "x", "y"):
            if not attributes.get(key):
                raise source.error(line, f"this {kind} has no {key}")
        self._count += 1
        layout.check_size(source, line, self._count)
        axes = "xyz" if self._with_heights and attributes.get("z") else "xy"
        point = Point(time, *(layout.parse_metres(source, line, attributes[axis].strip())
                              for axis in axes))
        name = attributes["id"].strip()
        if self._places.setdefault((kind, name), {}).setdefault(time, point) != point:
            raise source.error(line, f"{kind} {name} has been given another position for "
                               f"{time:g} s")
        if len(self._places) > MAX_NODES:
            raise source.error(line, f"has more than {MAX_NODES:,} nodes, which is the limit")
        if attributes.get("z") and not self._with_heights and len(self._heights) < 2:
            self._heights.add(attributes["z"])

    def finish(self) -> Layout:
        """A vehicle is on from a step that lists it until the next step that does not."""
        source = self.source
        # A person and a vehicle may have the same id.
        places = {f"person {name}" if kind == "person" and ("vehicle", name) in self._places
                  else name: points for (kind, name), points in self._places.items()}
        names = list(layout.number_nodes(source, places))
        steps = sorted(self._steps)
        following = dict(zip(steps, steps[1:]))
        tracks = [sorted(places[name].values()) for name in names]
        switches = []
        for number, (name, track) in enumerate(zip(names, tracks)):
            changes = [(0.0, False)] * (track[0].time > 0)
            for point in track:
                changes.append((point.time, True))
                if following.get(point.time, point.time) not in places[name]:
                    changes.append((following[point.time], False))
            switches += presence.switches_of(number, changes)
        if persons := sum(kind == "person" for kind, _ in self._places):
            source.note(None, f"persons, which become nodes like the vehicles: {persons}")
        layout.note_heights(source, self._heights)
        if self.is_geographic or degrees.are_likely(tracks):
            tracks = degrees.project(source, tracks)
        return Layout(names, list(map(layout.from_start, tracks)), switches)


def _squeeze(text: str) -> str:
    return re.sub(r"[\s_.-]", "", text.lower())


def is_csv(source: Source) -> bool:
    lines = [_squeeze(text) for _, text in source.head[:_MAX_TITLES]]
    return any(_TIME_HEADING in text and f"{kind}x" in text for text in lines for kind in _KINDS)


def read_csv(source: Source, with_heights: bool) -> Layout:
    """A row holds a vehicle, a person, or only the time of a step with nobody on the road."""
    traffic = _Traffic(source, with_heights)
    written: list[str] = []
    heading: list[str] = []
    for line, cells in spreadsheet.rows(source, spreadsheet.find_delimiter(source)):
        if cells == written or (not heading and _TIME_HEADING in map(_squeeze, cells)):
            written, heading = cells, list(map(_squeeze, cells))
        elif not heading:
            if len(source.notes) > _MAX_TITLES:
                break
            source.note(line, "skipped as a title")
        elif any(cells[len(heading):]):
            raise source.error(line, "has more cells than the heading")
        else:
            row = dict(zip(heading, cells))
            traffic.begin_step(line, row.get(_TIME_HEADING, ""))
            for kind in _KINDS:
                attributes = {key: row.get(kind + key, "") for key in ("id", "x", "y", "z")}
                if any(attributes.values()):
                    traffic.add(line, kind, attributes)
    if not heading:
        raise source.error(None, "has no column named timestep_time")
    return traffic.finish()


class _Xml:
    def __init__(self, source: Source, with_heights: bool) -> None:
        self.source = source
        self.traffic = _Traffic(source, with_heights)
        self._depth = 0
        self._blank_lines = 0
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._open
        self._parser.EndElementHandler = self._close
        self._parser.CommentHandler = self._read_options
        self._parser.EntityDeclHandler = self._refuse_entity

    def _line(self) -> int:
        return self._blank_lines + self._parser.CurrentLineNumber

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        if self._depth == 0 and tag != "fcd-export":
            raise self.source.error(self._line(), f"is XML of {show(tag)}; the only XML that is "
                                    "read is SUMO's fcd-export, which --fcd-output writes")
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise self.source.error(self._line(), "its elements are nested too deep")
        if tag == "timestep":
            self.traffic.begin_step(self._line(), attributes.get("time", "").strip())
        elif tag in _KINDS:
            self.traffic.add(self._line(), tag, attributes)

    def _close(self, _: str) -> None:
        self._depth -= 1

    def _read_options(self, comment: str) -> None:
        """SUMO begins the file with a comment that holds its options."""
        if re.search(r'<fcd-output\.geo value="(true|1)"', comment):
            self.traffic.is_geographic = True

    def _refuse_entity(self, *_: object) -> None:
        raise self.source.error(self._line(), "declares an entity, which SUMO never does")

    def parse(self) -> None:
        size = 0
        try:
            for block in self.source.blocks():
                if size == 0:
                    self._blank_lines += block.count("\n") - block.lstrip().count("\n")
                    block = block.lstrip()
                size += len(block.encode())
                self._parser.Parse(block)
                # Expat reads an unfinished tag again with every block.
                if size - self._parser.CurrentByteIndex > _MAX_TAG_BYTES:
                    raise self.source.error(self._line(), "this tag or comment is over 1 MB long")
            self._parser.Parse("", True)
        except expat.ExpatError as error:
            raise self.source.error(self._blank_lines + error.lineno, "not valid XML: "
                                    f"{expat.ErrorString(error.code)}") from None


def read_xml(source: Source, with_heights: bool) -> Layout:
    xml = _Xml(source, with_heights)
    xml.parse()
    return xml.traffic.finish()
