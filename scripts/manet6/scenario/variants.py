"""A scenario's [variants]: protocols under names of their own. doc/variants.md is the manual."""

import re
from collections.abc import Collection
from typing import Any

from . import peers, protocol_settings, results
from .catalogue import MIXED, SHARED_SECTION, VARIANTS, Catalogue, list_names_in_use
from .document import Table
from .schema import Invalid, Section, show

_MAX_NAME = 64
# A name is a folder, a step of a dotted key, an entry of --protocol and a cell of a CSV file.
_NAME = re.compile(rf"[A-Za-z0-9][A-Za-z0-9_+-]{{0,{_MAX_NAME - 1}}}")
_NUMBER = re.compile(r"[0-9]+([eE][-+]?[0-9]+)?")


def list_names(document: Table) -> list[str]:
    """The variants of a scenario that may not have been checked yet."""
    variants = document.get(VARIANTS)
    return list(variants) if isinstance(variants, dict) else []


def _check_names(variants: Section, names: list[str], catalogue: Catalogue) -> None:
    users = {SHARED_SECTION: "a section of scenarios",
             **dict.fromkeys([*results.FOLDERS, *results.STUDY_FOLDERS], "a folder of the results"),
             **{name: f"the protocol {name}" for name in [*catalogue.protocols, *catalogue.names]}}
    for name in names:
        if not _NAME.fullmatch(name) or _NUMBER.fullmatch(name):
            raise variants.error("", f'a name must have at most {_MAX_NAME} letters, digits, "-", '
                                 f'"_" and "+", start with a letter or digit, and not be a number, '
                                 f"not {show(name)}")
        # Some file systems have one folder for names that differ only in case.
        if name.lower() in users:
            raise variants.error(name, f"the name is taken by {users[name.lower()]}")
        users[name.lower()] = f"the variant {name}"


def _check_protocol(value: Any, names: Collection[str], catalogue: Catalogue) -> str:
    if value == MIXED:
        raise Invalid(f"cannot be {MIXED}; put variants in nodes.protocols")
    if isinstance(value, str) and value in names:
        raise Invalid(f"must be a protocol, and {value} is a variant")
    return catalogue.check_name(value, [name for name in catalogue.names if name != MIXED])


def check_protocols(top: Section, catalogue: Catalogue) -> dict[str, Section]:
    """Checks each variant's name and protocol, which the other rules of a scenario need."""
    if VARIANTS not in top:
        return {}
    names = list_names({VARIANTS: top.get(VARIANTS)})
    variants = top.section(VARIANTS, names)
    if isinstance(variants.get("protocol"), str):
        raise variants.error("protocol", "belongs in a table with a name, as in [variants.slow]")
    _check_names(variants, names, catalogue)
    sections = {}
    for name in names:
        # The protocol decides which other keys there are.
        table = variants.get(name)
        unchecked = Section(top.path, f"{VARIANTS}.{name}", table,
                            table if isinstance(table, dict) else [])
        base = unchecked.take("protocol", lambda value: _check_protocol(value, names, catalogue))
        keys = (peers.list_attributes(base, catalogue.described) if base in peers.PEERS
                else list(catalogue.list_parameters(base)))
        if not keys and (key := next((each for each in table if each != "protocol"), None)):
            raise unchecked.error(key, f"{base} has no parameters")
        sections[name] = Section(top.path, f"{VARIANTS}.{name}", table, ["protocol", *keys],
                                 top.list_notes())
        variants.filled[name] = sections[name].filled
        sections[name].filled["protocol"] = base
    return sections


def check_parameters(top: Section, variants: dict[str, Section], catalogue: Catalogue) -> None:
    """The protocols' own sections have been checked."""
    in_use = list_names_in_use(top.filled)
    for name, section in variants.items():
        base = section.filled["protocol"]
        if base in peers.PEERS:
            peers.check_variant(section, base, top.filled, catalogue.described)
        elif base in catalogue.routers:
            protocol_settings.check_parameters(top, section, catalogue.routers[base],
                                               catalogue.list_parameters(base))
        if name not in in_use:
            section.note("", "does not run, because it is not among the protocols")
