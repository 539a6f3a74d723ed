"""The protocols that a command can run, as their tables in C describe them.

A *protocol* here is one such table, built in or from a plugin. A *name* is what a scenario lists:
a protocol with one of its presets, one of ns-3's own protocols (a *peer*), or one of SPECIAL_NAMES.
A scenario's *variants* are further names, each for one of those, its *base*, with parameters.
"""

import functools
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ..system import build, runner
from ..system.errors import BadInput, Failure
from . import peers
from .document import Table
from .schema import Invalid, choice

if TYPE_CHECKING:
    from ..system.plugins import Plugin

CLASSIC = "-classic"
MIXED = "mixed"
DIRECT = "direct"
SPECIAL_NAMES = ["oracle", DIRECT, MIXED]
# This section of a scenario sets the parameters that all protocols have.
SHARED_SECTION = "routers"
VARIANTS = "variants"
# A protocol that needs a root has this parameter. See M6_NEEDS_ROOT.
ROOT_PARAMETER = "Root"


class Protocol(NamedTuple):
    """model/core/protocol.h explains the fields."""

    name: str
    summary: str
    base: str | None
    needs: list[str]
    port: int
    is_ipv4: bool
    has_classic_preset: bool
    assigns_addresses: bool
    autoconfigures: bool
    carries_multicast: bool
    shares_files: bool
    root_identifier: int
    messages: dict[str, str]
    counters: list[str]
    parameters: Table
    type_names: dict[str, str]
    """The ns-3 TypeId of each preset."""
    plugin: "Plugin | None"

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def names(self) -> list[str]:
        """The names by which a scenario can choose it."""
        if self.autoconfigures:
            return []
        return [self.name, *[self.name + CLASSIC] * self.has_classic_preset]

    @property
    def has_home_address(self) -> bool:
        """Whether it gives each node a second address, which a root's prefix starts."""
        return self.assigns_addresses and "root" in self.needs


def _read_protocol(described: Table, plugin: "Plugin | None" = None) -> Protocol:
    fields: Table = described | {
        "plugin": plugin, "type_names": {key: described[key] for key in ("best", "classic")}}
    return Protocol(**{key: fields[key] for key in Protocol._fields})


def base_of(name: str, scenario: Table) -> str:
    """The catalogue's name for a variant. Any other name is its own base."""
    return str(scenario.get(VARIANTS, {}).get(name, {}).get("protocol", name))


def list_names_on_nodes(name: str, scenario: Table) -> list[str]:
    """The names that run on the nodes, each once. Only a mixed network has several."""
    return list(dict.fromkeys(scenario["nodes"]["protocols"])) if name == MIXED else [name]


def list_names_in_use(scenario: Table) -> list[str]:
    """The names on the nodes, for all of a scenario's protocols."""
    return [each for name in scenario["protocols"] for each in list_names_on_nodes(name, scenario)]


def list_members(name: str, scenario: Table) -> list[str]:
    """The bases of the names on the nodes, each once. A rule for a base holds for its variants."""
    return list(dict.fromkeys(base_of(each, scenario)
                              for each in list_names_on_nodes(name, scenario)))


def list_running(scenario: Table) -> list[str]:
    """The members of all of a scenario's protocols."""
    return [member for name in scenario["protocols"] for member in list_members(name, scenario)]


