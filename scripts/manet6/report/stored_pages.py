"""Draws the reports of stored runs: one page for each group of runs that can be compared."""

import os
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from ..scenario import redrawn_plan, results, stored_catalogue
from ..scenario.catalogue import Catalogue, builtin
from ..scenario.document import Table
from ..system import interrupts, locks, user_files
from ..system.errors import BadInput, as_typed, printable, say
from . import comparison, stored_runs
from .comparison import Rows
from .page import join_words
from .report import write_report
from .stored_checks import damaged
from .stored_runs import StoredRun

Group = list[StoredRun]
# What drawing raises if a value deep in a summary is missing or of the wrong kind.
_SIGNS_OF_DAMAGE = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError)


class Page(NamedTuple):
    path: Path
    tables: list[Rows]
    """Its main tables, for the terminal."""
    notes: list[str]


def _find_plan(group: Group, folder: Path) -> tuple[Table | None, list[str]]:
    """Returns the plan, or else a note."""
    try:
        return next((run.plan for run in group if run.plan), None) or redrawn_plan.draw(
            group[0].result.summary, folder), []
    except redrawn_plan.Unavailable as reason:
        return None, [f"The replay is left out. These results have no stored plan, and {reason}."]


def _find_catalogue(group: Group) -> Catalogue:
    """The runs may be from several commands, each with its own plugins."""
    stored = [run.origin.catalogue for run in group if run.origin]
    return stored_catalogue.merge(stored) if stored else builtin()


def _draw(group: Group, folder: Path, path: Path, made: Path, remarks: list[str]) -> Page:
    found = [run.result for run in group]
    origin = next((run.origin for run in group if run.origin), None)
    title = origin.title if origin else user_files.read_title(path) or folder.resolve().name
    failures = {name: reason for name, reason in (origin.failures if origin else {}).items()
                if not any(result.folder == folder / name for result in found)}
    plan, notes = _find_plan(group, folder)
    catalogue = _find_catalogue(group)
    write_report(made, title, found, plan, catalogue, failures,
                 [*remarks, *(f"<p>{escape(as_typed(note))}</p>" for note in notes)])
    tables = [*comparison.headlines(found, catalogue), comparison.losses(found)]
    return Page(path, list(filter(None, tables)), notes)


def _blame(group: Group, folder: Path, made: Path, error: Exception) -> BadInput:
    """Finds the damaged summary by drawing each run alone."""
    def fails(run: StoredRun) -> bool:
        try:
            _draw([run], folder, made, made, [])
        except _SIGNS_OF_DAMAGE:
            return True
        return False

    return damaged(next(filter(fails, group), group[-1]).result.folder / "summary.json",
                   f"it cannot be drawn ({type(error).__name__}: {error})")


def _name(group: Group) -> str:
    return join_words(run.result.name for run in group)


def _list_differences(one: Group, other: Group) -> str:
    return join_words(dict.fromkeys(key for first in one for second in other
                                    for key in stored_runs.list_differences(first, second)))


def _point_to_others(group: Group, path: Path, pages: dict[Path, Group]) -> Iterator[str]:
    for other_path, other in pages.items():
        if other is not group:
            link = quote(os.fsencode(os.path.relpath(other_path, path.parent)))
            yield (f"<p><b>Not comparable:</b> this folder also holds <a href='{link}'>"
                   f"{escape(_name(other))}</a>, from a run with another "
                   f"{escape(_list_differences(group, other))}.</p>")


def _replace(path: Path, made: Path, loses_replay: bool) -> None:
    user_files.keep_unless_checked(path)
    if loses_replay and path.is_file() and b'id="replay"' in path.read_bytes():
        user_files.move_aside(path, "has a replay that cannot be drawn again")
    made.replace(path)


def write(groups: list[Group], folder: Path) -> list[Page]:
    """The first group gets the folder's own page. No page changes unless all can be drawn."""
    pages = {folder / results.REPORT: groups[0],
             **{group[0].result.folder / results.REPORT: group for group in groups[1:]}}
    drawn = []
    with results.staging_in(folder) as staging:
        for number, (path, group) in enumerate(pages.items()):
            made = staging / str(number)
            try:
                drawn.append(_draw(group, folder, path, made,
                                   list(_point_to_others(group, path, pages))))
            except _SIGNS_OF_DAMAGE as error:
                raise _blame(group, folder, made, error) from None
        with locks.wait_for(folder, f"is writing in {folder}"), interrupts.ignored():
            for number, page in enumerate(drawn):
                _replace(page.path, staging / str(number), bool(page.notes))
    for note in dict.fromkeys(note for page in drawn for note in page.notes):
        say(printable(f"note: {note}"))
    for group in groups[1:]:
        say(printable(f"note: {_name(group)} cannot be compared with {_name(groups[0])}, which ran "
                      f"with another {_list_differences(groups[0], group)}; each has its own page"))
    return drawn
