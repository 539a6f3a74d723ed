"""Fits a chart's labels and legend around its plot, at the size at which it is printed.

Lengths are in inches, from the lower left corner.
"""

import math
import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from ..report import curves
from ..report.text_width import count_columns
from . import fonts, label_outlines
from .charts import Chart
from .figure_design import BARS, CORNERS
from .scales import View

FONT_POINTS = 8
SMALL_FONT_POINTS = 7
SLANT_DEGREES = 35
# The legend's lengths, in units of its font's size.
SAMPLE_LENGTH = 3.0
_SAMPLE_GAP = 0.5
_COLUMN_GAP = 1.0
# The mean width of a letter, in units of its font's size.
_LETTER_WIDTH = 0.55
_MAX_LINES = 4
_PAD = 0.04
# The room that the y axis usually takes, and the x axis.
_USUAL_MARGINS = (0.55, 0.35)
# A figure grows where its labels would leave less than this to the plot.
_LEAST_PLOT = (0.9, 0.7)
_SLANTED_LINE = 0.17
_SLANTED_LABEL = 1.5
_PASSES = 3


class PlacedText(NamedTuple):
    """The place is the middle of its first line, or in a legend that line's left end."""

    text: str
    x: float
    y: float


class Layout(NamedTuple):
    """What matplotlib has decided, for gnuplot to repeat. The texts are wrapped."""

    size: tuple[float, float]
    plot: Bbox
    view: View
    title: PlacedText
    x_label: PlacedText
    y_label: PlacedText
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    is_slanted: bool
    legend: list[PlacedText]
    notes: list[str]


def _count_letters(inches: float, points: float) -> int:
    return max(int(inches * 72 / (points * _LETTER_WIDTH)), 4)


