"""The time of route discovery, and revisits, against captures and packets.csv."""

import pytest
from support import SCENARIOS, event, flow, placed, tshark

# Two rows that cannot hear each other, of two and four hops, and a node alone.
ROWS = placed(*((200 * node, 0) for node in range(3)), *((200 * node, 1000) for node in range(5)),
              (0, 2000))
# By source: the target, and when its flow starts.
SEARCHES = {0: (2, 5), 3: (7, 6)}


def wait_for_reply_ms(folder, node, start):
    """The first unicast that the source gets, apart from ARP, is the reply to its search."""
    times = tshark(folder / "pcap" / f"node-{node}.pcap",
                   f"wlan.ra == 00:00:00:00:00:{node + 1:02x} && (ip || ipv6) && "
                   f"frame.time_epoch >= {start}", "frame.time_epoch")
    return 1000 * (float(times[0][0]) - start)


def test_a_discovery_lasts_from_the_first_packet_to_the_reply(run):
    searching = ["aodv6", "ns3-aodv", "ns3-dsr"]
    # The search of the warm-up, and the one that fails, are left out.
    flows = ("".join(flow(source, target, start=start, stop=start + 0.6)
                     for source, (target, start) in SEARCHES.items())
             + flow(6, 4, start=0.1, stop=0.2) + flow(8, 0, start=2, stop=2.1))
    outcome = run("duration = 8\nwarmup = 1\n" + ROWS + flows, "--pcap", "--no-report",
                  protocols=",".join([*searching, "ns3-olsr", "ns3-dsdv", "oracle"]))
    for protocol in searching:
        short, long = sorted(wait_for_reply_ms(outcome.out / protocol, source, start)
                             for source, (_, start) in SEARCHES.items())
        assert outcome.summary(protocol)["discovery_ms"] == pytest.approx(
            {"mean": (short + long) / 2, "p50": short, "p95": long}, abs=0.002)
    for protocol in ("ns3-olsr", "ns3-dsdv", "oracle"):
        assert outcome.summary(protocol)["discovery_ms"] is None


def test_heats_discovery_ends_with_the_reply_too(run):
    outcome = run("duration = 7\n" + ROWS + "gateways = [3]\n" + flow("internet", 7, start=6)
                  + '[heat]\nAnnounceInterval = "0s"\n', "--pcap", "--no-report", protocols="heat")
    wait = wait_for_reply_ms(outcome.out / "heat", 3, 6)
    assert outcome.summary("heat")["discovery_ms"]["mean"] == pytest.approx(wait, abs=0.002)


def count_revisits(outcome, protocol):
    paths = [packet["path"].split() for packet in outcome.packets(protocol)]
    return sum(len(set(path)) < len(path) for path in paths)


@pytest.mark.parametrize("warmup, expected", [(0, 1), (7, 0)])
def test_a_salvaged_packet_returns_to_its_source(run, warmup, expected):
    outcome = run(SCENARIOS / "diamond.toml", "--set", f"warmup={warmup}", "--no-report",
                  "--set", "aodv6.GuideInterval=0s")
    assert outcome.summary()["revisits"] == count_revisits(outcome, "aodv6") == expected


def test_olsrs_passing_loop_makes_revisits(run):
    ring = placed((0, 0), (200, 0), (400, 0), (600, 0), (520, 220), (300, 300), (80, 220))
    outcome = run("duration = 28\n" + ring + flow(0, 3, start=15, rate=10)
                  + event(20, cut=[2, 3]), "--no-report", protocols="ns3-olsr")
    assert outcome.summary("ns3-olsr")["revisits"] == count_revisits(outcome, "ns3-olsr") > 0
