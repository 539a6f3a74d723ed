"""Positions in CSV. A row is a node or, if there is a column of times, a waypoint."""

import re
from itertools import pairwise

from ..movement import Point
from ..schema import show
from . import degrees, headings, headless, layout, presence, spreadsheet, times
from .headings import Columns
from .layout import Layout
from .spreadsheet import Row
from .text import Source

_MAX_TITLES = 1000
_ANGLES = {"x": "longitude", "y": "latitude"}
_NO_VALUE = ("", "nan", "na", "n/a", "null", "none")


def _commented_heading(source: Source, delimiter: str, first: Row) -> Row | None:
    """NumPy and many scripts write the heading as a comment."""
    comments = [(line, text.strip()) for line, text
                in enumerate(source.opening.split("\n")[:first[0] - 1], 1) if text.strip()]
    for line, text in comments[-1:]:
        for mark in (delimiter, ","):
            cells = spreadsheet.split(source, line, text.lstrip("#/ "), mark)
            if len(cells) == len(first[1]) and headings.is_heading(cells):
                return line, cells
    return None


def _find_table(source: Source, delimiter: str, is_trace: bool,
                with_heights: bool) -> tuple[Columns, list[Row]]:
    remaining = spreadsheet.rows(source, delimiter)
    first_line = None
    for count, (line, cells) in zip(range(_MAX_TITLES), remaining):
        first_line = first_line or line
        if headings.is_heading(cells):
            named, rows = headings.with_units(
                source, (line, cells), [row for row in remaining if row[1] != cells], with_heights)
            return headings.read(source, named, rows, is_trace), rows
        if count == 0 and (heading := _commented_heading(source, delimiter, (line, cells))):
            rows = [(line, cells), *remaining]
            return headings.read(source, heading, rows, is_trace), rows
        if count == 0 and spreadsheet.is_data(cells):
            return headless.read(source, [(line, cells), *remaining], is_trace, with_heights)
        source.note(line, "skipped as a title")
    raise source.error(first_line, "there is no heading that names x and y, or lat and lon, as in "
                       "id,x,y")


def _with_fix(source: Source, columns: Columns, rows: list[Row]) -> list[Row]:
    """A GPS logger writes nothing, or two zeros, while it does not know where it is."""
    def has_fix(cells: list[str]) -> bool:
        place = [cell.lower() for axis in "xy" for cell in cells[columns.index[axis]:][:1]]
        return len(place) < 2 or any(cell.strip("0.,") not in _NO_VALUE for cell in place)

    kept = [row for row in rows if has_fix(row[1])]
    if len(kept) < len(rows):
        source.note(None, f"rows without a GPS fix, which are left out: {len(rows) - len(kept)}")
    return kept


def _check_cells(source: Source, columns: Columns, rows: list[Row]) -> None:
    if not rows:
        raise source.error(None, "has no nodes")
    words = {"z": "height"} | (_ANGLES if columns.is_geographic else {})
    for line, cells in rows:
        for role, index in columns.index.items():
            if not any(cells[index:index + 1]):
                raise source.error(line, f"has no {words.get(role, role)}")
        if any(cell and not cell.startswith("#") for cell in cells[columns.width:]):
            raise source.error(line, "has more cells than the heading; if its numbers have decimal "
                               "commas, separate them with semicolons")


def _check_ids(source: Source, columns: Columns, rows: list[Row]) -> None:
    """Refuses a row of totals below the table, which would otherwise be read as a node."""
    if "id" in columns.index and len(rows) > 1:
        *others, last = (layout.name_of(cells[columns.index["id"]]) for _, cells in rows)
        if re.fullmatch(r"(grand )?(total|sum|mean|average)s?:?", last, re.IGNORECASE) or (
                len(others) > 1 and all(map(str.isdigit, others)) and not last.isdigit()):
            raise source.error(rows[-1][0], f"{show(last)} is not like the other ids; remove the "
                               "row if it is not a node")


