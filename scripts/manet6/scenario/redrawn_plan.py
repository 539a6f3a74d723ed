"""Draws the movement of a run again, for results that were stored without their plan.

A scenario and seed keep their movement in all versions. The result is checked against the summary.
"""

import math
from pathlib import Path

from ..system.errors import BadInput
from . import node_protocols, plan, protocol_rules, scenario, sharing_workload
from .catalogue import DIRECT
from .document import Table
from .nodes import FILE_KEYS

# These have no effect on the movement, and may need a plugin or an interface that has gone.
_LEFT_OUT = {*protocol_rules.KEYS, sharing_workload.KEY, "flows", "bridges"}
_TOLERANCE_METRES = 0.01


class Unavailable(Exception):
    """The message says why, and what the user can do."""


def _find_file(name: str, folder: Path) -> str:
    """The results do not say where the scenario was, to which `name` is relative."""
    for path in (folder / Path(name).name, Path(name)):
        if path.is_file():
            return str(path.absolute())
    raise Unavailable(f"the file {name} was not found; put a copy of it into the results' folder")


def _fits(drawn: Table, nodes: list[Table]) -> bool:
    if len(drawn["tracks"]) != len(nodes):
        return False
    if drawn["links"] is not None:
        return ({(node["id"], other) for node in nodes for other in node["neighbors"]}
                <= {(one, other) for one, other, _ in drawn["links"]})
    return all(math.dist(track[-1][1:3], (node["x"], node["y"])) <= _TOLERANCE_METRES
               for track, node in zip(drawn["tracks"], nodes))


def draw(summary: Table, folder: Path) -> Table:
    """A plan without flows and protocol. The scenario's files may be in `folder`."""
    table = {key: value for key, value in summary["scenario"].items()
             if key in scenario.KEYS and key not in _LEFT_OUT}
    nodes = {key: value for key, value in table["nodes"].items() if key not in node_protocols.KEYS}
    files = {key: nodes[key] for key in (*FILE_KEYS, "links", "activity")
             if isinstance(nodes.get(key), str)}
    nodes |= {key: _find_file(name, folder) for key, name in files.items()}
    try:
        drawn = plan.draw(scenario.check(table | {"nodes": nodes, "protocols": [DIRECT]},
                                         folder / "summary.json"))
    except BadInput as error:
        raise Unavailable(str(error)) from None
    if not _fits(drawn, summary["nodes"]):
        raise Unavailable(f"{' or '.join(files.values()) or 'the scenario'} does not give the "
                          "network that the run ended with")
    return drawn
