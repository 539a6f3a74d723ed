"""Links in JSON: NetJSON's NetworkGraph, and meshnet-lab's form."""

import json
import math
import re
from collections import Counter
from json.decoder import JSONObject  # type: ignore[attr-defined]
from json.scanner import py_make_scanner  # type: ignore[import]
from typing import Any

from ..errors import BadInput
from ..limits import MAX_LINKS
from ..movement import Point
from ..schema import show
from . import layout
from .layout import Layout
from .text import Source

_STRING_OR_COMMENT = re.compile(r'("(?:[^"\\\n]|\\.)*")|(?://|#).*|/\*[\s\S]*?\*/')
_STRING_OR_LAST_COMMA = re.compile(r'("(?:[^"\\\n]|\\.)*")|,(?=\s*[\]}])')


class _Entry(dict[str, Any]):
    """An object whose keys are in lower case, and that knows where it starts."""

    offset = 0


class _Graph:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = _STRING_OR_LAST_COMMA.sub(lambda match: match[1] or " ", _STRING_OR_COMMENT.sub(
            lambda match: match[1] or re.sub(r".", " ", match[0]), source.text))

    def line_of(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def error(self, entry: _Entry, problem: str) -> BadInput:
        return self.source.error(self.line_of(entry.offset), problem)

    def parse(self) -> Any:
        def parse_object(place: tuple[str, int], strict: bool, scan: Any, *_: Any) -> Any:
            pairs, end = JSONObject(place, strict, scan, None, list)
            entry = _Entry((key.strip().lower(), value) for key, value in pairs)
            entry.offset = place[1]
            if len(entry) < len(pairs):
                raise self.error(entry, "this object has a key twice")
            return entry, end

        decoder: Any = json.JSONDecoder()
        decoder.parse_object = parse_object
        decoder.scan_once = py_make_scanner(decoder)
        try:
            return decoder.decode(self.text)
        except json.JSONDecodeError as error:
            raise self.source.error(error.lineno, f"not valid JSON: {error.msg}") from None
        except (RecursionError, ValueError):
            raise self.source.error(None, "not valid JSON: too deep, or a huge number") from None

    def entries(self, holder: _Entry, key: str) -> list[_Entry]:
        found = holder.get(key) or []
        if not isinstance(found, list) or not all(isinstance(each, _Entry) for each in found):
            raise self.error(holder, f'"{key}" must be a list of objects')
        return found

    def name(self, entry: _Entry, key: str) -> str:
        value = entry.get(key)
        if isinstance(value, bool) or not isinstance(value, (str, int, float)) or value == "":
            raise self.error(entry, f'"{key}" must be a number or a string, not {show(value)}')
        return layout.name_of(str(value))

    def figure(self, entry: _Entry, key: str, low: float, high: float) -> float | None:
        if key not in entry:
            return None
        value = entry[key]
        figure = layout.NUMBER.fullmatch(str(value).strip())
        if not figure or not low <= float(figure[0].replace(",", ".")) <= high:
            span = f"from {low:g} to {high:g}" if math.isfinite(high) else f"of {low:g} or more"
            raise self.error(entry, f'"{key}" must be a number {span}, not {show(value)}')
        return float(figure[0].replace(",", "."))


def _find_graph(graph: _Graph) -> _Entry:
    top = graph.parse()
    if isinstance(top, _Entry) and "collection" in top:
        graphs = [each for each in graph.entries(top, "collection") if "links" in each]
        if len(graphs) != 1:
            raise graph.error(top, f"the collection has {len(graphs)} graphs; keep one")
        return graphs[0]
    if not isinstance(top, _Entry) or "links" not in top:
        raise graph.source.error(1, 'must be an object with "links", as NetJSON and meshnet-lab '
                                 "write it")
    return top


def _deliveries(graph: _Graph, link: _Entry, is_etx: bool) -> tuple[float, float]:
    """From the source to the target, and back. ETX is one over the product of the two."""
    properties = link.get("properties")
    forth, back = (graph.figure(link, key, 0, 1) for key in ("source_tq", "target_tq"))
    if isinstance(properties, _Entry) and forth is None and back is None:
        forth, back = (graph.figure(properties, key, 0, 1)
                       for key in ("neighbor_link_quality", "link_quality"))
    cost = graph.figure(link, "cost", 1, math.inf) if is_etx else None
    even = 1 / math.sqrt(cost or 1)
    return even if forth is None else forth, even if back is None else back


def read(source: Source) -> Layout:
    graph = _Graph(source)
    top = _find_graph(graph)
    entries = graph.entries(top, "links")
    if len(entries) > MAX_LINKS:
        raise source.error(None, f"has more than {MAX_LINKS:,} links, which is the limit")
    is_etx = str(top.get("metric")).lower().startswith("etx")
    if not is_etx and any("cost" in link for link in entries):
        source.note(None, "its costs give no loss, since its metric is not ETX")

    names: dict[str, None] = {}
    for node in graph.entries(top, "nodes"):
        if graph.name(node, "id") in names:
            raise graph.error(node, f"the id {show(node['id'])} is given twice")
        names[graph.name(node, "id")] = None
    is_listed = bool(names)

    shares: dict[tuple[str, str], float] = {}
    oddities: Counter[str] = Counter()
    for link in entries:
        one, other = ends = graph.name(link, "source"), graph.name(link, "target")
        for name in ends:
            if is_listed and name not in names:
                raise graph.error(link, f'{show(name)} is not among the "nodes"')
            names[name] = None
        if one == other:
            oddities["from a node to itself, which are left out"] += 1
            continue
        oddities["that repeat a pair, of which each direction's best is taken"] += ends in shares
        for pair, share in zip((ends, (other, one)), _deliveries(graph, link, is_etx)):
            shares[pair] = max(share, shares.get(pair, 0))
    for oddity, count in (+oddities).items():
        source.note(None, f"links {oddity}: {count}")

    numbers = layout.number_nodes(source, names)
    return Layout(list(numbers), [[Point(0, 0, 0)] for _ in numbers], links=sorted(
        (numbers[one], numbers[other], share) for (one, other), share in shares.items()))
