"""A run's report.html."""

from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path

from matplotlib import style

from ..scenario import toml_text
from ..scenario.catalogue import Catalogue, Protocol, builtin
from ..scenario.document import Table
from ..scenario.results import Result
from ..scenario.nodes import FILE_KEYS
from ..system.errors import as_typed
from . import (comparison, engines, fact_sections, field_tables, figures, link_section,
               loss_section, maps, measure_sections, page, replay, sharing_report)
from .comparison import Rows, cell, percent
from .styles import Styles, choose_styles

_MAX_LISTED_NODES = 20
_MAX_LISTED_FLOWS = 50
_TERMS = ("Of reachable: the delivered share of the packets that were sent while a usable path "
          "existed. Stretch: hops taken divided by shortest hops. p50 and p95: percentiles of the "
          "delay. Control: routing packets transmitted. Loops: how often the routes had a cycle.")
_TERMS_OF_SHARING = ("Of reachable: the successful share of the searches that started while a "
                     "usable path to a provider existed. p50 and p95: percentiles of the delay. "
                     "Packets: all that were transmitted.")
_MEDIA = {
    "hybrid": "Nothing beyond the bridges can be seen: a real host's packet counts as sent when it "
              "enters the simulation, and a packet for one as delivered when it leaves.",
    "veth": "veth has no airtime, collisions, retries or link feedback, so the simulation beside "
            "it ran without link feedback too.",
    "hwsim": "hwsim is Linux's 802.11 stack with no airtime, collisions or noise.",
    "wifi": "Real routers and sockets sent their frames over the scenario's simulated radio.",
    "field": "Which links were usable, and so what was reachable, follows from the measured links.",
}


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _list_unevenness(summary: Table) -> list[str]:
    """What makes a link depend on more than its length."""
    radio = summary["scenario"]["radio"]
    found = {"walls": summary["scenario"].get("walls"), "shadowing": radio.get("shadowing"),
             "unequal cards": radio.get("power_spread"),
             "heights": radio["model"] == "two-ray" and any(
                 node.get("z") for node in summary["nodes"])}
    return [name for name, is_there in found.items() if is_there]


def _describe(results: list[Result]) -> str:
    # A field run has no range of its own.
    summary = next((result.summary for result in results if result.summary["usable_range_m"]),
                   results[0].summary)
    engine = engines.name_engines(engines.engine_of(result.summary) for result in results)
    scenario = summary["scenario"]
    sources = map(scenario["nodes"].get, ("links", *FILE_KEYS))
    file = next((source for source in sources if isinstance(source, str)), None)
    origin = (f" from {as_typed(file)}" if file
              else f", with {scenario['mobility']['model']} movement" if "mobility" in scenario
              else "")
    reach = summary["usable_range_m"]
    usable = "" if reach is None else f", usable to {reach:,.0f} m"
    if uneven := _list_unevenness(summary):
        usable += f" before the effect of {page.join_words(uneven)}"
    return (f"{_counted(scenario['nodes']['count'], 'node')}{origin}; "
            f"{scenario['radio']['model']} radio{usable}; "
            + f"802.11 by {engine}; " * bool(engine) +
            f"{_counted(len(summary['flows']), 'flow')}; {scenario['duration']:g} s; "
            f"seed {summary['seed']}.")


def _packet_sections(results: list[Result], styles: Styles) -> Iterator[str]:
    yield "<h2>Delivery over time</h2>"
    yield figures.image(figures.delivery_over_time(results, styles),
                        "The share delivered, by time of sending")

    yield "<h2>Path stretch</h2>"
    if any(result.summary["stretch"] is not None for result in results):
        yield figures.image(figures.stretch(results, styles),
                            "Hops taken against the shortest path")
        yield page.note("Only delivered packets count, so a protocol that loses its long paths "
                        "looks better here. A packet takes fewer hops than the shortest path if "
                        "nodes move while it waits, or if it crosses a link too weak to count as "
                        "usable.")
    else:
        yield "<p>No packet that had a path was delivered.</p>"
    yield from figures.distribution_sections(results, styles)


