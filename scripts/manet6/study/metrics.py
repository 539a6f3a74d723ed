"""The metrics that a study takes from each run's summary."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from ..report.comparison import CAUSES
from ..scenario.document import Table


class Metric(NamedTuple):
    """No metric is below 0."""

    label: str
    """For figures and tables. A unit stands last, in brackets."""
    of: Callable[[Table], float | None]
    highest: float = math.inf


def _key(label: str, *steps: str) -> Metric:
    def of(summary: Table) -> float | None:
        value: Any = summary
        for step in steps:
            value = value and value.get(step)
        number: float | None = value
        return number
    return Metric(label, of)


def _ratio(label: str, *steps: str) -> Metric:
    return _key(label, *steps)._replace(highest=1.0)


def _longest_gap(summary: Table) -> float | None:
    return max((flow["longest_gap_s"] for flow in summary["flows"]
                if flow["longest_gap_s"] is not None), default=None)


def _control_rate(summary: Table) -> float:
    seconds = summary["scenario"]["duration"] - summary["scenario"].get("warmup", 0)
    return float(summary["control_packets"] / len(summary["nodes"]) / seconds)


def _completed_ratio(summary: Table) -> float | None:
    transfers = [flow["completed"] for flow in summary["flows"]
                 if flow.get("completed") is not None]
    return sum(transfers) / len(transfers) if transfers else None


_STATISTICS = {"mean": "Mean", "p50": "Median", "p95": "95th-percentile"}
# The first release's summaries lack these, and its results.csv ends before their columns.
ADDED = {
    "delay_mean_ms": _key("Mean delay (ms)", "delay_ms", "mean"),
    "jitter_ms": _key("Jitter (ms)", "jitter_ms"),
    "timely_ratio": _ratio("Timely delivery ratio", "timely_ratio"),
    "goodput_kbps": _key("Goodput (kb/s)", "goodput_kbps"),
    "fairness": _ratio("Jain's fairness index", "fairness"),
    "routing_load": _key("Normalized routing load", "routing_load"),
    "mac_load": _key("Normalized MAC load", "mac_load"),
    **{f"airtime_{part}_s": _key(f"{words} airtime (s)", "airtime_s", part)
       for part, words in (("data", "Data"), ("control", "Routing"), ("mac", "MAC control"))},
    **{f"discovery_{key}_ms": _key(f"{words} discovery time (ms)", "discovery_ms", key)
       for key, words in _STATISTICS.items()},
    "energy_j": _key("Energy of all radios (J)", "energy_j"),
    "first_death_s": _key("Time to first empty battery (s)", "first_death_s"),
    "deaths": _key("Empty batteries", "deaths"),
    "revisits": _key("Packets that revisited a node", "revisits"),
    "completed_ratio": Metric("Share of transfers completed", _completed_ratio, 1.0),
}
COSTS = {"cpu_s": _key("CPU time (s)", "cost", "cpu_s"),
         "wall_s": _key("Wall time (s)", "cost", "wall_s"),
         "peak_mb": _key("Peak memory (MB)", "cost", "peak_mb")}
METRICS = {
    "sent": _key("Packets sent", "sent"),
    "delivered": _key("Packets delivered", "delivered"),
    "delivery_ratio": _ratio("Packet delivery ratio", "delivery_ratio"),
    "reachable": _key("Packets sent when reachable", "reachable"),
    "reachable_ratio": _ratio("Delivery ratio when reachable", "reachable_ratio"),
    "hops_mean": _key("Mean path length (hops)", "hops_mean"),
    "stretch": _key("Path stretch", "stretch"),
    "delay_p50_ms": _key("Median delay (ms)", "delay_ms", "p50"),
    "delay_p95_ms": _key("95th-percentile delay (ms)", "delay_ms", "p95"),
    "delay_max_ms": _key("Maximum delay (ms)", "delay_ms", "max"),
    "longest_gap_s": Metric("Longest delivery gap (s)", _longest_gap),
    "loops": _key("Routing loops", "loops"),
    "control_packets": _key("Control packets", "control_packets"),
    "control_bytes": _key("Control traffic (bytes)", "control_bytes"),
    "control_rate": Metric("Control rate (packets/node/s)", _control_rate),
    **{f"lost_{cause}": _key(f"Packets lost: {cause.replace('_', ' ')}", "lost", cause)
       for cause in CAUSES},
    "searches": _key("Searches", "sharing", "searches"),
    "search_success": _ratio("Search success ratio", "sharing", "success_ratio"),
    "search_reachable_ratio": _ratio("Search success when reachable", "sharing",
                                     "reachable_ratio"),
    "retrieval_ratio": _ratio("Retrieval success ratio", "sharing", "retrieval_ratio"),
    **{f"{step}_delay_{key}_ms": _key(f"{words} {step} delay (ms)", "sharing",
                                      f"{step}_delay_ms", key)
       for step in ("search", "retrieval") for key, words in _STATISTICS.items()},
    "sharing_packets": _key("Packets transmitted", "sharing", "packets", "all"),
    **COSTS,
    **ADDED,
}
DEFAULTS = ["reachable_ratio", "stretch", "delay_p95_ms", "control_packets"]
SHARING_DEFAULTS = ["search_reachable_ratio", "search_delay_p50_ms", "sharing_packets"]
