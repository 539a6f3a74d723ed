"""Means over seeds with their confidence intervals, and how many digits they deserve."""

import functools
import math
import statistics
from collections.abc import Iterable
from typing import NamedTuple

from scipy.special import stdtrit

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


@functools.cache
def _student_factor(samples: int) -> float:
    return float(stdtrit(samples - 1, 0.975))


def _truncate(n: int, mean: float, half: float, lowest: float, highest: float) -> Mean:
    """The true mean is in the range, so truncating the interval to it costs no coverage."""
    return Mean(n, mean, min(max(mean - half, lowest), mean), max(min(mean + half, highest), mean))


def mean_of(values: list[float], lowest: float = -math.inf, highest: float = math.inf) -> Mean:
    mean = statistics.fmean(values)
    if len(values) == 1:
        return Mean(1, mean, None, None)
    half = _student_factor(len(values)) * statistics.stdev(values) / math.sqrt(len(values))
    return _truncate(len(values), mean, half, lowest, highest)


def mean_of_clusters(clusters: list[list[float]], lowest: float, highest: float) -> Mean:
    """A cluster has the values of one seed, which are not independent of each other.

    The error is the cluster-robust one. With one value in each cluster it is that of `mean_of`.
    """
    values = [value for cluster in clusters for value in cluster]
    mean, count = statistics.fmean(values), len(clusters)
    if count == 1:
        return Mean(len(values), mean, None, None)
    squares = sum(math.fsum(value - mean for value in cluster) ** 2 for cluster in clusters)
    error = math.sqrt(squares * count / (count - 1)) / len(values)
    return _truncate(len(values), mean, _student_factor(count) * error, lowest, highest)


def describe_counts(means: list[Mean]) -> str:
    """The number of seeds behind the means, as in "5" or "3 to 5"."""
    fewest, most = min(each.n for each in means), max(each.n for each in means)
    return f"{fewest} to {most}" if fewest < most else str(most)


def decimals_for(value: float, digits: int) -> int:
    return max(digits - 1 - math.floor(math.log10(abs(value))), 0) if value else 0


def choose_decimals(means: Iterable[Mean]) -> int:
    """For a column: the typical interval gets two digits, and no mean too many for that."""
    def wanted(each: Mean) -> int:
        if not each.half_width:
            return decimals_for(each.mean, _DIGITS_WITHOUT_INTERVAL)
        return min(decimals_for(each.half_width, 2),
                   decimals_for(max(abs(each.mean), each.half_width), _MOST_DIGITS))

    inexact = [each for each in means if each.half_width or each.mean != round(each.mean)]
    return statistics.median_high(map(wanted, inexact)) if inexact else 0


def widen_decimals(mean: Mean, decimals: int) -> int:
    """For one cell, so that a small mean keeps its digits and a ratio below 1 does not show 1."""
    if mean.half_width or mean.mean != round(mean.mean):
        size = max(abs(mean.mean), mean.half_width)
        decimals = max(decimals, decimals_for(size, 2),
                       min(decimals_for(mean.half_width, 1), decimals_for(size, _MOST_DIGITS)))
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
