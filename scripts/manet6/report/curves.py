"""Log axes and CDFs in matplotlib, for the figures of runs and of studies."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from .distributions import Distribution

_MARKERS_ON_A_CURVE = 4
_LEAST_TICKS = 3


def format_tick(value: float) -> str:
    return f"{value:,.12g}".replace("-", "\N{MINUS SIGN}")


class _RoundLogLocator(LogLocator):  # type: ignore[misc]
    """Powers of ten, and round numbers between them if the axis is too short for that."""

    def tick_values(self, low: float, high: float) -> list[float]:
        for multiples in ((1,), (1, 2, 5)):
            ticks = LogLocator(subs=multiples, numticks=8).tick_values(low, high)
            if sum(low <= tick <= high for tick in ticks) >= _LEAST_TICKS:
                return list(ticks)
        return [tick for tick in MaxNLocator(4, steps=[1, 2, 5]).tick_values(low, high) if tick > 0]


def use_log_scale(axes: Axes, name: str) -> None:
    """For the axis "x" or "y", with plain numbers at its ticks."""
    axes.set(**{f"{name}scale": "log"})
    axis = getattr(axes, f"{name}axis")
    axis.set_major_locator(_RoundLogLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: format_tick(value)))
    axis.set_minor_formatter(NullFormatter())


def place_markers(distribution: Distribution, phase: float, is_log: bool,
                  limits: tuple[float, float] = (-math.inf, math.inf)) -> list[tuple[float, float]]:
    """Points on the curve. Another `phase`, from 0 to 1, gives others, so markers do not pile up.

    They spread along x over the bulk of the packets, and one more stands on the rise.
    """
    low = max(distribution.values[0], limits[0])
    high = min(distribution.percentile(99), limits[1])
    rise = 0.15 + 0.7 * phase
    places = [(distribution.percentile(100 * rise), rise)]
    if low < high and (low > 0 or not is_log):
        for step in range(_MARKERS_ON_A_CURVE):
            part = (step + phase) / _MARKERS_ON_A_CURVE
            x = low * (high / low) ** part if is_log else low + part * (high - low)
            places.append((x, distribution.share_up_to(x)))
    return [(x, y) for x, y in places if limits[0] <= x <= limits[1]]


def list_corners(distribution: Distribution) -> list[tuple[float, float]]:
    """The staircase from 0 to 1, as the points of a line."""
    corners, below = [], 0.0
    for value, share in distribution.list_steps():
        corners += [(value, below), (value, share)]
        below = share
    return corners


def draw_cdf(axes: Axes, distribution: Distribution, phase: float,
             limits: tuple[float, float] = (-math.inf, math.inf), **style: Any) -> Line2D:
    """Set the x scale first. Returns a line for the legend."""
    marks = place_markers(distribution, phase, axes.get_xscale() == "log", limits)
    unnamed = style | {"label": None}
    axes.plot(*zip(*list_corners(distribution)), **unnamed | {"marker": ""})
    axes.plot([x for x, _ in marks], [y for _, y in marks], **unnamed | {"linestyle": ""})
    return axes.plot([], [], **style)[0]
