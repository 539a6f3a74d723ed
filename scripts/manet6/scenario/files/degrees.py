"""Reads latitude and longitude, and distinguishes them from coordinates in metres."""

import math
import re
from collections.abc import Collection

from ..movement import Point
from ..schema import show
from . import layout
from .text import Source

# The ellipsoid of WGS 84, which GPS uses.
_RADIUS = 6_378_137
_ECCENTRICITY_SQUARED = 6.69437999014e-3
# Within this distance, the flat map shortens no distance by more than 0.4%.
_MAX_METRES_FROM_CENTRE = 500_000
_HEMISPHERE = re.compile(r"([NSEW]?) ?([-+0-9.,]+) ?°? ?([NSEW]?)", re.IGNORECASE)


def without_hemisphere(text: str) -> str:
    """33.9° S is -33.9."""
    match = _HEMISPHERE.fullmatch(text)
    if not match:
        return text
    return "-" * ((match[1] + match[3]).upper() in ("S", "W")) + match[2]


def parse(source: Source, line: int, text: str, what: str, unit: float = 1) -> float:
    """`what` is "latitude" or "longitude". Some tools give longitudes from 0 to 360."""
    angle = layout.parse_number(source, line, text, f"a {what}") * unit
    low, high = (-90, 90) if what == "latitude" else (-180, 360)
    if not low <= angle <= high:
        raise source.error(line, f"a {what} must be in decimal degrees from {low} to {high}, not "
                           f"{show(text)}")
    return angle


def _to_earth_centred(point: Point) -> tuple[float, float, float]:
    longitude, latitude = math.radians(point.x), math.radians(point.y)
    normal = _RADIUS / math.sqrt(1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2)
    return (normal * math.cos(latitude) * math.cos(longitude),
            normal * math.cos(latitude) * math.sin(longitude),
            normal * (1 - _ECCENTRICITY_SQUARED) * math.sin(latitude))


def project(source: Source, tracks: list[list[Point]]) -> list[list[Point]]:
    """Projects degrees onto the plane that touches the earth at the network's centre.

    Heights stay as they are."""
    starts = (_to_earth_centred(track[0]) for track in tracks)
    centre = [sum(axis) / len(tracks) for axis in zip(*starts)]
    longitude = math.atan2(centre[1], centre[0])
    latitude = math.atan2(centre[2], (1 - _ECCENTRICITY_SQUARED) * math.hypot(*centre[:2]))

    def flatten(point: Point) -> Point:
        x, y, z = place = _to_earth_centred(point)
        if math.dist(place, centre) > _MAX_METRES_FROM_CENTRE:
            raise source.error(None, f"latitude {point.y:g}, longitude {point.x:g} is over "
                               f"{_MAX_METRES_FROM_CENTRE // 1000} km from the network's centre, "
                               "which is too far for a flat map")
        outward = x * math.cos(longitude) + y * math.sin(longitude)
        return Point(point.time, y * math.cos(longitude) - x * math.sin(longitude),
                     z * math.cos(latitude) - outward * math.sin(latitude), point.z)

    flat = [list(map(flatten, track)) for track in tracks]
    west, south = (min(point[axis] for track in flat for point in track) for axis in (1, 2))
    source.note(None, "its degrees are converted to metres east and north of the network's "
                "south-west corner")
    return [[Point(time, round(x - west, 3), round(y - south, 3), z) for time, x, y, z in track]
            for track in flat]


def _small_extent(tracks: Collection[list[Point]]) -> float | None:
    """The network's width, if it is tiny and far from (0, 0), as when degrees are read as m."""
    if any(abs(x) > 180 or abs(y) > 180 for track in tracks for _, x, y, _ in track):
        return None
    xs, ys = ({point[axis] for track in tracks for point in track} for axis in (1, 2))
    extent = max(max(xs) - min(xs), max(ys) - min(ys))
    reach = [max(-min(values), max(values)) for values in (xs, ys)]
    is_tiny_and_far = 0 < extent < 10 and max(reach) > max(3 * extent, 2) and min(reach) <= 90
    return extent if is_tiny_and_far and any(value % 1 for value in xs | ys) else None


def are_likely(tracks: Collection[list[Point]]) -> bool:
    """As metres, these would be a network under 1 m wide, measured to the millimetre."""
    extent = _small_extent(tracks)
    return extent is not None and extent < 1 and any(
        round(value, 2) != value for track in tracks for point in track for value in point[1:3])


def note_if_possible(source: Source, tracks: Collection[list[Point]]) -> None:
    if extent := _small_extent(tracks):
        source.note(None, "its coordinates are read as metres, so the network is only "
                    f"{extent:.2g} m wide. Degrees need a table with the headings lat and lon")
