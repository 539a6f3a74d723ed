"""Chooses the reader for a file from its content."""

import re
from functools import cache
from pathlib import Path

from . import bonnmotion, degrees, headless, ns2, positions, sumo, topology
from .layout import Layout
from .text import Source


def _read_places(key: str, source: Source, with_heights: bool) -> Layout:
    start = source.head[0][1].lstrip()
    if re.match(r'\{|\[\s*([{\["]|$)', start):
        raise source.error(None, "is JSON; links belong under nodes.topology")
    if start.startswith("<"):
        return sumo.read_xml(source, with_heights)
    if ns2.matches(source):
        return ns2.read(source, with_heights)
    if sumo.is_csv(source):
        return sumo.read_csv(source, with_heights)
    if key == "trace" and not headless.is_trace(source) and bonnmotion.matches(source):
        return bonnmotion.read(source, with_heights)
    return positions.read(source, key == "trace", with_heights)


@cache
def load(key: str, path: Path, activity: Path | None = None, with_heights: bool = False) -> Layout:
    """`key` is the key in [nodes]. The result is cached, so all runs of a command see the same."""
    source = Source(path)
    if not source.head:
        raise source.error(None, "is empty, or has only comments")
    found = topology.read(source) if key == "topology" else _read_places(key, source, with_heights)
    degrees.note_if_possible(source, found.tracks)
    found.notes = source.notes
    return ns2.add_activity(Source(activity), found) if activity else found
