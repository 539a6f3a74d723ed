"""Picks the reader for a file by what it holds."""

from functools import cache
from pathlib import Path

from . import bonnmotion, ns2, positions, topology
from .layout import Layout
from .text import Source


@cache
def load(key: str, path: Path) -> Layout:
    """`key` is that of [nodes]. All runs of one command see the file as it was first read."""
    source = Source(path)
    start = next((text.lstrip() for _, text in source.lines()), "")
    if not start:
        raise source.error(None, "is empty, or has only comments")
    if key == "topology":
        found = topology.read(source)
    elif start.startswith("{"):
        raise source.error(None, "is JSON; links belong under nodes.topology")
    elif start.startswith("<"):
        raise source.error(None, "is XML; export it in ns-2's form, as SUMO's traceExporter does")
    elif ns2.is_meant(source):
        found = ns2.read(source)
    elif key == "trace" and bonnmotion.is_meant(source):
        found = bonnmotion.read(source)
    else:
        found = positions.read(source)
    found.notes = source.notes
    return found
