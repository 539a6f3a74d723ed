"""HEAT in simulation: the thesis's validations, long chains, and the reference scenario."""

import json
import subprocess
from statistics import mean

import pytest
import thesis
from support import (ROOT, SCENARIOS, event, flow, gateways, manet6, placed, row, run_scenario,
                     run_seeds, tshark)
from thesis import paths

CASES = ROOT / "test" / "cases" / "runs"
BOTH = ["heat", "heat-classic"]
both = pytest.mark.parametrize("protocol", BOTH)


@both
def test_route_recording_and_source_routing(run, protocol):
    outcome = run(thesis.ROUTE_RECORDING, "--pcap", protocols=protocol, report=True)
    summary = outcome.summary(protocol)
    assert paths(outcome, protocol, 0, 99) == {"4 3 2 1 0"} and summary["stretch"] == 1
    assert [(node["field"], node["next_hop"]) for node in summary["nodes"]] == [
        (1, None), (0.25, 0), (0.0625, 1), (0.015625, 2), (0.00390625, 3)]
    assert {(each["to"], each["hops"]) for each in outcome.packets(protocol)} == {("internet", "4")}
    assert f"The field of {protocol}" in (outcome.out / "report.html").read_text()

    capture = outcome.out / protocol / "pcap" / "node-1.pcap"
    seen = tshark(capture, "icmpv6", "icmpv6.type", "ipv6.routing.segleft", "heat.type", "heat.hop",
                  "icmpv6.checksum.status")
    down = "fd00::2,fd00::3,fd00::4,fd00::5"
    assert set(map(tuple, seen)) == {("128", "0", "2", "fd00::5,fd00::4,fd00::3", "1"),
                                     ("128", "0", "2", "fd00::5,fd00::4,fd00::3,fd00::2", "1"),
                                     *(("129", left, "3", down, "1") for left in "321")}
    assert tshark(capture, "heat.type == 0 && ipv6.src == fd00::3", "heat.field", "heat.hops",
                  "heat.contributor")[-1] == ["0.0625", "2", "fd00::2"]
    assert ["fd00::5", "fd00::5,fd00::4,fd00::3"] in tshark(capture, "heat.type == 1", "heat.node",
                                                            "heat.hop")
    assert tshark(capture, "_ws.malformed || _ws.lua.error", "frame.number") == []

    found = json.loads(manet6("inspect", capture, "--json").stdout)["heat"]
    assert found["messages"]["hello"] == len(tshark(capture, "heat.type == 0", "frame.number"))
    assert {node["address"]: node["field"] for node in found["nodes"]} == {
        "fd00::1": 1, "fd00::2": 0.25, "fd00::3": 0.0625}
    assert [route["path"] for route in found["routes"] if route["kind"] == "source_route"] == [
        down.split(",")]
    assert down.replace(",", " ") in manet6("inspect", capture).stdout


@both
def test_a_hotter_neighbour_is_taken_at_its_first_hello(run, protocol):
    outcome = run(thesis.NEIGHBOUR_SELECTION, protocols=protocol)
    # U comes into the right gateway's range at 15 s.
    assert paths(outcome, protocol, 0, 15) == {"3 1 0"}
    assert paths(outcome, protocol, 16.1, 99) == {"3 2"}
    assert outcome.lost(protocol) == {}


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_outage_after_a_gateway_fails(run, seed):
    outcome = run(thesis.GATEWAY_FAILURE, "--seed", seed, protocols=",".join(BOTH))
    for protocol in BOTH:
        assert paths(outcome, protocol, 0, 7.9) == {"3 2"}
        assert paths(outcome, protocol, 11.1, 99) == {"3 1 0"}
    assert 2 < outcome.summary("heat-classic")["flows"][0]["longest_gap_s"] < 3.3
    assert outcome.summary("heat")["flows"][0]["longest_gap_s"] < 0.5
    assert list(outcome.lost("heat-classic")) == ["link_break"] and outcome.lost("heat") == {}


def test_a_walk_through_the_mesh(run):
    outcome = run(thesis.WALK, protocols=",".join(BOTH))
    # Node 3 comes into range at 22.5 s, node 2 leaves it at 27.5 s, and node 1 comes at 53.9 s.
    for protocol in BOTH:
        assert paths(outcome, protocol, 0, 27.4) == {"4 2 1 0"}
        assert paths(outcome, protocol, 30.6, 53) == {"4 3 1 0"}
        assert paths(outcome, protocol, 56, 99) == {"4 1 0"}
    assert paths(outcome, "heat-classic", 27.6, 29.4) == {None}
    assert outcome.lost("heat") == {}


@both
def test_thirty_hops_both_ways(run, protocol):
    outcome = run("duration = 50\n" + row(31) + gateways(0)
                  + flow(30, "internet", size=1400, start=40, stop=49, rate=1)
                  + flow("internet", 30, size=1400, start=40.5, stop=49, rate=1),
                  protocols=protocol)
    summary = outcome.summary(protocol)
    assert (summary["sent"], summary["delivered"], summary["hops_mean"]) == (18, 18, 30)


