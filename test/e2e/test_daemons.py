"""--daemon: a Linux routing daemon as one more protocol of a testbed."""

import csv
import subprocess
import sys
from pathlib import Path

import pytest
from support import MANET6, SCENARIOS, Outcome, event, flow, gateways, manet6, placed, row

from manet6.system.lab import wait_until

BABEL = "babel=babeld -I {dir}/pid -S {dir}/state -h 0.2 -H 0.2 {iface}"


def details(outcome, protocol):
    with open(outcome.out / protocol / "losses.csv", newline="") as file:
        return {(each["node"], each["cause"], each["detail"]) for each in csv.DictReader(file)}


def script(folder, text):
    """A daemon that sends one message, so that it counts as started."""
    (folder / "daemon").write_text(f"""#!/bin/sh
{sys.executable} -c 'import socket
message = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
message.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
message.sendto(b"hello", ("10.255.255.255", 4305))'
{text}
""")
    (folder / "daemon").chmod(0o755)
    return f"own={folder / 'daemon'} {{node}} {{iface}} {{address}}"


def list_commands():
    return b"".join(subprocess.run(["cat", *Path("/proc").glob("[0-9]*/cmdline")],
                                   capture_output=True).stdout.split(b"\0"))


@pytest.mark.parametrize("medium", ["veth", "wifi"])
def test_babeld_runs_beside_our_router(lab, run, medium):
    scenario = ("duration = 7\n" + row(4) + gateways(0) + flow(0, 3, start=3, stop=5.5)
                + flow(3, "internet", kind="ping", start=3.1, stop=5.5)
                + flow(3, 1, kind="tcp", bytes=20_000, start=5.6))
    outcome = run(scenario, "--on", medium, "--max-lag", "5000", "--daemon",
                  BABEL.replace("{iface}", "-C 'redistribute ip ::/0 le 0 allow' {iface}"),
                  command="testbed", protocols="babel" if medium == "veth" else "aodv6,babel",
                  report=True)
    summary = outcome.summary("babel")
    assert summary["delivery_ratio"] == 1 and summary["flows"][2]["completed"]
    assert {(packet["flow"], packet["path"]) for packet in outcome.packets("babel")} == {
        ("0", "0 1 2 3"), ("1", "3 2 1 0"), ("2", "3 2 1")}
    assert summary["control"]["udp_6696"] > 50 and set(summary["control"]) <= {"udp_6696", "mld"}
    assert 0.5 < summary["cost"]["router_peak_mb"] < 10 and summary["nodes"][1]["cpu_s"] > 0
    assert (outcome.out / "babel" / "daemon" / "node-3.log").exists()
    assert not (outcome.out / "simulated" / "babel").exists()
    assert manet6("report", outcome.out).returncode == 0


def test_each_loss_has_its_cause(lab, run, tmp_path):
    routes = script(tmp_path, """
[ "$3" = 10.0.0.$(($1 + 1)) ] || exit 1
case $1 in
0) for to in 3 4 5 6; do ip route add 10.0.0.$to via 10.0.0.2 dev $2 onlink; done ;;
1) ip route add 10.0.0.3 dev $2
   ip route add 10.0.0.4 via 10.0.0.1 dev $2 onlink
   ip route add 10.0.0.6 via 10.0.0.4 dev $2 onlink ;;
3) ip route add 10.0.0.6 via 10.0.0.2 dev $2 onlink ;;
esac
exec sleep 100""")
    scenario = ("duration = 3\n" + placed((0, 0), (200, 0), (300, 0), (150, 0), (250, 50), (9, 9))
                + event(1.9, cut=[1, 2])
                + "".join(flow(0, to, rate=1, stop=2.5 if to == 2 else 1.5) for to in range(1, 6)))
    outcome = run(scenario, "--on", "veth", "--daemon4", routes, command="testbed", protocols="own")
    assert details(outcome, "own") == {("0", "no_route", "refused"), ("1", "link_break", "cut"),
                                       ("0", "no_route", "loop"), ("1", "no_route", "no_entry"),
                                       ("3", "hop_limit", "loop")}
    assert outcome.summary("own")["control"]["udp_4305"] == 6


def test_a_rebooted_daemon_starts_afresh(lab, run):
    outcome = run("duration = 8\n" + row(3) + flow(0, 2, start=6.5, stop=7.5) + event(1, start=1),
                  "--on", "veth", "--daemon", BABEL.replace("babeld", "babeld -D -L {dir}/log"),
                  command="testbed", protocols="babel")
    assert outcome.summary("babel")["delivery_ratio"] == 1


@pytest.mark.parametrize("command, words", [
    ("sh -c 'echo no such option; exit 3'",
     "ended with exit status 3; its last output:\n    no such"),
    ("sh -c 'sleep 0.5; echo bye; kill -SEGV $$'", "crashed: Segmentation fault; its last output:"),
    ("sh -c 'echo waiting; sleep 100'",
     "never started to route, and sent no message; its last output"),
])
def test_a_daemon_that_fails_is_reported_and_the_others_still_run(lab, tmp_path, command, words):
    (tmp_path / "a.toml").write_text('duration = 1\nprotocols = ["aodv6"]\n' + row(2))
    done = manet6("testbed", tmp_path / "a.toml", "--on", "veth", "--daemon", f"bad={command}",
                  "--out", tmp_path, "--no-report")
    assert done.returncode == 1 and words in done.stderr and "bad on node" in done.stderr
    assert Outcome(tmp_path, done).summary()["valid"] and not (tmp_path / "bad").exists()


def test_no_process_outlives_a_killed_testbed(lab, tmp_path):
    (tmp_path / "a.toml").write_text("duration = 100\n" + row(2))
    mark = f"{tmp_path}/mark"
    command = subprocess.Popen(
        [MANET6, "testbed", tmp_path / "a.toml", "--on", "veth", "--out", tmp_path,
         "--protocol", "x", "--daemon",
         f"x=setsid -f sh -c 'trap \"\" TERM; touch {mark}; sleep 1000; : {mark}'"],
        stderr=subprocess.DEVNULL)
    wait_until(Path(mark).exists, "the daemon")
    command.terminate()
    command.wait()
    wait_until(lambda: mark.encode() not in list_commands(), "the daemon's end")


@pytest.mark.parametrize("options, words", [
    (["--daemon", "babeld"], "must be NAME=COMMAND"),
    (["--daemon", "x=no-such-program"], 'there is no program "no-such-program"'),
    (["--daemon", "x=sh -c 'true"], "no closing quotation"),
    (["--daemon", "x=sh {interface}"], "{interface} is unknown"),
    (["--daemon", "aodv6=sh"], "is taken by a built-in protocol"),
    (["--daemon", "../x=sh"], "must have at most"),
    (["--daemon", "x=sh", "--daemon4", "x=sh"], "is named twice"),
    (["--protocol", "babel"], "protocols"),
    (["--daemon", "x=sh", "--protocol", "x", "--set", "flows.0.to=all"], "carries no multicast"),
])
def test_bad_daemons(tmp_path, options, words):
    done = manet6("testbed", SCENARIOS / "diamond.toml", "--on", "veth", "--out", tmp_path,
                  *options)
    assert done.returncode == 2 and words in done.stderr
