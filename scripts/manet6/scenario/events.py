"""The rules of [[events]]."""

from .nodes import has_places, position
from .schema import Section, number, pair_of
from .values import node_number, seconds

KEYS = ["events"]
LINK_EVENTS = ("cut", "mute", "restore")
EVENTS = (*LINK_EVENTS, "stop", "start", "move")


def _check_event(event: Section, nodes: int, duration: float) -> None:
    if event.take("at", seconds) >= duration:
        event.note("at", f"the run ends at {duration:g} s, before this event")
    actions = [key for key in EVENTS if key in event]
    if len(actions) != 1:
        raise event.error(actions[1] if actions else "",
                          f"an event has exactly one of {', '.join(EVENTS)}")
    action = actions[0]
    if action not in LINK_EVENTS:
        event.take(action, node_number(nodes))
    elif len(set(event.take(action, pair_of(node_number(nodes), "[node, node]")))) < 2:
        raise event.error(action, "a link needs two different nodes")

    if action == "move":
        event.take("to", position)
        if "speed" in event:
            event.take("speed", number(1e-6, 1e4))
    for key in ("to", "speed"):
        if key in event and action != "move":
            raise event.error(key, "belongs only to a move")


def check(top: Section) -> None:
    nodes = top.filled["nodes"]
    for event in top.sections("events", ["at", *EVENTS, "to", "speed"]):
        _check_event(event, nodes["count"], top.filled["duration"])
        if "move" in event and not has_places(nodes):
            whose = "a topology" if "topology" in nodes else "these measured links"
            raise event.error("move", f"the nodes of {whose} have no positions; cut their links")
