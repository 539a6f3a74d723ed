"""The cost of a frame, as a network grows with the same density and flows."""

import math

from ..report.comparison import as_text, percent
from ..scenario import scenario
from ..scenario.catalogue import Catalogue
from ..scenario.document import Table
from ..scenario.engine import with_engine
from ..scenario.schema import Section
from ..system.errors import BadInput, printable, say
from .cost import measure

_FACTOR = 10
# Some protocols route only through gateways.
_NODES_PER_GATEWAY = 50


def _grow(top: Section, factor: int) -> Table:
    nodes = top.filled["nodes"]
    return {"count": nodes["count"] * factor,
            "area": [side * math.sqrt(factor) for side in nodes["area"]]}


def list_ideal_sizes(top: Section, table: Table, catalogue: Catalogue) -> list[Section]:
    """The scenario at its own size and at a larger one. `top` is the checked form of `table`."""
    radio = top.filled["radio"]
    if not (radio.get("range") and top.filled["nodes"].get("area")):
        raise top.error("nodes", "to grow, a scenario needs radio.range, nodes.count and "
                                 "nodes.area")
    ideal = {key: radio[key] for key in ("range", "data_rate", "broadcast_rate")}

    def with_gateways(nodes: Table) -> Table:
        return nodes | {"gateways": list(range(math.ceil(nodes["count"] / _NODES_PER_GATEWAY)))}

    return [scenario.check(table | {"radio": ideal | {"model": "ideal"},
                                    "nodes": with_gateways(_grow(top, factor))},
                           top.path, catalogue) for factor in (1, _FACTOR)]


def list_fast_sizes(top: Section, table: Table, catalogue: Catalogue) -> list[Section]:
    """The same on the fast engine. Empty, with a note, if that cannot run the scenario."""
    if top.filled["radio"]["model"] == "ideal":
        say(printable(f"note: the fast engine is left out, since {top.path} has the ideal radio"))
        return []
    on_fast = with_engine(table, "fast")
    gateways = {"gateways": top.filled["nodes"]["gateways"]}
    try:
        return [scenario.check(on_fast | {"nodes": _grow(top, factor) | gateways},
                               top.path, catalogue) for factor in (1, _FACTOR)]
    except BadInput as refusal:
        say(printable(f"note: the fast engine is left out: {refusal}"))
        return []


def compare(title: str, small: list[Table], large: list[Table]) -> None:
    rows = [[title, "nodes", "frames", "CPU s", "us a frame", "growth", "MB", "of reachable"]]
    for plans in zip(small, large):
        costs = [measure(plan) for plan in plans]
        per_frame = [1e6 * cost.seconds / max(1, cost.frames) for cost in costs]
        rows += [[plan["protocol"]["name"], f"{len(plan['tracks']):,}", f"{cost.frames:,}",
                  f"{cost.seconds:,.2f}", f"{time:,.1f}", f"{time / per_frame[0]:.2f}",
                  f"{cost.megabytes:,.0f}", percent(cost.reachable_ratio)]
                 for plan, cost, time in zip(plans, costs, per_frame)]
    print(as_text(rows), end="\n\n", flush=True)
