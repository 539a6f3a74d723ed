"""The rules that a scenario must follow for ns-3's own protocols, the "peers".

The runner describes each of them from the table in helper/recorder/baselines.cc, with the name,
type, default and range of each attribute. The rules here are what ns-3 does not declare. They were
read from the source of ns-3.37. doc/baselines.md is the manual.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from . import engine
from .document import Table
from .limits import MAX_SECONDS
from .parameters import ONE, nanoseconds, parameter, present
from .schema import Check, Invalid, Section, choice, show
from .wifi import has_mac

_MS = 10 ** 6
_SECOND = 10 ** 9
_LONGEST = int(MAX_SECONDS) * _SECOND
# A periodic timer with the interval 0 would keep the simulated clock from advancing.
_INTERVAL = (_MS, _LONGEST)
# ns-3 crashes when it makes room in a table of size 0.
_SIZE = (1, 2 ** 32 - 1)
_HOPS = (1, 255)
# A factor multiplies a time, and the product must not overflow.
_FACTOR = (1, 1000)
# OLSR's messages hold times from 1/16 s to 3,968 s. They carry the hello interval, and three times
# each interval.
_OLSR_INTERVAL = (_SECOND // 16, 1322 * _SECOND)
# The radios' MTU, less the headers of IPv4, of TCP with all options and of the longest route.
_LARGEST_DSR_SIZE = 2296 - 20 - 60 - 268
_UNUSED = "ns-3 accepts it, and never uses it"


class Rules(NamedTuple):
    """For one section. Times are in nanoseconds."""
    ranges: dict[str, tuple[int, int]] = {}
    """Narrower ranges, where ns-3 accepts values that it cannot run with."""
    choices: dict[str, list[str]] = {}
    ignored: dict[str, str] = {}
    """Attributes that have no effect, with the reason. Their defaults apply."""
    needs: dict[str, tuple[str, Any]] = {}
    """Attributes that have an effect only while another attribute has the given value."""
    remarks: dict[str, str] = {}
    derived: dict[str, Callable[[dict[str, int]], int]] = {}
    """Formulas, applied in order. ns-3 computes these values only from its defaults."""
    at_most: dict[str, str] = {}


SECTIONS = {
    "ns3-aodv": Rules(
        ranges={"HelloInterval": _INTERVAL, "MaxQueueLen": _SIZE, "AllowedHelloLoss": (0, 1000),
                **dict.fromkeys(["TtlStart", "TtlIncrement", "NetDiameter"], _HOPS),
                **dict.fromkeys(["NodeTraversalTime", "NetTraversalTime"], (1, _LONGEST))},
        ignored={"DeletePeriod": "ns-3 fixes it at 15s before it reads any attribute",
                 "NextHopWait": _UNUSED, "BlackListTimeout": _UNUSED,
                 "EnableBroadcast": "no flow of ns3-aodv is broadcast"},
        remarks={"PathDiscoveryTime": "ns-3 remembers a request for 5.6s whatever this says"},
        derived={"TtlThreshold": lambda of: min(of["TtlThreshold"], of["NetDiameter"]),
                 "NetTraversalTime": lambda of: 2 * of["NodeTraversalTime"] * of["NetDiameter"],
                 "PathDiscoveryTime": lambda of: 2 * of["NetTraversalTime"],
                 "MyRouteTimeout": lambda of: 2 * max(of["PathDiscoveryTime"],
                                                      of["ActiveRouteTimeout"])},
        at_most=dict.fromkeys(["TtlStart", "TtlThreshold"], "NetDiameter")),
    "ns3-olsr": Rules(
        ranges=dict.fromkeys(["HelloInterval", "TcInterval", "MidInterval", "HnaInterval"],
                             _OLSR_INTERVAL),
        ignored={"MidInterval": "a node with one radio sends no MID message",
                 "HnaInterval": "no node announces a network"}),
    "ns3-dsdv": Rules(
        ranges={"PeriodicUpdateInterval": _INTERVAL, "Holdtimes": _FACTOR},
        needs={"WeightedFactor": ("EnableWST", True),
               "RouteAggregationTime": ("EnableRouteAggregation", True),
               **dict.fromkeys(["MaxQueueLen", "MaxQueuedPacketsPerDst", "MaxQueueTime"],
                               ("EnableBuffering", True))}),
    "ns3-dsr": Rules(
        ranges={"DiscoveryHopLimit": _HOPS, "NumPriorityQueues": (2, 255),
                # ns-3 aborts if two of these checks in a row find a packet to send.
                "SendBuffInterval": (500 * _SECOND, _LONGEST),
                **dict.fromkeys(["StabilityDecrFactor", "StabilityIncrFactor"], _FACTOR),
                **dict.fromkeys(["MaxSendBuffLen", "MaxMaintLen", "MaxEntriesEachDst",
                                 "RequestTableSize", "RequestIdSize", "MaxNetworkQueueSize"],
                                _SIZE),
                **dict.fromkeys(["MaxNetworkQueueDelay", "RequestPeriod", "MaxRequestPeriod",
                                 "LinkAckTimeout", "PassiveAckTimeout", "NodeTraversalTime"],
                                _INTERVAL)},
        choices={"CacheType": ["LinkCache", "PathCache"]},
        ignored={**dict.fromkeys(["MaxCacheLen", "BlacklistTimeout", "GraReplyTableSize"], _UNUSED),
                 **dict.fromkeys(["MaxNetworkQueueSize", "MaxNetworkQueueDelay", "RetransIncr",
                                  "NumPriorityQueues"],
                                 "ns-3 passes each packet through DSR's network queues at once")},
        needs={**dict.fromkeys(["RouteCacheTimeout", "MaxEntriesEachDst", "EnableSubRoute"],
                               ("CacheType", "PathCache")),
               **dict.fromkeys(["StabilityDecrFactor", "StabilityIncrFactor", "InitStability",
                                "MinLifeTime", "UseExtends"], ("CacheType", "LinkCache")),
               **dict.fromkeys(["LinkAckTimeout", "TryLinkAcks"], ("LinkAcknowledgment", True)),
               **dict.fromkeys(["PassiveAckTimeout", "TryPassiveAcks", "MaintenanceRetries"],
                               ("LinkAcknowledgment", False))}),
}


class Peer(NamedTuple):
    section: str
    preset: Table = {}
    """Attribute values of this name. The scenario's section overrides them."""
    permanent_arp: bool = False
    mixes: bool = True
    most_nodes: int | None = None
    largest_size: int | None = None
    needs_ns3_wifi: bool = False
    """It takes its link feedback from ns-3's own wifi device."""


