"""The rules of [[flows]], and the random choice of their ends and starts.

The times of their packets are drawn in helper/scenario/schedule.cc. doc/traffic.md is the manual.
"""

import re
from collections.abc import Iterator
from random import Random
from typing import Any

from . import hop_limit, resources, wifi
from .addresses import real_host
from .document import Table
from .limits import MAX_FLOWS, MAX_PACKETS, MAX_SECONDS
from .protocol_rules import SOURCES, TARGETS, is_real
from .schema import Check, Invalid, Section, choice, flag, integer, number, show
from .values import node_number, random_stream, seconds, span

KEYS = ["flows", hop_limit.KEY]
_FLOW_KEYS = ["from", "to", "count", "distinct", "kind", "rate", "pattern", "on_time", "off_time",
              "distribution", "shape", "size", "bytes", "start", "stop", "address", "port"]
_FIRST_PORT = 10_000
# The smallest MTU of the radios, minus the headers of IPv6 and of TCP with all options.
MAX_SEGMENT = 2296 - 40 - 60


def _flow_end(count: int, words: tuple[str, ...], may_be_real: bool) -> Check[int | str]:
    """A node's number, one of `words`, or in a hybrid run the address of a real host."""
    def check(value: Any) -> int | str:
        if not isinstance(value, str):
            return node_number(count)(value)
        if value in words:
            return value
        if not may_be_real:
            raise Invalid(f"must be a node's number, {', '.join(map(show, words[:-1]))} or "
                          f"{show(words[-1])}, not {show(value)}")
        return real_host(count, is_ipv4=bool(re.fullmatch(r"[0-9.]+", value)))(value)
    return check


def _check_internet_end(flow: Section, key: str, scenario: Table) -> None:
    """`key` names the end that is the internet."""
    gateways = scenario["nodes"]["gateways"]
    other_key = "to" if key == "from" else "from"
    other = flow.filled[other_key]
    if not gateways:
        raise flow.error(key, "there is no internet without nodes.gateways")
    if other == "random" and len(gateways) == scenario["nodes"]["count"]:
        raise flow.error(other_key, "needs a node that is not a gateway, and there is none")
    if isinstance(other, str) and other != "random":
        raise flow.error("to", "the other end of the internet's flow must be a node")


def _check_distinct(flow: Section, scenario: Table) -> None:
    flow.take_if(flow.filled["from"] == "random", "distinct", flag, False,
                 "a flow whose source is not random")
    target, count = flow.filled["to"], flow.filled["count"]
    sources, which = scenario["nodes"]["count"], "nodes"
    if target == "internet":
        sources, which = sources - len(scenario["nodes"]["gateways"]), "nodes that are no gateways"
    elif isinstance(target, int):
        sources, which = sources - 1, "nodes beside the destination"
    if flow.filled.get("distinct") and count > sources:
        raise flow.error("count", f"must be at most {sources} with distinct = true, not {count}: "
                         f"that is the number of {which}")


def _check_pattern(flow: Section) -> None:
    flow.take_if(flow.filled["kind"] != "tcp", "pattern", choice(["constant", "poisson", "on-off"]),
                 "constant", "a tcp flow")
    is_on_off = flow.filled.get("pattern") == "on-off"
    user = f"a {flow.filled.get('pattern', 'tcp')} flow"
    for key in ("on_time", "off_time"):
        flow.take_if(is_on_off, key, number(0.001, MAX_SECONDS), 1, user)
    flow.take_if(is_on_off, "distribution", choice(["exponential", "pareto", "constant"]),
                 "exponential", user)
    distribution = flow.filled.get("distribution")
    # At a shape of 1 or less, Pareto's distribution has no mean.
    flow.take_if(distribution == "pareto", "shape", number(1.01, 100), 1.5,
                 f"the {distribution} distribution" if distribution else user)


def _check_times(flow: Section, duration: float) -> None:
    start = flow.take("start", span(seconds), 0)
    is_range = isinstance(start, list)
    earliest, latest = start if is_range else (start, start)
    if flow.take("stop", seconds, duration) <= latest and "stop" in flow:
        raise flow.error("stop", f"must be after start, which {'may be' if is_range else 'is'} "
                         f"{latest:g}")
    if earliest >= duration:
        flow.note("start", f"the run ends at {duration:g} s, before this flow starts")
    elif latest > duration:
        flow.note("start", f"the run ends at {duration:g} s, and a flow whose start is drawn "
                  "later sends nothing")


def _check_real_end(flow: Section) -> None:
    source, target, kind = (flow.filled[key] for key in ("from", "to", "kind"))
    if "port" in flow:
        flow.take_if(kind != "ping" and (is_real(source) or is_real(target)), "port",
                     integer(1, 65535), None,
                     "a ping" if kind == "ping" else "a flow between nodes")
    if "port" in flow.filled and flow.filled["count"] > 1:
        raise flow.error("port", "can serve only one flow, so count must be 1")
    if not is_real(source):
        return
    if isinstance(target, str) and target != "random":
        raise flow.error("to", "must be a simulated node in a real host's flow; its other traffic "
                         "is recorded without a flow")
    if kind == "ping":
        raise flow.error("kind", 'must be "udp" or "tcp" in a real host\'s flow; its pings are '
                         "recorded without a flow")
    for key in ("rate", "size", "pattern"):
        if key in flow:
            flow.note(key, "has no effect, since the real host's own program sends")