class Catalogue:
    """It builds the runner at its first use, so a command can refuse most bad input before that."""

    def __init__(self, plugin_folders: Sequence[Path] = (),
                 list_reserved_names: Callable[[], Mapping[str, str]] = dict,
                 packages: Sequence[str] = build.PACKAGES_TO_BUILD) -> None:
        """The reserved names are closed to plugins, and each says what uses it.

        `packages` are installed before the build, so that the user is asked only once.
        """
        self._plugin_folders = plugin_folders
        self._list_reserved_names = list_reserved_names
        self._packages = packages

    @functools.cached_property
    def described(self) -> Table:
        """The answer of `manet6-runner --describe`."""
        build.install(list(self._packages))
        build.build(build.RUNNER.name)
        return runner.describe()

    @functools.cached_property
    def protocols(self) -> dict[str, Protocol]:
        """The built-in protocols, of which the first is the default, and then the plugins."""
        found = {each["name"]: _read_protocol(each) for each in self.described["protocols"]}
        for folder in self._plugin_folders:
            added = self._load_plugin(folder, found)
            found[added.name] = added
        return found

    def load(self) -> None:
        """Builds the runner and loads the plugins now, in place of at the first use."""
        assert self.protocols

    def _load_plugin(self, folder: Path, earlier: dict[str, Protocol]) -> Protocol:
        from ..system.plugins import compile_plugin

        plugin = compile_plugin(folder)
        try:
            added = _read_protocol(runner.describe_plugin(plugin.library), plugin)
            self.check_name_is_free(added.name, earlier)
        except (runner.NoAnswer, Invalid) as reason:
            raise BadInput(f"{folder}: cannot load the plugin: {reason}") from None
        for other in earlier.values():
            if same := set(other.type_names.values()) & set(added.type_names.values()):
                raise BadInput(f"{folder}: {added.name} and {other.name} both have the ns-3 type "
                               f"{min(same)}; give one of them another name, or a type_name")
        if added.autoconfigures:
            raise BadInput(f'{folder}: {added.name} sets "autoconfigures", so no scenario could '
                           "choose it by name; a plugin must leave that field out")
        return added

    def check_name_is_free(self, name: str, protocols: dict[str, Protocol]) -> None:
        """Raises Invalid unless a plugin may have this name beside `protocols`."""
        users = {**self._list_reserved_names(), SHARED_SECTION: "a section of scenarios",
                 **dict.fromkeys([*peers.PEERS, *peers.SECTIONS], "one of ns-3's own protocols"),
                 **dict.fromkeys(SPECIAL_NAMES, "a built-in protocol")}
        for each in protocols.values():
            users |= dict.fromkeys([each.name, *each.names], f"the plugin in {each.plugin.folder}"
                                   if each.plugin else "a built-in protocol")
        if name in users:
            raise Invalid(f'the name "{name}" is taken by {users[name]}')
        if name.endswith(CLASSIC):
            raise Invalid(f'the name "{name}" is taken: NAME{CLASSIC} is the second preset of the '
                          "protocol NAME")

    @functools.cached_property
    def routers(self) -> dict[str, Protocol]:
        """By each name that has a table. These names also run on real interfaces."""
        return {name: each for each in self.protocols.values() for name in each.names}

    @property
    def plugins(self) -> list[Protocol]:
        if not self._plugin_folders:
            return []
        return [each for each in self.protocols.values() if each.plugin]

    @property
    def default(self) -> str:
        return next(iter(self.routers))

    @property
    def names(self) -> list[str]:
        return [*self.routers, *peers.PEERS, *SPECIAL_NAMES]

    @property
    def sections(self) -> list[str]:
        """The sections of a scenario that set parameters."""
        return [SHARED_SECTION, *self.protocols, *peers.SECTIONS]

    def list_names_with(self, field: str) -> list[str]:
        """The names whose Protocol has this field true."""
        return [name for name, each in self.routers.items() if getattr(each, field)]

    def check_name(self, value: Any, names: Sequence[str] | None = None) -> str:
        """A Check for one of `names`, or for any name."""
        try:
            return choice(names or self.names)(value)
        except Invalid as invalid:
            may_be_plugin = isinstance(value, str) and value not in self.names
            raise Invalid(str(invalid) + ". A plugin's protocol needs --plugin DIR"
                          * may_be_plugin) from None

    def is_ipv4(self, name: str) -> bool:
        return self.routers[name].is_ipv4 if name in self.routers else name in peers.PEERS

    def find_autoconfiguring(self, name: str) -> Protocol | None:
        """The protocol that runs in place of `name` on a node that finds its own address."""
        return self._autoconfiguring_by_base.get(name.removesuffix(CLASSIC))

    @functools.cached_property
    def _autoconfiguring_by_base(self) -> dict[str | None, Protocol]:
        return {each.base: each for each in self.protocols.values() if each.autoconfigures}

    def list_sections_for(self, name: str) -> list[str]:
        """The sections that set the parameters of `name`. A later one overrides an earlier one."""
        if name in peers.PEERS:
            return [peers.PEERS[name].section]
        if name not in self.routers:
            return []
        sections = [self.routers[name].name]
        while (base := self.protocols[sections[0]].base) in self.protocols and base not in sections:
            sections.insert(0, str(base))
        return [SHARED_SECTION, *sections]

    def list_section_parameters(self, section: str) -> Table:
        """The parameters that a section may set, with their declarations.

        A built-in protocol that adds parameters to its base has only these in its section.
        """
        if section == SHARED_SECTION:
            return {key: each for key, each in self.routers[self.default].parameters.items()
                    if each["is_shared"]}
        protocol = self.protocols[section]
        if protocol.plugin or not protocol.base:
            return protocol.parameters
        return {key: each for key, each in protocol.parameters.items()
                if key not in self.protocols[protocol.base].parameters} or protocol.parameters

    def list_parameters(self, name: str) -> Table:
        """All that a router of this name may have, also when it finds its own address."""
        if name not in self.routers:
            return {}
        replacement = self.find_autoconfiguring(name)
        return (replacement.parameters if replacement else {}) | self.routers[name].parameters

    def list_unused_plugins(self, names: Sequence[str]) -> list[str]:
        return [each.name for each in self.plugins if not set(each.names) & set(names)]


@functools.cache
def builtin() -> Catalogue:
    """The catalogue without plugins."""
    return Catalogue()


def list_protocols_if_built() -> list[Protocol]:
    """The built-in protocols, or none before the first build. It never waits for a build."""
    if not build.RUNNER.exists():
        return []
    try:
        return list(map(_read_protocol, runner.describe()["protocols"]))
    except (Failure, KeyError):
        # The runner is older than this code.
        return []


def list_names_if_built() -> list[str]:
    """For help texts."""
    return [name for each in list_protocols_if_built() for name in each.names]
