"""The mobility models, against values worked out by hand and against ns-3's models."""

import hashlib
import math
import subprocess
import tomllib
from itertools import pairwise
from pathlib import Path
from statistics import correlation, fmean, pstdev

import pytest
from scipy.stats import ks_2samp

from manet6.scenario import scenario, tracks
from manet6.scenario.movement import cut_off
from manet6.system.errors import BadInput

MODELS = ["random-waypoint", "steady-state-waypoint", "gauss-markov", "group"]
# The mean distance between two random points of a unit square, and of a unit cube.
MEAN_LEG = {2: 0.521405, 3: 0.661707}
ENDLESS = [1e7, 1e7]


def check(model, count=10, area=(500, 300), duration=10, nodes=None, **keys):
    return scenario.check({"duration": duration, "mobility": {"model": model} | keys,
                           "nodes": {"count": count, "area": list(area)} | (nodes or {})},
                          Path("mine.toml"))


def draw(*arguments, **keys):
    return tracks.draw(check(*arguments, **keys))["tracks"]


def place(track, time):
    return cut_off(track, time)[-1][1:]


def speed(track, time):
    return math.dist(place(track, time), place(track, time + 1e-3)) / 1e-3


def steps(track):
    return [[later - earlier for earlier, later in zip(*leg)][1:] for leg in pairwise(track)
            if leg[0].time < leg[1].time]


def test_a_flat_random_waypoint_scenario_keeps_the_tracks_of_the_first_release():
    drawn = draw("random-waypoint", duration=300, pause=[0, 9])
    text = " ".join(f"{value:.9f}" for track in drawn for point in track for value in point[:3])
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "fbb48d80e9d104b9"
    assert {point.z for track in drawn for point in track} == {0}


@pytest.mark.parametrize("area", [(500, 300), (500, 300, 40), (8, 5, 2)])
@pytest.mark.parametrize("model", MODELS)
def test_nodes_fill_the_area_and_never_leave_it_or_jump(model, area):
    drawn = draw(model, count=30, area=area, duration=60)
    for axis, side in enumerate((*area, 0)[:3], 1):
        values = [point[axis] for track in drawn for point in track]
        assert 0 <= min(values) <= side / 4 and 3 * side / 4 <= max(values) <= side
    for track in drawn:
        assert (track[0].time, track[-1].time) == (0, 60)
        assert all(math.dist(one[1:], other[1:]) <= 40 * (other.time - one.time) + 1e-9
                   for one, other in pairwise(track))


@pytest.mark.parametrize("model, keys", [*((model, {}) for model in MODELS),
                                         ("group", {"groups": 3})])
def test_more_nodes_and_time_do_not_change_the_others(model, keys):
    few, many = (draw(model, count, (500, 300, 40), duration, **keys)
                 for count, duration in ((7, 50), (12, 90)))
    for short, long in zip(few, many):
        assert short[:-1] == long[:len(short) - 1]
        assert place(short, 50) == pytest.approx(place(long, 50))


@pytest.mark.parametrize("sides", [2, 3])
def test_the_steady_state_holds_from_the_start(sides):
    drawn = draw("steady-state-waypoint", 3000, [200] * sides, 41, speed=[1, 20], pause=[2, 30])
    leg_seconds = 200 * MEAN_LEG[sides] * math.log(20) / 19
    for time in (0, 3, 12, 40):
        moving = [pace for track in drawn if (pace := speed(track, time)) > 0]
        assert len(moving) / 3000 == pytest.approx(leg_seconds / (leg_seconds + 16), abs=0.03)
        # The harmonic mean, far below the 10.5 with which a plain random waypoint walk starts.
        assert fmean(moving) == pytest.approx(19 / math.log(20), abs=0.45)
    # What is left of a pause has the mean E[P²] / 2E[P].
    rests = [track[1].time for track in drawn if speed(track, 0) == 0]
    assert fmean(rests) == pytest.approx((16 ** 2 + 28 ** 2 / 12) / 32, rel=0.06)


