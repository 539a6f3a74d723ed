"""Chooses the runs of the fast engine that --verify repeats on ns-3's engine."""

import itertools
from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from pathlib import Path

from ..report.engines import NS3
from ..scenario import engine, scenario
from ..system.errors import BadInput
from . import run_inputs
from .design import Design, Point, name_point
from .labels import Label
from .tasks import Task, list_runs, name_file

Repeats = dict[Path, Task]
"""For the file of each chosen run, the same run on ns-3's engine."""

# The columns of verification.csv that no other table of a study has.
COLUMNS = ["pooled", "fast_mean", "ns3_mean", "difference", "relative_difference", "bound",
           "verdict"]


def _rank_ends_first(labels: list[Label]) -> dict[Label, int]:
    """The two ends and then ever finer midpoints, so that a few runs span the whole axis."""
    order = [0, len(labels) - 1]
    gaps = deque([(0, len(labels) - 1)])
    while gaps:
        low, high = gaps.popleft()
        if high - low > 1:
            order.append(middle := (low + high) // 2)
            gaps += [(low, middle), (middle, high)]
    return {labels[index]: rank for rank, index in enumerate(dict.fromkeys(order))}


def _order_groups(groups: list[list[Task]], design: Design) -> Iterator[list[Task]]:
    """The next group is one whose protocol, and then whose values, have been taken least."""
    ranks = {axis: _rank_ends_first(list(labels)) for axis, labels in design.axes.items()}
    protocols: Counter[str] = Counter()
    values: Counter[tuple[str, Label]] = Counter()

    def count_uses(index: int) -> tuple[int, int, int]:
        task = groups[index][0]
        return (protocols[task.protocol], sum(values[each] for each in task.labels.items()),
                sum(ranks[axis][label] for axis, label in task.labels.items()))

    waiting = list(range(len(groups)))
    while waiting:
        waiting.remove(index := min(waiting, key=count_uses))
        group = groups[index]
        # A protocol's groups start at different seeds, which makes its first pairs independent.
        start = protocols[group[0].protocol] % len(group)
        protocols[group[0].protocol] += 1
        values.update(group[0].labels.items())
        yield group[start:] + group[:start]


def choose(runs: list[Task], count: int, design: Design) -> list[Task]:
    """Rounds of one run from each combination and protocol. No result has a say."""
    if count >= len(runs):
        return runs
    groups = defaultdict(list)
    for run in runs:
        groups[(*run.labels.values(), run.protocol)].append(run)
    ordered = itertools.islice(_order_groups(list(groups.values()), design), count)
    return [run for one_round in zip(*ordered) for run in one_round][:count]


def _move_to_ns3(point: Point, design: Design) -> Point:
    """It is checked again, so that it is exactly what a user gets with radio.engine = "ns3"."""
    table = engine.with_engine(point.written, NS3) | {"protocols": point.top.filled["protocols"]}
    try:
        return Point(point.labels, scenario.check(table, point.top.path, design.catalogue), table)
    except BadInput as error:
        place = f", at {name_point(point.labels)}" * bool(point.labels)
        raise BadInput(f"{error} (on ns-3's engine for --verify{place})") from None


def plan(design: Design, tasks: list[Task], count: int, build: str) -> Repeats:
    """`build` is the digest of this build of manet6."""
    runs = [run for run in list_runs(tasks) if engine.is_fast(run.point.top.filled["radio"])]
    if not runs:
        raise BadInput(f"--verify: no run of {design.path} is on the fast engine, so there is "
                       'nothing to compare; it needs radio.engine = "fast" on an 802.11b radio')
    if taken := [axis for axis in design.axes if axis in COLUMNS]:
        raise BadInput(f"{design.path}: cases.{taken[0]}: is the name of a column that --verify "
                       "writes; give the axis another name")
    digests = run_inputs.Digests(build, design.catalogue)
    points: dict[int, Point] = {}
    repeats = {}
    for run in choose(runs, count, design):
        if id(run.point) not in points:
            points[id(run.point)] = _move_to_ns3(run.point, design)
        point = points[id(run.point)]
        name = name_file(run.protocol, run.seed, digests.of_run(point.top, run.protocol))
        repeats[run.file] = Task(point, run.protocol, run.seed, run.file.with_name(name),
                                 is_repeat=True)
    return repeats
