"""The rules of [[flows]], and the random choice of their sources and starts. Nothing is run."""

import tomllib
from pathlib import Path
from statistics import mean, pvariance

import pytest
from support import flow, gateways, row

from manet6.scenario import flows, scenario
from manet6.system.errors import BadInput

NODES = "duration = 200\n" + row(20)


def check(text):
    return scenario.check(tomllib.loads(text), Path("s.toml"))


def draw(text):
    return [(each["from"], each["to"], each["start"]) for each in flows.draw(check(text).filled)]


def random_flows(**keys):
    return flow("random", "random", **keys)


def test_starts_are_uniform_in_their_range_and_leave_the_ends_as_they_were():
    drawn = draw(NODES + random_flows(count=5000, start=[20, 140]))
    starts = [start for _, _, start in drawn]
    assert 20 <= min(starts) < 21 and 139 < max(starts) <= 140
    assert mean(starts) == pytest.approx(80, abs=2)
    assert pvariance(starts) == pytest.approx(120 ** 2 / 12, rel=0.05)
    assert [each[:2] for each in drawn] == [
        each[:2] for each in draw(NODES + random_flows(count=5000))]


def test_a_range_without_width_starts_all_flows_together():
    assert {start for _, _, start in draw(NODES + random_flows(count=5, start=[3, 3]))} == {3}


@pytest.mark.parametrize("target, sources", [
    ("random", range(20)), (0, range(1, 20)), ("internet", range(2, 20))])
def test_distinct_sources_can_take_every_node_once_and_no_more(target, sources):
    def text(count):
        return NODES + gateways(0, 1) + flow("random", target, count=count, distinct=True)

    drawn = draw(text(len(sources)))
    assert sorted(source for source, _, _ in drawn) == list(sources)
    assert all(source != destination for source, destination, _ in drawn)
    with pytest.raises(BadInput, match=f"flows.0.count: must be at most {len(sources)} with"):
        check(text(len(sources) + 1))


@pytest.mark.parametrize("seed", range(5))
def test_a_higher_count_keeps_the_earlier_flows(seed):
    few, many = (draw(f"seed = {seed}\n" + NODES
                      + random_flows(count=count, distinct=True, start=[0, 180]))
                 for count in (12, 20))
    assert few == many[:12]


@pytest.mark.parametrize("keys, problem", [
    ({"start": [5, 2]}, "start: must have the form [least, most], not [5, 2]"),
    ({"start": [1]}, "start: must have the form [least, most], not [1]"),
    ({"start": [-1, 2]}, "start: must be from 0 to"),
    ({"start": [0, 50], "stop": 40}, "stop: must be after start, which may be 50"),
    ({"distinct": 1}, "distinct: must be true or false")])
def test_bad_input_names_its_key(keys, problem):
    with pytest.raises(BadInput) as error:
        check(NODES + random_flows(**keys))
    assert f"flows.0.{problem}" in str(error.value)


@pytest.mark.parametrize("keys, note", [
    ({"start": [0, 300]}, "start: the run ends at 200 s, and a flow whose start is drawn later"),
    ({"distinct": True}, "distinct: a flow whose source is not random does not use it")])
def test_a_key_without_its_effect_gets_a_note(keys, note):
    found, = check(NODES + flow(0, 1, **keys)).list_notes()
    assert f"flows.0.{note}" in found
