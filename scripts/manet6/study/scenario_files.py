"""Which scenario file each combination of a study starts from.

It is the study's own `scenario`, unless a sweep or a case has that key.
"""

from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import Any

from ..report.page import join_words
from ..scenario.document import Table
from ..scenario.schema import Invalid, Section, text
from .labels import Label

KEY = "scenario"
_MAX_NAMED = 8


def check_name(value: Any) -> str:
    try:
        return text(value)
    except Invalid as error:
        raise Invalid(f"{KEY} {error}") from None


def label_sweep(values: list[Any]) -> list[str]:
    """Without their folders and endings, unless those tell the files apart."""
    names = list(map(check_name, values))
    stems = [PurePath(name).stem for name in names]
    return stems if len(set(stems)) == len(stems) else names


def take_names(top: Section, axes: Mapping[str, Mapping[Label, Table]]) -> list[str]:
    """The files that some combination starts from, as the study writes them."""
    choosing = [axis for axis, cases in axes.items() if any(KEY in keys for keys in cases.values())]
    if len(choosing) > 1:
        raise top.error(KEY, f"the axes {choosing[0]} and {choosing[1]} both set it; set it in one "
                             "of them only")
    if not choosing:
        return [top.take(KEY, text)]
    cases = axes[choosing[0]]
    without = [label for label, keys in cases.items() if KEY not in keys]
    if without and KEY not in top:
        raise top.error(KEY, f"is missing, and the case {without[0]} of {choosing[0]} has none")
    own = top.take(KEY, text) if KEY in top else ""
    # The quick form may choose its files where the full form does not, and the reverse.
    if own and not without and "quick" not in top:
        top.note(KEY, f"has no effect, since the axis {choosing[0]} sets it too")
    return list(dict.fromkeys(keys.get(KEY, own) for keys in cases.values()))


def describe(names: Iterable[str]) -> str:
    """For the report."""
    files = [PurePath(name).name for name in names]
    is_clear = len(set(files)) == len(files) <= _MAX_NAMED
    return join_words(files) if is_clear else f"{len(files):,} scenarios"
