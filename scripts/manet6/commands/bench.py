"""./manet6 bench: chooses the parts to measure, and checks all input before the first run."""

import os
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ..bench import forwarding, growth, protocols, speed, wifi
from ..bench.ns2 import race, rules, runner
from ..scenario import plan, scenario
from ..scenario.catalogue import Catalogue
from ..scenario.document import Table
from ..scenario.engine import is_fast, with_engine
from ..scenario.schema import Section
from ..scenario.wifi import has_mac
from ..system import build
from ..system.errors import BadInput, Failure, printable, say
from . import plugin_option, real_runs, run

PARTS = ["speed", "ns2", "growth", "veth", "wifi"]
CHURN_SECONDS = 60
_SCENARIOS = {"speed": ["waypoint-50", "scale-1000"], "ns2": ["waypoint-50", "scale-1000"],
              "growth": ["scale-1000"], "wifi": ["testbed-25"]}

Comparison = Callable[[], None]


def _choose_parts(arguments: Namespace) -> list[str]:
    simulates = (bool(arguments.scenarios or arguments.set or arguments.plugin)
                 or arguments.seed is not None)
    churns = arguments.churn is not None
    if churns and arguments.churn < 1:
        raise BadInput("--churn: must be 1 or more")
    if not arguments.part:
        # Few scenarios carry over to ns-2, so naming one does not imply that part.
        implied = {"speed": simulates, "ns2": False, "growth": simulates, "veth": churns,
                   "wifi": False}
        return [part for part in PARTS if implied[part]] or PARTS
    if churns and "veth" not in arguments.part:
        raise BadInput("--churn: only --part veth uses it")
    if simulates and set(arguments.part) == {"veth"}:
        raise BadInput("--part veth: takes no scenario, --seed, --set or --plugin")
    return [part for part in PARTS if part in arguments.part]


def _prepare_speed(title: str, top: Section, catalogue: Catalogue) -> Comparison:
    if not has_mac(top.filled["radio"]):
        raise top.error("radio.model", "the baseline needs ns-3's wifi, not the "
                        f"{top.filled['radio']['model']} radio; try --part growth")
    return partial(speed.compare, title, run.make_plans(top, catalogue, False))


def _prepare_growth(title: str, top: Section, table: Table,
                    catalogue: Catalogue) -> list[Comparison]:
    on_fast = table | {"protocols": protocols.list_for("growth", catalogue, "on_fast_engine")}
    sizes = {"ideal radio": growth.list_ideal_sizes(top, table, catalogue),
             "fast engine": growth.list_fast_sizes(top, on_fast, catalogue)}
    return [partial(growth.compare, f"{title}, {radio}",
                    *(run.make_plans(size, catalogue, False) for size in both))
            for radio, both in sizes.items() if both]


def _prepare_ns2(title: str, top: Section, table: Table, catalogue: Catalogue,
                 arguments: Namespace) -> Comparison:
    rules.check(top, table, catalogue)
    for engine in race.ENGINES:
        scenario.check(with_engine(table, engine), top.path, catalogue)
    if not top.path.is_file():
        raise BadInput(f"{top.path}: must be a regular file, since each run reads it again")
    shared = plan.draw(top)
    rules.check_flat(top, shared)
    top.say_notes()
    build.install(runner.PACKAGES)
    return partial(race.compare, title, shared, [
        str(top.path.absolute()), f"--seed={top.filled['seed']}",
        *(f"--set={setting}" for setting in arguments.set),
        *(f"--plugin={folder}" for folder in arguments.plugin)])


def _prepare_wifi(path: Path, table: Table, catalogue: Catalogue) -> Comparison:
    plans = []
    for engine in race.ENGINES:
        top = scenario.check(with_engine(table, engine), path, catalogue)
        real_runs.check(top, catalogue, {}, "a testbed")
        if not has_mac(top.filled["radio"]):
            raise top.error("radio.model", "--part wifi needs a radio with a MAC")
        plans += [each for each in run.make_plans(top, catalogue, False, wifi.TESTBED.name)
                  if real_runs.can_run(each["protocol"]["name"], top.filled, catalogue)]
    if os.geteuid() != 0:
        raise Failure("--part wifi makes network namespaces; run it as root, with sudo")
    return partial(wifi.compare, printable(path.stem), plans)


def _prepare(arguments: Namespace, part: str, path: Path, catalogue: Catalogue) -> list[Comparison]:
    table = run.read_table(path, arguments.set, arguments.seed)
    if part == "wifi":
        return [_prepare_wifi(path, table, catalogue)]
    table |= {"protocols": protocols.list_for(part, catalogue)}
    if table.get("bridges"):
        raise BadInput(f"{path}: bridges: a run in real time has no speed to measure")
    names_fast = isinstance(table.get("radio"), dict) and is_fast(table["radio"])
    if names_fast and part == "speed":
        table = with_engine(table, "ns3")
    top = scenario.check(table, path, catalogue)
    title = printable(path.stem)
    if part == "growth":
        return _prepare_growth(title, top, table, catalogue)
    if part == "ns2":
        return [_prepare_ns2(title, top, table, catalogue, arguments)]
    if names_fast:
        top.note("radio.engine", "--part speed measures ns-3's engine; --part ns2 compares the "
                                 "engines")
    return [_prepare_speed(title, top, catalogue)]


def bench(arguments: Namespace) -> None:
    parts = _choose_parts(arguments)
    catalogue = plugin_option.load(arguments.plugin, build.PACKAGES_TO_RUN)
    if parts is PARTS and os.geteuid() != 0:
        say("forwarding on veth and the wifi testbed are left out, since they need root")
        parts = [part for part in PARTS if part not in ("veth", "wifi")]
    for compare in [each for part in parts if part != "veth"
                    for path in arguments.scenarios or [build.SCENARIOS / f"{name}.toml"
                                                        for name in _SCENARIOS[part]]
                    for each in _prepare(arguments, part, path, catalogue)]:
        compare()
    if "veth" in parts:
        forwarding.compare(arguments.churn or CHURN_SECONDS)