def _check_flow(flow: Section, scenario: Table) -> int:
    nodes = scenario["nodes"]["count"]
    source = flow.take("from", _flow_end(nodes, SOURCES, bool(scenario["bridges"])), "random")
    target = flow.take("to", _flow_end(nodes, TARGETS, bool(scenario["bridges"])), "random")
    if "internet" in (source, target):
        _check_internet_end(flow, "from" if source == "internet" else "to", scenario)
    elif (nodes < 2 and not any(map(is_real, (source, target)))) or source == target != "random":
        raise flow.error("to", "a flow needs two different nodes")
    count = flow.take("count", integer(1, MAX_FLOWS), 1)
    kind = flow.take("kind", choice(["udp", "ping", "tcp"]), "udp")
    _check_real_end(flow)
    if target == "all" and kind != "udp":
        raise flow.error("kind", 'must be "udp" in a flow to "all"')
    flow.take_if(kind != "tcp", "rate", number(1e-6, 1e6), 4, "a tcp flow")
    _check_pattern(flow)
    if "bytes" in flow:
        flow.take_if(kind == "tcp", "bytes", integer(1, 2 ** 53), None, f"a {kind} flow")
    flow.take("size", integer(1, MAX_SEGMENT if kind == "tcp" else 65_000), 512)
    _check_times(flow, scenario["duration"])
    _check_distinct(flow, scenario)
    return count


def _check_ports(flows: list[Section]) -> None:
    """Flow N has the port 10000 + N unless it names another."""
    usual = range(_FIRST_PORT, _FIRST_PORT + sum(flow.filled["count"] for flow in flows))
    taken = set()
    for flow in flows:
        port = flow.filled.get("port")
        listener = (port, flow.filled["kind"], flow.filled["to"])
        if port and (port in usual and len(usual) > 1 or listener in taken):
            raise flow.error("port", "is in use for another flow; choose one that is not from "
                             f"{usual[0]} to {usual[-1]}, and no other flow's")
        taken.add(listener)


def check(top: Section) -> list[Section]:
    flows = top.sections("flows", _FLOW_KEYS)
    if sum(_check_flow(flow, top.filled) for flow in flows) > MAX_FLOWS:
        raise top.error("flows", f"there may be at most {MAX_FLOWS}")
    if resources.count_packets(top.filled) > MAX_PACKETS:
        raise top.error("flows", f"they may send at most {MAX_PACKETS:,} packets in all")
    if resources.count_on_periods(top.filled) > MAX_PACKETS:
        raise top.error("flows", f"they may have at most {MAX_PACKETS:,} on periods in all; raise "
                        "on_time or off_time")
    if problem := resources.explain_lack_of_memory(top.filled):
        raise top.error("flows", problem)
    _check_ports(flows)
    hop_limit.check(top)
    return flows


def _draw_end(stream: Random, end: int | str, nodes: int, other: int | str,
              non_gateways: list[int]) -> int | str:
    if end != "random":
        return end
    if other == "internet":
        return non_gateways[int(stream.random() * len(non_gateways))]
    if isinstance(other, str):
        return int(stream.random() * nodes)
    return (other + 1 + int(stream.random() * (nodes - 1))) % nodes


def _draw_start(stream: Random, flow: Table) -> float:
    if isinstance(flow["start"], list):
        return stream.uniform(*flow["start"])
    spread = min(1, max(0, flow["stop"] - flow["start"])) if flow["count"] > 1 else 0
    return float(flow["start"] + spread * stream.random())


def _draw_table(scenario: Table, index: int, non_gateways: list[int]) -> Iterator[Table]:
    flow, nodes = scenario["flows"][index], scenario["nodes"]["count"]
    stream = random_stream(scenario, f"flows/{index}")
    # With a stream of its own, `distinct` changes only the flows whose source was taken.
    redraws = random_stream(scenario, f"flows/{index}/distinct")
    taken: set[int | str] = set()
    for place in range(flow["count"]):
        source = _draw_end(stream, flow["from"], nodes, flow["to"], non_gateways)
        while flow.get("distinct") and source in taken:
            source = _draw_end(redraws, flow["from"], nodes, flow["to"], non_gateways)
        taken.add(source)
        yield flow | {"from": source,
                      "to": _draw_end(stream, flow["to"], nodes, source, non_gateways),
                      "start": _draw_start(stream, flow),
                      "stop": min(flow["stop"], scenario["duration"]),
                      # Its sending times depend on these two, and so on no other flow.
                      "seed": scenario["seed"], "stream": index * MAX_FLOWS + place,
                      "pace": wifi.highest_rate(scenario["radio"]),
                      "hop_limit": scenario[hop_limit.KEY]}


def list_real_hosts(scenario: Table) -> list[str]:
    return list(dict.fromkeys(flow[end] for flow in scenario["flows"] for end in ("from", "to")
                              if is_real(flow[end])))


def draw(scenario: Table) -> list[Table]:
    nodes = scenario["nodes"]
    non_gateways = sorted(set(range(nodes["count"])) - set(nodes["gateways"]))
    real_hosts = list_real_hosts(scenario)
    return [flow | {f"real_{end}": real_hosts.index(flow[end]) for end in ("from", "to")
                    if is_real(flow[end])}
            for index in range(len(scenario["flows"]))
            for flow in _draw_table(scenario, index, non_gateways)]
