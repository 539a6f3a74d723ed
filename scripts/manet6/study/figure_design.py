"""The [[figures]], [[tables]] and [names] of a study file. doc/figures.md is the manual."""

import json
import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from ..report.distributions import QUANTITIES
from ..scenario.schema import (Check, Invalid, Section, choice, flag, integer, list_of, nearest,
                               number, pair_of, show, text)
from .dotted_keys import list_dotted
from .labels import Label, Names, as_numbers
from .metrics import METRICS

KEYS = ["figures", "tables", "names"]
MEANS, BARS, DIFFERENCES, CDF = "means", "bars", "differences", "cdf"
CORNERS = ["upper right", "lower right", "upper left", "lower left"]
_LEGEND_PLACES = ["above", "below", "right", "inside", *CORNERS, "none"]
_KEYS_OF_TABLE = ["metrics", "kind", "split", "only", "name", "names"]
_KEYS_OF_FIGURE = ["y", "x", *_KEYS_OF_TABLE[1:], "title", "x_label", "y_label", "x_limits",
                   "y_limits", "x_log", "y_log", "size", "legend", "legend_columns"]
_LARGEST_LIMIT = 1e18

Values = Mapping[str, Collection[Label]]
"""The values of each axis, in order."""
Limits = tuple[float | None, float | None]


class Size(NamedTuple):
    """In inches."""

    width: float
    height: float
    is_height_of_plot: bool = False
    """If so, the labels and the legend add to the height."""


SIZES = {"column": Size(3.4, 1.75, True), "page": Size(7.0, 2.2, True)}


class Scale(NamedTuple):
    """The x or y axis of a figure."""

    label: str | None = None
    limits: Limits = (None, None)
    is_log: bool = False


class Legend(NamedTuple):
    place: str = "above"
    columns: int | None = None


class Selection(NamedTuple):
    """The runs that a figure or table shows, and what it calls them."""

    split: list[str] = []
    """Axes with a file for each of their values."""
    only: dict[str, list[Label]] = {}
    names: Names = {}
    file_name: str | None = None


class Figure(NamedTuple):
    y: str
    """A metric. For a CDF it is one of QUANTITIES, and `x` is empty."""
    x: str
    kind: str = MEANS
    selection: Selection = Selection()
    title: str | None = None
    x_scale: Scale = Scale()
    y_scale: Scale = Scale()
    size: Size = SIZES["column"]
    legend: Legend = Legend()
    is_default: bool = False


class MetricTable(NamedTuple):
    metrics: list[str]
    kind: str
    selection: Selection


class Presentation(NamedTuple):
    figures: list[Figure]
    tables: list[MetricTable]
    names: Names


def _caption(value: Any) -> str:
    return "" if value == "" else text(value)


def _file_name(value: Any) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", text(value)):
        raise Invalid("must have at most 60 letters, digits, - and _, and start with a letter or "
                      f"a digit, not {show(value)}")
    return str(value)


def _limits(value: Any) -> Limits:
    def end(each: Any) -> float | None:
        if isinstance(each, str) and each != "auto":
            raise Invalid(f'each end must be a number or "auto", not {show(each)}')
        return None if each == "auto" else number(-_LARGEST_LIMIT, _LARGEST_LIMIT)(each)

    low, high = pair_of(end, "[low, high]")(value)
    if low is not None and high is not None and low >= high:
        raise Invalid(f"the first must be below the second, not {show(value)}")
    return low, high


def _size(value: Any) -> Size:
    if isinstance(value, str):
        return SIZES[choice(SIZES)(value)]
    width, height = pair_of(number(1.5, 20), '"column", "page" or [width, height] in inches')(value)
    return Size(width, height)


def _one_or_more(options: Collection[str]) -> Check[list[str]]:
    def check(value: Any) -> list[str]:
        if not options:
            raise Invalid("the study has no other axis")
        chosen = list_of(choice(options))(value if isinstance(value, list) else [value])
        if not chosen or len(set(chosen)) < len(chosen):
            raise Invalid(f"must name one or more, each once, not {show(value)}")
        return chosen
    return check


def _take_scale(figure: Section, axis: str, is_log: bool = False) -> Scale:
    label, limits = f"{axis}_label", f"{axis}_limits"
    ends = figure.take(limits, _limits, ["auto", "auto"])
    are_positive = all(end is None or end > 0 for end in ends)
    is_log = figure.take(f"{axis}_log", flag, is_log and are_positive)
    if is_log and not are_positive:
        raise figure.error(limits, "must be above 0 on a log axis")
    return Scale(figure.take(label, _caption) if label in figure else None, ends, is_log)


def _take_legend(figure: Section) -> Legend:
    place = figure.take("legend", choice(_LEGEND_PLACES), Legend().place)
    if "legend_columns" in figure:
        figure.take_if(place != "none", "legend_columns", integer(1, 20), None,
                       "a figure without a legend")
    return Legend(place, figure.filled.get("legend_columns"))


