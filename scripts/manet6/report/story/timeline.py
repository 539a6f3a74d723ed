"""What the trace knows of one packet: its steps in order, its hops, and where its time went."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from ...scenario.document import Table
from . import route_steps
from .files import Line, Row, StoredRun
from .journey import Frame, Visit, find_recalls, list_visits
from .packet_steps import Step, name_part, tell_visit
from .words import capitalize, explain_loss, format_span, name_node

# How long after a silent drop the search that the packet waited for is still told.
_LONGEST_SILENT_WAIT = 30
# At one node and moment, the packet comes, the router reacts, and the packet leaves.
_ORDER = {"received": 0, "arrived": 1, "sent": 2, "failed": 3, "recalled": 5, "salvaged": 6,
          "queued": 6, "transmitted": 7, "dropped": 7, "lost": 8}
_ORDER_OF_ROUTE_EVENTS = 4


def as_node(name: str) -> int | str | None:
    return int(name) if name.isdigit() else name or None


def in_ms(seconds: float | None) -> float | None:
    return None if seconds is None else round(seconds * 1000, 6)


def _read_lines(run: StoredRun, row: Row) -> list[Line]:
    flow = int(row["flow"])
    lines = run.read_packet_lines(flow, row["seq"])
    if not lines and run.summary["flows"][flow]["kind"] == "tcp":
        return run.read_packet_lines(flow, f"syn{row['seq']}")
    for reached in [line for line in lines if line.event == "reached" and line.value != row["seq"]]:
        # TCP has sent it again inside the segment of a later packet.
        carried = list_visits(run.read_packet_lines(flow, reached.value)).values()
        root = next(each for each in carried if each.start.copy == reached.copy).chain[0]
        lines = [line for visit in carried if visit.chain[0] is root for line in visit.lines
                 if line.event not in ("reached", "lost")] + lines
    # A copy's number is higher than its parent's.
    return sorted(lines, key=lambda line: (line.time, int(line.copy or 0)))


class Timeline:
    def __init__(self, run: StoredRun, row: Row, news_since: float, is_whole_flood: bool) -> None:
        """`row` is of packets.csv. The routes that changed after `news_since` are told."""
        self._run, self._row, self._news_since = run, row, news_since
        flow = run.summary["flows"][int(row["flow"])]
        self._kind, self._is_multicast = flow["kind"], flow["to"] == "all"
        self._is_whole_flood = is_whole_flood
        self.lines = _read_lines(run, row)
        sent = next((line.time for line in self.lines if line.event == "sent"), None)
        if self.lines and sent != float(row["sent_s"]):
            raise ValueError("trace.csv and packets.csv are of different runs")
        self._all = list_visits(self.lines)
        self.visits = list(self._all.values())
        if self._is_multicast and not is_whole_flood:
            self.visits = self._trace_to_receiver()
        self._roots = [visit for visit in self.visits if not visit.parent]
        for visit in [] if self._is_multicast else self.visits:
            find_recalls(visit, [line for line in self._routes[visit.node]
                                 if line.peer == self._target(visit)])

    @cached_property
    def _routes(self) -> dict[str, list[Line]]:
        by_node = defaultdict(list)
        for line in self._run.read_route_lines({visit.node for visit in self.visits}):
            by_node[line.node].append(line)
        return by_node

    @cached_property
    def _miss(self) -> Line | None:
        return next((line for line in self.lines
                     if line.event == "missed" and line.node == self._row["to"]), None)

    def _trace_to_receiver(self) -> list[Visit]:
        """The way to the receiver or to its neighbour; the whole flood if it came to neither."""
        by_node = {visit.node: visit for visit in self.visits}
        last = by_node.get(self._row["to"]) or (self._miss and by_node.get(self._miss.peer))
        return last.chain if last else self.visits

    def _is_answer(self, visit: Visit) -> bool:
        return visit.chain[0].node != self._row["from"]

    def _target(self, visit: Visit) -> str:
        return self._row["from" if self._is_answer(visit) else "to"]

    def _name(self, visit: Visit) -> str:
        root, is_answer = visit.chain[0], self._is_answer(visit)
        repeats = [each for each in self._roots if self._is_answer(each) == is_answer].index(root)
        if is_answer:
            return f"reply {repeats + 1}" if repeats else "the reply"
        if repeats:
            return f"retransmission {repeats}"
        is_syn = any(line.detail == "0" for line in root.find("segment"))
        return ("the request" if self._kind == "ping" else "the SYN" if is_syn
                else "the segment" if self._kind == "tcp" else "the packet")

    def _tell_sending(self, visit: Visit) -> Step:
        noun, start = self._name(visit), visit.start
        text = f"Sends {noun}" + f" to {name_node(self._target(visit))}" * (not self._is_multicast)
        if noun.startswith("retransmission"):
            since = format_span(start.time - self._roots[0].start.time)
            text = f"TCP sends it again ({noun}), {since} after the first time"
        return Step(start.time, start.node, "sent", text + ".")

    def _tell_ends(self, visit: Visit) -> Iterator[Step]:
        noun = self._name(visit)
        for line in visit.find("reached", "answered"):
            if not self._is_multicast or line.node == self._row["to"] and not self._is_whole_flood:
                yield Step(line.time, line.node, "arrived", f"{capitalize(noun)} has arrived.")
        for line in visit.find("lost"):
            if not any(visit.find("dropped", "unresolved", "failed", "unanswered")):
                yield Step(line.time, line.node, "lost",
                           f"Nothing more is seen of {name_part(noun, visit.carrier)}: "
                           f"{explain_loss(line.detail)}.")

    def _tell_routes(self) -> Iterator[Step]:
        chosen: set[Line] = set()
        told = {node: list(route_steps.describe_all(lines)) for node, lines in self._routes.items()}
        for visit in self.visits:
            target = self._target(visit)
            is_silent = any(line.detail == "no_route:never_sent" for line in visit.find("lost"))
            until = visit.last_time + _LONGEST_SILENT_WAIT * is_silent
            if visit.node != target:
                chosen.update(route_steps.select([line for line, _ in told.get(visit.node, [])],
                                                 visit, target, self._news_since, until))
        for events in told.values():
            yield from (Step(line.time, line.node, line.event, text)
                        for line, text in events if line in chosen)

    def _tell_misses(self) -> Iterator[Step]:
        """The nodes that lack a multicast, although a neighbour of theirs has sent it."""
        senders = {visit.node: visit for visit in self.visits}
        has_copy = {visit.node for visit in self._all.values()}
        is_one_way = not self._is_whole_flood and (self._miss or self._row["to"] in has_copy)
        for line in self.lines:
            if line.event == "missed" and line.peer in senders and (
                    line is self._miss or not is_one_way):
                what = "every fragment from" if line.node in has_copy else "the broadcast of"
                yield Step(senders[line.peer].last_time, line.node, "lost",
                           f"Does not receive {what} node {line.peer}.")

    def list_steps(self) -> list[Step]:
        # Wires take no time, so several copies can exist at one moment, also at one node.
        turns = {(line.time, line.node): int(line.copy) for line in self.lines if line.copy}
        placed = [(step, turns.get((step.time, step.node), -1))
                  for step in ([] if self._is_multicast else self._tell_routes())]
        for visit in self.visits:
            steps = [] if visit.parent else [self._tell_sending(visit)]
            steps += tell_visit(visit, self._name(visit), self._is_multicast)
            placed += [(step, int(visit.start.copy)) for step in (*steps, *self._tell_ends(visit))]
        placed.sort(key=lambda each: (each[1], _ORDER.get(each[0].event, _ORDER_OF_ROUTE_EVENTS)))
        return sorted([*(step for step, _ in placed), *self._tell_misses()],
                      key=lambda step: step.time)

    def _describe_hop(self, frame: Frame) -> Table:
        end = frame.end
        has_failed = frame.was_given_up and end
        return {
            "what": name_part(self._name(frame.visit), frame),
            "from": as_node(frame.visit.node), "to": as_node(frame.next_hop),
            "queued_s": frame.queued, "route_wait_ms": in_ms(frame.route_wait),
            "arp_wait_ms": in_ms(frame.arp_wait), "queue_wait_ms": in_ms(frame.queue_wait),
            "air_wait_ms": in_ms(frame.air_wait), "rts_frames": len(frame.rts_times),
            "data_frames": frame.data_frames, "rts_s": frame.rts_times, "data_s": frame.data_times,
            "received_s": frame.arrivals[0].start.time if frame.arrivals else None,
            "result": (end.event if end else "recalled" if frame.recalled is not None
                       else "broadcast" if self._is_multicast and frame.tries else "unfinished"),
            "ended_s": frame.left, "distance_m": float(end.value) if end and end.value else None,
            "link": end.detail if end and has_failed else None}

    def list_hops(self) -> list[Table]:
        frames = [frame for visit in self.visits for frame in visit.frames]
        return [self._describe_hop(frame) for frame in sorted(frames, key=lambda each: each.queued)]

    def split_delay(self, delay: float) -> dict[str, float]:
        """In seconds, along the copies that arrived first."""
        parts = dict.fromkeys(("route", "arp", "queue", "air", "transmission", "failed_links",
                               "retransmission"), 0.0)
        for event, node in (("reached", self._row["to"]), ("answered", self._row["from"])):
            last = next((self._all[line.copy] for line in self.lines
                         if line.event == event and line.node == node), None)
            chain = last.chain if last else []
            if chain and event == "reached":
                parts["retransmission"] = chain[0].start.time - float(self._row["sent_s"])
            for visit, frame in ((each, each.carrier) for each in chain):
                if frame and frame.tries:
                    earlier = sum(each.route_wait for each in frame.list_predecessors())
                    parts["failed_links"] += frame.ready - frame.visit.start.time - earlier
                    parts["route"] += frame.route_wait + earlier
                    parts["arp"] += frame.arp_wait
                    parts["queue"] += frame.queue_wait or 0
                    parts["air"] += frame.air_wait or 0
                    parts["transmission"] += visit.start.time - frame.tries[0].time
        return parts | {"other": max(delay - sum(parts.values()), 0)}
