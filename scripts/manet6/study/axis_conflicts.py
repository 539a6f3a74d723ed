"""Refuses settings of a study that override each other, which would give a row a wrong label."""

import copy
from typing import Any

from ..scenario import document, protocol_settings
from ..scenario.catalogue import SHARED_SECTION, Catalogue, list_names_in_use
from ..scenario.document import Table, split_key
from ..scenario.schema import Invalid, Section, show


def _find_difference(wanted: Any, actual: Any, place: tuple[str, ...] = ()) -> str | None:
    """The first key of `wanted` that has another value in `actual`, which may have more keys."""
    if isinstance(wanted, dict) and isinstance(actual, dict):
        parts = [(key, value, actual.get(key)) for key, value in wanted.items()]
    elif isinstance(wanted, list) and isinstance(actual, list) and len(wanted) == len(actual):
        parts = [(str(index), *pair) for index, pair in enumerate(zip(wanted, actual))]
    else:
        return None if wanted == actual else ".".join(place)
    return next(filter(None, (_find_difference(one, other, (*place, step))
                              for step, one, other in parts)), None)


def _top_keys(keys: Table) -> set[str]:
    return {split_key(key)[0] for key in keys}


def _find_undone(keys: Table, scenario: Table) -> str | None:
    """A key that a later setting has changed. It finds one by applying `keys` a second time."""
    again = {name: copy.deepcopy(scenario[name]) for name in _top_keys(keys)}
    for key, value in keys.items():
        try:
            document.assign(again, key, value)
        except LookupError:
            return key
    return _find_difference(again, scenario)


def _check_other_axes(axis: str, keys: Table, later: dict[str, Table], scenario: Table) -> None:
    overlapping = [name for name, others in later.items() if _top_keys(keys) & _top_keys(others)]
    if overlapping and (key := _find_undone(keys, scenario)):
        closest = next((name for name in overlapping for other in later[name]
                        if _covers(other, key)), overlapping[0])
        raise Invalid(f"the axes {axis} and {closest} both set {key}, so rows would be labelled "
                      "with a value that they did not run with; set it in one of them only")


def _check_own_sections(axis: str, keys: Table, top: Section, catalogue: Catalogue) -> None:
    """A protocol's own section overrides [routers], and a variant overrides both."""
    def is_set(section: str, parameter: str) -> bool:
        return any(_covers(key, f"{section}.{parameter}") for key in keys)

    for name in dict.fromkeys(list_names_in_use(top.filled)):
        sections = protocol_settings.list_sections(name, top.filled, catalogue, True)
        for parameter, value in protocol_settings.list_given(name, top.filled, catalogue).items():
            *losers, winner = (each for each in sections if parameter in sections[each])
            for loser in losers:
                if (not is_set(loser, parameter) or is_set(winner, parameter)
                        or sections[loser][parameter] == value):
                    continue
                if loser == SHARED_SECTION:
                    raise Invalid(f"the axis {axis} sets {loser}.{parameter}, but {winner}."
                                  f"{parameter} = {show(value)} overrides it; remove one of them")
                top.note(f"{winner}.{parameter}", f"overrides {loser}.{parameter}, so the axis "
                                                  f"{axis} does not change it for {name}")


def check(settings: dict[str, Table], scenario: Table, top: Section,
          catalogue: Catalogue) -> None:
    """`settings` are each axis's keys at one point, in the order in which they were applied."""
    later = dict(settings)
    for axis, keys in settings.items():
        del later[axis]
        _check_other_axes(axis, keys, later, scenario)
        _check_own_sections(axis, keys, top, catalogue)
        count = top.filled["nodes"]["count"]
        if (axis in keys and _covers(axis, "nodes.count")
                and scenario["nodes"].get("count", count) != count):
            raise Invalid(f"the axis {axis} cannot change the number of nodes, since the "
                          f"scenario takes its {count} from a file")


def _covers(outer: str, inner: str) -> bool:
    """Whether setting `outer` replaces all of `inner`, as flows.rate does flows.0.rate."""
    rest = split_key(inner)
    for step in split_key(outer):
        while rest and rest[0].isdigit() and not step.isdigit():
            del rest[0]
        if not rest or rest.pop(0) != step:
            return False
    return True


def always_replaces(cases: list[Table], fixed_key: str) -> bool:
    return all(any(_covers(key, fixed_key) for key in keys) for keys in cases)
