"""The report's figures of packets."""

import io
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ..scenario.results import Result
from . import curves, distributions, page
from .comparison import CAUSES, causes_seen, percent
from .styles import Styles

WIDTH = 9
CAUSE_COLOURS = dict(zip(CAUSES, ["#cccccc", "#e69f00", "#d55e00", "#cc79a7", "#0072b2", "#009e73",
                                  "#f0e442", "#882255", "#666666", "#56b4e9", "#000000"]))
_MAX_EXTRA_HOPS = 4


def _is_on_testbed(result: Result) -> bool:
    return result.summary["medium"] not in ("simulation", "hybrid")


def _colour(result: Result, styles: Styles) -> str:
    style = styles[result.protocol]
    return style.testbed_colour if _is_on_testbed(result) else style.colour


def _line(axes: Axes, result: Result, styles: Styles, xs: list[float], ys: list[float]) -> None:
    """Hollow markers of different shapes keep lines visible where they coincide."""
    real = _is_on_testbed(result)
    marker = "x" if real else styles[result.protocol].marker
    axes.plot(xs, ys, label=result.name, color=_colour(result, styles), markerfacecolor="none",
              marker=marker, markersize=5, linestyle="--" if real else "-")


def new_figure(height: float, columns: int = 1) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    panels = list(figure.subplots(1, columns, squeeze=False)[0])
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels


def legend(axes: Axes) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)


def image(figure: Figure, description: str) -> str:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=150, metadata={"Software": None})
    return page.png(picture.getvalue(), description)


def loss_by_cause(results: list[Result]) -> Figure:
    causes = causes_seen(results)
    figure, (axes,) = new_figure(max(0.9 + 0.45 * len(results), 0.7 + 0.25 * len(causes)))
    names = [result.name for result in results]
    ends = [0.0] * len(results)
    for cause in causes:
        shares = [result.summary["lost"][cause] / max(result.summary["sent"], 1)
                  for result in results]
        axes.barh(names, shares, left=ends, label=cause, color=CAUSE_COLOURS[cause], height=0.6)
        ends = [end + share for end, share in zip(ends, shares)]
    for row, end in enumerate(ends):
        axes.annotate(percent(end), (end, row), xytext=(4, 0), textcoords="offset points",
                      va="center")
    axes.set_xlim(0, max(ends) * 1.1)
    axes.set_xticks([tick for tick in axes.get_xticks() if tick <= min(1, max(ends) * 1.1)])
    axes.invert_yaxis()
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.set_xlabel("packets lost, of those sent")
    legend(axes)
    return figure


def _interval(duration: float) -> float:
    """A round length that divides the run into 50 parts or fewer."""
    power = 10.0 ** math.floor(math.log10(duration / 50))
    return next(step * power for step in (1, 2, 5, 10) if duration / (step * power) <= 50)


def delivery_over_time(results: list[Result], styles: Styles) -> Figure:
    figure, (axes,) = new_figure(3.2)
    duration = results[0].summary["scenario"]["duration"]
    # An interval must be long enough for a flow to send several packets in it.
    rates = [flow["rate"] for flow in results[0].summary["scenario"]["flows"] if "rate" in flow]
    interval = _interval(max(duration, 50 * min(duration / 10, 2 / max(rates, default=math.inf))))
    slots = range(math.ceil(duration / interval))
    times = [min((slot + 0.5) * interval, duration) for slot in slots]
    for result in results:
        sent: Counter[int] = Counter()
        delivered: Counter[int] = Counter()
        reachable: Counter[int] = Counter()
        inside: Counter[int] = Counter()
        for packet in result.packets():
            slot = int(float(packet["sent_s"]) / interval)
            sent[slot] += 1
            delivered[slot] += packet["outcome"] == "delivered"
            reachable[slot] += packet["shortest_hops"] != ""
            # A ping to a real host is not followed, so nothing is known of its path.
            inside[slot] += bool(packet["path"] or not re.search("[:.]", packet["to"]))

        def shares(part: Counter[int], whole: Counter[int]) -> list[float]:
            return [part[slot] / whole[slot] if whole[slot] else math.nan for slot in slots]

        if result is results[0] and inside.total():
            axes.bar(times, shares(reachable, inside), width=interval, color="#ececec",
                     label="a path existed")
        _line(axes, result, styles, times, shares(delivered, sent))
    axes.set(xlim=(results[0].summary["scenario"].get("warmup", 0), duration),
             ylim=(-0.03, 1.03), ylabel="delivered",
             xlabel=f"time of sending (s), in intervals of {interval:g} s")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    legend(axes)
    return figure


