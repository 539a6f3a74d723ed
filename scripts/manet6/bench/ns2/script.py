"""Turns a plan into a script for ns-2."""

import math
from collections.abc import Iterator, Sequence
from importlib import resources
from itertools import pairwise

from ...scenario.document import Table

PROTOCOLS = {"ns2-aodv": "AODV", "ns2-dsdv": "DSDV"}
USUAL_QUEUE = 50

# ns-2's default radio.
_WATTS = 0.28183815
_WAVELENGTH = 3e8 / 914e6
_ANTENNA_HEIGHT = 1.5
_NEVER_RTS = 100_000
# ns-2 refuses a goal on the edge of its area.
_MARGIN = 1
_JUMP_SPEED = 1e12


def received_watts(metres: float) -> float:
    """Two-ray ground reflection, which is free space up to the distance where the two agree."""
    free_space = (_WAVELENGTH / (4 * math.pi * metres)) ** 2
    return _WATTS * min(free_space, (_ANTENNA_HEIGHT / metres) ** 4)


def find_origin(plan: Table) -> tuple[float, float]:
    """Where ns-2's (0, 0) lies in the plan, since ns-2 has no negative coordinates."""
    x, y = (min(point[axis] for track in plan["tracks"] for point in track) for axis in (1, 2))
    return x - _MARGIN, y - _MARGIN


def _list_settings(plan: Table, tracks: list[list[tuple[float, float, float]]]) -> Table:
    radio = plan["radio"]
    width, height = (math.ceil(max(point[axis] for track in tracks for point in track)) + _MARGIN
                     for axis in (1, 2))
    rts_threshold = radio.get("rts_threshold", "never")
    return {
        "protocol": PROTOCOLS[plan["protocol"]["name"]],
        # ns-2 takes the seed 0 from the clock.
        "seed": plan["seed"] % (2 ** 31 - 2) + 1,
        "node_count": len(tracks), "width": width, "height": height,
        "data_rate": radio["data_rate"] * 1e6, "broadcast_rate": radio["broadcast_rate"] * 1e6,
        "receive_threshold": received_watts(radio["range"]),
        "carrier_sense_threshold": received_watts(radio.get("carrier_sense_range", radio["range"])),
        "rts_threshold": _NEVER_RTS if rts_threshold == "never" else rts_threshold,
        "queue": radio.get("queue", USUAL_QUEUE),
        "routing_first": int(radio.get("routing_first", True))}


def _count_packets(flow: Table) -> int:
    due: float = round((flow["stop"] - flow["start"]) * flow["rate"], 9)
    return max(0, math.ceil(due))


def _list_calls(plan: Table, tracks: list[list[tuple[float, float, float]]]) -> Iterator[str]:
    for node, track in enumerate(tracks):
        yield f"place {node} {track[0][1]} {track[0][2]}"
    for node, track in enumerate(tracks):
        for (start, *here), (end, *there) in pairwise(track):
            if here != there:
                speed = math.dist(here, there) / (end - start) if end > start else _JUMP_SPEED
                yield f"walk {node} {start} {there[0]} {there[1]} {speed}"
    for flow in plan["flows"]:
        if packets := _count_packets(flow):
            yield (f"flow {flow['from']} {flow['to']} {flow['start']} {1 / flow['rate']} "
                   f"{flow['size']} {packets}")


def _read(name: str) -> str:
    return (resources.files(__package__) / name).read_text("utf-8")


def make(plan: Table, first_calls: Sequence[str] = (), last_calls: Sequence[str] = ()) -> str:
    """The calls come before the nodes are made, and before the simulation starts."""
    left, bottom = find_origin(plan)
    tracks = [[(point[0], point[1] - left, point[2] - bottom) for point in track]
              for track in plan["tracks"]]
    settings = (f"set {name} {value}" for name, value in _list_settings(plan, tracks).items())
    return "\n".join([*settings, "", _read("network.tcl"), *first_calls, *_list_calls(plan, tracks),
                      *last_calls, f"simulate {plan['duration']}", ""])


def make_lean(plan: Table, is_tuned: bool = True) -> str:
    """For AODV. Its trace has only the packets' ends, and the number of control packets."""
    warmup = plan["scenario"].get("warmup", 0)
    first_calls = ["$simulator use-scheduler Splay"] * is_tuned
    return "\n".join([_read("tuned.tcl") * is_tuned, _read("lean.tcl"), make(
        plan | {"protocol": {"name": "ns2-aodv"}},
        [*first_calls, "$simulator node-config -routerTrace OFF"],
        [f"count_control {warmup} {plan['duration']}"])])
