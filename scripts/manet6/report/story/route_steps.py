"""The routers' events that bear on a packet, in sentences."""

from collections.abc import Iterator

from .files import Line
from .journey import Visit
from .words import explain_loss, format_span, name_node

_STARTS = ("discovery_started", "repair_started")
_ENDS = ("discovery_succeeded", "discovery_failed", "repair_succeeded", "repair_failed")
_CHANGES = ("route_changed", "route_recorded", "error_sent", "error_received")
_OF_LINKS = ("link_lost", "blacklisted")
_SENTENCES = {
    "discovery_started": "Starts a search for a route to {peer}.",
    "discovery_succeeded": "Its search finds a route to {peer}{after}.",
    "discovery_failed": "Gives up its search for {peer}{after}.",
    "repair_started": "Starts a local repair of its route to {peer}.",
    "repair_succeeded": "Has repaired its route to {peer}{after}.",
    "repair_failed": "Gives up the repair of its route to {peer}{after}.",
    "rate_limited": "Its rate limit holds back a message about {peer}.",
    "route_recorded": "Records a new source route to {peer}.",
    "bad_source_route": "Cannot follow a source route to {peer}.",
    "handover": "Learns that another gateway now serves {peer}.",
    "binding_changed": "Its Mobile IPv6 binding for {peer} changes.",
    "error_sent": "Sends a route error: its route to {peer} is broken.",
    "error_received": "Receives a route error about {peer}.",
    "link_lost": "Takes its link to {peer} for broken.",
    "blacklisted": "Takes its link to {peer} for one-way.",
}


def describe_link(line: Line) -> str:
    """The true state that a line of a failure, or of a lost link, has."""
    state = "the link was usable" if line.detail == "usable" else explain_loss(line.detail)
    return f"In truth {state}" + (f" ({line.value} m away)." if line.value else ".")


def _describe_change(line: Line, before: str) -> str | None:
    route = f"route to {name_node(line.peer)}" if line.peer else "default route"
    if line.value == before:
        return None
    if not line.value:
        return f"Its {route} (next hop {before}) is broken or has expired."
    if not before:
        return f"Adds a {route} (next hop {line.value})."
    return f"Changes the next hop of its {route} from {before} to {line.value}."


def describe_all(lines: list[Line]) -> Iterator[tuple[Line, str]]:
    """Takes all route events of one node, since a sentence depends on the earlier ones."""
    next_hops: dict[str, str] = {}
    starts: dict[str, float] = {}
    requests: dict[str, int] = {}
    for line in lines:
        text: str | None = None
        if line.event in _STARTS:
            starts[line.peer], requests[line.peer] = line.time, 0
        if line.event == "route_changed":
            text = _describe_change(line, next_hops.get(line.peer, ""))
            next_hops[line.peer] = line.value
        elif line.event == "request":
            requests[line.peer] = requests.get(line.peer, 0) + 1
            verb = "Broadcasts" if requests[line.peer] == 1 else "Repeats"
            text = (f"{verb} its route request ({line.detail}) for {name_node(line.peer)}, "
                    f"with a hop limit of {line.value}.")
        elif line.event == "address_changed":
            text = f"Takes the address {line.value}." if line.value else "Loses its address."
        elif line.event in _SENTENCES:
            took = format_span(line.time - starts.get(line.peer, line.time))
            text = _SENTENCES[line.event].format(peer=name_node(line.peer), after=f", after {took}")
            text += f" {describe_link(line)}" if line.event in _OF_LINKS else ""
        if text:
            yield line, text


def select(lines: list[Line], visit: Visit, target: str, news_since: float,
           until: float) -> list[Line]:
    """Of a node's events, those during the visit and the earlier ones that explain it.

    A change of the route is news if it came after `news_since`.
    """
    arrived = visit.start.time
    on_route = [line for line in lines if line.peer in (target, "") and line.event not in _OF_LINKS]
    earlier = [line for line in on_route if line.time < arrived]
    chosen = [line for line in on_route if arrived <= line.time <= until]

    was_held_up = not visit.frames or visit.frames[0].route_wait > 0
    changes = [line for line in earlier if line.event in _CHANGES]
    if changes and (was_held_up or changes[-1].time > news_since):
        chosen.append(changes[-1])
    searches = [line for line in earlier if line.event in _STARTS + _ENDS]
    if was_held_up and searches and searches[-1].event in _STARTS:
        chosen += earlier[earlier.index(searches[-1]):]

    # A link matters if the packet was meant for it, or if a route broke with it.
    next_hops = {frame.next_hop for frame in visit.frames}
    moments = {line.time for line in chosen if line.event == "route_changed"}
    moments |= {frame.recalled for frame in visit.frames if frame.recalled is not None}
    return chosen + [line for line in lines if line.event in _OF_LINKS and (
        line.time in moments or (line.peer in next_hops and arrived <= line.time <= until))]