@both
def test_tshark_reads_what_lies_behind_the_header(run, protocol):
    outcome = run("duration = 12\n" + row(3) + gateways(0)
                  + flow(2, "internet", size=6000, start=6, stop=7, rate=1)
                  + flow("internet", 2, kind="tcp", bytes=100_000, start=8), "--pcap",
                  protocols=protocol)
    assert outcome.lost(protocol) == {}
    assert outcome.summary(protocol)["flows"][1]["bytes_delivered"] == 100_000
    capture = outcome.out / protocol / "pcap" / "node-0.pcap"
    assert tshark(capture, "udp.dstport == 10000", "udp.length", "udp.checksum.status",
                  "heat.piece") == [["6008", "1", "1"]]
    assert len(tshark(capture, "tcp.len == 512 && heat.type == 3", "frame.number")) >= 195


def test_mesh_nodes_reach_each_other_also_under_different_gateways(run):
    outcome = run("duration = 20\n" + row(7) + gateways(0, 6) + flow(1, 5, start=5, stop=19),
                  "--pcap", protocols=",".join(BOTH))
    assert outcome.lost("heat") == {} and list(outcome.lost("heat-classic")) == ["no_route"]
    capture = outcome.out / "heat" / "pcap" / "node-1.pcap"
    assert ["fd00::1", "fd00::6", "fd00::6,fd00::5,fd00::4,fd00::3,fd00::2"] in tshark(
        capture, "heat.type == 6", "heat.seeker", "heat.target", "heat.hop")
    assert tshark(capture, "_ws.malformed || _ws.lua.error", "frame.number") == []


def test_a_download_survives_a_move_to_a_mesh_of_another_gateway(run):
    scenario = ("duration = 30\n" + placed((0, 0), (200, 0), (2000, 0), (1800, 0), (400, 0))
                + gateways(0, 2) + flow("internet", 4, kind="tcp", bytes=1_500_000, start=5)
                + event(8, move=4, to=[1600, 0]))
    outcome = run(scenario, "--set", "heat.GatewayCapacity=0", protocols="heat")
    assert outcome.summary("heat")["flows"][0]["bytes_delivered"] == 1_500_000
    assert {(each["path"], each["hops"]) for each in outcome.packets("heat")} == {
        ("0 1 4", "2"), ("0 2 3 4", "2")}
    without = run(scenario, "--set", "heat.Handover=false", "--set", "duration=15",
                  protocols="heat")
    assert "0 2 3 4" not in {each["path"] for each in without.packets("heat")}


def test_without_a_gateway_a_stand_in_serves_the_mesh(run):
    outcome = run("duration = 10\n" + row(3) + flow(0, 2, stop=5), protocols="heat")
    assert "unless it elects a stand-in" in outcome.done.stderr and outcome.lost("heat") == {}


def test_without_a_gateway_or_a_stand_in_nothing_is_sent(run):
    outcome = run("duration = 10\n" + row(3) + flow(0, 2, stop=5)
                  + '[heat]\nStandInWait = "0s"\nGuideInterval = "0s"\n', protocols=",".join(BOTH))
    assert "there are none, so heat routes nothing" in outcome.done.stderr
    for protocol in BOTH:
        summary = outcome.summary(protocol)
        assert summary["control_packets"] == 0 and outcome.lost(protocol) == {"no_route": 16}
        assert {node["field"] for node in summary["nodes"]} == {0}


def test_kappa_is_a_fraction(run):
    outcome = run("duration = 3\n[heat]\nKappa = 0.4\n" + row(2) + gateways(0), protocols="heat")
    assert outcome.summary("heat")["nodes"][1]["field"] == 0.4


def test_no_loop_when_the_only_gateway_stops_and_links_fade(run):
    assert run(CASES / "heat-loop.toml", protocols="heat").summary("heat")["loops"] == 0


def test_slow_hellos_keep_a_still_chain(run):
    outcome = run(CASES / "slow-hello.toml", protocols=",".join(BOTH))
    assert [outcome.summary(protocol)["delivered"] for protocol in BOTH] == [198, 198]
    assert "note" not in outcome.done.stderr


def test_the_example_program():
    output = subprocess.check_output([ROOT / "build" / "bin" / "heat-example"], text=True)
    assert "node 3 has the field 0.015625" in output and "10 of 10 packets" in output


@pytest.mark.full
def test_mesh_100(tmp_path):
    runs = run_seeds(tmp_path, range(1, 6), SCENARIOS / "mesh-100.toml", protocols="heat")
    summaries = [run.summary("heat") for run in runs]
    assert mean(summary["reachable_ratio"] for summary in summaries) >= 0.97
    assert mean(summary["stretch"] for summary in summaries) <= 1.15
    assert [summary["loops"] for summary in summaries] == [0] * 5
    assert not any({"hop_limit", "other"} & set(run.lost("heat")) for run in runs)


@pytest.mark.full
def test_control_traffic_per_node_does_not_grow_with_the_mesh(tmp_path):
    def per_node(nodes, seed):
        side = round(120 * nodes ** 0.5)
        scenario = (f'duration = 30\n[radio]\nmodel = "ideal"\n[mobility]\nspeed = [1, 10]\n'
                    f"[nodes]\ncount = {nodes}\narea = [{side}, {side}]\n"
                    + gateways(*range(nodes // 50))
                    + flow("random", "internet", count=nodes // 5, kind="ping", rate=2, start=15))
        return run_scenario(tmp_path / f"{nodes}-{seed}", scenario, "--seed", seed,
                            protocols="heat").summary("heat")["control_packets"] / nodes

    assert per_node(1000, 1) == pytest.approx(mean(per_node(100, seed) for seed in (1, 2, 3)),
                                              rel=0.25)
