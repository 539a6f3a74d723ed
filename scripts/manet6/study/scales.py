"""The ranges of a chart's axes, and notes on the data that they hide."""

from collections.abc import Iterator
from typing import NamedTuple

from . import series_styles
from .charts import Chart
from .figure_design import BARS, CDF, DIFFERENCES, Scale

_MARGIN = 0.04
Span = tuple[float, float]


class View(NamedTuple):
    x: Span
    y: Span


def _fit(scale: Scale, values: list[float], highest: float = float("inf")) -> Span:
    """The user's limits, and for an end without one, the values and a margin."""
    given_low, given_high = scale.limits
    shown = [value for value in values if (value > 0 or not scale.is_log)
             and (given_low is None or value >= given_low)
             and (given_high is None or value <= given_high)]
    shown += [end for end in scale.limits if end is not None]
    low, high = min(shown, default=1.0), max(shown, default=1.0)
    if scale.is_log:
        factor = (high / low) ** _MARGIN if low < high else 2
        low, high = low / factor, high * factor
    else:
        if high - low <= 1e-9 * abs(high):
            # One value alone is shown against 0.
            low, high = min(low, 0), max(high, 0) or 1
            high = highest if high <= highest <= 1 else high
            if low == given_high:
                low -= abs(low) or 1
            if high == given_low:
                high += abs(high)
        low, high = low - _MARGIN * (high - low), high + _MARGIN * (high - low)
    return low if given_low is None else given_low, high if given_high is None else given_high


def _list_xs(chart: Chart) -> list[float]:
    return [x for series in chart.series for x in (
        series.distribution.values if series.distribution else [x for x, _ in series.points])]


def choose_view(chart: Chart) -> View:
    xs = (-0.5, len(chart.categories) - 0.5) if chart.categories else _fit(chart.x, _list_xs(chart))
    ys = [y for series in chart.series for _, mean in series.points
          for y in (mean.mean, *mean.ends)]
    if chart.kind == CDF:
        ys = [1, *(each.share_up_to(each.values[0]) for series in chart.series
                   if (each := series.distribution))]
    scale = chart.y
    if chart.kind == DIFFERENCES:
        ys.append(0)
    elif (chart.kind in (BARS, CDF) and not scale.is_log and scale.limits[0] is None
          and (scale.limits[1] is None or scale.limits[1] > 0)):
        scale = scale._replace(limits=(0, scale.limits[1]))
    return View(xs, _fit(scale, ys, chart.highest))


def is_within(value: float, span: Span) -> bool:
    return span[0] <= value <= span[1]


def _note_hidden_means(chart: Chart, view: View) -> Iterator[str]:
    points = [point for series in chart.series for point in series.points]
    of_all = f"of {len(points)}"
    if hidden := sum(not is_within(x, view.x) for x, _ in points):
        yield f"x_limits hide {hidden} {of_all} means"
    means = [mean for x, mean in points if is_within(x, view.x)]
    if chart.y.is_log:
        if zeros := sum(each.mean <= 0 for each in means):
            yield f"y_log hides {zeros} {of_all} means, which are 0"
        means = [each for each in means if each.mean > 0]
        if open_ended := sum(each.ends[0] <= 0 for each in means):
            yield f"{open_ended} {of_all} intervals reach 0, so with y_log they leave the plot"
    if hidden := sum(not is_within(each.mean, view.y) for each in means):
        yield f"y_limits hide {hidden} {of_all} means"
    if cut := sum(any(not is_within(end, view.y) and (end > 0 or not chart.y.is_log)
                      for end in each.ends) for each in means if is_within(each.mean, view.y)):
        yield f"y_limits cut {cut} {of_all} intervals"


def _note_hidden_packets(chart: Chart, view: View) -> Iterator[str]:
    for series in chart.series:
        assert series.distribution
        hidden = series.distribution.count_outside(*view.x)
        if hidden:
            key = "x_limits" if chart.x.limits != (None, None) else "x_log"
            yield (f"{key} leaves out {hidden:,} of {series.distribution.count:,} packets of "
                   f"{series.name}")
    if view.y[1] < 1 or (chart.y.limits[0] or 0) > 0:
        yield "y_limits hide a part of each curve"


def list_notes(chart: Chart, view: View) -> Iterator[str]:
    yield from (_note_hidden_packets if chart.kind == CDF else _note_hidden_means)(chart, view)
    if len(chart.series) > series_styles.COUNT:
        yield (f"it has {len(chart.series)} series, and there are {series_styles.COUNT} colours "
               'and markers; use "split" or "only"')
