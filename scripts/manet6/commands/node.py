"""./manet6 node: checks the options, then replaces this process with the router."""

import ipaddress
import json
import os
import re
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..scenario import addresses, document, parameter_conflicts, protocol_settings
from ..scenario.catalogue import ROOT_PARAMETER, SHARED_SECTION, Catalogue, Protocol
from ..scenario.document import Table
from ..scenario.limits import MAX_METRES
from ..scenario.node_protocols import list_autoconfiguring_names
from ..scenario.schema import Invalid, Section, integer, number, show
from ..system import build, services
from ..system.errors import BadInput, say
from . import plugin_option

NODE = build.BIN / "manet6-node"
DEFAULT_FREQUENCY = 2412
_MAX_SSID_BYTES = 32
# The router takes an IPv4 address in its IPv4-mapped form, whose prefix is this much longer.
_MAPPED_BITS = 96
_POWER_SUPPLIES = Path("/sys/class/power_supply")
# A driver reports either energy or electric charge.
_BATTERY_FILES = [("energy_now", "energy_full"),
                  ("charge_now", "charge_full", "voltage_min_design")]


@contextmanager
def checking(option: str) -> Iterator[None]:
    """Puts the option's name in front of what is wrong with its value."""
    try:
        yield
    except Invalid as invalid:
        raise BadInput(f"{option}: {invalid}") from None


def _choose_name(arguments: Namespace, catalogue: Catalogue) -> str:
    plugins = [each.name for each in catalogue.plugins]
    with checking("--protocol"):
        if arguments.protocol is not None:
            return catalogue.check_name(arguments.protocol, list(catalogue.routers))
        if len(plugins) > 1:
            raise Invalid(f"is missing; choose one of the plugins {', '.join(plugins)}")
    return plugins[0] if plugins else catalogue.default


def _address(arguments: Namespace, name: str, protocol: Protocol) -> Table:
    text, is_ipv4 = arguments.address, protocol.is_ipv4
    if text is None and not protocol.assigns_addresses:
        raise Invalid(f"is missing; {name} needs this host's address, as in "
                      + ("10.0.0.1/24" if is_ipv4 else "fd00::1"))
    if text is None:
        if "root" not in protocol.needs or not (arguments.root or arguments.gateway is not None):
            return {}
        text = str(addresses.subnet_of(addresses.DEFAULT_PREFIX)[protocol.root_identifier])
    host, slash, length = text.partition("/")
    usual, longest = (24, 30) if is_ipv4 else (64, 126)
    if slash and "prefix_per_gateway" in protocol.needs and length != "64":
        raise Invalid(f"for {name} the prefix must have the length 64")
    if slash and not (length.isascii() and length.isdigit() and 3 <= int(length) <= longest):
        raise Invalid(f"the prefix's length must be from 3 to {longest}")
    address = addresses.mesh_address(host, is_ipv4)
    bits = int(length) if slash else usual
    if is_ipv4 and address == ipaddress.ip_network((address, bits), False).broadcast_address:
        raise Invalid("is its subnet's broadcast address")
    return {"address": str(address), "prefix_length": bits + is_ipv4 * _MAPPED_BITS}


def _addressing(arguments: Namespace, name: str, catalogue: Catalogue) -> Table:
    """The attributes of a router that finds its own address. Empty for any other router."""
    able = list_autoconfiguring_names(catalogue)
    if arguments.address is not None or name not in able:
        for option in ("prefix", "first_address"):
            if getattr(arguments, option) is not None:
                raise BadInput(f"--{option.replace('_', '-')}: is for {' or '.join(able)} with no "
                               "--address")
        return {}
    with checking("--prefix"):
        prefix = addresses.prefix(addresses.DEFAULT_PREFIX if arguments.prefix is None
                                  else arguments.prefix)
    attributes = addresses.addressing(prefix)
    if arguments.first_address is not None:
        with checking("--first-address"):
            attributes["FirstAddress"] = addresses.first_address(arguments.first_address, prefix)
    return attributes


def _position(text: str) -> list[float]:
    try:
        coordinates = [float(word) for word in text.split(",")]
    except ValueError:
        coordinates = []
    if len(coordinates) not in (2, 3):
        raise Invalid(f"must be X,Y or X,Y,Z in metres, not {show(text)}")
    return list(map(number(-MAX_METRES, MAX_METRES), coordinates))


def _battery(text: str) -> str | None:
    """The folder in which Linux describes the battery, or None for mains power."""
    if text == "mains":
        return None
    folder = Path(text).absolute() if "/" in text else _POWER_SUPPLIES / text
    if not any(all(os.path.isfile(folder / name) for name in names) for names in _BATTERY_FILES):
        raise Invalid(f"{show(str(folder))} describes no battery; name one in {_POWER_SUPPLIES}, "
                      "such as BAT0, or give mains")
    return str(folder)


def _text(text: str) -> str:
    if not text.isprintable():
        raise Invalid("must be printable UTF-8")
    return text


