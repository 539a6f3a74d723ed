"""The report's maps of the facts that routers give about themselves at the end of a run.

The kinds of facts decide what is drawn, so a plugin gets the same maps. See doc/results.md.
"""

from collections import defaultdict
from collections.abc import Iterator
from html import escape

from ..scenario.document import Table
from ..scenario.results import Result
from ..system.errors import as_typed
from . import figures, maps, page

_MAX_LISTED_NODES = 20
# The runner measures these. They are not facts of a router.
_MEASURED = ("x", "y", "z", "energy_j", "battery_j", "cpu_s", "peak_mb", "death_s")


def _list_numeric_facts(nodes: list[Table]) -> list[str]:
    """summary.json has a float for a number, and an integer for a fact that names a node."""
    return list(dict.fromkeys(name for node in nodes for name, value in node.items()
                              if isinstance(value, float) and name not in _MEASURED))


def _has_hierarchy(nodes: list[Table]) -> bool:
    return (any("logical" in node and "parent" in node for node in nodes)
            and all(isinstance(node.get("logical") or "", str) for node in nodes))


def _hierarchy_section(result: Result) -> Iterator[str]:
    yield f"<h2>The address hierarchy of {escape(result.name)}</h2>"
    yield figures.image(maps.hierarchy(result), "Each node's parent and depth at the end")
    without_address = defaultdict(list)
    for node in result.summary["nodes"]:
        if node["on"] and not node.get("logical"):
            problem = node.get("problem") or "it has not finished its first search"
            without_address[problem].append(node)
    for problem, nodes in without_address.items():
        named = ", ".join(str(node["id"]) for node in nodes[:_MAX_LISTED_NODES])
        more = f" and {len(nodes) - _MAX_LISTED_NODES} more" if nodes[_MAX_LISTED_NODES:] else ""
        yield page.note(f"No address at node {named}{more}: {problem}.")


def sections(result: Result) -> Iterator[str]:
    nodes = result.summary["nodes"]
    for fact in _list_numeric_facts(nodes):
        label = as_typed(fact)
        yield f"<h2>The {escape(label)} of {escape(result.name)}</h2>"
        yield figures.image(maps.numeric_fact(result, fact, label),
                            f"Each node's {label} at the end")
        yield page.note("Each place has the colour of the nearest node. White means a value of 0, "
                        "no value, or no node nearby.")
    if _has_hierarchy(nodes):
        yield from _hierarchy_section(result)
