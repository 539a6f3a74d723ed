"""./manet6 merge: a field run's results and report, from the laptops' logs."""

import json
import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from ..scenario import experiment, peers, plan, replay_scenario, results
from ..scenario.catalogue import Catalogue
from ..scenario.document import Table
from ..scenario.experiment import Experiment, Turn
from ..scenario.protocol_settings import list_member_settings
from ..scenario.simulate import Run
from ..system import build
from ..system.errors import BadInput, as_typed, say
from . import plugin_option, real_runs, run

MERGE = build.BIN / "manet6-merge"
# Laptops that were given starts further apart than this, in seconds, did not wait for each other.
_SAME_START = 60

Logs = dict[Path, Table]
"""The logs of one turn, each with its first record."""


def add_options(command: ArgumentParser) -> None:
    command.add_argument("folders", type=Path, nargs="+", metavar="DIR",
                         help="each laptop's folder of logs, or a folder that holds those")
    command.add_argument("--out", type=Path, metavar="DIR",
                         help="where the results go (default: results/NAME-field for NAME.toml)")
    command.add_argument("--no-report", action="store_true", help="write no report, to save time")


def _find_laptops(given: list[Path]) -> dict[Path, Experiment]:
    found: dict[Path, Path] = {}
    for folder in given:
        if not folder.is_dir():
            raise BadInput(f"{folder}: " + ("is not a folder" if folder.exists()
                                            else "there is no such folder"))
        files = [*folder.glob(experiment.FILE)] or sorted(folder.glob(f"*/{experiment.FILE}"))
        if not files:
            raise BadInput(f"{folder}: has no {experiment.FILE}; give the folders that ./manet6 "
                           "field has written")
        found |= {file.parent.resolve(): file.parent for file in files}
    return {folder: experiment.read(folder) for folder in found.values()}


def _check_together(laptops: dict[Path, Experiment]) -> None:
    first_folder, first = next(iter(laptops.items()))
    nodes: dict[int, Path] = {}
    for folder, each in laptops.items():
        if differences := first.list_differences(each):
            raise BadInput(f"{first_folder} and {folder} are logs of different scenarios; they "
                           f"differ in {', '.join(differences)}")
        if abs(each.start - first.start) > _SAME_START:
            raise BadInput(f"{first_folder} and {folder} are logs of different runs; their starts "
                           f"are {abs(each.start - first.start):,.0f} s apart")
        if nodes.setdefault(each.node, folder) != folder:
            raise BadInput(f"{nodes[each.node]} and {folder} are both logs of node {each.node}")


def _read_header(path: Path, laptop: Experiment, turn: Turn) -> Table | None:
    """None if the log is missing, or ends before its first record does."""
    if not path.exists():
        return None
    with open(path, "rb") as file:
        line = file.readline(1 << 16)
    if not line.endswith(b"\n") and b'{"t":'.startswith(line[:5]):
        return None
    try:
        header: Table = json.loads(line)
        found = [header[key] for key in ("experiment", "node", "turn")]
    except (ValueError, LookupError, TypeError):
        raise BadInput(f"{path}: is damaged in its first line; copy it again, or remove "
                       "it") from None
    if found != [laptop.digest, laptop.node, turn.number]:
        raise BadInput(f"{path}: is the log of another scenario, node or turn than its folder's "
                       f"{experiment.FILE} says")
    return header


def _find_logs(laptops: dict[Path, Experiment], turn: Turn) -> Logs:
    paths = {folder / turn.folder / experiment.LOG: each for folder, each in laptops.items()}
    return {path: header for path, each in paths.items()
            if (header := _read_header(path, each, turn))}


def _with_code(protocol: Table, catalogue: Catalogue) -> Table:
    """Gives a stored protocol the plugin that the command line names."""
    restored = experiment.without_code(protocol)
    if "members" in restored:
        restored["members"] = [_with_code(each, catalogue) for each in restored["members"]]
    if digest := restored.get("plugin_digest"):
        plugin = next((each.plugin for each in catalogue.plugins
                       if each.plugin and each.plugin.digest == digest), None)
        if not plugin:
            raise BadInput(f"{protocol['name']} is a plugin's protocol; give --plugin DIR, with "
                           f"the source that the laptops ran (its digest is {digest})")
        restored["plugin"] = str(plugin.library)
    return restored


def _has_feedback(logs: Logs) -> bool:
    return any(header.get("wifi") for header in logs.values())


def _list_runs(planned: Experiment, logs: dict[int, Logs], catalogue: Catalogue) -> Iterator[Run]:
    def simulated(protocol: Table) -> Run:
        has_peers = any(each.get("variant_of", each["name"]) in peers.PEERS
                        for each in list_member_settings(protocol))
        shared = plan.without_gateways(planned.shared) if has_peers else planned.shared
        return Run(f"{results.SIMULATED}/{protocol['name']}", shared | {"protocol": protocol},
                   lambda _: [build.RUNNER])

    for stored in planned.real:
        protocol = _with_code(stored, catalogue)
        turns = [turn for turn in planned.turns if turn.protocol is stored and logs[turn.number]]
        for turn in turns:
            # JSON cannot hold every path as text.
            field = {"repeat": turn.repeat,
                     "logs": [list(os.fsencode(path.absolute())) for path in logs[turn.number]]}
            yield Run(turn.folder, planned.shared | {"medium": results.FIELD, "protocol": protocol,
                                                     "field": field}, lambda _: [MERGE])
        if turns and "daemon" not in protocol:
            yield simulated(protocol if _has_feedback(logs[turns[0].number])
                            else real_runs.without_feedback(protocol))
    yield from (simulated(_with_code(each, catalogue)) for each in planned.only_simulated)


def merge(arguments: Namespace) -> None:
    laptops = _find_laptops(arguments.folders)
    _check_together(laptops)
    planned = min(laptops.values(), key=lambda each: each.node)
    out = arguments.out or Path("results") / f"{Path(planned.title).stem}-field"
    if (out / experiment.FILE).exists():
        raise BadInput(f"--out {out}: holds a laptop's logs; give another folder")
    logs = {turn.number: _find_logs(laptops, turn) for turn in planned.turns}
    if not any(logs.values()):
        raise BadInput(f"{next(iter(laptops))}: no turn has begun, so there is no log to merge")
    for turn in planned.turns:
        if not logs[turn.number]:
            say(as_typed(f"warning: no laptop has a log of {turn.folder}, so it is left out"))
    catalogue = plugin_option.load(arguments.plugin, build.PACKAGES_TO_RUN)
    runs = list(_list_runs(planned, logs, catalogue))
    build.install(build.PACKAGES_TO_RUN
                  + build.PACKAGES_TO_DRAW_GRAPHS * (planned.shared["links"] is not None))
    build.build_for_interfaces(MERGE.name, build.RUNNER.name)

    def add_replays(staging: Path) -> None:
        for turn in planned.turns:
            if (staging / turn.folder).exists() and "daemon" not in turn.protocol:
                replay_scenario.write(staging / turn.folder, planned.shared["scenario"],
                                      turn.protocol["name"], _has_feedback(logs[turn.number]))

    run.carry_out(runs, catalogue, planned.title, out, not arguments.no_report, add_replays)
