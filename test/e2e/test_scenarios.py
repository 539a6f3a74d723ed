"""Radios, kinds of flow and events, each with a known right answer."""

import pytest
from support import event, flow, row

ALL = ["aodv6", "aodv6-classic", "ns3-aodv", "ns3-olsr", "ns3-dsdv", "oracle"]
# 0 reaches 3 through 1, or through 2 and 4.
TWO_WAYS = "[nodes]\npositions = [[0, 0], [200, 0], [80, 230], [400, 0], [320, 230]]\n"


def paths(outcome, after, before, protocol="aodv6"):
    return {packet["path"] if packet["outcome"] == "delivered" else packet["outcome"]
            for packet in outcome.packets(protocol) if after <= float(packet["sent_s"]) < before}


@pytest.mark.parametrize("radio, spacing", [("disk", 200), ("ideal", 200), ("log-distance", 120)])
def test_every_kind_of_flow_crosses_a_row(run, radio, spacing):
    # The two proactive peers need half a minute to learn a row.
    outcome = run(f'duration = 70\n[radio]\nmodel = "{radio}"\nbroadcast_rate = 11\n'
                  + row(4, spacing)
                  + flow(0, 3, start=40, stop=45)
                  + flow(0, 3, kind="ping", start=46, stop=50)
                  + flow(3, 0, size=5000, start=51, stop=55)
                  + flow(0, 3, kind="tcp", bytes=100_000, start=56), protocols=",".join(ALL))
    for protocol in ALL:
        summary = outcome.summary(protocol)
        udp, ping, fragments, tcp = summary["flows"]
        assert (udp["sent"], ping["sent"], fragments["sent"]) == (20, 16, 16)
        assert tcp["bytes_delivered"] == 100_000, protocol
        assert summary["hops_mean"] == 3, protocol
        if protocol.startswith("ns3"):
            assert summary["delivery_ratio"] > 0.8, protocol
        else:
            assert outcome.lost(protocol) == {}, protocol


def test_a_cut_is_mended_and_a_restored_link_used_again(run):
    outcome = run("duration = 40\n" + TWO_WAYS + flow(0, 3, stop=39)
                  + event(5.1, cut=[1, 3]) + event(15.1, restore=[1, 3]),
                  protocols="aodv6,aodv6-classic")
    assert paths(outcome, 0, 5) == paths(outcome, 35, 40) == {"0 1 3"}
    assert paths(outcome, 7, 15) == paths(outcome, 9, 15, "aodv6-classic") == {"0 2 4 3"}
    assert outcome.lost() == {}
    assert list(outcome.lost("aodv6-classic")) == ["link_break"]
    assert 1 < outcome.summary("aodv6-classic")["flows"][0]["longest_gap_s"] < 4


def test_a_one_way_link_is_not_usable_and_is_avoided(run):
    outcome = run("duration = 15\n" + TWO_WAYS + flow(0, 3, stop=10) + event(0, mute=[3, 1]))
    assert {packet["shortest_hops"] for packet in outcome.packets()} == {"3"}
    assert paths(outcome, 0, 15) == {"0 2 4 3"}


def test_a_stopped_relay_is_back_after_the_reboot_wait(run):
    outcome = run("duration = 60\n" + row(3) + flow(0, 2, stop=59)
                  + event(5.1, stop=1) + event(10.1, start=1), protocols="aodv6,aodv6-classic")
    for protocol in ("aodv6", "aodv6-classic"):
        assert {packet["shortest_hops"] for packet in outcome.packets(protocol)
                if 5.1 < float(packet["sent_s"]) < 10.1} == {""}
        assert not any(5.1 < float(packet["received_s"] or 0) < 25.1
                       for packet in outcome.packets(protocol))
        assert paths(outcome, 40, 60, protocol) == {"0 1 2"}
        assert "other" not in outcome.lost(protocol)


def test_a_stopped_source_loses_what_it_held(run):
    outcome = run("duration = 3\n" + row(6) + flow(0, 5, rate=20) + event(1.12, stop=0))
    assert outcome.lost() == {"node_down": 3, "unreachable": 37}


def test_the_route_follows_a_node_that_walks_up_and_jumps_back(run):
    outcome = run("duration = 40\n" + row(3) + flow(0, 2, kind="ping", rate=1)
                  + event(5, move=0, to=[300, 0], speed=50) + event(25.5, move=0, to=[0, 0]),
                  protocols="aodv6,aodv6-classic")
    for protocol in ("aodv6", "aodv6-classic"):
        assert paths(outcome, 0, 7, protocol) == paths(outcome, 30, 40, protocol) == {"0 1 2"}
        assert paths(outcome, 15, 25, protocol) == {"0 2"}


def test_a_grey_zone_is_named(run):
    outcome = run('duration = 10\n[radio]\nmodel = "log-distance"\n' + row(3, 100)
                  + flow(0, 2, stop=9), protocols="aodv6-classic,oracle")
    assert outcome.summary("oracle")["usable_range_m"] == pytest.approx(139, abs=2)
    assert outcome.lost("oracle") == {}
    assert outcome.lost("aodv6-classic")["grey_zone"] > 25


@pytest.mark.parametrize("radio", ["disk", "ideal"])
def test_overload_is_accounted_for(run, radio):
    outcome = run(f'duration = 4\n[radio]\nmodel = "{radio}"\n' + row(5)
                  + flow(0, 4, rate=1500, size=1400) + flow(4, 0, rate=100, size=6000)
                  + flow(1, 3, kind="ping", rate=200) + flow(3, 0, kind="tcp", bytes=10 ** 7),
                  protocols="aodv6,aodv6-classic,oracle")
    for protocol in ("aodv6", "aodv6-classic", "oracle"):
        lost = outcome.lost(protocol)
        assert lost["queue"] > 100 and "other" not in lost, protocol


def test_parameters_reach_both_presets(run):
    outcome = run('duration = 5\n[aodv6]\nHelloInterval = "250ms"\n' + row(1),
                  "--set", "aodv6.LinkFeedback=false", protocols="aodv6,aodv6-classic")
    for protocol in ("aodv6", "aodv6-classic"):
        assert 20 <= outcome.summary(protocol)["control"]["hello"] <= 23
