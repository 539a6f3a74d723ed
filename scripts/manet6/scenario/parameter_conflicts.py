"""Adds a note for parameters whose values work against each other. The core has the rules."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ..system import runner
from ..system.errors import Failure
from . import node_protocols
from .catalogue import VARIANTS, Catalogue
from .document import Table
from .protocol_settings import find_section_that_sets, list_member_settings
from .schema import Section

Router = tuple[Section, Table]
"""A checked file, and the settings of a router that it describes."""


def _find_section(key: str, name: str, scenario: Table, catalogue: Catalogue) -> str:
    """The section that sets the parameter, or else the one that could set it."""
    if section := find_section_that_sets(key, name, scenario, catalogue):
        return section
    if name in scenario.get(VARIANTS, {}):
        return f"{VARIANTS}.{name}"
    sections = catalogue.list_sections_for(name)[1:]
    if replacement := catalogue.find_autoconfiguring(name):
        sections.insert(0, replacement.name)
    return next((each for each in reversed(sections)
                 if key in catalogue.list_section_parameters(each)), sections[-1])


def _list_conflicts(routers: list[Router],
                    catalogue: Catalogue) -> Iterator[tuple[Section, str, str]]:
    """One process answers for all of `routers`, which have the same plugin or none."""
    try:
        answers = runner.find_conflicts([settings for _, settings in routers])
    except runner.NoAnswer as reason:
        top, settings = routers[0]
        if "plugin" not in settings:
            raise Failure(f"the runner cannot check the parameters: {reason}") from None
        # The plugin's own runs will fail too, and the other protocols' runs must go on.
        yield top, settings["name"], f"the plugin cannot check its parameters: {reason}"
        return
    for (top, settings), answer in zip(routers, answers):
        for key, problem in answer:
            section = _find_section(key, settings["name"], top.filled, catalogue)
            yield top, f"{section}.{key}", problem


def note_routers(routers: Iterable[Router], catalogue: Catalogue) -> None:
    by_plugin: dict[str | None, list[Router]] = defaultdict(list)
    for top, settings in routers:
        by_plugin[settings.get("plugin")].append((top, settings))
    # Two presets with the same values have the same conflict, which gets one note.
    for top, key, problem in dict.fromkeys(conflict for group in by_plugin.values()
                                           for conflict in _list_conflicts(group, catalogue)):
        top.note(key, problem)


def _list_routers(top: Section, catalogue: Catalogue) -> Iterator[Router]:
    """A built-in protocol's defaults have no conflict, so they need no check."""
    scenario = top.filled
    if not catalogue.plugins and not any(map(scenario.get, [*catalogue.sections, VARIANTS])):
        return
    for name in scenario["protocols"]:
        for settings in list_member_settings(node_protocols.settings(name, scenario, catalogue)):
            if "type" in settings:
                yield top, settings


def note(scenarios: Iterable[Section], catalogue: Catalogue) -> None:
    """Checks the protocols that run in the scenarios."""
    note_routers((router for top in scenarios for router in _list_routers(top, catalogue)),
                 catalogue)
