"""The column `detail` of losses.csv, for losses that are brought about on purpose."""

import csv
import re
from collections import Counter

import pytest
from support import ROOT, event, flow, placed, row

from manet6.report.story.words import DETAILS

# The first packet finds the route.
OPENER = flow(0, 1, start=0.1, stop=0.2)


def count_losses(outcome, protocol, flow_number=None):
    with open(outcome.out / protocol / "losses.csv", newline="") as file:
        return Counter(f"{loss['cause']}:{loss['detail']}" for loss in csv.DictReader(file)
                       if flow_number in (None, int(loss["flow"])))


def burst(count, size):
    return flow(0, 1, size=size, rate=1e6, stop=1 + (count - 0.5) / 1e6)


@pytest.mark.parametrize("model", ["ideal", "disk"])
def test_a_burst_overflows_the_interface_queue(run, model):
    protocols = ["aodv6", "ns3-aodv-tuned"]
    outcome = run(f'duration = 2\n[radio]\nmodel = "{model}"\nqueue = 5\n' + row(2) + OPENER
                  + burst(20, 512), "--no-report", protocols=",".join(protocols))
    for protocol in protocols:
        # One packet is in the device, and five wait.
        assert count_losses(outcome, protocol) == {"queue:full": 20 - 1 - 5}


@pytest.mark.parametrize("queue", ["", "routing_first = true\n"], ids=["mac", "interface"])
def test_packets_expire_after_half_a_second_in_wifis_queue(run, queue):
    protocols = ["oracle", "ns3-aodv-tuned"]
    outcome = run("duration = 3\n[radio]\ndata_rate = 1\n" + queue + row(2) + OPENER
                  + burst(50, 2000), "--no-report", protocols=",".join(protocols))
    for protocol in protocols:
        # With its acknowledgement and a mean backoff, a frame takes 17.4 ms or 17.5 ms. The 29th
        # starts in time.
        assert count_losses(outcome, protocol) == {"queue:expired": 50 - 29}


def test_a_fragment_that_finds_the_queue_full_names_the_cause(run):
    outcome = run('duration = 12\n[radio]\nmodel = "ideal"\nqueue = 2\n' + row(2)
                  + "gateways = [0]\n" + flow(1, 0, size=9000, start=7, stop=7.1), "--no-report",
                  protocols="heat")
    assert count_losses(outcome, "heat") == {"queue:full": 1}


@pytest.mark.parametrize("fault, expected", [
    ({"cut": [0, 1]}, "link_break:cut"), ({"stop": 1}, "link_break:neighbor_off"),
    ({"move": 1, "to": [180, 900]}, "link_break:out_of_range"),
    ({"stop": 0}, "unreachable:source_off"), ({"stop": 3}, "unreachable:destination_off"),
    ({"move": 3, "to": [2000, 0]}, "unreachable:partition")], ids=lambda each: str(each))
def test_the_detail_names_the_event(run, fault, expected):
    protocols = ["aodv6-classic", "ns3-aodv-tuned"]
    outcome = run("duration = 2.2\n" + placed((0, 0), (180, 150), (180, -150), (360, 0))
                  + flow(0, 3, rate=1) + event(0, cut=[2, 3]) + event(1.9, restore=[2, 3])
                  + event(1.9, **fault), "--no-report", protocols=",".join(protocols))
    for protocol in protocols:
        assert count_losses(outcome, protocol) == {expected: 1}


def test_a_path_is_longer_than_the_hop_limit(run):
    outcome = run("duration = 12\nhop_limit = 2\n" + row(4) + flow(0, 3, start=9, stop=9.1)
                  + flow(0, "all", start=10, stop=10.1), "--no-report", protocols="tree")
    assert count_losses(outcome, "tree", 0) == count_losses(outcome, "tree", 1) == {
        "hop_limit:too_far": 1}


def test_the_recorder_the_story_and_the_manual_have_the_same_details():
    source = (ROOT / "helper/recorder/outcome.h").read_text()
    recorded = re.findall(r'"(\w+)"', re.search(r"DETAIL_NAMES = {(.*?)}", source, re.S)[1])
    assert set(recorded) == {loss.split(":")[1] for loss in DETAILS}
    rows = re.findall(r"^\| ((?:`\w+`(?:, )?)*) ?\| `(\w+)` \|", (ROOT / "doc/results.md")
                      .read_text().split("## `losses.csv`")[1].split("\n## ")[0], re.M)
    assert {f"{cause}:{detail}" for causes, detail in rows
            for cause in re.findall(r"\w+", causes)} == set(DETAILS)
