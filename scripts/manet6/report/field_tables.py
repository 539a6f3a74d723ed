"""The tables that only a field run has: the laptops' clocks, and its grey links."""

from ..scenario.results import FIELD, Result
from .comparison import Rows, cell, percent


def _list_turns(results: list[Result]) -> list[Result]:
    return [result for result in results if result.summary.get(FIELD)]


def clocks(results: list[Result]) -> Rows:
    """Empty without a field run. Over several turns, the last offset and the worst uncertainty."""
    by_node: dict[int, list[tuple[float | None, float | None]]] = {}
    for result in _list_turns(results):
        for clock in result.summary[FIELD]["clocks"]:
            by_node.setdefault(clock["node"], []).append((clock["offset_s"],
                                                          clock["uncertainty_ms"]))
    rows = [[f"node {node}",
             cell(next((offset for offset, _ in reversed(found) if offset is not None), None),
                  "+,.4f"),
             cell(max((each for _, each in found if each is not None), default=None), ",.2f")]
            for node, found in sorted(by_node.items())]
    return [["clock", "ahead by s", "uncertainty ms"], *rows] if rows else []


def grey_links(results: list[Result]) -> Rows:
    """Empty if there is none."""
    rows = [[f"from node {link['from']} to node {link['to']}", result.name,
             cell(link["seconds"], ",.0f"), percent(link["broadcast_share"]),
             percent(link["unicast_share"])]
            for result in _list_turns(results) for link in result.summary[FIELD]["grey_links"]]
    return [["grey link", "turn", "for s", "broadcasts", "unicasts"], *sorted(rows)] if rows else []
