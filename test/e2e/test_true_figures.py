"""Figures and causes of loss that would mislead, each on a small case with its right value."""

import json
import resource

import pytest
from support import ROOT, event, flow, gateways, manet6, placed, row

CASES = ROOT / "test" / "cases" / "runs"
IDEAL = '[radio]\nmodel = "ideal"\n'
LOG_DISTANCE = '[radio]\nmodel = "log-distance"\n'


def test_a_path_over_the_gateways_wire_is_measured_against_such_paths(run):
    outcome = run(CASES / "stretch-below-one.toml", protocols="tree,oracle")
    for protocol, hops in (("tree", "2"), ("oracle", "5")):
        assert {(each["hops"], each["shortest_hops"])
                for each in outcome.packets(protocol)} == {(hops, hops)}
        assert outcome.summary(protocol)["stretch"] == 1


def test_a_link_too_weak_to_be_usable_gives_no_stretch_below_one(run):
    summary = run("duration = 20\n" + LOG_DISTANCE + row(3, 72) + flow(0, 2, size=8),
                  protocols="direct").summary("direct")
    assert summary["usable_range_m"] < 144
    assert (summary["hops_mean"], summary["stretch"]) == (1, 1)


def test_a_tcp_flow_that_dies_shows_the_gap_to_the_end(run):
    outcome = run(CASES / "tcp-gap.toml")
    assert outcome.summary()["flows"][0]["longest_gap_s"] == pytest.approx(59, abs=0.1)
    assert "flow 0 has moved" in outcome.done.stderr


def test_a_tcp_flow_whose_segments_arrive_unacknowledged_shows_the_gap_too(run):
    outcome = run("duration = 20\n" + IDEAL + row(2) + event(1.1, mute=[1, 0])
                  + flow(0, 1, kind="tcp", bytes=10 ** 8, stop=15), protocols="direct")
    assert outcome.summary("direct")["flows"][0]["longest_gap_s"] == pytest.approx(13.9, abs=0.1)


def test_a_tcp_flow_that_never_connects_is_in_the_totals(run):
    outcome = run(CASES / "tcp-never-connects.toml", protocols="aodv6,direct")
    direct = outcome.summary("direct")
    assert (direct["sent"], direct["delivered"]) == (81, 80)
    assert outcome.lost("direct") == {"no_route": 1}
    assert direct["flows"][0]["longest_gap_s"] == 20
    assert "direct: flow 0 has moved 0 of its 50,000 bytes" in outcome.done.stderr
    # One that connects counts its segments alone.
    assert outcome.summary("aodv6")["flows"][0]["sent"] == 98
    assert "aodv6:" not in outcome.done.stderr


def test_each_refused_attempt_to_connect_counts_until_one_succeeds(run):
    outcome = run("duration = 15\n" + IDEAL + placed((0, 0), (200, 0), (400, 0), (900, 0))
                  + flow(0, 2, kind="tcp", bytes=1024) + flow(0, 3, kind="tcp", bytes=1024),
                  protocols="ns3-olsr")
    assert [(each["sent"], each["delivered"])
            for each in outcome.summary("ns3-olsr")["flows"]] == [(2, 2), (14, 0)]


def test_a_muted_link_is_no_grey_zone(run):
    lost = run(CASES / "mute-is-grey.toml", "--set", "tree.StandInWait=0s",
               "--set", "routers.LinkTestInterval=0s", protocols="tree").lost("tree")
    assert "link_break" in lost and "grey_zone" not in lost


def test_a_usable_link_carries_however_long_it_is(run):
    protocols = ["aodv6", "heat", "tree", "oracle", "direct"]
    outcome = run(CASES / "long-link-disk.toml", protocols=",".join(protocols))
    for summary in map(outcome.summary, protocols):
        assert summary["delivered"] == 40 and summary["delay_ms"]["p50"] < 2


def test_a_link_that_is_too_weak_for_the_size_is_a_grey_zone(run):
    assert list(run(CASES / "lone-link-collision.toml", protocols="oracle").lost("oracle")) == [
        "grey_zone"]


@pytest.mark.parametrize("to", [1, "all"])
def test_fading_between_two_nodes_alone_is_no_collision(run, to):
    outcome = run("duration = 30\n" + LOG_DISTANCE + "fading = 1\nbroadcast_rate = 11\n"
                  + row(2, 135) + flow(0, to, rate=20), protocols="direct")
    assert list(outcome.lost("direct")) == ["grey_zone"]


def test_no_link_breaks_where_nothing_changes(run):
    assert list(run(CASES / "still-link-break.toml", protocols="oracle").lost("oracle")) == [
        "collision"]


def test_a_multicast_on_the_ideal_radio_has_no_collision(run):
    assert list(run(CASES / "multicast-collision.toml", protocols="tree").lost("tree")) == ["queue"]


def test_the_gap_of_a_multicast_is_that_of_its_worst_receiver(run):
    outcome = run(CASES / "multicast-gap.toml", protocols="tree,direct")
    for summary in map(outcome.summary, ["tree", "direct"]):
        assert summary["flows"][0]["longest_gap_s"] == pytest.approx(25, abs=0.1)


