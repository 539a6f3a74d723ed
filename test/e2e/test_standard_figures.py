"""The field's standard figures and the warm-up, against values worked out from the files."""

import csv
import json
import math
from collections import Counter, defaultdict
from itertools import pairwise
from pathlib import Path
from statistics import fmean

import pytest
from released import frozen
from support import event, flow, manet6, row, run_scenario

from manet6.report import comparison
from manet6.scenario import results, scenario
from manet6.scenario.catalogue import builtin
from manet6.study.metrics import METRICS
from manet6.system.errors import BadInput

PROTOCOLS = ["aodv6", "ns3-aodv", "ns3-olsr", "ns3-dsdv", "ns3-dsr", "oracle"]
DURATION, WARMUP, DEADLINE = 20, 9.1, 0.004
# Each with its size, and its seconds before and after the warm-up.
FLOWS = [(flow(0, 3, size=1000, rate=8), 1000, 19, 10.9),
         (flow(3, 1, size=100, start=12, stop=16), 100, 4, 4),
         (flow(1, 3, size=64, start=2.01), 64, 17.99, 10.9),
         (flow(2, 0, start=7.02, stop=9), 512, 1.98, 0),
         (flow(2, 1, start=25), 512, 0, 0)]
BROKEN_ROW = (f"duration = {DURATION}\ndeadline = {DEADLINE}\n" + row(4)
              + "".join(text for text, *_ in FLOWS)
              + event(5, cut=[2, 3]) + event(6, restore=[2, 3])
              + event(14, cut=[0, 1]) + event(15, restore=[0, 1])
              + event(19.5, cut=[1, 2]))

each_protocol = pytest.mark.parametrize("protocol", PROTOCOLS)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return run_scenario(tmp_path_factory.mktemp("whole"), BROKEN_ROW, "--no-report",
                        protocols=",".join(PROTOCOLS))


@pytest.fixture(scope="module")
def warm(tmp_path_factory):
    return run_scenario(tmp_path_factory.mktemp("warm"), f"warmup = {WARMUP}\n" + BROKEN_ROW,
                        protocols=",".join(PROTOCOLS), report=True)


def rows_of(outcome, protocol, name):
    with open(outcome.out / protocol / name, newline="") as file:
        return list(csv.DictReader(file))


def delay_ms(packet):
    return 1e3 * (float(packet["received_s"]) - float(packet["sent_s"]))


def jitter_ms(packets):
    delays = defaultdict(list)
    for packet in sorted(packets, key=lambda packet: int(packet["seq"])):
        if packet["received_s"]:
            delays[packet["flow"], packet["to"]].append(delay_ms(packet))
    return fmean(abs(one - other) for each in delays.values() for one, other in pairwise(each))


@each_protocol
@pytest.mark.parametrize("fixture, warmup", [("whole", 0), ("warm", WARMUP)])
def test_the_figures_follow_from_the_packets(request, fixture, warmup, protocol):
    outcome = request.getfixturevalue(fixture)
    summary, packets = outcome.summary(protocol), outcome.packets(protocol)
    arrived = [packet for packet in packets if packet["received_s"]]
    assert 0 < len(arrived) < len(packets) == summary["sent"]
    assert summary["delay_ms"]["mean"] == pytest.approx(fmean(map(delay_ms, arrived)))
    assert summary["jitter_ms"] == pytest.approx(jitter_ms(packets))
    timely = sum(delay_ms(packet) <= 1e3 * DEADLINE for packet in arrived
                 if packet["shortest_hops"])
    assert summary["timely_ratio"] == timely / sum(bool(each["shortest_hops"]) for each in packets)
    assert summary["routing_load"] == summary["control_packets"] / len(arrived)

    counts = Counter(int(packet["flow"]) for packet in arrived)
    kilobits = [counts[index] * size * 8 / 1000 for index, (_, size, *_) in enumerate(FLOWS)]
    times = [after if warmup else before for *_, before, after in FLOWS]
    goodputs = [amount / time if time else None for amount, time in zip(kilobits, times)]
    assert summary["goodput_kbps"] == pytest.approx(sum(kilobits) / (DURATION - warmup))
    assert [each["measured_s"] for each in summary["flows"]] == pytest.approx(times)
    assert [each["goodput_kbps"] for each in summary["flows"]] == pytest.approx(goodputs)
    known = [each for each in goodputs if each is not None]
    assert summary["fairness"] == pytest.approx(
        sum(known) ** 2 / (len(known) * sum(each ** 2 for each in known)))


