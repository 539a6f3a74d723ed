"""Joins a packet's lines of trace.csv into its visits to nodes, and the frames that left them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from .files import Line

FAILURES = ("failed", "unanswered")


@dataclass(eq=False)
class Frame:
    """The packet, or one fragment, from entering a node's queue until the device is done."""

    visit: "Visit"
    queued: float
    routed: Line | None
    """When one of ns-3's protocols gave it a next hop. ARP comes after that."""
    tries: list[Line] = field(default_factory=list)
    end: Line | None = None
    recalled: float | None = None
    """When the router took it back from the queue."""
    arrivals: list["Visit"] = field(default_factory=list)
    fragment: int | None = None

    @property
    def next_hop(self) -> str:
        """Empty for a broadcast, or if it never reached the front of the queue."""
        known = [*self.tries, self.end, self.routed]
        return next((line.peer for line in known if line and line.peer), "")

    @property
    def rts_times(self) -> list[float]:
        return [line.time for line in self.tries if line.event == "rts"]

    @property
    def data_times(self) -> list[float]:
        return [line.time for line in self.tries if line.event != "rts"]

    @property
    def data_frames(self) -> int:
        """The ideal radio has one line for all attempts."""
        return sum(int(line.value) if line.event == "exchange" else line.event == "data"
                   for line in self.tries)

    @property
    def left(self) -> float | None:
        return self.end.time if self.end else self.recalled

    @property
    def was_given_up(self) -> bool:
        return self.recalled is not None or bool(self.end and self.end.event in FAILURES)

    @property
    def predecessor(self) -> "Frame | None":
        """The frame in whose place this one is sent."""
        earlier = [each for each in self.visit.frames if each.queued < self.queued]
        given_up = [each for each in earlier
                    if each.was_given_up and (each.left or 0) <= self.queued]
        if not earlier:
            return None
        return max(given_up or earlier, key=lambda each: each.left or each.queued)

    def list_predecessors(self) -> Iterator["Frame"]:
        before = self.predecessor
        while before:
            yield before
            before = before.predecessor

    @property
    def is_salvage(self) -> bool:
        """It follows a frame that was given up, and does not try the same next hop again."""
        before = self.predecessor
        return bool(before and before.was_given_up and before.next_hop != self.next_hop)

    @property
    def ready(self) -> float:
        """Since when the router has had it."""
        before = self.predecessor
        return min(before.left or self.queued, self.queued) if before else self.visit.start.time

    @property
    def arp_wait(self) -> float:
        return self.queued - self.routed.time if self.routed else 0

    @property
    def route_wait(self) -> float:
        return max(self.queued - self.arp_wait - self.ready, 0)

    @property
    def air_wait(self) -> float | None:
        """From the front of the queue to the first attempt."""
        if not self.tries:
            return None
        first = self.tries[0]
        return 0 if first.event == "exchange" else min(float(first.value), first.time - self.queued)

    @property
    def queue_wait(self) -> float | None:
        if self.tries:
            return self.tries[0].time - self.queued - (self.air_wait or 0)
        return None if self.left is None else self.left - self.queued


@dataclass(eq=False)
class Visit:
    """One copy of the packet at one node."""

    start: Line
    """It was sent or received."""
    parent: "Visit | None"
    carrier: Frame | None
    """The frame that brought it, unless a wire did."""
    lines: list[Line] = field(default_factory=list)
    frames: list[Frame] = field(default_factory=list)

    @property
    def node(self) -> str:
        return self.start.node

    @property
    def chain(self) -> list["Visit"]:
        """From the sender to here."""
        visits = [self]
        while visits[-1].parent:
            visits.append(visits[-1].parent)
        return visits[::-1]

    @property
    def last_time(self) -> float:
        return max(line.time for line in self.lines)

    def find(self, *events: str) -> Iterator[Line]:
        return (line for line in self.lines if line.event in events)


def _add_to_frames(visit: Visit, line: Line, frames: dict[str, Frame]) -> None:
    frame = frames.get(line.frame)
    if line.event == "queued":
        routed = list(visit.find("routed"))
        frames[line.frame] = Frame(visit, line.time, routed[-1] if routed else None)
        visit.frames.append(frames[line.frame])
    # A packet keeps the number of its last frame, also at the next node and after a failure.
    # An aggregate's RTS from before the packet was queued finds no frame, and is left out.
    elif frame and frame.visit is visit and not frame.end:
        if line.event in ("rts", "data", "exchange"):
            frame.tries.append(line)
        elif line.event in ("acked", "dropped", *FAILURES):
            frame.end = line


def _number_fragments(visit: Visit) -> None:
    """Frames that a node queues at one moment are fragments."""
    first = [frame for frame in visit.frames if frame.queued == visit.frames[0].queued]
    for frame in visit.frames:
        if len(first) == 1:
            frame.fragment = visit.carrier.fragment if visit.carrier else None
        elif frame in first:
            frame.fragment = first.index(frame) + 1
        else:
            frame.fragment = 0


def list_visits(lines: list[Line]) -> dict[str, Visit]:
    """By copy, in the order of their start. A fragment whose place is unknown has the number 0."""
    visits: dict[str, Visit] = {}
    frames: dict[str, Frame] = {}
    for line in lines:
        if line.event == "sent":
            visits[line.copy] = Visit(line, None, None)
        elif line.event == "received":
            parent, frame = visits[line.value], frames.get(line.frame)
            carrier = frame if frame and frame.visit is parent else None
            visits[line.copy] = Visit(line, parent, carrier)
            if carrier:
                carrier.arrivals.append(visits[line.copy])
        if line.copy in visits:
            visits[line.copy].lines.append(line)
            _add_to_frames(visits[line.copy], line, frames)
    for visit in visits.values():
        _number_fragments(visit)
    return visits


def find_recalls(visit: Visit, routes: list[Line]) -> None:
    """A unicast that leaves the queue without a report, and is seen again, was taken back.

    ns-3's protocols take nothing back; DSR may queue a packet twice.
    """
    ends = [frame.end for frame in visit.frames]
    for frame in visit.frames:
        later = [line.time for line in visit.find("queued", "dropped")
                 if line.time > frame.queued and line not in ends]
        if later and not frame.end and not frame.arrivals and not frame.routed:
            salvages = [line.time for line in routes if line.event == "packet_rerouted"
                        and frame.queued <= line.time <= later[0]]
            frame.recalled = salvages[-1] if salvages else later[0]