def test_tcp_on_the_wires_goes_at_the_radios_rate(run):
    summary = run(CASES / "tcp-stops-the-clock.toml", protocols="tree").summary("tree")
    assert summary["flows"][0]["bytes_delivered"] == pytest.approx(7 * 11e6 / 8, rel=0.03)


@pytest.mark.full
def test_a_node_has_more_flows_than_ports(run):
    assert run(CASES / "many-flows-hang.toml", protocols="oracle").summary("oracle")[
        "delivered"] == 17000


def test_flows_without_a_port_of_their_own_arrive(run):
    flows = flow(0, 1, count=1030, rate=0.01, size=10) + flow(0, 1, count=3, kind="tcp", bytes=100)
    summary = run("duration = 3\n" + IDEAL + row(2) + flows, protocols="oracle").summary("oracle")
    assert summary["delivered"] == summary["sent"] == 1033


def limited(which, soft, hard):
    return lambda: resource.setrlimit(which, (soft, hard))


def test_captures_raise_the_limit_of_open_files_or_are_refused(tmp_path):
    command = ["run", CASES / "pcap-many-nodes.toml", "--out", tmp_path, "--pcap", "--no-report"]
    done = manet6(*command, preexec_fn=limited(resource.RLIMIT_NOFILE, 1024, 1024))
    assert done.returncode == 2 and "ulimit -n" in done.stderr
    done = manet6(*command, preexec_fn=limited(resource.RLIMIT_NOFILE, 1024, 2048))
    assert done.returncode == 0, done.stderr
    assert len(list(tmp_path.glob("oracle/pcap/*"))) == 1100


def test_more_packets_than_memory_holds_are_refused_before_the_run(tmp_path):
    path = tmp_path / "many.toml"
    path.write_text("duration = 100\n" + IDEAL + row(2) + flow(0, 1, rate=1e6, start=0))
    done = manet6("run", path, "--out", tmp_path / "out",
                  preexec_fn=limited(resource.RLIMIT_AS, 4 << 30, 4 << 30))
    assert done.returncode == 2
    assert "100,000,000 packets need about" in done.stderr and "GB of memory" in done.stderr


def topology(folder, *links):
    """Each link has its ends, and the share of frames that arrive each way."""
    nodes = sorted({end for link in links for end in link[:2]})
    (folder / "mesh.json").write_text(json.dumps({
        "nodes": [{"id": node} for node in nodes],
        "links": [{"source": a, "target": b, "source_tq": forth, "target_tq": back}
                  for a, b, forth, back in links]}))
    return '[nodes]\ntopology = "mesh.json"\n'


def paths(outcome):
    return {each["path"] for each in outcome.packets("oracle")}


def test_the_oracle_takes_two_good_links_before_one_poor(run, tmp_path):
    mesh = topology(tmp_path, (0, 1, 1, 1), (1, 2, 1, 1), (0, 2, 0.5, 0.5))
    outcome = run("duration = 10\n" + mesh + flow(0, 2, stop=9), protocols="oracle")
    assert paths(outcome) == {"0 1 2"}


def test_the_oracle_crosses_links_that_are_not_usable(run, tmp_path):
    mesh = topology(tmp_path, (0, 1, 0.1, 0.1), (1, 2, 0.05, 0.05), (0, 2, 0.001, 0.001))
    outcome = run("duration = 20\n" + mesh + gateways(2) + flow(0, 2, stop=15)
                  + flow("internet", 0, kind="ping", stop=15), protocols="oracle")
    summary = outcome.summary("oracle")
    assert (summary["reachable"], summary["delivery_ratio"]) == (0, 1)
    assert paths(outcome) == {"0 1 2", "2 1 0"}


def test_a_lossy_topology_has_no_collisions(run, tmp_path):
    outcome = run("duration = 30\n" + topology(tmp_path, (0, 1, 0.3, 1)) + flow(0, 1, rate=20),
                  protocols="direct")
    assert list(outcome.lost("direct")) == ["grey_zone"]


def test_on_wifi_the_oracle_crosses_a_weak_link_if_there_is_no_other(run):
    summary = run("duration = 10\n" + LOG_DISTANCE + row(2, 142) + flow(0, 1, stop=9),
                  protocols="oracle").summary("oracle")
    assert (summary["reachable"], summary["delivery_ratio"]) == (0, 1)


def test_on_wifi_the_oracle_keeps_large_packets_off_links_near_the_edge(run):
    outcome = run("duration = 10\n" + LOG_DISTANCE + row(3, 69) + flow(0, 2, size=2200, stop=9)
                  + flow(0, 2, start=1.1, stop=9), protocols="oracle")
    assert {(each["flow"], each["path"]) for each in outcome.packets("oracle")} == {
        ("0", "0 1 2"), ("1", "0 2")}
    assert outcome.lost("oracle") == {}
