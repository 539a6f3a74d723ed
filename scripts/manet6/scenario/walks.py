"""The mobility models. A *walk* yields the points of one node's track, from time 0 on.

A walk draws only as far as it is read, so a longer run does not change its earlier part.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from random import Random
from typing import NamedTuple

from .movement import Point, arrival, between, distance, draw

Walk = Iterator[Point]
Span = float | list[float]


class Box(NamedTuple):
    """The area. It has one corner at the origin."""

    x: float
    y: float
    z: float = 0

    def place(self, stream: Random) -> Point:
        """A flat area draws no height, so that a seed gives the same x and y in every release."""
        return Point(0, draw(stream, [0, self.x]), draw(stream, [0, self.y]),
                     draw(stream, [0, self.z]) if self.z else 0)


class _Ball(NamedTuple):
    """The offsets from a group's reference point. On no axis are they longer than the area."""

    radius: float
    area: Box

    def place(self, stream: Random) -> Point:
        reaches = [min(self.radius, side) for side in self.area]
        while True:
            offset = [draw(stream, [-reach, reach]) for reach in reaches]
            if math.hypot(*offset) <= self.radius:
                return Point(0, *offset)


def bounds_of(span: Span) -> Sequence[float]:
    return span if isinstance(span, list) else (span, span)


def _pause_and_walk(stream: Random, at: Point, region: Box | _Ball, speed: Span,
                    pause: Span) -> Walk:
    """Pauses, walks to a random place at a random speed, and so on. A speed of 0 ends the walk."""
    yield at
    while True:
        if rest := draw(stream, pause):
            at = at._replace(time=at.time + rest)
            yield at
        goal = region.place(stream)
        pace = draw(stream, speed)
        if pace == 0:
            return
        at = arrival(at, goal, pace)
        yield at


def random_waypoint(stream: Random, region: Box | _Ball, speed: Span, pause: Span) -> Walk:
    return _pause_and_walk(stream, region.place(stream), region, speed, pause)


def _stationary_start(stream: Random, area: Box, speed: Span, pause: Span) -> list[Point]:
    """Where a very old walk is at a random time, and the rest of its pause or leg.

    A pause or leg is found with a chance that is proportional to the time that it takes. So a leg
    is first given the weight of the diagonal, and then kept by its share of the diagonal."""
    (slowest, fastest), (shortest, longest) = bounds_of(speed), bounds_of(pause)
    seconds_per_metre = (math.log(fastest / slowest) / (fastest - slowest) if fastest > slowest
                         else 1 / slowest)
    diagonal, mean_pause = math.hypot(*area), (shortest + longest) / 2
    while True:
        start = area.place(stream)
        if draw(stream, [0, mean_pause + diagonal * seconds_per_metre]) < mean_pause:
            rest = math.sqrt(draw(stream, [shortest ** 2, longest ** 2]))
            end = start._replace(time=draw(stream, [0, rest]))
            return [start, end, arrival(end, area.place(stream), draw(stream, speed))]
        goal = area.place(stream)
        if draw(stream, [0, diagonal]) < distance(start, goal):
            now = between(start, goal._replace(time=1), stream.random())._replace(time=0)
            return [now, arrival(now, goal, slowest * (fastest / slowest) ** stream.random())]


def steady_state_waypoint(stream: Random, area: Box, speed: Span, pause: Span) -> Walk:
    """The least speed must be above 0."""
    *earlier, waypoint = _stationary_start(stream, area, speed, pause)
    yield from earlier
    yield from _pause_and_walk(stream, waypoint, area, speed, pause)


def _mirror(value: float, side: float) -> float:
    return side - abs(value % (2 * side) - side) if side else 0


def _crossings(start: Point, end: Point, axis: int, side: float) -> Iterator[float]:
    """The times at which a leg passes a multiple of `side`, in order."""
    first, last = start[axis] / side, end[axis] / side
    edges = range(math.floor(min(first, last)) + 1, math.ceil(max(first, last)))
    for edge in edges if first < last else reversed(edges):
        yield start.time + (end.time - start.time) * (edge - first) / (last - first)


def _reflect(walk: Walk, area: Box) -> Walk:
    """Turns a walk in open space into one that bounces off the edges of the area."""
    def inside(point: Point) -> Point:
        return Point(point.time, *map(_mirror, point[1:], area))

    for start, end in pairwise(_with_end(walk)):
        yield inside(start)
        times = heapq.merge(*(_crossings(start, end, axis, side)
                              for axis, side in enumerate(area, 1) if side))
        yield from (inside(between(start, end, time)) for time in times if time < end.time)


def _with_end(walk: Walk) -> Walk:
    """If the walk ends, a last point says that the node stays for ever."""
    for point in walk:
        yield point
    yield point._replace(time=math.inf)


def _gauss_markov_process(stream: Random, mean: float, deviation: float,
                          alpha: float) -> Iterator[float]:
    from statistics import NormalDist

    normal, value = NormalDist(), mean
    while True:
        noise = normal.inv_cdf(stream.random() or 0.5)
        value = alpha * value + (1 - alpha) * mean + math.sqrt(1 - alpha ** 2) * deviation * noise
        yield value


class GaussMarkov(NamedTuple):
    speed: Span
    alpha: float
    step: float
    speed_variation: float
    """The standard deviation of a node's speed, as a share of its mean speed."""
    direction_deviation: float
    """In degrees, as is the next."""
    pitch_deviation: float = 0

    def walk(self, stream: Random, area: Box) -> Walk:
        return _reflect(self._walk_freely(stream, area.place(stream)), area)

    def _walk_freely(self, stream: Random, at: Point) -> Walk:
        mean_speed, mean_direction = draw(stream, self.speed), draw(stream, [0, math.tau])
        processes = [_gauss_markov_process(stream, mean, deviation, self.alpha)
                     for mean, deviation in [
                         (mean_speed, mean_speed * self.speed_variation),
                         (mean_direction, math.radians(self.direction_deviation)),
                         (0, math.radians(self.pitch_deviation))]]
        for steps, speed, direction, pitch in zip(count(1), *processes):
            yield at
            way = speed * self.step
            at = Point(steps * self.step, at.x + way * math.cos(pitch) * math.cos(direction),
                       at.y + way * math.cos(pitch) * math.sin(direction),
                       at.z + way * math.sin(pitch))


def _add(*walks: Walk) -> Walk:
    """The sum of the walks' positions, with a point wherever one of them turns."""
    legs = [pairwise(_with_end(walk)) for walk in walks]
    current = [next(each) for each in legs]
    time = 0.0
    while time < math.inf:
        for index, remaining in enumerate(legs):
            while current[index][1].time <= time:
                current[index] = next(remaining)
        yield Point(time, *map(sum, zip(*(between(*leg, time)[1:] for leg in current))))
        time = min(end.time for _, end in current)


def group_member(stream: Random, reference: Walk, area: Box, radius: float, speed: float) -> Walk:
    """Reference point group mobility. `speed` is relative to the reference point."""
    return _reflect(_add(reference, random_waypoint(stream, _Ball(radius, area), speed, 0)), area)
