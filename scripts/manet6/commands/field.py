"""./manet6 field: one node's part of a scenario, on a laptop among other laptops."""

import datetime
import json
import os
import re
import socket
import subprocess
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..scenario import cues, daemons, experiment, node_protocols, plan
from ..scenario.catalogue import Catalogue, list_members
from ..scenario.document import Table
from ..scenario.experiment import Experiment, Turn
from ..scenario.hop_limit import DEFAULT as DEFAULT_HOP_LIMIT
from ..scenario.nodes import has_places
from ..scenario.schema import Section, integer, number, show
from ..system import build, interrupts, locks
from ..system.errors import BadInput, Failure, as_typed, say
from . import node, real_runs, run

FIELD = build.BIN / "manet6-field"
USUAL_SSID = "manet6"
_LEAST_PAUSE = 10
_PROBE_RATE = 2
_INTERRUPTED = 130
# With the headers of IPv6 and UDP. The smallest differs from a broadcast probe's size.
_HEADER_BYTES = 48
_PROBE_BYTES = range(96, 1281)
_USUAL_PAYLOAD = 512


def add_options(command: ArgumentParser) -> None:
    command.add_argument("--node", type=int, required=True, metavar="N",
                         help="the scenario's node that this laptop is")
    command.add_argument("--iface", required=True, metavar="IF", help="the card to route on")
    command.add_argument("--start", required=True, metavar="TIME",
                         help="when the first protocol starts on all laptops, as HH:MM:SS or in "
                              "Unix seconds")
    command.add_argument("--repeat", type=int, default=1, metavar="N",
                         help="run all protocols this many times (default: 1)")
    command.add_argument("--pause", type=float, metavar="SECONDS",
                         help=f"between two protocols (default: {_LEAST_PAUSE}, and the time to "
                              "walk back)")
    command.add_argument("--probe-rate", type=float, default=_PROBE_RATE, metavar="N",
                         help="unicast probes a second on each link that carries no data; 0 for "
                              f"none (default: {_PROBE_RATE})")
    command.add_argument("--ssid", help="the ad hoc cell (default: the one that the card is in, or "
                                        f"else {USUAL_SSID})")
    command.add_argument("--frequency", type=int, metavar="MHZ",
                         help=f"with --ssid, its frequency (default: {node.DEFAULT_FREQUENCY})")
    daemons.add_options(command)


def read_start(text: str, now: float) -> float:
    """A time of day is the nearest such time, so a run may start after midnight."""
    if re.fullmatch(r"[0-9]{9,10}(\.[0-9]*)?", text):
        return float(text)
    try:
        of_day = datetime.datetime.strptime(text, "%H:%M:%S" if text.count(":") > 1 else "%H:%M")
    except ValueError:
        raise BadInput(f"--start: must be HH:MM:SS or Unix seconds, not {show(text)}") from None
    today = datetime.datetime.combine(datetime.date.fromtimestamp(now), of_day.time())
    return min(((today + datetime.timedelta(days)).timestamp() for days in (-1, 0, 1)),
               key=lambda start: abs(start - now))


def _check_options(arguments: Namespace) -> None:
    with node.checking("--repeat"):
        integer(1, 1000)(arguments.repeat)
    with node.checking("--probe-rate"):
        number(0, 10)(arguments.probe_rate)
    if arguments.pause is not None:
        with node.checking("--pause"):
            number(1, 86_400)(arguments.pause)
    names = [name for _, name in socket.if_nameindex()]
    if arguments.iface not in names:
        raise BadInput(f"--iface: there is no interface {show(arguments.iface)}; name one of: "
                       + ", ".join(names))


