"""Writes means with their intervals as LaTeX tables, in the style of booktabs."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path

from . import intervals
from .charts import Chart, FileNames, Findings, list_varying, name_first_protocol
from .figure_design import CDF, DIFFERENCES, MetricTable
from .intervals import Mean
from .labels import Labeller, format_number
from .tables import Group

_PERCENTILES = {"Median": 50, "90th": 90, "95th": 95, "99th": 99, "Maximum": 100}
_GREEK = ("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
          "tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi "
          "Omega").split()
_ESCAPES = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    # A bracket or star at the start of a row would belong to the \\ before it.
    **{sign: "{" + sign + "}" for sign in "[]*`"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r'\texttt{"}',
    "–": "--", "×": r"$\times$", "≤": r"$\le$", "≥": r"$\ge$", "−": "$-$",
    "≈": r"$\approx$", "∞": r"$\infty$",
    **{unicodedata.lookup(f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER "
                          + name.upper().replace("LAMBDA", "LAMDA")): f"$\\{name}$"
       for name in _GREEK}}
_HEADING_LETTERS = 16
_CELL_LETTERS = 14
_DEFAULT_NAME = "table"


def escape(text: str) -> str:
    # Two hyphens would join into a dash.
    return "".join(_ESCAPES.get(sign, sign) + "{}" * (sign + after == "--")
                   for sign, after in zip(text, text[1:] + " "))


def _number(value: float, decimals: int) -> str:
    """Thin spaces group the digits of a long number."""
    digits = intervals.format_fixed(value, decimals)
    return digits.replace(",", r"\," if abs(value) >= 10_000 else "")


def _cell(mean: Mean | None, decimals: int) -> str:
    if mean is None:
        return "--"
    decimals = intervals.widen_decimals(mean, decimals)
    low, high = mean.ends
    middle, below, above = (_number(value, decimals)
                            for value in (mean.mean, mean.mean - low, high - mean.mean))
    if mean.ci_low is None:
        return f"${middle}$"
    return f"${middle}^{{+{above}}}_{{-{below}}}$" if mean.is_truncated else (
        f"${middle} \\pm {above}$")


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _heading(text: str, side: str = "r") -> str:
    """A long one gets two lines, which keeps the table narrow."""
    spaces = [match.start() for match in re.finditer(" ", text)]
    if len(text) <= _HEADING_LETTERS or not spaces:
        return escape(text)
    cut = min(spaces, key=lambda place: abs(place - len(text) / 2))
    return (rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{escape(text[:cut])}\\"
            rf"{escape(text[cut + 1:])}\end{{tabular}}")


def _describe(means: list[Mean]) -> str:
    return (f"Seeds: {intervals.describe_counts(means)}. The intervals are {intervals.METHOD}.\n"
            "A truncated interval has its two sides as superscript and subscript.")


def _write(path: Path, comment: str, spanning: list[str], labels: list[str], columns: list[str],
           rows: list[list[str]]) -> None:
    """`labels` head the columns of words, and `columns` those of numbers. `spanning` is above."""
    lines = [rf"% Needs \usepackage{{booktabs}}. In a table, write: \input{{{path.stem}}}",
             *(f"% {line}" for line in comment.split("\n")),
             rf"\begin{{tabular}}{{{'l' * len(labels)}{'r' * len(columns)}}}", r"\toprule"]
    if spanning := [text for text in spanning if text]:
        lines += [_row([""] * len(labels) + [rf"\multicolumn{{{len(columns)}}}{{c}}{{"
                                             + escape(text) + "}"]) for text in spanning]
        lines.append(rf"\cmidrule(l){{{len(labels) + 1}-{len(labels) + len(columns)}}}")
    lines += [_row([*(_heading(text, "l") for text in labels), *map(_heading, columns)]),
              r"\midrule", *map(_row, rows), r"\bottomrule", r"\end{tabular}"]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _write_percentiles(chart: Chart, path: Path) -> None:
    rows = []
    for series in chart.series:
        assert series.distribution
        values = map(series.distribution.percentile, _PERCENTILES.values())
        rows.append([Mean(1, value, None, None) for value in values])
    decimals = [intervals.choose_decimals(column) for column in zip(*rows)]
    _write(path, "Percentiles by nearest rank, of the delivered packets of all seeds.",
           [chart.x.label or chart.heading, chart.title], [""], [*_PERCENTILES],
           [[escape(series.name), *map(_cell, row, decimals)]
            for series, row in zip(chart.series, rows)])


def _count_letters(rows: list[str], columns: list[str]) -> int:
    """About the width of a table with these headings."""
    return max(map(len, rows)) + sum(max(len(heading), _CELL_LETTERS) for heading in columns)


def write_chart(chart: Chart, folder: Path) -> None:
    """The series are the columns, unless the table is narrower with them as rows."""
    path = folder / f"{chart.name}.tex"
    if chart.kind == CDF:
        _write_percentiles(chart, path)
        return
    xs = sorted({x for series in chart.series for x, _ in series.points})
    x_names = [chart.categories[round(x)] if chart.categories else format_number(x) for x in xs]
    names = [series.name for series in chart.series]
    means = chart.list_means()
    decimals = intervals.choose_decimals(means)
    cells = [[_cell(dict(series.points).get(x), decimals) for x in xs] for series in chart.series]
    measured, x_label = chart.y.label or chart.heading, chart.x.label or ""
    if any(names) and _count_letters(names, x_names) < _count_letters([x_label, *x_names], names):
        _write(path, _describe(means), [measured, chart.title, x_label], [""], x_names,
               [[escape(name), *row] for name, row in zip(names, cells)])
        return
    rows = [[escape(name), *row] for name, row in zip(x_names, zip(*cells))]
    if any(names):
        _write(path, _describe(means), [measured, chart.title], [x_label], names, rows)
    else:
        _write(path, _describe(means), [chart.title], [x_label], [measured], rows)


def _name_difference(groups: list[Group], labeller: Labeller, has_protocol_column: bool) -> str:
    own = labeller.value("protocol", groups[0].labels["protocol"])
    return (f"Difference {'' if has_protocol_column else f'of {own} '}from "
            + name_first_protocol(groups, labeller))


def write_table(findings: Findings, table: MetricTable, names: FileNames, folder: Path,
                notes: list[str]) -> Iterator[str]:
    """A row for each combination and a column for each metric. Yields the files' names."""
    labeller = Labeller(findings.axes, findings.catalogue, table.selection.names)
    chosen = table.selection.file_name
    parts = list(findings.select(table.kind, table.selection))
    if not parts:
        notes.append(f"{chosen or _DEFAULT_NAME} is left out, since it selects no run")
    for split, groups in parts:
        name = names.take(chosen, _DEFAULT_NAME, split)
        found = {metric: [each.means[metric] for each in groups if metric in each.means]
                 for metric in table.metrics}
        notes += [f"{name}: no run has a value of {metric}" for metric, own in found.items()
                  if not own]
        if not any(found.values()):
            continue
        decimals = {metric: intervals.choose_decimals(means) for metric, means in found.items()}
        varying = list_varying(groups) or ["protocol"]
        axes = [axis for axis in groups[0].labels if axis in varying]
        spanning = [labeller.setting(split)]
        if table.kind == DIFFERENCES:
            spanning.insert(0, _name_difference(groups, labeller, "protocol" in axes))
        _write(folder / f"{name}.tex", _describe([each for own in found.values() for each in own]),
               spanning, [str(labeller.axis(axis)) for axis in axes],
               [str(labeller.metric(metric)) for metric in found],
               [[*(escape(labeller.value(axis, each.labels[axis])) for axis in axes),
                 *(_cell(each.means.get(metric), decimals[metric]) for metric in found)]
                for each in groups])
        yield name
