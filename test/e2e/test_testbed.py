"""Scenarios on real routers over veth, beside their simulation."""

import signal
import subprocess
from pathlib import Path

import pytest
import thesis
from support import MANET6, SCENARIOS, event, flow, gateways, manet6, placed, row, tshark

from manet6.system.lab import children_of, wait_until


@pytest.fixture
def testbed(lab, run):
    return lambda scenario, *options, **keys: run(scenario, "--on", "veth", *options,
                                                  command="testbed", **keys)


def check_same_nodes(outcome, protocol):
    """Only real routers have a cost, and only simulated ones an energy."""
    real = outcome.summary(protocol)["nodes"]
    assert all(node.pop("cpu_s") > 0 and node.pop("peak_mb") > 0 for node in real)
    assert real == [node | {"energy_j": None}
                    for node in outcome.summary(f"simulated/{protocol}")["nodes"]]


@pytest.mark.full
def test_ten_nodes_with_a_cut_and_a_restore_agree_with_their_simulation(testbed):
    outcome = testbed(SCENARIOS / "testbed-10.toml", report=True)
    real, simulated = outcome.summary(), outcome.summary("simulated/aodv6")
    assert (real["medium"], simulated["medium"]) == ("veth", "simulation")
    assert not simulated["parameters"]["LinkFeedback"]
    assert real["sent"] == simulated["sent"] == real["delivered"] + sum(real["lost"].values())
    assert real["delivery_ratio"] == pytest.approx(simulated["delivery_ratio"], abs=0.03)
    assert real["hops_mean"] == pytest.approx(simulated["hops_mean"], abs=0.3)
    assert list(outcome.lost()) == ["link_break"]
    assert real["loops"] is None and set(real) == set(simulated)
    for name in ("aodv6 on veth", "aodv6 simulated"):
        assert name in outcome.done.stdout and name in (outcome.out / "report.html").read_text()


def test_every_kind_of_flow_is_followed(testbed):
    outcome = testbed("duration = 5\n" + row(4) + flow(0, 3, stop=4)
                      + flow(3, 1, kind="ping", stop=4) + flow(1, 3, size=5000, stop=4)
                      + flow(2, 0, kind="tcp", bytes=512_000),
                      "--pcap", protocols="aodv6,ns3-aodv")
    summary = outcome.summary()
    assert {(each["flow"], each["outcome"], each["path"]) for each in outcome.packets()} == {
        ("0", "delivered", "0 1 2 3"), ("1", "delivered", "3 2 1"), ("2", "delivered", "1 2 3"),
        ("3", "delivered", "2 1 0")}
    assert summary["flows"][3]["bytes_delivered"] == 512_000
    assert 1000 <= summary["flows"][3]["sent"] < 1050
    assert summary["stretch"] == 1

    requests = [tshark(outcome.out / "aodv6" / "pcap" / f"node-{node}.pcap",
                       f"aodv.type == 16 && ipv6.src == fd00::{node + 1}", "aodv.rreq_id")
                for node in range(4)]
    assert summary["control"]["rreq"] == sum(map(len, requests))
    assert "ns3-aodv cannot route on a real interface" in outcome.done.stderr
    assert outcome.summary("simulated/ns3-aodv")["sent"] > 0


def test_links_follow_movement_power_and_mutes(testbed):
    outcome = testbed('duration = 21\n[aodv6]\nRebootWait = "1s"\nHelloInterval = "300ms"\n'
                      + row(3) + flow(0, 2, rate=10) + event(3, move=0, to=[300, 0])
                      + event(6, mute=[2, 0]) + event(10, stop=1) + event(12, start=1)
                      + event(19.95, cut=[1, 2]))

    def seen(after, before, key="path"):
        return {packet[key] for packet in outcome.packets()
                if after < float(packet["sent_s"]) < before}

    assert seen(0, 2.9) == seen(9, 9.9) == seen(18.5, 19.8) == {"0 1 2"}
    assert seen(4.5, 5.9) == {"0 2"}
    assert seen(10.05, 11.95, "shortest_hops") == {""}
    assert seen(20, 21, "outcome") == {"unreachable"}
    assert "other" not in outcome.lost()


@pytest.mark.parametrize("protocol", ["heat", "heat-classic"])
def test_heat_records_routes_and_follows_them_back(testbed, protocol):
    outcome = testbed(thesis.ROUTE_RECORDING, protocols=protocol)
    assert thesis.paths(outcome, protocol, 0, 99) == {"4 3 2 1 0"}
    check_same_nodes(outcome, protocol)


@pytest.mark.full
@pytest.mark.parametrize("protocol, back_by", [("heat", 9), ("heat-classic", 11.5), ("aodv6", 12)])
def test_the_other_gateway_takes_over(testbed, protocol, back_by):
    outcome = testbed(thesis.GATEWAY_FAILURE, protocols=protocol)
    assert thesis.paths(outcome, protocol, 0, 7.9) == {"3 2"}
    assert thesis.paths(outcome, protocol, back_by, 99) == {"3 1 0"}
    if protocol == "heat-classic":
        assert thesis.paths(outcome, protocol, 8.1, 9.8) == {None}


