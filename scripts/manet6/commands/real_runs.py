"""What testbeds and field runs share: reading a scenario for real routers and sockets."""

from argparse import Namespace

from ..scenario import daemons
from ..scenario.catalogue import DIRECT, VARIANTS, Catalogue, list_members
from ..scenario.daemons import Daemon
from ..scenario.document import Table
from ..scenario.schema import Section
from ..system import build
from ..system.errors import BadInput, say
from . import plugin_option, run

MAX_NODES = 200
# Each datagram carries its number in this many bytes.
MIN_SIZE = 4


def can_run(name: str, scenario: Table, catalogue: Catalogue) -> bool:
    """A real run parses the messages of one protocol, so it can mix only that one's presets."""
    protocols = set(map(catalogue.routers.get, list_members(name, scenario)))
    return len(protocols) == 1 and None not in protocols


def _check_names(given: dict[str, Daemon], top: Section, catalogue: Catalogue) -> None:
    for name in given:
        try:
            plugin_option.check_name(name, catalogue)
        except BadInput as error:
            raise BadInput(f"--daemon: {error}") from None
        if name in top.filled.get(VARIANTS, {}):
            raise BadInput(f'--daemon: the name "{name}" is taken by a variant')


def read(arguments: Namespace) -> tuple[Section, Catalogue, dict[str, Daemon]]:
    """The daemons that run are not among the checked scenario's protocols; `plan_each` adds them.

    As with a plugin, a daemon runs after the scenario's protocols unless --protocol is given.
    """
    given = daemons.read(arguments)
    table = run.read_choices(arguments)
    listed = table.get("protocols")
    named = [name for name in given if isinstance(listed, list) and name in listed]
    others = [name for name in listed or [] if name not in named] if named else None
    if named:
        table["protocols"] = others or [DIRECT]
    top, catalogue = run.check(table, arguments,
                               build.PACKAGES_TO_RUN + build.PACKAGES_FOR_INTERFACES)
    _check_names(given, top, catalogue)
    if others == []:
        top.filled["protocols"].remove(DIRECT)
    running = {name: each for name, each in given.items()
               if name in named or arguments.protocol is None}
    for name in given:
        if name in running:
            daemons.check_scenario(top, name)
        else:
            say(f"note: the daemon {name} does not run, because --protocol does not name it")
    return top, catalogue, running


def check(top: Section, catalogue: Catalogue, running: dict[str, Daemon], kind: str) -> None:
    """`kind` is as in "a testbed"."""
    scenario = top.filled
    if scenario["bridges"]:
        raise top.error("bridges", f"{kind} has no simulated node to bridge; use ./manet6 run")
    if "sharing" in scenario:
        raise top.error("sharing", f"{kind} has no sharing workload; use ./manet6 run, or "
                        "./manet6 share with real routers")
    if scenario["nodes"]["count"] > MAX_NODES:
        raise top.error("nodes.count", f"{kind} has at most {MAX_NODES} nodes")
    simulated = [name for name in scenario["protocols"] if not can_run(name, scenario, catalogue)]
    if simulated == scenario["protocols"] and not running:
        raise top.error("protocols", f"{kind} needs one of {', '.join(catalogue.routers)}, or "
                        "--daemon")
    for name in simulated:
        top.note("protocols", f"{name} cannot route on a real interface, and is only simulated")
    if "battery" in scenario["nodes"]:
        raise top.error("nodes.battery", f"{kind}'s radios use no energy; use ./manet6 run")
    for index, flow in enumerate(scenario["flows"]):
        ends = {flow["from"], flow["to"]}
        if "internet" in ends and ends & set(scenario["nodes"]["gateways"]):
            raise top.error(f"flows.{index}", "a flow between a gateway and the internet passes no "
                            f"router, so {kind} cannot follow it")
        if flow["kind"] != "tcp" and flow["size"] < MIN_SIZE:
            raise top.error(f"flows.{index}.size", f"must be {MIN_SIZE} or more in {kind}")


def plan_each(shared: Table, catalogue: Catalogue, running: dict[str, Daemon]) -> list[Table]:
    """A plan for each of the scenario's protocols, and then for each daemon."""
    plans = run.plan_each_protocol(shared, catalogue)
    shared["scenario"]["protocols"] += running
    return plans + [shared | {"protocol": each.settings()} for each in running.values()]


def without_feedback(protocol: Table) -> Table:
    """For a fair comparison with links that report no failed frames."""
    changed = protocol | {"parameters": protocol["parameters"] | {"LinkFeedback": False}}
    if "members" in protocol:
        changed["members"] = list(map(without_feedback, protocol["members"]))
    return changed
