"""A study that ranges over scenario files."""

import pytest
from support import ROOT, SCENARIOS, flow

from manet6.scenario import document, scenario
from manet6.study import design, tasks
from manet6.system.errors import BadInput

CASES = '[cases.place]\nnear = { scenario = "a/net.toml" }\nfar = { scenario = "b/net.toml" }\n'


@pytest.fixture
def read(tmp_path):
    """The two scenarios differ only in the file of positions that lies beside each."""
    for name, metres in (("a", 100), ("b", 300)):
        (tmp_path / name).mkdir()
        (tmp_path / name / "places.csv").write_text(f"x,y\n0,0\n{metres},0\n")
        (tmp_path / name / "net.toml").write_text(
            'duration = 3\nprotocols = ["aodv6"]\nnodes.positions = "places.csv"\n' + flow(0, 1))
    (tmp_path / "bare.toml").write_text("duration = 7\nnodes.positions = [[0, 0]]\n")

    def read(text, is_quick=False):
        (tmp_path / "study.toml").write_text(text)
        return design.read(tmp_path / "study.toml", is_quick)
    return read


def test_each_scenario_finds_its_own_files_and_gets_the_studys_settings(read, tmp_path):
    planned = read("seeds = 1\nset.flows.rate = 9\nsweep.duration = [4]\n" + CASES)
    runs = tasks.list_runs(tasks.list_tasks(planned, tmp_path, "build"))
    plans = [run.make_plan(planned.catalogue) for run in runs]
    assert [(plan["tracks"][1][0][1], plan["flows"][0]["rate"], plan["duration"])
            for plan in plans] == [(100, 9, 4), (300, 9, 4)]
    assert planned.scenario_name == "2 scenarios"


def test_a_case_without_a_scenario_has_the_studys(read):
    planned = read('scenario = "bare.toml"\ncases.x = { a = { scenario = "a/net.toml" }, b = {} }')
    assert [point.top.filled["duration"] for point in planned.points] == [3, 7]
    assert (planned.scenario_name, planned.notes) == ("net.toml and bare.toml", [])


@pytest.mark.parametrize("files, labels", [
    (["a/net.toml", "bare.toml"], ["net", "bare"]),
    (["a/net.toml", "b/net.toml"], ["a/net.toml", "b/net.toml"])])
def test_a_sweep_names_the_files_as_shortly_as_is_clear(read, files, labels):
    assert list(read(f"sweep.scenario = {files}").axes["scenario"]) == labels


def test_a_scenario_that_no_case_uses_gets_a_note(read):
    assert "scenario: has no effect" in read('scenario = "bare.toml"\n' + CASES).notes[0]


def test_the_quick_form_may_have_fewer_scenarios(read):
    planned = read(CASES + '[quick.cases.place]\nonly = { scenario = "bare.toml" }', True)
    assert [point.top.filled["duration"] for point in planned.points] == [7]


@pytest.mark.parametrize("text, words", [
    (CASES + "other = {}", "scenario: is missing, and the case other of place has none"),
    (CASES + "other = { scenario = 3 }", "scenario must be text"),
    (CASES + 'other = { scenario = "gone.toml" }', "gone.toml: No such file"),
    ('sweep.scenario = ["bare.toml"]\n' + CASES, "the axes scenario and place both set it"),
    ('sweep.scenario = ["bare.toml", "bare.toml"]', "has a value twice"),
    ('sweep.scenario = [["bare.toml"]]', "scenario must be text"),
    ('set.scenario = "bare.toml"', "set.scenario: belongs at the top"),
    ('set.flows.1.rate = 2\n' + CASES, r"there is no entry 1.*\(in .*a/net.toml\)")])
def test_a_bad_choice_of_scenarios_is_refused(read, text, words):
    with pytest.raises(BadInput, match=words):
        read(text)


def test_the_study_of_engines_runs_the_yardsticks_as_they_are_shipped():
    found = set()
    planned = design.read(ROOT / "examples" / "studies" / "engines.toml", False)
    for point in planned.points:
        name, protocols = point.labels["yardstick"], point.top.filled["protocols"]
        path = SCENARIOS / f"{name.removesuffix('-gateway')}.toml"
        shipped = document.read(path) | {"protocols": protocols}
        shipped["radio"]["engine"] = "fast"
        if protocols == ["heat"]:
            shipped["nodes"]["gateways"] = [0]
        assert point.top.filled == scenario.check(shipped, path).filled
        found |= {(path, protocol) for protocol in protocols}
    assert len(found) * len(planned.seeds) == 160
