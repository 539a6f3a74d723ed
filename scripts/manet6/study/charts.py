"""What each of a study's figures shows, for matplotlib, gnuplot and LaTeX to show alike."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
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
# A crowded figure is also drawn in parts, if it takes no more than these.
_MOST_PARTS = 12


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

    def list_means(self) -> list[Mean]:
        return [mean for series in self.series for _, mean in series.points]

    def place_points(self, index: int) -> list[tuple[float, Mean]]:
        """One series' points, moved aside from the others in their categories."""
        shift = self.slot * (index - (len(self.series) - 1) / 2)
        return [(x + shift, mean) for x, mean in self.series[index].points]


_Part = tuple[dict[str, Label], Chart]
"""One chart of a figure, after its values of the axes that split the figure."""


class Findings(NamedTuple):
    """All that figures and tables are made from."""

    axes: Values
    catalogue: Catalogue
    means: list[Group]
    differences: list[Group]
    pool: Callable[[dict[str, Label], str], Distribution | None]
    """Gives the distribution of a quantity in the group with these labels."""
    list_runs: Callable[[dict[str, Label]], list[Path]]
    """Names the runs of the group with these labels. Groups may share their runs."""

    def identify(self, group: Group) -> tuple[Path, ...]:
        """It is the same for two groups if they are made from the same runs."""
        protocols = filter(None, [str(group.labels["protocol"]), group.first_protocol])
        return tuple(run for protocol in protocols
                     for run in self.list_runs(group.labels | {"protocol": protocol}))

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

    def __init__(self, chosen: Iterable[str | None]) -> None:
        """`chosen` are the names that the user gave, which no default name may take."""
        self._chosen = {name.lower() for name in chosen if name}
        self._taken: set[str] = set()

    def take(self, chosen: str | None, default: str, split: dict[str, Label]) -> str:
        ending = re.sub(r"[^a-z0-9_]+", "-", " ".join(["", *map(str, split.values())]).lower())
        name = stem = ((chosen or default) + ending.rstrip("-"))[:80]
        while name.lower() in self._taken or (name.lower() in self._chosen and name != chosen):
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


def _choose_styles(findings: Findings, members: list[dict[str, Label]]) -> list[SeriesStyle]:
    """A style follows from the place in the whole study, so it is the same in all figures."""
    if not members[0]:
        return [series_styles.NEUTRAL]
    axes = [axis for axis in members[0] if axis != "protocol"]
    order = list(dict.fromkeys(tuple(each.labels[axis] for axis in axes)
                               for each in findings.means))
    values = [order.index(tuple(labels[axis] for axis in axes)) for labels in members]
    if "protocol" not in members[0]:
        return series_styles.choose(values, len(order))
    protocols = list(dict.fromkeys(each.labels["protocol"] for each in findings.means))
    return series_styles.choose([protocols.index(labels["protocol"]) for labels in members],
                                len(protocols), values if axes else None)


def _list_idle_axes(findings: Findings, groups: list[Group], axes: list[str]) -> list[str]:
    """Those of `axes` along which one protocol's groups all have the same runs."""
    def is_idle(axis: str) -> bool:
        found = defaultdict(list)
        for each in groups:
            rest = tuple(label for key, label in each.labels.items() if key != axis)
            found[rest].append(findings.identify(each))
        return all(len(runs) > 1 and len(set(runs)) == 1 for runs in found.values())
    return list(filter(is_idle, axes))


def _merge_baselines(findings: Findings, groups: list[Group],
                     keys: list[str]) -> tuple[list[Group], dict[Label, list[str]]]:
    """A protocol that an axis does not affect is one series. Also returns those axes."""
    if "protocol" not in keys:
        return groups, {}
    by_protocol = defaultdict(list)
    for each in groups:
        by_protocol[each.labels["protocol"]].append(each)
    idle = {protocol: _list_idle_axes(findings, own, [axis for axis in keys if axis != "protocol"])
            for protocol, own in by_protocol.items()}
    if not any(idle.values()):
        return groups, {}
    # This order puts the series of the protocol that the axis affects beside each other.
    return [each for protocol, own in by_protocol.items() for each in own
            if all(each.labels[axis] == own[0].labels[axis] for axis in idle[protocol])], idle


