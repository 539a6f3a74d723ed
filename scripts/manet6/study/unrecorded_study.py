"""Works out a study's record from its results, for a folder from before there was a record."""

import csv
import html
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..report.stored_checks import damaged, read_summary
from ..scenario import stored_catalogue
from ..scenario.catalogue import builtin
from ..scenario.document import Table
from ..scenario.results import REPORT
from ..system import user_files
from ..system.errors import BadInput
from .labels import Label
from .metrics import DEFAULTS, METRICS, SHARING_DEFAULTS
from .results_folder import FIGURES, RESULTS, RUNS

Row = dict[str, str]
Axes = dict[str, list[Label]]


def _read_text(path: Path) -> str:
    return path.read_text("utf-8", "replace") if path.is_file() else ""


def _read_label(cell: str) -> Label:
    with suppress(ValueError):
        number = int(cell) if cell.lstrip("-").isdigit() else float(cell)
        if str(number) == cell and math.isfinite(float(cell)):
            return number
    # It undoes the apostrophe that keeps a spreadsheet from seeing a formula.
    return re.sub(r"^'(?='*\s*[-=+@])", "", cell)


def _read_rows(path: Path) -> list[Row]:
    try:
        with open(path, newline="", encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file))
    except (UnicodeError, csv.Error):
        raise damaged(path, "it is not CSV text") from None
    if not rows or not {"protocol", "seed", "sent", "error"} <= rows[0].keys():
        raise damaged(path, "it does not have a study's columns and rows")
    for number, row in enumerate(rows, 1):
        if None in row or None in row.values() or not re.fullmatch("[0-9]{1,19}", row["seed"]):
            raise damaged(path, f"row {number} does not fit the headings")
    return rows


def _is_source_of(row: Row, summary: Table) -> bool:
    """The costs are among the metrics, so even two runs of one scenario differ."""
    def agrees(cell: str, value: float | None) -> bool:
        return not cell if value is None else math.isclose(float(cell), value, rel_tol=1e-6)

    try:
        return all(agrees(row[name], METRICS[name].of(summary)) for name in row.keys() & METRICS)
    except (ValueError, LookupError, TypeError, AttributeError, ZeroDivisionError):
        return False


class _Runs:
    """The files of runs/, among which may be those of earlier studies."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._by_start: dict[str, list[Path]] = {}
        for path in sorted((folder / RUNS).glob("*-*-*.json")):
            self._by_start.setdefault(path.name.rpartition("-")[0], []).append(path)

    def find(self, row: Row, number: int) -> str:
        start = f"{row['protocol']}-{row['seed']}"
        fault = None
        for path in self._by_start.get(start, []):
            try:
                if _is_source_of(row, read_summary(path)):
                    return path.name
            except BadInput as error:
                fault = error
        raise fault or BadInput(f"{self._folder / RESULTS}: no file {RUNS}/{start}-*.json has the "
                                f"numbers of row {number}; it is missing, or one was edited")


def _read_setting(script: str, name: str) -> str:
    """From a gnuplot script. The first release wrote single quotes, and later ones double."""
    found = re.search(rf"""^set {name} (['"])(.*)\1$""", script, re.MULTILINE)
    if not found:
        return ""
    if found[1] == "'":
        return found[2].replace("''", "'")
    return re.sub(r"\\([0-7]{4})", lambda code: chr(int(code[1], 8)), found[2]).replace("\n", " ")


def _find_x(script: str, data: str, axes: Axes) -> str:
    """The axis of a figure whose x_label hides it, by its values."""
    if re.search(r"^(array names|set xtics \()", script, re.MULTILINE):
        ticks = "\n".join(re.findall(r"^(?:array names|set xtics \().*", script, re.MULTILINE))
        return max(axes, key=lambda axis: sum(isinstance(label, str) and label in ticks
                                              for label in axes[axis]))
    xs = set(re.findall(r"^[-0-9.e+]+", data, re.MULTILINE))
    values = {axis: {repr(float(label)) for label in labels if not isinstance(label, str)}
              for axis, labels in axes.items()}
    return min(axes, key=lambda axis: (not xs <= values[axis], len(values[axis])))


def _list_figures(folder: Path, page: str, axes: Axes) -> Iterator[Table]:
    """The [[figures]] that gave the folder's gnuplot scripts, in the page's order."""
    for path in sorted((folder / FIGURES).glob("*.gp"), key=lambda each: page.find(each.name)):
        if (metric := path.stem.partition("-")[0]) not in METRICS:
            continue
        script = _read_text(path)
        title, x_label = _read_setting(script, "title"), _read_setting(script, "xlabel")
        splits = [axis for axis, labels in axes.items() if axis != x_label
                  and any(title in (label, f"{axis} = {label}") for label in labels)][:1]
        x = x_label if x_label in axes else _find_x(
            script, _read_text(path.with_suffix(".dat")),
            {axis: labels for axis, labels in axes.items() if axis not in splits} or axes)
        yield {"y": metric, "x": x, **{"split": axis for axis in splits if axis != x},
               **({"x_label": x_label} if x_label not in ("", x) else {})}


def _check_count(path: Path, page: str, files: list[str]) -> None:
    """A table that was cut between two rows looks whole, but the page has counted the runs."""
    counted = re.search(r"<p>([0-9][0-9,]*) runs of ", page)
    if counted and int(counted[1].replace(",", "")) not in (len(files), len(set(files))):
        raise damaged(path, f"it has {len(files):,} rows, and {REPORT} counts {counted[1]} runs")


def recover(folder: Path) -> tuple[Table, Table]:
    """Returns what stored_study.restore takes: the record, and the title and figures."""
    rows = _read_rows(folder / RESULTS)
    columns = list(rows[0])[:list(rows[0]).index("protocol")]
    axes = {str(_read_label(column)): list(dict.fromkeys(_read_label(row[column]) for row in rows))
            for column in columns}
    runs = _Runs(folder)
    page = _read_text(folder / REPORT)
    files = [f"failed-{number}" if row["error"] else runs.find(row, number)
             for number, row in enumerate(rows, 1)]
    _check_count(folder / RESULTS, page, files)
    scenario = re.search(r"runs of (.*), over [0-9,]+ seeds", page)
    record = {
        "title": user_files.read_title(folder / REPORT) or folder.resolve().name,
        "scenario": html.unescape(scenario[1]) if scenario else "a scenario",
        "seeds": list(dict.fromkeys(int(row["seed"]) for row in rows)),
        "default_metrics": SHARING_DEFAULTS if any(row.get("searches") for row in rows)
        else DEFAULTS,
        "has_quick_form": False, "has_checksums": False, "axes": list(axes.items()),
        "rows": [[[_read_label(row[column]) for column in columns], row["protocol"],
                  int(row["seed"]), file, row["error"]] for row, file in zip(rows, files)],
        "catalogue": stored_catalogue.describe(builtin())}
    protocols: list[Label] = list(dict.fromkeys(row["protocol"] for row in rows))
    figures = list(_list_figures(folder, page, axes | {"protocol": protocols}))
    return record, {"figures": [each for index, each in enumerate(figures)
                                if each not in figures[:index]]}
