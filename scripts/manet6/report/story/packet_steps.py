"""What happened to a packet at each node, in sentences."""

from collections.abc import Iterator
from typing import NamedTuple

from ..page import join_words
from .journey import FAILURES, Frame, Visit
from .route_steps import describe_link
from .words import capitalize, count, explain_loss, format_span, name_node


class Step(NamedTuple):
    time: float
    node: str
    event: str
    text: str


def name_part(noun: str, frame: Frame | None) -> str:
    if not frame or frame.fragment is None:
        return noun
    return f"fragment {frame.fragment} of {noun}" if frame.fragment else f"a fragment of {noun}"


def _count_tries(frame: Frame) -> str:
    data = count(frame.data_frames, "data frame") if frame.data_frames else "no data frame"
    return f"{count(len(frame.rts_times), 'RTS frame')} and {data}" if frame.rts_times else data


def _describe_queueing(frame: Frame, part: str, is_multicast: bool) -> str | None:
    """None if it went straight into the queue."""
    before = frame.predecessor
    # A relay may also hold a fragment until it has the others.
    may_reassemble = frame.visit.carrier and frame.fragment is not None
    reason = "in the router" if is_multicast or before or may_reassemble else "for a route"
    waits = [f"{format_span(wait)} {what}" for wait, what in (
        (frame.route_wait, reason), (frame.arp_wait, "for ARP's reply")) if wait > 0]
    after = f", after waiting {join_words(waits)}" if waits else ""
    if frame.is_salvage:
        return f"Salvages {part}: queues it again{after}."
    if before:
        return f"Queues {part} once more{after}."
    stays_queued = not frame.tries and frame.left is None
    return f"Queues {part}{after}." if waits or stays_queued else None


def _describe_first_try(frame: Frame, part: str, is_multicast: bool) -> str:
    action = (f"Broadcasts {part}" if is_multicast
              else f"Transmits {part} to {name_node(frame.next_hop or 'an unknown address')}")
    rates = dict.fromkeys(line.detail for line in frame.tries if line.event == "data")
    waits = [f"{format_span(wait)} {what}" for wait, what in (
        (frame.queue_wait, "in the queue"), (frame.air_wait, "for the air"))
        if wait and wait >= 1e-9]
    return (action + f" at {', then '.join(rates)} Mb/s" * bool(rates)
            + (f", after waiting {join_words(waits)}." if waits else "."))


def _describe_end(frame: Frame, part: str) -> str | None:
    end, peer = frame.end, name_node(frame.next_hop)
    if not end or end.event == "dropped":
        return None
    if end.event == "acked":
        has_retried = max(frame.data_frames, len(frame.rts_times)) > 1
        away = f" ({end.value} m away)" if end.value else ""
        return (f"Has the acknowledgement of {peer}{away}, after {_count_tries(frame)}."
                if has_retried else None)
    arrived = " It had arrived, but no acknowledgement came back." * bool(frame.arrivals)
    if end.event == "unanswered":
        tries = f", after {_count_tries(frame)}" * bool(frame.tries)
        return (f"{capitalize(part)} expires in the queue while {peer} does not answer{tries}."
                f"{arrived} {describe_link(end)}")
    return f"Gives {part} up after {_count_tries(frame)} to {peer}.{arrived} {describe_link(end)}"


def _tell_frame(frame: Frame, noun: str, is_multicast: bool) -> Iterator[Step]:
    node, part = frame.visit.node, name_part(noun, frame)
    if text := _describe_queueing(frame, part, is_multicast):
        yield Step(frame.queued, node, "salvaged" if frame.is_salvage else "queued", text)
    if frame.tries:
        yield Step(frame.tries[0].time, node, "transmitted",
                   _describe_first_try(frame, part, is_multicast))
    if frame.end and (text := _describe_end(frame, part)):
        yield Step(frame.end.time, node, "failed" if frame.end.event in FAILURES else "acked", text)
    if frame.recalled is not None:
        yield Step(frame.recalled, node, "recalled",
                   f"Takes {part} back from the queue, after "
                   f"{format_span(frame.recalled - frame.queued)}, as it has lost the next hop.")


def _tell_drops(visit: Visit, noun: str) -> Iterator[Step]:
    for line in visit.find("dropped", "unresolved"):
        frame = next((each for each in visit.frames if each.end is line), None)
        part = name_part(noun, frame or visit.carrier)
        # A fragment that finds the queue full never becomes a frame.
        if part == noun and any(each.fragment is not None for each in visit.frames):
            part = f"a fragment of {noun}"
        left = [each.left for each in visit.frames
                if each.was_given_up and each.left is not None and each.left <= line.time]
        waited = line.time - (frame.queued if frame else max(left, default=visit.start.time))
        after = f" after {format_span(waited)}" * (waited > 0)
        after += f" and {_count_tries(frame)}" if frame and frame.tries else ""
        if line.event == "unresolved":
            text = (f"Drops {part}{after}: {name_node(line.peer or 'the next hop')} has not "
                    f"answered ARP. {describe_link(line)}")
        elif left and waited == 0 and not line.detail.startswith(("no_route", "queue", "node")):
            text = f"Drops {part}, and does not salvage it."
        else:
            text = f"Drops {part}{after}: {explain_loss(line.detail)}."
        yield Step(line.time, visit.node, "dropped", text)


def _describe_arrival(visit: Visit, noun: str) -> str:
    assert visit.parent
    sender = visit.parent.node
    if "internet" in (sender, visit.node):
        came_from = [each.node for each in visit.chain[-3:-2]] if sender == "internet" else []
        return (f"Receives {noun} over the wire from {name_node(sender)}"
                + "".join(f", in a tunnel from gateway {gateway}" for gateway in came_from) + ".")
    has_been_here = any(each.node == visit.node for each in visit.chain[:-1])
    return (f"Receives {name_part(noun, visit.carrier)} from {name_node(sender)}."
            + " It has been here before." * has_been_here)


def tell_visit(visit: Visit, noun: str, is_multicast: bool) -> Iterator[Step]:
    """Its sending is left to the caller, who knows why it was sent."""
    if visit.parent:
        yield Step(visit.start.time, visit.node, "received", _describe_arrival(visit, noun))
    for frame in visit.frames:
        yield from _tell_frame(frame, noun, is_multicast)
    yield from _tell_drops(visit, noun)
