"""./manet6 ns2: a scenario's protocols beside ns-2's, on the same movement and flows."""

import json
import shutil
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from statistics import fmean

from ..bench.ns2 import rules, runner, script
from ..report.comparison import as_text
from ..scenario import parameter_conflicts, plan, results, scenario
from ..scenario.catalogue import Catalogue
from ..scenario.document import Table
from ..scenario.schema import Section
from ..scenario.simulate import Run, describe_failures, simulate
from ..study import spreadsheet
from ..system import build
from ..system.errors import BadInput, Failure, as_typed
from . import run

_TABLE = "ns2.csv"
_MOST_SEEDS = 1000
# Each column of the table, with its heading and format on the terminal.
_FIGURES = {"delivery_ratio": ("delivery", ".3f"), "delay_mean_ms": ("mean delay, ms", ",.1f"),
            "delay_p50_ms": ("median delay, ms", ",.1f"), "hops_mean": ("hops", ".2f"),
            "routing_load": ("routing load", ".2f")}
_COLUMNS = ["protocol", "seed", "sent", "delivered", *_FIGURES, "control_packets", "lost",
            "engine"]


def _list_runs(top: Section, catalogue: Catalogue) -> Iterator[Run]:
    """Those of one seed."""
    shared = plan.draw(top) | {"pcap": False}
    rules.check_flat(top, shared)
    for name in top.filled["protocols"]:
        yield Run(f"{shared['seed']}/{name}", plan.for_protocol(shared, name, catalogue),
                  lambda _: [build.RUNNER])
    for name in script.PROTOCOLS:
        yield Run(f"{shared['seed']}/{name}", shared | {"protocol": {"name": name}},
                  lambda _: runner.COMMAND)


def _describe_losses(lost: Counter[str]) -> str:
    return ", ".join(f"{cause} {count}" for cause, count in (+lost).most_common())


def _row(summary: Table) -> Table:
    return summary | {"engine": summary.get("engine"),
                      "delay_mean_ms": summary["delay_ms"]["mean"],
                      "delay_p50_ms": summary["delay_ms"]["p50"],
                      "lost": _describe_losses(Counter(summary["lost"]))}


def _print_means(summaries: list[Table]) -> None:
    means, losses = [["protocol", *(heading for heading, _ in _FIGURES.values())]], []
    for name in dict.fromkeys(each["protocol"] for each in summaries):
        runs = [each for each in summaries if each["protocol"] == name]
        means.append([name])
        for key, (_, form) in _FIGURES.items():
            known = [value for each in runs if (value := _row(each)[key]) is not None]
            means[-1].append(format(fmean(known), form) if known else "-")
        lost: Counter[str] = sum((Counter(each["lost"]) for each in runs), Counter())
        losses.append([name, _describe_losses(lost) or "none"])
    print(as_text(means), as_text([["protocol", "lost packets"], *losses], words=2), sep="\n\n")


def ns2(arguments: Namespace) -> None:
    if not 1 <= arguments.seeds <= _MOST_SEEDS:
        raise BadInput(f"--seeds: must be from 1 to {_MOST_SEEDS}")
    top, catalogue = run.read(arguments, build.PACKAGES_TO_RUN)
    written = run.read_table(arguments.scenario, arguments.set, arguments.seed)
    rules.check(top, written, catalogue)
    if taken := set(top.filled["protocols"]) & set(script.PROTOCOLS):
        raise top.error("protocols", f"{min(taken)} is the name of ns-2's own run")
    runs: list[Run] = []
    for seed in range(top.filled["seed"], top.filled["seed"] + arguments.seeds):
        table = written | {"seed": seed, "protocols": top.filled["protocols"]}
        runs += _list_runs(scenario.check(table, arguments.scenario, catalogue), catalogue)
    parameter_conflicts.note([top], catalogue)
    top.say_notes()
    build.install(runner.PACKAGES)

    out = arguments.out or Path("results") / f"{arguments.scenario.stem}-ns2"
    with ExitStack() as stack:
        try:
            out.mkdir(parents=True, exist_ok=True)
            folder = stack.enter_context(results.staging_in(out))
        except OSError as error:
            raise BadInput(f"--out {out}: {error.strerror}") from None
        if failures := simulate(runs, folder):
            raise Failure(describe_failures(failures))
        summaries = [json.loads(Path(folder, each.name, "summary.json").read_bytes())
                     for each in runs]
        for path in folder.glob(f"*/*/{runner.SCRIPT}"):
            shutil.move(path, out / f"{path.parent.name}-seed-{path.parent.parent.name}.tcl")
    spreadsheet.write(out / _TABLE, _COLUMNS, list(map(_row, summaries)))
    _print_means(summaries)
    print("\n" + as_typed(f"Each run: {out / _TABLE}"))
