"""What each of a study's figures shows, for matplotlib, gnuplot and LaTeX to show alike."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..report.distributions import SHARE_LABEL, Distribution
from ..scenario.catalogue import Catalogue
from ..system.errors import as_typed
from . import series_styles
from .figure_design import (BARS, CDF, DIFFERENCES, MEANS, SIZES, Figure, Legend, Scale, Selection,
                            Size, Values)
from .intervals import Mean
from .labels import Label, Labeller, Quantity, as_numbers
from .metrics import METRICS
from .series_styles import SeriesStyle
from .tables import Group

# A category's points, or its bars, spread over this share of the distance between two categories.
_SPREAD_OF_POINTS = 0.6
_SPREAD_OF_BARS = 0.8


class Series(NamedTuple):
    name: str
    style: SeriesStyle
    points: list[tuple[float, Mean]]
    distribution: Distribution | None = None
    """A CDF has this in place of points."""


class Chart(NamedTuple):
    name: str
    """The name of its files, without a suffix."""
    title: str
    x: Scale
    y: Scale
    categories: list[str]
    """Empty if x is a number. Otherwise x is an index into them, and no line joins the points."""
    series: list[Series]
    kind: str = MEANS
    size: Size = SIZES["column"]
    legend: Legend = Legend()
    highest: float = math.inf
    """No y can be above this."""
    heading: str = ""
    """What it shows, also if the user has emptied its labels."""

    @property
    def slot(self) -> float:
        """The width that each series has in a category."""
        spread = _SPREAD_OF_BARS if self.kind == BARS else _SPREAD_OF_POINTS
        return spread / len(self.series) if self.categories else 0

    @property
    def has_legend(self) -> bool:
        return self.legend.place != "none" and any(series.name for series in self.series)

    def place_points(self, index: int) -> list[tuple[float, Mean]]:
        """One series' points, moved aside from the others in their categories."""
        shift = self.slot * (index - (len(self.series) - 1) / 2)
        return [(x + shift, mean) for x, mean in self.series[index].points]


class Findings(NamedTuple):
    """All that figures and tables are made from."""

    axes: Values
    catalogue: Catalogue
    means: list[Group]
    differences: list[Group]
    pool: Callable[[dict[str, Label], str], Distribution | None]
    """Gives the distribution of a quantity in the group with these labels."""

    def select(self, kind: str, selection: Selection) -> Iterator[tuple[dict[str, Label],
                                                                        list[Group]]]:
        """The groups for each file, with their values of the split."""
        parts = defaultdict(list)
        for each in self.differences if kind == DIFFERENCES else self.means:
            if all(each.labels[axis] in kept for axis, kept in selection.only.items()):
                parts[tuple(each.labels[axis] for axis in selection.split)].append(each)
        for labels, groups in parts.items():
            yield dict(zip(selection.split, labels)), groups


