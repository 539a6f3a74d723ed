"""What a field run tells the person who carries a laptop: when and where to walk."""

import math
from collections.abc import Iterator
from itertools import pairwise

from . import movement
from .document import Table
from .movement import Point

Cue = tuple[float, str]
"""A time of the turn, and what to say then."""

# Nobody walks more exactly than this, in metres.
_TOLERANCE = 1
_WALKING_SPEED = 1
RUNNING_SPEED = 3
_WARNING_SECONDS = 5


def _simplify(track: list[Point]) -> list[Point]:
    """Douglas and Peucker's method, on the distance at the same time."""
    kept = {0, len(track) - 1}
    spans = [(0, len(track) - 1)]
    while spans:
        first, last = spans.pop()
        if last - first < 2:
            continue
        start, end = track[first], track[last]
        error, worst = max(
            (movement.distance(track[index], movement.between(start, end, track[index].time)
                               if end.time > start.time else end), index)
            for index in range(first + 1, last))
        if error > _TOLERANCE:
            kept.add(worst)
            spans += [(first, worst), (worst, last)]
    return [track[index] for index in sorted(kept)]


def _list_walks(track: list[Point]) -> list[tuple[Point, Point]]:
    return [(start, end) for start, end in pairwise(_simplify(track))
            if movement.distance(start, end) > _TOLERANCE]


def name_place(point: Point) -> str:
    return "(" + ", ".join(str(round(each)) for each in point[1:4 if point.z else 3]) + ")"


def _walking_cues(track: list[Point]) -> Iterator[Cue]:
    walks = _list_walks(track)
    for (start, end), following in zip(walks, [*walks[1:], None]):
        metres, seconds = movement.distance(start, end), end.time - start.time
        pace = f"in {seconds:.0f} s, at {metres / seconds:.1f} m/s" if seconds >= 1 else "at once"
        yield start.time, f"walk to {name_place(end)}: {metres:.0f} m {pace}"
        if not following or following[0].time > end.time:
            yield end.time, f"stop at {name_place(end)}"


def _event_cues(events: list[Table], node: int) -> Iterator[Cue]:
    for event in events:
        for action in ("stop", "start"):
            if event.get(action) == node:
                yield event["at"], f"this node's router {action}s by itself"
        for action in ("cut", "mute", "restore"):
            if node in event.get(action, ()):
                one, other = event[action]
                yield event["at"], f"{action} the link from node {one} to node {other} yourself"


def list_during_turn(plan: Table, node: int) -> list[Cue]:
    cues = [*_walking_cues(plan["tracks"][node]), *_event_cues(plan["events"], node)]
    return [(time, f"at {time:.0f} s: {text}")
            for time, text in sorted(cues, key=lambda cue: cue[0]) if time < plan["duration"]]


def list_for_turn(plan: Table, node: int, name: str) -> list[Cue]:
    return [(-_WARNING_SECONDS, f"{name} starts in {_WARNING_SECONDS} s"),
            (0, f"{name} has begun, and runs for {plan['duration']:g} s"),
            *list_during_turn(plan, node)]


def find_top_speed(track: list[Point]) -> float:
    return max((movement.distance(start, end) / (end.time - start.time) if end.time > start.time
                else math.inf for start, end in _list_walks(track)), default=0)


def count_seconds_to_return(tracks: list[list[Point]]) -> int:
    """For all to walk back to where a turn starts."""
    return math.ceil(max(movement.distance(track[0], track[-1]) for track in tracks)
                     / _WALKING_SPEED)
