"""A study file, and the runs that it asks for."""

import copy
import itertools
import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ..scenario import document, parameter_conflicts, protocol_settings, scenario, variants
from ..scenario.catalogue import VARIANTS, Catalogue, builtin, list_names_in_use, list_running
from ..scenario.document import Table
from ..scenario.limits import MAX_RUNS
from ..scenario.protocol_rules import protocol_names
from ..scenario.schema import Invalid, Section, flag, integer, list_of, show, text
from ..system.errors import BadInput, printable, say, shorten
from . import axis_conflicts, figure_design, scenario_files
from .dotted_keys import list_dotted
from .labels import Label
from .metrics import DEFAULTS, METRICS, SHARING_DEFAULTS

_KEYS_OF_QUICK = ["protocols", VARIANTS, "seeds", "set", "sweep", "cases"]
KEYS = [scenario_files.KEY, "title", *figure_design.KEYS, "keep_packets", "quick", *_KEYS_OF_QUICK]
# The columns of results.csv and means.csv, beside the axes.
_RESERVED = {"protocol", "seed", "error", "declared_inputs", "plugin_digests", "metric", "n",
             "mean", "ci_low", "ci_high", "first_protocol", "files", "radio_engine", *METRICS}

Axes = dict[str, dict[Label, Table]]
"""For each axis and each of its labels, the scenario's keys that the label sets."""


class Point(NamedTuple):
    """One combination of the axes' values."""

    labels: dict[str, Label]
    top: Section
    """Its scenario, checked."""
    written: Table
    """Its scenario before the check, with the study's settings."""


@dataclass
class Design:
    """A checked study file."""

    path: Path
    title: str
    seeds: list[int]
    axes: Axes
    figures: figure_design.Presentation
    points: list[Point]
    notes: list[str]
    catalogue: Catalogue
    scenario_name: str
    keeps_packets: bool
    written: Table
    """The file as it was read."""
    default_metrics: list[str]
    """They are drawn if the file has no figures."""

    def list_labels(self) -> list[str]:
        """The user's words that a figure may show."""
        return [*self.axes, *(str(label) for labels in self.axes.values() for label in labels),
                *figure_design.list_labels(self.figures)]


def _flatten(table: Any) -> Table:
    if not isinstance(table, dict):
        raise Invalid(f"must be a table of scenario keys, not {show(table)}")
    values: dict[tuple[str, ...], Any] = {}
    for key, value in list_dotted(table):
        steps = tuple(document.split_key(key))
        if steps[0] == "seed":
            raise Invalid("cannot set seed; list them in the study's seeds")
        if steps in values and values[steps] != value:
            raise Invalid(f"sets {shorten(key)} twice, to {show(values[steps])} and {show(value)}")
        values[steps] = value
    return dict(list_dotted(table))


def _table(value: Any) -> Table:
    if not isinstance(value, dict):
        raise Invalid(f"must be a table, not {show(value)}")
    return value


def _seeds(value: Any) -> list[int]:
    if not isinstance(value, list):
        return list(range(1, integer(1, MAX_RUNS)(value) + 1))
    seeds = list_of(integer(0, 2 ** 63 - 1))(value)
    if not seeds or len(set(seeds)) < len(seeds):
        raise Invalid(f"must name one seed or more, each once, not {show(value)}")
    return seeds


def _label_of(value: Any) -> Label:
    is_plain = isinstance(value, (str, int, float)) and not isinstance(value, bool)
    return value if is_plain else json.dumps(value, default=str, ensure_ascii=False)


def _sweeps(table: Any) -> Axes:
    axes: Axes = {}
    for key, values in _flatten(table).items():
        if key == "protocols":
            raise Invalid("cannot sweep protocols; list them in the study's protocols")
        if not isinstance(values, list) or not values:
            raise Invalid(f"{key} must be a list of one value or more, not {show(values)}")
        labels: Iterable[Label] = (scenario_files.label_sweep(values) if key == scenario_files.KEY
                                   else map(_label_of, values))
        axes[key] = {label: {key: value} for label, value in zip(labels, values)}
        if len(axes[key]) < len(values):
            raise Invalid(f"{key} has a value twice")
    return axes