def _check_scales(section: Section, figure: Figure, xs: Collection[Label]) -> None:
    if figure.y_scale.is_log and figure.kind in (BARS, DIFFERENCES):
        raise section.error("y_log", "a log axis has no 0, which " + (
            "is where bars start" if figure.kind == BARS else "differences lie around"))
    if figure.kind == BARS and figure.y_scale.limits[0]:
        section.note("y_limits", "the bars do not start at 0, so their lengths mislead")
    if figure.kind == CDF:
        return
    numbers = None if figure.kind == BARS else as_numbers(figure.x, xs)
    for key in ("x_log", "x_limits"):
        if numbers is None and section.get(key):
            raise section.error(key, "bars stand at equal distances" if figure.kind == BARS
                                else f"the values of {figure.x} are not numbers")
    if numbers and figure.x_scale.is_log and min(numbers) <= 0:
        raise section.error("x_log", f"{figure.x} has the value {min(numbers):g}, which a log axis "
                                     'cannot show; leave it out with "only"')


class _Reader:
    """Knows the study's axes, of which "protocol" is the last."""

    def __init__(self, top: Section, values: Values) -> None:
        self._values = values
        self._has_two_forms = "quick" in top
        self._file_names: set[str] = set()
        self.names = self._take_names(top)

    def _refuse_absent(self, section: Section, key: str, problem: str) -> None:
        """What the quick form lacks may be in the full form, and the reverse."""
        if not self._has_two_forms:
            raise section.error(key, problem)
        section.note(key, problem)

    def _take_names(self, section: Section) -> Names:
        names = section.take("names", lambda table: {key: text(name)
                                                     for key, name in list_dotted(table)}, {})
        known = {*METRICS, *QUANTITIES, *self._values}
        for axis, labels in self._values.items():
            known |= {f"{axis}.{label}" for label in labels}
            known |= {label for label in labels if isinstance(label, str)}
        for key in names:
            if key not in known:
                self._refuse_absent(section, f"names.{key}", "is no protocol, axis, value or "
                                    f"metric that runs; the nearest is {nearest(key, known)}")
        return names

    def _take_only(self, section: Section) -> dict[str, list[Label]]:
        only: dict[str, list[Label]] = {}
        for axis, given in section.take("only", lambda table: list(list_dotted(table)), {}):
            key = f"only.{axis}"
            if axis not in self._values:
                raise section.error(key, "is not an axis; the nearest is "
                                    + nearest(axis, self._values))
            if given == []:
                raise section.error(key, "must have one value or more")
            only[axis] = []
            for value in given if isinstance(given, list) else [given]:
                spelt = value if isinstance(value, str) else json.dumps(value, default=str)
                found = [label for label in self._values[axis] if str(label) == spelt
                         or (label == value and not isinstance(value, bool))]
                if not found:
                    self._refuse_absent(section, key, f"no run has the value {show(value)}")
                only[axis] += found
        return only

    def _take_selection(self, section: Section, x: str = "") -> Selection:
        others = [axis for axis in self._values if axis != x]
        file_name = section.take("name", _file_name) if "name" in section else None
        if file_name:
            if file_name.lower() in self._file_names:
                raise section.error("name", "is the name of another figure or table")
            self._file_names.add(file_name.lower())
        return Selection(section.take("split", _one_or_more(others)) if "split" in section else [],
                         self._take_only(section), self.names | self._take_names(section),
                         file_name)

    def _take_kind(self, section: Section, kinds: list[str]) -> str:
        kind = section.take("kind", choice(kinds), MEANS)
        if kind == DIFFERENCES and len(self._values["protocol"]) < 2:
            self._refuse_absent(section, "kind", "differences need two protocols or more")
        return kind

    def take_figure(self, section: Section) -> Figure:
        kind = self._take_kind(section, [MEANS, BARS, DIFFERENCES, CDF])
        if kind != CDF:
            x = section.take("x", choice(self._values), next(iter(self._values)))
            y = section.take("y", choice(METRICS))
        elif "y" in section:
            raise section.error("y", "the y of a cdf is the share of packets; set x to one of "
                                + ", ".join(QUANTITIES))
        else:
            x, y = "", section.take("x", choice(QUANTITIES))
        figure = Figure(y, x, kind, self._take_selection(section, x),
                        section.take("title", _caption) if "title" in section else None,
                        _take_scale(section, "x", kind == CDF and QUANTITIES[y].is_log),
                        _take_scale(section, "y"), section.take("size", _size, "column"),
                        _take_legend(section))
        _check_scales(section, figure, figure.selection.only.get(x, self._values.get(x, [])))
        return figure

    def take_table(self, section: Section) -> MetricTable:
        return MetricTable(section.take("metrics", _one_or_more(METRICS)),
                           self._take_kind(section, [MEANS, DIFFERENCES]),
                           self._take_selection(section))


def take_figures(top: Section, axes: Values, defaults: list[str],
                 protocols: Collection[str]) -> Presentation:
    """`defaults` are the metrics to draw if the study names no figure."""
    reader = _Reader(top, {**axes, "protocol": protocols})
    figures = list(map(reader.take_figure, top.sections("figures", _KEYS_OF_FIGURE))) or [
        Figure(metric, next(iter(axes), "protocol"), selection=Selection(names=reader.names),
               is_default=True) for metric in defaults]
    tables = list(map(reader.take_table, top.sections("tables", _KEYS_OF_TABLE)))
    return Presentation(figures, tables, reader.names)


def needs_packets(presentation: Presentation) -> bool:
    return any(figure.kind == CDF for figure in presentation.figures)


def list_labels(presentation: Presentation) -> list[str]:
    """The user's words that a figure may show."""
    return [words for figure in presentation.figures
            for words in (figure.title, figure.x_scale.label, figure.y_scale.label,
                          *figure.selection.names.values()) if words]
