"""Gathers one packet's story as a table, and writes it as text."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator

from ...scenario.document import Table
from ...system.errors import BadInput
from ..engines import engine_of, name_engines
from ..page import join_words
from . import capture_filter
from .files import Row, StoredRun
from .packet_steps import Step
from .timeline import Timeline, as_node, in_ms
from .words import count, explain_loss, explain_multicast_loss, format_span, format_time, name_node

_WIDTH = 100
_PARTS_OF_DELAY = {
    "route": "in routers", "arp": "waiting for ARP", "queue": "in queues",
    "air": "waiting for the air", "transmission": "in transmissions and their retries",
    "failed_links": "on links that failed", "retransmission": "before TCP sent it again",
    "other": "waiting for other frames or fragments"}


def _as_float(text: str | None) -> float | None:
    return float(text) if text else None


def _describe_outcome(row: Row, loss: Row, is_multicast: bool) -> Table:
    """What packets.csv and losses.csv say."""
    received, detail = _as_float(row["received_s"]), loss.get("detail", "")
    explain = explain_multicast_loss if is_multicast else explain_loss
    return {"to": as_node(row["to"]), "outcome": row["outcome"], "detail": detail or None,
            "why": explain(f"{row['outcome']}:{detail}") if received is None else None,
            "received_s": received,
            "delay_ms": None if received is None else in_ms(received - float(row["sent_s"])),
            "lost_s": _as_float(loss.get("lost_s")), "lost_at": as_node(loss.get("node", "")),
            "path": [int(node) for node in row["path"].split()],
            "shortest_hops": as_node(row["shortest_hops"])}


def _choose_row(rows: list[Row], receiver: int | None, is_multicast: bool) -> Row:
    if receiver is None:
        return rows[0]
    if not is_multicast:
        raise BadInput("--to: is only for a multicast, and this flow has one receiver")
    for row in rows:
        if row["to"] == str(receiver):
            return row
    numbers = [int(row["to"]) for row in rows]
    raise BadInput(f"--to: node {receiver} is not a receiver; they are nodes {min(numbers)} to "
                   f"{max(numbers)}, without the source, node {rows[0]['from']}")


def _list_bare_steps(story: Table) -> Iterator[Step]:
    """Without a trace only the ends have times."""
    yield Step(story["sent_s"], str(story["from"]), "sent", "Sends the packet.")
    if story["received_s"] is not None:
        is_ping = story["kind"] == "ping"
        yield Step(story["received_s"], str(story["from" if is_ping else "to"]), "arrived",
                   f"The {'reply' if is_ping else 'packet'} has arrived.")
    elif story["lost_s"] is not None and not story["is_multicast"]:
        yield Step(story["lost_s"], str(story["lost_at"]), "lost", "It is last seen here.")


def _explain_lack_of_trace(run: StoredRun, story: Table, early_end: float | None) -> str:
    if early_end is not None:
        reason = f"trace.csv reached its size limit at {early_end:.3f} s"
    elif run.has_trace:
        reason = ("the recorder does not follow packets to a real host"
                  if isinstance(story["to"], str) and story["to"] not in ("internet", "all")
                  else "trace.csv has no line about this packet")
    elif run.is_testbed:
        reason = "a testbed writes no trace.csv"
    else:
        reason = ("the folder has no trace.csv. Studies and the first release write none; "
                  "./manet6 run does")
    return f"The times of the hops, retries, waits and route events are missing: {reason}."


def _list_gaps_in_trace(timeline: Timeline, early_end: float | None) -> Iterator[str]:
    frames = [frame for visit in timeline.visits for frame in visit.frames]
    if early_end is not None:
        yield f"Nothing after {early_end:.3f} s is known: trace.csv reached its limit."
    if any(frame.routed for frame in frames):
        yield "Changes of routes are missing: ns-3's own protocols do not report them."
    if any(frame.fragment is not None for frame in frames):
        yield "The filter finds one fragment of each hop."


def gather(run: StoredRun, flow: int, seq: int, receiver: int | None) -> Table:
    """doc/explain.md describes the keys."""
    rows = run.find_packets(flow, seq) if 0 <= flow < len(run.summary["flows"]) else []
    if not rows:
        raise BadInput(run.explain_missing(flow, seq))
    is_multicast = run.summary["flows"][flow]["to"] == "all"
    is_whole_flood = is_multicast and receiver is None
    row, losses = _choose_row(rows, receiver, is_multicast), run.find_losses(flow, seq)
    previous = next((each for each in run.find_packets(flow, seq - 1) if each["to"] == row["to"]),
                    None)
    story = {"protocol": run.summary["protocol"], "engine": engine_of(run.summary),
             "flow": flow, "seq": seq,
             "kind": run.summary["flows"][flow]["kind"], "is_multicast": is_multicast,
             "from": as_node(row["from"]), "sent_s": float(row["sent_s"]),
             **_describe_outcome(row, losses.get(row["to"], {}), is_multicast),
             "previous_path": ([int(node) for node in previous["path"].split()]
                               if previous and previous["received_s"] else None),
             "receivers": None, "hops": None, "delay_parts_ms": None}
    if is_whole_flood:
        receivers = [_describe_outcome(each, losses.get(each["to"], {}), True) for each in rows]
        story |= (dict.fromkeys([*receivers[0], "previous_path"])
                  | {"to": "all", "receivers": receivers})

    early_end = run.find_early_end() if run.has_trace else None
    last_seen = story["received_s"] or story["lost_s"] or story["sent_s"]
    timeline = None
    if run.has_trace and (early_end is None or last_seen < early_end):
        timeline = Timeline(run, row, float(previous["sent_s"]) if previous else 0, is_whole_flood)
    notes: list[str] = []
    if timeline and timeline.visits:
        steps = timeline.list_steps()
        story["hops"] = timeline.list_hops()
        if story["delay_ms"] is not None:
            parts = timeline.split_delay(story["delay_ms"] / 1000)
            story["delay_parts_ms"] = {name: in_ms(part) for name, part in parts.items()}
        notes += _list_gaps_in_trace(timeline, early_end)
    else:
        steps = list(_list_bare_steps(story))
        notes.append(_explain_lack_of_trace(run, story, early_end))
    segments = [line for line in timeline.lines if line.event == "segment"] if timeline else []
    display_filter, note = capture_filter.make(run, flow, seq, segments)
    return story | {"steps": [{"time_s": step.time, "node": as_node(step.node),
                               "event": step.event, "text": step.text} for step in steps],
                    "notes": notes + ([note] if note else []), "filter": display_filter}


def _name_loss(outcome: Table) -> str:
    return str(outcome["outcome"]) + (f" ({outcome['detail']})" if outcome["detail"] else "")


def _format_path(path: list[int]) -> str:
    return " > ".join(map(str, path))


def _summarize_flood(receivers: list[Table]) -> Iterator[str]:
    arrived = [each for each in receivers if each["received_s"] is not None]
    yield f"It reached {len(arrived):,} of {count(len(receivers), 'receiver')}:"
    for each in arrived:
        yield (f"  node {each['to']}: after {format_span(each['delay_ms'] / 1000)}, over "
               f"{_format_path(each['path'])}.")
    by_loss = defaultdict(list)
    for each in receivers:
        if each["received_s"] is None:
            by_loss[f"{_name_loss(each)}: {each['why']}"].append(str(each["to"]))
    for loss, nodes in by_loss.items():
        yield f"  node{'s' * (len(nodes) > 1)} {join_words(nodes)}: lost as {loss}."
    yield "--to NODE tells the way to one of them."


def _summarize(story: Table) -> Iterator[str]:
    if story["received_s"] is not None:
        parts = [f"{format_span(part / 1000)} {_PARTS_OF_DELAY[name]}"
                 for name, part in (story["delay_parts_ms"] or {}).items() if part >= 0.0005]
        yield f"Delivered after {format_span(story['delay_ms'] / 1000)}" + (":" if parts else ".")
        yield from (f"  {part}" for part in parts)
    else:
        is_placed = story["lost_at"] is not None and not story["is_multicast"]
        place = f" at {name_node(str(story['lost_at']))}" * is_placed
        yield f"Lost{place} as {_name_loss(story)}: {story['why']}."
    path, shortest = story["path"], story["shortest_hops"]
    whose = "The request's path" if story["kind"] == "ping" else "Its path"
    sentences = [f"{whose} was {_format_path(path)}."] if len(path) > 1 else []
    if shortest is not None:
        sentences.append(f"The shortest path had {count(shortest, 'hop')}.")
    if story["previous_path"] and story["previous_path"] != path:
        sentences.append(f"The previous packet took {_format_path(story['previous_path'])}.")
    if sentences:
        yield " ".join(sentences)


def as_text(story: Table) -> str:
    receiver = "all nodes" if story["to"] == "all" else name_node(str(story["to"]))
    kind = "multicast" if story["is_multicast"] else story["kind"]
    engine = name_engines([story["engine"]])
    lines = [f"Packet {story['seq']} of flow {story['flow']} ({kind}), from "
             f"{name_node(str(story['from']))} to {receiver}, under {story['protocol']}"
             + f", on {engine}" * bool(engine), ""]
    table = [("time (s)", "node", ""), *((format_time(step["time_s"]), str(step["node"]),
                                          step["text"]) for step in story["steps"])]
    widths = [max(len(row[column]) for row in table) for column in (0, 1)]
    for time, node, text in table:
        start = f"{time:>{widths[0]}}  {node:>{widths[1]}}  "
        lines += textwrap.wrap(text, _WIDTH, initial_indent=start,
                               subsequent_indent=" " * len(start)) or [start.rstrip()]
    lines.append("")
    summary = _summarize_flood(story["receivers"]) if story["receivers"] else _summarize(story)
    for paragraph in (*summary, *story["notes"]):
        lines += textwrap.wrap(paragraph, _WIDTH, subsequent_indent="    " * (paragraph[0] == " "))
    return "\n".join([*lines, "", f"Wireshark filter: {story['filter']}"])
