"""Checks the sections that set protocols' parameters, and merges them into a router's settings."""

from . import hop_limit, peers, wifi
from .catalogue import (CLASSIC, ROOT_PARAMETER, SHARED_SECTION, VARIANTS, Catalogue, Protocol,
                        base_of)
from .document import Table
from .parameters import parameter, present
from .schema import Invalid, Section


def _check_against_radio(section: Section, radio: Table) -> None:
    if rate := section.filled.get("BroadcastRate"):
        try:
            wifi.broadcast_rate(radio)(rate)
        except Invalid as invalid:
            raise section.error("BroadcastRate", str(invalid)) from None
    for key in ("SignalThreshold", "BroadcastPowerCut", "BroadcastRate"):
        has_signals = radio["model"] == "measured" and key == "SignalThreshold"
        if section.filled.get(key) and not wifi.has_mac(radio) and not has_signals:
            section.note(key, f"has no effect on the {radio['model']} radio")


def check_parameters(top: Section, section: Section, protocol: Protocol | None,
                     parameters: Table) -> None:
    """Checks a protocol's own section, a variant's, or without `protocol` the shared one."""
    if protocol and "root" in protocol.needs and ROOT_PARAMETER in section:
        raise section.error(ROOT_PARAMETER, "cannot be set for all nodes. In a scenario, the roots "
                            "are nodes.gateways, or else node 0; a real node has --root")
    for key, declared in parameters.items():
        if key in section:
            section.take(key, parameter(declared))
    if "radio" in top.filled:
        _check_against_radio(section, top.filled["radio"])


def _check_section(top: Section, name: str, catalogue: Catalogue) -> None:
    protocol = catalogue.protocols.get(name)
    # A plugin that the file does not mention leaves no trace in the other protocols' results.
    if protocol and protocol.plugin and name not in top:
        return
    parameters = catalogue.list_section_parameters(name)
    check_parameters(top, top.section(name, parameters), protocol, parameters)


def list_sections(name: str, scenario: Table, catalogue: Catalogue,
                  autoconfigures: bool = False) -> dict[str, Table]:
    """The sections that set the parameters of `name`, by their dotted names, with their values.

    A later one overrides an earlier one.
    """
    base = base_of(name, scenario)
    names = catalogue.list_sections_for(base)
    if autoconfigures and (replacement := catalogue.find_autoconfiguring(base)):
        names.append(replacement.name)
    sections = {each: scenario.get(each, {}) for each in names}
    if name != base:
        sections[f"{VARIANTS}.{name}"] = {
            key: value for key, value in scenario[VARIANTS][name].items() if key != "protocol"}
    return sections


def list_given(name: str, scenario: Table, catalogue: Catalogue,
               autoconfigures: bool = True) -> Table:
    """The values that the scenario gives to the parameters of `name`."""
    return {key: value
            for values in list_sections(name, scenario, catalogue, autoconfigures).values()
            for key, value in values.items()}


def find_section_that_sets(key: str, name: str, scenario: Table,
                           catalogue: Catalogue) -> str | None:
    """The section whose value of a parameter applies to `name`."""
    sections = list_sections(name, scenario, catalogue)
    return next((section for section in reversed(sections) if key in sections[section]), None)


def check_inherited_values(top: Section, name: str, catalogue: Catalogue) -> None:
    """A protocol may narrow the range of a parameter that [routers] or its base also sets."""
    given = list_given(name, top.filled, catalogue, autoconfigures=False)
    for key, declared in catalogue.routers[base_of(name, top.filled)].parameters.items():
        if key in given:
            try:
                parameter(declared)(given[key])
            except Invalid as invalid:
                section = find_section_that_sets(key, name, top.filled, catalogue)
                raise top.error(f"{section}.{key}", f"for {name} it {invalid}") from None


def check_sections(top: Section, running: list[str], catalogue: Catalogue) -> None:
    """`running` are the names to check the inherited values for."""
    for name in (SHARED_SECTION, *catalogue.protocols):
        _check_section(top, name, catalogue)
    for name in running:
        if name in catalogue.routers:
            check_inherited_values(top, name, catalogue)


def _list_defaults(protocol: Protocol, preset: str) -> Table:
    """The runner or `node` makes a node the root, so that parameter is left out."""
    return {key: present(declared["unit"], declared[preset])
            for key, declared in protocol.parameters.items()
            if not (key == ROOT_PARAMETER and "root" in protocol.needs)}


def make(name: str, scenario: Table, catalogue: Catalogue,
         addressing: Table | None = None) -> Table:
    """What the runner needs to make a router: its type, every parameter, and its plugin if any.

    `addressing` has the attributes of a router that finds its own address.
    """
    base = base_of(name, scenario)
    names = {"name": name} | ({} if name == base else {"variant_of": base})
    given = list_given(name, scenario, catalogue, autoconfigures=bool(addressing))
    if base in peers.PEERS:
        return names | peers.settings(base, given, catalogue.described)
    if base not in catalogue.routers:
        return names
    protocol = (catalogue.find_autoconfiguring(base) if addressing
                else None) or catalogue.routers[base]
    preset = "classic" if base.endswith(CLASSIC) else "best"
    defaults = hop_limit.adapt_defaults(_list_defaults(protocol, preset), scenario)
    parameters = {key: given.get(key, default) for key, default in defaults.items()}
    settings: Table = {**names, "type": protocol.type_names[preset],
                       "parameters": parameters | (addressing or {})}
    if protocol.plugin:
        return settings | {"plugin": str(protocol.plugin.library),
                           "plugin_digest": protocol.plugin.digest}
    return settings


def list_member_settings(settings: Table) -> list[Table]:
    """The different routers' settings in a plan's "protocol"."""
    return list(settings.get("members", [settings]))