PEERS = {
    "ns3-aodv": Peer("ns3-aodv", needs_ns3_wifi=True),
    "ns3-olsr": Peer("ns3-olsr"),
    "ns3-dsdv": Peer("ns3-dsdv"),
    "ns3-aodv-tuned": Peer("ns3-aodv", {"EnableHello": False}, permanent_arp=True,
                           needs_ns3_wifi=True),
    "ns3-dsr": Peer("ns3-dsr", mixes=False, most_nodes=256, largest_size=_LARGEST_DSR_SIZE),
}


class _Attribute(NamedTuple):
    default: Any
    check: Check[Any]
    unit: str


def _read_attribute(rules: Rules, name: str, declared: Table) -> _Attribute:
    kind, default = declared["type"].removeprefix("ns3::"), declared["default"]
    if kind in ("StringValue", "EnumValue"):
        options = rules.choices.get(name) or declared["values"].split("|")
        return _Attribute(default, choice(options), "choice")
    if kind == "BooleanValue":
        unit, number, span = "flag", int(default == "true"), (0, 1)
    elif kind == "DoubleValue":
        unit, number, span = "fraction", round(float(default) * ONE), (0, ONE)
    elif kind == "TimeValue":
        unit, number, span = "time", int(default), (0, _LONGEST)
    else:
        # As in "uint16_t 0:65535".
        least, most = declared["values"].split()[-1].split(":")
        unit, number, span = "count", int(default), (int(least), int(most))
    low, high = rules.ranges.get(name, span)
    return _Attribute(present(unit, number), parameter({"unit": unit, "min": low, "max": high}),
                      unit)


