"""The benchmark's arithmetic and input. No test judges a time."""

import json
import math
import re
import subprocess
import sys

import pytest
from support import SCENARIOS, flow, manet6

from manet6.bench import command_cost
from manet6.bench.ns2 import script, trace
from manet6.scenario import document, plan, scenario
from manet6.scenario.simulate import Run
from manet6.system.errors import Failure

SMALL = ("duration = 6\n[nodes]\ncount = 12\narea = [700, 150]\n"
         + flow("random", "random", count=3, rate=20))


@pytest.fixture
def small(tmp_path):
    (tmp_path / "small.toml").write_text(SMALL)
    return tmp_path / "small.toml"


def rows(output, name):
    return [[float(word.replace(",", "")) for word in re.findall(r"[0-9][0-9,.]*", line)]
            for line in re.findall(rf"^{name}(.*)", output, re.MULTILINE)]


def test_speed_is_given_as_ratios_to_the_baseline(small, run):
    done = manet6("bench", small, "--part", "speed", "--seed", 3)
    assert done.returncode == 0, done.stderr
    (baseline,), (ours,) = (rows(done.stdout, name) for name in ("baseline.*stock", "aodv6  "))
    assert baseline[1] == baseline[3] == 1
    assert ours[1] == pytest.approx(baseline[0] / ours[0], rel=0.1)
    assert ours[4] == pytest.approx(100 * run(small, "--seed", 3).summary()["reachable_ratio"],
                                    abs=0.1)
    gains = dict(re.findall(r"^Gain from (.*): ([0-9.]+) times", done.stdout, re.MULTILINE))
    assert list(gains) == ["the channel", "the scheduler, allocator and CCK short cuts",
                           "no hellos and no ARP", "the protocol", "receiving past ns-3's IP"]
    assert math.prod(map(float, gains.values())) == pytest.approx(ours[1], rel=0.05)
    (tuned,), (same,) = (rows(done.stdout, f"{name}, the same") for name in ("ns3-aodv-tuned",
                                                                             "aodv6"))
    assert float(gains["the protocol"]) == pytest.approx(same[1] / tuned[1], rel=0.05)
    assert same[4] == ours[4]
    shares = re.findall(r"([0-9.]+)%[,.]", done.stdout)
    assert sum(map(float, shares)) == pytest.approx(100, abs=0.3)


def test_the_allocator_is_tuned_for_every_protocol_or_left_out_by_name():
    def settings(cull, **keys):
        return Run("", {"medium": "simulation", "radio": {"cull": cull}} | keys,
                   None).allocator_settings

    assert "GLIBC_TUNABLES" in settings(True)
    assert settings(False) == settings(True, without=["allocator"]) == {}


def test_growth_counts_each_frame_at_both_sizes(small, run):
    done = manet6("bench", small, "--part", "growth")
    assert done.returncode == 0, done.stderr
    ideal, fast = done.stdout.split("small, fast engine")
    for table, name in ((fast, "aodv6"), (ideal, "heat"), (ideal, "aodv6")):
        few, many = rows(table, f"{name} ")
        assert (few[0], many[0]) == (12, 120)
        assert many[4] == pytest.approx(many[3] / few[3], abs=0.02)
    same = run(small, "--set", "radio.model=ideal", "--set", "nodes.gateways=[0]")
    assert few[1] == same.summary()["control_packets"] + sum(
        len(packet["path"].split()) - 1 for packet in same.packets())

    same = run(small, "--set", "radio.engine=fast")
    few, _ = rows(fast, "aodv6 ")
    assert few[6] == pytest.approx(100 * same.summary()["reachable_ratio"], abs=0.1)
    assert few[1] >= same.summary()["control_packets"] + same.summary()["delivered"]


def test_growth_says_why_it_leaves_the_fast_engine_out(small):
    done = manet6("bench", small, "--part", "growth", "--set", "radio.standard=g",
                  "--set", "duration=2")
    assert done.returncode == 0 and "ideal radio" in done.stdout
    assert "fast engine" not in done.stdout and "left out: " in done.stderr


def test_speed_runs_on_ns3s_engine_whatever_the_scenario_names(small):
    done = manet6("bench", small, "--part", "speed", "--set", "radio.engine=fast",
                  "--set", "duration=1.5")
    assert done.returncode == 0 and "--part speed measures ns-3's engine" in done.stderr


