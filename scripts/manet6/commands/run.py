"""./manet6 run: from a scenario file to results and a report."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path

from ..report import comparison, field_tables
from ..scenario import (document, parameter_conflicts, plan, resources, results, scenario,
                        stored_plan)
from ..scenario.catalogue import Catalogue, list_running
from ..scenario.schema import Section
from ..scenario.simulate import Run, describe_failures, simulate
from ..system import build
from ..system.errors import Failure, as_typed, say
from ..system.packages import make_importable
from . import plugin_option

HYBRID = build.BIN / "manet6-hybrid"
# The most bytes of a run's trace.csv.
_TRACE_LIMIT = 500_000_000


def read_table(path: Path, settings: list[str], seed: int | None) -> document.Table:
    table = document.read(path)
    for setting in settings:
        document.override(table, path, setting)
    return table if seed is None else table | {"seed": seed}


def read_choices(arguments: Namespace) -> document.Table:
    """The scenario as it is written, with the command line's changes."""
    table = read_table(arguments.scenario, arguments.set, arguments.seed)
    if arguments.protocol is not None:
        table["protocols"] = [name.strip() for name in arguments.protocol.split(",")]
    return table


def check(table: document.Table, arguments: Namespace,
          packages: list[str]) -> tuple[Section, Catalogue]:
    """The checked scenario, and the catalogue with the plugins of the command line."""
    catalogue = plugin_option.load(arguments.plugin, packages)
    top = scenario.check(table, arguments.scenario, catalogue)
    running = list_running(top.filled)
    if arguments.protocol is not None:
        plugin_option.note_unused(catalogue, running)
    elif unused := catalogue.list_unused_plugins(running):
        top = scenario.check(table, arguments.scenario, catalogue, unused)
    return top, catalogue


def read(arguments: Namespace, packages: list[str]) -> tuple[Section, Catalogue]:
    return check(read_choices(arguments), arguments, packages)


def make_shared_plan(top: Section, catalogue: Catalogue, pcap: bool,
                     *other_programs: str) -> document.Table:
    """The part that all protocols' plans share. It also builds the programs that will run them."""
    if pcap:
        resources.allow_captures(top.filled["nodes"]["count"])
    shared = plan.draw(top) | {"pcap": pcap, "trace_limit": _TRACE_LIMIT}
    if shared["links"] is not None:
        build.install(build.PACKAGES_TO_DRAW_GRAPHS)
    if other_programs:
        build.build_for_interfaces(*other_programs)
    parameter_conflicts.note([top], catalogue)
    top.say_notes()
    # The results name the files, and JSON cannot hold a name that is not UTF-8.
    nodes = top.filled["nodes"]
    nodes |= {key: value.encode(errors="backslashreplace").decode()
              for key, value in nodes.items() if isinstance(value, str)}
    return shared


def plan_each_protocol(shared: document.Table, catalogue: Catalogue) -> list[document.Table]:
    return [plan.for_protocol(shared, name, catalogue) for name in shared["scenario"]["protocols"]]


def make_plans(top: Section, catalogue: Catalogue, pcap: bool,
               *other_programs: str) -> list[document.Table]:
    return plan_each_protocol(make_shared_plan(top, catalogue, pcap, *other_programs), catalogue)


def _list_warnings(summary: document.Table, flows: list[document.Table]) -> Iterator[str]:
    yield from summary["problems"]
    for node in summary["nodes"]:
        if node.get("problem") and node["on"] and "former_address" in node:
            yield f"node {node['id']} has no address: {node['problem']}"
    # No ratio counts the bytes that TCP never sent, so the tables would hide them.
    unfinished = [f"flow {number} has moved {found['bytes_delivered']:,} of its "
                  f"{flow['bytes']:,} bytes"
                  for number, (flow, found) in enumerate(zip(flows, summary["flows"]))
                  if "bytes" in flow and found["bytes_delivered"] < flow["bytes"]]
    if unfinished:
        others = len(unfinished) - 1
        yield unfinished[0] + (f", and {others:,} more did not finish" if others else "")


def carry_out(runs: list[Run], catalogue: Catalogue, title: str, out: Path, has_report: bool,
              complete: Callable[[Path], None] = lambda _: None) -> None:
    """`complete` may add files to the folder of the new results, before the report is drawn."""
    names = [each.name for each in runs]
    with results.staged(out, names) as staging:
        failures = simulate(runs, staging)
        origin = stored_plan.Origin(title, names, failures, catalogue)
        for each in runs:
            if each.name not in failures:
                stored_plan.write_after_run(staging / each.name, origin)
        complete(staging)
        found = results.load([staging / name for name in names if name not in failures])
        if has_report:
            make_importable()
            # It needs matplotlib, which the command may have installed a moment ago.
            from ..report.report import write_report
            write_report(staging / results.REPORT, title, found, runs[0].plan, catalogue, failures)

    for result in found:
        for warning in _list_warnings(result.summary, runs[0].plan["flows"]):
            say(f"warning: {result.name}: {warning}")
    for rows in filter(None, (*comparison.headlines(found, catalogue), comparison.losses(found),
                              field_tables.grey_links(found), field_tables.clocks(found))):
        print(comparison.as_text(rows), end="\n\n")
    print(as_typed(f"Report: {out / results.REPORT}" if has_report else f"Results: {out}"))
    if failures:
        stale = [str(out / name) for name in failures if (out / name).exists()]
        raise Failure(as_typed(describe_failures(failures) + "; the other results are complete"
                               + f"; an earlier run wrote {' and '.join(stale)}" * bool(stale)))
    if not all(result.summary["valid"] for result in found):
        raise Failure("the results marked INVALID are not to be trusted; free the machine, or run "
                      "fewer nodes or less traffic")


def run(arguments: Namespace) -> None:
    top, catalogue = read(arguments, build.PACKAGES_TO_RUN)
    program = HYBRID if top.filled["bridges"] else build.RUNNER
    plans = make_plans(top, catalogue, arguments.pcap, *[HYBRID.name] * (program == HYBRID))
    carry_out([Run(each["protocol"]["name"], each, lambda _: [program]) for each in plans],
              catalogue, arguments.scenario.name,
              arguments.out or Path("results") / arguments.scenario.stem, not arguments.no_report)
