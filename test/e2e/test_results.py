"""What a run writes, and that its counts add up."""

import re
from collections import Counter

import pytest
from support import ROOT, flow, row, run_scenario

PROTOCOLS = ["aodv6", "aodv6-classic", "ns3-aodv", "ns3-olsr", "ns3-dsdv", "oracle"]
OURS = ["aodv6", "aodv6-classic", "oracle"]
MOVING = """
duration = 30
[nodes]
count = 14
area = [1100, 300]
[mobility]
speed = [10, 30]
""" + flow("random", "random", count=4, start=6) + flow("random", "random", kind="ping", start=6)


@pytest.fixture(scope="module")
def moving(tmp_path_factory):
    return run_scenario(tmp_path_factory.mktemp("moving"), MOVING, protocols=",".join(PROTOCOLS),
                        report=True)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_summary_follows_from_the_packets(moving, protocol):
    summary, packets = moving.summary(protocol), moving.packets(protocol)
    assert summary["sent"] == len(packets) == summary["delivered"] + sum(summary["lost"].values())
    assert Counter(packet["outcome"] for packet in packets) == +Counter(
        delivered=summary["delivered"], **summary["lost"])

    reachable = [packet for packet in packets if packet["shortest_hops"]]
    arrived = [packet for packet in reachable if packet["outcome"] == "delivered"]
    assert summary["reachable"] == len(reachable)
    assert summary["reachable_ratio"] == len(arrived) / len(reachable)
    assert summary["stretch"] == pytest.approx(
        sum(int(packet["hops"]) for packet in arrived)
        / sum(int(packet["shortest_hops"]) for packet in arrived))
    for packet in arrived:
        path = packet["path"].split()
        assert (path[0], path[-1], len(path) - 1) == (packet["from"], packet["to"],
                                                      int(packet["hops"]))
    assert summary["control_packets"] == sum(summary["control"].values())
    assert sum(each["sent"] for each in summary["flows"]) == summary["sent"]
    assert summary["loops"] == (0 if protocol in OURS else None)
    assert summary["lost"]["other"] == 0 or protocol not in OURS


def test_every_protocol_meets_the_same_movement_and_traffic(moving):
    def offered(protocol):
        return ([[packet[key] for key in ("flow", "seq", "from", "to", "sent_s", "shortest_hops")]
                 for packet in moving.packets(protocol)],
                [(node["x"], node["y"]) for node in moving.summary(protocol)["nodes"]])

    assert all(offered(protocol) == offered("oracle") for protocol in PROTOCOLS)


def test_the_oracle_shows_the_limit(moving):
    summary = moving.summary("oracle")
    assert summary["reachable_ratio"] > 0.99
    assert summary["stretch"] == pytest.approx(1, abs=0.005)
    assert summary["control_packets"] == 0


def test_the_same_seed_gives_the_same_bytes(moving, run):
    again = run(MOVING, protocols=",".join(reversed(PROTOCOLS)))
    for protocol in PROTOCOLS:
        assert ((again.out / protocol / "packets.csv").read_bytes()
                == (moving.out / protocol / "packets.csv").read_bytes())
        differing = {key for key, value in again.summary(protocol).items()
                     if value != moving.summary(protocol)[key]}
        assert differing <= {"cost", "scenario"}


def test_capturing_changes_no_result(moving, run):
    assert run(MOVING, "--pcap").packets() == moving.packets()


def test_another_seed_gives_another_run(moving, run):
    assert run(MOVING, "--seed", 2).packets() != moving.packets()


def test_the_promised_names_are_there(moving):
    assert (moving.out / "aodv6" / "packets.csv").read_text().startswith(
        "flow,seq,from,to,sent_s,received_s,outcome,hops,shortest_hops,path\n")
    assert (moving.out / "aodv6" / "losses.csv").read_text().startswith(
        "flow,seq,from,to,lost_s,node,cause,detail\n")
    summary = moving.summary()
    assert summary["format"] == 1
    assert {"version", "ns3", "protocol", "seed", "delivery_ratio", "hops_mean",
            "control_bytes"} < set(summary)
    assert set(summary["delay_ms"]) == {"mean", "p50", "p95", "max"}
    assert set(summary["cost"]) == {"cpu_s", "wall_s", "peak_mb"}
    assert summary["scenario"]["radio"] == {"model": "disk", "range": 250, "data_rate": 11,
                                            "broadcast_rate": 1, "cull": True, "standard": "b",
                                            "rate_control": "constant"}


def test_the_manual_names_every_field(moving):
    page, summary = (ROOT / "doc" / "results.md").read_text(), moving.summary()
    keys = [*summary, *summary["flows"][0], *summary["nodes"][0], *summary["mac_frames"]]
    assert [key for key in keys if f"`{key}`" not in page] == []


def test_a_variant_is_shown_with_its_own_parameters_and_its_protocols(run):
    outcome = run('duration = 1\n[nodes]\npositions = [[0, 0]]\n[aodv6]\nNetDiameter = 9\n'
                  '[variants.mine]\nprotocol = "aodv6"\nSalvage = false\n', protocols="aodv6,mine")
    assert "run with aodv6 mine protocol - aodv6 NetDiameter 9 9 Salvage - false" in " ".join(
        outcome.done.stdout.split())


def test_the_table_and_the_report_compare_all(moving):
    report = (moving.out / "report.html").read_text()
    assert all(protocol in moving.done.stdout and protocol in report for protocol in PROTOCOLS)
    assert re.findall(r'(?:src|href)="(.{5})', report) == ["data:"] * 6
    assert moving.done.stderr == ""


def test_a_ratio_over_nothing_is_null(run):
    summary = run("duration = 2\n" + row(2)).summary()
    assert summary["sent"] == 0
    assert [summary[key] for key in ("delivery_ratio", "reachable_ratio", "stretch")] == [None] * 3


def test_a_files_name_stays_text(run, tmp_path):
    scenario = tmp_path / "<script>$(touch x);`touch x`.toml"
    scenario.write_text("duration = 2\n" + row(2))
    report = (run(scenario, report=True).out / "report.html").read_text()
    assert report.count("<script>") == 1 and "&lt;script&gt;" in report


def test_a_run_without_a_report_leaves_no_stale_one(run):
    assert (run("duration = 2\n" + row(2), report=True).out / "report.html").exists()
    outcome = run("duration = 3\n" + row(2), "--no-report")
    assert outcome.summary()["scenario"]["duration"] == 3
    assert not (outcome.out / "report.html").exists()
