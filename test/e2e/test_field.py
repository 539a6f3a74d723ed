"""./manet6 field on four stand-in laptops, and ./manet6 merge of their logs."""

import json
import shutil
import signal
import subprocess
import time

import pytest
from laptops import (CLOCKS, CORRIDOR, SCENARIO, Laptops, check_corridor, delays_ms, link_shares,
                     replay)
from support import MANET6, Outcome, event, flow, gateways, manet6, row

from manet6.commands.field import read_start
from manet6.scenario import cues
from manet6.scenario.movement import Point
from manet6.system.errors import Failure
from manet6.system.lab import Lab, children_of, wait_until

pytestmark = pytest.mark.real_time
PAIR = {(0, 1): (1, 1)}
CHAIN = PAIR | {(1, 2): (1, 1)}
BABEL = "babel=babeld -I {dir}/pid -S {dir}/state -h 0.2 -w {iface}"
HOP_MS = 8


@pytest.fixture(scope="module")
def corridor(tmp_path_factory):
    """One run, which many tests merge."""
    with Lab() as lab:
        try:
            laptops = Laptops(lab, tmp_path_factory.mktemp("corridor"), CORRIDOR, delay_ms=HOP_MS)
        except Failure as failure:
            pytest.skip(f"needs network namespaces: {failure}")
        laptops.before = laptops.describe_host(1)
        laptops.shown = laptops.run(SCENARIO, "--protocol", "aodv6", clocks=CLOCKS)
        laptops.merged = laptops.merge()
        yield laptops


def copy_logs(corridor, folder):
    return [shutil.copytree(corridor.logs(node), folder / str(node)) for node in range(4)]


def merge(folder, *logs):
    done = manet6("merge", *logs, "--out", folder / "out")
    summary = folder / "out" / "aodv6" / "summary.json"
    return done, json.loads(summary.read_text()) if done.returncode == 0 else None


def test_the_merge_has_the_delivery_the_paths_and_the_grey_link(corridor):
    check_corridor(corridor, corridor.merged, "aodv6")
    page = (corridor.merged.out / "report.html").read_text()
    assert "Measured links and the grey zone" in page and "aodv6 simulated" in page
    assert corridor.describe_host(1) == corridor.before
    assert manet6("report", corridor.merged.out).returncode == 0
    assert (corridor.merged.out / "report.html").read_text() == page