@each_protocol
def test_a_warmup_changes_nothing_but_what_is_counted(whole, warm, protocol):
    kept = [packet for packet in whole.packets(protocol) if float(packet["sent_s"]) >= WARMUP]
    assert warm.packets(protocol) == kept
    names = {(packet["flow"], packet["seq"]) for packet in kept}
    losses = rows_of(warm, protocol, "losses.csv")
    assert losses == [loss for loss in rows_of(whole, protocol, "losses.csv")
                      if (loss["flow"], loss["seq"]) in names]
    assert Counter(loss["cause"] for loss in losses) == warm.lost(protocol)
    assert list(losses[0])[-2:] == ["cause", "detail"]
    stopped = warm.summary(protocol)["flows"][3]
    assert (stopped["sent"], stopped["longest_gap_s"]) == (0, None)


def test_the_warmup_and_the_rest_add_up_to_the_whole_run(whole, warm, run):
    first = run(BROKEN_ROW, "--set", f"duration={WARMUP}", "--no-report",
                protocols=",".join(PROTOCOLS))
    for protocol in PROTOCOLS:
        before, after, both = (each.summary(protocol) for each in (first, warm, whole))
        for key in ("sent", "control_packets", "control_bytes"):
            assert before[key] + after[key] == both[key]
        for key in ("control", "mac_frames", "airtime_s"):
            assert Counter(before[key]) + Counter(after[key]) == pytest.approx(+Counter(both[key]))
    assert METRICS["control_rate"].of(warm.summary("ns3-olsr")) == pytest.approx(
        warm.summary("ns3-olsr")["control_packets"] / 4 / (DURATION - WARMUP))


def test_the_tables_show_the_figures_and_the_warmup(warm):
    summary = warm.summary()
    heading, ours, *_ = warm.done.stdout.split("\n\n")[1].splitlines()
    assert heading.startswith("from 9.1 s on") and len(heading) <= 90
    assert ours.split() == [
        "aodv6", f"{summary['delay_ms']['mean']:.1f}", f"{summary['jitter_ms']:.1f}",
        f"{summary['timely_ratio']:.1%}", f"{summary['goodput_kbps']:.1f}",
        f"{summary['fairness']:.3f}", f"{summary['routing_load']:.3f}",
        f"{summary['mac_load']:.2f}"]
    report = (warm.out / "report.html").read_text()
    for text in ("arrived within 0.004 s", f"<td>{summary['airtime_s']['control']:.3f}</td>",
                 f"<td>{summary['flows'][0]['goodput_kbps']:.1f}</td>"):
        assert text in report


@pytest.mark.parametrize("stored", frozen("stored/runs/*"), ids=lambda path: path.name)
def test_a_releases_summary_shows_no_figure_that_it_lacks(stored):
    found = results.load(sorted(file.parent for file in stored.glob("*/summary.json")))
    assert comparison.performance(found) == [] and comparison.headlines(found, builtin())
    assert METRICS["delay_mean_ms"].of(found[0].summary) is None


def test_tcp_is_measured_until_it_completes_or_ends(run):
    transfers = (flow(0, 1, kind="tcp", bytes=200_000) + flow(1, 2, kind="tcp", bytes=5000)
                 + flow(2, 1, kind="tcp", bytes=10 ** 9, start=2, stop=2.2)
                 + flow(0, 3, kind="tcp", bytes=1000))
    protocols = ["aodv6", "ns3-aodv"]
    outcome = run("duration = 4\n[nodes]\npositions = [[0, 0], [200, 0], [400, 0], [2000, 0]]\n"
                  + transfers, "--no-report", protocols=",".join(protocols))
    for protocol in protocols:
        flows = outcome.summary(protocol)["flows"]
        assert [each["completed"] for each in flows] == [True, True, False, False]
        for index, start in enumerate([1, 1, 2]):
            last = max(float(packet["received_s"]) for packet in outcome.packets(protocol)
                       if packet["flow"] == str(index) and packet["received_s"])
            assert flows[index]["goodput_kbps"] == pytest.approx(
                flows[index]["bytes_delivered"] * 8 / 1000 / (last - start))
        assert (flows[3]["goodput_kbps"], flows[3]["measured_s"]) == (0, 3)
        assert METRICS["completed_ratio"].of(outcome.summary(protocol)) == 0.5


def test_tcps_goodput_leaves_out_the_segments_of_the_warmup(run):
    outcome = run("duration = 3\nwarmup = 1.2\n" + row(2)
                  + flow(0, 1, kind="tcp", bytes=300_000, size=1000)
                  + flow(1, 0, kind="tcp", bytes=1000, start=0), "--no-report")
    long, short = outcome.summary()["flows"]
    assert 0 < long["delivered"] < 300 and long["bytes_delivered"] == 300_000
    assert outcome.summary()["goodput_kbps"] == pytest.approx(long["delivered"] * 8 / 1.8)
    assert (short["completed"], short["goodput_kbps"], short["longest_gap_s"]) == (True, None, None)
    assert outcome.summary()["fairness"] == 1


