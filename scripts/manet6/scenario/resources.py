"""What a run needs of this machine, checked before it starts."""

import math
import resource
from collections.abc import Iterator
from pathlib import Path

from ..system.errors import BadInput
from . import wifi
from .document import Table
from .wifi import has_mac

# The recorder's memory for a packet and for each node that it visits.
_BYTES_PER_PACKET = 340
_BYTES_PER_VISIT = 56
# About the least time that a wifi frame takes beside its payload, for preambles, gaps and its
# acknowledgement. 802.11n joins many frames into one.
_SECONDS_PER_FRAME = {"b": 700e-6, "g": 100e-6, "n": 10e-6}
# The standard streams, the results, and what libraries open.
_FILES_BESIDE_CAPTURES = 32


def _seconds_of(flow: Table, scenario: Table) -> float:
    earliest = flow["start"][0] if isinstance(flow["start"], list) else flow["start"]
    return float(max(min(flow["stop"], scenario["duration"]) - earliest, 0))


def _on_periods_of(flow: Table, scenario: Table) -> float:
    return float(1 + _seconds_of(flow, scenario) / (flow["on_time"] + flow["off_time"]))


def _has_no_end(flow: Table) -> bool:
    return flow["kind"] == "tcp" and "bytes" not in flow


def _is_on_wire(flow: Table, scenario: Table) -> bool:
    return {flow["from"], flow["to"]} <= {"internet", *scenario["nodes"]["gateways"]}


def _share_of_air(scenario: Table) -> float:
    """Of one link, for each TCP flow without an end. A mesh carries about as much from end to end
    as one link does, and more with the square root of its nodes."""
    flows = sum(flow["count"] for flow in scenario["flows"] if _has_no_end(flow))
    links = max(1, math.sqrt(scenario["nodes"]["count"]) / 8)
    return float(min(1, links / max(flows, 1)))


def _segments_a_second(flow: Table, scenario: Table, share_of_air: float) -> float:
    radio = scenario["radio"]
    seconds = 8 * flow["size"] / (1e6 * wifi.highest_rate(radio))
    if not has_mac(radio) or _is_on_wire(flow, scenario):
        return float(1 / seconds)
    return float(share_of_air / (seconds + _SECONDS_PER_FRAME[radio.get("standard", "b")]))


def _list_packets(scenario: Table) -> Iterator[tuple[Table, float]]:
    """Each table with its packets. TCP with `bytes` counts as 0: they may be far more than the
    radio will carry."""
    share_of_air = _share_of_air(scenario)
    for flow in scenario["flows"]:
        seconds = _seconds_of(flow, scenario)
        # Pareto's periods are too often far from their mean, so such a flow counts as always on.
        if flow.get("distribution", "pareto") != "pareto":
            seconds = min(seconds, flow["on_time"] * _on_periods_of(flow, scenario))
        rate = (_segments_a_second(flow, scenario, share_of_air) if _has_no_end(flow)
                else flow.get("rate", 0))
        receivers = scenario["nodes"]["count"] if flow["to"] == "all" else 1
        yield flow, flow["count"] * rate * seconds * receivers


def count_packets(scenario: Table) -> float:
    return sum(packets for _, packets in _list_packets(scenario))


def count_on_periods(scenario: Table) -> float:
    return float(sum(flow["count"] * _on_periods_of(flow, scenario)
                     for flow in scenario["flows"] if "on_time" in flow))


def estimate_memory(scenario: Table) -> float:
    """Bytes for one protocol's packets, on paths half as long as a square of the nodes is wide."""
    path = 1 + math.sqrt(scenario["nodes"]["count"]) / 2

    def visits(flow: Table) -> float:
        return 1 if flow["to"] == "all" else 2 * path if flow["kind"] == "ping" else path

    return sum(packets * (_BYTES_PER_PACKET + _BYTES_PER_VISIT * visits(flow))
               for flow, packets in _list_packets(scenario))


def _group_limits() -> list[int]:
    """The memory limits of this process's control group and its parents, as in a container."""
    root = Path("/sys/fs/cgroup")
    files = [root / "memory" / "memory.limit_in_bytes"]
    try:
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            group = Path(line.split(":", 2)[2].lstrip("/"))
            files += [root / folder / "memory.max" for folder in (group, *group.parents)]
    except OSError:
        pass
    limits = []
    for file in files:
        try:
            limits.append(int(file.read_text()))
        except (OSError, ValueError):
            continue
    return limits


def find_memory() -> int:
    """The bytes that runs may use: the machine's memory, or a lower limit on this process."""
    fields = dict(line.split()[:2] for line in Path("/proc/meminfo").read_text().splitlines())
    own_limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return min([1024 * int(fields["MemTotal:"]), *_group_limits(),
                *([] if own_limit == resource.RLIM_INFINITY else [own_limit])])


def explain_lack_of_memory(scenario: Table) -> str | None:
    needed, memory = estimate_memory(scenario), find_memory()
    if needed <= memory:
        return None
    packets = count_packets(scenario)
    return (f"their {packets:,.0f} packets need about {needed / 1e9:.1f} GB of memory, and there "
            f"are {memory / 1e9:.1f} GB here, enough for about {packets * memory / needed:,.0f}; "
            "lower the rate, the count or the duration")


def allow_captures(nodes: int) -> None:
    """Raises the limit on open files, because a run keeps each node's capture open."""
    needed = nodes + _FILES_BESIDE_CAPTURES
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if hard != resource.RLIM_INFINITY and needed > hard:
        raise BadInput(f"--pcap: {nodes:,} nodes need {needed:,} open files, and the limit here is "
                       f"{hard:,}; raise it (ulimit -n), or leave --pcap out")
    if soft != resource.RLIM_INFINITY and needed > soft:
        resource.setrlimit(resource.RLIMIT_NOFILE, (needed, hard))
