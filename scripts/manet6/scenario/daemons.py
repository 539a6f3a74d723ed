"""--daemon: a Linux routing daemon as one more protocol of a testbed or field run."""

import os
import re
import shlex
import shutil
from argparse import ArgumentParser, Namespace
from typing import NamedTuple

from ..system.errors import BadInput
from .document import Table
from .schema import Section, show

_PLACEHOLDERS = ["iface", "address", "dir", "node"]
# Debian leaves these out of an ordinary user's PATH.
_SYSTEM_FOLDERS = ["/usr/local/sbin", "/usr/sbin", "/sbin"]


class Daemon(NamedTuple):
    name: str
    words: list[str]
    is_ipv4: bool

    def settings(self) -> Table:
        """A plan's "protocol"."""
        return {"name": self.name, "daemon": self.words, "is_ipv4": self.is_ipv4, "parameters": {}}


def add_options(command: ArgumentParser) -> None:
    command.add_argument("--daemon", action="append", default=[], metavar="NAME=COMMAND",
                         help="also run this Linux routing daemon, as the protocol NAME; {iface}, "
                              "{address}, {dir} and {node} in the command are each node's own")
    command.add_argument("--daemon4", action="append", default=[], metavar="NAME=COMMAND",
                         help="the same for a daemon that routes IPv4")


def _parse(option: str, text: str) -> Daemon:
    name, _, command = text.partition("=")
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise BadInput(f"{option} {name}: {str(error).lower()} in {show(command)}") from None
    if not words:
        raise BadInput(f"{option}: must be NAME=COMMAND, as in babel='babeld -I {{dir}}/pid "
                       f"{{iface}}', not {show(text)}")
    if not all(word.replace("\n", " ").replace("\t", " ").isprintable() for word in words):
        raise BadInput(f"{option} {name}: the command must be printable UTF-8")
    for unknown in re.findall(r"(?<!\$)\{([a-z_]+)\}", command):
        if unknown not in _PLACEHOLDERS:
            raise BadInput(f"{option} {name}: {{{unknown}}} is unknown; use "
                           + ", ".join(f"{{{each}}}" for each in _PLACEHOLDERS))
    program = shutil.which(words[0], path=os.pathsep.join([*os.get_exec_path(), *_SYSTEM_FOLDERS]))
    if not program:
        raise BadInput(f"{option} {name}: there is no program {show(words[0])} that can be run; "
                       "install it, or give its path")
    return Daemon(name, [os.path.abspath(program), *words[1:]], option == "--daemon4")


def read(arguments: Namespace) -> dict[str, Daemon]:
    found: dict[str, Daemon] = {}
    for option, texts in (("--daemon", arguments.daemon), ("--daemon4", arguments.daemon4)):
        for text in texts:
            daemon = _parse(option, text)
            if found.setdefault(daemon.name, daemon) is not daemon:
                raise BadInput(f"{option}: {show(daemon.name)} is named twice")
    return found


def check_scenario(top: Section, name: str) -> None:
    """For a daemon that runs."""
    for index, flow in enumerate(top.filled["flows"]):
        if flow["to"] == "all":
            raise top.error(f"flows.{index}.to", f"the kernel carries no multicast for {name}")
    if any("internet" in (flow["from"], flow["to"]) for flow in top.filled["flows"]):
        top.note("flows", f"{name} reaches the internet only if its command makes it announce a "
                          "gateway's default route")
