"""./manet6 run: from a scenario file to results and a report."""

from argparse import Namespace
from pathlib import Path

from . import build, comparison, document, plan, protocols, results, scenario
from .errors import printable


def _read(arguments: Namespace) -> document.Table:
    table = document.read(arguments.scenario)
    for setting in arguments.set:
        document.override(table, arguments.scenario, setting)
    if arguments.seed is not None:
        table["seed"] = arguments.seed
    if arguments.protocol is not None:
        table["protocols"] = [name.strip() for name in arguments.protocol.split(",")]
    return table


def run(arguments: Namespace) -> None:
    top = scenario.check(_read(arguments), arguments.scenario)
    shared = plan.draw(top) | {"pcap": arguments.pcap}
    build.install(build.PACKAGES_TO_RUN)
    build.build(build.RUNNER.name)
    described = protocols.describe()
    protocols.check_sections(top, described)
    top.say_notes()

    # These need packages that may have been installed only now.
    from .report import write_report
    from .simulate import simulate

    names = top.filled["protocols"]
    out = arguments.out or Path("results") / arguments.scenario.stem
    with results.staged(out, names) as staging:
        simulate([shared | {"protocol": protocols.settings(name, top.filled, described)}
                  for name in names], staging)
        found = [results.load(staging / name) for name in names]
        write_report(staging / results.REPORT, arguments.scenario.name, found)

    for rows in filter(None, (comparison.overview(found), comparison.losses(found))):
        print(comparison.as_text(rows), end="\n\n")
    print(f"Report: {printable(str(out / results.REPORT))}")
