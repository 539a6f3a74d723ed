"""./manet6 explain, against captures, packets.csv and times worked out by hand."""

import json
import shutil
import subprocess
from collections import defaultdict

import pytest
from released import frozen
from support import ROOT, SCENARIOS, event, flow, gateways, manet6, row, run_scenario, tshark

from manet6.report.story import story
from manet6.report.story.files import StoredRun
from manet6.scenario import stored_plan
from manet6.system import build

IDEAL = '[radio]\nmodel = "ideal"\ndata_rate = 2\n'
# A packet of 452 bytes is 500 with its headers, and takes 2 ms on that radio.
SIZE, HOP_MS = 452, 2
# The two ends cannot hear each other, so their frames collide. Node 1's burst makes aggregates.
HIDDEN_NODES = (row(3) + flow(0, 2, start=0.1, rate=40, size=300)
                + flow(2, 0, start=0.5, rate=40, size=300)
                + flow(1, 0, start=0.7, stop=0.701, rate=10_000, size=300) + event(1, cut=[1, 2]))
RTS = "0x001b"


def tell(folder, flow_number, seq, receiver=None):
    found = story.gather(StoredRun(folder), int(flow_number), int(seq), receiver)
    return found | {"text": " ".join(story.as_text(found).split())}


def list_events(found):
    return [(step["node"], step["event"]) for step in found["steps"]]


def in_microseconds(seconds):
    return round(float(seconds) * 1e9) // 1000


def merge_captures(folder):
    subprocess.run(["mergecap", "-w", folder / "all.pcapng", *folder.glob("pcap/*.pcap")],
                   check=True)
    return folder / "all.pcapng"


def find_sent(capture, display_filter, *fields):
    """A frame that a node sends has no signal in its own capture."""
    frames = tshark(capture, f"!radiotap.dbm_antsignal && ({display_filter})", "frame.time_epoch",
                    "wlan.ta", "wlan.ra", *fields)
    return [((in_microseconds(time), int(sender[-2:], 16) - 1, int(receiver[-2:], 16) - 1), *rest)
            for time, sender, receiver, *rest in frames]


def list_tries(found, key):
    return sorted((in_microseconds(time), hop["from"], hop["to"])
                  for hop in found["hops"] for time in hop[key])


@pytest.mark.parametrize("radio, protocol", [
    ("", "ns3-aodv"),
    ("rts_threshold = 0\ndata_rate = 2\nqueue = 5\nrouting_first = true", "aodv6"),
    ('standard = "n"\nrts_threshold = 0', "oracle"),
], ids=["b", "rts-and-queue", "aggregates"])
def test_every_story_agrees_with_the_capture_and_the_packets(run, radio, protocol):
    outcome = run(f"duration = 1.5\n[radio]\n{radio}\n" + HIDDEN_NODES, "--pcap", "--no-report",
                  protocols=protocol)
    folder = outcome.out / protocol
    captured, requests, told_requests = defaultdict(list), set(), set()
    for frame, kind, port, payload in find_sent(
            merge_captures(folder), f"udp.dstport >= 10000 || wlan.fc.type_subtype == {RTS}",
            "wlan.fc.type_subtype", "udp.dstport", "udp.payload"):
        if kind == RTS:
            requests.add(frame)
        else:
            captured[int(port) - 10000, int(payload[:8], 16)].append(frame)
    hops = []
    for packet in outcome.packets(protocol):
        found = tell(folder, packet["flow"], packet["seq"])
        hops += found["hops"]
        assert list_tries(found, "data_s") == sorted(captured[found["flow"], found["seq"]])
        told_requests |= set(list_tries(found, "rts_s"))
        if packet["received_s"]:
            arrivals = [step for step in found["steps"] if step["event"] == "received"]
            assert [str(step["node"]) for step in arrivals] == packet["path"].split()[1:]
            assert arrivals[-1]["time_s"] == float(packet["received_s"])
            assert found["delay_parts_ms"]["other"] == 0
            assert sum(found["delay_parts_ms"].values()) == pytest.approx(found["delay_ms"])
    assert max(hop["rts_frames"] + hop["data_frames"] for hop in hops) >= 4
    # The other RTS frames are for routing messages, and for the MAC's own frames.
    assert told_requests <= requests and len(told_requests) >= 0.8 * len(requests)


@pytest.mark.parametrize("kind, protocol, options", [
    ("udp", "heat", []), ("ping", "aodv4", []), ("tcp", "aodv6", []), ("udp", "ns3-dsr", []),
    ("udp", "gpsr", ["--plugin", ROOT / "examples" / "protocol"])])
