"""Tracks: the timed points between which a node moves in straight lines."""

import math
from collections.abc import Sequence
from itertools import pairwise
from random import Random
from typing import NamedTuple


class Point(NamedTuple):
    time: float
    x: float
    y: float
    z: float = 0


def draw(stream: Random, span: float | list[float]) -> float:
    """It uses only random(), the one method that gives the same values in all Python versions."""
    low, high = span if isinstance(span, list) else (span, span)
    return low + (high - low) * stream.random()


def between(start: Point, end: Point, time: float) -> Point:
    share = (time - start.time) / (end.time - start.time)
    return Point(time, start.x + share * (end.x - start.x), start.y + share * (end.y - start.y),
                 start.z + share * (end.z - start.z))


def distance(one: Point, other: Point) -> float:
    return math.hypot(math.hypot(other.x - one.x, other.y - one.y), other.z - one.z)


def arrival(start: Point, goal: Point, speed: float) -> Point:
    """`goal`, at the time when the node gets there. The speed is measured along the slope."""
    return goal._replace(time=start.time + distance(start, goal) / speed)


def cut_off(track: list[Point], time: float) -> list[Point]:
    """The track up to `time`, at which it then has its last point."""
    past = [point for point in track if point.time <= time]
    if len(past) < len(track):
        return [*past, between(past[-1], track[len(past)], time)]
    return [*past, past[-1]._replace(time=time)]


def stop_at(track: list[Point], time: float) -> None:
    """Like `cut_off`, but changes `track`. At most one point may be later than `time`."""
    if track[-1].time > time:
        track[-1] = between(track[-2], track[-1], time)
    elif track[-1].time < time:
        track.append(track[-1]._replace(time=time))


def head_for(track: list[Point], goal: Sequence[float], speed: float) -> None:
    """With a goal of only x and y, the node keeps its height."""
    x, y, z, *_ = *goal, track[-1].z
    track.append(arrival(track[-1], Point(0, x, y, z), speed))


def flatten(tracks: list[list[Point]]) -> list[list[Point]]:
    return [[Point(time, x, y) for time, x, y, _ in track] for track in tracks]


def first_move(tracks: list[list[Point]]) -> float:
    """When the first node leaves its place. Infinite if none ever does."""
    return min(next((earlier.time for earlier, later in pairwise(track)
                     if earlier[1:] != later[1:]), math.inf) for track in tracks)


def divert(track: list[Point], time: float, goal: list[float], speed: float | None) -> list[Point]:
    """From `time` on the node heads for `goal`, at once if it has no speed, and stays there."""
    past = cut_off(track, time)
    head_for(past, goal, speed or math.inf)
    return past
