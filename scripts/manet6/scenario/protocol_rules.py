"""The rules of a scenario that depend on what its protocols can do and need."""

from collections.abc import Sequence
from typing import Any

from . import engine, node_protocols, peers, protocol_settings, sharing_workload, variants
from .addresses import real_host
from .catalogue import DIRECT, VARIANTS, Catalogue, base_of, list_names_in_use, list_running
from .nodes import has_places
from .schema import Check, Invalid, Section, choice, list_of, show

KEYS = ["protocols", VARIANTS]
# The words that a flow may have in place of a node's number.
SOURCES = ("random", "internet")
TARGETS = (*SOURCES, "all")


def is_real(end: int | str) -> bool:
    """Whether a flow's end is the address of a real host."""
    return isinstance(end, str) and end not in TARGETS


def protocol_names(catalogue: Catalogue, variant_names: Sequence[str] = ()) -> Check[list[str]]:
    def check(value: Any) -> list[str]:
        names = list_of(lambda name: catalogue.check_name(
            name, [*catalogue.names, *variant_names]))(value)
        if not names or len(set(names)) < len(names):
            raise Invalid(f"must name one protocol or more, each once, not {show(value)}")
        return names
    return check


def _list_default_protocols(top: Section, catalogue: Catalogue) -> list[str]:
    names = [catalogue.default, next(iter(peers.PEERS))]
    if engine.is_fast(top.filled["radio"]):
        names.pop()
    if sharing_workload.KEY in top:
        names = [each.name for each in catalogue.protocols.values()
                 if each.shares_files and not each.plugin]
    return names[:1] if top.filled["bridges"] else names


def _check_needs(top: Section, nodes: Section, catalogue: Catalogue) -> None:
    scenario = top.filled
    for name in scenario["protocols"]:
        if scenario["bridges"] and base_of(name, scenario) not in catalogue.routers:
            raise top.error("protocols", f"{name} cannot route on a real interface; with "
                            f"[[bridges]], choose from {', '.join(catalogue.routers)}")
    sharing = catalogue.list_names_with("shares_files")
    for name in list_running(scenario):
        if sharing_workload.KEY in scenario and name not in sharing:
            raise top.error("protocols", f"{name} shares no files; with [{sharing_workload.KEY}], "
                                         f"choose from {', '.join(sharing)}")
        needs = catalogue.routers[name].needs if name in catalogue.routers else []
        if "gateway" in needs and not nodes.filled["gateways"] and not scenario["bridges"]:
            nodes.note("gateways", f"there are none, so {name} routes nothing"
                       + " unless it elects a stand-in"
                       * ("StandInWait" in catalogue.routers[name].parameters))
        if "position" in needs and not has_places(nodes.filled):
            raise nodes.error("topology" if "topology" in nodes.filled else "links",
                              f"gives the nodes no positions, and {name} needs them")


def _check_flow(top: Section, flow: Section, catalogue: Catalogue) -> None:
    nodes, target = top.filled["nodes"], flow.filled["to"]
    running = list_running(top.filled)
    multicasting = catalogue.list_names_with("carries_multicast")
    for name in running:
        for end in ("from", "to"):
            if is_real(flow.filled[end]):
                flow.take(end, real_host(nodes["count"], catalogue.is_ipv4(name)))
        if target == "all" and name not in (*multicasting, DIRECT):
            raise flow.error("to", f"{name} carries no multicast; use {' or '.join(multicasting)}")
        for key, other_key in (("from", "to"), ("to", "from")):
            if (name in peers.PEERS and flow.filled[other_key] == "internet"
                    and flow.filled[key] in nodes["gateways"]):
                raise flow.error(key, f"is a gateway, which for {name} is the internet itself")
    is_to_node = target == "random" or isinstance(target, int)
    has_two_addresses = set(running) & set(catalogue.list_names_with("has_home_address"))
    flow.take_if(is_to_node and bool(has_two_addresses), "address", choice(["home", "current"]),
                 "home", "a protocol without home addresses" if is_to_node
                 else f"a flow to {show(target)}")


def check(top: Section, nodes: Section, flows: list[Section], catalogue: Catalogue,
          added_names: Sequence[str]) -> None:
    """The rest of the scenario has been checked."""
    variant_sections = variants.check_protocols(top, catalogue)
    names = top.take("protocols", protocol_names(catalogue, list(variant_sections)),
                     _list_default_protocols(top, catalogue))
    names += [name for name in added_names if name not in names]
    node_protocols.check_mixture(top, nodes, catalogue)
    node_protocols.check_addresses(top, nodes, catalogue)
    _check_needs(top, nodes, catalogue)
    for flow in flows:
        _check_flow(top, flow, catalogue)
    protocol_settings.check_sections(top, [], catalogue)
    peers.check_sections(top, catalogue.described)
    variants.check_parameters(top, variant_sections, catalogue)
    node_protocols.note_unused_addressing(top, catalogue)
    for name in list_names_in_use(top.filled):
        base = base_of(name, top.filled)
        if base in catalogue.routers:
            protocol_settings.check_inherited_values(top, name, catalogue)
        elif base in peers.PEERS:
            peers.check_scenario(top, name, peers.PEERS[base], protocol_settings.list_given(
                name, top.filled, catalogue), catalogue.described)
