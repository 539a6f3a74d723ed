"""A catalogue that is stored with results, so that drawing them needs no build and no plugin."""

from pathlib import Path

from .catalogue import Catalogue, Protocol
from .document import Table


def describe(catalogue: Catalogue) -> Table:
    """The JSON from which a StoredCatalogue is made."""
    return {"peers": catalogue.described["peers"],
            "protocols": [each._asdict() | {"plugin": each.plugin and each.plugin.digest}
                          for each in catalogue.protocols.values()]}


class StoredCatalogue(Catalogue):
    """Its plugins are only descriptions, and cannot run."""

    def __init__(self, stored: Table) -> None:
        from ..system.plugins import Plugin

        super().__init__()
        self.described = {"peers": stored["peers"]}
        self.protocols = {}
        for each in stored["protocols"]:
            plugin = each["plugin"] and Plugin(Path(), Path(), each["plugin"], {})
            self.protocols[each["name"]] = Protocol(**each | {"plugin": plugin})

    @property
    def plugins(self) -> list[Protocol]:
        return [each for each in self.protocols.values() if each.plugin]


def merge(catalogues: list[Catalogue]) -> Catalogue:
    """It has the protocols of all. Of those with one name, it has the first."""
    merged = StoredCatalogue(describe(catalogues[0]))
    for other in catalogues[1:]:
        for name, protocol in other.protocols.items():
            merged.protocols.setdefault(name, protocol)
    return merged