def stretch(results: list[Result], styles: Styles) -> Figure:
    figure, (by_length, by_excess) = new_figure(3.3, columns=2)
    shown = [result for result in results if result.summary["stretch"] is not None]
    width = 0.8 / len(shown)
    excesses = range(-1, _MAX_EXTRA_HOPS + 1)
    longest = 1
    for index, result in enumerate(shown):
        taken: dict[int, list[int]] = defaultdict(list)
        extra: Counter[int] = Counter()
        for packet in result.packets():
            if packet["hops"] and packet["shortest_hops"]:
                hops, shortest = int(packet["hops"]), int(packet["shortest_hops"])
                taken[shortest].append(hops)
                extra[min(max(hops - shortest, -1), _MAX_EXTRA_HOPS)] += 1
        lengths = sorted(taken)
        longest = max(longest, lengths[-1])
        _line(by_length, result, styles, [*lengths],
              [sum(taken[n]) / len(taken[n]) for n in lengths])
        by_excess.bar([excess - 0.4 + width * (index + 0.5) for excess in excesses],
                      [extra[excess] / extra.total() for excess in excesses], width=width,
                      color=_colour(result, styles), label=result.name)

    by_length.plot([0, longest + 0.5], [0, longest + 0.5], color="#999999", linestyle=":", zorder=0)
    by_length.set(xlabel="shortest path (hops)", ylabel="mean hops taken")
    for axis in (by_length.xaxis, by_length.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    by_excess.set_xticks(excesses, ["fewer", *map(str, excesses[1:-1]), f"{_MAX_EXTRA_HOPS}+"])
    by_excess.set(xlabel="hops beyond the shortest path", ylabel="delivered packets")
    by_excess.yaxis.set_major_formatter(PercentFormatter(1))
    legend(by_excess)
    return figure


def _draw_distributions(axes: Axes, results: list[Result], styles: Styles, quantity: str) -> None:
    found = [distributions.pool([result], quantity) for result in results]
    is_log = distributions.QUANTITIES[quantity].is_log and all(
        each.values[0] > 0 for each in found if each)
    if is_log:
        curves.use_log_scale(axes, "x")
    for index, (result, distribution) in enumerate(zip(results, found)):
        if distribution:
            real = _is_on_testbed(result)
            curves.draw_cdf(axes, distribution, (index + 0.5) / len(results), label=result.name,
                            color=_colour(result, styles), markerfacecolor="none", markersize=5,
                            marker="x" if real else styles[result.protocol].marker,
                            linestyle="--" if real else "-")
    label = distributions.QUANTITIES[quantity].label
    axes.set(xlabel=label.lower(), ylabel="delivered packets, cumulative", ylim=(0, 1.03))
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def distribution_sections(results: list[Result], styles: Styles) -> Iterator[str]:
    """Nothing if no packet was delivered."""
    if not any(result.summary["delivered"] for result in results):
        return
    quantities = ["delay_ms"]
    if any(result.summary["stretch"] is not None for result in results):
        quantities.append("stretch")
    figure, panels = new_figure(max(3.3, 0.6 + 0.22 * len(results)), columns=len(quantities))
    for axes, quantity in zip(panels, quantities):
        _draw_distributions(axes, results, styles, quantity)
    # A protocol may have delays and no stretch, so the first panel has all the names.
    panels[-1].legend(*panels[0].get_legend_handles_labels(), loc="upper left",
                      bbox_to_anchor=(1.01, 1), frameon=False)
    yield "<h2>Distributions</h2>"
    yield image(figure, "The cumulative distributions of the delivered packets' delay and stretch")
    yield page.note("A curve gives the share of the delivered packets with at most this value. "
                    "Lost packets do not count, so a protocol that drops late packets looks "
                    "faster.")