def _flow_rows(results: list[Result]) -> Rows:
    def outcome(flow: Table) -> str:
        if "bytes_delivered" in flow:
            return f"{flow['bytes_delivered']:,} bytes"
        return percent(flow["delivered"] / flow["sent"] if flow["sent"] else None)

    rows = [["flow", "from", "to", "kind", *(result.name for result in results)]]
    for index, flow in enumerate(comparison.list_shared_flows(results)[:_MAX_LISTED_FLOWS]):
        rows.append([str(index), str(flow["from"]), str(flow["to"]), flow["kind"],
                     *(outcome(result.summary["flows"][index]) for result in results)])
    return rows


def _real_flow_rows(results: list[Result]) -> Rows:
    """The flows that real hosts have added to a hybrid run, which differ between protocols."""
    first = len(comparison.list_shared_flows(results))
    rows = [[result.name, str(index), str(flow["from"]), str(flow["to"]), flow["kind"],
             cell(flow["sent"]), cell(flow["delivered"])] for result in results
            for index, flow in enumerate(result.summary["flows"][first:_MAX_LISTED_FLOWS], first)]
    return [["protocol", "flow", "from", "to", "kind", "sent", "delivered"], *rows] if rows else []


def _control_rows(results: list[Result]) -> Rows:
    names = sorted({name for result in results for name in result.summary["control"]})
    return [["message", *(result.name for result in results)],
            *([name, *(cell(result.summary["control"].get(name)) for result in results)]
              for name in names),
            ["all packets", *(cell(result.summary["control_packets"]) for result in results)],
            ["all bytes", *(cell(result.summary["control_bytes"]) for result in results)]]


def _node_names(nodes: list[Table]) -> Iterator[str]:
    """Figures and tables use the nodes' numbers. This lists the names that a file gave them."""
    if any(node.get("name") not in (None, str(node["id"])) for node in nodes):
        rows = [[str(node["id"]), as_typed(node["name"])] for node in nodes]
        yield (f"<details{' open' * (len(nodes) <= _MAX_LISTED_NODES)}>"
               f"<summary>The nodes' names</summary>{page.table([['node', 'name'], *rows])}"
               "</details>")


def _plugin_section(plugin: Protocol, results: list[Result]) -> Iterator[str]:
    runs = [result for result in results if plugin.name in result.summary.get("plugins", {})]
    if not runs:
        return
    yield f"<h2>The plugin {escape(plugin.name)}</h2>"
    # Its source may have changed between the commands that wrote into one folder.
    digests = {result.name: result.summary["plugins"][plugin.name] for result in runs}
    digest = digests[runs[0].name] if len(set(digests.values())) == 1 else page.join_words(
        f"{each} in {name}" for name, each in digests.items())
    yield page.note(f"{as_typed(plugin.summary)} Its source has the digest {digest}.".strip())
    if plugin.messages:
        yield page.definitions({name: as_typed(text) for name, text in plugin.messages.items()})
    if plugin.counters:
        yield page.table([["counter", *(result.name for result in runs)],
                          *([name, *(cell((result.summary["counters"] or {}).get(name))
                                     for result in runs)] for name in plugin.counters)])


def _flow_sections(results: list[Result]) -> Iterator[str]:
    yield "<h2>Delivery by flow</h2>"
    yield page.table(_flow_rows(results))
    if rows := _real_flow_rows(results):
        yield page.table(rows)
    yield from measure_sections.goodput_by_flow(results, _MAX_LISTED_FLOWS)
    if len(results[0].summary["flows"]) > _MAX_LISTED_FLOWS:
        yield page.note(f"These are the first {_MAX_LISTED_FLOWS}; summary.json has them all.")


def _overview(results: list[Result], catalogue: Catalogue) -> Iterator[str]:
    yield from map(page.table, comparison.headlines(results, catalogue))
    for result in results:
        if result.summary["max_lag_ms"] is not None:
            yield page.note(f"{result.name} ran in real time, at most "
                            f"{result.summary['max_lag_ms']:,.0f} ms behind. "
                            + _MEDIA[result.summary["medium"]])
    yield page.note((_TERMS_OF_SHARING if comparison.only_shares(results) else _TERMS)
                    + " These are the results of one seed. Other seeds give other numbers.")
    yield from measure_sections.terms(results)