def _make_series(findings: Findings, figure: Figure, groups: list[Group], labeller: Labeller,
                 places: dict[Label, float]) -> list[Series]:
    keys = [axis for axis in list_varying(groups) if axis != figure.x] or (
        ["protocol"] * (figure.x != "protocol"))
    groups, idle = _merge_baselines(findings, groups, keys)
    members = defaultdict(list)
    for each in groups:
        members[tuple(each.labels[axis] for axis in keys)].append(each)
    settings = [dict(zip(keys, labels)) for labels in members]
    series = []
    for labels, style, own in zip(settings, _choose_styles(findings, settings), members.values()):
        name = labeller.setting({axis: label for axis, label in labels.items()
                                 if axis not in idle.get(own[0].labels["protocol"], [])})
        if figure.kind == CDF:
            series.append(Series(name, style, [], findings.pool(own[0].labels, figure.y)))
        else:
            points = [(places[each.labels[figure.x]], each.means[figure.y])
                      for each in own if figure.y in each.means]
            series.append(Series(name, style, sorted(points, key=lambda point: point[0])))
    return [each for each in series if each.points or each.distribution]


def _with_label(scale: Scale, default: object) -> Scale:
    return scale._replace(label=str(default) if scale.label is None else as_typed(scale.label))


def _make_chart(findings: Findings, figure: Figure, split: dict[str, Label],
                groups: list[Group]) -> Chart:
    """It has no name yet."""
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
    return Chart("", as_typed(title), _with_label(figure.x_scale, x),
                 _with_label(figure.y_scale, y), categories,
                 _make_series(findings, figure, groups, labeller, places), figure.kind, figure.size,
                 figure.legend, highest, ", ".join(filter(None, [str(measured), setting])))


def _make_parts(findings: Findings, figure: Figure, split: list[str]) -> list[_Part]:
    return [(labels, _make_chart(findings, figure, labels, groups)) for labels, groups
            in findings.select(figure.kind, figure.selection._replace(split=split))]


def _is_crowded(parts: list[_Part]) -> bool:
    return any(len(chart.series) > series_styles.COUNT for _, chart in parts)


def _split_crowded(findings: Findings, figure: Figure) -> list[_Part]:
    """Splits by as few axes as leave each part few enough series. Empty if there are none."""
    (_, groups), = findings.select(figure.kind, figure.selection)
    axes = [axis for axis in list_varying(groups) if axis not in (figure.x, "protocol")]
    for count in range(1, len(axes) + 1):
        if math.prod(len({each.labels[axis] for each in groups})
                     for axis in axes[:count]) > _MOST_PARTS:
            break
        if not _is_crowded(parts := _make_parts(findings, figure, axes[:count])):
            return parts
    return []


def make_charts(findings: Findings, figures: list[Figure], names: FileNames,
                notes: list[str]) -> Iterator[Chart]:
    """It adds a note for each figure that it must leave out."""
    for figure in figures:
        chosen = figure.selection.file_name
        default = figure.y + f"-{figure.kind}" * (figure.kind in (DIFFERENCES, CDF))
        parts = _make_parts(findings, figure, figure.selection.split)
        if not parts:
            notes.append(f"{chosen or default} is left out, since it selects no run")
        if _is_crowded(parts) and not figure.selection.split:
            if smaller := _split_crowded(findings, figure):
                notes.append(f"{chosen or default} is also drawn for each value of "
                             + " and ".join(smaller[0][0]))
                parts += smaller
        for split, chart in parts:
            name = names.take(chosen, default, split)
            if chart.series:
                yield chart._replace(name=name)
            elif not figure.is_default:
                notes.append(f"{name} is left out, since no run has a value for it")
