"""./manet6 report: draws a stored run or study again. doc/reports.md is the manual."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from ..report import comparison, stored_runs
from ..scenario.document import Table
from ..study import results_folder, stored_study, unrecorded_study
from ..system import build
from ..system.errors import BadInput, as_typed, say
from . import study

_PACKAGES_FOR_RUNS = [each for each in build.PACKAGES_TO_RUN if each not in build.PACKAGES_TO_BUILD]
_PACKAGES_FOR_STUDIES = [each for each in study.PACKAGES if each not in build.PACKAGES_TO_BUILD]


def _draw_runs(folder: Path) -> None:
    groups = stored_runs.load(folder)
    has_topology = any(group[0].result.summary["nodes"][0]["x"] is None for group in groups)
    build.install(_PACKAGES_FOR_RUNS + build.PACKAGES_TO_DRAW_GRAPHS * has_topology)
    # It needs matplotlib, which the command may have installed a moment ago.
    from ..report import stored_pages

    print("\n\n".join(part for page in stored_pages.write(groups, folder) for part in (
        *map(comparison.as_text, page.tables), as_typed(f"Report: {page.path}"))))


def _draw_study(folder: Path, given: Path | None) -> None:
    own = folder / results_folder.FIGURES_FILE
    source = given or own
    with results_folder.claimed(folder, option="") as staging:
        drawing: Table = {}
        if os.path.lexists(folder / stored_study.RECORD):
            record = stored_study.read_record(folder)
        else:
            record, drawing = unrecorded_study.recover(folder)
        if given or own.exists():
            drawing = stored_study.read_figures_file(source)
        planned, tasks, repeats = stored_study.restore(record, folder, drawing, source)
        build.install(_PACKAGES_FOR_STUDIES)
        # They need packages that the command may have installed a moment ago.
        from ..study import fonts, report as study_report
        fonts.provide(planned.list_labels())

        made = staging / "made"
        made.mkdir()
        printed = study_report.write(planned, tasks, made, repeats)
        stored_study.write_record(planned, tasks, repeats, made)
        if not own.exists() or not source.samefile(own):
            stored_study.write_figures_file(planned, made)
        results_folder.copy_unless_checked(folder, staging)
        results_folder.publish(made, folder)
    study.print_results(printed, folder)
    if failed := sum(bool(task.error) for task in tasks):
        say(f"note: the runs of {failed:,} rows of results.csv had failed, and are left out")


def _is_study(folder: Path) -> bool:
    return os.path.lexists(folder / stored_study.RECORD) or (
        (folder / results_folder.RUNS).is_dir() and (folder / results_folder.RESULTS).is_file())


def report(arguments: Namespace) -> None:
    folder: Path = arguments.folder
    if not folder.is_dir():
        raise BadInput(f"{folder}: " + ("is not a folder; give the folder of a run or study"
                                        if folder.exists() else "there is no such folder"))
    is_study, has_runs = _is_study(folder), bool(stored_runs.list_folders(folder))
    if not is_study and not has_runs:
        raise BadInput(f"{folder}: " + (
            f"has a study's {results_folder.RUNS}/ but no {results_folder.RESULTS}; the study's "
            "own command finishes it" if (folder / results_folder.RUNS).is_dir() else
            f"has neither a run's PROTOCOL/summary.json nor a study's {results_folder.RESULTS} "
            f"and {results_folder.RUNS}/"))
    if arguments.figures and not is_study:
        raise BadInput(f"--figures: is for a study, and {folder} holds a run")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise BadInput(f"{folder}: the report cannot be written there; draw a copy of the folder")
    if not is_study:
        return _draw_runs(folder)
    if has_runs:
        say(f"note: {as_typed(str(folder))} also holds runs that are not the study's; to draw one, "
            "give its protocol's folder")
    _draw_study(folder, arguments.figures)


def add_command(add: Callable[[str, Callable[[Namespace], None], str], ArgumentParser]) -> None:
    command = add("report", report, "draw a stored run or study again, without simulating")
    command.add_argument("folder", type=Path, metavar="DIR", help="the folder of its results")
    command.add_argument("--figures", type=Path, metavar="FILE",
                         help="draw a study with the title and figures of this TOML file, which "
                              "may be the study's (default: DIR/figures.toml)")
