"""Checks a scenario file, section by section. doc/scenarios.md is the manual."""

import difflib
from collections.abc import Sequence
from pathlib import Path

from ..system import build
from ..system.errors import BadInput
from . import events, flows, measuring, nodes, ns3_defaults, protocol_rules, radio, sharing_workload
from .catalogue import VARIANTS, Catalogue, builtin
from .document import Table
from .limits import MAX_SECONDS
from .schema import Section, integer, nearest, number

# The top-level keys, apart from the sections that set protocols' parameters.
KEYS = ["duration", "seed", *radio.KEYS, ns3_defaults.KEY, *nodes.KEYS, *flows.KEYS,
        *events.KEYS, *measuring.KEYS, *protocol_rules.KEYS, sharing_workload.KEY]


def _check_top_keys(path: Path, document: Table, catalogue: Catalogue) -> None:
    for key in document:
        if key not in KEYS and key not in catalogue.sections:
            if isinstance(document.get(VARIANTS), dict) and key in document[VARIANTS]:
                raise BadInput(f"{path}: {key}: a variant's parameters go in [{VARIANTS}.{key}]")
            advice = ". A plugin's section needs --plugin DIR" * isinstance(document[key], dict)
            raise BadInput(f"{path}: {key}: unknown key; the nearest is "
                           f"{nearest(key, [*KEYS, *catalogue.sections])}{advice}")


def _open(path: Path, document: Table, catalogue: Catalogue) -> Section:
    """Before the first build, any table may be a protocol's section. `check` decides that last."""
    if build.RUNNER.exists():
        _check_top_keys(path, document, catalogue)
    return Section(path, "", document, [*KEYS, *(
        key for key, value in document.items()
        if build.RUNNER.exists() or (isinstance(value, dict)
                                     and not difflib.get_close_matches(key, KEYS, cutoff=0.8)))])


def check(document: Table, path: Path, catalogue: Catalogue | None = None,
          added_names: Sequence[str] = ()) -> Section:
    """`added_names` are protocols that run in addition to the file's.

    The rules that need the catalogue come last, so that most errors need not wait for a build.
    """
    catalogue = catalogue or builtin()
    top = _open(path, document, catalogue)
    top.take("duration", number(0.001, MAX_SECONDS), 100)
    top.take("seed", integer(0, 2 ** 63 - 1), 1)
    # This fixes the key's place in the results.
    top.filled["protocols"] = []
    radio.check(top)
    node_section = nodes.check(top)
    flow_sections = flows.check(top)
    events.check(top)

    _check_top_keys(path, document, catalogue)
    if sharing_workload.KEY in top:
        sharing_workload.check(top, catalogue)
    measuring.check(top)
    protocol_rules.check(top, node_section, flow_sections, catalogue, added_names)
    ns3_defaults.check(top, catalogue)
    return top
