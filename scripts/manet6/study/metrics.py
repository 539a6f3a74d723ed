"""The metrics that a study takes from each run's summary."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..report.comparison import CAUSES
from ..scenario.document import Table


class Metric(NamedTuple):
    label: str
    of: Callable[[Table], float | None]


def _key(label: str, *steps: str) -> Metric:
    def of(summary: Table) -> float | None:
        value: Any = summary
        for step in steps:
            value = value and value.get(step)
        number: float | None = value
        return number
    return Metric(label, of)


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


_STATISTICS = {"mean": "mean", "p50": "median", "p95": "95th percentile of"}
# The first release's summaries lack these, and its results.csv ends before their columns.
ADDED = {
    "delay_mean_ms": _key("mean delay (ms)", "delay_ms", "mean"),
    "jitter_ms": _key("jitter (ms)", "jitter_ms"),
    "timely_ratio": _key("timely, of those with a path", "timely_ratio"),
    "goodput_kbps": _key("goodput (kb/s)", "goodput_kbps"),
    "fairness": _key("Jain's fairness index", "fairness"),
    "routing_load": _key("normalized routing load", "routing_load"),
    "mac_load": _key("normalized MAC load", "mac_load"),
    **{f"airtime_{part}_s": _key(f"airtime of {words} (s)", "airtime_s", part)
       for part, words in (("data", "data"), ("control", "control packets"),
                           ("mac", "the MAC's frames"))},
    **{f"discovery_{key}_ms": _key(f"{words} route discovery time (ms)", "discovery_ms", key)
       for key, words in _STATISTICS.items()},
    "energy_j": _key("energy of all radios (J)", "energy_j"),
    "first_death_s": _key("first empty battery (s)", "first_death_s"),
    "deaths": _key("empty batteries", "deaths"),
    "revisits": _key("packets that came to a node twice", "revisits"),
    "completed_ratio": Metric("completed, of the TCP transfers", _completed_ratio),
}
COSTS = {"cpu_s": _key("CPU time (s)", "cost", "cpu_s"),
         "wall_s": _key("wall time (s)", "cost", "wall_s"),
         "peak_mb": _key("peak memory (MB)", "cost", "peak_mb")}
METRICS = {
    "sent": _key("packets sent", "sent"),
    "delivered": _key("packets delivered", "delivered"),
    "delivery_ratio": _key("delivered, of those sent", "delivery_ratio"),
    "reachable": _key("packets that had a path", "reachable"),
    "reachable_ratio": _key("delivered, of those with a path", "reachable_ratio"),
    "hops_mean": _key("mean hops", "hops_mean"),
    "stretch": _key("path stretch", "stretch"),
    "delay_p50_ms": _key("median delay (ms)", "delay_ms", "p50"),
    "delay_p95_ms": _key("95th percentile of delay (ms)", "delay_ms", "p95"),
    "delay_max_ms": _key("longest delay (ms)", "delay_ms", "max"),
    "longest_gap_s": Metric("longest gap in any flow (s)", _longest_gap),
    "loops": _key("loops", "loops"),
    "control_packets": _key("control packets", "control_packets"),
    "control_bytes": _key("control bytes", "control_bytes"),
    "control_rate": Metric("control packets per node and second", _control_rate),
    **{f"lost_{cause}": _key(f"packets lost: {cause}", "lost", cause) for cause in CAUSES},
    "searches": _key("searches", "sharing", "searches"),
    "search_success": _key("found, of all searches", "sharing", "success_ratio"),
    "search_reachable_ratio": _key("found, of searches with a path", "sharing", "reachable_ratio"),
    "retrieval_ratio": _key("retrieved, of those found", "sharing", "retrieval_ratio"),
    **{f"{step}_delay_{key}_ms": _key(f"{words} {step} delay (ms)", "sharing",
                                      f"{step}_delay_ms", key)
       for step in ("search", "retrieval") for key, words in _STATISTICS.items()},
    "sharing_packets": _key("packets transmitted", "sharing", "packets", "all"),
    **COSTS,
    **ADDED,
}
DEFAULTS = ["reachable_ratio", "stretch", "delay_p95_ms", "control_packets"]
SHARING_DEFAULTS = ["search_reachable_ratio", "search_delay_p50_ms", "sharing_packets"]
