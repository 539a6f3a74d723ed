"""The command line, and the exit status."""

import argparse
import signal
from pathlib import Path
from types import FrameType

from . import checks, run
from .build import ROOT
from .errors import BadInput, Failure, printable, say


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="manet6",
        description="Ad hoc routing over IPv6 in ns-3, with every packet accounted for.")
    parser.add_argument("--version", action="version",
                        version=f"manet6 {(ROOT / 'VERSION').read_text().strip()}")
    commands = parser.add_subparsers(title="commands", dest="command", required=True)

    # An abbreviation that works today would break when an option is added.
    command = commands.add_parser("run", allow_abbrev=False,
                                  help="simulate a scenario and compare its protocols")
    command.add_argument("scenario", type=Path, metavar="SCENARIO", help="a TOML file")
    command.add_argument("--out", type=Path, metavar="DIR",
                         help="where the results go (default: results/NAME, after the scenario)")
    command.add_argument("--protocol", metavar="A,B", help="run these in place of the file's")
    command.add_argument("--seed", type=int, metavar="N", help="use this in place of the file's")
    command.add_argument("--set", action="append", default=[], metavar="KEY=VALUE",
                         help="change a scenario key, as in radio.range=200 or flows.0.rate=8")
    command.add_argument("--pcap", action="store_true", help="capture each node's frames")
    command.set_defaults(action=run.run)

    command = commands.add_parser("test", allow_abbrev=False, help="build and run the tests")
    command.add_argument("--full", action="store_true",
                         help="also check the manual's figures, which takes some minutes")
    command.set_defaults(action=checks.test)

    command = commands.add_parser("lint", help="check the format, style and types of all code")
    command.set_defaults(action=checks.lint)
    return parser


def _interrupt(_signal: int, _frame: FrameType | None) -> None:
    raise KeyboardInterrupt


def main(argv: list[str]) -> int:
    arguments = _parser().parse_args(argv)
    for ending in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(ending) is not signal.SIG_IGN:
            signal.signal(ending, _interrupt)
    try:
        arguments.action(arguments)
    except Failure as failure:
        if str(failure):
            say(printable(str(failure)) if isinstance(failure, BadInput) else str(failure))
        return failure.status
    except OSError as error:
        say(printable(f"{error.filename}: {error.strerror}" if error.filename else str(error)))
        return 1
    except KeyboardInterrupt:
        say("interrupted")
        return 1
    return 0
