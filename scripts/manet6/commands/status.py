"""./manet6 status: asks the router of this network namespace, and shows its answer."""

import json
from argparse import Namespace
from collections.abc import Iterator

from ..report.comparison import Rows, as_text, cell, name_inputs
from ..scenario.document import Table
from ..system.errors import printable
from ..system.router_socket import read_status


def _interfaces(state: Table) -> Rows:
    return [["interface", "link", "breaks found by", "received", "sent", "overrun", "malformed",
             "unsent"],
            *([printable(each["name"]), "up" if each["up"] else "down", each["link_detection"],
               cell(each["frames_received"]), cell(each["frames_sent"]),
               *map(cell, each["frames_dropped"].values())] for each in state["interfaces"])]


def _neighbors(state: Table) -> Rows:
    return [["neighbour", "MAC", "interface", "heard s ago", "signal dBm", "failed frames"],
            *([each["address"] or "-", each["mac"], printable(each["interface"]),
               cell(each["heard_s_ago"], ".1f"), cell(each["signal_dbm"]),
               cell(each["failed_frames"])] for each in state["neighbors"])]


def _routes(state: Table) -> Rows:
    return [["destination", "next hop", "interface", "state", "hops", "sequence", "expires in s"],
            *([each["destination"], each["next_hop"], printable(each["interface"]),
               "valid" if each["valid"] else "invalid", cell(each["hops"]),
               cell(each["sequence"], ""), cell(each["expires_in_s"], ".1f")]
              for each in state["routes"])]


def _list_counts(counts: Table) -> str:
    return ", ".join(f"{name} {count:,}" for name, count in counts.items() if count) or "none"


def _details(state: Table) -> Iterator[str]:
    for name, digest in state["plugins"].items():
        yield f"Plugin {name}, with the source digest {digest}"
    if inputs := state["declared_inputs"]:
        yield f"Declared inputs: {name_inputs(inputs)}"
    if uplink := state["uplink"]:
        yield (f"Gateway through {printable(uplink['name'])}"
               + ("" if uplink["up"] else ", which has no link"))
    for interface in state["interfaces"]:
        if interface["usable_signal_dbm"] is not None:
            yield (f"Data needs {interface['usable_signal_dbm']} dBm on "
                   f"{printable(interface['name'])}, as measured so far")
    for name, fact in state["facts"].items():
        shown = format(fact, ".6g") if isinstance(fact, float) else fact or "none"
        yield printable(f"{name.replace('_', ' ').capitalize()}: {shown}")


def _paragraphs(state: Table) -> Iterator[str]:
    lag = state["lag_ms"]
    address = f"as {state['address']}" if state["address"] else "with no address"
    place = f"simulated node {state['node']}" if "node" in state else state["host_interface"]
    yield (f"{state['protocol']} {address} on {place}, "
           f"{'restarted' if state['restarted'] else 'started'} {state['uptime_s']:,.0f} s ago\n"
           f"Behind real time: {lag['now']:,.1f} ms now, {lag['max']:,.1f} ms at most"
           + "".join(f"\n{line}" for line in _details(state)))
    yield as_text(_interfaces(state), 3)
    yield as_text(_neighbors(state), 3) if state["neighbors"] else "No neighbours."
    yield as_text(_routes(state), 4) if state["routes"] else "No routes."
    yield (f"Messages sent: {_list_counts(state['messages_sent'])}\n"
           f"Messages heard: {_list_counts(state['messages_heard'])}\n"
           f"Packets dropped: {_list_counts(state['packets_dropped'])}\n"
           f"Events: {_list_counts(state['counters'])}")


def _hybrid_paragraphs(state: Table) -> Iterator[str]:
    run = state["hybrid"]
    yield f"A hybrid run, at {state['uptime_s']:,.0f} s of {run['duration_s']:,g} s."
    for bridged in (state, *run["other_bridges"]):
        yield from _paragraphs(bridged)
    yield as_text([["simulated node", "address", "power"],
                   *([str(node["id"]), node["address"] or "-", "on" if node["on"] else "off"]
                     for node in run["nodes"])], 3)


def status(arguments: Namespace) -> None:
    state = read_status()
    paragraphs = _hybrid_paragraphs if "hybrid" in state else _paragraphs
    print(json.dumps(state, indent=2) if arguments.json else "\n\n".join(paragraphs(state)))
