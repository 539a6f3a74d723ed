"""The report's maps of the network at the end of a run."""

import math

import numpy
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..scenario.document import Table
from ..scenario.nodes import has_places
from ..scenario.results import Result
from .figures import WIDTH, new_figure

WALL_COLOUR = "#8c510a"
EMPTY_COLOUR = "#f4978e"

_MAX_LABELLED_NODES = 100
_MAX_NAMED_PLACES = 20
_MAX_DRAWN_FLOWS = 30
_FLOW_COLOUR = "#0072b2"
_LINK_COLOUR = "#c8c8c8"
_STOPPED_COLOUR = "#999999"
_PIXELS = 300
_MAX_NODES_FOR_SLOW_LAYOUT = 500
_LINK_LENGTH = 100


def lay_out(results: list[Result], links: list[tuple[int, int, float]]) -> None:
    """A topology has no positions. This makes some up, with about equal lengths of links."""
    # This package is installed only for a topology.
    import networkx

    graph = networkx.empty_graph(len(results[0].summary["nodes"]))
    graph.add_edges_from((one, other) for one, other, _ in links)
    if len(graph) <= _MAX_NODES_FOR_SLOW_LAYOUT:
        lengths = dict(networkx.shortest_path_length(graph))
        apart = max(max(row.values()) for row in lengths.values()) / 2 + 2
        places = networkx.kamada_kawai_layout(graph, scale=apart, dist={
            one: dict.fromkeys(graph, apart) | row for one, row in lengths.items()})
    else:
        places = networkx.spring_layout(graph, seed=1, scale=math.sqrt(len(graph)) / 2,
                                        iterations=min(10 ** 8 // len(graph) ** 2 + 1, 50))
    for result in results:
        for node in result.summary["nodes"]:
            node["x"], node["y"] = (_LINK_LENGTH * float(each) for each in places[node["id"]])


def _colour_of(node: Table) -> str:
    if node.get("death_s") is not None:
        return EMPTY_COLOUR
    return "white" if node["on"] else _STOPPED_COLOUR


class _Map:
    def __init__(self, result: Result) -> None:
        self.nodes = result.summary["nodes"]
        self.places = [(node["x"], node["y"]) for node in self.nodes]
        self._gateways = result.summary["scenario"]["nodes"].get("gateways", [])
        self._walls = result.summary["scenario"].get("walls", [])
        self._has_metres = has_places(result.summary["scenario"]["nodes"])
        self._is_labelled = len(self.nodes) <= _MAX_LABELLED_NODES
        # The entries of the legend.
        self.keys: list[Line2D] = []
        xs, ys = zip(*self.places)
        margin = 0.04 * max(max(xs) - min(xs), max(ys) - min(ys), 25)
        self.bounds = (min(xs) - margin, max(xs) + margin, min(ys) - margin, max(ys) + margin)
        left, right, bottom, top = self.bounds
        height = (WIDTH - 0.8) * (top - bottom) / (right - left)
        self.figure, (axes,) = new_figure(1.1 + min(max(height, 1.2), 7))
        self.axes: Axes = axes

    def draw_arrow(self, start: int, end: int, colour: str, bend: float = 0) -> None:
        gap = 6 if self._is_labelled else 1
        self.axes.annotate("", self.places[end], self.places[start], zorder=2, arrowprops={
            "arrowstyle": "-|>", "color": colour, "shrinkA": gap, "shrinkB": gap,
            "mutation_scale": 10 if self._is_labelled else 5,
            "linewidth": 1 if self._is_labelled else 0.5, "connectionstyle": f"arc3,rad={bend}"})

    def _draw_nodes(self) -> None:
        size = 150 if self._is_labelled else 6
        for marker in "os":
            nodes = [node for node in self.nodes
                     if (node["id"] in self._gateways) == (marker == "s")]
            # matplotlib draws an empty set as one marker in the figure's corner.
            if not nodes:
                continue
            self.axes.scatter([node["x"] for node in nodes], [node["y"] for node in nodes],
                              s=size if marker == "o" else max(size, 40), marker=marker, zorder=3,
                              edgecolors="#333333", linewidths=0.7 if marker == "o" else 1.8,
                              c=list(map(_colour_of, nodes)))
        for node in self.nodes if self._is_labelled else []:
            self.axes.text(node["x"], node["y"], node["id"], ha="center", va="center_baseline",
                           fontsize=7)
        if self._gateways:
            self.keys.append(Line2D([], [], color="#333333", markerfacecolor="white", marker="s",
                                    markeredgewidth=1.8, linestyle="", label="gateway"))
        for colour, label in ((_STOPPED_COLOUR, "stopped"), (EMPTY_COLOUR, "battery empty")):
            if colour in map(_colour_of, self.nodes):
                self.keys.append(Line2D([], [], color=colour, marker="o", linestyle="",
                                        label=label))

    def _draw_heights(self) -> None:
        heights = [node.get("z") or 0 for node in self.nodes]
        if not any(heights):
            return
        span = " to ".join(dict.fromkeys(f"{each:,.0f}" for each in (min(heights), max(heights))))
        self.axes.set_xlabel(f"x (m); seen from above, with nodes at heights of {span} m")
        for place, height in zip(self.places, heights):
            if len(self.nodes) <= _MAX_NAMED_PLACES:
                self.axes.annotate(f"{height:,.0f} m", place, (0, -8), ha="center", va="top",
                                   textcoords="offset points", fontsize=7, zorder=4)

    def _draw_walls(self) -> None:
        if not self._walls:
            return
        # A wall may reach far beyond the nodes, and must not widen the map.
        self.axes.add_collection(LineCollection(
            [(wall["from"], wall["to"]) for wall in self._walls], colors=WALL_COLOUR,
            linewidths=2.2, zorder=1.5), autolim=False)
        losses = [wall["loss"] for wall in self._walls]
        span = " to ".join(f"{loss:g}" for loss in sorted({min(losses), max(losses)}))
        self.keys.append(Line2D([], [], color=WALL_COLOUR, linewidth=2.2, label=f"wall, {span} dB"))

    def finish(self) -> Figure:
        self._draw_walls()
        self._draw_nodes()
        left, right, bottom, top = self.bounds
        self.axes.update_datalim([(left, bottom), (right, top)])
        self.axes.margins(0)
        self.axes.set_aspect("equal", adjustable="datalim")
        self.axes.set(xlabel="x (m)", ylabel="y (m)")
        self._draw_heights()
        if not self._has_metres:
            self.axes.set_axis_off()
        if self.keys:
            self.axes.legend(handles=self.keys, loc="lower left", bbox_to_anchor=(0, 1), ncol=5,
                             frameon=False)
        return self.figure


def network(result: Result) -> Figure:
    drawing = _Map(result)
    drawing.axes.add_collection(LineCollection(
        [(drawing.places[node["id"]], drawing.places[other]) for node in drawing.nodes
         for other in node["neighbors"] if other > node["id"]],
        colors=_LINK_COLOUR, linewidths=0.6, zorder=1))
    drawing.keys.append(Line2D([], [], color=_LINK_COLOUR, label="usable link"))

    flows = [flow for flow in result.summary["flows"]
             if isinstance(flow["from"], int) and isinstance(flow["to"], int)]
    for flow in flows[:_MAX_DRAWN_FLOWS]:
        drawing.draw_arrow(flow["from"], flow["to"], _FLOW_COLOUR, bend=0.08)
    if flows:
        some = f" (the first {_MAX_DRAWN_FLOWS})" if len(flows) > _MAX_DRAWN_FLOWS else ""
        drawing.keys.append(Line2D([], [], color=_FLOW_COLOUR,
                                   label=f"flow, source to destination{some}"))
    return drawing.finish()


def _paint_nearest(drawing: _Map, values: list[float], reach: float, scale: ScalarMappable) -> None:
    """Each pixel within `reach` of a node has the nearest node's value, not an interpolated one."""
    left, right, bottom, top = drawing.bounds
    xs, ys = numpy.linspace(left, right, _PIXELS), numpy.linspace(bottom, top, _PIXELS)
    nearest = numpy.full((_PIXELS, _PIXELS), float(reach))
    picture = numpy.full((_PIXELS, _PIXELS), math.nan)
    for (x, y), value in zip(drawing.places, values):
        near = (slice(*numpy.searchsorted(ys, [y - reach, y + reach])),
                slice(*numpy.searchsorted(xs, [x - reach, x + reach])))
        distance = numpy.hypot(xs[near[1]] - x, ys[near[0], None] - y)
        picture[near][distance < nearest[near]] = value or math.nan
        nearest[near] = numpy.minimum(distance, nearest[near])
    drawing.axes.imshow(picture, extent=drawing.bounds, origin="lower", cmap=scale.cmap,
                        norm=scale.norm, interpolation="nearest", zorder=0)


def _choose_scale(values: list[float]) -> tuple[ScalarMappable, float]:
    """The colours, and the top of their bar. Fractions from 0 to 1 get a logarithmic scale."""
    low, high = min(values), max(values)
    if 0 <= low and high <= 1 and not set(values) <= {0, 1}:
        return ScalarMappable(LogNorm(min([0.2, *filter(None, values)]) / 2, 2), "YlOrRd"), 1
    # The darkest colours are left out, so that the black arrows stay visible.
    span = (high - low) or abs(high) or 1
    return ScalarMappable(Normalize(high - span, high + span / 4), "YlOrRd"), high


def numeric_fact(result: Result, fact: str, label: str) -> Figure:
    drawing = _Map(result)
    values = [node[fact] if isinstance(node.get(fact), float) else 0 for node in drawing.nodes]
    scale, top = _choose_scale(values)
    reach = 0.6 * (result.summary["usable_range_m"] or _LINK_LENGTH)
    _paint_nearest(drawing, values, reach, scale)
    bar = drawing.figure.colorbar(scale, ax=drawing.axes, label=label.replace("$", r"\$"),
                                  fraction=0.04, pad=0.02)
    bar.ax.set_ylim(top=top)
    with_next_hop = [node for node in drawing.nodes if isinstance(node.get("next_hop"), int)]
    for node in with_next_hop:
        drawing.draw_arrow(node["id"], node["next_hop"], "black")
    if with_next_hop:
        drawing.keys.append(Line2D([], [], color="black", label="to the next hop"))
    return drawing.finish()


def hierarchy(result: Result) -> Figure:
    """The fact "logical" is the path from a root, such as "1.2.1". "parent" names a node."""
    drawing = _Map(result)
    placed = [node for node in drawing.nodes if node.get("logical")]
    depths = [node["logical"].count(".") for node in placed]
    deepest = max([1, *depths])
    scale = ScalarMappable(BoundaryNorm(numpy.arange(0.5, deepest + 1), 224), "viridis")
    branches = [(node, depth) for node, depth in zip(placed, depths)
                if isinstance(node.get("parent"), int)]
    drawing.axes.add_collection(LineCollection(
        [(drawing.places[node["id"]], drawing.places[node["parent"]]) for node, _ in branches],
        colors=[scale.to_rgba(depth) for _, depth in branches],
        linewidths=[max(0.7, 2.8 - 0.6 * depth) for _, depth in branches], zorder=1))
    drawing.figure.colorbar(scale, ax=drawing.axes, label="hops from the root", fraction=0.04,
                            pad=0.02, ticks=range(1, deepest + 1))
    for node in placed if len(drawing.nodes) <= _MAX_NAMED_PLACES else []:
        drawing.axes.annotate(node["logical"], drawing.places[node["id"]], (0, 9), ha="center",
                              textcoords="offset points", fontsize=7, zorder=4)
    drawing.keys.append(Line2D([], [], color=scale.to_rgba(1), label="to the parent"))
    for chosen, colour, label in (([node for node in placed if "." not in node["logical"]],
                                   "black", "root"),
                                  ([node for node in drawing.nodes
                                    if node["on"] and not node.get("logical")],
                                   "#d55e00", "no address")):
        if chosen:
            drawing.axes.scatter(*zip(*(drawing.places[node["id"]] for node in chosen)), s=330,
                                 facecolors="none", edgecolors=colour, zorder=3)
            drawing.keys.append(Line2D([], [], color=colour, markerfacecolor="none", marker="o",
                                       markersize=10, linestyle="", label=label))
    return drawing.finish()
