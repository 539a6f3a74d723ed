"""The command line, and the exit status.

Imports are most of a short run's time. So here, and on the way of `run`, a module that only some
commands or scenarios need is imported where it is used. test/e2e/test_start.py guards that.
"""

import io
import os
import sys
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from ..system import interrupts
from ..system.build import ROOT
from ..system.errors import BadInput, Failure, is_disk_full, printable, say

Action = Callable[[Namespace], None]
Adder = Callable[[str, Action | None, str], ArgumentParser]


def _plugin_option(command: ArgumentParser) -> None:
    command.add_argument("--plugin", type=Path, action="append", default=[], metavar="DIR",
                         help="compile and add the protocol in this folder; may be repeated")


def _overriding_options(command: ArgumentParser) -> None:
    _plugin_option(command)
    command.add_argument("--seed", type=int, metavar="N", help="use this seed, not the file's")
    command.add_argument("--set", action="append", default=[], metavar="KEY=VALUE",
                         help="change a scenario key, as in radio.range=200 or flows.0.rate=8")


def _choosing_options(command: ArgumentParser, out_help: str) -> None:
    command.add_argument("scenario", type=Path, metavar="SCENARIO", help="a TOML file")
    command.add_argument("--out", type=Path, metavar="DIR", help=out_help)
    command.add_argument("--protocol", metavar="A,B",
                         help="run these protocols, not the file's")
    _overriding_options(command)


def _scenario_options(command: ArgumentParser) -> None:
    _choosing_options(command, "where the results go (default: results/NAME for NAME.toml)")
    command.add_argument("--pcap", action="store_true", help="capture each node's frames")
    command.add_argument("--no-report", action="store_true", help="write no report, to save time")


def _study_options(command: ArgumentParser) -> None:
    command.add_argument("study", type=Path, metavar="STUDY", help="a TOML file")
    command.add_argument("--out", type=Path, metavar="DIR",
                         help="where the results go; an interrupted study continues there "
                              "(default: results/NAME for NAME.toml)")
    command.add_argument("--jobs", type=int, metavar="N", help="parallel runs (default: all cores)")
    command.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    command.add_argument("--quick", action="store_true", help="run the study's quick form")
    command.add_argument("--keep-packets", action="store_true", help="keep each run's packets.csv")
    command.add_argument("--verify", type=int, metavar="N",
                         help="repeat N runs of the fast engine on ns-3's, and compare them")
    _plugin_option(command)


def _ns2_options(command: ArgumentParser) -> None:
    command.add_argument("scenario", type=Path, metavar="SCENARIO", help="a TOML file")
    command.add_argument("--seeds", type=int, default=1, metavar="N",
                         help="run this many seeds, from the scenario's on (default: 1)")
    command.add_argument("--out", type=Path, metavar="DIR",
                         help="where the results go (default: results/NAME-ns2 for NAME.toml)")
    command.add_argument("--protocol", metavar="A,B", help="run these protocols, not the file's")
    _overriding_options(command)


def _bench_options(command: ArgumentParser) -> None:
    from . import bench
    command.add_argument("scenarios", type=Path, nargs="*", metavar="SCENARIO",
                         help="TOML files (default: waypoint-50 and scale-1000 of the examples)")
    command.add_argument("--part", action="append", choices=bench.PARTS,
                         help="measure only this (default: speed and growth for the arguments of "
                              "a scenario, veth for --churn, or else all)")
    _overriding_options(command)
    command.add_argument("--churn", type=int, metavar="SECONDS",
                         help="how long routes change on veth while memory is watched (default: "
                              f"{bench.CHURN_SECONDS})")


class _ProtocolNames:
    """Asks the runner only when a help text is printed."""

    def __str__(self) -> str:
        from ..scenario.catalogue import list_names_if_built
        names = list_names_if_built()
        return (f"one of {', '.join(names)} (default: {names[0]})" if names
                else "a built-in protocol (default: the first in doc/scenarios.md)")


