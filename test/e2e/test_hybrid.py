"""A simulated network joined to real routers."""

import json
import re
import sys

import pytest
from support import MANET6, SCENARIOS, Outcome, manet6, pings, send_damaged_frames, traceroute

from manet6.system.lab import wait_until

SCENARIO = SCENARIOS / "hybrid-25.toml"
TWO_BRIDGES = 'bridges=[{node=0, interface="left"}, {node=2, interface="right"}]'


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
    process = start(simulator, tmp_path, 9, "flows=[]", TWO_BRIDGES)
    client.wait_for_links()
    server.wait_for_links()
    server.wait_for_listener("iperf3")
    transfer = json.loads(client.run("iperf3", "--client", "fd00::200", "--json", "--time", "2"))
    assert transfer["end"]["sum_received"]["bytes"] > 10_000
    assert len(pings(client, "fd00::200", 3)) == 3
    outcome = finish(process, tmp_path)
    flows = {(each["from"], each["to"], each["kind"]): each for each in outcome.summary()["flows"]}
    assert flows["fd00::100", "fd00::200", "ping"]["delivered"] == 3
    assert flows["fd00::100", "fd00::200", "tcp"]["bytes_delivered"] > 10_000
    assert {(packet["from"], packet["path"], packet["shortest_hops"])
            for packet in outcome.packets() if packet["outcome"] == "delivered"} == {
        ("fd00::100", "0 1 2", "2"), ("fd00::200", "2 1 0", "2")}
    assert "fd00::200" in (tmp_path / "report.html").read_text()
    story = manet6("explain", tmp_path / "aodv6", 0, 0)
    assert story.returncode == 0 and "fd00::100" in story.stdout, story.stderr


# It answers a datagram and a connection at port 7000, and sends both to the simulated node.
REAL_PROGRAM = """
import socket, sys, time
family = socket.AF_INET6 if ":" in sys.argv[1] else socket.AF_INET
datagrams = socket.socket(family, socket.SOCK_DGRAM)
datagrams.bind(("", 7000))
server = socket.create_server(("", 7000), family=family)
print("listening", flush=True)
count = len([datagrams.recv(9999) for _ in range(8)])
connection = server.accept()[0].makefile("rb")
print(count, len(connection.read()))
for _ in range(5):
    datagrams.sendto(bytes(100), (sys.argv[1], 10002))
    time.sleep(0.05)
with socket.create_connection((sys.argv[1], 7001)) as client:
    client.sendall(bytes(50_000))
    client.shutdown(socket.SHUT_WR)
    print(client.recv(1))
"""


@pytest.mark.parametrize("protocol, real_host, node, begin", [
    ("aodv6", "fd00::100", "fd00::4", 1), ("aodv4", "10.0.1.0", "10.0.0.4", 1),
    ("heat", "fd00::100", "fd00::4", 4), ("tree", "fd00::100", "fd00::4", 9)])
def test_udp_and_tcp_cross_the_border_both_ways(lab, tmp_path, protocol, real_host, node, begin):
    simulator, real = lab.chain(2)
    real.start_router(real_host + "/8" * (protocol == "aodv4"), "--protocol", protocol, "--iface",
                      "left")
    program = real.start(sys.executable, "-c", REAL_PROGRAM, node)
    assert program.stdout.readline() == "listening\n"
    process = start(simulator, tmp_path, begin + 6, f'protocols=["{protocol}"]',
                    "nodes.gateways=[2]", f"""flows=[
        {{from=3, to="{real_host}", port=7000, rate=8, start={begin}, stop={begin + 1}}},
        {{from=3, to="{real_host}", port=7000, kind="tcp", bytes=60000, start={begin + 1}}},
        {{from="{real_host}", to=3}},
        {{from="{real_host}", to=3, kind="tcp", port=7001, bytes=50000}}]""".replace("\n", ""))
    outcome = finish(process, tmp_path)
    assert program.communicate(timeout=5)[0] == "8 60000\nb''\n"
    assert re.search(f"the run of {protocol} has begun at", outcome.done)
    assert f"node 3 waits for {real_host} at udp port 10002 of {node}" in outcome.done
    flows = outcome.summary(protocol)["flows"]
    assert [(each["sent"], each["delivered"]) for each in flows[::2]] == [(8, 8), (5, 5)]
    assert [(each["bytes_delivered"], each["completed"]) for each in flows[1::2]] == [
        (60_000, True), (50_000, True)]
    assert {(packet["flow"], packet["from"], packet["path"][0], packet["path"][-1])
            for packet in outcome.packets(protocol) if packet["outcome"] == "delivered"} == {
        ("0", "3", "3", "0"), ("1", "3", "3", "0"), ("2", real_host, "0", "3"),
        ("3", real_host, "0", "3")}


def test_a_simulated_flow_may_take_a_way_through_real_routers(lab, tmp_path):
    simulator, real = lab.host(), lab.host()
    for name in ("left", "right"):
        simulator.connect(name, real, name)
    real.start_router("fd00::100", "--iface", "left", "right")
    outcome = finish(start(simulator, tmp_path, 4, "nodes={positions=[[0,0],[200,0],[900,0]]}",
                           "flows=[{from=1, to=2, start=1, stop=3}]", TWO_BRIDGES), tmp_path)
    assert [(packet["outcome"], packet["path"]) for packet in outcome.packets()] == [
        ("delivered", "1 0 2")] * 8


def test_nodes_find_addresses_across_the_border_and_status_shows_them(lab, tmp_path):
    simulator, real = lab.chain(2)
    process = start(simulator, tmp_path, 22, "flows=[]",
                    "nodes={positions=[[0,0],[200,0],[400,0]], "
                    'addresses="auto", first_address={2="fd00::77"}}')
    assert "has begun" in process.stdout.readline()
    wait_until(lambda: all(node["address"] for node in simulator.status()["hybrid"]["nodes"]),
               "the addresses")
    real.start_router(None, "--iface", "left", "--first-address", "fd00::77")
    wait_until(lambda: real.status()["address"], "the real host's address")
    assert real.status()["address"] != "fd00::77" and len(pings(real, "fd00::77", 3)) == 3
    shown = simulator.run(MANET6, "status")
    assert "on simulated node 0" in shown and re.search(r"2 +fd00::77 +on", shown)
    assert re.search(f"{real.status()['address']} .* right", shown)
    ping, = finish(process, tmp_path).summary()["flows"]
    assert (ping["to"], ping["kind"], ping["delivered"]) == (2, "ping", 3)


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
    ("flows.0.from=fd00::200", "flows.0.to: must be a simulated node"),
    ('flows=[{from="fd00::200", to=1, kind="ping"}]', "its pings are recorded without a flow"),
    ('flows=[{from=1, to="fd00::200", port=9, count=2}]', "count must be 1"),
    ("flows.0.to=fd00::5", "is the address of simulated node 4"),
    ("bridges=[]", "flows.0.to: must be a node's number"),
])
def test_bad_bridges(tmp_path, setting, words):
    done = manet6("run", SCENARIO, "--out", tmp_path, "--set", "bridges.interface=lo",
                  "--set", setting)
    assert done.returncode == 2 and words in done.stderr
