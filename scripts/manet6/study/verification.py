"""The paired differences between the engines: the fast one minus ns-3's."""

import math
import statistics
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from ..report.engines import FAST, NS3
from ..scenario.document import Table
from . import spreadsheet, tables
from .intervals import Mean, mean_of_clusters
from .labels import Label
from .metrics import METRICS
from .repeats import Repeats
from .results_folder import VERIFICATION, VERIFICATION_RUNS
from .tasks import Task, list_runs

WITHIN, UNCLEAR, BEYOND = "within", "unclear", "beyond"
GOODPUT = "goodput_kbps"
# With this share of the packets lost in queues, the senders offer more than the air carries.
SATURATED_SHARE = 0.05


class Bound(NamedTuple):
    """How far the engines' means may differ."""

    heading: str
    size: float
    is_relative: bool = True


BOUNDS = {"delivery_ratio": Bound("delivery", 0.02, is_relative=False),
          "control_packets": Bound("control", 0.10),
          "delay_p50_ms": Bound("median delay", 0.10),
          GOODPUT: Bound("goodput", 0.03),
          "search_success": Bound("search success", 0.02, is_relative=False),
          "sharing_packets": Bound("sharing packets", 0.10),
          "search_delay_p50_ms": Bound("search delay", 0.10)}


class Pair(NamedTuple):
    """One run on both engines, as rows of results.csv."""

    fast: Table
    ns3: Table
    is_saturated: bool


class Difference(NamedTuple):
    """Of one metric, over the pairs in which both runs have it."""

    fast_mean: float
    ns3_mean: float
    paired: Mean
    bound: float | None
    """In the metric's unit. None if the metric is not judged."""

    @property
    def relative(self) -> float | None:
        return self.paired.mean / self.ns3_mean if self.ns3_mean else None

    @property
    def verdict(self) -> str | None:
        if self.bound is None:
            return None
        size = abs(self.paired.mean)
        if size <= self.bound or math.isclose(size, self.bound):
            return WITHIN
        low, high = self.paired.ends
        return UNCLEAR if self.paired.ci_low is None or low <= 0 <= high else BEYOND


class Comparison(NamedTuple):
    """The pairs of one combination and protocol, or all pairs of one protocol."""

    labels: dict[str, Label]
    """Empty if it is pooled."""
    protocol: str
    is_pooled: bool
    pairs: int
    differences: dict[str, Difference]

    @property
    def cpu_ratio(self) -> float | None:
        """How many times as much CPU time ns-3's engine took."""
        cpu = self.differences.get("cpu_s")
        return cpu.ns3_mean / cpu.fast_mean if cpu and cpu.fast_mean else None


class Verification(NamedTuple):
    axes: list[str]
    pairs: list[Pair]
    """Each chosen run once, also if it failed."""
    comparisons: list[Comparison]
    failed: list[Task]
    """The repeats that failed."""


def _is_saturated(summary: Table | None) -> bool:
    """Otherwise goodput only repeats the delivery ratio, which has a bound of its own."""
    return bool(summary and (summary["lost"]["queue"] >= SATURATED_SHARE * summary["sent"] > 0
                             or any(flow["kind"] == "tcp" for flow in summary["flows"])))


def _make_pair(run: Task, repeat: Task) -> Pair:
    # A run that failed has no summary to name its engine.
    column = tables.name_engine_column(run.labels)
    return Pair(tables.row_of(run) | {column: FAST}, tables.row_of(repeat) | {column: NS3},
                _is_saturated(repeat.load()))


def _subtract(pairs: list[Pair], name: str) -> Difference:
    by_seed = defaultdict(list)
    for pair in pairs:
        by_seed[pair.fast["seed"]].append(pair.fast[name] - pair.ns3[name])
    ns3_mean = statistics.fmean(pair.ns3[name] for pair in pairs)
    size = None
    if (bound := BOUNDS.get(name)) and (name != GOODPUT or all(
            pair.is_saturated for pair in pairs)):
        size = bound.size * (ns3_mean if bound.is_relative else 1)
    highest = METRICS[name].highest
    return Difference(statistics.fmean(pair.fast[name] for pair in pairs), ns3_mean,
                      mean_of_clusters(list(by_seed.values()), -highest, highest), size)


def _compare(labels: dict[str, Label], pairs: list[Pair], is_pooled: bool) -> Comparison:
    done = [pair for pair in pairs if not pair.fast["error"] and not pair.ns3["error"]]
    return Comparison(labels, pairs[0].fast["protocol"], is_pooled, len(done), {
        name: _subtract(known, name) for name in METRICS
        if (known := [pair for pair in done if None not in (pair.fast[name], pair.ns3[name])])})


def compare(tasks: list[Task], repeats: Repeats) -> Verification:
    """A run that stands at several values of an axis does so here too, but is pooled once."""
    chosen = [task for task in tasks if task.file in repeats]
    pairs = {run.file: _make_pair(run, repeats[run.file]) for run in list_runs(chosen)}
    axes = list(tasks[0].labels)
    by_group, by_protocol = defaultdict(list), defaultdict(list)
    for task in chosen:
        by_group[tuple(task.labels.values()), task.protocol].append(pairs[task.file])
    for pair in pairs.values():
        by_protocol[pair.fast["protocol"]].append(pair)
    comparisons = [_compare(dict(zip(axes, labels)), own, False)
                   for (labels, _), own in by_group.items()]
    if len(by_group) > len(by_protocol):
        comparisons += [_compare({}, own, True) for own in by_protocol.values()]
    return Verification(axes, list(pairs.values()), comparisons,
                        [repeat for repeat in repeats.values() if repeat.error])


def write(folder: Path, found: Verification) -> None:
    columns = [*found.axes, "protocol", "pooled", "metric", "n", "fast_mean", "ns3_mean",
               "difference", "ci_low", "ci_high", "relative_difference", "bound", "verdict"]
    spreadsheet.write(folder / VERIFICATION, columns, [
        dict(zip(columns, [*map(each.labels.get, found.axes), each.protocol, int(each.is_pooled),
                           name, own.paired.n, own.fast_mean, own.ns3_mean, own.paired.mean,
                           own.paired.ci_low, own.paired.ci_high, own.relative, own.bound,
                           own.verdict], strict=True))
        for each in found.comparisons for name, own in each.differences.items()])
    runs = [row for pair in found.pairs for row in (pair.fast, pair.ns3)]
    spreadsheet.write(folder / VERIFICATION_RUNS, list(runs[0]), runs)