def _cases(table: Any) -> Axes:
    def label(name: str) -> Label:
        return int(name) if name.isascii() and name.isdigit() and str(int(name)) == name else name

    def check(keys: Any) -> Table:
        flat = _flatten(keys)
        if scenario_files.KEY in flat:
            scenario_files.check_name(flat[scenario_files.KEY])
        return flat

    if not isinstance(table, dict) or not all(isinstance(each, dict) and each
                                              for each in table.values()):
        raise Invalid("must have tables such as [cases.size], each with one case or more")
    return {axis: {label(name): check(keys) for name, keys in cases.items()}
            for axis, cases in table.items()}


def _take_axes(section: Section) -> Axes:
    sweeps, cases = section.take("sweep", _sweeps, {}), section.take("cases", _cases, {})
    for axis in cases:
        if axis in sweeps or axis in _RESERVED:
            raise section.error(f"cases.{axis}", "is the name of another column")
    return sweeps | cases


def name_point(labels: dict[str, Label]) -> str:
    return ", ".join(f"{axis} = {label}" for axis, label in labels.items())


def _check_points(top: Section, bases: dict[str, Table], axes: Axes, catalogue: Catalogue,
                  added_names: list[str]) -> Iterator[Point]:
    """`bases` has each scenario file's contents, with the settings for all runs."""
    for chosen in itertools.product(*axes.values()):
        labels = dict(zip(axes, chosen))
        settings = {axis: dict(axes[axis][label]) for axis, label in labels.items()}
        named = [keys.pop(scenario_files.KEY) for keys in settings.values()
                 if scenario_files.KEY in keys]
        name = named[0] if named else top.filled[scenario_files.KEY]
        table = copy.deepcopy(bases[name])
        place = f" (at {name_point(labels)})" if labels else ""
        try:
            for keys in settings.values():
                _apply(top.path, table, keys)
            checked = scenario.check(table, top.path.parent / name, catalogue, added_names)
            axis_conflicts.check(settings, table, checked, catalogue)
        except BadInput as error:
            raise BadInput(f"{error}{place}") from None
        except Invalid as error:
            raise BadInput(f"{top.path}: {error}{place}") from None
        if checked.filled["bridges"]:
            raise checked.error("bridges", "a study has no runs in real time")
        yield Point(labels, checked, table)


def _apply(path: Path, table: Table, keys: Table) -> None:
    for key, value in keys.items():
        try:
            document.assign(table, key, value)
        except LookupError as error:
            raise BadInput(f"{path}: {shorten(key)}: {error}") from None


def _add_variants(section: Section, base: Table, catalogue: Catalogue) -> None:
    added = section.take(VARIANTS, _table, {})
    # This is checked again with the scenario, but an error here names the right file.
    variants.check_protocols(Section(section.path, "", {VARIANTS: added}, [VARIANTS]), catalogue)
    for name in variants.list_names(base):
        if name in added:
            section.note(f"{VARIANTS}.{name}", "replaces the earlier variant of this name")
    if added and isinstance(base.setdefault(VARIANTS, {}), dict):
        base[VARIANTS] |= copy.deepcopy(added)


def _list_variant_names(base: Table, axes: Axes) -> list[str]:
    """Also those that only some points have."""
    keys = [document.split_key(key) for cases in axes.values() for keys in cases.values()
            for key in keys]
    return list(dict.fromkeys([*variants.list_names(base), *(
        steps[1] for steps in keys if steps[0] == VARIANTS and len(steps) > 1)]))


def _read_base(path: Path, forms: list[tuple[Section, Axes]], catalogue: Catalogue,
               is_one_of_several: bool) -> Table:
    """`forms` has the study's top level and perhaps [quick], each with the axes up to there."""
    base = document.read(path)
    for section, axes in forms:
        if VARIANTS in section:
            _add_variants(section, base, catalogue)
        try:
            _apply(section.path, base, section.filled["set"])
            if "protocols" in section:
                base["protocols"] = section.take("protocols", protocol_names(
                    catalogue, _list_variant_names(base, axes)))
        except BadInput as error:
            raise BadInput(f"{error}" + f" (in {path})" * is_one_of_several) from None
    return base


