"""The tests of section 7.2 of the dissertation on AODV for Windows CE, between routers X and Y.

Routes are read from the paths that packets take, and messages from the captures.
"""

from statistics import mean

import pytest
from support import SCENARIOS, event, flow, per_node, placed, row, run_seeds, tshark

# The dissertation's routers send hellos and repair nothing, as the classic presets do.
PAIRS = [("aodv4-classic", "ns3-aodv"), ("ns3-aodv", "aodv4-classic"), ("aodv6", "aodv6-classic")]
PAIRS += [pytest.param(pair, marks=pytest.mark.full)
          for pair in [("aodv4", "ns3-aodv"), ("ns3-aodv", "aodv4"), ("aodv6-classic", "aodv6"),
                       ("aodv6-classic", "aodv6-classic")]]
AS_IN_THE_RFC = "".join(f"[{section}]\nLinkFeedback = false\nLocalRepair = false\n"
                        "RelaySearch = false\nTtlStart = 1\nShortenInterval = 0\n"
                        for section in ("aodv6", "aodv4"))
RREQ, RREP, RERR = 1, 2, 3


class Trial:
    def __init__(self, run, pair, roles, layout, *parts):
        """`roles` is a text such as "XXY". Node 0 pings the last node."""
        self.is_ipv6 = pair[0].startswith("aodv6")
        self.outcome = run("duration = 14\n" + AS_IN_THE_RFC + layout
                           + per_node("protocols", (pair["XY".index(role)] for role in roles))
                           + flow(0, len(roles) - 1, kind="ping", rate=1, start=3, stop=13)
                           + "".join(parts), "--pcap", protocols="mixed")

    def address(self, node):
        return f"fd00::{node + 1}" if self.is_ipv6 else f"10.0.0.{node + 1}"

    def heard(self, hearer, sender, kind, about, after=0):
        """When `hearer`'s radio got such a message, in seconds."""
        suffix, family = ("v6", "ipv6") if self.is_ipv6 else ("", "ip")
        subject = "unreach_dest_ip" if kind == RERR else "dest_ip"
        frames = tshark(self.outcome.out / "mixed" / "pcap" / f"node-{hearer}.pcap",
                        f"aodv.type == {kind + 15 * self.is_ipv6} && !_ws.malformed"
                        f" && {family}.src == {self.address(sender)}"
                        f" && aodv.{subject}{suffix} == {self.address(about)}", "frame.time_epoch")
        return [float(time) for time, in frames if float(time) > after]

    def paths(self, start, stop):
        return {packet["path"] if packet["outcome"] == "delivered" else "lost"
                for packet in self.outcome.packets("mixed")
                if start <= float(packet["sent_s"]) < stop}

    def sends_no_data_after(self, node, time):
        return not tshark(self.outcome.out / "mixed" / "pcap" / f"node-{node}.pcap",
                          f"(icmp.type == 8 || icmpv6.type == 128) && frame.time_epoch > {time:.6f}"
                          f" && wlan.ta == 00:00:00:00:00:{node + 1:02x} && wlan.fc.retry == 0",
                          "frame.number")


@pytest.fixture(params=PAIRS, ids="+".join)
def trial(request, run):
    return lambda *arguments: Trial(run, request.param, *arguments)


def test_7_2_1_hello_and_ping(trial):
    found = trial("XY", row(2), flow(1, 0, kind="ping", rate=1, start=3, stop=7),
                  event(7.25, cut=[0, 1]))
    for node, other in ((0, 1), (1, 0)):
        assert found.heard(node, other, RREP, about=other)[0] < 2
    assert found.paths(3, 7) == {"0 1", "1 0"}
    # The hellos made the route, and it has to be sought only once they have stopped.
    assert 7.25 < found.heard(0, 0, RREQ, about=1)[0] < 11.5


@pytest.mark.parametrize("roles", ["XXY", "XYY"])
def test_7_2_2_a_request_and_reply_over_two_hops(trial, roles):
    found = trial(roles, row(3))
    asked = found.heard(1, 0, RREQ, about=2)[0]
    assert asked < found.heard(0, 1, RREP, about=2)[0] < asked + 0.1
    assert not found.heard(2, 1, RREQ, about=2)
    assert found.paths(3, 13) == {"0 1 2"}


@pytest.mark.parametrize("roles", ["XXY", "XYY"])
def test_7_2_3_a_route_error(trial, roles):
    found = trial(roles, row(3), event(6.25, cut=[1, 2]))
    told = found.heard(0, 1, RERR, about=2, after=6.25)[0]
    assert found.paths(3, 6) == {"0 1 2"} and told < 9.5
    assert found.sends_no_data_after(0, told + 0.01) and found.sends_no_data_after(1, told)
    assert found.heard(1, 0, RREQ, about=2, after=told)


def test_7_2_4_a_new_route(trial):
    found = trial("XXYY", placed((0, 150), (190, 0), (190, 300), (380, 150)), event(0, cut=[0, 2]),
                  event(4, restore=[0, 2]), event(6.25, cut=[1, 3]))
    told = found.heard(0, 1, RERR, about=3, after=6.25)[0]
    asked = found.heard(2, 0, RREQ, about=3, after=told)[0]
    assert found.heard(0, 2, RREP, about=3, after=asked)
    assert found.paths(3, 6) == {"0 1 3"} and found.paths(10, 13) == {"0 2 3"}


def test_7_2_5_a_route_error_over_three_hops(trial):
    found = trial("XXYY", row(4), event(6.25, cut=[2, 3]))
    first = found.heard(1, 2, RERR, about=3, after=6.25)[0]
    second = found.heard(0, 1, RERR, about=3, after=first)[0]
    assert found.paths(3, 6) == {"0 1 2 3"} and second < min(first + 0.1, 9.5)
    assert all(found.sends_no_data_after(node, second + 0.01) for node in range(3))


@pytest.mark.full
def test_the_yardstick_alone_and_half_and_half(tmp_path):
    runs = run_seeds(tmp_path, range(1, 4), SCENARIOS / "mixed-50.toml",
                     protocols="aodv4,mixed,ns3-aodv")

    def average(protocol, key):
        return mean(run.summary(protocol)[key] for run in runs)

    assert average("aodv4", "reachable_ratio") >= 0.98 and average("aodv4", "loops") == 0
    assert average("mixed", "delivery_ratio") >= average("ns3-aodv", "delivery_ratio")