def test_on_a_line_the_steady_state_is_densest_in_the_middle():
    """The density is 6x(1 - x), whose variance is 1/20. The uniform one has 1/12."""
    drawn = draw("steady-state-waypoint", 3000, (100, 0), 20, speed=5)
    for time in (0, 20):
        assert pstdev(place(track, time)[0] for track in drawn) == pytest.approx(
            100 / math.sqrt(20), rel=0.04)


@pytest.mark.parametrize("alpha", [0, 0.75])
def test_gauss_markov_speeds_and_angles_have_the_given_mean_deviation_and_memory(alpha):
    [track] = draw("gauss-markov", 1, [1e7] * 3, 5000, speed=10, alpha=alpha, step=0.5,
                   speed_variation=0.1, direction_deviation=20, pitch_deviation=5)
    moves = steps(track)
    first = complex(*moves[0][:2])
    turned = [complex(x, y) / first for x, y, _ in moves]
    speeds = [math.hypot(*move) / 0.5 for move in moves]
    directions = [math.degrees(math.atan2(each.imag, each.real)) for each in turned]
    pitches = [math.degrees(math.atan2(z, math.hypot(x, y))) for x, y, z in moves]
    assert abs(fmean(speeds) - 10) < 0.1 and abs(fmean(pitches)) < 0.5
    for values, deviation in ((speeds, 1), (directions, 20), (pitches, 5)):
        assert pstdev(values) == pytest.approx(deviation, rel=0.05)
        for lag in (1, 3):
            assert correlation(values[:-lag], values[lag:]) == pytest.approx(alpha ** lag, abs=0.04)


def test_with_alpha_1_a_node_bounces_off_the_edges_at_its_speed():
    for track in draw("gauss-markov", 5, (30, 20), 50, speed=7, alpha=1, step=10):
        velocities = [[abs(way) / (later.time - earlier.time) for way in move]
                      for (earlier, later), move in zip(pairwise(track), steps(track))]
        assert len(velocities) > 15 and math.hypot(*velocities[0]) == pytest.approx(7)
        assert all(each == pytest.approx(velocities[0]) for each in velocities)


@pytest.mark.parametrize("area, mean_gap", [(ENDLESS, 128 / (45 * math.pi)), ([1e7] * 3, 36 / 35)])
def test_two_members_are_as_far_apart_as_two_random_points_of_a_disc_or_ball(area, mean_gap):
    drawn = draw("group", 3000, area, group_size=2, radius=40, member_speed=0)
    gaps = [[math.dist(place(one, time), place(other, time)) for time in (0, 10)]
            for one, other in zip(drawn[::2], drawn[1::2])]
    assert fmean(gap for gap, _ in gaps) == pytest.approx(40 * mean_gap, rel=0.04)
    assert all(first == pytest.approx(last) for first, last in gaps)


@pytest.mark.parametrize("keys, groups", [({"groups": 2}, [(1, 3, 5), (2, 4)]),
                                          ({"group_size": 3}, [(1, 2, 3), (4, 5)])])
def test_a_group_stays_together_while_it_crosses_the_area(keys, groups):
    drawn = draw("group", 6, (900, 900), 400, {"positions": [[1, 1]]}, radius=30, **keys)

    def widest(nodes):
        return max(math.dist(place(drawn[nodes[0]], time), place(drawn[node], time))
                   for node in nodes for time in range(0, 400, 5))

    assert all(30 < widest(group) <= 60 for group in groups)
    assert widest([group[0] for group in groups]) > 200 and place(drawn[0], 400) == (1, 1, 0)


def test_the_members_of_a_group_that_stands_move_at_their_own_speed():
    for track in draw("group", 3, ENDLESS, 100, speed=0, member_speed=1.5):
        assert [speed(track, time) for time in (0, 50, 99)] == pytest.approx([1.5] * 3, rel=1e-3)


