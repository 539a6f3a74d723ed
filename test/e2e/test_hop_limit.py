"""A path of hop_limit hops is delivered, and a longer one ends after that many hops."""

from collections import defaultdict

import pytest
from support import flow, gateways, row, run_scenario, tshark

IDEAL = '[radio]\nmodel = "ideal"\n'
LOST = "hop_limit"


def fates(outcome, protocol):
    """For each flow, the outcomes and paths of its packets."""
    found = defaultdict(set)
    for each in outcome.packets(protocol):
        found[int(each["flow"])].add((each["outcome"], each["path"]))
    return [found[number] for number in range(len(found))]


def three_and_four_hops(kinds, start):
    """In a row of five nodes, from the far end to node 0, which is a tree's root."""
    return "".join(
        flow(source, 0, kind=kind, start=start + index / 10, stop=start + 1.5,
             **{"bytes": 2000} if kind == "tcp" else {})
        for index, (kind, source) in enumerate((kind, source) for kind in kinds
                                               for source in (3, 4)))


THREE_AND_FOUR = [{("delivered", "3 2 1 0")}, {(LOST, "4 3 2 1")}]


@pytest.mark.parametrize("protocol", ["aodv6", "aodv4", "heat", "tree", "tree-classic", "oracle",
                                      "ns3-aodv", "ns3-olsr", "ns3-dsdv"])
def test_every_kind_of_flow_has_the_limit(run, protocol):
    outcome = run("duration = 33\nhop_limit = 3\n" + IDEAL + row(5) + gateways(0)
                  + three_and_four_hops(["udp", "ping", "tcp"], 31), "--no-report",
                  protocols=protocol)
    assert fates(outcome, protocol) == 3 * THREE_AND_FOUR


@pytest.mark.parametrize("link_acks", ["true", "false"])
def test_dsr_has_the_limit_and_takes_no_link_for_broken(run, link_acks):
    outcome = run(f"duration = 12\nhop_limit = 3\n[ns3-dsr]\nLinkAcknowledgment = {link_acks}\n"
                  + row(5) + flow(3, 0, rate=1, stop=6) + flow(4, 0, rate=1, start=1.5, stop=6),
                  "--no-report", protocols="ns3-dsr")
    assert fates(outcome, "ns3-dsr") == THREE_AND_FOUR
    assert not outcome.summary("ns3-dsr")["control"].get("rerr")


@pytest.mark.parametrize("protocol, field, routing", [
    ("aodv6", "ipv6.hlim", "aodv"), ("ns3-aodv", "ip.ttl", "aodv")])
@pytest.mark.parametrize("limit", [1, 255])
def test_replies_have_the_limit_and_routing_messages_do_not(tmp_path, protocol, field, routing,
                                                            limit):
    def limits(name, line, display_filter):
        outcome = run_scenario(tmp_path / name, f"duration = 3\n{line}\n" + row(2)
                               + flow(0, 1, kind="ping") + flow(0, 1, kind="tcp", bytes=2000),
                               "--pcap", "--no-report", protocols=protocol)
        frames = tshark(outcome.out / protocol / "pcap" / "node-1.pcap", display_filter,
                        "manet6.flow", field)
        return {(number, int(value)) for number, value in frames}

    found = limits("limited", f"hop_limit = {limit}", f"manet6 || {routing}")
    assert found == {("0", limit), ("1", limit)} | limits("usual", "", routing)


def test_a_limit_above_64_carries_a_longer_path(run):
    outcome = run("duration = 2\nhop_limit = 70\n" + IDEAL + row(72) + flow(0, 70, kind="ping")
                  + flow(0, 71), "--no-report", protocols="oracle")
    path = " ".join(map(str, range(71)))
    assert fates(outcome, "oracle") == [{("delivered", path)}, {(LOST, path)}]


@pytest.mark.parametrize("limit, fate", [(5, ("delivered", "2 1 0 1 2 3")),
                                         (4, (LOST, "2 1 0 1 2"))])
def test_the_hops_of_both_tunnels_through_a_home_agent_count(run, limit, fate):
    outcome = run(f"duration = 12\nhop_limit = {limit}\n" + IDEAL + row(4) + flow(2, 3, start=10),
                  "--no-report", protocols="tree-classic")
    assert fates(outcome, "tree-classic") == [{fate}]


def test_a_multicast_ends_at_the_limit(run):
    outcome = run("duration = 12\nhop_limit = 2\n" + IDEAL + row(5) + flow(0, "all", start=10),
                  protocols="tree")
    assert {(each["to"], each["outcome"]) for each in outcome.packets("tree")} == {
        ("1", "delivered"), ("2", "delivered"), ("3", LOST), ("4", LOST)}


@pytest.mark.parametrize("protocol", ["aodv6", "heat", "tree", "aodv4"])
def test_the_wire_to_the_internet_is_a_hop(run, protocol):
    outcome = run("duration = 12\nhop_limit = 3\n" + IDEAL + row(4) + gateways(0)
                  + "".join(flow(*ends, start=10 + index / 10) for index, ends in enumerate(
                      [(2, "internet"), ("internet", 2), (3, "internet"), ("internet", 3)])),
                  "--no-report", protocols=protocol)
    assert fates(outcome, protocol) == [{("delivered", "2 1 0")}, {("delivered", "0 1 2")},
                                        {(LOST, "3 2 1 0")}, {(LOST, "0 1 2")}]


@pytest.mark.parametrize("protocol, field", [("aodv6", "ipv6.hlim"), ("aodv4", "ip.ttl")])
def test_a_testbed_has_the_limit(lab, run, protocol, field):
    outcome = run("duration = 3.5\nhop_limit = 3\n" + row(5)
                  + three_and_four_hops(["udp", "ping", "tcp"], 1), "--on", "veth", "--pcap",
                  command="testbed", protocols=protocol)
    assert fates(outcome, protocol)[:5] == (3 * THREE_AND_FOUR)[:5]
    answers = tshark(outcome.out / protocol / "pcap" / "node-0.pcap", "manet6", "manet6.flow",
                     field)
    assert set(map(tuple, answers)) == {("0", "1"), ("2", "1"), ("2", "3"), ("4", "1"), ("4", "3")}
