"""Computes manet6's figures from an ns-2 wireless trace in the old format."""

from collections import Counter
from collections.abc import Iterable
from statistics import fmean, median_low

from ...scenario.document import Table

_DATA = "cbr"
# DSDV's messages have the general type "message".
_ROUTING = ("AODV", "message")


def summarize(lines: Iterable[str], warmup: float = 0) -> Table:
    """A part of summary.json. A packet that arrives twice counts once, as in ours."""
    waiting: dict[str, float] = {}
    last_drop: dict[str, str] = {}
    delays, hops, nodes = [], [], []
    control = 0
    for words in map(str.split, lines):
        if words[:1] == ["position"]:
            nodes.append({"id": int(words[1]), "x": float(words[2]), "y": float(words[3])})
        elif words[:1] == ["control"]:
            control += int(words[1])
        if len(words) < 8 or words[0] not in ("s", "r", "f", "D") or float(words[1]) < warmup:
            continue
        event, time, _, layer, reason, packet, kind = words[:7]
        if kind in _ROUTING:
            control += layer == "RTR" and event in ("s", "f")
        elif kind != _DATA:
            continue
        elif event == "D":
            last_drop[packet] = reason if reason != "---" else layer
        elif layer == "AGT" and event == "s":
            waiting[packet] = float(time)
        elif layer == "AGT" and packet in waiting:
            delays.append(float(time) - waiting.pop(packet))
            hops.append(int(words[-2]))
    sent = len(delays) + len(waiting)
    return {"sent": sent, "delivered": len(delays),
            "delivery_ratio": len(delays) / sent if sent else None,
            "lost": Counter(last_drop.get(packet, "END") for packet in waiting),
            "hops_mean": fmean(hops) if hops else None,
            "delay_ms": {"mean": 1e3 * fmean(delays) if delays else None,
                         "p50": 1e3 * median_low(delays) if delays else None},
            "control_packets": control, "routing_load": control / len(delays) if delays else None,
            "nodes": nodes}
