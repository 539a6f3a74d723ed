"""study --verify, and the names of the engines in results."""

import json
import shutil
import statistics
from collections import Counter

import made_up_study
import pytest
from in_process import call, read_files, refusal
from released import read
from support import flow, row

from manet6.report import stored_runs
from manet6.report.engines import engine_of
from manet6.scenario.simulate import Job
from manet6.study import repeats, tasks, verification, verification_report
from manet6.study.metrics import COSTS
from manet6.system.errors import Failure

FAST = 'set.radio.engine = "fast"\n'
SCENARIO = "duration = 2\n" + row(3) + flow(0, 2, rate=50)
# Its figure has no value, and drawing is the slow part of these tests.
STUDY = ('scenario = "row.toml"\nprotocols = ["aodv6"]\nseeds = 2\n'
         'figures = [{ y = "first_death_s" }]\n')
SWEEP = "sweep.flows.size = [64, 1000]\n"
# Student's t for 95%, from a printed table, by degrees of freedom.
T = {1: 12.7062, 2: 4.3027}


def plan(folder, text, count):
    planned = made_up_study.read(folder, FAST + text)
    listed = tasks.list_tasks(planned, folder, "build")
    return planned, listed, repeats.plan(planned, listed, count, "build")


def choose(folder, text, count):
    return [(*task.labels.values(), task.protocol, task.seed)
            for task in plan(folder, text, count)[2].values()]


def test_more_repeats_include_the_fewer_and_are_spread_evenly(tmp_path):
    text = "seeds = 3\nsweep.flows.rate = [1, 2, 3]\nsweep.flows.size = [64, 512]\n"
    earlier = set()
    for count in range(1, 38):
        chosen = choose(tmp_path, text, count)
        assert earlier <= set(chosen) and len(set(chosen)) == min(count, 36)
        earlier = set(chosen)
        for key, kinds in ((lambda run: run[:3], 12), (lambda run: run[2], 2),
                           (lambda run: run[0], 3), (lambda run: run[1], 2)):
            uses = [*Counter(map(key, chosen)).values(), *[0] * kinds][:kinds]
            assert max(uses) - min(uses) <= 1, count


def test_a_few_repeats_span_the_axis_on_different_seeds(tmp_path):
    text = f'protocols = ["aodv6"]\nsweep.flows.rate = {list(range(1, 10))}\n'
    assert choose(tmp_path, text, 3) == [(1, "aodv6", 1), (9, "aodv6", 2), (5, "aodv6", 3)]


def test_a_repeat_has_the_same_plan_but_for_the_engine(tmp_path):
    planned, listed, repeated = plan(tmp_path, "seeds = [5]\n", 2)
    for run in listed:
        fast, ns3 = (each.make_plan(planned.catalogue) for each in (run, repeated[run.file]))
        assert (fast["radio"]["engine"], ns3["radio"].get("engine", "ns3")) == ("fast", "ns3")
        for each in (fast, ns3):
            each["radio"] = each["scenario"]["radio"] = None
        assert fast == ns3


def compare(folder, text, make_up):
    """`make_up(run)` gives keys of the summary, or None if the run failed."""
    def made_up(task):
        run = made_up_study.Run(**vars(task))
        if (given := make_up(run)) is None:
            run.error = "Killed"
        else:
            run.summary = {"sent": 100, "lost": {"queue": 0}, "control_packets": 0, "flows": [],
                           "nodes": [{}], "scenario": {"duration": 10}} | given
        return run

    _, listed, repeated = plan(folder, 'protocols = ["aodv6"]\n' + text, 1000)
    found = verification.compare(list(map(made_up, listed)),
                                 {file: made_up(task) for file, task in repeated.items()})
    verification.write(folder, found)
    return read(folder / "verification.csv"), verification_report.as_printed(found)


def compare_values(folder, key, fast, ns3, **others):
    rows, printed = compare(folder, f"seeds = {len(fast)}\n", lambda run: {
        key: (ns3 if run.is_repeat else fast)[run.seed - 1], **others})
    return next(each for each in rows if each["metric"] == key), printed


def numbers(found, *keys):
    return [float(found[key]) for key in keys]


def test_the_difference_is_paired_and_has_students_interval(tmp_path):
    found, printed = compare_values(tmp_path, "control_packets", [111, 212, 313], [100, 200, 300])
    half = T[2] / 3 ** 0.5
    assert numbers(found, "n", "fast_mean", "ns3_mean", "difference", "ci_low", "ci_high",
                   "relative_difference", "bound") == pytest.approx(
        [3, 212, 200, 12, 12 - half, 12 + half, 0.06, 20], rel=1e-4)
    assert "+6.0% ± 1.2% ok" in printed


