"""What one protocol's run at one point of a study depends on.

A run is given only the part of the scenario that can touch it, and is named by a digest of that
part. So points that differ only in other protocols' parameters share the run.
"""

import dataclasses
import hashlib
import json

from ..scenario import node_protocols, nodes, protocol_settings
from ..scenario.catalogue import MIXED, VARIANTS, Catalogue, list_members, list_names_on_nodes
from ..scenario.document import Table
from ..scenario.schema import Section


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:24]


def _narrow_nodes(scenario: Table, name: str, catalogue: Catalogue) -> Table:
    unused = set() if name == MIXED else {"protocols"}
    if not any(map(catalogue.find_autoconfiguring, list_members(name, scenario))):
        unused |= set(node_protocols.ADDRESS_KEYS)
    return {key: value for key, value in scenario["nodes"].items() if key not in unused}


def _list_values_in_force(scenario: Table, name: str, catalogue: Catalogue) -> set[tuple[str, str]]:
    """The sections and keys whose values reach a node."""
    found = set()
    for member in list_names_on_nodes(name, scenario):
        # Some nodes may find their own addresses, and others not.
        for autoconfigures in {False, node_protocols.has_auto_addresses(scenario["nodes"])}:
            sections = protocol_settings.list_sections(member, scenario, catalogue, autoconfigures)
            winners = {key: section for section, values in sections.items() for key in values}
            found |= {(section, key) for key, section in winners.items()}
    return found


def narrow(scenario: Table, name: str, catalogue: Catalogue) -> Table:
    """The checked scenario for `name` alone. It gives `name` the same settings as the whole."""
    in_force = _list_values_in_force(scenario, name, catalogue)
    narrowed = scenario | {"protocols": [name], "nodes": _narrow_nodes(scenario, name, catalogue)}
    for section in scenario.keys() & catalogue.sections:
        narrowed[section] = {key: value for key, value in scenario[section].items()
                             if (section, key) in in_force}
    narrowed[VARIANTS] = {each: variant for each, variant in scenario.get(VARIANTS, {}).items()
                          if each in list_names_on_nodes(name, scenario)}
    # A scenario has these only if it mentions them.
    optional = [VARIANTS, *(each.name for each in catalogue.plugins)]
    return {key: value for key, value in narrowed.items() if value or key not in optional}


class Digests:
    """Names the runs of a study. The seed is not part of a digest."""

    def __init__(self, build: str, catalogue: Catalogue) -> None:
        self._build = build
        self._catalogue = catalogue
        self._of_layouts: dict[int, str] = {}

    def _of_files(self, top: Section) -> str | None:
        layout, measured = nodes.layout_of(top), nodes.measured_links_of(top)
        if layout and id(layout) not in self._of_layouts:
            self._of_layouts[id(layout)] = digest(vars(dataclasses.replace(layout, notes=[])))
        if measured and id(measured) not in self._of_layouts:
            self._of_layouts[id(measured)] = digest(measured.rows, measured.names)
        return "".join(self._of_layouts.get(id(each), "") for each in (layout, measured)) or None

    def of_run(self, top: Section, name: str) -> str:
        protocols = filter(None, map(self._catalogue.routers.get, list_members(name, top.filled)))
        return digest(self._build, self._of_files(top),
                      narrow(top.filled, name, self._catalogue) | {"seed": None},
                      [each.plugin.digest for each in protocols if each.plugin])
