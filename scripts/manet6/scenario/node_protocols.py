"""The keys of a scenario's [nodes] that give each node its protocol and its kind of address."""

from typing import Any

from . import addresses, peers, protocol_settings
from .catalogue import MIXED, VARIANTS, Catalogue, base_of, list_members, list_running
from .document import Table
from .schema import Check, Invalid, Section, choice, list_of, show

ADDRESS_KEYS = ["addresses", "prefix", "first_address"]
KEYS = ["protocols", *ADDRESS_KEYS]
_FIXED = "a network with fixed addresses"


def _for_each_node(count: int, item: Check[str]) -> Check[list[str]]:
    def check(value: Any) -> list[str]:
        items = list_of(item)(value)
        if len(items) != count:
            raise Invalid(f"must have an entry for each of the {count} nodes, not {len(items)}")
        return items
    return check


def _addressing_of(name: str, catalogue: Catalogue) -> tuple[bool, ...]:
    """What decides the addresses in a network. All of its nodes must agree on this."""
    protocol = catalogue.routers.get(name)
    needs = protocol.needs if protocol else []
    return (bool(protocol and protocol.assigns_addresses), "root" in needs,
            "prefix_per_gateway" in needs)


def _can_exchange_routes(one: str, other: str, catalogue: Catalogue) -> bool:
    """Two protocols hear each other's messages only on the same port. Port 0 means no messages."""
    ports = {catalogue.routers[name].port if name in catalogue.routers
             else peers.port_of(name, catalogue.described) for name in (one, other)}
    is_same_table = catalogue.routers.get(one, one) == catalogue.routers.get(other, other)
    return is_same_table or (len(ports) == 1 and 0 not in ports)


def check_mixture(top: Section, nodes: Section, catalogue: Catalogue) -> None:
    """Checks nodes.protocols."""
    scenario = top.filled
    names = scenario["protocols"]
    if MIXED in names and "protocols" not in nodes:
        raise nodes.error("protocols", f"is missing; {MIXED} needs a protocol for each node")
    allowed = [*catalogue.routers, *peers.PEERS]
    allowed += [name for name in scenario.get(VARIANTS, {}) if base_of(name, scenario) in allowed]
    nodes.take_if(MIXED in names, "protocols", _for_each_node(
        nodes.filled["count"], lambda value: catalogue.check_name(value, allowed)), None,
        f"a protocol other than {MIXED}")
    first, *others = list_members(MIXED, scenario) if MIXED in names else [""]
    for name in (first, *others):
        if name in peers.PEERS and not peers.PEERS[name].mixes:
            raise nodes.error("protocols", f"{name} cannot be part of a {MIXED} network: ns-3 "
                                           "crashes unless every node runs it")
    for other in others:
        if catalogue.is_ipv4(other) != catalogue.is_ipv4(first):
            raise nodes.error("protocols", f"of {first} and {other}, one routes IPv4 and one IPv6")
        if _addressing_of(other, catalogue) != _addressing_of(first, catalogue):
            raise nodes.error("protocols", f"{first} and {other} give addresses in different ways")
    for other in others:
        if not _can_exchange_routes(first, other, catalogue):
            nodes.note("protocols", f"{first} and {other} share the channel, but find no routes "
                                    "through each other")
            break


def _first_addresses(count: int, prefix: str) -> Check[Table]:
    def check(value: Any) -> Table:
        if not isinstance(value, dict):
            raise Invalid(f'must be a table, as in {{ 0 = "fd00::5" }}, not {show(value)}')
        for node in value.keys() - set(map(str, range(count))):
            raise Invalid(f"there is no node {show(node)}; the nodes are 0 to {count - 1}")
        return {node: addresses.first_address(address, prefix) for node, address in value.items()}
    return check


def _asks_for_auto(nodes: Table, node: int) -> bool:
    modes = nodes.get("addresses", "fixed")
    return bool((modes if isinstance(modes, str) else modes[node]) == "auto")


def has_auto_addresses(nodes: Table) -> bool:
    return any(_asks_for_auto(nodes, node) for node in range(nodes["count"]))


def list_autoconfiguring_names(catalogue: Catalogue) -> list[str]:
    return [name for name in catalogue.routers if catalogue.find_autoconfiguring(name)]


def check_addresses(top: Section, nodes: Section, catalogue: Catalogue) -> None:
    count = nodes.filled["count"]
    mode = choice(["fixed", "auto"])
    if "addresses" in nodes:
        nodes.take("addresses", _for_each_node(count, mode)
                   if isinstance(nodes.get("addresses"), list) else mode)
    is_auto = has_auto_addresses(nodes.filled)
    nodes.take_if(is_auto, "prefix", addresses.prefix, addresses.DEFAULT_PREFIX, _FIXED)
    prefix = addresses.prefix(nodes.get("prefix") or addresses.DEFAULT_PREFIX)
    nodes.take_if(is_auto, "first_address", _first_addresses(count, prefix), {}, _FIXED)
    if not is_auto:
        for protocol in catalogue.protocols.values():
            if protocol.autoconfigures and top.get(protocol.name):
                top.note(protocol.name, f"{_FIXED} does not use it")
        return
    for node in nodes.filled["first_address"]:
        if not _asks_for_auto(nodes.filled, int(node)):
            raise nodes.error("first_address", f"node {node} has a fixed address")
    able = list_autoconfiguring_names(catalogue)
    for name in list_running(top.filled):
        if name not in able:
            nodes.note("addresses", f"{name} keeps its usual addresses; only "
                                    f"{' and '.join(able)} find their own")


def note_unused_addressing(top: Section, catalogue: Catalogue) -> None:
    """For the parameters of a variant that only a router that finds its own address has."""
    if has_auto_addresses(top.filled["nodes"]):
        return
    for name, variant in top.filled.get(VARIANTS, {}).items():
        if protocol := catalogue.routers.get(variant["protocol"]):
            for key in variant:
                if key != "protocol" and key not in protocol.parameters:
                    top.note(f"{VARIANTS}.{name}.{key}", f"{_FIXED} does not use it")


def settings(name: str, scenario: Table, catalogue: Catalogue) -> Table:
    """A plan's "protocol": one router's settings, with "members" if the nodes differ."""
    nodes = scenario["nodes"]
    names = nodes["protocols"] if name == MIXED else [name] * nodes["count"]
    roles = [(each, _asks_for_auto(nodes, node)
              and bool(catalogue.find_autoconfiguring(base_of(each, scenario))))
             for node, each in enumerate(names)]
    # summary.json shows the first member's parameters, and an autoconfiguring one has the most.
    kinds = sorted(set(roles), key=lambda role: (not role[1], role))
    members = [protocol_settings.make(each, scenario, catalogue,
                                      addresses.addressing(nodes["prefix"]) if is_auto else None)
               for each, is_auto in kinds]
    whole = members[0]
    if name == MIXED or len(members) > 1:
        whole = {"name": name, "parameters": whole["parameters"], "members": members,
                 "member_of": list(map(kinds.index, roles))}
        if (base := base_of(name, scenario)) != name:
            whole["variant_of"] = base
    if own := {node: {"FirstAddress": address}
               for node, address in nodes.get("first_address", {}).items() if roles[int(node)][1]}:
        whole["own_parameters"] = own
    return whole