def run_ns2(folder, text):
    (folder / "s.tcl").write_text(text)
    subprocess.run(["ns", "s.tcl", "trace"], cwd=folder, check=True, capture_output=True)
    return (folder / "trace").read_text().splitlines()


def draw_for_ns2(path, **keys):
    return (plan.draw(scenario.check(document.read(path) | keys, path))
            | {"protocol": {"name": "ns2-aodv"}})


@pytest.mark.parametrize("name, warmup", [("waypoint-50", 0), ("classic-50", 12)])
def test_ns2_without_its_traces_makes_the_same_run(tmp_path, name, warmup):
    planned = draw_for_ns2(SCENARIOS / f"{name}.toml", duration=16, warmup=warmup, flows=[
        {"from": "random", "to": "random", "count": 15, "rate": 20, "start": 10}])
    full, lean = (run_ns2(tmp_path, make(planned)) for make in (script.make, script.make_lean))
    assert {line.split()[3] for line in lean if line[0] in "srfDM"} == {"AGT"}
    expected, found = (trace.summarize(lines, warmup) for lines in (full, lean))
    assert expected["control_packets"] > 100 and expected["delivered"] < expected["sent"]
    # Only the causes of loss need the other traces.
    assert found | {"lost": None} == expected | {"lost": None}


def test_ns2_and_both_engines_run_the_same_flows(small, run, tmp_path):
    options = ["--seed", 3, "--set", "duration=4"]
    done = manet6("bench", small, "--part", "ns2", *options)
    assert done.returncode == 0, done.stderr
    (peer,), (stock,), (fast,), (reference,) = (rows(done.stdout, name) for name in (
        "ns-2's AODV, tuned", "ns-2's AODV, stock",
        "aodv6 on the fast engine", "aodv6 on ns-3's engine"))
    summaries = [trace.summarize(run_ns2(tmp_path, script.make(draw_for_ns2(small, seed=3,
                                                                            duration=4)))),
                 run(small, *options, "--set", "radio.engine=fast").summary(),
                 run(small, *options).summary()]
    for found, summary in zip((peer, fast, reference), summaries):
        assert found[2] == pytest.approx(peer[1] / found[1], rel=0.05)
        assert found[5:] == pytest.approx([summaries[0]["sent"], 100 * summary["delivery_ratio"],
                                           summary["control_packets"]], abs=0.1)
    assert stock[5:] == peer[5:]
    assert rows(done.stdout, "Gain of aodv6")[0][0] == pytest.approx(reference[1] / fast[1],
                                                                     rel=0.05)


def test_a_commands_cost_includes_its_children_and_not_the_benchmark():
    ballast = b"x" * 200_000_000
    child = ("import time; data = b'x' * (40 << 20); time.sleep(0.3)\n"
             "while time.process_time() < 0.2: pass")
    cost = command_cost.measure("two", ["sh", "-c", '"$0" -Sc "$1" & "$0" -Sc "$1"; wait',
                                        sys.executable, child])
    assert cost.seconds >= 0.39 and 80 < cost.megabytes < len(ballast) / 1.5e6


def test_a_command_that_fails_has_no_cost():
    with pytest.raises(Failure, match=r"it failed \(exit status 3\)\nwhy"):
        command_cost.measure("it", ["sh", "-c", "echo why >&2; exit 3"])


def test_a_run_keeps_the_benchmarks_figures_out_of_its_results(small, run):
    assert "samples" not in json.dumps(run(small).summary())


@pytest.mark.parametrize("arguments, words", [
    (["--churn", "0"], "1 or more"),
    (["--part", "speed", "--churn", "5"], "only --part veth"),
    (["--part", "veth", "--seed", "2"], "takes no scenario"),
    ([SCENARIOS / "diamond.toml", "--part", "growth"], "nodes.area"),
    ([SCENARIOS / "stretch-500.toml"], "--part growth"),
    ([SCENARIOS / "waypoint-50.toml", SCENARIOS / "grey-50.toml", "--part", "ns2"],
     "grey-50.toml: radio.model: "),
    (["--part", "ns2", "--set", "flows.kind=ping"], "does not carry over to ns-2"),
    ([SCENARIOS / "hybrid-25.toml", "--set", "bridges.interface=lo"], "real time"),
    ([SCENARIOS / "waypoint-50.toml", "missing.toml"], "missing.toml"),
])
def test_bad_input_is_refused_before_anything_runs(arguments, words):
    done = manet6("bench", *arguments)
    assert done.returncode == 2 and words in done.stderr and not done.stdout