def _attributes(section: str, described: Table) -> dict[str, _Attribute]:
    return {name: _read_attribute(SECTIONS[section], name, declared)
            for name, declared in described["peers"][section]["attributes"].items()}


def _in_force(rules: Rules, attributes: dict[str, _Attribute], given: Table) -> Table:
    values = {name: attribute.default if name in rules.ignored
              else given.get(name, attribute.default) for name, attribute in attributes.items()}
    for name, formula in rules.derived.items():
        if name not in given:
            numbers = {key: nanoseconds(value) if attributes[key].unit == "time" else value
                       for key, value in values.items()}
            values[name] = present(attributes[name].unit, formula(numbers))
    return values


def _check_section(section: Section, rules: Rules, attributes: dict[str, _Attribute],
                   inherited: Table) -> None:
    for key, attribute in attributes.items():
        if key in section:
            section.take(key, attribute.check)
    values = _in_force(rules, attributes, inherited | section.filled)
    for name in rules.derived:
        try:
            attributes[name].check(values[name])
        except Invalid as invalid:
            raise section.error(name, f"follows from the others, and {invalid}") from None
    for name, bound in rules.at_most.items():
        if values[name] > values[bound]:
            raise section.error(name, f"must be at most {bound}, which is {values[bound]}; ns-3 "
                                      "aborts otherwise")
    for name in section.filled:
        if name in rules.ignored:
            section.note(name, f"has no effect: {rules.ignored[name]}")
        elif name in rules.remarks:
            section.note(name, rules.remarks[name])
        elif name in rules.needs:
            other, needed = rules.needs[name]
            if values[other] != needed:
                section.note(name, f"has no effect unless {other} is {show(needed)}")


def check_sections(top: Section, described: Table) -> None:
    for name, rules in SECTIONS.items():
        attributes = _attributes(name, described)
        _check_section(top.section(name, attributes), rules, attributes, {})


def list_attributes(name: str, described: Table) -> list[str]:
    return list(described["peers"][PEERS[name].section]["attributes"])


def check_variant(section: Section, base: str, scenario: Table, described: Table) -> None:
    peer = PEERS[base]
    _check_section(section, SECTIONS[peer.section], _attributes(peer.section, described),
                   peer.preset | scenario[peer.section])


def check_scenario(top: Section, name: str, peer: Peer, given: Table, described: Table) -> None:
    """Refuses what the protocol cannot do. `given` are the values that the scenario gives it."""
    if peer.needs_ns3_wifi and engine.is_fast(top.filled["radio"]):
        raise top.error("protocols", f"{name} takes link feedback only from ns-3's own wifi, and "
                        'would lose it with radio.engine = "fast"; leave it out, or use "ns3"')
    sends_no_hellos = (peer.preset | given).get("EnableHello") is False
    if not has_mac(top.filled["radio"]) and sends_no_hellos:
        top.note("protocols", f"{name} notices no broken link here, since it sends no hellos and "
                              "takes link feedback only from wifi")
    if peer.most_nodes and top.filled["nodes"]["count"] > peer.most_nodes:
        raise top.error("nodes.count", f"{name} can tell at most {peer.most_nodes} nodes apart")
    for index, flow in enumerate(top.filled["flows"]):
        if flow["kind"] == "ping" and not described["peers"][peer.section]["carries_icmp"]:
            raise top.error(f"flows.{index}.kind", f"{name} drops all ICMP, so it carries no "
                                                   'ping; take "udp" or "tcp"')
        if peer.largest_size and flow["size"] > peer.largest_size:
            raise top.error(f"flows.{index}.size", f"must be at most {peer.largest_size} for "
                                                   f"{name}, which can crash on a fragment")


def port_of(name: str, described: Table) -> int:
    """The UDP port of the protocol's messages, or 0 if they are not UDP."""
    port: int = described["peers"][PEERS[name].section]["port"]
    return port


def settings(name: str, given: Table, described: Table) -> Table:
    peer = PEERS[name]
    return {"peer_type": described["peers"][peer.section]["type"],
            "permanent_arp": peer.permanent_arp,
            "parameters": _in_force(SECTIONS[peer.section], _attributes(peer.section, described),
                                    peer.preset | given)}