@pytest.mark.parametrize("key, fast, ns3, verdict, shown", [
    ("delivery_ratio", [0.98, 0.98], [0.96, 0.96], "within", "+0.020 ± 0.000 ok"),
    ("delivery_ratio", [0.50, 0.60], [0.529, 0.631], "beyond", "-0.030 ± 0.013 !"),
    ("delivery_ratio", [0.50, 0.60], [0.52, 0.64], "unclear", "-0.030 ± 0.127 ?"),
    ("delivery_ratio", [0.5], [0.9], "unclear", "-0.400 ?"),
    ("control_packets", [89, 89], [100, 100], "beyond", "-11.0% ± 0.0% !"),
    ("control_packets", [5, 5], [0, 0], "beyond", "5 against 0 !")])
def test_each_verdict(tmp_path, key, fast, ns3, verdict, shown):
    found, printed = compare_values(tmp_path, key, fast, ns3)
    assert found["verdict"] == verdict and shown in printed


@pytest.mark.parametrize("others, verdict", [
    ({"lost": {"queue": 4}}, ""), ({"lost": {"queue": 5}}, "beyond"),
    ({"flows": [{"kind": "tcp", "longest_gap_s": None}]}, "beyond")])
def test_goodput_is_judged_only_where_the_air_limits_it(tmp_path, others, verdict):
    found, _ = compare_values(tmp_path, "goodput_kbps", [96, 96], [100, 100], **others)
    assert found["verdict"] == verdict


def test_pooled_pairs_of_one_seed_count_as_one_sample(tmp_path):
    differences = {(64, 1): 1, (1000, 1): 3, (64, 2): 5, (1000, 2): 7}
    rows, printed = compare(tmp_path, "seeds = 2\n" + SWEEP, lambda run: {
        "control_packets": 100 + differences[run.labels["flows.size"], run.seed]
        * (not run.is_repeat), "cost": {"cpu_s": 3 * run.seed if run.is_repeat else 0.5}})
    found, = (each for each in rows if (each["pooled"], each["metric"]) == ("1", "control_packets"))
    # The seeds' means are 2 and 6.
    assert numbers(found, "n", "difference", "ci_high") == pytest.approx([4, 4, 4 + 2 * T[1]], 1e-4)
    assert [line.split()[-1] for line in printed.splitlines() if line.startswith("(all)  ")] == [
        "9.0"]


def test_a_run_that_stands_at_two_values_is_pooled_once(tmp_path):
    rows, _ = compare(tmp_path, 'seeds = 2\nsweep."heat.HelloInterval" = ["1s", "2s"]\n',
                      lambda run: {})
    assert [(each["pooled"], each["n"]) for each in rows if each["metric"] == "sent"] == [
        ("0", "2"), ("0", "2"), ("1", "2")]


def test_a_pair_with_a_failed_run_is_left_out_on_both_sides(tmp_path):
    rows, printed = compare(tmp_path, "seeds = 3\n", lambda run: (
        None if (run.seed, run.is_repeat) in ((1, True), (3, False)) else {"sent": run.seed ** 2}))
    assert numbers(rows[0], "n", "fast_mean", "ns3_mean") == [1, 4, 4]
    assert "A run failed in 2 of the 3 pairs" in printed


def prepare(folder, text=STUDY + FAST + SWEEP):
    (folder / "row.toml").write_text(SCENARIO)
    (folder / "study.toml").write_text(text)
    return ["study", folder / "study.toml", "--out", folder / "out"]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("verified")
    call(*prepare(folder), "--verify", 99)
    return folder / "out"


@pytest.fixture
def out(original, tmp_path):
    return shutil.copytree(original, tmp_path / "out")


def list_stored(out):
    return {path.name: path.read_bytes() for path in out.glob("runs/*-*.json")}


def test_each_run_of_a_pair_is_what_its_engine_gives_alone(original, tmp_path, capsys):
    runs = read(original / "verification-runs.csv")
    assert [each["engine"] for each in runs] == ["fast", "ns3"] * 4
    assert read(original / "results.csv") == runs[::2]
    prepare(tmp_path)
    for found, name in zip(runs[-2:], ("the fast engine", "ns-3's engine")):
        call("run", tmp_path / "row.toml", "--out", tmp_path, "--protocol", "aodv6", "--seed", 2,
             "--set", "flows.size=1000", "--set", f"radio.engine={found['engine']}", "--no-report")
        assert ("(fast engine)" in capsys.readouterr().out) == (found["engine"] == "fast")
        alone = json.loads((tmp_path / "aodv6" / "summary.json").read_text())
        assert float(found["delay_mean_ms"]) == alone["delay_ms"]["mean"]
        call("explain", tmp_path / "aodv6", 0, 0)
        assert f"under aodv6, on {name}\n" in capsys.readouterr().out
    delays = [float(each["delay_mean_ms"]) for each in runs[:4]]
    found = next(each for each in read(original / "verification.csv")
                 if each["metric"] == "delay_mean_ms")
    assert float(found["difference"]) == pytest.approx(
        statistics.mean(delays[::2]) - statistics.mean(delays[1::2]))


