"""The report's replay: its data and its controls. replay.js draws it."""

import json
import math
from collections.abc import Iterator
from html import escape
from pathlib import Path

from ..scenario.document import Table
from ..scenario.files import measured
from ..scenario.results import FIELD, LINKS, Result
from . import page
from .figures import CAUSE_COLOURS
from .maps import EMPTY_COLOUR, WALL_COLOUR

# These limits, for each protocol, keep the page small enough to open.
MAX_PATHS = 20_000
MAX_LOSSES = 20_000
MAX_POINTS = 300_000
_MAX_EXACT_POINTS = 20_000

_CONTROLS = """<style>
#replay canvas {{ width: 100%; border: 1px solid #ddd; display: block; }}
#replay .row {{ display: flex; flex-wrap: wrap; gap: 0.3rem 1rem; align-items: center;
               margin: 0.4rem 0; font-size: 0.9rem; }}
#replay-time {{ flex: 1; }} #replay-clock {{ min-width: 5rem; font-variant-numeric: tabular-nums; }}
#replay-play {{ width: 4.5rem; }} #replay-losses {{ height: 9rem; overflow-y: auto; margin: 0; }}
</style>
<div id="replay">
<div class="row">
<button id="replay-play" type="button">Play</button>
<input id="replay-time" type="range" aria-label="Time" min="0" max="{duration}" step="any">
<output id="replay-clock"></output>
<select id="replay-protocol" aria-label="Protocol">{options}</select>
</div>
<div class="row">
<label><input id="replay-usable" type="checkbox" checked> usable links (solid)</label>
<label><input id="replay-grey" type="checkbox" checked> grey links (dashed)</label>
<label><input id="replay-paths" type="checkbox" checked> paths taken (blue)</label>
<button id="replay-next" type="button">Next loss</button>
</div>
<canvas id="replay-map" role="img" aria-label="The network at the chosen time"></canvas>
<p id="replay-state" class="note"></p>
<ul id="replay-losses" class="note"></ul>
</div>"""


def _thin(tracks: list[list[list[float]]], decimals: int) -> list[list[float]]:
    """Each track as a flat list of time, x, y, z, with every nth point if there are too many."""
    step = math.ceil(sum(map(len, tracks)) / MAX_POINTS)
    return [[round(value, digits) for point in [*track[:-1:step], track[-1]]
             for value, digits in zip([*point, 0], (6, decimals, decimals, decimals))]
            for track in tracks]


def _thin_measured(links: Table | None) -> Table | None:
    """Nothing if the rows are too many. The replay then shows each link's mean."""
    if not links or len(links["rows"]) > MAX_POINTS // 3:
        return None
    return {"period": links["period"],
            "rows": [[*row[:4], int(row[4]), round(row[5], 3)] for row in links["rows"]]}


def _own_links(result: Result) -> Table:
    """Each turn in the field has the links that it has measured. Other runs have the plan's."""
    if not result.summary.get(FIELD):
        return {}
    path = result.folder / LINKS
    rows = measured.read(path).rows if path.exists() else []
    return {"links": measured.list_pairs(rows), "usableShare": result.summary["usable_share"],
            "measured": _thin_measured(measured.describe(rows)["measured"]) if rows else None}


def _history(result: Result) -> Table:
    summary = result.summary
    path_step = math.ceil(summary["sent"] / MAX_PATHS) or 1
    loss_step = math.ceil(sum(summary["lost"].values()) / MAX_LOSSES) or 1
    paths = [[round(float(packet["sent_s"]), 3), packet["outcome"] == "delivered",
              list(map(int, packet["path"].split()))]
             for count, packet in enumerate(result.packets())
             if count % path_step == 0 and " " in packet["path"]]
    losses = [[round(float(loss["lost_s"]), 3), int(loss["node"]), loss["cause"],
               int(loss["flow"]), int(loss["seq"])]
              for count, loss in enumerate(result.losses())
              if count % loss_step == 0 and loss["node"].isdigit()]
    deaths = [[node["death_s"], node["id"]] for node in summary["nodes"]
              if node.get("death_s") is not None]
    return {"paths": sorted(paths), "losses": sorted(losses), "pathStep": path_step,
            "lossStep": loss_step, "deaths": deaths, **_own_links(result)}


def sections(results: list[Result], plan: Table) -> Iterator[str]:
    first = next((result.summary for result in results if not result.summary.get(FIELD)),
                 results[0].summary)
    tracks = plan["tracks"] if plan["links"] is None or plan.get("has_places") else [
        [[0, node["x"], node["y"]]] for node in first["nodes"]]
    signals, walls = first.get("signals"), first["scenario"].get("walls", [])
    points = sum(map(len, tracks))
    # Near a wall or in a shadow, a few centimetres can change a signal by much.
    decimals = 6 if signals or points <= _MAX_EXACT_POINTS else 1
    data = {"duration": plan["duration"], "tracks": _thin(tracks, decimals),
            "events": plan["events"], "radio": first["scenario"]["radio"], "signals": signals,
            "walls": walls, "wallColour": WALL_COLOUR, "emptyColour": EMPTY_COLOUR,
            "gateways": first["scenario"]["nodes"]["gateways"], "links": plan["links"],
            "usableRange": first["usable_range_m"], "broadcastReach": first["broadcast_reach_m"],
            "usableShare": first["usable_share"], "colours": CAUSE_COLOURS,
            "measured": _thin_measured(plan.get("measured")),
            "runs": list(map(_history, results))}
    yield _CONTROLS.format(duration=plan["duration"], options="".join(
        f"<option>{escape(result.name)}</option>" for result in results))
    has_deaths = any(result.summary.get("deaths") for result in results)
    has_heights = any(any(point[3:]) for track in tracks for point in track)
    yield page.note("A grey link carries broadcasts, but is too weak for data, or works only in "
                    "the direction of its arrow. A cross marks the node at which a packet was last "
                    "seen." + " Walls are brown." * bool(walls)
                    + " A node with an empty battery is red." * has_deaths
                    + " The view is from above, and links allow for heights." * has_heights
                    + " Some waypoints are left out, so places and links are approximate."
                    * (points > MAX_POINTS))
    packed = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    yield f'<script id="replay-data" type="application/json">{packed}</script>'
    scripts = [*["signals.js"] * bool(signals), "network.js", "replay.js"]
    code = "".join(Path(__file__).with_name(script).read_text("utf-8") for script in scripts)
    yield f"<script>\n{code}</script>"
