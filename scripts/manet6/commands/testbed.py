"""./manet6 testbed: a scenario on real routers, beside its simulation."""

import os
import subprocess
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..scenario import energy, ns3_defaults
from ..scenario.catalogue import Catalogue, list_members
from ..scenario.document import Table
from ..scenario.results import SIMULATED
from ..scenario.schema import Section
from ..scenario.simulate import Run
from ..system import build, guest
from ..system.errors import Failure, say
from . import run

TESTBED = build.BIN / "manet6-testbed"
MAX_NODES = 200
# Each datagram carries its number in this many bytes.
MIN_SIZE = 4
_DRIVER = "mac80211_hwsim"
_ONLY_SIMULATED = {"radio": ["carrier_sense_range", "rts_threshold", "queue", "routing_first"],
                   "nodes": list(energy.WATTS)}

Command = Callable[[Path], Sequence[str | Path]]


def _can_run_for_real(name: str, scenario: Table, catalogue: Catalogue) -> bool:
    """The testbed parses the messages of one protocol, so it can mix only that one's presets."""
    protocols = set(map(catalogue.routers.get, list_members(name, scenario)))
    return len(protocols) == 1 and None not in protocols


def _note_keys_of_simulation(top: Section) -> None:
    for section, keys in _ONLY_SIMULATED.items():
        for key in keys:
            if key in (top.get(section) or {}) and key in top.filled[section]:
                top.note(f"{section}.{key}", "applies only to the simulation beside the testbed")
    if top.filled.get(ns3_defaults.KEY):
        top.note(ns3_defaults.KEY, "on the testbed it decides only which links are usable")


def _check(top: Section, catalogue: Catalogue) -> None:
    scenario = top.filled
    if scenario["bridges"]:
        raise top.error("bridges", "a testbed has no simulated node to bridge; use ./manet6 run")
    if "sharing" in scenario:
        raise top.error("sharing", "a testbed has no sharing workload; use ./manet6 run, or "
                        "./manet6 share with real routers")
    if scenario["nodes"]["count"] > MAX_NODES:
        raise top.error("nodes.count", f"a testbed has at most {MAX_NODES} nodes")
    simulated = [name for name in scenario["protocols"]
                 if not _can_run_for_real(name, scenario, catalogue)]
    if simulated == scenario["protocols"]:
        raise top.error("protocols", f"a testbed needs one of {', '.join(catalogue.routers)}")
    for name in simulated:
        top.note("protocols", f"{name} cannot route on a real interface, and is only simulated")
    if scenario["radio"].get("fading"):
        top.note("radio.fading", "the testbed's links do not fade")
    if "battery" in scenario["nodes"]:
        raise top.error("nodes.battery", "a testbed's radios use no energy; use ./manet6 run")
    _note_keys_of_simulation(top)
    for index, flow in enumerate(scenario["flows"]):
        ends = {flow["from"], flow["to"]}
        if "internet" in ends and ends & set(scenario["nodes"]["gateways"]):
            raise top.error(f"flows.{index}", "a flow between a gateway and the internet passes no "
                            "router, so a testbed cannot follow it")
        if flow["kind"] != "tcp" and flow["size"] < MIN_SIZE:
            raise top.error(f"flows.{index}.size", f"must be {MIN_SIZE} or more on a testbed")


def _modprobe(*arguments: str) -> bool:
    try:
        return subprocess.run(["/sbin/modprobe", "-q", *arguments]).returncode == 0
    except OSError:
        return False


@contextmanager
def _command_for(medium: str) -> Iterator[Command]:
    """hwsim runs on this machine's kernel if it has the driver and we are root; else in a guest."""
    is_root = os.geteuid() == 0
    if medium == "veth" or (is_root and Path("/sys/module", _DRIVER).exists()):
        yield lambda _: [TESTBED]
    elif is_root and _modprobe(_DRIVER, "radios=0"):
        try:
            yield lambda _: [TESTBED]
        finally:
            _modprobe("--remove", _DRIVER)
    else:
        guest.prepare()
        yield lambda folder: [*guest.command(folder), TESTBED]


def _without_feedback(protocol: Table) -> Table:
    changed = protocol | {"parameters": protocol["parameters"] | {"LinkFeedback": False}}
    if "members" in protocol:
        changed["members"] = list(map(_without_feedback, protocol["members"]))
    return changed


def _runs(plans: list[Table], catalogue: Catalogue, medium: str,
          command: Command) -> Iterator[Run]:
    for plan in plans:
        protocol = plan["protocol"]
        is_real = _can_run_for_real(protocol["name"], plan["scenario"], catalogue)
        if is_real:
            yield Run(protocol["name"], plan | {"medium": medium}, command)
        # veth reports no failed frames. For a fair comparison, the simulation must not either.
        if is_real and medium == "veth":
            plan = plan | {"protocol": _without_feedback(protocol)}
        yield Run(f"{SIMULATED}/{protocol['name']}", plan, lambda _: [build.RUNNER])


def _note_unsupported_parameters(plans: list[Table], medium: str) -> None:
    for key in ["BroadcastPowerCut", "BroadcastRate", *["SignalThreshold"] * (medium == "veth")]:
        if any(plan["protocol"].get("parameters", {}).get(key) for plan in plans):
            say(f"note: {key} has no effect on {medium}, only in the simulation beside it")


def testbed(arguments: Namespace) -> None:
    top, catalogue = run.read(arguments, build.PACKAGES_TO_RUN + build.PACKAGES_FOR_INTERFACES)
    _check(top, catalogue)
    if arguments.on == "veth" and os.geteuid() != 0:
        raise Failure("a testbed on veth makes network namespaces; run it as root, with sudo")
    plans = run.make_plans(top, catalogue, arguments.pcap, TESTBED.name)
    _note_unsupported_parameters(plans, arguments.on)
    with _command_for(arguments.on) as command:
        run.carry_out(list(_runs(plans, catalogue, arguments.on, command)), catalogue, arguments,
                      f"{arguments.scenario.stem}-{arguments.on}")
