"""./manet6 node: checks what was typed, then becomes the router."""

import ipaddress
import json
import os
import re
from argparse import Namespace
from pathlib import Path

from . import build, document, protocols, services
from .document import Table
from .errors import BadInput, say
from .scenario import mesh_address
from .schema import Invalid, Section, choice, integer, show

NODE = build.BIN / "manet6-node"
DEFAULT_FREQUENCY = 2412
_MAX_SSID_BYTES = 32
_DEFAULT_ROOT = "fd00::1000:0:0:0"


def _address(arguments: Namespace) -> Table:
    is_tree = arguments.protocol in protocols.TREES
    text = arguments.address
    if text is None and not is_tree:
        raise Invalid(f"is missing; {arguments.protocol} needs this host's, as in fd00::1")
    if text is None and not arguments.root and arguments.gateway is None:
        return {}
    host, slash, length = (_DEFAULT_ROOT if text is None else text).partition("/")
    if slash and is_tree and length != "64":
        raise Invalid("a tree's prefix has the length 64")
    if slash and not (length.isascii() and length.isdigit() and 3 <= int(length) <= 126):
        raise Invalid("the prefix's length must be from 3 to 126")
    return {"address": str(mesh_address(host)), "prefix_length": int(length) if slash else 64}


def _text(text: str) -> str:
    if not text.isprintable():
        raise Invalid("must be printable UTF-8")
    return text


def _settings(arguments: Namespace) -> Table:
    option = "--protocol"
    try:
        choice(protocols.OURS)(arguments.protocol)
        option = "--root"
        if arguments.root and arguments.protocol not in protocols.TREES:
            raise Invalid(f"only a tree has a root, and this is {arguments.protocol}")
        option = "--address"
        settings = _address(arguments)
        option = "--iface"
        settings["interfaces"] = [_text(name) for name in arguments.iface]
        option = "--gateway"
        if arguments.gateway is not None:
            settings |= {"uplink": _text(arguments.gateway), "nat64": arguments.nat64}
        option = "--pcap"
        if arguments.pcap:
            settings["pcap"] = _text(str(arguments.pcap.absolute()))
        option = "--ssid"
        if arguments.ssid is not None:
            if not 1 <= len(_text(arguments.ssid).encode()) <= _MAX_SSID_BYTES:
                raise Invalid(f"must have 1 to {_MAX_SSID_BYTES} bytes")
            settings |= {"ssid": arguments.ssid, "frequency": DEFAULT_FREQUENCY}
        option = "--frequency"
        if arguments.frequency is not None:
            if arguments.ssid is None:
                raise Invalid("needs --ssid")
            settings["frequency"] = integer(700, 72_000)(arguments.frequency)
    except Invalid as invalid:
        raise BadInput(f"{option}: {invalid}") from None
    return settings


def _protocol(arguments: Namespace) -> Table:
    table: Table = {}
    for setting in arguments.set:
        document.override(table, Path("--set"), setting)
    top = Section(Path("--set"), "", table, [protocols.SHARED, *protocols.SECTIONS])
    described = protocols.describe()
    protocols.check_sections(top, described)
    return protocols.settings(arguments.protocol, top.filled, described)


def _resolver(text: str) -> str:
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        raise BadInput(f"--dns: must be an IP address, not {show(text)}") from None
    if not re.fullmatch(r"[\w.:%-]+", str(address)):
        raise BadInput(f"--dns: {show(text)} names no interface")
    return str(address)


def _services(arguments: Namespace, settings: Table) -> services.Plan | None:
    for option, needed in (("masquerade", "gateway"), ("nat64", "gateway"), ("dns", "nat64")):
        if getattr(arguments, option) and not getattr(arguments, needed):
            raise BadInput(f"--{option}: needs --{needed}")
    if not arguments.masquerade and not arguments.nat64:
        return None
    resolvers = list(map(_resolver, arguments.dns))
    if arguments.nat64 and not resolvers:
        resolvers = services.system_resolvers()
    address = ipaddress.IPv6Interface((settings["address"], settings["prefix_length"]))
    return services.Plan(address, arguments.gateway, arguments.masquerade, resolvers)


def node(arguments: Namespace) -> None:
    settings = _settings(arguments)
    plan = _services(arguments, settings)
    build.build_for_interfaces(NODE.name, build.RUNNER.name)
    settings["protocol"] = _protocol(arguments)
    if arguments.root:
        settings["protocol"]["parameters"][protocols.ROOT] = True
    if plan:
        build.install(services.PACKAGES_FOR_NAT64 if plan.resolvers
                      else services.PACKAGES_TO_MASQUERADE)
        settings["services"] = services.fork(plan)
    if arguments.nat64:
        say(f"the mesh's hosts need this in /etc/resolv.conf: nameserver {services.RESOLVER}")
    os.execve(NODE, [NODE.name, json.dumps(settings)], build.environment())
