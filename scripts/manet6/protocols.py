"""The protocols' names, and their parameters as the core declares them."""

import json
import re
import subprocess
from decimal import Decimal
from typing import Any

from . import schema
from .build import RUNNER
from .document import Table
from .schema import Check, Invalid, Section, integer, show

# These route IPv4, and start from what is set for their twins.
TWINS = {"aodv4": "aodv6", "heat4": "heat"}
_DESIGNS = ["aodv6", "heat", "tree", *TWINS]
# This section has what aodv6 needs besides, where it finds its own address.
AUTOCONF = "autoconf"
# This is aodv6 with flooded file sharing, and its section has what that needs.
ORION = "orion"
SECTIONS = [*_DESIGNS, AUTOCONF, ORION]
# These run on real interfaces too.
OURS = [name + preset for name in _DESIGNS for preset in ("", "-classic")] + [ORION]
# These give nodes their addresses.
TREES = ["tree", "tree-classic"]
# These can do so on request.
AUTOCONFIGURING = ["aodv6", "aodv6-classic"]
# These know no gateways.
PEERS = ["ns3-aodv", "ns3-olsr", "ns3-dsdv"]
MIXED = "mixed"
NAMES = [*OURS, *PEERS, "oracle", "direct", MIXED]
MULTICASTING = [*TREES, "direct"]
SHARING = [*TREES, ORION]
# This section sets, for all of ours, a parameter that all have.
SHARED = "routers"
ROOT = "Root"
WIFI_RATES = (1, 2, 5.5, 11)

# What the core counts a fraction in.
_ONE = 10 ** 6
_NANOSECONDS = {"h": 3600 * 10 ** 9, "min": 60 * 10 ** 9, "s": 10 ** 9, "ms": 10 ** 6,
                "us": 10 ** 3, "ns": 1}
_TIME = re.compile(rf"\+?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]{{1,2}})?"
                   rf" ?({'|'.join(_NANOSECONDS)})?")


def describe() -> Table:
    """By section: the TypeId names of its two presets, and its parameters."""
    described: Table = json.loads(subprocess.check_output([RUNNER, "--describe"]))
    return described


def section_of(name: str) -> str:
    return name.removesuffix("-classic")


def router_of(name: str) -> str:
    """The design that routes its data."""
    return "aodv6" if name == ORION else section_of(name)


def is_ipv4(name: str) -> bool:
    return section_of(name) in TWINS or name in PEERS


def members(name: str, scenario: Table) -> list[str]:
    """The protocols that run under a name, each once."""
    return list(dict.fromkeys(scenario["nodes"]["protocols"])) if name == MIXED else [name]


def own_parameters(section: str, described: Table) -> Table:
    """Those that are set in the section."""
    return {key: declared for key, declared in described[section]["parameters"].items()
            if section in _DESIGNS or key not in described["aodv6"]["parameters"]}


def present(unit: str, number: int) -> float | str:
    """A value of the core's as a scenario gives it."""
    if unit == "fraction":
        return number / _ONE
    if unit != "time":
        return bool(number) if unit == "flag" else number
    suffix = next(name for name in ("s", "ms", "us", "ns") if number % _NANOSECONDS[name] == 0)
    return f"{number // _NANOSECONDS[suffix]}{suffix}"


def _nanoseconds(value: Any) -> int:
    match = _TIME.fullmatch(str(value)) if isinstance(value, (str, int, float)) else None
    if not match:
        raise Invalid(f'must be a time of 0 or more, such as "1s" or "250ms", not {show(value)}')
    return round(Decimal(match[1] + (match[2] or "")) * _NANOSECONDS[match[3] or "s"])


def _parameter(declared: Table) -> Check[float | str]:
    unit, low, high = declared["unit"], declared["min"], declared["max"]

    def check(value: Any) -> float | str:
        if unit == "fraction":
            return round(schema.number(low / _ONE, high / _ONE)(value) * _ONE) / _ONE
        if unit == "count":
            return integer(low, high)(value)
        if unit == "flag":
            return schema.flag(value)
        if not low <= _nanoseconds(value) <= high:
            raise Invalid(f"must be from {present(unit, low)} to {present(unit, high)}, "
                          f"not {show(value)}")
        return present(unit, _nanoseconds(value))
    return check


def _check_against_radio(section: Section, model: str) -> None:
    rate = section.filled.get("BroadcastRate")
    if rate and model != "ideal" and rate not in WIFI_RATES:
        raise section.error("BroadcastRate", f"802.11b sends at 1, 2, 5.5 or 11 Mb/s, not {rate:g}")
    for key in ("SignalThreshold", "BroadcastPowerCut", "BroadcastRate"):
        if section.filled.get(key) and model == "ideal":
            section.note(key, "has no effect on the ideal radio")


def check_sections(top: Section, described: Table) -> None:
    declared_by = {name: own_parameters(name, described) for name in SECTIONS}
    shared = {key: declared for key, declared in declared_by[SECTIONS[0]].items()
              if all(key in declared_by[name] for name in _DESIGNS)}
    for name, parameters in ({SHARED: shared} | declared_by).items():
        section = top.section(name, parameters)
        if ROOT in section:
            raise section.error(ROOT, "is for one node alone; a scenario's roots are "
                                "nodes.gateways or else node 0, and a real one is made by --root")
        for key, declared in parameters.items():
            if key in section:
                section.take(key, _parameter(declared))
        if "radio" in top.filled:
            _check_against_radio(section, top.filled["radio"]["model"])


def settings(name: str, scenario: Table, described: Table,
             addressing: Table | None = None) -> Table:
    """What the runner needs to know of a protocol: for ours, its type and every parameter.

    With `addressing`, its attributes for that, the router finds its own address.
    """
    section = section_of(name)
    if name not in OURS:
        return {"name": name, "is_ipv4": is_ipv4(name)}
    preset = "best" if name == section else "classic"
    kind = described[AUTOCONF if addressing else section]
    parameters = {key: present(declared["unit"], declared[preset])
                  for key, declared in kind["parameters"].items() if key != ROOT}
    for layer in (SHARED, TWINS.get(section, router_of(name)), section):
        parameters |= scenario[layer]
    if addressing:
        parameters |= scenario[AUTOCONF] | addressing
    return ({"name": name, "type": kind[preset], "parameters": parameters}
            | {key: kind[key] for key in ("assigns_addresses", "is_ipv4", "is_tree")})
