"""The [[figures]] of a study file."""

from collections.abc import Collection
from typing import NamedTuple

from ..scenario.schema import Section, choice, text
from .metrics import METRICS


class Figure(NamedTuple):
    y: str
    x: str
    split: str | None
    """An axis with a figure for each of its values."""
    x_label: str


def take_figures(top: Section, axes: Collection[str], defaults: list[str]) -> list[Figure]:
    first = next(iter(axes), "protocol")
    figures = []
    for figure in top.sections("figures", ["y", "x", "split", "x_label"]):
        x = figure.take("x", choice([*axes, "protocol"]), first)
        others = [axis for axis in [*axes, "protocol"] if axis != x]
        figures.append(Figure(figure.take("y", choice(METRICS)), x,
                              figure.take("split", choice(others)) if "split" in figure else None,
                              figure.take("x_label", text, x)))
    return figures or [Figure(metric, first, None, first) for metric in defaults]
