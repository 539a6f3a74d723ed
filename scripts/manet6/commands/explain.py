"""./manet6 explain: one packet's story, from a run's folder."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from ..report.story import story
from ..report.story.files import StoredRun
from ..system.errors import BadInput, as_typed


def explain(arguments: Namespace) -> None:
    try:
        found = story.gather(StoredRun(arguments.folder), arguments.flow, arguments.seq,
                             arguments.to)
    except (ValueError, LookupError, TypeError) as error:
        problem = f"{error} is missing" if isinstance(error, KeyError) else error
        raise BadInput(f"{arguments.folder}: its files are damaged: {problem}") from None
    if arguments.json:
        print(json.dumps(found, indent=2))
    else:
        print("\n".join(map(as_typed, story.as_text(found).split("\n"))))


def add_command(add: Callable[[str, Callable[[Namespace], None], str], ArgumentParser]) -> None:
    command = add("explain", explain, "tell what happened to one packet of a run, hop by hop")
    command.add_argument("folder", type=Path, metavar="DIR/PROTOCOL",
                         help="the folder of one protocol's results")
    command.add_argument("flow", type=int, metavar="FLOW", help="its flow, as in packets.csv")
    command.add_argument("seq", type=int, metavar="SEQ", help="its number in that flow")
    command.add_argument("--to", type=int, metavar="NODE",
                         help="for a multicast, tell only the way to this receiver")
    command.add_argument("--json", action="store_true", help="print JSON")
