"""The keys that say how a run is measured."""

from .document import Table
from .limits import MAX_SECONDS
from .schema import Section, number
from .values import seconds

KEYS = ["warmup", "deadline"]
_DEADLINE_S = 1


def _earliest(start: float | list[float]) -> float:
    return start[0] if isinstance(start, list) else start


def _list_stops(scenario: Table) -> dict[str, float]:
    """When each table of traffic that can start during the run stops, by its name."""
    tables = {f"flows.{index}": flow for index, flow in enumerate(scenario["flows"])}
    if "sharing" in scenario:
        tables["sharing"] = scenario["sharing"]
    return {name: table["stop"] for name, table in tables.items()
            if _earliest(table["start"]) < scenario["duration"]}


def check(top: Section) -> None:
    """Call it after the flows and the sharing workload are checked."""
    duration = top.filled["duration"]
    warmup = top.take("warmup", seconds, 0)
    top.take("deadline", number(0, MAX_SECONDS, above=True), _DEADLINE_S)
    # The runner's clock counts nanoseconds.
    if round(warmup * 1e9) >= round(duration * 1e9):
        raise top.error("warmup", f"must be less than duration, which is {duration:g}")
    if "deadline" in top and not top.filled["flows"]:
        top.note("deadline", "a scenario without flows does not use it")

    stops = _list_stops(top.filled)
    unmeasured = [name for name, stop in stops.items() if stop <= warmup]
    if stops and len(unmeasured) == len(stops):
        raise top.error("warmup", "leaves nothing to measure: all traffic has stopped at "
                                  f"{max(stops.values()):g} s")
    for name in unmeasured:
        top.note("warmup", f"{name} stops at {stops[name]:g} s, so the figures leave it out")