@pytest.mark.parametrize("model, keys, words", [
    ("steady-state-waypoint", {"speed": [0, 20]}, "mobility.speed: .* no steady state"),
    ("steady-state-waypoint", {"speed": 0}, "mobility.speed: .* no steady state"),
    ("gauss-markov", {"alpha": 1.5}, "mobility.alpha: must be from 0 to 1"),
    ("gauss-markov", {"area": (500, 0)}, "mobility.model: .* x and y are above 0"),
    ("gauss-markov", {"step": 0.001, "duration": 1000}, "mobility.step: .* lengthen the step"),
    ("group", {"groups": 11}, "mobility.groups: is 11, but only 10 nodes move"),
    ("group", {"groups": 2, "group_size": 5}, "mobility.groups: cannot be used together"),
    ("group", {"radius": 0}, "mobility.radius: must be from"),
    ("group", {"area": (1, 2, 3, 4)}, r"nodes.area: must have the form \[x, y\] or \[x, y, z\]"),
    ("group", {"area": (0, 0, 0)}, "nodes.area: must have a side"),
])
def test_bad_input_is_refused_by_name(model, keys, words):
    with pytest.raises(BadInput, match=words):
        check(model, **keys)


def test_a_key_of_another_model_gets_a_note():
    top = check("gauss-markov", pause=3, radius=9, pitch_deviation=4)
    assert [note.split(": ", 1)[1] for note in top.list_notes()] == [
        "mobility.pause: the gauss-markov model does not use it",
        "mobility.pitch_deviation: a flat area does not use it",
        "mobility.radius: the gauss-markov model does not use it"]


def test_the_manuals_examples_are_accepted_without_a_note():
    page = (Path(__file__).parents[2] / "doc" / "nodes.md").read_text()
    examples = [part.split("```")[0] for part in page.split("```toml\n")[1:]]
    assert [scenario.check(tomllib.loads(each), Path("mine.toml")).list_notes()
            for each in examples] == [[], []]


@pytest.fixture(scope="module")
def ns3(tmp_path_factory):
    """Gives each node's x and y at each second, under one of ns-3's models."""
    program = tmp_path_factory.mktemp("ns3") / "program"
    subprocess.run(["g++", "-std=c++20", Path(__file__).with_name("ns3-mobility.cc"), "-o", program,
                    "-lns3-core", "-lns3-mobility"], check=True)

    def sample(count, seconds, model, **attributes):
        words = (count, seconds, model, *(word for pair in attributes.items() for word in pair))
        output = subprocess.check_output([program, *map(str, words)])
        rows = [list(map(float, line.split())) for line in output.splitlines()]
        return [list(zip(row[::2], row[1::2])) for row in rows]
    return sample


def assert_alike(ours, theirs, measures):
    ours = [[place(track, second)[:2] for second in range(len(theirs[0]))] for track in ours]
    for measure in measures:
        assert ks_2samp(list(map(measure, ours)), list(map(measure, theirs))).pvalue > 0.001


def test_the_steady_state_is_that_of_ns3s_model(ns3):
    assert_alike(
        draw("steady-state-waypoint", 3000, (300, 100), 8, speed=[1, 20], pause=[2, 10]),
        ns3(3000, 8, "ns3::SteadyStateRandomWaypointMobilityModel", MinX=0, MaxX=300, MinY=0,
            MaxY=100, MinSpeed=1, MaxSpeed=20, MinPause=2, MaxPause=10),
        [lambda at: abs(at[0][0] - 150), lambda at: abs(at[0][1] - 50),
         lambda at: math.dist(at[0], at[1]), lambda at: math.dist(at[0], at[8])])


def test_away_from_the_edges_gauss_markov_is_ns3s_model(ns3):
    """ns-3's defaults are deviations of 1 m/s and 1 rad, and an area from -100 to 100 m."""
    assert_alike(
        draw("gauss-markov", 2000, [1e7] * 3, 8, speed=4, alpha=0.8, speed_variation=1 / 4,
             direction_deviation=math.degrees(1), pitch_deviation=0),
        ns3(2000, 8, "ns3::GaussMarkovMobilityModel", Alpha=0.8,
            MeanVelocity="ns3::ConstantRandomVariable[Constant=4]",
            NormalPitch="ns3::NormalRandomVariable[Variance=0]"),
        [lambda at: math.dist(at[0], at[1]), lambda at: math.dist(at[7], at[8]),
         lambda at: math.dist(at[0], at[8])])