def _wrap(label: str | None, inches: float, points: float = FONT_POINTS) -> str:
    """Into lines of about the same length."""
    drawn = fonts.drawn_form(label or "")
    letters, columns = _count_letters(inches, points), count_columns(drawn)
    if columns <= letters:
        return drawn
    width = max(letters * len(drawn) // columns, 2)
    count = len(textwrap.wrap(drawn, width))
    shortest = min(max(math.ceil(len(drawn) / max(count, 1)), *map(len, drawn.split(" "))), width)
    if count <= _MAX_LINES:
        width = next(each for each in range(shortest, width + 1)
                     if len(textwrap.wrap(drawn, each)) <= count)
    return textwrap.fill(drawn, width, max_lines=_MAX_LINES, placeholder="…")


def _list_ticks(axis: Axis) -> list[tuple[float, str]]:
    return [(float(place), axis.get_major_formatter()(place))
            for place in axis.get_majorticklocs()]


def _list_shapes(chart: Chart) -> Iterator[list[tuple[float, float]]]:
    """All that is drawn of the data, as lines."""
    for index, series in enumerate(chart.series):
        if series.distribution:
            yield curves.list_corners(series.distribution)
        points = chart.place_points(index)
        if points and not chart.categories:
            yield [(x, mean.mean) for x, mean in points]
        for x, mean in points:
            yield [(x, end) for end in mean.ends]
            if chart.kind == BARS:
                left, right = x - chart.slot / 2, x + chart.slot / 2
                yield [(left, 0), (left, mean.mean), (right, mean.mean), (right, 0), (left, 0),
                       (x, 0), (x, mean.mean)]


class _Arranger:
    def __init__(self, figure: Figure, axes: Axes, chart: Chart, notes: list[str]) -> None:
        self._figure, self._axes, self._chart, self._notes = figure, axes, chart, notes
        self._renderer = FigureCanvasAgg(figure).get_renderer()
        self._heading = figure.text(0, 0, "", ha="center", va="top")
        self._legend: Legend | None = None
        self._names: list[str] = []
        self._place = chart.legend.place if chart.has_legend else "none"
        self._x_ticks = _list_ticks(axes.xaxis)
        self._is_slanted = False
        self._least_width = _LEAST_PLOT[0]

    def _measure(self, artist: Artist) -> Bbox:
        return self._to_inches(artist.get_window_extent(self._renderer))

    def _to_inches(self, box: Bbox) -> Bbox:
        return Bbox(box.get_points() / self._figure.dpi)

    def _locate(self, text: Text, label: str) -> PlacedText:
        box, half_line = self._measure(text), 0.5 / (label.count("\n") + 1)
        if text.get_rotation():
            return PlacedText(label, box.x0 + half_line * box.width, box.y0 + box.height / 2)
        return PlacedText(label, box.x0 + box.width / 2, box.y1 - half_line * box.height)

    def _write_categories(self, width: float) -> None:
        """Upright if each fits below its category in two lines, and otherwise slanted."""
        categories = self._chart.categories
        room = width / len(categories) - _PAD
        names = [_wrap(name, room, SMALL_FONT_POINTS) for name in categories]
        self._is_slanted = any(
            name.count("\n") > 1 or name.replace("-\n", "-").split() != typed.split()
            for name, typed in zip(names, map(fonts.drawn_form, categories)))
        if self._is_slanted:
            names = [_wrap(name, _SLANTED_LABEL, SMALL_FONT_POINTS) for name in categories]
            lines = max(name.count("\n") + 1 for name in names)
            self._least_width = max(self._least_width, len(names) * lines * _SLANTED_LINE)
        self._x_ticks = [(float(index), name) for index, name in enumerate(names)]
        self._axes.set_xticks(range(len(names)))
        self._axes.set_xticklabels(
            [label_outlines.write(text, name)
             for text, name in zip(self._axes.get_xticklabels(), names)],
            **{"rotation": SLANT_DEGREES, "ha": "right", "rotation_mode": "anchor"}
            if self._is_slanted else {})

    def _make_legend(self, samples: list[Artist], columns: int) -> Legend:
        if self._legend:
            self._legend.remove()
        # The names come afterwards, since a legend leaves out those that start with "_".
        self._legend = self._figure.legend(
            samples, [""] * len(samples), ncol=columns, loc="lower left", frameon=False,
            borderpad=0, borderaxespad=0, labelspacing=0.3, handlelength=SAMPLE_LENGTH,
            handletextpad=_SAMPLE_GAP, columnspacing=_COLUMN_GAP)
        for text, name in zip(self._legend.get_texts(), self._names):
            label_outlines.write(text, name)
        return self._legend

    def _add_legend(self, samples: list[Artist]) -> None:
        """Above or below the plot it has as few rows as the width allows."""
        em, count = SMALL_FONT_POINTS / 72, len(samples)
        room = self._chart.size.width - 2 * _PAD
        is_wide = self._place in ("above", "below")
        self._names = [_wrap(series.name, (room if is_wide else 0.6 * room) - 4 * em,
                             SMALL_FONT_POINTS) for series in self._chart.series]
        widths = [self._measure(text).width + (SAMPLE_LENGTH + _SAMPLE_GAP + _COLUMN_GAP) * em
                  for text in self._make_legend(samples, 1).get_texts()]

        def fits(columns: int) -> bool:
            rows, longer = divmod(count, columns)
            starts = [column * rows + min(column, longer) for column in range(columns + 1)]
            width: float = sum(max(widths[start:end]) for start, end in zip(starts, starts[1:]))
            return width <= room + _COLUMN_GAP * em

        wanted = self._chart.legend.columns
        options = range(min(wanted, count), 0, -1) if wanted else (
            math.ceil(count / rows) for rows in range(1, count + 1) if is_wide)
        columns = next(filter(fits, options), 1)
        if wanted and columns < min(wanted, count):
            self._notes.append(f"legend_columns is {wanted}, but only {columns} fit")
        if columns > 1:
            self._make_legend(samples, columns)

    def _set_plot(self, size: tuple[float, float], plot: Bbox) -> None:
        self._figure.set_size_inches(size)
        self._axes.set_position(Bbox(plot.get_points() / size))

    def _move_legend(self, x: float, y: float) -> None:
        assert self._legend
        width, height = self._figure.get_size_inches()
        self._legend.set_bbox_to_anchor((x / width, y / height))

    def _fit(self) -> tuple[tuple[float, float], Bbox]:
        """Each pass moves the plot, and so the labels at its edges. The next makes room."""
        asked, place = self._chart.size, self._place
        legend = self._measure(self._legend).size + _PAD if self._legend else (0, 0)
        title = self._measure(self._heading).height + _PAD if self._heading.get_text() else 0
        size = (asked.width, asked.height + 1)
        plot = Bbox.from_extents(*_USUAL_MARGINS, asked.width, asked.height)
        for _ in range(_PASSES):
            self._set_plot(size, plot)
            used = self._to_inches(Bbox.union([
                self._axes.get_tightbbox(self._renderer, bbox_extra_artists=[]),
                *(axis.label.get_window_extent(self._renderer)
                  for axis in (self._axes.xaxis, self._axes.yaxis) if axis.label.get_text())]))
            left = plot.x0 - used.x0 + _PAD
            right = max(used.x1 - plot.x1, _PAD) + _PAD + legend[0] * (place == "right")
            bottom = plot.y0 - used.y0 + _PAD + legend[1] * (place == "below")
            top = max(used.y1 - plot.y1, _PAD) + _PAD + title + legend[1] * (place == "above")
            width = max(asked.width - left - right, self._least_width,
                        legend[0] + _PAD - left - right)
            height = max(asked.height - (0 if asked.is_height_of_plot else bottom + top),
                         _LEAST_PLOT[1], legend[1] * (place == "right"))
            size = (round(left + width + right, 2), round(bottom + height + top, 2))
            plot = Bbox.from_bounds(left, bottom, width, height)
        self._set_plot(size, plot)
        self._heading.set_position((0.5, 1 - _PAD / size[1]))
        if place == "right":
            self._move_legend(size[0] - legend[0], plot.y1 - legend[1] + _PAD)
        elif place in ("above", "below"):
            x = min((plot.x0 + plot.x1 - legend[0] + _PAD) / 2, size[0] - legend[0])
            self._move_legend(x, _PAD if place == "below" else size[1] - title - legend[1])
        return size, plot

    def _find_free_corner(self, plot: Bbox) -> bool:
        """Moves the legend to a corner where it covers nothing."""
        assert self._legend
        width, height = self._measure(self._legend).size
        if width + 3 * _PAD > plot.width or height + 3 * _PAD > plot.height:
            return False
        shapes = [Path(self._axes.transData.transform(shape) / self._figure.dpi)
                  for shape in _list_shapes(self._chart)]
        for corner in CORNERS if self._place == "inside" else [self._place]:
            x = plot.x0 + 2 * _PAD if "left" in corner else plot.x1 - width - _PAD
            y = plot.y0 + 2 * _PAD if "lower" in corner else plot.y1 - height - _PAD
            box = Bbox.from_bounds(x, y, width, height).padded(_PAD)
            if not any(shape.intersects_bbox(box, filled=False) for shape in shapes):
                self._move_legend(x, y)
                return True
        return False

    def arrange(self, samples: list[Artist]) -> Layout:
        chart, axes, asked = self._chart, self._axes, self._chart.size
        if self._place != "none":
            self._add_legend(samples)
        beside = self._measure(self._legend).width if self._place == "right" else 0
        room = max(asked.width - _USUAL_MARGINS[0] - beside, _LEAST_PLOT[0])
        # A y label may be somewhat longer than the plot is high.
        upright = asked.height + (0.25 if asked.is_height_of_plot else -0.5)
        title, x_label, y_label = (_wrap(chart.title, asked.width - 0.4),
                                   _wrap(chart.x.label, room), _wrap(chart.y.label, upright))
        for text, label in ((self._heading, title), (axes.xaxis.label, x_label),
                            (axes.yaxis.label, y_label)):
            label_outlines.write(text, label)
        if chart.categories:
            self._write_categories(room)
        size, plot = self._fit()
        if self._place in ("inside", *CORNERS) and not self._find_free_corner(plot):
            self._notes.append(f'with legend = "{self._place}" it would hide data or not fit, so '
                               "it is above the plot")
            self._place = "above"
            self._add_legend(samples)
            size, plot = self._fit()
        if size[0] > asked.width + 0.01 or (size[1] > asked.height + 0.01
                                            and not asked.is_height_of_plot):
            self._notes.append(f"it has grown to {size[0]:g} x {size[1]:g} in to hold its labels")
        # Only drawing puts the texts in their places.
        self._figure.draw_without_rendering()
        entries = [self._locate(text, name)._replace(x=self._measure(text).x0) for text, name
                   in zip(self._legend.get_texts() if self._legend else [], self._names)]
        return Layout(size, plot, View(axes.get_xlim(), axes.get_ylim()),
                      self._locate(self._heading, title), self._locate(axes.xaxis.label, x_label),
                      self._locate(axes.yaxis.label, y_label), self._x_ticks,
                      _list_ticks(axes.yaxis), self._is_slanted, entries, self._notes)


def arrange(figure: Figure, axes: Axes, chart: Chart, samples: list[Artist],
            notes: list[str]) -> Layout:
    """`samples` stand for the series in the legend. The layout's notes are added to `notes`."""
    return _Arranger(figure, axes, chart, notes).arrange(samples)