def _choose_default_metrics(bases: Iterable[Table]) -> list[str]:
    return list(dict.fromkeys(metric for base in bases for metric in (
        SHARING_DEFAULTS if "sharing" in base else DEFAULTS)))


def _note_unused_settings(section: Section, axes: Axes) -> None:
    for key in section.filled["set"]:
        if "protocols" in section and document.split_key(key)[0] == "protocols":
            section.note(f"set.{key}", "has no effect, since protocols is given too")
        for axis, cases in axes.items():
            if axis_conflicts.always_replaces(list(cases.values()), key):
                section.note(f"set.{key}", f"has no effect, since the axis {axis} sets it too")


def _note_idle_axes(top: Section, axes: Axes, points: list[Point], catalogue: Catalogue) -> None:
    idle = set(catalogue.sections)
    for scenario_of_point in (point.top.filled for point in points):
        for name in list_names_in_use(scenario_of_point):
            idle -= protocol_settings.list_sections(name, scenario_of_point, catalogue, True).keys()
    for axis, cases in axes.items():
        sections = {document.split_key(key)[0] for keys in cases.values() for key in keys}
        if sections and sections <= idle:
            top.note(axis, "changes no run, because no protocol that runs uses "
                     + " or ".join(f"[{section}]" for section in sorted(sections)))


def read(path: Path, is_quick: bool, catalogue: Catalogue | None = None) -> Design:
    """A plugin that no point of the study names is added to every point."""
    catalogue = catalogue or builtin()
    written = document.read(path)
    top = Section(path, "", written, KEYS)
    if is_quick and "quick" not in top:
        raise top.error("quick", "is missing, so the study has no quick form")
    quick = top.section("quick", _KEYS_OF_QUICK)
    seeds = top.take("seeds", _seeds, 5)
    axes: Axes = {}
    forms = []
    for section in [top, quick] if is_quick else [top]:
        if scenario_files.KEY in section.take("set", _flatten, {}):
            raise section.error(f"set.{scenario_files.KEY}",
                                "belongs at the top of the study, in a sweep or in a case")
        seeds = section.take("seeds", _seeds, seeds)
        axes = axes | _take_axes(section)
        forms.append((section, axes))
    files = scenario_files.take_names(top, axes)
    bases = {name: _read_base(path.parent / name, forms, catalogue, len(files) > 1)
             for name in files}
    for section, _ in forms:
        _note_unused_settings(section, axes)

    fewest = min(len(base["protocols"]) if isinstance(base.get("protocols"), list) else 1
                 for base in bases.values())
    too_many = top.error("seeds", f"with the sweeps and protocols they make more than "
                         f"{MAX_RUNS:,} runs, which is the limit")
    if math.prod(map(len, axes.values())) * len(seeds) * fewest > MAX_RUNS:
        raise too_many
    defaults = _choose_default_metrics(bases.values())
    points = list(_check_points(top, bases, axes, catalogue, []))
    if unused := catalogue.list_unused_plugins([name for point in points
                                                for name in list_running(point.top.filled)]):
        points = list(_check_points(top, bases, axes, catalogue, unused))
    if sum(len(point.top.filled["protocols"]) for point in points) * len(seeds) > MAX_RUNS:
        raise too_many
    _note_idle_axes(top, axes, points, catalogue)
    figures = figure_design.take_figures(top, axes, defaults, dict.fromkeys(
        name for point in points for name in point.top.filled["protocols"]))
    needs_packets = figure_design.needs_packets(figures)
    if not top.take("keep_packets", flag, needs_packets) and needs_packets:
        top.note("keep_packets", "has no effect, since a cdf needs the packets")
    return Design(path, top.take("title", text, path.stem), seeds, axes, figures, points,
                  top.list_notes(), catalogue, scenario_files.describe(files),
                  top.filled["keep_packets"] or needs_packets, written, defaults)


def say_notes(design: Design) -> None:
    """Prints each note once. Call it when the whole study is known to have no error."""
    parameter_conflicts.note((point.top for point in design.points), design.catalogue)
    notes = design.notes + [note for point in design.points for note in point.top.list_notes()]
    for note in dict.fromkeys(notes):
        say(printable(f"note: {note}"))
