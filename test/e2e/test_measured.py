"""radio.model = "measured": links.csv as the radio."""

import collections
import csv
import math
import os
from pathlib import Path

import pytest
from support import flow, manet6, row

from manet6.scenario.files import measured
from manet6.system.errors import BadInput

HEADINGS = "start_s,stop_s,from,to,kind,sent,received,signal_dbm\n"
NODES = '[nodes]\nlinks = "links.csv"\n'
ORBIT = Path(os.environ.get("MANET6_CORPUS", "-")) / "orbit-noise-links.csv"


def both_ways(one, other, kind, received, start=0, stop=10, signal=""):
    return "".join(f"{start},{stop},{sender},{receiver},{kind},100,{received},{signal}\n"
                   for sender, receiver in ((one, other), (other, one)))


@pytest.fixture
def run_on(run, tmp_path):
    def on(rows, scenario, *options, **keys):
        (tmp_path / "links.csv").write_text(HEADINGS + rows)
        return run(scenario, *options, **keys)
    return on


def shares(outcome, protocol="direct"):
    return [each["delivered"] / each["sent"] for each in outcome.summary(protocol)["flows"]]


def test_broadcasts_and_unicasts_have_their_own_shares(run_on):
    outcome = run_on(both_ways(0, 1, "broadcast", 80) + both_ways(0, 1, "unicast", 30),
                     "duration = 10\n" + NODES + flow(0, "all", rate=300, size=16, start=0)
                     + flow(1, 0, rate=300, start=0), protocols="direct")
    assert shares(outcome) == pytest.approx([0.8, 0.3], abs=0.03)
    assert outcome.summary("direct")["nodes"][0]["neighbors"] == []


def test_without_a_unicast_row_each_try_has_the_chance_of_a_broadcast(run_on):
    outcome = run_on(both_ways(0, 1, "broadcast", 10), "duration = 10\n" + NODES
                     + flow(0, 1, rate=300, size=16, start=0), protocols="direct")
    assert shares(outcome) == pytest.approx([1 - 0.9 ** 7], abs=0.03)


def test_links_follow_their_times_and_start_again(run_on):
    outcome = run_on(both_ways(0, 1, "broadcast", 100, 0, 2)
                     + both_ways(1, 2, "broadcast", 100, 0, 4),
                     "duration = 8\n" + NODES + flow(0, 2, rate=1, start=0.5), protocols="oracle")
    assert [packet["outcome"] for packet in outcome.packets("oracle")] == [
        "delivered", "delivered", "unreachable", "unreachable"] * 2


@pytest.mark.parametrize("received, is_usable", [(90, True), (89, False)])
def test_a_link_is_usable_from_nine_unicasts_in_ten(run_on, received, is_usable):
    outcome = run_on(both_ways(0, 1, "unicast", received), "duration = 1\n" + NODES,
                     protocols="direct")
    assert outcome.summary("direct")["nodes"][0]["neighbors"] == [1] * is_usable


GREY_SHORT_CUT = "".join(both_ways(*ends, "broadcast", 100, signal=signal) for ends, signal in (
    ((0, 1), -60), ((1, 2), -60), ((0, 2), -90))) + both_ways(0, 2, "unicast", 0)


def test_a_grey_short_cut_traps_classic_aodv_but_not_the_best_preset(run_on):
    outcome = run_on(GREY_SHORT_CUT, "duration = 20\n" + NODES + flow(0, 2, start=5, stop=19),
                     protocols="aodv6,aodv6-classic", report=True)
    assert shares(outcome, "aodv6") == [1]
    assert outcome.lost("aodv6-classic").get("grey_zone", 0) > 50
    assert "Measured links and the grey zone" in (outcome.out / "report.html").read_text()


def test_routers_get_the_measured_signal(run_on):
    outcome = run_on(GREY_SHORT_CUT, "duration = 20\n" + NODES + flow(0, 2, start=5, stop=19),
                     "--set", "routers.SignalThreshold=-80", protocols="aodv6-classic")
    assert shares(outcome, "aodv6-classic") == [1] and "no effect" not in outcome.done.stderr


def test_two_keys_put_a_placed_scenario_on_measured_links(run_on):
    outcome = run_on(both_ways(0, 2, "broadcast", 100),
                     'duration = 5\n[radio]\nmodel = "log-distance"\n' + row(3) + flow(0, 2),
                     "--set", "radio.model=measured", "--set", "nodes.links=links.csv", report=True)
    summary = outcome.summary()
    assert (summary["hops_mean"], [node["x"] for node in summary["nodes"]]) == (1, [0, 200, 400])
    assert "has no row for node 1, which hears nobody" in outcome.done.stderr
    assert manet6("report", outcome.out).returncode == 0


def test_a_study_runs_again_when_the_links_have_changed(tmp_path):
    (tmp_path / "scenario.toml").write_text("duration = 3\n" + NODES + flow(0, 1))
    (tmp_path / "study.toml").write_text(
        'scenario = "scenario.toml"\nprotocols = ["direct"]\nseeds = 1\n')
    for received, ratio in ((100, 1), (0, 0)):
        (tmp_path / "links.csv").write_text(HEADINGS + both_ways(0, 1, "unicast", received))
        done = manet6("study", tmp_path / "study.toml", "--out", tmp_path / "out")
        assert done.returncode == 0, done.stderr
        with open(tmp_path / "out" / "results.csv", newline="") as file:
            assert [float(each["delivery_ratio"]) for each in csv.DictReader(file)] == [ratio]


