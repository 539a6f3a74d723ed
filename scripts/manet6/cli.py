"""The command line, and the exit status."""

import io
import os
import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from types import FrameType

from . import bench, capture, checks, node, run, status, testbed
from .build import ROOT
from .errors import BadInput, Failure, printable, say
from .protocols import OURS
from .study import cluster
from .study.command import study


def _scenario_options(command: ArgumentParser) -> None:
    command.add_argument("scenario", type=Path, metavar="SCENARIO", help="a TOML file")
    command.add_argument("--out", type=Path, metavar="DIR",
                         help="where the results go (default: in results/, after the scenario)")
    command.add_argument("--protocol", metavar="A,B", help="run these in place of the file's")
    command.add_argument("--seed", type=int, metavar="N", help="use this in place of the file's")
    command.add_argument("--set", action="append", default=[], metavar="KEY=VALUE",
                         help="change a scenario key, as in radio.range=200 or flows.0.rate=8")
    command.add_argument("--pcap", action="store_true", help="capture each node's frames")


def _study_options(command: ArgumentParser) -> None:
    command.add_argument("study", type=Path, metavar="STUDY", help="a TOML file")
    command.add_argument("--out", type=Path, metavar="DIR",
                         help="where the results go, and an interrupted study goes on (default: "
                              "in results/, after the study)")
    command.add_argument("--jobs", type=int, metavar="N", help="runs at once (default: all cores)")
    command.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    command.add_argument("--quick", action="store_true", help="run the study's quick form")


def _node_options(command: ArgumentParser) -> None:
    command.add_argument("--protocol", default="aodv6", metavar="NAME",
                         help=f"one of {', '.join(OURS)} (default: %(default)s)")
    command.add_argument("--iface", action="extend", nargs="+", required=True, metavar="IF",
                         help="the interfaces to route on")
    command.add_argument("--address", metavar="ADDR",
                         help="this host's, as in fd00::1; the mesh is its /64, or ADDR/LENGTH. "
                              "A tree needs none, and takes one for the home address")
    command.add_argument("--root", action="store_true",
                         help="be the root of a tree that has no gateway")
    command.add_argument("--gateway", metavar="UPLINK",
                         help="lead out of the mesh through this interface")
    command.add_argument("--masquerade", action="store_true",
                         help="give what leaves the uplink's IPv6 address as its source")
    command.add_argument("--nat64", action="store_true",
                         help="reach IPv4 servers by name, through tayga and unbound")
    command.add_argument("--dns", action="append", default=[], metavar="ADDR",
                         help="a server for --nat64 to ask (default: those of /etc/resolv.conf)")
    command.add_argument("--ssid", help="put the wifi interfaces in this ad hoc cell")
    command.add_argument("--frequency", type=int, metavar="MHZ",
                         help=f"the cell's (default: {node.DEFAULT_FREQUENCY})")
    command.add_argument("--set", action="append", default=[], metavar="KEY=VALUE",
                         help="set a parameter, as in aodv6.HelloInterval=500ms")
    command.add_argument("--pcap", type=Path, metavar="FILE", help="capture the router's frames")


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="manet6",
        description="Ad hoc routing over IPv6 in ns-3, with every packet accounted for.")
    parser.add_argument("--version", action="version",
                        version=f"manet6 {(ROOT / 'VERSION').read_text().strip()}")
    commands = parser.add_subparsers(title="commands", dest="command", required=True,
                                     metavar="COMMAND")

    def add(name: str, action: Callable[[Namespace], None], purpose: str) -> ArgumentParser:
        # An abbreviation that works today would break when an option is added.
        command = commands.add_parser(name, allow_abbrev=False, help=purpose, description=purpose)
        command.set_defaults(action=action)
        return command

    _scenario_options(add("run", run.run, "simulate a scenario and compare its protocols"))
    _study_options(add("study", study, "sweep a scenario over keys, protocols and seeds"))
    _node_options(add("node", node.node, "route on real interfaces"))

    command = add("status", status.status, "show the router of this network namespace")
    command.add_argument("--json", action="store_true", help="for programs to read")

    command = add("testbed", testbed.testbed, "run a scenario on real routers and sockets")
    command.add_argument("--on", required=True, choices=["veth", "hwsim"], help="the medium")
    _scenario_options(command)

    command = add("inspect", capture.inspect, "list a capture's messages, discoveries and errors")
    command.add_argument("capture", type=Path, metavar="CAPTURE", help="a pcap or pcapng file")
    command.add_argument("--json", action="store_true", help="for programs to read")

    command = add("bench", bench.bench, "measure forwarding on veth beside the kernel's own")
    command.add_argument("--churn", type=int, default=60, metavar="SECONDS",
                         help="how long routes change while memory is watched (default: 60)")

    command = add("test", checks.test, "build and run the tests")
    command.add_argument("--full", action="store_true",
                         help="also the slow ones: the yardstick, and wifi in a QEMU guest")
    add("lint", checks.lint, "check the format, style and types of all code")

    command = add("serve-plan", cluster.serve_plan, "internal: what a study's Dask worker calls")
    command.add_argument("sources")
    return parser


def _interrupt(_signal: int, _frame: FrameType | None) -> None:
    raise KeyboardInterrupt


def main(argv: list[str]) -> int:
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    for ending in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(ending) is not signal.SIG_IGN:
            signal.signal(ending, _interrupt)
    try:
        arguments.action(arguments)
    except Failure as failure:
        if str(failure):
            say(printable(str(failure)) if isinstance(failure, BadInput) else str(failure))
        return failure.status
    except BrokenPipeError:
        # Whoever read our output has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        say(printable(f"{error.filename}: {error.strerror}" if error.filename else str(error)))
        return 1
    except KeyboardInterrupt:
        say("interrupted")
        return 1
    return 0
