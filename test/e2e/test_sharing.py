"""The sharing workload of scenarios."""

import csv
import subprocess
from collections import Counter
from statistics import median_low

import pytest
from support import (ROOT, SCENARIOS, event, flow, inspect, manet6, placed, row, run_scenario,
                     run_seeds, tshark)

METHODS = ["tree", "tree-classic", "orion"]
GRID = placed(*((150 * x, 150 * y) for x in range(3) for y in range(3)))
SMALL = ("duration = 14\n" + GRID + "[sharing]\nobjects = 12\ncopies = 2\nsize = 3000\n"
         "retrieve = true\nstart = 7\nstop = 10\n")


def searches(outcome, protocol):
    with open(outcome.out / protocol / "searches.csv", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    return run_scenario(tmp_path_factory.mktemp("small"), SMALL, "--pcap",
                        protocols=",".join(METHODS), report=True)


@pytest.mark.parametrize("protocol", METHODS)
def test_the_summary_follows_from_the_searches(small, protocol):
    summary, rows = small.summary(protocol), searches(small, protocol)
    sharing = summary["sharing"]
    assert len(rows) == sharing["searches"] == sharing["found"] == sharing["retrieved"] == 27
    assert sharing["success_ratio"] == sharing["reachable_ratio"] == sharing["retrieval_ratio"] == 1
    for step in ("search", "retrieval"):
        delays = [1e3 * float(each[f"{step}_s"]) for each in rows]
        assert sharing[f"{step}_delay_ms"]["p50"] == pytest.approx(median_low(delays))
        assert sharing[f"{step}_delay_ms"]["mean"] == pytest.approx(sum(delays) / 27)
    packets = dict(sharing["packets"])
    assert packets.pop("all") == sum(packets.values()) == summary["control_packets"]
    assert packets["transfer"] >= 4 * sum(int(each["shortest_hops"]) for each in rows)
    assert (packets["routing"] == packets["index"] == 0) == (protocol == "orion")
    assert summary["sent"] == 0


def test_all_meet_the_same_searches_for_what_they_lack(small):
    asked = [[list(each.values())[:4] for each in searches(small, name)] for name in METHODS]
    assert asked[0] == asked[1] == asked[2]
    assert Counter(node for _, node, _, _ in asked[0]) == {str(node): 3 for node in range(9)}
    assert {hops for *_, hops in asked[0]} <= {"1", "2"}


def test_each_copy_has_one_entry_in_the_tree(small):
    assert sum(node["share_entries"] for node in small.summary("tree")["nodes"]) == 24


def test_the_terminal_and_the_report_show_the_searches(small):
    assert small.done.stdout.split()[:3] == ["protocol", "searches", "found"]
    assert "<h2>File sharing</h2>" in (small.out / "report.html").read_text()


@pytest.mark.parametrize("protocol", ["tree", "orion"])
def test_wireshark_and_inspect_read_the_messages_alike(small, protocol):
    capture = small.out / protocol / "pcap" / "node-4.pcap"
    frames = tshark(capture, "udp.port == 6543", "_ws.col.Info", "_ws.expert.message",
                    "manet6_share.name")
    names = Counter("share_" + info.split(",")[0].lower() for info, _, _ in frames)
    assert names == inspect(capture)["sharing"]["messages"]
    assert len(names) >= (8 if protocol == "tree" else 4)
    assert not any("Malformed" in remark for _, remark, _ in frames)
    assert any(name.startswith("object") for _, _, name in frames)


def test_poisson_searches_come_unevenly_at_their_rate(run):
    outcome = run('duration = 200\n[radio]\nmodel = "ideal"\n' + row(2)
                  + '[sharing]\narrivals = "poisson"\nrate = 5\n', protocols="orion")
    times = [float(each["at_s"]) for each in searches(outcome, "orion") if each["node"] == "0"]
    gaps = [later - earlier for earlier, later in zip(times, times[1:])]
    assert len(times) == pytest.approx(1000, rel=0.1)
    assert sum(gap > 0.2 for gap in gaps) / len(gaps) == pytest.approx(0.368, abs=0.05)


def test_an_entry_that_outlives_its_provider_is_no_success(run):
    outcome = run("duration = 20\n" + row(3) + event(8, stop=2) + flow(0, 1, start=5)
                  + "[sharing]\nobjects = 30\nrate = 10\nstart = 8\nstop = 12\n",
                  protocols="tree-classic")
    rows, summary = searches(outcome, "tree-classic"), outcome.summary("tree-classic")
    assert len(rows) == 80 and summary["delivery_ratio"] == 1
    assert "stale" in {each["outcome"] for each in rows}
    assert summary["sharing"]["found"] == sum(each["outcome"] == "found" for each in rows)
    assert summary["sharing"]["failed"]["unreachable"] == sum(not each["shortest_hops"]
                                                              for each in rows)
    assert outcome.done.stdout.count("protocol") == 3


def test_a_run_without_sharing_leaves_no_searches_behind(run):
    run("duration = 2\n" + row(2) + "[sharing]\n", protocols="orion")
    outcome = run("duration = 3\n" + row(3) + flow(0, 2, stop=2), protocols="orion")
    assert outcome.summary("orion")["sharing"] is None
    assert outcome.summary("orion")["delivered"] == 4
    assert not (outcome.out / "orion" / "searches.csv").exists()


def test_a_testbed_refuses_the_workload():
    done = manet6("testbed", SCENARIOS / "sharing-100.toml", "--on", "veth")
    assert done.returncode == 2 and "has no sharing workload" in done.stderr


def test_a_study_takes_the_figures_of_sharing(tmp_path):
    (tmp_path / "small.toml").write_text(SMALL)
    (tmp_path / "study.toml").write_text('scenario = "small.toml"\nseeds = 1\n')
    assert manet6("study", "study.toml", "--out", "out", cwd=tmp_path).returncode == 0
    with open(tmp_path / "out" / "results.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(each["protocol"], each["searches"], each["search_success"]) for each in rows] == [
        ("tree", "27", "1.0"), ("orion", "27", "1.0")]
    assert (tmp_path / "out" / "figures" / "sharing_packets.png").exists()


@pytest.mark.parametrize("options", [[], ["--orion"]])
def test_the_example_program(options):
    assert b"ok: 100000 bytes" in subprocess.check_output([ROOT / "build/bin/share-example",
                                                           *options])


@pytest.mark.full
def test_among_100_nodes_the_tree_needs_a_fifth_of_orions_packets(run):
    outcome = run(SCENARIOS / "sharing-100.toml", "--set", "sharing.stop=40", "--set",
                  "duration=44", protocols="tree,orion")
    tree, orion = (outcome.summary(name)["sharing"] for name in ("tree", "orion"))
    assert min(tree["success_ratio"], orion["success_ratio"]) >= 0.98
    assert tree["packets"]["all"] <= orion["packets"]["all"] / 5
    assert tree["search_delay_ms"]["p50"] < orion["search_delay_ms"]["p50"]
    assert outcome.summary("tree")["nodes"][0]["share_entries"] <= 5


@pytest.mark.full
def test_the_tree_comes_out_of_an_overload(run):
    """Every node searches from the first moment, while the tree forms and nothing is in place."""
    outcome = run(SCENARIOS / "sharing-100.toml", "--set", "sharing.start=0", "--set",
                  "duration=24", protocols="tree")
    late = [each for each in searches(outcome, "tree") if 15 < float(each["at_s"]) < 20]
    assert sum(each["outcome"] == "found" for each in late) >= 0.98 * 500


@pytest.mark.full
def test_ten_seconds_after_a_tenth_of_the_nodes_stop(tmp_path):
    for outcome in run_seeds(tmp_path, [1, 2], SCENARIOS / "sharing-churn.toml", protocols="tree"):
        sharing = outcome.summary("tree")["sharing"]
        assert sharing["searches"] == 450 and sharing["reachable_ratio"] >= 0.95


def test_searches_do_not_block_the_repair_behind_a_bottleneck(tmp_path):
    """With these seeds the root lies at the edge, and most nodes get a new address."""
    keys = ["nodes.positions=[]", "radio.broadcast_rate=1", "sharing.start=38", "radio.engine=fast"]
    for outcome in run_seeds(tmp_path, [26, 28], SCENARIOS / "sharing-churn.toml",
                             *(word for key in keys for word in ("--set", key)), protocols="tree"):
        late = [each["outcome"] for each in searches(outcome, "tree")
                if float(each["at_s"]) >= 50 and each["shortest_hops"]]
        assert late.count("found") >= 0.95 * len(late) > 300
