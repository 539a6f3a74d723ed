"""Reads links.csv: how many frames each link has carried, interval by interval."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from ..document import Table
from ..limits import MAX_NODES
from ..schema import show
from . import layout, spreadsheet
from .text import Source

COLUMNS = ["start_s", "stop_s", "from", "to", "kind", "sent", "received", "signal_dbm"]
KINDS = ["broadcast", "unicast"]
_NUMERIC = ["start_s", "stop_s", "sent", "received", "signal_dbm"]
# A file whose times start later than this has Unix times.
_LATEST_START = 1e8
_MOST_TITLE_ROWS = 10

Cells = dict[str, str]


class Row(NamedTuple):
    start: float
    stop: float
    sender: int
    receiver: int
    is_unicast: bool
    sent: int
    received: int
    signal: float | None

    @property
    def share(self) -> float:
        return self.received / self.sent


class Measured(NamedTuple):
    rows: list[Row]
    names: list[str] | None
    """Each node's name, if the file does not use the nodes' numbers."""
    notes: list[str]

    @property
    def node_count(self) -> int:
        """The least number of nodes that the rows need."""
        return 1 + max((max(row.sender, row.receiver) for row in self.rows), default=-1)


def _list_headings(cells: list[str]) -> list[str]:
    return [re.sub(r"[\s_-]+", "_", cell.casefold()) for cell in cells]


def _read_cells(source: Source, delimiter: str) -> Iterator[tuple[int, Cells]]:
    rows = spreadsheet.rows(source, delimiter)
    top = list(islice(rows, _MOST_TITLE_ROWS))
    skipped = next((place for place, (_, cells) in enumerate(top)
                    if COLUMNS[0] in _list_headings(cells)), 0)
    first, cells = top[skipped] if top else (None, list[str]())
    if any(spreadsheet.is_data(above) for _, above in top[:skipped]):
        raise source.error(first, "names the columns, but rows of numbers come before it")
    if skipped:
        source.note(first, "the lines before it are skipped as a title")
    headings = _list_headings(cells)
    for column in COLUMNS:
        if headings.count(column) != 1 and (column != "signal_dbm" or column in headings):
            raise source.error(first, f"must name the column {column} once; the first line of "
                               f"measured links is {','.join(COLUMNS)}")
    for line, cells in chain(top[skipped + 1:], rows):
        if any(cells[len(headings):]):
            raise source.error(line, f"has more cells than the {len(headings)} of line {first}")
        # Files that were joined repeat the line of headings.
        if _list_headings(cells) != headings:
            yield line, dict.fromkeys(COLUMNS, "") | dict(zip(headings, cells))


def _number_nodes(source: Source,
                  table: list[tuple[int, Cells]]) -> tuple[dict[str, int], list[str] | None]:
    """Whole numbers stay as they are, so a node keeps its number when another has no rows."""
    lines: dict[str, int] = {}
    for line, cells in table:
        for end in ("from", "to"):
            if not cells[end]:
                raise source.error(line, f"{end} is empty")
            lines.setdefault(layout.name_of(cells[end]), line)
    words = [name for name in lines if not (name.isascii() and name.isdigit())]
    if len(words) == len(lines) > 0:
        numbers = layout.number_nodes(source, lines)
        return numbers, list(numbers)
    for name, line in lines.items():
        if name in words or int(name) >= MAX_NODES:
            raise source.error(line, f"a node's number must be from 0 to {MAX_NODES - 1}, not "
                               f"{show(name)}; or give every node a name")
    return {name: int(name) for name in lines}, None


def _read_row(source: Source, line: int, cells: Cells, numbers: dict[str, int],
              plain: Callable[[str], str]) -> Row:
    def count(column: str) -> int:
        value = layout.parse_number(source, line, plain(cells[column]), column)
        if value < 0 or not value.is_integer():
            raise source.error(line, f"{column} must be a number of frames, not "
                               f"{show(cells[column])}")
        return int(value)

    start, stop = (layout.parse_time(source, line, plain(cells[key])) for key in COLUMNS[:2])
    sender, receiver = (numbers[layout.name_of(cells[end])] for end in ("from", "to"))
    has_signal = cells["signal_dbm"].casefold() not in ("", "na", "n/a", "nan", "null")
    signal = (layout.parse_number(source, line, plain(cells["signal_dbm"]), "signal_dbm")
              if has_signal else None)
    row = Row(start, stop, sender, receiver, cells["kind"].casefold() == "unicast", count("sent"),
              count("received"), signal)
    for is_wrong, problem in (
            (cells["kind"].casefold() not in KINDS,
             f'kind must be "broadcast" or "unicast", not {show(cells["kind"])}'),
            (stop - start < 1e-6, "stop_s must be later than start_s"),
            (sender == receiver, "from and to must be two nodes"),
            (row.received > row.sent, f"received is {row.received}, which is more than sent"),
            (signal is not None and not -200 <= signal < 0,
             f"signal_dbm must be below 0 and at least -200, not {show(cells['signal_dbm'])}; "
             "leave it empty if it is unknown")):
        if is_wrong:
            raise source.error(line, problem)
    return row


def _refuse_overlaps(source: Source, rows: list[tuple[int, Row]]) -> None:
    latest: dict[tuple[int, int, bool], tuple[int, float]] = {}
    for line, row in sorted(rows, key=lambda each: each[1].start):
        link = (row.sender, row.receiver, row.is_unicast)
        if link in latest and latest[link][1] > row.start + 1e-9:
            raise source.error(line, f"its time overlaps that of line {latest[link][0]}, for the "
                               "same link and kind")
        latest[link] = (line, row.stop)


def _from_zero(source: Source, rows: list[Row]) -> list[Row]:
    first = min((row.start for row in rows), default=0)
    if first > _LATEST_START:
        source.note(None, "its times are Unix times, so its first row starts the run")
        return [row._replace(start=round(row.start - first, 6), stop=round(row.stop - first, 6))
                for row in rows]
    if first > 0:
        source.note(None, f"it has no row before {first:g} s, so no node hears another until then")
    return rows


def read(path: Path) -> Measured:
    """The rows may be none."""
    source = Source(path)
    delimiter = spreadsheet.find_delimiter(source)
    table = list(_read_cells(source, delimiter))
    numbers, names = _number_nodes(source, table)
    plain = spreadsheet.number_reader(source, delimiter, (
        (line, cells[column]) for line, cells in table for column in _NUMERIC))
    rows = [(line, _read_row(source, line, cells, numbers, plain)) for line, cells in table]
    # An interval in which nothing was sent tells nothing.
    rows = [(line, row) for line, row in rows if row.sent > 0]
    _refuse_overlaps(source, rows)
    return Measured(_from_zero(source, [row for _, row in rows]), names, source.notes)


@cache
def load(path: Path) -> Measured:
    """The result is cached, so all runs of a command see the same."""
    return read(path)


def list_pairs(rows: list[Row]) -> list[tuple[int, int, float]]:
    """As a topology's links: both directions of each pair, with the share of all their frames."""
    totals: dict[tuple[int, int], list[int]] = defaultdict(lambda: [0, 0])
    for row in rows:
        totals[row.sender, row.receiver][0] += row.sent
        totals[row.sender, row.receiver][1] += row.received
    heard = {pair: received / sent for pair, (sent, received) in totals.items() if received}
    pairs = sorted({*heard, *((other, one) for one, other in heard)})
    return [(one, other, heard.get((one, other), 0.0)) for one, other in pairs]


def describe(rows: list[Row]) -> Table:
    """The part of a plan that replays the rows."""
    return {"links": list_pairs(rows),
            "measured": {"period": max(row.stop for row in rows),
                         "rows": [[*row[:5], row.share, row.signal] for row in rows]}}
