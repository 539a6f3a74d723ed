"""What a run needs of this machine, checked before it starts."""

import math
import resource
from pathlib import Path

from ..system.errors import BadInput
from .document import Table

# The recorder's memory for a packet and for each node that it visits.
_BYTES_PER_PACKET = 340
_BYTES_PER_VISIT = 56
# The standard streams, the results, and what libraries open.
_FILES_BESIDE_CAPTURES = 32


def _packets_of(flow: Table, scenario: Table) -> float:
    """A TCP flow counts as 0, because it sends no more than the radio can carry."""
    earliest = flow["start"][0] if isinstance(flow["start"], list) else flow["start"]
    seconds = max(min(flow["stop"], scenario["duration"]) - earliest, 0)
    receivers = scenario["nodes"]["count"] if flow["to"] == "all" else 1
    return float(flow["count"] * flow.get("rate", 0) * seconds * receivers)


def count_packets(scenario: Table) -> float:
    return sum(_packets_of(flow, scenario) for flow in scenario["flows"])


def estimate_memory(scenario: Table) -> float:
    """Bytes for one protocol's packets, on paths half as long as a square of the nodes is wide."""
    path = 1 + math.sqrt(scenario["nodes"]["count"]) / 2

    def visits(flow: Table) -> float:
        return 1 if flow["to"] == "all" else 2 * path if flow["kind"] == "ping" else path

    return sum(_packets_of(flow, scenario) * (_BYTES_PER_PACKET + _BYTES_PER_VISIT * visits(flow))
               for flow in scenario["flows"])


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