def _read_points(source: Source, delimiter: str, columns: Columns, rows: list[Row]) -> list[Point]:
    """One point for each row. In a geographic table x is the longitude and y the latitude."""
    cells = {role: [(line, row[index]) for line, row in rows]
             for role, index in columns.index.items() if role in ("time", "x", "y", "z")}
    if columns.is_geographic:
        cells |= {axis: [(line, degrees.without_hemisphere(text)) for line, text in cells[axis]]
                  for axis in "xy"}
    if "date" in columns.index:
        cells["time"] = [(line, f"{row[columns.index['date']]} {row[columns.index['time']]}")
                         for line, row in rows]
    numeric = [role for role in cells if role != "time" or ":" not in cells[role][0][1]]
    plain = spreadsheet.number_reader(source, delimiter,
                                      (cell for role in numeric for cell in cells[role]))
    for role in numeric:
        cells[role] = [(line, plain(text)) for line, text in cells[role]]

    # MAVLink counts in steps of 10^-7 degrees.
    is_scaled = columns.is_geographic and all(re.fullmatch("-?[0-9]{8,10}", text)
                                              for _, text in cells["y"])
    if is_scaled and "z" in cells and "z" not in columns.units:
        raise source.error(rows[0][0], "its heights may be in m, or in mm as in MAVLink; put the "
                           "unit in their heading, as in alt (mm)")

    def coordinates(axis: str) -> list[float]:
        if not columns.is_geographic or axis == "z":
            return [layout.parse_metres(source, line, text, columns.units.get(axis, 1))
                    for line, text in cells[axis]]
        unit = 1e-7 if is_scaled else columns.units.get(axis, 1)
        return [degrees.parse(source, line, text, _ANGLES[axis], unit)
                for line, text in cells[axis]]

    seconds = (times.read(source, cells["time"], columns.units.get("time"), columns.start)
               if "time" in cells else [0] * len(rows))
    return list(map(Point, seconds, *(coordinates(axis) for axis in "xyz" if axis in cells)))


def _read_names(source: Source, columns: Columns, rows: list[Row], points: list[Point],
                is_trace: bool) -> list[str]:
    if "id" in columns.index:
        return [layout.name_of(cells[columns.index["id"]]) for _, cells in rows]
    if "time" not in columns.index:
        return list(map(str, range(len(rows))))
    if not is_trace or any(later.time <= earlier.time for earlier, later in pairwise(points)):
        raise source.error(rows[0][0], "a table with times needs a column of ids, such as id")
    source.note(None, "it has no column of ids, so it is read as the track of one node")
    return ["0"] * len(rows)


def _gather(source: Source, columns: Columns, rows: list[Row], names: list[str],
            points: list[Point]) -> dict[str, list[Point]]:
    places: dict[str, dict[float, Point]] = {}
    for (line, _), name, point in zip(rows, names, points):
        if places.setdefault(name, {}).setdefault(point.time, point) != point:
            raise source.error(line, f"node {name} has been given another position"
                               + (f" for {point.time:g} s" if "time" in columns.index else
                                  "; if it moves, name the column of times time"))
    return {name: sorted(places[name].values()) for name in layout.number_nodes(source, places)}


def _heights(column: int | None, rows: list[Row]) -> set[str]:
    return {layout.name_of(cell) for _, cells in rows if column is not None
            for cell in cells[column:][:1] if cell}


def read(source: Source, is_trace: bool, with_heights: bool) -> Layout:
    delimiter = spreadsheet.find_delimiter(source)
    columns, rows = _find_table(source, delimiter, is_trace, with_heights)
    unused_heights = None if with_heights else columns.index.pop("z", None)
    if columns.is_geographic and "time" in columns.index:
        rows = _with_fix(source, columns, rows)
    _check_cells(source, columns, rows)
    points = _read_points(source, delimiter, columns, rows)
    _check_ids(source, columns, rows)
    nodes = _gather(source, columns, rows, _read_names(source, columns, rows, points, is_trace),
                    points)
    layout.note_heights(source, _heights(unused_heights, rows))
    tracks = list(nodes.values())
    if columns.is_geographic:
        tracks = degrees.project(source, tracks)
    elif "x" not in columns.units and degrees.are_likely(tracks):
        raise source.error(rows[0][0], "its coordinates look like degrees; name their columns lat "
                           "and lon, or if they are metres, x (m) and y (m)")
    return Layout(list(nodes), list(map(layout.from_start, tracks)), absent=presence.count_absent(
        [[point.time for point in track] for track in tracks]))
