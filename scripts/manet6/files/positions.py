"""Positions in CSV: a row for each node, or with a column of times for each waypoint."""

import re

from ..movement import Point
from ..schema import show
from . import layout, spreadsheet
from .layout import Layout
from .spreadsheet import Row
from .text import Source

_HEADINGS = {"id": ("id", "node", "nodeid", "name", "nodename"),
             "x": ("x", "posx", "xpos", "positionx"), "y": ("y", "posy", "ypos", "positiony"),
             "z": ("z", "posz", "zpos", "positionz"), "time": ("t", "time")}
_UNITS = {"x": "m", "y": "m", "z": "m", "time": "s", "id": ""}
_GEOGRAPHIC = {"lat", "lon", "lng", "latitude", "longitude"}

Columns = dict[str, int]


def _role_of(heading: str) -> str | None:
    """A unit may follow, as in "X (m)"."""
    word = re.sub(r"[\W_]", "", heading.lower())
    return next((role for role, words in _HEADINGS.items()
                 if word in words or word.removesuffix(_UNITS[role]) in words), None)


def _named_columns(source: Source, row: Row) -> Columns:
    line, cells = row
    columns: Columns = {}
    for index, cell in enumerate(cells):
        role = _role_of(cell)
        if role and role not in columns:
            columns[role] = index
        elif role and role != "id":
            raise source.error(line, f"two columns are headed {role}")
        elif cell:
            source.note(line, f"the column {show(cell)} is not used")
    return columns


def _guessed_columns(source: Source, rows: list[Row]) -> Columns:
    width = max(index for _, cells in rows for index, cell in enumerate(cells, 1) if cell)
    firsts = {layout.name_of(cells[0]) for _, cells in rows}
    has_ids = not any(layout.NUMBER.fullmatch(first) for first in firsts) or any(
        firsts == set(map(str, range(start, start + len(rows)))) for start in (0, 1))
    if width == 2:
        return {"x": 0, "y": 1}
    if width == 3 and has_ids:
        return {"id": 0, "x": 1, "y": 2}
    raise source.error(rows[0][0], "it is not clear which columns are x and y, in metres; add a "
                       "heading such as id,x,y")


def _is_data(cells: list[str]) -> bool:
    return sum(bool(layout.NUMBER.fullmatch(cell)) for cell in cells) >= 2


def _find_table(source: Source, rows: list[Row]) -> tuple[Columns, list[Row]]:
    for index, (line, cells) in enumerate(rows):
        roles = list(map(_role_of, cells))
        if {"x", "y"} <= set(roles):
            return (_named_columns(source, (line, cells)),
                    [row for row in rows[index + 1:] if row[1] != cells])
        if _is_data(cells) and not source.notes:
            return _guessed_columns(source, rows[index:]), rows[index:]
        if _GEOGRAPHIC & {cell.lower() for cell in cells}:
            raise source.error(line, "has degrees; project them to x and y in metres")
        source.note(line, "taken for a title")
    raise source.error(rows[0][0] if rows else None,
                       "there is no heading that names x and y, as in id,x,y")


def _check_cells(source: Source, columns: Columns, rows: list[Row], width: int) -> None:
    for count, (line, cells) in enumerate(rows):
        layout.check_size(source, line, count)
        for role, index in columns.items():
            if not any(cells[index:index + 1]):
                raise source.error(line, f"has no {role}")
        if any(cell and not cell.startswith("#") for cell in cells[width:]):
            raise source.error(line, "has more cells than the heading; if its numbers have decimal "
                               "commas, separate them with semicolons")


def _check_ids(source: Source, columns: Columns, rows: list[Row]) -> None:
    """A sum below the table would pass for a node."""
    if "id" in columns and len(rows) > 1:
        *others, last = (layout.name_of(cells[columns["id"]]) for _, cells in rows)
        if re.fullmatch(r"(grand )?(total|sum|mean|average)s?:?", last, re.IGNORECASE) or (
                len(others) > 1 and all(map(str.isdigit, others)) and not last.isdigit()):
            raise source.error(rows[-1][0], f"{show(last)} is not like the other ids; remove the "
                               "row if it is no node")


def read(source: Source) -> Layout:
    delimiter = spreadsheet.find_delimiter(source)
    everything = list(spreadsheet.rows(source, delimiter))
    columns, rows = _find_table(source, everything)
    if "time" in columns and "id" not in columns:
        raise source.error(rows[0][0] if rows else None, "a table with times needs a column of ids")
    _check_cells(source, columns, rows, next(
        (len(cells) for _, cells in everything if "x" in map(_role_of, cells)), len(columns)))
    plain = spreadsheet.number_reader(source, delimiter, [
        (line, cells[index]) for line, cells in rows for role, index in columns.items()
        if role != "id"])

    places: dict[str, dict[float, Point]] = {}
    heights = set()
    for count, (line, cells) in enumerate(rows):
        name = layout.name_of(cells[columns["id"]]) if "id" in columns else str(count)
        time = (layout.parse_time(source, line, plain(cells[columns["time"]]))
                if "time" in columns else 0)
        x, y, z = (layout.parse_metres(source, line, plain(cells[columns[axis]]))
                   if axis in columns else 0 for axis in "xyz")
        heights.add(z)
        if places.setdefault(name, {}).setdefault(time, Point(time, x, y)) != (time, x, y):
            raise source.error(line, f"node {name} has been given another position"
                               + (f" for {time:g} s" if "time" in columns else ""))
    _check_ids(source, columns, rows)
    layout.note_heights(source, heights)
    names = list(layout.number_nodes(source, places))
    return Layout(names, [layout.from_start(sorted(places[name].values())) for name in names])
