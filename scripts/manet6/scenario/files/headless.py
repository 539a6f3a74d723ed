"""Tables without headings: lists of positions, BonnMotion's CSVFile, and the ONE's movement."""

from . import bonnmotion, layout
from .headings import Columns
from .spreadsheet import Row
from .text import Source

# A row of a trace has an id and a time, x and y, and perhaps z.
_TRACE_WIDTHS = (4, 5)


def _number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if layout.NUMBER.fullmatch(cell) else None


def _width(cells: list[str]) -> int:
    return max((index for index, cell in enumerate(cells, 1) if cell), default=0)


def _is_bounds(first: list[str], second: list[str]) -> bool:
    """The ONE's first line has the minimum and maximum of time, x, y and perhaps z."""
    bounds = [value for value in map(_number, first) if value is not None]
    return (len(bounds) == _width(first) in (6, 8) and _width(second) in _TRACE_WIDTHS
            and (time := _number(second[0])) is not None and bounds[0] <= time < bounds[1]
            and all(low <= high for low, high in zip(bounds[::2], bounds[1::2])))


def is_trace(source: Source) -> bool:
    """Whether each line is one waypoint, and not a whole track as in BonnMotion's own format."""
    rows = [text.partition("#")[0].split() for _, text in source.head]
    if len(rows) < 2 or bonnmotion.stated_fields(source):
        return False
    has_preamble = _is_bounds(rows[0], rows[1]) or _number("".join(rows[0][:1])) is None
    return all(len(cells) in _TRACE_WIDTHS for cells in rows[has_preamble:])


def _rate_as_trace(rows: list[Row], ids: int, times: int) -> tuple[bool, ...] | None:
    """A score for reading these two columns as ids and times, or None if that is impossible."""
    last: dict[str, tuple[float, list[str]]] = {}
    for _, cells in rows:
        if _width(cells) < min(_TRACE_WIDTHS):
            continue
        name, time = layout.name_of(cells[ids]), _number(cells[times])
        if time is None or (not name.isdigit() and _number(name) is not None):
            return None
        earlier, place = last.get(name, (time, cells[2:4]))
        if time < earlier or (time == earlier and place != cells[2:4]):
            return None
        last[name] = time, cells[2:4]
    if len(last) == len(rows) and any(time for time, _ in last.values()):
        return None
    is_counted = any(set(last) == set(map(str, range(start, start + len(last))))
                     for start in (0, 1))
    return all(cells[ids].isalnum() for _, cells in rows if cells[ids:]), is_counted


def _trace_columns(source: Source, rows: list[Row], width: int) -> Columns | None:
    """BonnMotion puts the id first, and the ONE the time."""
    ratings = sorted((rating, ids) for ids in (0, 1)
                     if (rating := _rate_as_trace(rows, ids, 1 - ids)))
    if not ratings or (len(ratings) > 1 and ratings[0][0] == ratings[1][0]):
        return None
    ids = ratings[-1][1]
    index = dict(zip(("time", "id", "x", "y", "z") if ids else ("id", "time", "x", "y", "z"),
                     range(width)))
    source.note(rows[0][0], f"there is no heading; the columns are read as {', '.join(index)}")
    return Columns(index, width)


def read(source: Source, rows: list[Row], is_trace: bool,
         with_heights: bool) -> tuple[Columns, list[Row]]:
    if len(rows) > 1 and _is_bounds(rows[0][1], rows[1][1]):
        width = _width(rows[1][1])
        names = {cells[1] for _, cells in rows[1:] if cells[1:]}
        if _width(rows[0][1]) == 8 and width == 4 and len(names) == len(rows) - 1:
            raise source.error(rows[0][0], "it is ambiguous whether this is the ONE's line of "
                               "bounds, or two waypoints; replace it with the heading time id x y, "
                               "or put the line #3D before it")
        return Columns(dict(zip(("time", "id", "x", "y", "z"), range(width))), width,
                       start=_number(rows[0][1][0])), rows[1:]

    width = max(_width(cells) for _, cells in rows)
    firsts = {layout.name_of(cells[0]) for _, cells in rows}
    has_ids = not any(layout.NUMBER.fullmatch(first) for first in firsts) or any(
        firsts == set(map(str, range(start, start + len(rows)))) for start in (0, 1))
    if width == 2:
        return Columns({"x": 0, "y": 1}, width), rows
    if width == 3 and has_ids:
        return Columns({"id": 0, "x": 1, "y": 2}, width), rows
    may_be_trace = width in _TRACE_WIDTHS and (is_trace or len(firsts) < len(rows))
    if may_be_trace and (columns := _trace_columns(source, rows, width)):
        return columns, rows
    if with_heights and not is_trace and width == 3 + has_ids:
        roles = ("id", "x", "y", "z")[-width:]
        source.note(rows[0][0], f"there is no heading; the columns are read as {', '.join(roles)}")
        return Columns(dict(zip(roles, range(width))), width), rows
    raise source.error(rows[0][0], "it is not clear which columns are x and y, in metres; add a "
                       "heading such as id,x,y or time,id,x,y"
                       + ", or the line #3D if each line is one node's time x y z"
                       * (is_trace and width == 4))
