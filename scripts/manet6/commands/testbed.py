"""./manet6 testbed: a scenario on real routers, beside its simulation."""

import os
import subprocess
import tempfile
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..scenario import energy, ns3_defaults
from ..scenario.catalogue import Catalogue
from ..scenario.document import Table
from ..scenario.results import SIMULATED
from ..scenario.schema import Section
from ..scenario.simulate import Run
from ..system import build, guest
from ..system.errors import BadInput, Failure, say
from . import real_runs, run

TESTBED = build.BIN / "manet6-testbed"
MEDIA = ["wifi", "veth", "hwsim"]
MAX_LAG_ON_WIFI_MS = 50
_DRIVER = "mac80211_hwsim"
_KEYS_OF_MAC = ["carrier_sense_range", "rts_threshold", "queue", "routing_first"]

Command = Callable[[Path], Sequence[str | Path]]


def _note_keys_of_simulation(top: Section, medium: str) -> None:
    is_wifi = medium == "wifi"
    for section, keys in {"radio": [] if is_wifi else _KEYS_OF_MAC, "nodes": energy.WATTS}.items():
        for key in keys:
            if key in (top.get(section) or {}) and key in top.filled[section]:
                top.note(f"{section}.{key}", "applies only to the simulation beside the testbed")
    if top.filled.get(ns3_defaults.KEY):
        top.note(ns3_defaults.KEY, "on the testbed it changes only the radio" if is_wifi
                 else "on the testbed it decides only which links are usable")
    if top.filled["radio"].get("fading") and not is_wifi:
        top.note("radio.fading", "the testbed's links do not fade")


def _modprobe(*arguments: str) -> bool:
    try:
        return subprocess.run(["/sbin/modprobe", "-q", *arguments]).returncode == 0
    except OSError:
        return False


@contextmanager
def _command_for(medium: str) -> Iterator[Command]:
    """hwsim runs on this machine's kernel if it has the driver and we are root; else in a guest."""
    is_root = os.geteuid() == 0
    if medium != "hwsim" or (is_root and Path("/sys/module", _DRIVER).exists()):
        yield lambda _: [TESTBED]
    elif is_root and _modprobe(_DRIVER, "radios=0"):
        try:
            yield lambda _: [TESTBED]
        finally:
            _modprobe("--remove", _DRIVER)
    else:
        guest.prepare()
        yield lambda folder: [*guest.command(folder), TESTBED]


def _runs(plans: list[Table], catalogue: Catalogue, testbed: Table,
          command: Command) -> Iterator[Run]:
    """`testbed` is what a plan needs to run there."""
    for plan in plans:
        protocol = plan["protocol"]
        is_daemon = "daemon" in protocol
        is_real = is_daemon or real_runs.can_run(protocol["name"], plan["scenario"], catalogue)
        if is_real:
            yield Run(protocol["name"], plan | testbed, command)
        if is_real and testbed["medium"] == "veth":
            plan = plan | {"protocol": real_runs.without_feedback(protocol)}
        if not is_daemon:
            yield Run(f"{SIMULATED}/{protocol['name']}", plan, lambda _: [build.RUNNER])


def _note_unsupported_parameters(plans: list[Table], medium: str) -> None:
    if medium == "wifi":
        return
    for key in ["BroadcastPowerCut", "BroadcastRate", *["SignalThreshold"] * (medium == "veth")]:
        if any(plan["protocol"].get("parameters", {}).get(key) for plan in plans):
            say(f"note: {key} has no effect on {medium}, only in the simulation beside it")


def _choose_max_lag(arguments: Namespace) -> Table:
    if arguments.max_lag is None:
        return {"max_lag_ms": MAX_LAG_ON_WIFI_MS} if arguments.on == "wifi" else {}
    if not 0 < arguments.max_lag <= 1e9:
        raise BadInput(f"--max-lag: must be above 0 and at most 1e9, not {arguments.max_lag:g}")
    return {"max_lag_ms": arguments.max_lag}


def testbed(arguments: Namespace) -> None:
    medium = arguments.on
    settings = {"medium": medium} | _choose_max_lag(arguments)
    top, catalogue, daemons = real_runs.read(arguments)
    real_runs.check(top, catalogue, daemons, "a testbed")
    _note_keys_of_simulation(top, medium)
    if medium != "hwsim" and os.geteuid() != 0:
        raise Failure(f"a testbed on {medium} makes network namespaces; run it as root, with sudo")
    if daemons and arguments.pcap:
        say("note: --pcap captures only our own routers' frames, not a daemon's")
    plans = real_runs.plan_each(run.make_shared_plan(top, catalogue, arguments.pcap, TESTBED.name),
                                catalogue, daemons)
    _note_unsupported_parameters(plans, medium)
    # An interrupted run is killed, and cannot remove its daemons' folders itself.
    with _command_for(medium) as command, tempfile.TemporaryDirectory(dir="/tmp") as scratch:
        settings["scratch"] = scratch
        run.carry_out(list(_runs(plans, catalogue, settings, command)), catalogue,
                      arguments.scenario.name,
                      arguments.out or Path("results", f"{arguments.scenario.stem}-{medium}"),
                      not arguments.no_report)
