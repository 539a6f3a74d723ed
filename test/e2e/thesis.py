"""The set-ups of the HEAT thesis, chapter 6, as scenarios. The mobile host U is the last node."""

from support import event, flow, gateways, placed, row

ROUTE_RECORDING = ("duration = 14\n" + row(5) + gateways(0)
                   + flow(4, "internet", kind="ping", start=8, stop=13))

# Gateways on both sides, and node 1 beside the left one.
_BETWEEN = ((0, 0), (200, 0), (600, 0))

NEIGHBOUR_SELECTION = ("duration = 30\n" + placed(*_BETWEEN, (300, 0)) + gateways(0, 2)
                       + flow(3, "internet", kind="ping", rate=10, start=5, stop=29)
                       + event(10, move=3, to=[500, 0], speed=10))

GATEWAY_FAILURE = ("duration = 15\n" + placed(*_BETWEEN, (400, 0)) + gateways(0, 2)
                   + flow(3, "internet", kind="ping", rate=10, start=5, stop=14) + event(8, stop=2))

# Nodes 2 and 3 hear node 1 but not each other. U passes 2, both, 3, and then comes to 1.
WALK = ("duration = 70\n" + placed((0, 0), (200, 0), (350, 150), (350, -150), (500, 300))
        + gateways(0) + flow(4, "internet", kind="ping", rate=10, start=6, stop=69)
        + event(10, move=4, to=[500, -300], speed=20) + event(45, move=4, to=[300, -100], speed=20))


def paths(outcome, protocol, after, before):
    """Of the packets sent in that span; a lost one's is None."""
    return {packet["path"] if packet["outcome"] == "delivered" else None
            for packet in outcome.packets(protocol) if after < float(packet["sent_s"]) < before}