def _node_options(command: ArgumentParser) -> None:
    from ..scenario.addresses import DEFAULT_PREFIX
    from . import node
    protocol = command.add_argument("--protocol", metavar="NAME",
                                    help="%(names)s; with --plugin, the default is the plugin's")
    setattr(protocol, "names", _ProtocolNames())
    command.add_argument("--iface", action="extend", nargs="+", required=True, metavar="IF",
                         help="the interfaces to route on")
    command.add_argument("--address", metavar="ADDR",
                         help="this host's address, as in fd00::1 or 10.0.0.1. The mesh is its /64 "
                              "or /24, unless you write ADDR/LENGTH. Without it, a protocol with "
                              "autoconfiguration finds one. A protocol with a root uses it as the "
                              "home address")
    command.add_argument("--prefix", metavar="PREFIX",
                         help="where autoconfiguration looks for an address (default: "
                              f"{DEFAULT_PREFIX})")
    command.add_argument("--first-address", metavar="ADDR",
                         help="the address that autoconfiguration tries first")
    command.add_argument("--root", action="store_true",
                         help="be the root, if the protocol needs one and the mesh has no gateway")
    command.add_argument("--position", metavar="X,Y[,Z]",
                         help="this node's position in metres, for a protocol that needs it; write "
                              "--position=-5,20 if X is negative")
    command.add_argument("--battery", metavar="NAME",
                         help="this node's battery, for a protocol that needs it: a name in "
                              "/sys/class/power_supply such as BAT0, the path of such a folder, "
                              "or mains")
    command.add_argument("--gateway", metavar="UPLINK",
                         help="be a gateway, with this interface as the uplink")
    command.add_argument("--masquerade", action="store_true",
                         help="give packets that leave the mesh the uplink's source address (NAT)")
    command.add_argument("--nat64", action="store_true",
                         help="reach IPv4 servers by name, through tayga and unbound")
    command.add_argument("--dns", action="append", default=[], metavar="ADDR",
                         help="a server for --nat64 to ask (default: those of /etc/resolv.conf)")
    command.add_argument("--ssid", help="put the wifi interfaces in this ad hoc cell")
    command.add_argument("--frequency", type=int, metavar="MHZ",
                         help=f"the cell's frequency (default: {node.DEFAULT_FREQUENCY})")
    command.add_argument("--set", action="append", default=[], metavar="KEY=VALUE",
                         help="set a parameter, as in routers.MaxQueueLen=64, or NAME.KEY=VALUE "
                              "for the protocol NAME")
    command.add_argument("--pcap", type=Path, metavar="FILE", help="capture the router's frames")
    _plugin_option(command)


def _commands_of(parser: ArgumentParser) -> Adder:
    commands = parser.add_subparsers(title="commands", dest="command", required=True,
                                     metavar="COMMAND")

    def add(name: str, action: Action | None, purpose: str) -> ArgumentParser:
        # An abbreviation that works today would break when an option is added.
        command = commands.add_parser(name, allow_abbrev=False, help=purpose, description=purpose)
        command.set_defaults(action=action)
        return command
    return add


def _json_option(command: ArgumentParser) -> ArgumentParser:
    command.add_argument("--json", action="store_true", help="print JSON")
    return command


def _share_commands(add: Adder) -> None:
    from . import share
    command = add("put", share.put, "offer a file, as it is now, until the router ends")
    command.add_argument("file", type=Path, metavar="FILE")
    command.add_argument("--name", help="share it under this name, not the file's own")
    command.add_argument("--keyword", action="append", default=[], metavar="WORD",
                         help="a word that finds it, besides the words in its name")

    command = _json_option(add("find", share.find, "list the mesh's files that have a word"))
    command.add_argument("word", metavar="WORD", help="a name, a word in a name, or a keyword")

    command = add("get", share.get, "fetch a file, and check its digest")
    command.add_argument("name", metavar="NAME")
    command.add_argument("--out", type=Path, metavar="PATH",
                         help="the new file, or its folder (default: this folder)")
    command.add_argument("--digest", default="", metavar="HEX",
                         help="the start of its digest, if several files have the name")

    add("withdraw", share.withdraw, "stop offering a file").add_argument("name", metavar="NAME")
    _json_option(add("list", share.list_own, "list the files that this node offers"))


def _add_run(add: Adder) -> None:
    from . import run
    _scenario_options(add("run", run.run, "simulate a scenario and compare its protocols"))


def _add_study(add: Adder) -> None:
    from . import study
    _study_options(add("study", study.study, "sweep a scenario over keys, protocols and seeds"))


def _add_report(add: Adder) -> None:
    from . import report
    report.add_command(add)


def _add_explain(add: Adder) -> None:
    from . import explain
    explain.add_command(add)


def _add_ns2(add: Adder) -> None:
    from . import ns2
    _ns2_options(add("ns2", ns2.ns2, "run a scenario here and on ns-2's AODV and DSDV"))


