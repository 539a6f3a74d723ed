"""A study's results: tables, figures and a page. It runs nothing."""

import functools
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from html import escape
from pathlib import Path
from typing import NamedTuple

from ..report import distributions, engines, page
from ..report.comparison import Rows, as_text, declared_inputs
from ..report.distributions import Distribution
from ..scenario.catalogue import VARIANTS
from ..scenario.document import Table
from ..scenario.results import Result
from ..scenario.schema import show
from ..system.errors import as_typed, printable, say
from . import gnuplot, intervals, latex, plots, tables, verification, verification_report
from .charts import Chart, FileNames, Findings, make_charts
from .design import Design
from .figure_design import CDF, DIFFERENCES
from .labels import Label, Labeller
from .layout import Layout
from .repeats import Repeats
from .results_folder import FIGURES
from .tables import Group
from .tasks import Task, list_runs

_MAX_LISTED = 500
_PIXELS_PER_INCH = 170
_FORMATS = {"png": "PNG", "pdf": "PDF", "gp": "gnuplot", "dat": "data", "tex": "LaTeX table"}


class _Drawn(NamedTuple):
    """The contents of figures/."""

    charts: list[tuple[Chart, Layout]]
    tables: list[str]
    notes: list[str]
    """On what is left out. A figure's own notes are in its layout."""


def _make_findings(design: Design, tasks: list[Task], runs: list[Table],
                   notes: list[str]) -> Findings:
    members = defaultdict(list)
    for task in tasks:
        members[(*task.labels.values(), task.protocol)].append(task)

    @functools.cache
    def pool(labels: tuple[Label, ...], quantity: str) -> Distribution | None:
        done = [(task.files, summary) for task in members[labels] if (summary := task.load())]
        kept = [Result(folder, summary, "") for folder, summary in done if folder]
        if len(kept) < len(done):
            notes.append("a cdf leaves out each curve for which a run's packets.csv is missing; "
                         "run the study again to get them")
            return None
        return distributions.pool(kept, quantity)

    axes = list(design.axes)
    return Findings(design.axes, design.catalogue, tables.group(runs, axes),
                    tables.pair(runs, axes),
                    lambda labels, quantity: pool(tuple(labels.values()), quantity),
                    lambda labels: [task.file for task in members[tuple(labels.values())]])


def _draw(design: Design, findings: Findings, folder: Path, notes: list[str]) -> _Drawn:
    folder.mkdir()
    names = FileNames([*(figure.selection.file_name for figure in design.figures.figures),
                       *(table.selection.file_name for table in design.figures.tables)])
    charts = []
    for chart in make_charts(findings, design.figures.figures, names, notes):
        layout = plots.write_pictures(chart, folder)
        gnuplot.write(chart, layout, folder)
        latex.write_chart(chart, folder)
        charts.append((chart, layout))
    written = [name for table in design.figures.tables
               for name in latex.write_table(findings, table, names, folder, notes)]
    return _Drawn(charts, written, list(dict.fromkeys(notes)))


def _list_metrics(design: Design) -> list[str]:
    metrics = [*(figure.y for figure in design.figures.figures if figure.kind != CDF),
               *(metric for table in design.figures.tables for metric in table.metrics)]
    return list(dict.fromkeys(metrics)) or ["delivery_ratio"]


def _rows(groups: list[Group], metrics: list[str], count_heading: str,
          name_value: Callable[[str, Label], str] = lambda _, label: as_typed(str(label))) -> Rows:
    """A mean over fewer seeds than its row has says how many it had."""
    decimals = {name: intervals.choose_decimals(each.means[name] for each in groups
                                                if name in each.means) for name in metrics}

    def cells(each: Group) -> Iterator[str]:
        count = each.means["sent"].n if each.means else 0
        yield from (name_value(axis, label) for axis, label in each.labels.items())
        yield str(count)
        for name in metrics:
            mean = each.means.get(name)
            yield intervals.as_text(mean, decimals[name]) + (
                f" (n = {mean.n})" if mean and mean.n < count else "")

    return [[*map(as_typed, groups[0].labels), count_heading, *metrics],
            *(list(cells(each)) for each in groups)]