def _check_scenario(top: Section, catalogue: Catalogue, arguments: Namespace) -> None:
    scenario = top.filled
    count = scenario["nodes"]["count"]
    if not 0 <= arguments.node < count:
        raise BadInput(f"--node: there is no node {arguments.node}; the scenario has 0 to "
                       f"{count - 1}")
    routers = [catalogue.routers[each] for name in scenario["protocols"]
               for each in list_members(name, scenario) if each in catalogue.routers]
    for index, flow in enumerate(scenario["flows"]):
        is_to_node = flow["to"] not in ("internet", "all")
        if is_to_node and (flow.get("address") == "current"
                           or node_protocols.has_auto_addresses(scenario["nodes"])):
            raise top.error(f"flows.{index}.to", "a laptop cannot know the address that another "
                            "has found or was given; use fixed or home addresses")
        if (flow["kind"] == "ping" and scenario["hop_limit"] != DEFAULT_HOP_LIMIT
                and any(each.is_ipv4 for each in routers)):
            top.note("hop_limit", "a laptop answers an IPv4 ping with its own usual hop limit")
    if any(key in event for event in scenario["events"] for key in ("cut", "mute")):
        top.note("events", "no program can cut a real link; the laptops tell you when to do it")
    if len(scenario["nodes"]["gateways"]) > 1:
        top.note("nodes.gateways", "each has an internet of its own, and no wire to the others")
    if any("battery" in each.needs for each in routers):
        top.note("protocols", "in the field every node counts as on mains power")


def _make_experiment(arguments: Namespace, start: float) -> Experiment:
    top, catalogue, running = real_runs.read(arguments)
    real_runs.check(top, catalogue, running, "a field run")
    _check_scenario(top, catalogue, arguments)
    if os.geteuid() != 0:
        raise Failure("a field run takes the card over; run it as root, with sudo")
    shared = run.make_shared_plan(top, catalogue, False, FIELD.name)
    protocols = [each["protocol"] for each in real_runs.plan_each(shared, catalogue, running)]
    real = [each for each in protocols
            if "daemon" in each or real_runs.can_run(each["name"], top.filled, catalogue)]
    pause = arguments.pause or _LEAST_PAUSE + cues.count_seconds_to_return(shared["tracks"])
    return Experiment(as_typed(arguments.scenario.name), shared, real,
                      [each for each in protocols if each not in real], arguments.repeat, pause,
                      arguments.probe_rate, start, arguments.node)


def _name_time(unix: float) -> str:
    return time.strftime("%H:%M:%S", time.localtime(unix))


@contextmanager
def _claimed(out: Path, planned: Experiment) -> Iterator[None]:
    """The same command may go on in its folder after a crash. No log is ever replaced."""
    try:
        with build.as_owner(next(each for each in (out, *out.parents) if each.exists())):
            out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput(f"--out {out}: {error.strerror}") from None
    with ExitStack() as stack:
        try:
            stack.enter_context(locks.take(out))
        except BlockingIOError:
            raise BadInput(f"{out}: another field run is logging there; give each node its own "
                           "--out") from None
        except OSError:
            # Some file systems have no locks.
            pass
        if any(out.rglob(experiment.LOG)):
            stored = experiment.read(out) if (out / experiment.FILE).exists() else None
            if not stored or (stored.digest, stored.start, stored.node) != (
                    planned.digest, planned.start, planned.node):
                raise BadInput(f"{out}: has the logs of another run; move it, or give another "
                               "--out")
        else:
            with open(out / experiment.FILE, "w", encoding="utf-8") as file:
                file.write(planned.encode())
                file.flush()
                os.fsync(file.fileno())
        yield


def _list_flows(planned: Experiment) -> list[Table]:
    """A flow from the internet starts at the gateway that is nearest to its destination."""
    at_gateways = plan.without_gateways(planned.shared)["flows"]
    return [flow | {"is_sent_here": resolved["from"] == planned.node}
            for flow, resolved in zip(planned.shared["flows"], at_gateways)]


def _plan_turn(planned: Experiment, turn: Turn, start: float, card: Table) -> Table:
    payload = max((flow["size"] for flow in planned.shared["flows"]), default=_USUAL_PAYLOAD)
    return planned.shared | {
        "medium": "field", "protocol": turn.protocol, "flows": _list_flows(planned),
        "field": {
            "experiment": planned.digest, "node": planned.node, "turn": turn.number,
            "start_unix": start, "period": planned.period, "probe_rate": planned.probe_rate,
            "probe_bytes": min(max(payload + _HEADER_BYTES, _PROBE_BYTES[0]), _PROBE_BYTES[-1]),
            "interface": card["interfaces"][0], "router": card,
            "usual_cell": {"ssid": USUAL_SSID, "frequency": node.DEFAULT_FREQUENCY},
            "cues": cues.list_for_turn(planned.shared, planned.node, turn.protocol["name"])}}


