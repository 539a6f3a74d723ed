"""Makes all of a scenario's random choices once, so every protocol gets the same network.

The result is a *plan*, which the runner reads: each node's track, and each flow's ends and start.
"""

import itertools
import math

from . import flows, movement, node_protocols, peers, sharing_workload, tracks
from .catalogue import Catalogue, list_members
from .document import Table
from .schema import Section
from .values import random_stream


def draw(top: Section) -> Table:
    """The part of a plan that is the same for all protocols."""
    scenario = top.filled
    sharing = {}
    if sharing_workload.KEY in scenario:
        sharing[sharing_workload.KEY] = sharing_workload.draw(
            scenario, lambda purpose: random_stream(scenario, purpose))
    return {"medium": "hybrid" if scenario["bridges"] else "simulation",
            "scenario": scenario, "seed": scenario["seed"], "duration": scenario["duration"],
            "radio": scenario["radio"], "flows": flows.draw(scenario), **tracks.draw(top),
            **sharing,
            **({"real_hosts": flows.list_real_hosts(scenario)} if scenario["bridges"] else {})}


def _count_hops(links: list[tuple[int, int, float]], start: int) -> dict[int, int]:
    hops = {start: 0}
    for distance in itertools.count(1):
        reached = {other for one, other, share in links
                   if share > 0 and one in hops and other not in hops}
        if not reached:
            break
        hops |= dict.fromkeys(reached, distance)
    return hops


def _nearest_gateway(plan: Table, node: int, time: float) -> int:
    """A gateway that is switched off is chosen only if all are off."""
    is_off = {event.get("stop", event.get("start")): "stop" in event
              for event in plan["events"] if event["at"] <= time}

    def place(which: int) -> tuple[float, ...]:
        return movement.cut_off(plan["tracks"][which], time)[-1][1:]

    hops = _count_hops(plan["links"], node) if plan["links"] else {}
    nearest: int = min(plan["gateways"], key=lambda gateway: (
        is_off.get(gateway, False), hops.get(gateway, math.inf),
        math.dist(place(node), place(gateway))))
    return nearest


def without_gateways(plan: Table) -> Table:
    """ns-3's own protocols know no gateways. Their "internet" is the one nearest at the start."""
    def resolve(flow: Table) -> Table:
        for end, other in (("from", "to"), ("to", "from")):
            if flow[end] == "internet":
                return flow | {end: _nearest_gateway(plan, flow[other], flow["start"])}
        return flow

    return plan | {"gateways": [], "flows": [resolve(flow) for flow in plan["flows"]]}


def for_protocol(shared: Table, name: str, catalogue: Catalogue) -> Table:
    scenario = shared["scenario"]
    has_peers = set(list_members(name, scenario)) & set(peers.PEERS)
    protocol = node_protocols.settings(name, scenario, catalogue)
    if sharing_workload.KEY in shared:
        sharing_workload.check_room(shared[sharing_workload.KEY], protocol)
    return (without_gateways(shared) if has_peers else shared) | {"protocol": protocol}