class FileNames:
    """Gives each figure and table a name that no other has."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def take(self, stem: str, split: dict[str, Label]) -> str:
        ending = re.sub(r"[^a-z0-9_]+", "-", " ".join(["", *map(str, split.values())]).lower())
        name = stem = (stem + ending).rstrip("-")[:80]
        while name.lower() in self._taken:
            name = f"{stem}-{len(self._taken)}{name[len(stem):]}"
        self._taken.add(name.lower())
        return name


def list_varying(groups: list[Group]) -> list[str]:
    """The axes on which the groups differ, with "protocol" first."""
    *axes, protocol = groups[0].labels
    return [axis for axis in (protocol, *axes) if len({each.labels[axis] for each in groups}) > 1]


def name_first_protocol(groups: list[Group], labeller: Labeller) -> str:
    firsts = {each.first_protocol for each in groups}
    return labeller.value("protocol", firsts.pop()) if len(firsts) == 1 else "the first protocol"


def _choose_styles(findings: Findings, figure: Figure,
                   members: list[dict[str, Label]]) -> list[SeriesStyle]:
    """A style follows from the place in the whole study, so it is the same in all figures."""
    protocols = list(dict.fromkeys(each.labels["protocol"] for each in findings.means))
    others = [axis for axis in members[0] if axis != "protocol"]
    values = [tuple(labels[axis] for axis in others) for labels in members]
    order = list(itertools.product(*(findings.axes[axis] for axis in others)))
    if len(order) > series_styles.COUNT:
        order = list(dict.fromkeys(values))
    if not others:
        return [series_styles.NEUTRAL if figure.x == "protocol"
                else series_styles.nth(protocols.index(labels["protocol"])) for labels in members]
    if "protocol" not in members[0]:
        return [series_styles.nth(order.index(value)) for value in values]
    return series_styles.for_pairs([(protocols.index(labels["protocol"]), order.index(value))
                                    for labels, value in zip(members, values)])


def _make_series(findings: Findings, figure: Figure, groups: list[Group], labeller: Labeller,
                 places: dict[Label, float]) -> list[Series]:
    keys = [axis for axis in list_varying(groups) if axis != figure.x] or (
        ["protocol"] * (figure.x != "protocol"))
    members = defaultdict(list)
    for each in groups:
        members[tuple(each.labels[axis] for axis in keys)].append(each)
    settings = [dict(zip(keys, labels)) for labels in members]
    series = []
    for labels, style, own in zip(settings, _choose_styles(findings, figure, settings),
                                  members.values()):
        name = labeller.setting(labels)
        if figure.kind == CDF:
            series.append(Series(name, style, [], findings.pool(own[0].labels, figure.y)))
        else:
            points = [(places[each.labels[figure.x]], each.means[figure.y])
                      for each in own if figure.y in each.means]
            series.append(Series(name, style, sorted(points, key=lambda point: point[0])))
    return series


def _with_label(scale: Scale, default: object) -> Scale:
    return scale._replace(label=str(default) if scale.label is None else as_typed(scale.label))


def _make_chart(findings: Findings, figure: Figure, split: dict[str, Label], groups: list[Group],
                name: str) -> Chart:
    labeller = Labeller(findings.axes, findings.catalogue, figure.selection.names)
    measured = labeller.metric(figure.y)
    if figure.kind == DIFFERENCES:
        measured = measured._replace(
            words=f"{measured.words}, difference from {name_first_protocol(groups, labeller)}")
    places: dict[Label, float] = {}
    categories = []
    if figure.kind == CDF:
        x, y, highest = measured, Quantity(SHARE_LABEL), 1.0
    else:
        x, y, highest = labeller.axis(figure.x), measured, METRICS[figure.y].highest
        xs = list(dict.fromkeys(each.labels[figure.x] for each in groups))
        numbers = None if figure.kind == BARS else as_numbers(figure.x, xs)
        places = dict(zip(xs, numbers or map(float, range(len(xs)))))
        categories = [] if numbers else [labeller.value(figure.x, each) for each in xs]
    setting = labeller.setting(split)
    title = "" if figure.title == "" else ", ".join(filter(None, [figure.title, setting]))
    return Chart(name, as_typed(title), _with_label(figure.x_scale, x),
                 _with_label(figure.y_scale, y), categories,
                 _make_series(findings, figure, groups, labeller, places), figure.kind, figure.size,
                 figure.legend, highest, ", ".join(filter(None, [str(measured), setting])))


def _drop_empty(chart: Chart, figure: Figure, notes: list[str]) -> Chart:
    kept = [series for series in chart.series if series.points or series.distribution]
    if not kept and not figure.is_default:
        notes.append(f"{chart.name} is left out, since no run has a value for it")
    return chart._replace(series=kept)


def make_charts(findings: Findings, figures: list[Figure], names: FileNames,
                notes: list[str]) -> Iterator[Chart]:
    """It adds a note for each figure that it must leave out."""
    for figure in figures:
        stem = figure.selection.file_name or figure.y + f"-{figure.kind}" * (figure.kind != MEANS)
        parts = list(findings.select(figure.kind, figure.selection))
        if not parts:
            notes.append(f"{stem} is left out, since it selects no run")
        for split, groups in parts:
            chart = _drop_empty(_make_chart(findings, figure, split, groups,
                                            names.take(stem, split)), figure, notes)
            if chart.series:
                yield chart