def test_the_filter_finds_the_packets_frames_and_no_other(run, kind, protocol, options):
    keys = {"bytes": 5000} if kind == "tcp" else {"rate": 20}
    outcome = run("duration = 4.5\n" + row(3) + gateways(0) + flow(1, 0, start=4.02)
                  + flow(2, 0, kind=kind, start=4, **keys), "--pcap", "--no-report", *options,
                  protocols=protocol)
    found = tell(outcome.out / protocol, 1, 5)
    frames = find_sent(merge_captures(outcome.out / protocol), found["filter"])
    assert [frame for frame, in frames] == list_tries(found, "data_s")
    assert found["path"] == [2, 1, 0]


@pytest.mark.parametrize("queue", ["", "queue = 50\n"])
def test_the_waits_of_a_burst_are_those_worked_out_by_hand(run, queue):
    outcome = run("duration = 2\n" + IDEAL + queue + row(3)
                  + flow(0, 2, size=SIZE, rate=2000, stop=1.002), "--no-report", protocols="oracle")
    found = tell(outcome.out / "oracle", 0, 3)
    assert [hop["queue_wait_ms"] for hop in found["hops"]] == pytest.approx(
        [3 * (HOP_MS - 0.5), 0], abs=0.002)
    assert found["delay_parts_ms"]["transmission"] == pytest.approx(2 * HOP_MS, abs=0.002)


@pytest.fixture(scope="module")
def diamond(tmp_path_factory):
    text = (SCENARIOS / "diamond.toml").read_text() + (
        '[variants.no-salvage]\nprotocol = "aodv6"\nSalvage = false\n')
    return run_scenario(tmp_path_factory.mktemp("diamond"), text, "--no-report",
                        protocols="aodv6,no-salvage,ns3-aodv,ns3-olsr,ns3-dsdv,ns3-dsr").out


@pytest.mark.parametrize("protocol", ["aodv6", "ns3-aodv", "ns3-dsr"])
def test_the_first_packet_waits_for_the_search(diamond, protocol):
    found = tell(diamond / protocol, 0, 0)
    own = [event for node, event in list_events(found) if node == 0 and event != "route_changed"]
    assert list(dict.fromkeys(own)) == ["sent", "discovery_started", "request",
                                        "discovery_succeeded", "queued", "transmitted"]
    found_at, = (step["time_s"] for step in found["steps"]
                 if step["event"] == "discovery_succeeded")
    assert found["hops"][0]["route_wait_ms"] == pytest.approx(1000 * (found_at - 2))
    assert ("Changes of routes are missing" in found["text"]) == protocol.startswith("ns3")


def test_a_packet_is_salvaged_after_a_local_repair(diamond):
    found = tell(diamond / "aodv6", 0, 41)
    assert [(hop["from"], hop["to"], hop["result"]) for hop in found["hops"]] == [
        (0, 1, "acked"), (1, 3, "failed"), (1, 3, "failed"), (1, 0, "acked"), (0, 2, "acked"),
        (2, 3, "acked")]
    assert (found["hops"][1]["link"], found["hops"][1]["distance_m"]) == ("link_break:cut", 234.3)
    assert [event for node, event in list_events(found) if node == 1][-9:] == [
        "link_lost", "route_changed", "repair_started", "request", "request", "route_changed",
        "repair_succeeded", "salvaged", "transmitted"]
    assert "It has been here before" in found["text"] and found["previous_path"] == [0, 1, 3]


@pytest.mark.parametrize("protocol", ["no-salvage", "ns3-aodv", "ns3-olsr", "ns3-dsr"])
def test_a_packet_dies_on_the_cut_link(diamond, protocol):
    text = tell(diamond / protocol, 0, 41)["text"]
    assert "Gives the packet up after 7 data frames to node 3" in text
    assert f"under {protocol}" in text and "Lost at node 1 as link_break (cut)" in text


def test_a_packet_that_dsdv_keeps_has_no_hop(diamond):
    found = tell(diamond / "ns3-dsdv", 0, 41)
    assert (found["hops"], found["detail"]) == ([], "never_sent")


def test_a_multicast_is_told_whole_or_for_one_receiver(run):
    folder = run("duration = 11\n" + IDEAL + row(4) + flow(0, "all", start=9, stop=9.1)
                 + event(8.99, cut=[2, 3]), "--no-report", protocols="tree").out / "tree"
    whole = tell(folder, 0, 0)
    assert [(each["to"], each["path"]) for each in whole["receivers"]] == [
        (1, [0, 1]), (2, [0, 1, 2]), (3, [])]
    assert "It reached 2 of 3 receivers" in whole["text"]
    assert "node 3: lost as unreachable (partition)" in whole["text"]
    near = tell(folder, 0, 0, receiver=1)
    assert {node for node, _ in list_events(near)} == {0, 1} and near["delay_ms"] > 0


