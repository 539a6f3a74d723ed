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

SECTIONS = ["aodv6", "heat", "tree"]
# These run on real interfaces too.
OURS = [name + preset for name in SECTIONS for preset in ("", "-classic")]
# These give nodes their addresses.
TREES = ["tree", "tree-classic"]
# These know no gateways.
PEERS = ["ns3-aodv", "ns3-olsr", "ns3-dsdv"]
NAMES = [*OURS, *PEERS, "oracle", "direct"]
MULTICASTING = [*TREES, "direct"]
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
    declared_by = {name: described[name]["parameters"] for name in SECTIONS}
    shared = {key: declared for key, declared in declared_by[SECTIONS[0]].items()
              if all(key in others for others in declared_by.values())}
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


def settings(name: str, scenario: Table, described: Table) -> Table:
    """What the runner needs to know of a protocol: for ours, its type and every parameter."""
    section = name.removesuffix("-classic")
    if section not in SECTIONS:
        return {"name": name}
    preset = "best" if name == section else "classic"
    defaults = {key: present(declared["unit"], declared[preset])
                for key, declared in described[section]["parameters"].items() if key != ROOT}
    return {"name": name, "type": described[section][preset],
            "assigns_addresses": described[section]["assigns_addresses"],
            "parameters": defaults | scenario[SHARED] | scenario[section]}