def read_cell(arguments: Namespace) -> Table:
    """The settings of --ssid and --frequency."""
    settings: Table = {}
    if arguments.ssid is not None:
        with checking("--ssid"):
            if not 1 <= len(_text(arguments.ssid).encode()) <= _MAX_SSID_BYTES:
                raise Invalid(f"must have 1 to {_MAX_SSID_BYTES} bytes")
        settings |= {"ssid": arguments.ssid, "frequency": DEFAULT_FREQUENCY}
    if arguments.frequency is not None:
        with checking("--frequency"):
            if arguments.ssid is None:
                raise Invalid("needs --ssid")
            settings["frequency"] = integer(700, 72_000)(arguments.frequency)
    return settings


def _host_settings(arguments: Namespace) -> Table:
    """The settings that do not depend on the protocol."""
    settings: Table = {}
    with checking("--iface"):
        settings["interfaces"] = [_text(name) for name in arguments.iface]
    if arguments.gateway is not None:
        with checking("--gateway"):
            settings |= {"uplink": _text(arguments.gateway), "nat64": arguments.nat64}
    if arguments.pcap:
        with checking("--pcap"):
            settings["pcap"] = _text(str(arguments.pcap.absolute()))
    settings |= read_cell(arguments)
    if arguments.position is not None:
        with checking("--position"):
            settings["position"] = _position(arguments.position)
    if arguments.battery is not None:
        with checking("--battery"):
            settings["battery"] = _battery(_text(arguments.battery))
    for option, needed in (("masquerade", "gateway"), ("nat64", "gateway"), ("dns", "nat64")):
        if getattr(arguments, option) and not getattr(arguments, needed):
            raise BadInput(f"--{option}: needs --{needed}")
    return settings


def _check_needs(arguments: Namespace, name: str, protocol: Protocol) -> None:
    if arguments.root and "root" not in protocol.needs:
        raise BadInput(f"--root: {name} has no root")
    if arguments.position is None and "position" in protocol.needs:
        raise BadInput(f"--position: is missing; {name} needs this node's position, as in 0,120")
    if arguments.position is not None and "position" not in protocol.needs:
        raise BadInput(f"--position: {name} does not use a position")
    if arguments.battery is None and "battery" in protocol.needs:
        raise BadInput(f"--battery: is missing; {name} needs this node's battery, as in BAT0, or "
                       "mains if it has none")
    if arguments.battery is not None and "battery" not in protocol.needs:
        raise BadInput(f"--battery: {name} does not use a battery")


def _router_settings(name: str, overrides: list[str], catalogue: Catalogue,
                     addressing: Table) -> Table:
    table: Table = {}
    for setting in overrides:
        document.override(table, Path("--set"), setting)
    top = Section(Path("--set"), "", table, [SHARED_SECTION, *catalogue.protocols])
    protocol_settings.check_sections(top, [name], catalogue)
    settings = protocol_settings.make(name, top.filled, catalogue, addressing)
    parameter_conflicts.note_routers([(top, settings)], catalogue)
    top.say_notes()
    return settings


def _resolver(text: str) -> str:
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        raise BadInput(f"--dns: must be an IP address, not {show(text)}") from None
    if not re.fullmatch(r"[\w.:%-]+", str(address)):
        raise BadInput(f"--dns: {show(text)} names no interface")
    return str(address)


def _plan_services(arguments: Namespace, protocol: Protocol, settings: Table, addressing: Table,
                   resolvers: list[str]) -> services.Plan | None:
    if not arguments.masquerade and not arguments.nat64:
        return None
    if arguments.nat64 and protocol.is_ipv4:
        raise BadInput(f"--nat64: {protocol.name} routes IPv4 already; use --masquerade")
    if arguments.nat64 and "address" not in settings:
        raise BadInput("--nat64: needs --address, at which its name server listens")
    if not addressing and "address" not in settings:
        raise BadInput("--masquerade: needs --address, which gives the mesh's prefix")
    if arguments.nat64 and not resolvers:
        resolvers = services.system_resolvers()
    address = ipaddress.ip_interface(
        (addressing["Prefix"], 64) if addressing
        else (settings["address"], settings["prefix_length"] - protocol.is_ipv4 * _MAPPED_BITS))
    return services.Plan(address, arguments.iface, arguments.gateway, arguments.masquerade,
                         resolvers)


def node(arguments: Namespace) -> None:
    settings = _host_settings(arguments)
    resolvers = list(map(_resolver, arguments.dns))
    catalogue = plugin_option.load(arguments.plugin, build.PACKAGES_FOR_INTERFACES)
    name = _choose_name(arguments, catalogue)
    protocol = catalogue.routers[name]
    _check_needs(arguments, name, protocol)
    addressing = _addressing(arguments, name, catalogue)
    if not addressing:
        with checking("--address"):
            settings |= _address(arguments, name, protocol)
    plan = _plan_services(arguments, protocol, settings, addressing, resolvers)
    settings["protocol"] = _router_settings(name, arguments.set, catalogue, addressing)
    if arguments.root:
        settings["protocol"]["parameters"][ROOT_PARAMETER] = True
    plugin_option.note_unused(catalogue, [name])
    build.build(NODE.name, part="EMU")
    if plan:
        build.install(services.PACKAGES_FOR_NAT64 if plan.resolvers
                      else services.PACKAGES_TO_MASQUERADE)
        settings["services"] = services.fork(plan)
    if arguments.nat64:
        say(f"the mesh's hosts need this in /etc/resolv.conf: nameserver {services.RESOLVER}")
    os.execve(NODE, [NODE.name, json.dumps(settings)], build.environment())