def test_a_ping_is_followed_there_and_back_and_tcp_through_its_retransmission(run):
    folder = run("duration = 6\n" + row(2) + gateways(0) + flow(1, "internet", kind="ping")
                 + flow(1, 0, kind="tcp", bytes=10 ** 6, start=2) + event(2.1, cut=[0, 1])
                 + event(2.5, restore=[0, 1]), "--no-report", protocols="oracle").out / "oracle"
    assert [each for each in list_events(tell(folder, 0, 1)) if each[1] != "route_changed"] == [
        (1, "sent"), (1, "transmitted"), (0, "received"), ("internet", "received"),
        ("internet", "arrived"), ("internet", "sent"), (0, "received"), (0, "transmitted"),
        (1, "received"), (1, "arrived")]
    late = next(found for seq in range(1000) if (found := tell(folder, 1, seq))["delay_ms"] > 400)
    assert "TCP sends it again" in late["text"] and late["delay_parts_ms"]["retransmission"] > 400


@pytest.mark.parametrize("table", frozen("stored/runs/*/*/packets.csv"),
                         ids=lambda path: "-".join(path.parts[-3:-1]))
def test_a_releases_results_tell_the_ends_and_what_is_missing(table):
    for line in table.read_text().splitlines()[1::25]:
        number, seq, *_, outcome, _, _, path = line.split(",")
        found = tell(table.parent, number, seq)
        assert found["receivers"] or (found["outcome"], found["path"]) == (
            outcome, [int(node) for node in path.split()])
        assert found["hops"] is None and "the folder has no trace.csv" in found["text"]
        assert "payload" not in found["filter"]


def run_again(source, folder, **changes):
    """Runs a stored plan with the runner alone. A change to None removes the key."""
    plan = {key: value for key, value in (stored_plan.read(source)[0] | changes).items()
            if value is not None or key not in changes}
    (folder / "plan.json").write_text(json.dumps(plan))
    subprocess.run([build.RUNNER, folder / "plan.json", folder], env=build.environment(),
                   check=True, stdout=subprocess.DEVNULL)


@pytest.mark.parametrize("changes", [{"trace_limit": None}, {"bench": "recorded"}], ids=str)
@pytest.mark.parametrize("protocol", ["aodv6", "ns3-dsr"])
def test_a_study_or_benchmark_has_no_trace_and_the_same_packets(diamond, tmp_path, protocol,
                                                                changes):
    run_again(diamond / protocol, tmp_path, **changes)
    assert not (tmp_path / "trace.csv").exists()
    for name in ("packets.csv", "losses.csv"):
        assert (tmp_path / name).read_bytes() == (diamond / protocol / name).read_bytes()


def test_a_trace_ends_at_its_limit(diamond, tmp_path):
    run_again(diamond / "aodv6", tmp_path, trace_limit=5000)
    assert 5000 <= (tmp_path / "trace.csv").stat().st_size < 5200
    assert tell(tmp_path, 0, 0)["hops"] == tell(diamond / "aodv6", 0, 0)["hops"]
    late = tell(tmp_path, 0, 41)
    assert late["hops"] is None and "reached its size limit" in late["text"]


def test_the_command_prints_text_or_json(diamond):
    found = tell(diamond / "aodv6", 0, 41)
    assert " ".join(manet6("explain", diamond / "aodv6", 0, 41).stdout.split()) == found.pop("text")
    assert json.loads(manet6("explain", diamond / "aodv6", 0, 41, "--json").stdout) == found


def test_the_manual_shows_the_real_story(diamond):
    assert story.as_text(tell(diamond / "aodv6", 0, 41)) in (ROOT / "doc/explain.md").read_text()


@pytest.mark.parametrize("arguments, words", [
    (["", 0, 0], "give one protocol's folder"),
    (["nothing", 0, 0], "there is no such folder"),
    (["aodv6", 1, 0], "there is no flow 1; the run has only flow 0"),
    (["aodv6", 0, 90], "there is no packet 90; flow 0 has packets 0 to 89"),
    (["aodv6", 0, 0, "--to", 3], "is only for a multicast")])
def test_bad_arguments_are_refused(diamond, arguments, words):
    done = manet6("explain", diamond / arguments[0], *arguments[1:])
    assert done.returncode == 2 and words in done.stderr


@pytest.mark.parametrize("name, damage", [
    ("trace.csv", lambda text: text[:len(text) // 2]),
    ("trace.csv", lambda text: text.replace(",6.100000000,", ",6.200000000,")),
    ("packets.csv", lambda text: ""),
    ("summary.json", lambda text: "[]")], ids=["cut", "another-run", "empty", "no-table"])
def test_damaged_files_are_refused(diamond, tmp_path, name, damage):
    folder = shutil.copytree(diamond / "aodv6", tmp_path / "copy")
    (folder / name).write_text(damage((folder / name).read_text()))
    done = manet6("explain", folder, 0, 41)
    assert done.returncode == 2 and "its files are damaged" in done.stderr
