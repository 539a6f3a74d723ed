"""A short run of random scenarios. run_random.py makes longer ones."""

import copy
import tomllib
from collections import Counter

import invariants
import pytest
import random_scenario
import run_random
from support import ROOT, flow, row

from manet6.scenario import events

SEEDS = range(1, 161)
BATCH = 20


@pytest.mark.parametrize("first", SEEDS[::BATCH])
def test_the_invariants_hold(first):
    """A scenario that fails is saved in build/random."""
    verdicts = {seed: run_random.try_seed(seed, ROOT / "build" / "random")
                for seed in range(first, first + BATCH)}
    assert {seed: why for seed, (verdict, why) in verdicts.items() if verdict == "failed"} == {}
    counts = Counter(verdict for verdict, _ in verdicts.values())
    assert counts["refused"] <= 2
    assert counts["same"] >= 2 * counts["parted"] + 1


def test_a_saved_scenario_is_the_one_that_was_drawn(tmp_path):
    for seed in SEEDS:
        drawn = {key: value for key, value in random_scenario.generate(seed)[0].items() if value}
        assert tomllib.loads(random_scenario.write(seed, tmp_path).read_text()) == drawn


def test_every_protocol_and_event_is_drawn():
    drawn = [random_scenario.generate(seed)[0] for seed in range(1000)]
    assert {name for each in drawn for name in each["protocols"]} == set(
        random_scenario.CATALOGUE.names)
    keys = {key for each in drawn for event in each["events"] for key in event}
    assert keys >= set(events.EVENTS)


@pytest.fixture(scope="module")
def sound_run(tmp_path_factory):
    path = tmp_path_factory.mktemp("sound") / "row.toml"
    path.write_text('duration = 50\nprotocols = ["aodv6"]\n[radio]\nmodel = "ideal"\n' + row(3)
                    + flow(0, 2, stop=2))
    assert run_random.examine(path) == []
    return invariants.Run(run_random.make_plan(path), path.with_suffix(""))


@pytest.mark.parametrize("check, spoil", [
    ("the_counts_add_up", lambda run: run.packets.pop()),
    ("every_packet_is_counted", lambda run: run.summary["flows"][0].update(sent=2)),
    ("times_are_in_order", lambda run: run.packets[0].update(received_s="0.5")),
    ("paths_are_walks", lambda run: run.packets[0].update(path="0 2", hops="1")),
    ("paths_are_walks", lambda run: run.packets[0].update(path="0 1", hops="1")),
    ("paths_are_walks", lambda run: run.packets[0].update(hops="3")),
    ("causes_fit_the_set_up", lambda run: run.summary["lost"].update(other=1)),
    ("causes_fit_the_set_up", lambda run: run.summary["lost"].update(link_break=1)),
    ("no_packet_vanishes", lambda run: run.losses.append(
        {"flow": 0, "seq": 0, "cause": "in_flight", "lost_s": "1"})),
    ("the_best_presets_have_no_loop", lambda run: run.summary.update(loops=1)),
    ("a_packet_that_circles_is_a_loop", lambda run: run.packets[0].update(outcome="hop_limit")),
    ("stretch_is_at_least_one", lambda run: run.summary.update(stretch=0.99)),
])
def test_a_check_finds_its_fault(sound_run, check, spoil):
    run = copy.deepcopy(sound_run)
    spoil(run)
    assert check in [fault.split(":")[0] for fault in invariants.find_faults(run)]