@pytest.mark.full
def test_heat_takes_full_packets_over_thirty_hops(testbed):
    outcome = testbed("duration = 12\n" + row(31) + gateways(0)
                      + flow(30, "internet", size=1400, start=7, stop=11)
                      + flow("internet", 30, size=1452, start=7, stop=11), protocols="heat")
    summary = outcome.summary("heat")
    assert (summary["delivered"], summary["hops_mean"]) == (32, 30)
    assert summary["counters"]["packet_split"] >= 16


def test_a_packet_is_followed_through_a_tunnel_between_gateways(testbed):
    outcome = testbed("duration = 10\n" + placed((0, 0), (2000, 0), (200, 0)) + gateways(0, 1)
                      + flow(2, "internet", start=3, stop=3.1)
                      + flow("internet", 2, start=4, stop=9) + event(5, move=2, to=[1800, 0]),
                      # A gateway that finds the break may give up before the node is back, and the
                      # internet then needs no tunnel.
                      "--set=heat.ProbeRoutes=false", "--set=routers.LinkTestInterval=0s",
                      protocols="heat")
    for name in ("heat", "simulated/heat"):
        assert thesis.paths(outcome, name, 8.1, 99) == {"0 1 2"}
        assert outcome.summary(name)["hops_mean"] == 1


def test_what_waits_at_the_end_is_in_flight(testbed):
    assert testbed("duration = 1.3\n" + row(6) + flow(0, 5)).lost() == {"in_flight": 2}


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_testbed_leaves_nothing_behind(lab, tmp_path, ending):
    def family(pid):
        return [each for child in children_of(pid) for each in (child, *family(child))]

    def is_alive(pid):
        try:
            return ") Z " not in Path(f"/proc/{pid}/stat").read_text()
        except OSError:
            return False

    def has_grown():
        try:
            return len(family(process.pid)) == 21
        except OSError:
            return False

    host = lab.host()
    process = host.start("env", "--default-signal", MANET6, "testbed", "--on", "veth",
                         SCENARIOS / "testbed-10.toml", "--out", tmp_path,
                         stdout=subprocess.DEVNULL)
    wait_until(has_grown, "the testbed, ten routers and their keepers")
    started = family(process.pid)
    process.send_signal(ending)
    process.wait()
    wait_until(lambda: not any(map(is_alive, started)), "their end")
    assert host.run("ip", "-o", "link").count("\n") == 1
    assert not (tmp_path / "report.html").exists()


@pytest.mark.parametrize("setting, words", [
    ("flows.size=2", "flows.0.size: must be 4 or more"),
    ("nodes.battery=5", "nodes.battery: a testbed's radios use no energy"),
    ('protocols=["oracle"]', "protocols: a testbed needs one of aodv6"),
])
def test_what_a_testbed_cannot_do_is_refused(setting, words):
    done = manet6("testbed", SCENARIOS / "diamond.toml", "--on", "veth", "--set", setting)
    assert done.returncode == 2 and words in done.stderr


def test_a_testbed_has_the_links_of_its_simulation_on_an_uneven_radio(testbed):
    outcome = testbed('duration = 1\n[radio]\nmodel = "log-distance"\nshadowing = 8\nqueue = 5\n'
                      'power_spread = 6\n[ns3]\n"ns3::WifiPhy::RxGain" = 5\n'
                      "[nodes]\ncount = 8\narea = [400, 400]\n")
    real, simulated = ([node["neighbors"] for node in outcome.summary(name)["nodes"]]
                       for name in ("aodv6", "simulated/aodv6"))
    assert real == simulated and any(real)
    assert outcome.summary()["energy_j"] is None
    assert "radio.queue: applies only to the simulation" in outcome.done.stderr


def test_a_tree_with_two_access_routers_agrees_with_its_simulation(testbed):
    times = {"start": 9, "stop": 12}
    outcome = testbed('duration = 13\n[radio]\nmodel = "ideal"\n'
                      + placed((0, 0), (200, 0), (400, 0), (2000, 0), (1800, 0))
                      + gateways(0, 3) + flow(1, 2, **times) + flow(0, "all", **times)
                      + flow(1, 2, address="current", **times) + flow("internet", 4, **times)
                      + flow(4, "internet", kind="ping", **times) + flow(3, 2, **times)
                      + flow(2, 3, kind="ping", **times)
                      + flow(2, 4, kind="tcp", bytes=50_000, size=1400, **times),
                      protocols="tree-classic")

    def ways(name):
        return {tuple(each[key] for key in ("flow", "to", "outcome", "hops", "path"))
                for each in outcome.packets(name)}

    assert ways("tree-classic") == ways("simulated/tree-classic")
    assert ("7", "4", "delivered", "3", "2 1 0 3 4") in ways("tree-classic")
    check_same_nodes(outcome, "tree-classic")
