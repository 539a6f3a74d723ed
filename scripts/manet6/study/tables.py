"""A study's results as tables: a row for each run, their means, and their paired differences."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from ..report.engines import engine_of
from ..scenario.document import Table
from . import spreadsheet
from .intervals import Mean, mean_of
from .labels import Label
from .metrics import ADDED, COSTS, METRICS
from .tasks import Task


class Group(NamedTuple):
    """The runs that differ only in their seed."""

    labels: dict[str, Label]
    means: dict[str, Mean]
    first_protocol: str = ""
    """In a group of differences, the protocol whose values are subtracted."""


def name_engine_column(labels: dict[str, Label]) -> str:
    """An axis may have the name."""
    return "radio_engine" if "engine" in labels else "engine"


def row_of(task: Task) -> Table:
    summary = task.load() or {}
    values = {name: metric.of(summary) if summary else None for name, metric in METRICS.items()}
    return (task.labels | {"protocol": task.protocol, "seed": task.seed}
            | {name: value for name, value in values.items() if name not in ADDED}
            | {"error": task.error, "declared_inputs": " ".join(summary.get("declared_inputs", [])),
               "plugin_digests": " ".join(f"{name}={digest}" for name, digest
                                          in summary.get("plugins", {}).items())}
            | {name: values[name] for name in ADDED} | {"files": task.files_label}
            | {name_engine_column(task.labels): engine_of(summary)})


def _collect(rows: list[Table], keys: list[str]) -> dict[tuple[Label, ...], list[Table]]:
    members = defaultdict(list)
    for row in rows:
        members[tuple(row[key] for key in keys)].append(row)
    return members


def group(rows: list[Table], axes: list[str]) -> list[Group]:
    keys = [*axes, "protocol"]
    return [Group(dict(zip(keys, labels)),
                  {name: mean_of(values, 0.0, metric.highest) for name, metric in METRICS.items()
                   if (values := [row[name] for row in runs if row[name] is not None])})
            for labels, runs in _collect(rows, keys).items()]


def _subtract(runs: list[Table], first_runs: list[Table]) -> dict[str, Mean]:
    """A seed counts for a metric only if both protocols have a value for it."""
    by_seed = {row["seed"]: row for row in first_runs}
    pairs = [(row, by_seed[row["seed"]]) for row in runs if row["seed"] in by_seed]
    return {name: mean_of(values, -metric.highest, metric.highest)
            for name, metric in METRICS.items()
            if (values := [own[name] - first[name] for own, first in pairs
                           if None not in (own[name], first[name])])}


def pair(rows: list[Table], axes: list[str]) -> list[Group]:
    """In each combination, each later protocol minus the first, seed by seed."""
    groups = []
    for labels, of_point in _collect(rows, axes).items():
        first, *others = _collect(of_point, ["protocol"]).values()
        groups += [Group(dict(zip(axes, labels)) | {"protocol": runs[0]["protocol"]},
                         _subtract(runs, first), first[0]["protocol"]) for runs in others]
    return groups


def _list_means(groups: list[Group]) -> list[Table]:
    return [each.labels | {"metric": name, "first_protocol": each.first_protocol} | mean._asdict()
            for each in groups for name, mean in each.means.items() if name not in COSTS]


def write(folder: Path, rows: list[Table], groups: list[Group], differences: list[Group]) -> None:
    columns = [*groups[0].labels, "metric", *Mean._fields]
    spreadsheet.write(folder / "results.csv", list(rows[0]), rows)
    spreadsheet.write(folder / "means.csv", columns, _list_means(groups))
    spreadsheet.write(folder / "differences.csv", [*columns, "first_protocol"],
                      _list_means(differences))
