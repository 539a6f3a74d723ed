"""./manet6 ns2: the same movement and flows on ns-2."""

import csv
import json
from statistics import mean

import pytest
from support import SCENARIOS, event, flow, manet6, placed, row

from manet6.bench.ns2 import runner, script, trace
from manet6.scenario import document, plan, scenario

CLASSIC = SCENARIOS / "classic-50.toml"
RADIO = '[radio]\nmodel = "two-ray"\ndata_rate = 2\nrts_threshold = 0\n'


def compare(folder, source, *options):
    """Returns a function that gives a column of one protocol's rows."""
    if isinstance(source, str):
        (folder / "scenario.toml").write_text(source)
        source = folder / "scenario.toml"
    done = manet6("ns2", source, "--out", folder / "out", *options)
    assert done.returncode == 0, done.stderr
    with open(folder / "out" / "ns2.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    return lambda name, key: [float(each[key] or "nan") for each in rows
                              if each["protocol"] == name]


def test_the_thresholds_are_ns2s_own_for_250_and_550_metres():
    assert script.received_watts(250) == pytest.approx(3.652e-10, rel=1e-3)
    assert script.received_watts(550) == pytest.approx(1.559e-11, rel=1e-3)


def test_a_trace_is_counted_as_by_hand():
    def line(event, time, layer, packet, kind="cbr", reason="---", hops=0):
        return f"{event} {time} _0_ {layer} {reason} {packet} {kind} 64 [0 0 0 0] [0] {hops} 0"

    found = trace.summarize([
        line("s", 0.5, "AGT", 1), line("s", 0.6, "RTR", 0, "AODV"),
        *(line("s", 2, "AGT", packet) for packet in (2, 3, 4, 5)), line("r", 2, "AGT", 1),
        line("s", 2, "RTR", 0, "AODV"), line("r", 2, "RTR", 0, "AODV"),
        line("f", 2, "RTR", 0, "AODV"), line("s", 2, "RTR", 9, "message"),
        line("r", 2.01, "AGT", 2, hops=2), line("r", 2.5, "AGT", 2, hops=7),
        line("D", 2.02, "RTR", 3, reason="CBK"), line("r", 2.03, "AGT", 3, hops=3),
        line("D", 2.04, "RTR", 4, reason="NRTE"), line("D", 2.05, "IFQ", 5)], warmup=1)
    assert (found["sent"], found["delivered"], found["lost"]) == (4, 2, {"NRTE": 1, "IFQ": 1})
    assert found["delay_ms"] == pytest.approx({"mean": 20, "p50": 10})
    assert (found["hops_mean"], found["routing_load"]) == (2.5, 1.5)


def test_ns2s_nodes_move_as_ours_do(tmp_path):
    table = document.read(CLASSIC) | {"duration": 200, "flows": [],
                                      "mobility": {"speed": [5, 30], "pause": [0, 20]}}
    table["nodes"] |= {"count": 8, "positions": [[-300, -40]]}
    planned = plan.draw(scenario.check(table, CLASSIC)) | {"protocol": {"name": "ns2-aodv"}}
    (tmp_path / "plan.json").write_text(json.dumps(planned))
    assert runner.main(tmp_path / "plan.json", tmp_path) == 0
    nodes = json.loads((tmp_path / "summary.json").read_text())["nodes"]
    assert [(node["x"], node["y"]) for node in nodes] == [
        pytest.approx(track[-1][1:3], abs=1e-6) for track in planned["tracks"]]


def test_both_send_the_same_packets_over_the_same_hops(tmp_path):
    column = compare(tmp_path, "duration = 62\nwarmup = 50\n" + RADIO + row(4, 249)
                     + flow(0, 3, start=45, stop=60, rate=3, size=1500),
                     "--protocol", "aodv6", "--seeds", 2)
    for name in ("aodv6", "ns2-aodv", "ns2-dsdv"):
        assert column(name, "sent") == column(name, "delivered") == [30, 30]
        assert column(name, "hops_mean") == [3, 3]
    assert (tmp_path / "out" / "ns2-aodv-seed-2.tcl").exists()


def test_a_scenario_may_choose_the_engine_and_each_row_names_its_own(tmp_path):
    column = compare(tmp_path, f'duration = 3\n{RADIO}engine = "fast"\n' + row(2)
                     + flow(0, 1, stop=2), "--protocol", "aodv6")
    assert column("aodv6", "delivered") == column("ns2-aodv", "delivered") != [0]
    with open(tmp_path / "out" / "ns2.csv", newline="") as file:
        assert [each["engine"] for each in csv.DictReader(file)] == ["fast", "ns2", "ns2"]


def test_a_saturated_link_carries_as_much_as_in_ns2(tmp_path):
    column = compare(tmp_path, f"duration = 3\nwarmup = 1\n{RADIO}queue = 50\n" + row(2)
                     + flow(0, 1, start=0.1, rate=600, size=64), "--protocol", "aodv4")
    assert column("aodv4", "delivered") == pytest.approx(column("ns2-aodv", "delivered"), rel=0.02)
    assert column("aodv4", "delivery_ratio")[0] < 0.9


@pytest.mark.parametrize("reach, metres, share", [(250, 251, 0), (60, 59, 1), (60, 61, 0)])
def test_both_radios_end_at_the_range(tmp_path, reach, metres, share):
    column = compare(tmp_path, f"duration = 3\n{RADIO}range = {reach}\n"
                     + placed((0, 0), (metres, 0)) + flow(0, 1, stop=2), "--protocol", "aodv6")
    assert column("aodv6", "delivery_ratio") == column("ns2-aodv", "delivery_ratio") == [share]


@pytest.mark.parametrize("text, key", [
    ('[radio]\nmodel = "log-distance"\n' + row(2) + flow(0, 1), "radio.model"),
    ('[radio]\nstandard = "g"\n' + row(2) + flow(0, 1), "radio.standard"),
    (row(2) + flow(0, 1, kind="ping"), "flows.0.kind"),
    (row(2) + flow(0, 1, size=3000), "flows.0.size"),
    (row(2) + "gateways = [0]\n" + flow(0, 1), "nodes.gateways"),
    (placed((0, 0, 0), (10, 0, 50)) + flow(0, 1), "nodes"),
    (row(2) + flow(0, 1) + event(2, stop=1), "events"),
    (row(2), "flows"),
])
def test_what_ns2_would_do_differently_is_refused(tmp_path, text, key):
    (tmp_path / "s.toml").write_text(text)
    done = manet6("ns2", "s.toml", cwd=tmp_path)
    assert done.returncode == 2 and f"s.toml: {key}: " in done.stderr
    assert not (tmp_path / "results").exists()


@pytest.mark.full
def test_the_classic_experiment_agrees_with_ns2(tmp_path):
    column = compare(tmp_path, CLASSIC, "--seeds", 5, "--protocol", "aodv6,classic-feedback",
                     "--set", "duration=30", "--set", "flows.start=[0, 10]",
                     "--set", "flows.stop=28")
    assert column("aodv6", "sent") == column("ns2-aodv", "sent") == column("ns2-dsdv", "sent")
    best, classic, peer, proactive = (mean(column(name, "delivery_ratio")) for name in (
        "aodv6", "classic-feedback", "ns2-aodv", "ns2-dsdv"))
    assert classic == pytest.approx(peer, abs=0.05)
    assert best > max(classic, peer) and peer > proactive
