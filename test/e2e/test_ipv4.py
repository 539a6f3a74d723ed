"""aodv4, heat4 and mixed networks in simulation."""

import os
from collections import Counter
from pathlib import Path

import pytest
from support import (SCENARIOS, event, flow, gateways, inspect, manet6, per_node, row, run_seeds,
                     tshark)

NAMES = {"1": "rreq", "2": "rrep", "3": "rerr", "4": "rrep_ack"}


@pytest.mark.parametrize("protocol", ["aodv4", "aodv4-classic", "heat4", "heat4-classic"])
def test_every_kind_of_flow_with_a_gateway(run, protocol):
    outcome = run("duration = 12\n" + row(4) + gateways(0)
                  + flow(3, "internet", start=6, stop=11, size=5000)
                  + flow("internet", 2, kind="ping", start=7, stop=11)
                  + flow(3, "internet", kind="tcp", bytes=100_000, size=2196, start=6),
                  protocols=protocol)
    summary = outcome.summary(protocol)
    assert {(each["flow"], each["path"]) for each in outcome.packets(protocol)} == {
        ("0", "3 2 1 0"), ("1", "0 1 2"), ("2", "3 2 1 0")}
    assert outcome.lost(protocol) == {} and summary["flows"][2]["bytes_delivered"] == 100_000
    assert [node["address"] for node in summary["nodes"]] == [f"10.0.0.{n}" for n in (1, 2, 3, 4)]
    assert "arp" not in summary["control"] and summary["loops"] == 0


@pytest.mark.parametrize("design, twin", [("aodv4", "aodv6"), ("heat4", "heat")])
def test_losses_have_the_causes_that_they_have_over_ipv6(run, design, twin):
    outcome = run("duration = 60\n[radio]\nmodel = 'ideal'\n" + row(4) + gateways(0)
                  + flow(3, "internet", start=5, rate=1) + event(10.5, stop=1)
                  + event(12.5, start=1) + event(40.5, stop=3) + event(45.5, start=3),
                  *["--set=aodv6.RreqRetries=0", "--set=aodv6.KeepNewerPackets=false"]
                  * (twin == "aodv6"), protocols=f"{design},{twin}")
    assert outcome.lost(design).keys() == outcome.lost(twin).keys() >= {"unreachable", "no_route"}
    assert outcome.lost(design) == pytest.approx(outcome.lost(twin), abs=1)


def test_a_section_starts_from_its_twins(run):
    outcome = run("duration = 1\n[aodv6]\nTtlStart = 3\nTtlIncrement = 3\n[aodv4]\nTtlStart = 5\n"
                  + row(2) + per_node("protocols", ["aodv4", "ns3-aodv"]), protocols="mixed")
    parameters = outcome.summary("mixed")["parameters"]
    assert (parameters["aodv4"]["TtlStart"], parameters["aodv4"]["TtlIncrement"]) == (5, 3)
    assert parameters["ns3-aodv"]["EnableHello"] and outcome.summary("mixed")["loops"] is None


def count_with_tshark(capture):
    return Counter("hello" if kind == "2" and origin == destination else NAMES[kind]
                   for kind, origin, destination
                   in tshark(capture, "aodv", "aodv.type", "aodv.orig_ip", "aodv.dest_ip"))


@pytest.mark.parametrize("node", [1, 3])
def test_inspect_agrees_with_tshark_on_captures_of_ns3s_aodv(node):
    if "MANET6_CORPUS" not in os.environ:
        pytest.skip("MANET6_CORPUS names no folder of other people's files")
    capture = Path(os.environ["MANET6_CORPUS"], f"aodv-chain-regression-test-{node}-0.pcap")
    assert inspect(capture)["messages"] == count_with_tshark(capture) != {}


def test_captures_decode(run):
    outcome = run("duration = 9\n" + row(3) + gateways(0) + flow(2, "internet", start=3, size=32)
                  + event(5, cut=[0, 1]), "--pcap", protocols="aodv4-classic,heat4")
    aodv, heat = (outcome.out / name / "pcap" / "node-1.pcap"
                  for name in ("aodv4-classic", "heat4"))
    for capture in (aodv, heat):
        assert not tshark(capture, "_ws.malformed || _ws.expert.severity == error", "frame.number")
    assert inspect(aodv)["messages"] == count_with_tshark(aodv)
    assert inspect(aodv)["route_errors"][0]["unreachable"] == ["192.0.2.1"]
    assert ["10.0.0.3,10.0.0.2", "10000"] in tshark(heat, "heat.type == 2", "heat.hop4",
                                                    "udp.dstport")
    assert ["10.0.0.3", "10.0.0.2"] in [route["path"] for route in inspect(heat)["heat"]["routes"]]


@pytest.mark.parametrize("protocols, words", [
    (None, "nodes.protocols: is missing"),
    (["aodv4"], "an entry for each of the 2 nodes, not 1"),
    (["aodv4", "aodv6"], "one routes IPv4 and one IPv6"),
    (["aodv6", "tree"], "give addresses in different ways"),
    (["aodv6", "oracle"], 'not "oracle"'),
])
def test_a_mix_that_cannot_be_is_refused(tmp_path, protocols, words):
    path = tmp_path / "scenario.toml"
    path.write_text(row(2) + (per_node("protocols", protocols) if protocols else ""))
    done = manet6("run", path, "--protocol", "mixed", "--out", tmp_path / "out")
    assert done.returncode == 2 and words in done.stderr


@pytest.mark.full
def test_heat4_on_mesh_100(tmp_path):
    for run in run_seeds(tmp_path, [1, 2], SCENARIOS / "mesh-100.toml", protocols="heat4"):
        assert run.summary("heat4")["reachable_ratio"] >= 0.97 and "other" not in run.lost("heat4")
