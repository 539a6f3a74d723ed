"""Means over seeds with their confidence intervals, and how many digits they deserve."""

import math
import statistics
from collections.abc import Iterable
from typing import NamedTuple

from scipy.stats import t as student

METHOD = ("95% confidence intervals of the mean over seeds, by Student's t, truncated to the "
          "metric's range")
_DIGITS_WITHOUT_INTERVAL = 3
_MOST_DIGITS = 4


class Mean(NamedTuple):
    """The mean over the seeds that have the metric. One seed gives no interval."""

    n: int
    mean: float
    ci_low: float | None
    ci_high: float | None

    @property
    def ends(self) -> tuple[float, float]:
        """Without an interval, both are the mean."""
        if self.ci_low is None or self.ci_high is None:
            return self.mean, self.mean
        return self.ci_low, self.ci_high

    @property
    def half_width(self) -> float:
        """The longer side of the interval."""
        return max(abs(end - self.mean) for end in self.ends)

    @property
    def is_truncated(self) -> bool:
        return not math.isclose(self.mean - self.ends[0], self.ends[1] - self.mean, rel_tol=1e-6,
                                abs_tol=1e-12 * abs(self.mean))


def mean_of(values: list[float], lowest: float = -math.inf, highest: float = math.inf) -> Mean:
    """The true mean is in the range, so truncating the interval to it costs no coverage."""
    mean = statistics.fmean(values)
    if len(values) == 1:
        return Mean(1, mean, None, None)
    half = float(student.ppf(0.975, len(values) - 1)) * statistics.stdev(values) / math.sqrt(
        len(values))
    return Mean(len(values), mean, min(max(mean - half, lowest), mean),
                max(min(mean + half, highest), mean))


def describe_counts(means: list[Mean]) -> str:
    """The number of seeds behind the means, as in "5" or "3 to 5"."""
    fewest, most = min(each.n for each in means), max(each.n for each in means)
    return f"{fewest} to {most}" if fewest < most else str(most)


def _decimals_for(value: float, digits: int) -> int:
    return max(digits - 1 - math.floor(math.log10(abs(value))), 0) if value else 0


def choose_decimals(means: Iterable[Mean]) -> int:
    """For a column: the typical interval gets two digits, and no mean too many for that."""
    def wanted(each: Mean) -> int:
        if not each.half_width:
            return _decimals_for(each.mean, _DIGITS_WITHOUT_INTERVAL)
        return min(_decimals_for(each.half_width, 2),
                   _decimals_for(max(abs(each.mean), each.half_width), _MOST_DIGITS))

    inexact = [each for each in means if each.half_width or each.mean != round(each.mean)]
    return statistics.median_high(map(wanted, inexact)) if inexact else 0


def widen_decimals(mean: Mean, decimals: int) -> int:
    """For one cell, so that a small mean keeps its digits and a ratio below 1 does not show 1."""
    if mean.half_width or mean.mean != round(mean.mean):
        size = max(abs(mean.mean), mean.half_width)
        decimals = max(decimals, _decimals_for(size, 2),
                       min(_decimals_for(mean.half_width, 1), _decimals_for(size, _MOST_DIGITS)))
    while mean.mean < 1 and round(mean.mean, decimals) == 1:
        decimals += 1
    return decimals


def format_fixed(value: float, decimals: int) -> str:
    """Never "-0.00"."""
    return format(round(value, decimals) + 0.0, f",.{decimals}f")


def as_text(mean: Mean | None, decimals: int) -> str:
    if mean is None:
        return "-"
    decimals = widen_decimals(mean, decimals)
    middle, half, low, high = (format_fixed(value, decimals)
                               for value in (mean.mean, mean.half_width, *mean.ends))
    if mean.ci_low is None:
        return middle
    return f"{middle} [{low}, {high}]" if mean.is_truncated else f"{middle} ± {half}"
