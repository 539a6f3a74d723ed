"""Checks a protocol's stored results, so that a damaged file never becomes a wrong figure."""

import csv
import json
import re
from pathlib import Path
from typing import Any

from ..scenario.document import Table
from ..scenario.results import SEARCHES
from ..system.errors import BadInput, shorten
from . import engines
from .comparison import CAUSES

_FORMAT = 1
_NUMBER = (int, float)
_OPTIONAL = (*_NUMBER, type(None))
# What every version has written. A list stands for each of its entries.
_SUMMARY: Table = {
    **dict.fromkeys(["version", "ns3", "protocol", "medium"], str),
    **dict.fromkeys(["seed", "sent", "delivered", "control_packets", "control_bytes"], int),
    **dict.fromkeys(["delivery_ratio", "reachable_ratio", "stretch", "loops", "max_lag_ms",
                     "usable_range_m"], _OPTIONAL),
    "lost": dict.fromkeys(CAUSES, int),
    "delay_ms": dict.fromkeys(["p50", "p95"], _OPTIONAL),
    "control": dict,
    "scenario": {"duration": _NUMBER, "radio": dict, "nodes": {"count": int}, "flows": [dict]},
    "flows": [{"kind": str, "sent": int, "delivered": int}],
    "nodes": [{"id": int, "x": _OPTIONAL, "y": _OPTIONAL, "on": bool, "neighbors": [int]}],
}
_COUNT, _TIME, _CAUSE = "[0-9]+", r"[0-9]+(\.[0-9]+)?", "|".join(CAUSES)
_PACKETS = {"flow": _COUNT, "seq": _COUNT, "to": ".+", "sent_s": _TIME, "received_s": f"({_TIME})?",
            "outcome": f"delivered|{_CAUSE}", "hops": "[0-9]*", "shortest_hops": "[0-9]*",
            "path": "[0-9 ]*"}
_LOSSES = {"flow": _COUNT, "seq": _COUNT, "lost_s": f"({_TIME})?", "node": ".*", "cause": _CAUSE}
_SEARCHES = dict.fromkeys(["search_s", "retrieval_s"], f"({_TIME})?")


def damaged(path: Path, problem: str) -> BadInput:
    return BadInput(f"{path}: is damaged: {problem}")


def _find_fault(value: Any, form: Any, place: str) -> str | None:
    """The first key whose value is missing or of the wrong kind."""
    if not isinstance(value, type(form) if isinstance(form, (dict, list)) else form):
        return place
    if isinstance(form, dict):
        parts = [(value.get(key, ...), inner, key) for key, inner in form.items()]
    else:
        parts = [(each, form[0], str(index))
                 for index, each in enumerate(value)] if isinstance(form, list) else []
    return next(filter(None, (_find_fault(each, inner, f"{place}.{key}".lstrip("."))
                              for each, inner, key in parts)), None)


def read_summary(path: Path) -> Table:
    try:
        summary = json.loads(path.read_bytes())
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None
    except (ValueError, RecursionError):
        raise damaged(path, "it is not JSON") from None
    if not isinstance(summary, dict) or not isinstance(summary.get("format"), int):
        raise damaged(path, "it is not a summary of manet6")
    if summary["format"] > _FORMAT:
        raise BadInput(f"{path}: is from a later version of manet6")
    if key := _find_fault(summary, _SUMMARY, ""):
        raise damaged(path, f"{key} is missing or wrong")
    if summary.get("engine") not in (None, *engines.NAMES):
        raise damaged(path, "engine is wrong")
    return summary


def _check_rows(path: Path, forms: dict[str, str], expected: int) -> None:
    try:
        with open(path, newline="", encoding="utf-8") as file:
            rows = csv.reader(file)
            columns: list[str] = next(rows, [])
            if absent := [name for name in forms if name not in columns]:
                raise damaged(path, f"it has no column {absent[0]}")
            checks = [(columns.index(name), re.compile(form).fullmatch)
                      for name, form in forms.items()]
            for row in rows:
                if len(row) != len(columns) or not all(fits(row[at]) for at, fits in checks):
                    raise damaged(path, f"line {rows.line_num} is {shorten(','.join(row))}")
            if rows.line_num - 1 != expected:
                raise damaged(path, f"it has {rows.line_num - 1:,} rows, and summary.json "
                                    f"counts {expected:,}")
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None
    except (UnicodeError, csv.Error):
        raise damaged(path, "it is not CSV text") from None


def check_tables(folder: Path, summary: Table) -> None:
    _check_rows(folder / "packets.csv", _PACKETS, summary["sent"])
    _check_rows(folder / "losses.csv", _LOSSES, sum(summary["lost"][cause] for cause in CAUSES))
    if sharing := summary.get("sharing"):
        if key := _find_fault(sharing, {"searches": int}, "sharing"):
            raise damaged(folder / "summary.json", f"{key} is missing or wrong")
        _check_rows(folder / SEARCHES, _SEARCHES, sharing["searches"])
