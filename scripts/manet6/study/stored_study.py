"""What a study stores so that it can be drawn again from its folder alone.

runs/study.json lists the rows of results.csv with their runs. figures.toml is for the user to edit.
"""

import dataclasses
import json
from pathlib import Path

from ..report import stored_checks
from ..scenario import document, stored_catalogue, toml_text
from ..scenario.document import Table
from ..scenario.schema import Section, text
from ..system.errors import BadInput, printable, say
from . import design, figure_design, run_inputs
from .design import Design, Point
from .repeats import Repeats
from .results_folder import FIGURES_FILE, RUNS
from .tasks import Task, find_files, list_runs

RECORD = f"{RUNS}/study.json"
_FORMAT = 1
_DRAWING_KEYS = ["title", *figure_design.KEYS]
_ADVICE = """\
# Edit this file, and ./manet6 report DIR draws the study again. doc/figures.md has the keys.
# ./manet6 study takes its figures from the study's own file, so copy your changes there too.
"""
_EXAMPLE = """
# Without [[figures]], the study has its default ones.
# [[figures]]
# y = "{metric}"
# y_label = "My label"
"""


class _UncheckedTask(Task):
    """The first release stored no checksums."""

    def _is_sound(self, stored: Table) -> bool:
        stored_checks.read_summary(self.file)
        return True


def write_record(planned: Design, tasks: list[Task], repeats: Repeats, made: Path) -> None:
    record = {
        "format": _FORMAT, "title": planned.title, "scenario": planned.scenario_name,
        "seeds": planned.seeds, "default_metrics": planned.default_metrics,
        "has_quick_form": "quick" in planned.written,
        "has_checksums": not isinstance(tasks[0], _UncheckedTask),
        "axes": [[axis, list(labels)] for axis, labels in planned.axes.items()],
        "rows": [[list(task.labels.values()), task.protocol, task.seed, task.file.name, task.error]
                 for task in tasks],
        "repeats": {file.name: [task.file.name, task.error] for file, task in repeats.items()},
        "catalogue": stored_catalogue.describe(planned.catalogue)}
    (made / RUNS).mkdir(exist_ok=True)
    (made / RECORD).write_text(json.dumps(record | {"checksum": run_inputs.digest(record)},
                                          separators=(",", ":")))


def write_figures_file(planned: Design, made: Path) -> None:
    table = {"title": planned.title} | {key: value for key, value in planned.written.items()
                                        if key in figure_design.KEYS}
    example = _EXAMPLE.format(metric=planned.default_metrics[0]) * (not table.get("figures"))
    (made / FIGURES_FILE).write_text(f"{_ADVICE}{toml_text.write(table)}\n{example}", "utf-8",
                                     errors="backslashreplace")


def read_record(folder: Path) -> Table:
    path = folder / RECORD
    try:
        record = json.loads(path.read_bytes())
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None
    except (ValueError, RecursionError):
        record = None
    if not isinstance(record, dict) or record.pop("checksum", None) != run_inputs.digest(record):
        raise stored_checks.damaged(path, "./manet6 study writes it again")
    if record["format"] > _FORMAT:
        raise BadInput(f"{path}: is from a later version of manet6")
    return record


def read_figures_file(path: Path) -> Table:
    """It may be a whole study file."""
    table = document.read(path)
    top = Section(path, "", table, design.KEYS)
    if ignored := [key for key in table if key not in _DRAWING_KEYS]:
        say(printable(f"note: {path}: only {', '.join(_DRAWING_KEYS)} are used; for a change in "
                      f"{', '.join(ignored)}, run ./manet6 study"))
    return {key: top.get(key) for key in _DRAWING_KEYS if key in top}


def _list_tasks(record: Table, folder: Path) -> list[Task]:
    kind = Task if record["has_checksums"] else _UncheckedTask
    axes = [axis for axis, _ in record["axes"]]
    no_scenario = Section(folder, "", {}, [])
    return [kind(Point(dict(zip(axes, labels)), no_scenario, {}), protocol, seed,
                 folder / RUNS / Path(name).name, error)
            for labels, protocol, seed, name, error in record["rows"]]


def _list_repeats(record: Table, tasks: list[Task]) -> Repeats:
    repeats = {}
    for run in list_runs(tasks):
        if stored := record.get("repeats", {}).get(run.file.name):
            name, error = stored
            repeats[run.file] = dataclasses.replace(run, file=run.file.with_name(Path(name).name),
                                                    error=error, is_repeat=True)
    return repeats


def _check_runs(tasks: list[Task], needs_packets: bool) -> None:
    for task in list_runs(tasks):
        if not task.error and not task.load():
            problem = "is damaged or was edited" if task.file.exists() else "is missing"
            raise BadInput(f"{task.file}: {problem}; ./manet6 study"
                           f"{' --verify N' * task.is_repeat} runs it again")
        if not task.error and needs_packets and (path := task.find_unusable_file(reads_them=True)):
            problem = "is damaged or was edited" if path.exists() else "is missing"
            raise BadInput(f"{path}: {problem}, and a distribution needs the run's packets; "
                           "./manet6 study keeps them if its file has such a figure")


def restore(record: Table, folder: Path, drawing: Table,
            drawing_path: Path) -> tuple[Design, list[Task], Repeats]:
    """`drawing` has the title and the figures. The study can be drawn, but not run."""
    written = dict(drawing, quick={}) if record["has_quick_form"] else drawing
    top = Section(drawing_path, "", written, written)
    tasks = _list_tasks(record, folder)
    axes: design.Axes = {axis: {label: {} for label in labels} for axis, labels in record["axes"]}
    figures = figure_design.take_figures(top, axes, record["default_metrics"],
                                         list(dict.fromkeys(task.protocol for task in tasks)))
    title = top.take("title", text, record["title"])
    _check_runs(tasks, figure_design.needs_packets(figures))
    repeats = _list_repeats(record, tasks)
    _check_runs(list(repeats.values()), needs_packets=False)
    find_files([*tasks, *repeats.values()])
    top.say_notes()
    return Design(path=drawing_path, title=title, seeds=record["seeds"], axes=axes, figures=figures,
                  points=[], notes=[], scenario_name=record["scenario"], keeps_packets=False,
                  catalogue=stored_catalogue.StoredCatalogue(record["catalogue"]),
                  written=written, default_metrics=record["default_metrics"]), tasks, repeats
