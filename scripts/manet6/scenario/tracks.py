"""Draws where the nodes are, and when they are switched on and off."""

from . import energy, mobility, movement
from .document import Table
from .limits import MAX_WAYPOINTS
from .movement import Point
from .nodes import has_places, layout_of, measured_links_of
from .schema import Section


def _draw_tracks(top: Section) -> list[list[Point]]:
    scenario = top.filled
    if not has_places(scenario["nodes"]):
        return [[Point(0, 0, 0)]] * scenario["nodes"]["count"]
    tracks = [[Point(0, *position)] for position in scenario["nodes"]["positions"]]
    waypoints = 0
    for node in range(len(tracks), scenario["nodes"]["count"]):
        walk = mobility.walk_of(scenario, node)
        tracks.append([next(walk)])
        for turn in walk:
            tracks[-1].append(turn)
            waypoints += 1
            if waypoints > MAX_WAYPOINTS:
                advice = ("lower the speeds or the duration, or widen the radius or the area"
                          if "radius" in scenario["mobility"] else
                          "lower the speed or the duration, or widen the area")
                raise top.error("mobility.speed", f"the nodes would turn more than {MAX_WAYPOINTS} "
                                f"times; {advice}")
            if turn.time >= scenario["duration"]:
                break
    return tracks


def _describe_measured(top: Section) -> Table:
    links = measured_links_of(top)
    if not links:
        return {}
    from .files import measured

    nodes = top.filled["nodes"]
    names = links.names and [*links.names, *map(str, range(len(links.names), nodes["count"]))]
    return (measured.describe(links.rows) | {"has_places": has_places(nodes)}
            | ({"names": names} if names else {}))


def draw(top: Section) -> Table:
    """The nodes' part of a plan."""
    scenario = top.filled
    layout = layout_of(top)
    tracks = list(layout.tracks) if layout else _draw_tracks(top)
    switches = [{"at": time, "start" if is_on else "stop": node} for time, node, is_on
                in (layout.switches if layout else []) if time < scenario["duration"]]
    events = []
    for event in sorted(switches + scenario["events"], key=lambda event: float(event["at"])):
        if "move" in event:
            node = event["move"]
            tracks[node] = movement.divert(tracks[node], event["at"], event["to"],
                                           event.get("speed"))
        else:
            events.append(event)
    return {"events": events, "gateways": scenario["nodes"]["gateways"],
            "names": layout and layout.names, "links": layout and layout.links,
            "energy": energy.plan(scenario["nodes"]),
            "tracks": [movement.cut_off(track, scenario["duration"]) for track in tracks],
            **_describe_measured(top)}