def test_each_receiver_of_a_multicast_counts(run):
    outcome = run("duration = 12\n" + row(4) + flow(0, "all", size=250, start=9, stop=11),
                  "--no-report", protocols="tree")
    summary = outcome.summary("tree")
    assert summary["delivered"] == 3 * 8
    assert summary["flows"][0]["goodput_kbps"] == pytest.approx(3 * 4 * 250 * 8 / 1000)
    assert summary["jitter_ms"] == pytest.approx(jitter_ms(outcome.packets("tree")))


def test_a_pings_payload_counts_once(run):
    outcome = run("duration = 4\n" + row(2) + flow(0, 1, kind="ping", size=250, stop=3),
                  "--no-report")
    assert outcome.summary()["goodput_kbps"] == pytest.approx(8 * 250 * 8 / 1000 / 4)


def test_searches_of_the_warmup_are_left_out(run):
    outcome = run("duration = 8\nwarmup = 4\n" + row(3) + "[sharing]\nobjects = 6\nstop = 7\n",
                  "--no-report", protocols="orion")
    summary, searches = outcome.summary("orion"), rows_of(outcome, "orion", "searches.csv")
    assert summary["sharing"]["searches"] == len(searches) == 3 * 3
    assert min(float(search["at_s"]) for search in searches) >= 4
    assert [summary[key] for key in ("goodput_kbps", "fairness", "jitter_ms", "timely_ratio",
                                     "routing_load", "mac_load")] == [None] * 6


def test_a_node_that_is_off_sends_nothing(run):
    def count(text):
        summary = run(text, "--no-report", protocols="ns3-olsr").summary("ns3-olsr")
        return summary["control_packets"], summary["airtime_s"]["control"]

    early = count("duration = 5\n" + row(1))
    assert count("duration = 20\n" + row(1) + event(5, stop=0)) == early and early[0] > 0


def test_a_testbed_measures_what_it_can_see(lab, run):
    outcome = run("duration = 4\nwarmup = 2.1\n" + row(3) + flow(0, 2, stop=3.5), "--on", "veth",
                  "--no-report", command="testbed")
    real, simulated = outcome.summary(), outcome.summary("simulated/aodv6")
    assert real["sent"] == real["delivered"] == 5
    assert real["goodput_kbps"] == pytest.approx(5 * 512 * 8 / 1000 / 1.9)
    assert real["jitter_ms"] == pytest.approx(jitter_ms(outcome.packets()))
    assert "rreq" not in real["control"] and "rreq" not in simulated["control"]
    assert {real[key] for key in ("mac_load", "mac_frames", "airtime_s", "discovery_ms",
                                  "energy_j")} == {None}
    told = " ".join(manet6("explain", outcome.out / "aodv6", 0, 6).stdout.split())
    assert "Its path was 0 > 1 > 2." in told and "a testbed writes no trace.csv" in told


def check(**keys):
    return scenario.check({"duration": 10, "nodes": {"positions": [[0, 0], [1, 0]]}} | keys,
                          Path("s.toml"))


@pytest.mark.parametrize("keys, words", [
    ({"warmup": 10}, "warmup: must be less than duration"),
    ({"warmup": 10 - 1e-12}, "warmup: must be less than duration"),
    ({"warmup": -1}, "warmup: must be from 0"),
    ({"warmup": math.nan}, "warmup: must be from 0"),
    ({"deadline": 0}, "deadline: must be above 0"),
    ({"deadline": "1s"}, "deadline: must be a number"),
    ({"warmup": 5, "flows": [{"stop": 5}]}, "warmup: leaves nothing"),
    ({"warmup": 5, "flows": [{"stop": 5}, {"start": 11, "stop": 12}]}, "warmup: leaves nothing"),
    ({"warmup": 5, "protocols": ["orion"], "sharing": {"stop": 4}}, "warmup: leaves nothing"),
], ids=json.dumps)
def test_bad_values_are_refused(keys, words):
    with pytest.raises(BadInput, match=words):
        check(**keys)


def test_what_has_no_effect_gets_a_note():
    assert "deadline: a scenario without flows" in check(deadline=2).list_notes()[0]
    assert "flows.0 stops at 3 s" in check(warmup=5, flows=[{"stop": 3}, {}]).list_notes()[0]
