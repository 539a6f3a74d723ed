"""A simulated network joined to real routers."""

import json
import re

import pytest
from support import MANET6, SCENARIOS, Outcome, manet6, pings, send_damaged_frames, traceroute

from manet6.system.lab import wait_until

SCENARIO = SCENARIOS / "hybrid-25.toml"


def start(host, out, duration, *settings):
    settings = ("bridges.interface=right", f"duration={duration}", f"flows.stop={duration - 1}",
                *settings)
    return host.start(MANET6, "run", SCENARIO, "--out", out,
                      *(word for setting in settings for word in ("--set", setting)))


def finish(process, out):
    shown = process.communicate()[0]
    assert process.returncode == 0, shown
    return Outcome(out, shown)


@pytest.mark.parametrize("engine", ["ns3", "fast"])
def test_a_real_host_pings_a_node_three_hops_inside(lab, tmp_path, engine):
    simulator, real = lab.chain(2)
    real.start_router("fd00::100", "--iface", "left")
    process = start(simulator, tmp_path, 8, "flows.start=6", f"radio.engine={engine}")
    real.wait_for_links()
    assert [ping["ttl"] for ping in pings(real, "fd00::4", 5)] == ["61"] * 5
    # The first large reply teaches the simulated node the real link's MTU.
    assert len(pings(real, "fd00::4", 3, "-s", "4000")) == 2
    assert traceroute(real, "fd00::4") == ["fd00::1", "fd00::2", "fd00::3", "fd00::4"]
    assert real.status()["counters"]["discovery_succeeded"] == 1
    finish(process, tmp_path)
    assert "state DOWN" in simulator.run("ip", "link", "show", "right")


def test_that_node_pings_a_real_host_two_real_hops_outside(lab, tmp_path):
    simulator, relay, real = lab.chain(3)
    relay.start_router("fd00::200", "--iface", "left", "right")
    real.start_router("fd00::100", "--iface", "left")
    outcome = finish(start(simulator, tmp_path, 8), tmp_path)

    summary = outcome.summary()
    assert [(each["to"], each["sent"], each["delivered"]) for each in summary["flows"]] == [
        ("fd00::100", 10, 10), (4, 20, 20)]
    assert (summary["medium"], summary["reachable"], summary["sent"]) == ("hybrid", 20, 30)
    assert {(packet["hops"], packet["path"]) for packet in outcome.packets()
            if packet["to"] == "fd00::100"} == {("", "")}
    assert real.status()["counters"]["discovery_started"] == 0


def test_two_real_hosts_talk_tcp_through_the_simulation(lab, tmp_path):
    client, simulator, server = lab.chain(3)
    client.start_router("fd00::100", "--iface", "right")
    server.start_router("fd00::200", "--iface", "left")
    server.start("iperf3", "--server", "--one-off")
    start(simulator, tmp_path, 600, "flows.start=500",
          'bridges=[{node=0, interface="left"}, {node=2, interface="right"}]')
    client.wait_for_links()
    server.wait_for_links()
    server.wait_for_listener("iperf3")
    transfer = json.loads(client.run("iperf3", "--client", "fd00::200", "--json", "--time", "2"))
    assert transfer["end"]["sum_received"]["bytes"] > 10_000


def test_a_real_host_reaches_the_internet_through_a_simulated_field(lab, tmp_path):
    simulator, real = lab.chain(2)
    real.start_router("fd00::100", "--protocol", "heat", "--iface", "left")
    process = start(simulator, tmp_path, 10, 'protocols=["heat"]', "nodes.gateways=[2]")
    wait_until(lambda: real.status()["facts"]["field"] > 0, "the field")
    assert len(pings(real, "3fff::1", 3)) == len(pings(real, "fd00::4", 3)) == 3
    assert finish(process, tmp_path).summary("heat")["flows"][0]["delivered"] >= 10


def test_a_real_host_joins_a_simulated_tree(lab, tmp_path):
    simulator, real = lab.chain(2)
    real.start_router("fd00::100", "--protocol", "tree", "--iface", "left")
    process = start(simulator, tmp_path, 16, 'protocols=["tree"]', "nodes.gateways=[2]",
                    "flows.start=11")
    wait_until(lambda: pings(real, "fd00::4"), "a place")
    assert len(pings(real, "3fff::1", 3)) == 3
    answers = real.run("ping", "-6", "-n", "-c", "5", "ff05::1")
    assert {"fd00::1", "fd00::4", "fd00::100"} <= set(re.findall(r"from (\S+): ", answers))
    assert finish(process, tmp_path).summary("tree")["flows"][0]["delivered"] == 8


@pytest.mark.parametrize("protocol", ["aodv6", "tree"])
def test_no_frame_ends_a_hybrid_run(lab, tmp_path, protocol):
    simulator, stranger = lab.chain(2)
    process = start(simulator, tmp_path, 15, f'protocols=["{protocol}"]')
    wait_until(lambda: ",UP" in simulator.run("ip", "link", "show", "right"), "the bridge")
    for target in ("fd00::1", "fd00::3"):
        send_damaged_frames(stranger, "left", simulator, "right", target, 15_000)
    assert "of a form that may not enter" in finish(process, tmp_path).done


@pytest.mark.parametrize("setting, words", [
    ("bridges.interface=not-there", "bridges.0.interface: there is no interface"),
    ("bridges.node=25", "bridges.0.node: there is no node 25"),
    ('protocols=["ns3-aodv"]', "ns3-aodv cannot route on a real interface"),
    ("flows.0.kind=udp", 'flows.0.kind: must be "ping"'),
    ("flows.0.to=fd00::5", "is the address of simulated node 4"),
    ("bridges=[]", "flows.0.to: must be a node's number"),
])
def test_bad_bridges(tmp_path, setting, words):
    done = manet6("run", SCENARIO, "--out", tmp_path, "--set", "bridges.interface=lo",
                  "--set", setting)
    assert done.returncode == 2 and words in done.stderr
