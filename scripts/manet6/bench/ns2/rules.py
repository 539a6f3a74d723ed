"""Refuses a scenario that would not be the same experiment on ns-2."""

from ...scenario.catalogue import Catalogue
from ...scenario.document import Table
from ...scenario.schema import Section, show
from . import script

# Lists of what is known to carry over, so that a new key is refused until it is added here.
_TOP_KEYS = {"duration", "seed", "protocols", "variants", "warmup", "deadline", "radio", "nodes",
             "mobility", "flows"}
_ANY: list[str] = []
_RADIO = {"model": ["two-ray", "disk"], "standard": ["b"], "rate_control": ["constant"],
          **dict.fromkeys(["range", "carrier_sense_range", "data_rate", "broadcast_rate",
                           "rts_threshold", "queue", "routing_first", "cull", "engine"], _ANY)}
_NODES = dict.fromkeys(["count", "area", "positions", "trace"], _ANY)
_FLOW = {"kind": ["udp"], "pattern": ["constant"], **dict.fromkeys(
    ["from", "to", "count", "distinct", "rate", "size", "start", "stop"], _ANY)}
# The MTU minus the headers of IPv6 and UDP. ns-2 never fragments.
_LARGEST_SIZE = 2296 - 48
_REFUSAL = "does not carry over to ns-2"


def _check_table(top: Section, name: str, table: Table, allowed: dict[str, list[str]]) -> None:
    for key, value in table.items():
        if key not in allowed:
            raise top.error(f"{name}.{key}", _REFUSAL)
        if allowed[key] and value not in allowed[key]:
            raise top.error(f"{name}.{key}", f"{show(value)} {_REFUSAL}; use "
                            + " or ".join(map(show, allowed[key])))


def check(top: Section, written: Table, catalogue: Catalogue) -> None:
    """`written` is the scenario without its defaults."""
    for key, value in written.items():
        if key not in _TOP_KEYS and key not in catalogue.sections and value not in ([], {}):
            raise top.error(key, _REFUSAL)
    _check_table(top, "nodes", written["nodes"], _NODES)
    _check_table(top, "radio", written.get("radio", {}), _RADIO)
    if not top.filled["flows"]:
        raise top.error("flows", "there is none, so there is nothing to compare")
    for index, flow in enumerate(written["flows"]):
        _check_table(top, f"flows.{index}", flow, _FLOW)
        if flow.get("to") == "all":
            raise top.error(f"flows.{index}.to", f"a multicast {_REFUSAL}")
        if flow.get("size", 0) > _LARGEST_SIZE:
            raise top.error(f"flows.{index}.size", f"must be at most {_LARGEST_SIZE}, because ns-2 "
                            "does not fragment")

    radio = top.filled["radio"]
    if radio["model"] == "disk":
        top.note("radio.model", "ns-2 has no disk, and runs two-ray with the same ranges")
    if "queue" not in radio:
        top.note("radio.queue", f"is not given, so ns-2 has its usual {script.USUAL_QUEUE} packets")
    if "routing_first" not in radio:
        top.note("radio.routing_first", "is not given, so routing goes first only in ns-2")


def check_flat(top: Section, plan: Table) -> None:
    if len({tuple(point[3:]) for track in plan["tracks"] for point in track}) > 1:
        raise top.error("nodes", f"a difference in height {_REFUSAL}")
