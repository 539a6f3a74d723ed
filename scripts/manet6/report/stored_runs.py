"""Finds the results of runs in a folder, and sorts out which of them can be compared.

A run replaces only its own protocols' results, so a folder may hold several scenarios or seeds.
"""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from ..scenario import engine, protocol_rules, results, scenario, stored_plan
from ..scenario.document import Table
from ..scenario.results import FIELD, Result
from ..scenario.stored_plan import Origin
from . import engines, stored_checks

_SUMMARY = "summary.json"
_MOVEMENT = ("tracks", "links", "measured", "events")


class StoredRun(NamedTuple):
    result: Result
    plan: Table | None
    origin: Origin | None


def list_folders(folder: Path) -> list[Path]:
    """Those of `folder`'s protocols, or `folder` if it is itself one protocol's."""
    def has_results(path: Path) -> bool:
        # A packets.csv alone may be the user's own file.
        return ((path / _SUMMARY).exists() or (path / results.PLAN).exists()
                or all((path / name).exists() for name in results.FILES if name != _SUMMARY))

    inner = sorted([*folder.glob("[!.]*/"), *folder.glob(f"{results.SIMULATED}/[!.]*/"),
                    *folder.glob(f"{results.REPEAT}[0-9]*/[!.]*/")])
    return list(filter(has_results, inner)) or [folder] * has_results(folder)


def _read(folder: Path) -> StoredRun:
    summary = stored_checks.read_summary(folder / _SUMMARY)
    stored_checks.check_tables(folder, summary)
    result = Result(folder, summary, summary["protocol"])
    stored = stored_plan.read(folder)
    # A version that knows no stored plan may have replaced the other files.
    if stored and stored[0].get("scenario") == summary["scenario"]:
        return StoredRun(result, *stored)
    return StoredRun(result, None, None)


def _describe_conditions(summary: Table) -> Table:
    """The scenario, without the keys that choose protocols and set their parameters."""
    table = {key: value for key, value in summary["scenario"].items()
             if key in scenario.KEYS and key not in protocol_rules.KEYS}
    table["nodes"] = {key: value for key, value in table["nodes"].items() if key != "protocols"}
    # The scenario has the default engine only if it names it.
    table["radio"] = {engine.KEY: engines.NS3} | table["radio"]
    # A flow has this default only if a protocol with home addresses ran.
    table["flows"] = [{"address": "home"} | flow for flow in table["flows"]]
    return table


def _describe_end(nodes: list[Table], left_out: set[int]) -> list[object]:
    """A topology's nodes have no coordinates."""
    return [(round(node["x"] or 0, 2), round(node["y"] or 0, 2), set(node["neighbors"]) - left_out)
            for node in nodes if node["id"] not in left_out]


def list_differences(one: StoredRun, other: StoredRun) -> list[str]:
    """What makes two runs incomparable. Empty if they can be compared."""
    # Versions differ in the keys that they fill in, so their scenarios cannot be compared.
    if len({(each.result.summary["version"], *sorted(each.result.summary))
            for each in (one, other)}) > 1:
        return ["version of manet6"]
    first, second = (_describe_conditions(each.result.summary) for each in (one, other))
    if keys := [key for key in first | second if first.get(key) != second.get(key)]:
        return keys
    # A file that the scenario names may have changed between them.
    if one.plan and other.plan:
        # Each turn in the field has the links and events that its laptops have logged.
        keys = ["tracks"] if FIELD in (one.plan["medium"], other.plan["medium"]) else [*_MOVEMENT]
        return ["network"] * any(one.plan.get(key) != other.plan.get(key) for key in keys)
    ends = [each.result.summary["nodes"] for each in (one, other)]
    # Which batteries run out depends on the protocol.
    dead = {node["id"] for nodes in ends for node in nodes if node.get("death_s") is not None}
    return ["network"] * (_describe_end(ends[0], dead) != _describe_end(ends[1], dead))


def _arrange(group: list[StoredRun], folder: Path) -> list[StoredRun]:
    """Names and orders the runs as the latest of their commands did."""
    def place(run: StoredRun) -> str:
        return str(run.result.folder.relative_to(folder))

    def rank(run: StoredRun) -> tuple[int, str, int]:
        return (order.index(place(run)) if place(run) in order else len(order),
                run.result.protocol, len(run.result.folder.parts))

    order: list[str] = next((run.origin.names for run in group if run.origin), [])
    names = results.name_runs([run.result.summary for run in group])
    uses = Counter(names)
    for run, name in zip(group, names):
        run.result.name = name if uses[name] == 1 else place(run)
    return sorted(group, key=rank)


def load(folder: Path) -> list[list[StoredRun]]:
    """Groups of runs that can be compared. That of the latest run is the first."""
    runs = sorted(map(_read, list_folders(folder)),
                  key=lambda run: -(run.result.folder / _SUMMARY).stat().st_mtime)
    groups: list[list[StoredRun]] = []
    for run in runs:
        if group := next((each for each in groups
                          if not any(list_differences(other, run) for other in each)), None):
            group.append(run)
        else:
            groups.append([run])
    return [_arrange(group, folder) for group in groups]