def _add_node(add: Adder) -> None:
    from . import node
    _node_options(add("node", node.node, "route on real interfaces"))


def _add_status(add: Adder) -> None:
    from . import status
    _json_option(add("status", status.status, "show the router of this network namespace"))


def _add_share(add: Adder) -> None:
    _share_commands(_commands_of(add("share", None, "offer, find and fetch files in the mesh")))


def _add_testbed(add: Adder) -> None:
    from ..scenario import daemons
    from . import testbed
    command = add("testbed", testbed.testbed, "run a scenario on real routers and sockets")
    command.add_argument("--on", required=True, choices=testbed.MEDIA, help="the medium")
    command.add_argument("--max-lag", type=float, metavar="MS",
                         help="a run that falls further behind the clock is invalid (default: "
                              f"{testbed.MAX_LAG_ON_WIFI_MS} on wifi, and otherwise no limit)")
    daemons.add_options(command)
    _scenario_options(command)


def _add_field(add: Adder) -> None:
    from . import field
    command = add("field", field.field, "run one node of a scenario on this laptop, and log it")
    field.add_options(command)
    _choosing_options(command, "where the logs go (default: results/NAME-node-N for NAME.toml)")


def _add_merge(add: Adder) -> None:
    from . import merge
    command = add("merge", merge.merge, "make results and a report from a field run's logs")
    merge.add_options(command)
    _plugin_option(command)


def _add_inspect(add: Adder) -> None:
    from . import capture
    command = add("inspect", capture.inspect, "list captures' messages, discoveries and errors")
    command.add_argument("capture", type=Path, nargs="+", metavar="CAPTURE",
                         help="pcap or pcapng files, which are merged by time")
    _plugin_option(command)
    _json_option(command)


def _add_bench(add: Adder) -> None:
    from . import bench
    _bench_options(add("bench", bench.bench, "measure time and memory beside ns-3's AODV and "
                                             "ns-2's, and forwarding beside the kernel's"))


def _add_for_developers(add: Adder) -> None:
    from . import api, checks, plugin, study
    plugin.add_commands(add, _commands_of)

    command = add("test", checks.test, "build and run the tests")
    command.add_argument("--full", action="store_true",
                         help="also the slow ones, such as wifi in a QEMU guest")
    add("lint", checks.lint, "check the format, style and types of all code")
    add("api", api.api, "make the API reference from the public headers, and print its path")

    command = add("serve-plan", study.serve_plan, "internal: what a study's Dask worker calls")
    command.add_argument("sources")


_COMMANDS = {"run": _add_run, "study": _add_study, "report": _add_report, "explain": _add_explain,
             "ns2": _add_ns2, "node": _add_node, "status": _add_status, "share": _add_share,
             "testbed": _add_testbed, "field": _add_field, "merge": _add_merge,
             "inspect": _add_inspect, "bench": _add_bench}


def _parser(first_word: str = "") -> ArgumentParser:
    """If `first_word` is a command, the others are left out, which saves importing their code."""
    parser = ArgumentParser(
        prog="manet6",
        description="Ad hoc routing over IPv6 in ns-3, with a cause for every lost packet.")
    parser.add_argument("--version", action="version",
                        version=f"manet6 {(ROOT / 'VERSION').read_text('utf-8').strip()}")
    add = _commands_of(parser)
    for add_command in ([_COMMANDS[first_word]] if first_word in _COMMANDS
                        else [*_COMMANDS.values(), _add_for_developers]):
        add_command(add)
    return parser


def _describe(error: OSError) -> str:
    problem = f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return (problem or str(error)) + "; make room, and run the command again" * is_disk_full(error)


def _finish_output() -> None:
    """Without this, Python prints an error at its exit if stdout cannot be written."""
    try:
        print(end="", flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(argv: list[str]) -> int:
    arguments = _parser(*argv[:1]).parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    warnings.showwarning = lambda message, *_, **__: say(printable(f"warning: {message}"))
    interrupts.raise_for_all()
    try:
        arguments.action(arguments)
        print(end="", flush=True)
    except Failure as failure:
        if str(failure):
            say(printable(str(failure)) if isinstance(failure, BadInput) else str(failure))
        return failure.status
    except BrokenPipeError:
        # The reader of our output has closed the pipe, as `head` does.
        return 1
    except OSError as error:
        say(printable(_describe(error)))
        return 1
    except KeyboardInterrupt:
        say("interrupted")
        return 1
    finally:
        _finish_output()
    return 0