def read(tmp_path, text):
    (tmp_path / "links.csv").write_bytes(text.encode())
    return measured.read(tmp_path / "links.csv")


@pytest.mark.parametrize("text", [
    HEADINGS + "0,2.5,0,3,unicast,10,4,-70.5\n",
    "\ufeffSTART_S;Stop_s;From;To;Kind;Sent;Received;Signal dBm\r\n"
    "0;2,5;0;3;Unicast;10;4;-70,5\r\n",
    "kind,to,from,note,sent,received,stop_s,start_s,signal_dbm\nunicast,3,0,x,10.0,4,2.5,0,-70.5",
    HEADINGS + "0,2.5,0,3,unicast,10,4,-70.5\n" + HEADINGS + "0,9,3,0,unicast,0,0,\n",
    "Links of our corridor\n\n" + HEADINGS + "0,2.5,0,3,unicast,10,4,-70.5\n",
    HEADINGS + "1700000000,1700000002.5,0,3,unicast,10,4,-70.5\n",
])
def test_the_ways_in_which_a_row_may_be_written(tmp_path, text):
    assert read(tmp_path, text).rows == [(0, 2.5, 0, 3, True, 10, 4, -70.5)]


def test_nodes_may_have_names(tmp_path):
    found = read(tmp_path, HEADINGS + "0,1,roof,hall,broadcast,1,1,\n")
    assert (found.names, found.rows[0][2:4]) == (["roof", "hall"], (0, 1))


@pytest.mark.parametrize("text, words", [
    ("", "must name the column start_s"),
    ("from,to,sent\n0,1,5\n", "line 1: must name the column start_s"),
    (HEADINGS + "0,5,0,1,multicast,5,5,\n", 'line 2: kind must be "broadcast" or "unicast"'),
    (HEADINGS + "0,5,0,1,unicast,5,6,\n", "received is 6, which is more than sent"),
    (HEADINGS + "0,5,0,1,unicast,5,0.5,\n", "received must be a number of frames"),
    (HEADINGS + "0,5,0,1,unicast,5\n", "received must be a number"),
    (HEADINGS + "5,5,0,1,unicast,5,5,\n", "stop_s must be later"),
    (HEADINGS + "0,5,1,1,unicast,5,5,\n", "must be two nodes"),
    (HEADINGS + "0,5,0,-1,unicast,5,5,\n", "a node's number must be from 0"),
    (HEADINGS + "0,5,0,1,unicast,5,5,23\n", "signal_dbm must be below 0"),
    (HEADINGS + "0,5,0,1,unicast,5,5,-70,5\n", "has more cells"),
    (HEADINGS + "0,5,0,1,unicast,5,5,\n4,9,0,1,unicast,5,5,\n",
     "line 3: its time overlaps that of line 2"),
])
def test_a_bad_file_is_refused_with_its_line(tmp_path, text, words):
    with pytest.raises(BadInput, match=words):
        read(tmp_path, text)


@pytest.mark.parametrize("scenario, words", [
    ('[radio]\nmodel = "measured"\n' + row(2), '"measured" needs nodes.links'),
    (row(2) + 'links = "links.csv"\n', "has a node 2, but the scenario's nodes are 0 to 1"),
    (NODES + "[[events]]\nat = 1\nmove = 0\nto = [0, 0]\n", "have no positions"),
    (NODES + '[mobility]\nmodel = "random-waypoint"\n', "needs nodes.count and nodes.area"),
    ('[nodes]\nlinks = "none.csv"\n', "none.csv"),
])
def test_a_scenario_that_does_not_fit_is_refused(tmp_path, scenario, words):
    (tmp_path / "links.csv").write_text(HEADINGS + both_ways(0, 2, "broadcast", 100))
    (tmp_path / "a.toml").write_text(scenario)
    done = manet6("run", tmp_path / "a.toml", "--out", tmp_path / "out")
    assert done.returncode == 2 and words in done.stderr


@pytest.mark.skipif(not ORBIT.exists(), reason="needs the ORBIT file in MANET6_CORPUS")
def test_direct_reproduces_each_link_of_the_orbit_testbed(run):
    totals = collections.defaultdict(lambda: [0, 0])
    with open(ORBIT, newline="") as file:
        for each in csv.DictReader(file):
            totals[each["from"], each["to"]][0] += int(each["received"])
            totals[each["from"], each["to"]][1] += int(each["sent"])
    outcome = run(f'duration = 30\n[nodes]\nlinks = "{ORBIT}"\n' + "".join(
        flow(node, "all", rate=10, size=16, start=0.05) for node in range(29)), protocols="direct")
    arrived = collections.Counter((packet["from"], packet["to"]) for packet
                                  in outcome.packets("direct") if packet["outcome"] == "delivered")
    assert len(totals) > 500 and set(arrived) <= set(totals)
    for link, (received, sent) in totals.items():
        deviation = math.sqrt(received * (1 - received / sent))
        assert abs(arrived[link] - received) <= 4.5 * deviation + (deviation > 0), link