def _map_sections(results: list[Result], plan: Table | None) -> Iterator[str]:
    first = results[0].summary
    # Batteries run out under some protocols and not under others.
    by_survivors: dict[tuple[bool, ...], list[Result]] = {}
    for result in results:
        survivors = tuple(node["on"] for node in result.summary["nodes"])
        by_survivors.setdefault(survivors, []).append(result)
    for alike in by_survivors.values():
        names = page.join_words(result.name for result in alike)
        whose = f", under {names}" * (len(by_survivors) > 1)
        yield f"<h2>The network at {first['scenario']['duration']:g} s{escape(whose)}</h2>"
        yield figures.image(maps.network(alike[0]),
                            "The nodes, their links and the flows at the end")
    yield from _node_names(first["nodes"])
    for result in results:
        yield from fact_sections.sections(result)
    if plan:
        yield "<h2>Replay</h2>"
        yield from replay.sections(results, plan)


def _scenario_section(results: list[Result]) -> Iterator[str]:
    """Runs of several commands may differ in their protocols' parameters, and in their versions."""
    yield "<h2>Scenario</h2>"
    names_by_text: dict[str, list[str]] = {}
    for result in results:
        text = toml_text.write(result.summary["scenario"])
        names_by_text.setdefault(text, []).append(result.name)
    for text, names in names_by_text.items():
        who = "it" if len(names_by_text) == 1 else escape(page.join_words(names))
        yield (f"<details><summary>As {who} ran, with the defaults filled in</summary>"
               f"<pre>{escape(text)}</pre></details>")
    yield page.note("; ".join(dict.fromkeys(
        f"manet6 {result.summary['version']} on ns-{result.summary['ns3']}" for result in results)))


def _sections(results: list[Result], plan: Table | None, catalogue: Catalogue,
              remarks: Iterable[str]) -> Iterator[str]:
    styles = choose_styles(catalogue, [result.protocol for result in results])
    yield f"<p>{escape(_describe(results))}</p>"
    yield from remarks
    for result in results:
        for problem in result.problems:
            yield f"<p><b>{escape(result.name)}</b>: {escape(problem)}.</p>"
    yield from _overview(results, catalogue)
    if results[0].summary["sharing"]:
        yield from sharing_report.sections(results, styles)
    if comparison.has_packets(results):
        yield from loss_section.sections(results)
        yield from _packet_sections(results, styles)
        yield from _flow_sections(results)
    elif not comparison.only_shares(results):
        yield "<p>No packet was sent.</p>"
    yield from link_section.sections(results, plan)
    if clocks := field_tables.clocks(results):
        yield "<h2>The laptops' clocks</h2>"
        yield page.table(clocks)
        yield page.note("The delays allow for these offsets. A one-way delay is as uncertain as "
                        "its two clocks together; a ping's round trip needs only one clock.")
    yield from _map_sections(results, plan)
    yield from measure_sections.costs(results)
    yield "<h2>Control traffic</h2>"
    yield page.table(_control_rows(results))
    for plugin in catalogue.plugins:
        yield from _plugin_section(plugin, results)
    yield from _scenario_section(results)


def write_report(path: Path, title: str, results: list[Result], plan: Table | None,
                 catalogue: Catalogue | None = None, failures: dict[str, str] | None = None,
                 remarks: Iterable[str] = ()) -> None:
    """Without a plan there is no replay.

    `failures` has the reason for each run that gave no results. `remarks` are paragraphs of HTML.
    """
    first = results[0].summary
    if first["nodes"][0]["x"] is None:
        maps.lay_out(results, plan["links"] if plan else [
            (node["id"], other, 1.0) for node in first["nodes"] for other in node["neighbors"]])
    failed = [f"<p><b>The run of {escape(name)} failed</b> ({escape(reason)}), and is left out.</p>"
              for name, reason in (failures or {}).items()]
    with style.context("default"):
        page.write(path, title,
                   _sections(results, plan, catalogue or builtin(), [*failed, *remarks]))
