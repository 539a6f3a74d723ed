"""The report's tables of goodput by flow, airtime, route discovery and energy."""

from collections.abc import Iterator

from ..scenario.results import Result
from . import page
from .comparison import PERFORMANCE, Field, cell, list_known, list_shared_flows

_COSTS = [
    Field("airtime of data (s)", "airtime_s.data", ",.3f"),
    Field("airtime of control packets (s)", "airtime_s.control", ",.3f"),
    Field("airtime of the MAC's frames (s)", "airtime_s.mac", ",.3f"),
    Field("route discovery, mean (ms)", "discovery_ms.mean", ",.1f"),
    Field("route discovery, p95 (ms)", "discovery_ms.p95", ",.1f"),
    Field("packets that came to a node twice", "revisits", ","),
    Field("energy of all radios (J)", "energy_j", ",.1f"),
    Field("empty batteries", "deaths", ","),
    Field("CPU time of a router's processes, mean (s)", "cost.router_cpu_s", ",.3f"),
    Field("memory of a router's processes, peak (MB)", "cost.router_peak_mb", ",.1f"),
]


def terms(results: list[Result]) -> Iterator[str]:
    """Explains the columns of comparison.performance."""
    if fields := list_known(PERFORMANCE, results):
        deadline = results[0].summary["scenario"].get("deadline", 0)
        yield page.definitions({field.heading: field.meaning.format(deadline=deadline) + "."
                                for field in fields})


def goodput_by_flow(results: list[Result], most_flows: int) -> Iterator[str]:
    flows = list_shared_flows(results)[:most_flows]
    if any("goodput_kbps" in flow for flow in flows):
        yield "<h2>Goodput by flow</h2>"
        yield page.table([
            ["flow", *(result.name for result in results)],
            *([str(index), *(cell(result.summary["flows"][index].get("goodput_kbps"), ",.1f")
                             for result in results)] for index in range(len(flows)))])
        yield page.note("In kb/s, over the time of each flow.")


def costs(results: list[Result]) -> Iterator[str]:
    if fields := list_known(_COSTS, results):
        yield "<h2>Airtime, route discovery and energy</h2>"
        yield page.table([["", *(result.name for result in results)],
                          *([field.heading, *(field.show(result.summary) for result in results)]
                            for field in fields)])
        yield page.note("Airtime is summed over the nodes, and includes retries, preambles and "
                        "headers. A dash is a figure that is unknown, or has no meaning there."
                        + " A daemon's CPU time leaves out forwarding, which the kernel does for "
                          "it; that of our routers includes it."
                        * any(result.summary.get("daemon") for result in results))
