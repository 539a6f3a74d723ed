"""The words for nodes, times, links and the causes of loss."""

_CAUSES = {
    "unreachable": "no path of usable links led to the destination when it was sent",
    "no_route": "a router had no route for it",
    "link_break": "the link to the next hop was broken",
    "grey_zone": "the next hop could be heard, but the link was too weak",
    "collision": "the link was good, but other frames interfered with every attempt",
    "queue": "a queue was full, or it waited there too long",
    "hop_limit": "its hop limit ran out",
    "too_big": "it did not fit a link, or its fragments were never joined",
    "node_down": "the node that had it was off",
    "in_flight": "it was still on its way when the run ended",
    "other": "the recorder found no cause",
}

DETAILS = {
    "unreachable:partition": _CAUSES["unreachable"],
    "unreachable:source_off": "its source was off when it was sent",
    "unreachable:destination_off": "its destination was off when it was sent",
    "no_route:no_entry": "the node had no route, and did not keep it to wait for one",
    "no_route:refused": "its socket refused it: the source had no route, or one of the two ends "
                        "had no address yet",
    "no_route:gave_up": "it waited for a route, and the router gave up",
    "no_route:expired": "it waited for a route for longer than MaxQueueTime",
    "no_route:route_buffer": "it waited for a route, and a newer packet took its place in the "
                             "full buffer",
    "no_route:never_sent": "the protocol took it and never sent it on",
    "no_route:link_given_up": "the router took its next hop for lost, although its links were good",
    "no_route:not_a_neighbor": "it was sent straight to a node that never was a neighbour",
    "no_route:wrong_node": "it came to another node, which had taken over the address",
    "no_route:arp": "ARP had marked the next hop as dead, although the link was usable",
    "no_route:loop": "a loop brought it back to its source",
    "no_route:rejected": "DSR does not carry it, or changed it so that the destination rejected it",
    "link_break:out_of_range": "the next hop was out of range",
    "link_break:cut": "an event had cut or muted the link to the next hop",
    "link_break:neighbor_off": "the next hop was off",
    "grey_zone:unusable": "the next hop could be heard, but the link was too weak to be usable",
    "grey_zone:lossy": "the link was usable, but loses some frames even without interference",
    "collision:no_ack": "the link was good, but other frames interfered, and no acknowledgement "
                        "came",
    "collision:no_cts": "the link was good, but the air was busy, and no RTS was answered",
    "collision:broadcast": "the link was good, but another frame interfered with the broadcast",
    **{f"{cause}:rejected": "DSR salvaged it after a link failed, and changed it so that the "
                            "destination rejected it"
       for cause in ("link_break", "grey_zone", "collision")},
    "queue:full": "the interface's queue was full",
    "queue:expired": "it waited too long in the interface's queue",
    "queue:route_buffer": "the router's buffer of waiting packets, or one of its tables, was full",
    "queue:arp": "too many packets waited for ARP's reply",
    "queue:unacknowledged": "DSR still waited for the acknowledgement of the flow's previous "
                            "packet",
    "hop_limit:loop": "it went round in a loop until its hop limit ran out",
    "hop_limit:too_far": "the path was longer than its hop limit allows",
    "too_big:mtu": "it was larger than the next link's MTU",
    "too_big:reassembly": "its fragments were never joined",
    "node_down:was_off": "the node was off when the packet came to it",
    "node_down:stopped": "the node was stopped while it had the packet",
    "in_flight:route_buffer": "it still waited in the router when the run ended",
    "in_flight:arp": "it still waited for ARP's reply when the run ended",
    "in_flight:queued": "it was still in the interface's queue, or on the air, when the run ended",
    "in_flight:reordering": "the receiver's MAC still held it behind an earlier frame when the run "
                            "ended",
    "in_flight:travelling": _CAUSES["in_flight"],
    "other:malformed": "a router could not parse its header",
    "other:unlogged": "it went to a node of which the run has no record",
}


def explain_loss(loss: str) -> str:
    """Takes "cause:detail", where the detail may be empty."""
    cause = loss.partition(":")[0]
    return DETAILS.get(loss, _CAUSES.get(cause, cause))


def explain_multicast_loss(loss: str) -> str:
    if loss == "no_route:never_sent":
        return "the protocol did not relay it as far as this receiver"
    return explain_loss(loss)


def name_node(node: str) -> str:
    return f"node {node}" if node.isdigit() else "the internet" if node == "internet" else node


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + "s" * (number != 1)


def format_span(seconds: float) -> str:
    return f"{seconds:.3f} s" if seconds >= 1 else f"{seconds * 1000:.3f} ms"


def format_time(seconds: float) -> str:
    """To the microsecond, as in a capture, which also rounds down."""
    return f"{round(seconds * 1e9) // 1000 / 1e6:.6f}"


def capitalize(text: str) -> str:
    return text[:1].upper() + text[1:]
