"""Ten styles of series, which differ in colour for all readers, and also in grey."""

from typing import NamedTuple

# Seven of Okabe and Ito's colours, and three that stay far from them under each colour blindness.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9", "#663311",
           "#551177", "#99bb66"]
COUNT = len(COLOURS)
# The lengths of the dashes and gaps, in points.
_DASHES: list[tuple[float, ...]] = [
    (), (4, 1.5), (1, 1.2), (5, 1.3, 1, 1.3), (2.2, 1.3), (8, 1.8), (4, 1.2, 1, 1.2, 1, 1.2),
    (1, 2.8), (7, 1.3, 2.5, 1.3), (3, 3)]
# A bar's colour has this share of white, so that its hatch and its interval can be seen.
_TINT = 0.4


class Marker(NamedTuple):
    shape: str
    is_filled: bool
    point_type: int
    """In gnuplot."""


class Hatch(NamedTuple):
    lines: str
    pattern: int
    """In gnuplot, which has only seven."""
    pattern_colour: str = "black"


_MARKERS = [Marker("o", False, 6), Marker("s", False, 4), Marker("^", False, 8),
            Marker("D", False, 12), Marker("v", False, 10), Marker("x", False, 2),
            Marker("o", True, 7), Marker("+", False, 1), Marker("^", True, 9), Marker("s", True, 5)]
_HATCHES = [Hatch("", 0), Hatch("//////", 5), Hatch("......", 2), Hatch("\\" * 6, 4),
            Hatch("xxxxxx", 1), Hatch("------", 6), Hatch("||||||", 7), Hatch("++++++", 1, "white"),
            Hatch("oooo", 4, "white"), Hatch("///", 5, "white")]


class SeriesStyle(NamedTuple):
    colour: str
    dashes: tuple[float, ...]
    marker: Marker
    hatch: Hatch

    @property
    def bar_colour(self) -> str:
        return "#" + bytes(round(part + _TINT * (255 - part))
                           for part in bytes.fromhex(self.colour[1:])).hex()


NEUTRAL = SeriesStyle("#444444", (), _MARKERS[0], _HATCHES[0])


def _style(number: int, dashes: int) -> SeriesStyle:
    # After ten the colours repeat, each time with other markers and dashes.
    marker = (number + number // COUNT) % COUNT
    dashes += 3 * (dashes // COUNT)
    return SeriesStyle(COLOURS[number % COUNT], _DASHES[dashes % COUNT], _MARKERS[marker],
                       _HATCHES[marker])


def choose(wanted: list[int], in_study: int, kinds: list[int] | None = None) -> list[SeriesStyle]:
    """A style for each series. Up to COUNT of them all differ in both colour and marker.

    `wanted` numbers each one's usual style, out of the first `in_study`. If that is taken, it gets
    another, preferably one that no other figure uses. Series of one kind get the same dashes.
    """
    count = max(COUNT, len(wanted))
    spare = (number for number in [*range(in_study, count), *range(min(in_study, count))]
             if number not in wanted)
    numbers = [number if number < count and wanted.index(number) == place else next(spare)
               for place, number in enumerate(wanted)]
    return list(map(_style, numbers, kinds or numbers))
