"""The option --plugin: it adds a user's own protocols to a command's catalogue."""

import re
from collections.abc import Sequence
from pathlib import Path

from ..scenario import results, scenario
from ..scenario.catalogue import Catalogue
from ..scenario.schema import Invalid, show
from ..system import build
from ..system.errors import BadInput, say


def _list_reserved_names() -> dict[str, str]:
    """A protocol's name is also a section of scenarios, and a folder of results."""
    from ..study import design, results_folder

    return {**dict.fromkeys([*results.FOLDERS, *results_folder.FOLDERS], "a folder of the results"),
            **dict.fromkeys(design.KEYS, "a key of studies"),
            **dict.fromkeys(scenario.KEYS, "a key of scenarios")}


def load(folders: Sequence[Path], packages: Sequence[str] = build.PACKAGES_TO_BUILD) -> Catalogue:
    """Compiles and checks each plugin now. Without plugins, it builds nothing yet."""
    if not folders:
        return Catalogue([], _list_reserved_names, packages)
    from ..system import plugins

    for folder in folders:
        # This refuses a wrong folder without waiting for a build.
        plugins.read_sources(folder)
    distinct = {folder.resolve(): folder for folder in folders}
    catalogue = Catalogue(list(distinct.values()), _list_reserved_names, packages)
    catalogue.load()
    return catalogue


def check_name(name: str, catalogue: Catalogue | None = None) -> None:
    """Raises BadInput unless a new plugin or a daemon may have this name."""
    catalogue = catalogue or load([])
    most = catalogue.described["max_protocol_name"]
    try:
        if not re.fullmatch(r"[a-z][a-z0-9_-]*", name) or len(name) > most:
            raise Invalid(f'must have at most {most} lower-case letters, digits, "-" and "_", and '
                          f"start with a letter, not {show(name)}")
        catalogue.check_name_is_free(name, catalogue.protocols)
    except Invalid as invalid:
        raise BadInput(str(invalid)) from None


def note_unused(catalogue: Catalogue, running: Sequence[str]) -> None:
    for name in catalogue.list_unused_plugins(running):
        say(f"note: the plugin {name} does not run, because --protocol does not name it")
