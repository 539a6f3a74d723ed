"""ns-2 at its cheapest, beside our whole command on each engine. doc/speed.md has the method."""

import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

from ...report import engines
from ...report.comparison import as_text, cell, percent
from ...scenario import results
from ...scenario.document import Table
from ...system import build
from ...system.errors import Failure
from ..command_cost import CommandCost, measure
from . import script, trace

ENGINES = [engines.FAST, engines.NS3]
_NS2 = "ns-2's AODV, tuned"
_STOCK_NS2 = "ns-2's AODV, stock"
_ROUNDS = 5
# A run that costs more CPU seconds than this is steady enough without repeats.
_SHORT_SECONDS = 3
_ADVANTAGES = """\
Both runs of ns-2 write only the traces that these counts need. The tuned one also has fewer
  headers, a faster scheduler and no wired routes.
In ns-2's favour: its time leaves out drawing the scenario, writing its script and reading its
  trace. It finds no causes of loss and no shortest paths, has no bit errors and sums no
  interference, counts no energy, and its packets have shorter headers.
In our favour: the protocols differ, so compare the control packets too. ns-2 builds its nodes in
  Tcl, finds link addresses by ARP, and looks at every node for each frame.
"""


class _Entrant(NamedTuple):
    command: Sequence[str | Path]
    read_summary: Callable[[], Table]


def _read_trace(path: Path, warmup: float) -> Table:
    with open(path, encoding="ascii") as lines:
        summary = trace.summarize(lines, warmup)
    # The positions are the trace's last lines.
    if not summary["nodes"]:
        raise Failure("ns-2 ended before the end of the scenario")
    return summary


def _enter_ns2(plan: Table, folder: Path, is_tuned: bool) -> _Entrant:
    source, written = folder / f"{is_tuned}.tcl", folder / f"{is_tuned}.txt"
    source.write_text(script.make_lean(plan, is_tuned), "utf-8")
    return _Entrant(["ns", source, written],
                    partial(_read_trace, written, plan["scenario"].get("warmup", 0)))


def _enter_ours(arguments: Sequence[str], protocol: str, engine: str, folder: Path) -> _Entrant:
    out = folder / engine
    return _Entrant([build.ROOT / "manet6", "run", *arguments, f"--set=radio.engine={engine}",
                     "--protocol", protocol, "--no-report", "--out", out],
                    lambda: results.load([out / protocol])[0].summary)


def _measure_in_rounds(entrants: dict[str, _Entrant]) -> dict[str, list[CommandCost]]:
    """They take turns, so that a slow minute of the machine falls on all of them."""
    costs: dict[str, list[CommandCost]] = {name: [] for name in entrants}
    for _ in range(_ROUNDS):
        for name, entrant in entrants.items():
            if not costs[name] or costs[name][0].seconds < _SHORT_SECONDS:
                costs[name].append(measure(name, entrant.command))
    return costs


def _name(protocol: str, engine: str) -> str:
    return f"{protocol} on {engines.NAMES[engine]}"


def compare(title: str, plan: Table, arguments: Sequence[str]) -> None:
    """`arguments` make `manet6 run` draw the same plan."""
    protocols = plan["scenario"]["protocols"]
    with tempfile.TemporaryDirectory(prefix="manet6-") as folder:
        entrants = {_NS2: _enter_ns2(plan, Path(folder), is_tuned=True),
                    _STOCK_NS2: _enter_ns2(plan, Path(folder), is_tuned=False)} | {
            _name(protocol, engine): _enter_ours(arguments, protocol, engine, Path(folder))
            for protocol in protocols for engine in ENGINES}
        runs = _measure_in_rounds(entrants)
        summaries = {name: entrant.read_summary() for name, entrant in entrants.items()}
    costs = {name: CommandCost(median(cost.seconds for cost in each),
                               median(cost.megabytes for cost in each))
             for name, each in runs.items()}

    def row(name: str) -> list[str]:
        cost, summary = costs[name], summaries[name]
        return [name, str(len(runs[name])), f"{cost.seconds:,.3f}",
                f"{costs[_NS2].seconds / cost.seconds:.2f}", f"{cost.megabytes:,.0f}",
                cell(cost.megabytes / costs[_NS2].megabytes if costs[_NS2].megabytes else None,
                     ".2f"),
                cell(summary["sent"]), percent(summary["delivery_ratio"]),
                cell(summary["control_packets"])]

    print(as_text([[title, "runs", "CPU s", "times faster", "MB", "memory ratio", "sent",
                    "delivered", "control"], *map(row, entrants)]))
    for protocol in protocols:
        fast, reference = (costs[_name(protocol, engine)].seconds for engine in ENGINES)
        print(f"Gain of {protocol} from the fast engine: {reference / fast:.2f} times.")
        print(f"Its speed there against stock ns-2: {costs[_STOCK_NS2].seconds / fast:.2f} times.")
    print(_ADVANTAGES, flush=True)