def _input_rows(runs: list[Table]) -> Rows:
    inputs: dict[str, dict[str, None]] = {}
    for run in runs:
        inputs.setdefault(run["protocol"], {}).update(dict.fromkeys(run["declared_inputs"].split()))
    return declared_inputs({name: list(each) for name, each in inputs.items()})


def _describe_variant(name: str, settings: list[Table]) -> str | None:
    """A value that an axis changes is left to that axis."""
    first, *others = settings
    fixed = ", ".join(f"{key} = {show(value)}" for key, value in first.items()
                      if all(other.get(key) == value for other in others))
    return f"{name} is a variant with {fixed}." if fixed else None


def _describe_settings(tasks: list[Task]) -> tuple[list[str], list[str]]:
    """The variants, and the ignored defaults of ns-3. It holds one summary at a time."""
    variants: dict[str, list[Table]] = defaultdict(list)
    ignored: Counter[tuple[str, str]] = Counter()
    runs = 0
    for task in list_runs(tasks):
        if summary := task.load():
            runs += 1
            ignored.update(summary.get("ignored_defaults", {}).items())
            if summary.get("variant_of"):
                variants[task.protocol].append(summary["scenario"][VARIANTS][task.protocol])
    return ([text for entry in variants.items() if (text := _describe_variant(*entry))],
            [f"ns3.{name}: has no effect in {count:,} of {runs:,} runs: {reason}"
             for (name, reason), count in ignored.items()])


def _describe_engines(tasks: list[Task], runs: list[Table]) -> str:
    """Empty if no run has one."""
    column = tables.name_engine_column(tasks[0].labels)
    counts = Counter({task.file: run[column] for task, run in zip(tasks, runs)
                      if not task.error}.values())
    if len(counts) == 1:
        name = engines.name_engines(counts)
        return name and f"The runs are on {name}."
    parts = [f"{count:,} on {engines.name_engines([engine]) or 'the ideal radio'}"
             for engine, count in counts.items()]
    return f"Runs: {page.join_words(parts)}." if parts else ""


def _introduction(design: Design, tasks: list[Task], on_engines: str, variants: list[str],
                  inputs: Rows) -> Iterator[str]:
    count = len(list_runs(tasks))
    yield (f"<p>{count:,} runs of {escape(as_typed(design.scenario_name))}, over "
           f"{len(design.seeds):,} seeds. <a href='results.csv'>results.csv</a> has each run, "
           "<a href='means.csv'>means.csv</a> every mean, and <a href='differences.csv'>"
           "differences.csv</a> each protocol against the first.</p>")
    if on_engines:
        yield f"<p>{on_engines}</p>"
    if count < len(tasks):
        yield page.note(f"There are {len(tasks):,} rows, since a run that an axis does not affect "
                        "is made once and stands at each value of that axis.")
    if failed := [task for task in tasks if task.error]:
        yield f"<h2>Failed runs: {len(failed):,}</h2>"
        yield page.note("The means leave them out, and so may be biased.")
        yield page.table([["run", "reason"], *([as_typed(str(task)), as_typed(task.error)]
                                               for task in failed[:_MAX_LISTED])])
    yield from (page.note(as_typed(each)) for each in variants)
    if inputs:
        yield page.table(inputs)
    for each in design.catalogue.plugins:
        assert each.plugin
        yield page.note(f"The plugin {each.name} has the source digest {each.plugin.digest}. "
                        + as_typed(each.summary))


def _links(targets: dict[str, str]) -> str:
    return '<p class="note">' + " · ".join(f"<a href='{FIGURES}/{file}'>{words}</a>"
                                           for file, words in targets.items()) + "</p>"


