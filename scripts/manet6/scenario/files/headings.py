"""Finds the role of each column in a table of positions from its heading."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from ..schema import show
from . import layout
from .spreadsheet import Row
from .text import Source

_LENGTHS = {"m": 1, "meters": 1, "metres": 1, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "ft": 0.3048,
            "feet": 0.3048}
_DURATIONS = {word: seconds for words, seconds in [
    ("s sec secs second seconds", 1), ("ms msec millis millisecond milliseconds", 1e-3),
    ("us µs μs usec micros microsecond microseconds", 1e-6), ("ns nsec nanoseconds", 1e-9),
    ("min mins minute minutes", 60), ("hr hour hours", 3600)] for word in words.split()}
_ANGLES = {"deg": 1, "degree": 1, "degrees": 1, "dd": 1, "wgs84": 1, "e7": 1e-7, "dege7": 1e-7}
_UNITS = {"x": _LENGTHS, "y": _LENGTHS, "z": _LENGTHS, "time": _DURATIONS, "latitude": _ANGLES,
          "longitude": _ANGLES}

_MOVER = ("(node|drone|uav|vehicle|veh|car|bus|taxi|agent|robot|device|host|user|person|station"
          "|tag|tracker|sys|aircraft)")
_PLACE = "(pos|position|loc|location|coord|coordinate|local|utm|gps)"
_HEIGHT = "(rel|relative|baro)?(alt|altitude|height|ele|elevation)(msl|amsl|agl)?|up"
_TIME = ("(sim|simulation|elapsed|unix|epoch|gps|utc|rel|relative|log|flight|date|iso)?"
         "(time|timestamp|timestep|timesteptime)(utc|unix|epoch|boot|iso|local)?"
         "|stamp|epoch|unix|utc|elapsed")
# Each role's headings in lower case, without spaces or punctuation. If two columns match one role,
# the column that matches the earlier pattern is used.
_PATTERNS = {
    "id": ("id|node|nodeid|name|nodename",
           f"{_MOVER}(id|name|no|nr|number|index)?|mac|callsign|hostname",
           ".*(?<!val)(?<!gr)id|label"),
    **{axis: (f"{axis}|pos{axis}|{axis}pos|position{axis}",
              f"{_MOVER}?{_PLACE}?({axis}|{others}){_PLACE}?")
       for axis, others in (("x", "east|easting"), ("y", "north|northing"),
                            ("z", _HEIGHT))},
    "time": ("t|time", _TIME),
    "date": ("(gps|utc)?date(utc)?",),
    "latitude": (f"{_MOVER}?{_PLACE}?(lat|latitude)",),
    "longitude": (f"{_MOVER}?{_PLACE}?(lon|lng|long|longitude)",),
}
# The ranks of the first two patterns.
_PLAIN, _LIKELY = 0, 1
_LONGEST_HEADING = 60


@dataclass
class Columns:
    index: dict[str, int]
    """The column of each role. Longitude and latitude have the roles x and y."""
    width: int
    units: dict[str, float] = field(default_factory=dict)
    """The size of each unit that a heading names, in metres, seconds or degrees."""
    is_geographic: bool = False
    start: float | None = None
    """The start time, if the file states it."""


@dataclass(order=True)
class _Candidate:
    rank: int
    is_scaled: bool
    index: int
    unit: float | None


def _match(role: str, word: str) -> tuple[int, float | None] | None:
    """The pattern's rank, and the unit that follows it, as in "X (m)"."""
    units = _UNITS.get(role, {})
    endings = [*(each for each in units if word.endswith(each)), ""]
    return next(((rank, units.get(ending)) for rank, pattern in enumerate(_PATTERNS[role])
                 for ending in endings if re.fullmatch(pattern, word.removesuffix(ending))), None)


def _list_candidates(cells: list[str]) -> dict[str, list[_Candidate]]:
    found = defaultdict(list)
    for index, cell in enumerate(cells):
        word = re.sub(r"[\W_]", "", cell.lower())
        for role in _PATTERNS if 0 < len(word) < _LONGEST_HEADING and not word.isdigit() else ():
            if match := _match(role, word):
                rank, unit = match
                found[role].append(_Candidate(rank, unit not in (None, 1), index, unit))
    return {role: sorted(candidates) for role, candidates in found.items()}