def _run_turn(turn_plan: Table, folder: Path) -> tuple[int, float | None]:
    """The exit status, and the start that the laptops have agreed on."""
    with build.as_owner(next(each for each in folder.parents if each.exists())):
        folder.mkdir(parents=True, exist_ok=True)
    with interrupts.postponed():
        process = subprocess.Popen([FIELD, folder.absolute()], env=build.environment(), text=True,
                                   stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    try:
        printed = process.communicate(json.dumps(turn_plan))[0].splitlines()
    finally:
        # It closes the log, and restores the card.
        with interrupts.ignored():
            process.terminate()
            process.wait()
        with suppress(OSError):
            folder.rmdir()
    if process.returncode == _INTERRUPTED:
        raise KeyboardInterrupt
    return process.returncode, float(printed[-1]) if process.returncode == 0 else None


def _say_itinerary(planned: Experiment) -> None:
    track = planned.shared["tracks"][planned.node]
    end = planned.start + len(planned.turns) * planned.period - planned.pause
    say(f"node {planned.node} runs {', '.join(each['name'] for each in planned.real)}"
        + f", {planned.repeat} times," * (planned.repeat > 1)
        + f" from {_name_time(planned.start)} to {_name_time(end)}. All laptops must show the same "
          f"experiment: {planned.digest[:6]}")
    if steps := cues.list_during_turn(planned.shared, planned.node):
        say("in each turn:" + "".join(f"\n    {text}" for _, text in steps))
    if cues.find_top_speed(track) > cues.RUNNING_SPEED:
        say(f"warning: the scenario moves this node at over {cues.RUNNING_SPEED} m/s, which nobody "
            "walks")


def _run_turns(planned: Experiment, card: Table, out: Path) -> list[str]:
    """Returns the turns that have failed."""
    failed = []
    first_start = planned.start
    place = cues.name_place(planned.shared["tracks"][planned.node][0])
    for turn in planned.turns:
        start = first_start + turn.number * planned.period
        if (out / turn.folder / experiment.LOG).exists():
            say(f"note: {turn.folder} has its log already, and is not run again")
            continue
        if time.time() >= start + planned.shared["duration"]:
            say(f"warning: the time of {turn.folder} is over, so it has no log")
            continue
        say(f"turn {turn.number + 1} of {len(planned.turns)}: {turn.protocol['name']} starts at "
            f"{_name_time(start)}"
            + f"; stand at {place}" * has_places(planned.shared["scenario"]["nodes"]))
        status, agreed = _run_turn(_plan_turn(planned, turn, start, card), out / turn.folder)
        if status == BadInput.status:
            raise BadInput()
        if agreed is None:
            failed.append(turn.folder)
        else:
            first_start += agreed - start
    return failed


def field(arguments: Namespace) -> None:
    start = read_start(arguments.start, time.time())
    _check_options(arguments)
    card = {"interfaces": [arguments.iface]} | node.read_cell(arguments)
    planned = _make_experiment(arguments, start)
    if time.time() >= start + len(planned.turns) * planned.period - planned.pause:
        raise BadInput(f"--start: a run from {time.strftime('%c', time.localtime(start))} is over "
                       f"by now; this laptop's clock shows {time.strftime('%c')}")
    out = arguments.out or Path("results") / f"{arguments.scenario.stem}-node-{planned.node}"
    with _claimed(out, planned):
        _say_itinerary(planned)
        try:
            failed = _run_turns(planned, card, out)
        except KeyboardInterrupt:
            raise Failure(as_typed(f"interrupted; the logs so far are in {out}")) from None
    print(as_typed(f"Logs: {out}"))
    if failed:
        raise Failure(f"the turn of {' and '.join(failed)} failed; any other logs are complete")
