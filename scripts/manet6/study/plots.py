"""Draws a chart with matplotlib, as PNG and PDF."""

import io
from pathlib import Path
from typing import Any

from matplotlib import style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

from ..report import curves
from . import layout, scales
from .charts import Chart, Series
from .figure_design import BARS, DIFFERENCES
from .layout import Layout
from .scales import View

DOTS_PER_INCH = 300
_SETTINGS = {
    # Publishers refuse the Type 3 fonts that are the default.
    "pdf.fonttype": 42, "text.parse_math": False, "font.size": layout.FONT_POINTS,
    "legend.fontsize": layout.SMALL_FONT_POINTS, "xtick.labelsize": layout.SMALL_FONT_POINTS,
    "ytick.labelsize": layout.SMALL_FONT_POINTS, "axes.linewidth": 0.6, "axes.axisbelow": True,
    "axes.spines.top": False, "axes.spines.right": False, "axes.labelpad": 3,
    "lines.linewidth": 1, "lines.markersize": 4, "lines.markeredgewidth": 0.8,
    "lines.scale_dashes": False, "hatch.linewidth": 0.4,
    **{f"{axis}tick.{key}": value for axis in "xy" for key, value in
       {"major.size": 2.5, "major.width": 0.6, "major.pad": 2, "minor.size": 1.3}.items()}}
_INTERVAL_WIDTH = 0.6
_CAP_POINTS = 1.5
_TICKS_PER_INCH = 2.2


def _style_of_line(series: Series, is_joined: bool) -> dict[str, Any]:
    colour, dashes, marker, _ = series.style
    return {"color": colour, "marker": marker.shape,
            "markerfacecolor": colour if marker.is_filled else "none",
            "linestyle": "" if not is_joined else (0, dashes) if dashes else "-"}


def _draw_means(axes: Axes, chart: Chart, index: int, view: View) -> Artist:
    series, points = chart.series[index], chart.place_points(index)
    xs, ys = [x for x, _ in points], [mean.mean for _, mean in points]
    if spans := [(x, *mean.ends) for x, mean in points
                 if mean.half_width and (mean.mean > 0 or not chart.y.is_log)]:
        colour = "black" if chart.kind == BARS else series.style.colour
        axes.vlines(*zip(*spans), color=colour, linewidth=_INTERVAL_WIDTH, zorder=1.5)
        axes.plot(*zip(*((x, end) for x, *ends in spans for end in ends)), color=colour, marker="_",
                  linestyle="", markersize=2 * _CAP_POINTS, markeredgewidth=_INTERVAL_WIDTH)
    if chart.kind == BARS:
        return axes.bar(xs, ys, chart.slot, color=series.style.bar_colour, edgecolor="black",
                        linewidth=0.4, hatch=series.style.hatch.lines)[0]
    line = _style_of_line(series, not chart.categories)
    axes.plot(xs, [y if y > 0 or not chart.y.is_log else None for y in ys], **line | {"marker": ""})
    # A marker on the edge, such as a ratio of 1, is drawn whole.
    shown = [(x, y) for x, y in zip(xs, ys)
             if scales.is_within(x, view.x) and scales.is_within(y, view.y)]
    if shown:
        axes.plot(*zip(*shown), clip_on=False, zorder=3, in_layout=False,
                  **line | {"linestyle": ""})
    return axes.plot([], [], **line)[0]


def _set_ticks(axes: Axes, chart: Chart, view: View) -> None:
    xs = sorted({x for series in chart.series for x, _ in series.points})
    are_whole = all(x == round(x) for series in chart.series
                    for x in (series.distribution.values if series.distribution else xs))
    widest = len(curves.format_tick(round(max(abs(end) for end in view.x))))
    most = max(2, round(chart.size.width * _TICKS_PER_INCH * min(1, 4 / widest)))
    for name, scale, locator in (
            ("x", chart.x, MaxNLocator(most, steps=[1, 2, 5], integer=are_whole, min_n_ticks=1)),
            ("y", chart.y, MaxNLocator(7, steps=[1, 2, 5]))):
        if scale.is_log:
            curves.use_log_scale(axes, name)
        else:
            getattr(axes, f"{name}axis").set(major_locator=locator)
    axes.set(xlim=view.x, ylim=view.y)
    for axis, scale, span in ((axes.xaxis, chart.x, view.x), (axes.yaxis, chart.y, view.y)):
        ticks = [tick for tick in (float(f"{each:.12g}") for each in axis.get_majorticklocs())
                 if scales.is_within(tick, span)]
        if axis is axes.yaxis and chart.y.limits[1] is None:
            ticks = [tick for tick in ticks if tick <= chart.highest]
        names = [curves.format_tick(tick + 0.0) for tick in ticks]
        if not scale.is_log and not any("e" in name for name in names):
            decimals = max((len(name.partition(".")[2]) for name in names), default=0)
            names = [f"{tick + 0.0:,.{decimals}f}".replace("-", "\N{MINUS SIGN}") for tick in ticks]
        axis.set_major_locator(FixedLocator(ticks))
        axis.set_major_formatter(FuncFormatter(
            lambda value, _, known=dict(zip(ticks, names)): known.get(value, "")))


def _draw(chart: Chart) -> tuple[Figure, Layout]:
    figure = Figure(dpi=DOTS_PER_INCH)
    axes = figure.add_axes((0, 0, 1, 1))
    view = scales.choose_view(chart)
    _set_ticks(axes, chart, view)
    axes.grid(axis="y", color="#dddddd", linewidth=0.4)
    if chart.kind == DIFFERENCES:
        axes.axhline(0, color="#555555", linewidth=0.6, zorder=1)
    samples = [curves.draw_cdf(axes, series.distribution, (index + 0.5) / len(chart.series), view.x,
                               **_style_of_line(series, True))
               if series.distribution else _draw_means(axes, chart, index, view)
               for index, series in enumerate(chart.series)]
    notes = list(scales.list_notes(chart, view))
    return figure, layout.arrange(figure, axes, chart, samples, notes)


def write_pictures(chart: Chart, folder: Path) -> Layout:
    with style.context(["default", _SETTINGS]):
        figure, arranged = _draw(chart)
        for kind, omitted_key in (("png", "Software"), ("pdf", "CreationDate")):
            # matplotlib does not end cleanly if it meets a full disk itself.
            picture = io.BytesIO()
            figure.savefig(picture, format=kind, metadata={omitted_key: None})
            (folder / f"{chart.name}.{kind}").write_bytes(picture.getvalue())
    return arranged