def _figure_sections(drawn: _Drawn, seeds: int, folder: Path) -> Iterator[str]:
    for note in drawn.notes:
        yield page.note(f"Note: {note}.")
    for chart, layout in drawn.charts:
        picture = page.png((folder / f"{chart.name}.png").read_bytes(),
                           f"{chart.y.label} against {chart.x.label}")
        yield f"<h2>{escape(chart.heading)}</h2>"
        yield f'<div style="max-width: {layout.size[0] * _PIXELS_PER_INCH:.0f}px">{picture}</div>'
        if chart.kind == CDF:
            yield page.note("Each delivered packet of each seed counts once. Lost packets do not.")
        elif chart.kind == DIFFERENCES:
            yield page.note("Paired by seed. Where an interval includes 0, these seeds show no "
                            "difference.")
        if any(mean.n < seeds for mean in chart.list_means()):
            yield page.note("Some runs have no value, so the means are over "
                            f"{intervals.describe_counts(chart.list_means())} of {seeds} seeds, "
                            "and may be biased.")
        for note in layout.notes:
            yield page.note(f"Note: {note}.")
        yield _links({f"{chart.name}.{suffix}": words for suffix, words in _FORMATS.items()})
    if drawn.tables:
        yield "<h2>LaTeX tables</h2>"
        yield _links({f"{name}.tex": name for name in drawn.tables})


def _table_sections(design: Design, findings: Findings, labeller: Labeller) -> Iterator[str]:
    metrics = _list_metrics(design)

    def table(groups: list[Group], count_heading: str) -> Iterator[str]:
        heading = [*(str(labeller.axis(axis)) for axis in groups[0].labels), count_heading,
                   *(str(labeller.metric(name)) for name in metrics)]
        _, *rows = _rows(groups[:_MAX_LISTED], metrics, count_heading, labeller.value)
        yield page.table([heading, *rows])
        if len(groups) > _MAX_LISTED:
            yield page.note(f"These are the first {_MAX_LISTED} rows.")

    yield "<h2>Means</h2>"
    yield from table(findings.means, "Runs")
    yield page.note(f"Error bars and ± are {intervals.METHOD}. A truncated interval is shown as "
                    "[low, high]. With few seeds and skewed values, an interval holds the true "
                    "mean less often than 95 times in 100.")
    if findings.differences:
        firsts = dict.fromkeys(each.first_protocol for each in findings.differences)
        yield f"<h2>Differences from {escape(as_typed(' or '.join(firsts)))}</h2>"
        yield from table(findings.differences, "Pairs")
        yield page.note("Each protocol minus the first, for each seed that both have. The "
                        "intervals are those of the paired t test, with no correction for making "
                        "many comparisons.")


def write(design: Design, tasks: list[Task], folder: Path,
          repeats: Repeats | None = None) -> list[str]:
    """Returns the paragraphs for the terminal. It prints its notes."""
    runs = list(map(tables.row_of, tasks))
    notes: list[str] = []
    findings = _make_findings(design, tasks, runs, notes)
    tables.write(folder, runs, findings.means, findings.differences)
    drawn = _draw(design, findings, folder / FIGURES, notes)
    for note in [*drawn.notes, *(f"{chart.name}: {note}" for chart, layout in drawn.charts
                                 for note in layout.notes)]:
        say(printable(f"note: the figures: {note}"))

    variants, ignored = _describe_settings(tasks)
    for warning in ignored:
        say(printable(f"warning: {warning}"))

    inputs = _input_rows(runs)
    on_engines = _describe_engines(tasks, runs)
    link = f" <a href='#{verification_report.ANCHOR}'>The engines are compared below.</a>"
    labeller = Labeller(design.axes, design.catalogue, design.figures.names)
    sections = [*_introduction(design, tasks, on_engines + link * bool(repeats), variants, inputs),
                *map(page.note, ignored),
                *_figure_sections(drawn, len(design.seeds), folder / FIGURES),
                *_table_sections(design, findings, labeller)]
    printed = [as_text(_rows(findings.means, _list_metrics(design), "runs"), len(design.axes) + 1),
               as_text(inputs), on_engines * (engines.NAMES[engines.FAST] in on_engines)]
    if repeats:
        found = verification.compare(tasks, repeats)
        verification.write(folder, found)
        sections += verification_report.sections(found, labeller, _list_metrics(design))
        printed.append(verification_report.as_printed(found))
    if summary := next(filter(None, (task.load() for task in tasks)), None):
        sections.append(page.note(f"manet6 {summary['version']} on ns-{summary['ns3']}"))
    page.write(folder / "report.html", design.title, sections)
    return list(filter(None, printed))