def test_report_draws_the_same_verification_and_misses_a_repeat(out, capsys):
    before = read_files(out)
    call("report", out)
    assert read_files(out) == before
    assert "The fast engine minus ns-3's, over 4 runs" in capsys.readouterr().out
    page = (out / "report.html").read_text()
    assert 'id="verification"' in page and "The runs are on the fast engine." in page
    next(path for path in out.glob("runs/*-*.json") if read(path)["engine"] == "ns3").unlink()
    assert "is missing; ./manet6 study --verify N runs it again" in refusal(out, "report", out)


def test_a_command_without_verify_withdraws_it_and_keeps_its_runs(out, original, capsys):
    command = prepare(out.parent)
    with open(out / "verification-runs.csv", "a") as file:
        file.write("my remark\n")
    call(*command)
    call("report", out)
    assert "--verify N uses them again" in capsys.readouterr().err
    assert [path.name for path in out.glob("verification*")] == ["verification-runs-kept-1.csv"]
    assert "verification" not in (out / "report.html").read_text()
    for name in ("results.csv", "means.csv"):
        assert (out / name).read_bytes() == (original / name).read_bytes()

    call(*command, "--verify", 4)
    assert list_stored(out) == list_stored(original)
    assert read(out / "verification.csv") == read(original / "verification.csv")


def test_a_users_own_file_of_that_name_is_kept(tmp_path):
    command = prepare(tmp_path, STUDY.replace("seeds = 2", "seeds = 1") + FAST)
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "verification.csv").write_text("mine")
    call(*command)
    assert (tmp_path / "out" / "verification.csv").read_text() == "mine"
    call(*command, "--verify", 1)
    assert (tmp_path / "out" / "verification-kept-1.csv").read_text() == "mine"


def test_a_failed_repeat_is_reported_and_tried_again(out, original, monkeypatch, capsys):
    command = [*prepare(out.parent), "--verify", 4]
    next(path for path in out.glob("runs/*-*.json") if read(path)["engine"] == "ns3").unlink()
    with monkeypatch.context() as patch, pytest.raises(Failure, match="1 of 8 runs failed; verif"):
        patch.setattr(Job, "explain_failure", lambda _: "Killed")
        call(*command)
    assert "repeated on ns-3's engine: Killed" in capsys.readouterr().err
    call("report", out)
    assert "<td>Killed</td>" in (out / "report.html").read_text()
    assert read(out / "results.csv") == read(original / "results.csv")
    call(*command)
    again, first = ([each for each in read(folder / "verification.csv")
                     if each["metric"] not in COSTS] for folder in (out, original))
    assert again == first


@pytest.mark.parametrize("axis, column", [
    ('sweep.radio.engine = ["ns3", "fast"]\n', "engine"),
    ('cases.engine = { a = { radio.engine = "ns3" }, b = { radio.engine = "fast" } }\n',
     "radio_engine")])
def test_a_sweep_of_the_engine_has_its_repeats_already(out, original, axis, column):
    call(*prepare(out.parent, STUDY + "set.flows.size = 64\n" + axis), "--verify", 2)
    assert list_stored(out) == list_stored(original)
    assert [each[column] for each in read(out / "results.csv")] == ["ns3", "ns3", "fast", "fast"]
    assert "2 on ns-3's engine and 2 on the fast engine" in (out / "report.html").read_text()


@pytest.mark.parametrize("text, count, words", [
    (FAST, 0, "--verify: must be 1 or more, not 0"),
    (FAST, -1, "--verify: must be 1 or more, not -1"),
    ("", 1, "is on the fast engine, so there is nothing to compare"),
    (FAST + "cases.bound.a = {}", 1, "cases.bound: is the name of a column")])
def test_a_verification_that_cannot_be_made_is_refused(tmp_path, text, count, words):
    assert words in refusal(tmp_path, *prepare(tmp_path, STUDY + text), "--verify", count)


@pytest.mark.parametrize("medium, model, engine", [
    ("simulation", "disk", "ns3"), ("hybrid", "two-ray", "ns3"), ("simulation", "ideal", None),
    ("veth", "disk", None)])
def test_results_from_before_the_key_have_ns3s_engine_on_wifi(medium, model, engine):
    assert engine_of({"medium": medium, "scenario": {"radio": {"model": model}}}) == engine


def test_a_runs_report_names_the_engine_and_never_mixes_two(tmp_path):
    prepare(tmp_path)
    command = ["run", tmp_path / "row.toml", "--out", tmp_path, "--protocol"]
    call(*command, "aodv6", "--no-report")
    call(*command, "direct", "--set", "radio.engine=ns3", "--no-report")
    call(*command, "oracle", "--set", "radio.engine=fast")
    assert "802.11 by the fast engine;" in (tmp_path / "report.html").read_text()
    assert sorted(sorted(run.result.name for run in group)
                  for group in stored_runs.load(tmp_path)) == [["aodv6", "direct"], ["oracle"]]
