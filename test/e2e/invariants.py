"""What must hold in the results of any scenario. Each check yields what it finds wrong."""

import csv
import json
import math
from collections import Counter
from itertools import pairwise

from random_scenario import CATALOGUE, is_best

from manet6.scenario import peers
from manet6.scenario.catalogue import list_members

INTERNET = "internet"
# In bytes, with a tunnel and a routing header.
HEADERS = 150


def _rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


class Run:
    """One protocol's plan, and the results that came of it."""

    def __init__(self, plan, folder):
        self.plan = plan
        self.summary = json.loads((folder / "summary.json").read_text())
        self.packets = _rows(folder / "packets.csv")
        self.losses = _rows(folder / "losses.csv")
        self.searches = _rows(folder / "searches.csv") if "sharing" in plan else []
        self.names = list_members(plan["protocol"]["name"], plan["scenario"])
        self.has_peers = bool(set(self.names) & set(peers.PEERS))
        radio = plan["radio"]
        self.has_grey_zones = (radio["model"] == "log-distance" or "power_spread" in radio
                               or plan["links"] is not None)
        self.has_deaths = self.summary["first_death_s"] is not None
        self.is_still = not any(map(self.moves, range(len(plan["tracks"]))))

    def moves(self, node):
        return len({tuple(point[1:]) for point in self.plan["tracks"][node]}) > 1

    def has_event(self, *actions):
        return any(action in event for event in self.plan["events"] for action in actions)

    def may_hear(self, sender, receiver):
        """False only where the set-up rules it out for the whole run."""
        if self.plan["links"] is not None:
            return any((one, other) == (sender, receiver) and share > 0
                       for one, other, share in self.plan["links"])
        is_raised = self.plan["radio"]["model"] == "two-ray" and any(
            any(self.plan["tracks"][node][0][3:]) for node in (sender, receiver))
        if self.has_grey_zones or is_raised or self.moves(sender) or self.moves(receiver):
            return True
        places = ([*self.plan["tracks"][node][0][1:], 0][:3] for node in (sender, receiver))
        return math.dist(*places) <= self.plan["radio"]["range"]


def _name(packet):
    return f"flow {packet['flow']}'s packet {packet['seq']}"


def _path(packet):
    return [int(node) for node in packet["path"].split()]


def the_counts_add_up(run):
    summary = run.summary
    lost = +Counter(summary["lost"])
    outcomes = Counter(packet["outcome"] for packet in run.packets)
    accounts = {
        "sent": (summary["sent"], summary["delivered"] + lost.total(), len(run.packets),
                 sum(flow["sent"] for flow in summary["flows"])),
        "delivered": (summary["delivered"], outcomes.pop("delivered", 0),
                      sum(flow["delivered"] for flow in summary["flows"])),
        "lost": (lost, outcomes, Counter(loss["cause"] for loss in run.losses)),
        "reachable": (summary["reachable"],
                      sum(bool(packet["shortest_hops"]) for packet in run.packets)),
        "control packets": (summary["control_packets"], sum(summary["control"].values())),
    }
    if sharing := summary["sharing"]:
        accounts["searches"] = (sharing["searches"], len(run.searches),
                                sharing["found"] + sum(sharing["failed"].values()))
    for name, counts in accounts.items():
        if any(count != counts[0] for count in counts):
            yield f"the counts of {name} differ: {counts}"


def every_packet_is_counted(run):
    for number, (flow, found) in enumerate(zip(run.plan["flows"], run.summary["flows"])):
        if flow["kind"] == "tcp":
            if found["bytes_delivered"] > flow.get("bytes", math.inf):
                yield f"flow {number} delivered {found['bytes_delivered']} of {flow['bytes']} bytes"
            continue
        receivers = len(run.plan["tracks"]) - 1 if flow["to"] == "all" else 1
        due = max(flow["stop"] - flow["start"], 0) * flow["rate"]
        if flow["pattern"] == "constant" and abs(found["sent"] / receivers - due) > 1.001:
            yield f"flow {number} has {found['sent']} packets, not {due * receivers:.1f}"


def times_are_in_order(run):
    for packet in run.packets:
        times = [0, float(packet["sent_s"]), float(packet["received_s"] or packet["sent_s"]),
                 run.plan["duration"]]
        is_delivered = packet["outcome"] == "delivered"
        if times != sorted(times) or bool(packet["received_s"]) != is_delivered:
            yield f"{_name(packet)} is {packet['outcome']}, with the times {times[1:3]}"


