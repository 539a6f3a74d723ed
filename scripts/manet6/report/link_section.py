"""The report's figures of measured links: where broadcasts arrive and data does not."""

import bisect
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ..scenario import movement
from ..scenario.document import Table
from ..scenario.files import measured
from ..scenario.movement import Point
from ..scenario.nodes import has_places
from ..scenario.results import FIELD, LINKS, Result
from . import field_tables, figures, page

_LEAST_BROADCAST_SHARE = 0.1
_USABLE_SHARE = 0.9
_KINDS = {False: ("broadcasts", "#0072b2", "o"), True: ("unicasts", "#d55e00", "s")}
_GREY = "#dddddd"
_BINS = 16
_MAX_POINTS = 3000
_MAX_LISTED_LINKS = 30


class Sample(NamedTuple):
    """A row of measured links."""

    start: float
    stop: float
    sender: int
    receiver: int
    is_unicast: bool
    share: float
    signal: float | None


def list_samples(result: Result) -> list[Sample]:
    """Of a turn in the field. Empty for any other run."""
    if not result.summary.get(FIELD) or not (result.folder / LINKS).exists():
        return []
    return [Sample(*row[:5], row.share, row.signal)
            for row in measured.read(result.folder / LINKS).rows]


def _average(samples: list[Sample]) -> float:
    """Over time, since a link that carries data has far more frames than its probes."""
    return (sum(each.share * (each.stop - each.start) for each in samples)
            / sum(each.stop - each.start for each in samples))


def _is_grey(shares: dict[bool, float]) -> bool:
    return shares.get(False, 0) >= _LEAST_BROADCAST_SHARE and shares.get(True, 1) < _USABLE_SHARE


def _draw_against(axes: Axes, placed: list[tuple[float, Sample]], label: str) -> None:
    least, most = min(x for x, _ in placed), max(x for x, _ in placed)
    width = max((most - least) / _BINS, 1)
    bins: dict[int, dict[bool, list[tuple[float, Sample]]]] = defaultdict(lambda: defaultdict(list))
    for x, sample in placed:
        bins[round((x - least) / width)][sample.is_unicast].append((x, sample))
    shares = {index: {kind: _average([sample for _, sample in found])
                      for kind, found in kinds.items()} for index, kinds in sorted(bins.items())}
    for count, index in enumerate(index for index in shares if _is_grey(shares[index])):
        axes.axvspan(least + (index - 0.5) * width, least + (index + 0.5) * width, color=_GREY,
                     linewidth=0, label=None if count else "grey zone")
    for kind, (name, colour, marker) in _KINDS.items():
        points = [(x, sample.share) for x, sample in placed if sample.is_unicast == kind]
        if not points:
            continue
        axes.plot(*zip(*points[::math.ceil(len(points) / _MAX_POINTS)]), marker, color=colour,
                  markersize=3, alpha=0.25, markeredgewidth=0)
        means = [(sum(x for x, _ in bins[index][kind]) / len(bins[index][kind]), each[kind])
                 for index, each in shares.items() if kind in each]
        axes.plot(*zip(*means), marker=marker, color=colour, markerfacecolor="none", label=name)
    axes.set(xlabel=label, ylim=(-0.04, 1.04))
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _distance_in(plan: Table) -> Callable[[Sample], float]:
    tracks = [[Point(*point) for point in track] for track in plan["tracks"]]

    def place(node: int, time: float) -> Point:
        track = tracks[node]
        after = bisect.bisect_right(track, time, key=lambda point: point.time)
        return (movement.between(track[after - 1], track[after], time) if after < len(track)
                else track[-1])

    def distance(sample: Sample) -> float:
        middle = (sample.start + sample.stop) / 2
        return movement.distance(place(sample.sender, middle), place(sample.receiver, middle))
    return distance


def _grey_zone(samples: list[Sample], plan: Table | None) -> Figure | None:
    views = {"signal (dBm)": [(each.signal, each) for each in samples if each.signal is not None]}
    if plan and has_places(plan["scenario"]["nodes"]):
        distance = _distance_in(plan)
        views["distance in the scenario (m)"] = [(distance(each), each) for each in samples]
    views = {label: placed for label, placed in views.items() if placed}
    if not views:
        return None
    figure, panels = figures.new_figure(3.4, len(views))
    for axes, (label, placed) in zip(panels, views.items()):
        _draw_against(axes, placed, label)
    panels[0].set_ylabel("frames that arrived")
    entries = {label: handle for axes in panels
               for handle, label in zip(*axes.get_legend_handles_labels())}
    panels[-1].legend(list(entries.values()), list(entries), loc="upper left",
                      bbox_to_anchor=(1.01, 1), frameon=False)
    return figure


def _by_link(samples: list[Sample]) -> Figure | None:
    """Nothing if the links are too many."""
    links: dict[tuple[int, int], dict[bool, list[Sample]]] = defaultdict(lambda: defaultdict(list))
    for sample in samples:
        links[sample.sender, sample.receiver][sample.is_unicast].append(sample)
    if len(links) > _MAX_LISTED_LINKS:
        return None
    order = sorted(links, key=lambda link: (sorted(link), link))
    shares = [{kind: _average(found) for kind, found in links[link].items()} for link in order]
    figure, (axes,) = figures.new_figure(3)
    for count, place in enumerate(place for place, each in enumerate(shares) if _is_grey(each)):
        axes.axvspan(place - 0.5, place + 0.5, color=_GREY, linewidth=0,
                     label=None if count else "grey link")
    for kind, (name, colour, marker) in _KINDS.items():
        points = [(place + (0.1 if kind else -0.1), each[kind]) for place, each in enumerate(shares)
                  if kind in each]
        if points:
            axes.plot(*zip(*points), marker, color=colour, label=name)
    axes.set_xticks(range(len(order)), [f"{sender}→{receiver}" for sender, receiver in order],
                    rotation=90 * (len(order) > _MAX_LISTED_LINKS // 2))
    axes.set(xlabel="link", ylabel="frames that arrived", ylim=(-0.04, 1.04),
             xlim=(-0.5, len(order) - 0.5))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    figures.legend(axes)
    return figure


def sections(results: list[Result], plan: Table | None) -> Iterator[str]:
    samples = [sample for result in results for sample in list_samples(result)]
    is_from_field = bool(samples)
    if not samples and plan and "measured" in plan:
        samples = [Sample(*row) for row in plan["measured"]["rows"]]
    if not samples:
        return
    yield "<h2>Measured links and the grey zone</h2>"
    if figure := _grey_zone(samples, plan):
        yield figures.image(figure, "The share of broadcasts and unicasts that arrived")
        yield page.note("A dot is one direction of a link in one interval, and a line joins their "
                        "means. In the grey zone a tenth of the broadcasts or more arrive, but "
                        "fewer than nine unicasts in ten. A distance is the scenario's, not a "
                        "measured one. A link that is not heard has no signal.")
    if figure := _by_link(samples):
        yield figures.image(figure, "Each link's share of frames that arrived, over all the time")
    if rows := field_tables.grey_links(results):
        yield page.table(rows)
    elif is_from_field:
        yield "<p>No link was grey.</p>"