def test_delays_are_right_although_the_clocks_are_seconds_apart(corridor):
    for number in (0, 1):
        delays = delays_ms(corridor.merged, "aodv6", number)
        assert delays[len(delays) // 2] == pytest.approx(2 * HOP_MS, abs=5)
    for clock, ahead in zip(corridor.merged.summary()["field"]["clocks"], CLOCKS, strict=True):
        assert abs(clock["offset_s"] - ahead) * 1e3 <= min(clock["uncertainty_ms"] + 0.1, 5)
        assert clock["started_s"] < 0.3
    assert "clock differs, so this laptop starts" in corridor.shown[3]


def test_the_measured_links_give_the_same_delivery_in_a_simulation(corridor):
    assert replay(corridor.merged, "aodv6", (1, 2, 3)) == pytest.approx(
        corridor.merged.summary()["delivery_ratio"], abs=0.05)


def test_each_laptop_writes_the_links_that_it_hears(corridor):
    shares = link_shares(corridor.logs(3) / "aodv6" / "links.csv")
    assert shares == pytest.approx({(2, 3, "broadcast"): 1, (2, 3, "unicast"): 0.6}, abs=0.05)
    assert "heard node 2: broadcasts" in corridor.shown[3]


def test_a_missing_relay_leaves_the_paths_through_it(corridor):
    outcome = corridor.merge(nodes=[0, 2, 3], out="no-relay")
    summary = outcome.summary()
    assert summary["partial"] and summary["problems"][0] == "node 1 has no log"
    assert "aodv6 in the field (partial)" in outcome.done.stdout and summary["goodput_kbps"] is None
    assert [(each["sent"], each["delivered"]) for each in summary["flows"]] == [(260, 260), (0, 0),
                                                                                (52, 52)]
    assert "the delays to and from node 2 are not reliable" in summary["problems"][1]
    assert {(packet["path"], packet["shortest_hops"]) for packet in outcome.packets()
            if packet["outcome"] == "delivered"} == {("0 1 2", "2"), ("2 1 0", "2")}


def test_packets_for_a_missing_laptop_do_not_count_as_lost(corridor):
    summary = corridor.merge("--no-report", nodes=[0, 1, 2], out="no-sink").summary()
    assert summary["flows"][1]["sent"] == 0 and summary["delivery_ratio"] == 1
    assert "260 packets are left out" in summary["problems"][1]


@pytest.mark.parametrize("tail, words", [(b"", "is cut off"), (b"\0\0\0\n{}\n", "is damaged")])
def test_a_log_counts_as_far_as_it_is_whole(corridor, tmp_path, tail, words):
    logs = copy_logs(corridor, tmp_path)
    log = logs[2] / "aodv6" / "log.jsonl"
    log.write_bytes(log.read_bytes().partition(b'\n{"t":9.')[0][:-9] + tail)
    done, summary = merge(tmp_path, *logs)
    assert summary["partial"] and "the log of node 2 ends at 9" in done.stderr
    assert words in done.stderr
    first = summary["flows"][0]
    assert 100 < first["delivered"] == first["sent"] < 140


def test_a_frame_that_only_its_receiver_logged_keeps_its_path(corridor, tmp_path):
    logs = copy_logs(corridor, tmp_path)
    log = logs[1] / "aodv6" / "log.jsonl"
    log.write_text("".join(line for line in log.read_text().splitlines(keepends=True)
                           if not ('"e":"out"' in line and '"flow":0,"number":7,' in line)))
    done, summary = merge(tmp_path, *logs)
    assert summary["reachable_ratio"] == corridor.merged.summary()["reachable_ratio"]
    assert {packet["path"] for packet in Outcome(tmp_path / "out", done).packets()
            if packet["flow"] == "0"} == {"0 1 2"}


def test_drifting_clocks_are_followed(corridor, tmp_path):
    logs = copy_logs(corridor, tmp_path)
    log = logs[2] / "aodv6" / "log.jsonl"
    log.write_text("".join(json.dumps(record | {"t": record["t"] * (1 + 180e-6)}) + "\n"
                           for record in corridor.records(2, "aodv6")))
    assert merge(tmp_path, *logs)[1]["problems"] == []
    packets = [corridor.merged.packets(), Outcome(tmp_path / "out", None).packets()]
    delays = [[float(each["received_s"]) - float(each["sent_s"]) for each in found
               if each["flow"] == "0" and each["received_s"]] for found in packets]
    assert delays[1] == pytest.approx(delays[0], abs=0.0005)


def change(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize("spoil, words", [
    (lambda logs: shutil.copytree(logs[0], logs[1], dirs_exist_ok=True), "are both logs of node 0"),
    (lambda logs: change(logs[1] / "field.json", '"duration": 16', '"duration": 17'), "is damaged"),
    (lambda logs: (logs[1] / "field.json").unlink(), "has no field.json"),
    (lambda logs: shutil.copy(logs[0] / "aodv6/log.jsonl", logs[1] / "aodv6"),
     "is the log of another"),
    (lambda logs: change(logs[1] / "aodv6/log.jsonl", '"digest":"1', '"digest":"'),
     "are not from the same run"),
    (lambda logs: [(each / "aodv6/log.jsonl").write_text('{"t') for each in logs],
     "no turn has begun"),
])
def test_logs_that_do_not_fit_are_refused(corridor, tmp_path, spoil, words):
    logs = copy_logs(corridor, tmp_path)
    spoil(logs)
    done, _ = merge(tmp_path, *logs)
    assert done.returncode == 2 and words in done.stderr


def test_logs_of_different_scenarios_are_refused(lab, corridor, tmp_path):
    laptops = Laptops(lab, tmp_path, PAIR)
    (tmp_path / "scenario.toml").write_text("duration = 1\n" + row(2))
    start = round(time.time() + 3)
    shown = [process.communicate()[0] for process in [
        laptops.start_one(node, start, "--protocol", "aodv6", "--seed", node) for node in (0, 1)]]
    assert "runs another scenario" in shown[0]
    done, _ = merge(tmp_path, laptops.logs(0), laptops.logs(1))
    assert done.returncode == 2 and "different scenarios; they differ in seed" in done.stderr
    again = laptops.start_one(0, start + 60, "--protocol", "aodv6")
    assert "has the logs of another run" in again.communicate()[0] and again.returncode == 2


def test_protocols_and_a_daemon_take_turns_and_repeat(lab, tmp_path):
    laptops = Laptops(lab, tmp_path, CHAIN)
    before = laptops.describe_host(0)
    laptops.run("duration = 4\n" + row(3) + gateways(0)
                + flow(2, "internet", kind="ping", start=2.5, stop=3.5)
                + flow("internet", 1, start=2.5, stop=3.5)
                + flow(2, 0, kind="tcp", bytes=30_000, start=2.5),
                "--protocol", "aodv6,babel,oracle", "--pause", 2, "--repeat", 2, "--daemon",
                BABEL.replace("{iface}", "-C 'redistribute ip ::/0 le 0 allow' {iface}"))
    outcome = laptops.merge()
    for name in ("aodv6", "babel", "repeat-2/aodv6", "repeat-2/babel"):
        summary = outcome.summary(name)
        assert (summary["delivery_ratio"], summary["problems"]) == (1, []), name
        assert summary["flows"][2]["completed"] and summary["cost"]["router_peak_mb"] > 0
        assert {(packet["flow"], packet["path"]) for packet in outcome.packets(name)} == {
            ("0", "2 1 0"), ("1", "0 1"), ("2", "2 1 0")}
    assert "babel in the field (repeat 2)" in outcome.done.stdout
    assert outcome.summary("simulated/oracle")["delivery_ratio"] == 1
    assert laptops.describe_host(0) == before


def test_a_cut_link_and_a_stopped_node_have_their_causes(lab, tmp_path):
    laptops = Laptops(lab, tmp_path, CHAIN | {(0, 2): (1, 1), (0, 3): (1, 1)})
    processes = laptops.start("duration = 6\n" + row(4, 50) + flow(0, 2, rate=20, stop=5.5)
                              + flow(0, 3, rate=10, stop=5.5) + event(4, stop=3),
                              "--protocol", "aodv6-classic")
    log = laptops.logs(0) / "aodv6-classic" / "log.jsonl"
    wait_until(lambda: log.exists() and '{"t":2.' in log.read_text(), "the third second")
    laptops.set_link(0, 2, 0, 0)
    assert [process.wait() for process in processes] == [0] * 4
    heard = link_shares(laptops.logs(2) / "aodv6-classic" / "links.csv")
    assert heard[1, 2, "broadcast"] == 1 and 0.25 < heard[0, 2, "broadcast"] < 0.5
    outcome = laptops.merge("--no-report")
    summary = outcome.summary("aodv6-classic")
    assert (summary["problems"], summary["field"]["grey_links"]) == ([], [])
    lost = outcome.lost("aodv6-classic")
    assert set(lost) == {"link_break", "unreachable"} and min(lost.values()) >= 14
    assert [packet["path"] for packet in outcome.packets("aodv6-classic")
            if packet["flow"] == "0"][-1] == "0 1 2"


@pytest.mark.parametrize("protocol, target, number", [
    ("aodv6", 0, signal.SIGINT), ("aodv6", 0, signal.SIGKILL), ("aodv6", 1, signal.SIGKILL),
    ("aodv6", 2, signal.SIGKILL), ("babel", 1, signal.SIGKILL)])
def test_whatever_ends_a_run_the_log_is_whole_and_the_host_restored(lab, tmp_path, protocol, target,
                                                                    number):
    """The target is the command, the program of its turn, or the router."""
    laptops = Laptops(lab, tmp_path, PAIR)
    before = laptops.describe_host(0)
    first, second = laptops.start("duration = 60\n" + row(2) + gateways(0) + flow(0, 1, start=0),
                                  "--protocol", protocol, "--daemon", BABEL, margin=1)
    log = laptops.logs(0) / protocol / "log.jsonl"
    wait_until(lambda: log.exists() and log.read_text().count('"e":"sent"') > 2, "the flow")
    pid = first.pid
    for _ in range(target):
        pid = children_of(pid)[-1]
    laptops.hosts[0].run("kill", f"-{number}", str(pid))
    second.terminate()
    assert first.wait() != 0 and second.wait() == 1
    wait_until(lambda: laptops.describe_host(0) == before, "the settings")
    assert laptops.records(0, protocol)[0]["e"] == "begin"
    assert laptops.merge("--no-report").summary(protocol)["partial"]


def test_a_full_disk_ends_the_run_and_leaves_no_hole_in_the_log(lab, tmp_path):
    laptops = Laptops(lab, tmp_path, PAIR)
    before = laptops.describe_host(0)
    laptops.logs(0).mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=40k", "small", laptops.logs(0)], check=True)
    lab.callback(subprocess.run, ["umount", "--lazy", laptops.logs(0)], check=True)
    first, second = laptops.start("duration = 60\n" + row(2) + flow(0, 1, rate=100, start=0),
                                  "--protocol", "aodv6", margin=1)
    assert "No space left on device" in first.communicate()[0] and first.returncode == 1
    second.terminate()
    assert second.wait() == 1 and laptops.describe_host(0) == before
    assert laptops.records(0, "aodv6")[-1]["e"] not in ("end", "close")
    assert laptops.merge().summary()["partial"]


def test_a_daemon_that_dies_is_reported_and_the_next_turn_runs(lab, tmp_path):
    laptops = Laptops(lab, tmp_path, PAIR)
    processes = laptops.start("duration = 1\n" + row(2), "--protocol", "bad,babel", "--pause", 2,
                              "--daemon", "bad=sh -c 'echo out of luck; exit 7'", "--daemon", BABEL)
    shown = processes[0].communicate()[0]
    assert "exit status 7; its last output:\n    out of luck" in shown
    assert [process.wait() for process in processes] == [1, 1]
    outcome = laptops.merge("--no-report")
    assert "ended with exit status 7" in outcome.summary("bad")["problems"][0]
    assert not outcome.summary("babel")["partial"]


@pytest.mark.parametrize("options, words", [
    (["--start", "noon"], "--start: must be HH:MM:SS or Unix seconds"),
    (["--start", "1000000000"], "is over by now"),
    (["--node", "2"], "--node: there is no node 2"),
    (["--iface", "wlan9"], "--iface: there is no interface"),
    (["--repeat", "0"], "--repeat: must be"),
    (["--set", "nodes.addresses=auto"], "use fixed or home addresses"),
    ([], "lo is neither wifi nor Ethernet"),
])
def test_bad_input(lab, tmp_path, options, words):
    (tmp_path / "a.toml").write_text('protocols = ["aodv6"]\n' + row(2) + flow(0, 1))
    process = lab.host().start(MANET6, "field", tmp_path / "a.toml", "--node", "0",
                               "--iface", "lo", "--start", str(round(time.time() + 60)), "--out",
                               tmp_path / "out", *options)
    assert words in process.communicate()[0] and process.returncode == 2


def test_a_time_of_day_is_the_nearest_one():
    before_midnight = time.mktime((2024, 5, 1, 23, 58, 0, 0, 0, -1))
    assert read_start("00:03:00", before_midnight) == before_midnight + 300
    assert read_start("23:57", before_midnight) == before_midnight - 60


def test_a_track_becomes_a_few_orders():
    track = [Point(0, 0, 0),
             *(Point(10 + second, second, 0.3 * (second % 2)) for second in range(21)),
             Point(40, 20, 0), Point(45, 20, 10), Point(60, 20, 10)]
    plan = {"tracks": [track], "duration": 60, "events": [{"at": 50, "cut": [0, 1]}]}
    assert [text for _, text in cues.list_during_turn(plan, 0)] == [
        "at 10 s: walk to (20, 0): 20 m in 20 s, at 1.0 m/s", "at 30 s: stop at (20, 0)",
        "at 40 s: walk to (20, 10): 10 m in 5 s, at 2.0 m/s", "at 45 s: stop at (20, 10)",
        "at 50 s: cut the link from node 0 to node 1 yourself"]