def paths_are_walks(run):
    gateways = set(run.plan["gateways"])

    def is_at(node, end):
        return node in gateways if end == INTERNET else node == int(end)

    for packet in run.packets:
        path, flow = _path(packet), run.plan["flows"][int(packet["flow"])]
        steps = list(pairwise(path))
        by_radio = [step for step in steps if not set(step) <= gateways]
        target = packet["to"] if flow["to"] == "all" else flow["to"]
        if path and not is_at(path[0], flow["from"]):
            yield f"{_name(packet)} from {flow['from']} has the path {path}"
        if any(a == b for a, b in steps) or not all(run.may_hear(*step) for step in by_radio):
            yield f"{_name(packet)} crosses a link that does not exist: {path}"
        if packet["outcome"] != "delivered":
            continue
        if not path or not is_at(path[-1], target):
            yield f"{_name(packet)} is delivered to {target} by the path {path}"
        if not len(by_radio) <= int(packet["hops"]) <= len(steps):
            yield f"{_name(packet)} has {packet['hops']} hops and the path {path}"


def causes_fit_the_set_up(run):
    is_impossible = {
        "other": True,
        "collision": run.plan["radio"]["model"] == "ideal",
        "grey_zone": not run.has_grey_zones,
        "link_break": run.is_still and not run.plan["events"] and not run.has_deaths,
        "node_down": not run.has_event("stop", "start") and not run.has_deaths,
    }
    for cause, count in run.summary["lost"].items():
        if count and is_impossible.get(cause):
            yield f"{cause} cannot happen here, and has {count}"
    for packet in run.packets:
        if packet["outcome"] not in ("delivered", "unreachable") and not packet["shortest_hops"]:
            yield f"{_name(packet)} had no path, and is lost to {packet['outcome']}"
        if packet["outcome"] == "unreachable" and packet["shortest_hops"]:
            yield f"{_name(packet)} had a path, and is lost as unreachable"


def the_standard_figures_are_in_range(run):
    summary = run.summary
    for key in ("timely_ratio", "fairness"):
        if not 0 <= (summary[key] or 0) <= 1:
            yield f"{key} is {summary[key]}"
    if (summary["mac_load"] or math.inf) < (summary["routing_load"] or 0):
        yield f"mac_load is {summary['mac_load']}, below routing_load"
    if not 0 <= sum(summary["airtime_s"].values()) <= run.plan["duration"] * len(summary["nodes"]):
        yield f"airtime_s is {summary['airtime_s']}"


def _longest_backlog(run):
    """Frames do not age in the ideal radio's queue, which may hold all that was sent."""
    radio = run.plan["radio"]
    if radio["model"] != "ideal":
        return 0
    bits = sum(8 * (flow["size"] + HEADERS) * found["sent"] * (1 + (flow["kind"] == "ping"))
               for flow, found in zip(run.plan["flows"], run.summary["flows"]))
    return bits / min(radio["data_rate"], radio["broadcast_rate"]) / 1e6


def no_packet_vanishes(run):
    """One that is still on its way at the end has been seen lately."""
    if not set(run.names) <= set(CATALOGUE.routers):
        return
    # AODV's default, which no scenario here raises; HEAT's and the tree's are a few seconds.
    longest_wait = 35 if any(name.startswith(("aodv", "orion")) for name in run.names) else 8
    lately = run.plan["duration"] - longest_wait - _longest_backlog(run)
    for loss in run.losses:
        if loss["cause"] == "in_flight" and float(loss["lost_s"]) < lately:
            yield f"{_name(loss)} is in flight, but was last seen at {loss['lost_s']} s"


def the_best_presets_have_no_loop(run):
    if all(map(is_best, run.names)) and (run.summary["loops"] or run.summary["lost"]["hop_limit"]):
        yield f"loops is {run.summary['loops']}, and hop_limit {run.summary['lost']['hop_limit']}"


def a_packet_that_circles_is_a_loop(run):
    for packet in run.packets:
        if packet["outcome"] == "hop_limit" and run.summary["loops"] == 0:
            yield f"loops is 0, but {_name(packet)} took {packet['path']}"


def stretch_is_at_least_one(run):
    """A link that comes up, like a node that moves, shortens the way of a packet that waits."""
    stretch = run.summary["stretch"]
    may_shorten = not run.is_still or run.has_event("restore", "start")
    if stretch is not None and stretch < 1 and not may_shorten:
        yield f"stretch is {stretch}"


CHECKS = [the_counts_add_up, every_packet_is_counted, times_are_in_order, paths_are_walks,
          causes_fit_the_set_up, no_packet_vanishes, the_best_presets_have_no_loop,
          a_packet_that_circles_is_a_loop, stretch_is_at_least_one,
          the_standard_figures_are_in_range]


def find_faults(run):
    """The first that each check finds."""
    return [f"{check.__name__}: {fault}" for check in CHECKS if (fault := next(check(run), None))]