def is_heading(cells: list[str]) -> bool:
    roles = set(_list_candidates(cells))
    return {"x", "y"} <= roles or {"latitude", "longitude"} <= roles


def with_units(source: Source, heading: Row, rows: list[Row],
               with_heights: bool) -> tuple[Row, list[Row]]:
    """Some loggers write the units in a separate row, below the headings."""
    below = [re.sub(r"[\W_]", "", cell.lower()) for _, cells in rows[:1] for cell in cells]
    known = _LENGTHS | _DURATIONS | _ANGLES
    if sum(word in known for word in below) < 2 or any(map(str.isdigit, below)):
        return heading, rows
    cells = list(heading[1])
    for index, (cell, word) in enumerate(zip(heading[1], below)):
        roles = _list_candidates([cell]).keys() & _UNITS
        if any(word in _UNITS[role] for role in roles):
            cells[index] = f"{cell} {word}"
        elif word and roles and (with_heights or roles != {"z"}):
            raise source.error(rows[0][0], f"{show(word)} is not a known unit of {show(cell)}")
    if not is_heading(cells):
        raise source.error(rows[0][0], "gives units, but the headings have units too; remove it")
    source.note(rows[0][0], "read as the columns' units")
    return (heading[0], cells), rows[1:]


def _repeats(rows: list[Row], column: _Candidate) -> bool:
    names = [layout.name_of(cell) for _, cells in rows
             for cell in cells[column.index:column.index + 1]]
    return len(set(names)) < len(names)


def _choose_id_and_time(found: dict[str, list[_Candidate]], rows: list[Row],
                        is_trace: bool) -> None:
    """Drops false matches: a list of fixed positions may also have site_id and timestamp."""
    if "time" not in found and is_trace and "date" in found:
        found["time"] = found["date"]
    ids, times = found.pop("id", []), found.pop("time", [])
    has_plain_id = bool(ids) and ids[0].rank == _PLAIN
    if times:
        # If there is also a column such as drone_id, the column id may be just the row number.
        possible = ids[:1] + [each for each in ids[1:] if each.rank <= _LIKELY]
    else:
        # With this column as the id, a drone that is listed twice is an error, not two nodes.
        possible = [each for each in ids if is_trace and not has_plain_id and each.rank == _LIKELY]
    moving = [each for each in possible if _repeats(rows, each)]
    if times and (moving or times[0].rank == _PLAIN or (is_trace and not ids)):
        found["time"] = times
    if moving or has_plain_id or (ids and "time" in found):
        found["id"] = moving or ids


def read(source: Source, heading: Row, rows: list[Row], is_trace: bool) -> Columns:
    line, cells = heading
    found = _list_candidates(cells)
    _choose_id_and_time(found, rows, is_trace)
    is_geographic = not {"x", "y"} <= set(found)
    if is_geographic:
        found["x"], found["y"] = found["longitude"], found["latitude"]
    # The date is needed only if the time column has times of day.
    is_date_used = "time" in found and all(
        re.fullmatch("[0-9]{1,2}:.*", cell) for _, row in rows[:1]
        for cell in row[found["time"][0].index:][:1])
    used = {role: found[role] for role in ("id", "time", "x", "y", "z", *["date"] * is_date_used)
            if role in found}
    for role, (first, *others) in used.items():
        is_twice = any(other.rank == _PLAIN and not other.is_scaled for other in others)
        if is_twice and role not in ("id", "date"):
            raise source.error(line, f"the columns {show(cells[first.index])} and "
                               f"{show(cells[others[0].index])} mean the same; keep one")
    index = {role: candidates[0].index for role, candidates in used.items()}
    unused = [show(cell) for at, cell in enumerate(cells) if cell and at not in index.values()]
    if len(unused) == 1:
        source.note(line, f"the column {unused[0]} is not used")
    elif unused:
        source.note(line, f"the columns {', '.join(unused[:10])}{', ...' * (len(unused) > 10)} are "
                    "not used")
    return Columns(index, len(cells), {role: unit for role, candidates in used.items()
                                       if (unit := candidates[0].unit)}, is_geographic)
