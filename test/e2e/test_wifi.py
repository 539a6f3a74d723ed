"""Linux's own 802.11 stack, on the radios of mac80211_hwsim."""

import subprocess
import sys
from pathlib import Path

import pytest
import thesis
from support import SCENARIOS, flow, row

from manet6.system import guest

pytestmark = [pytest.mark.full, pytest.mark.real_time]


def test_link_feedback_mends_a_cut_in_a_diamond(run):
    outcome = run(SCENARIOS / "diamond.toml", "--on", "hwsim", command="testbed")
    summary = outcome.summary()
    paths = {(float(packet["sent_s"]) > 6.05, packet["path"]) for packet in outcome.packets()
             if packet["outcome"] == "delivered"}
    assert {(False, "0 1 3"), (True, "0 2 3")} <= paths and (True, "0 1 3") not in paths
    assert summary["flows"][0]["longest_gap_s"] < 1
    assert "hello" not in summary["control"] and summary["counters"]["link_lost"] >= 1
    assert "other" not in outcome.lost()


def test_heat_records_routes_and_follows_them_back(run):
    outcome = run(thesis.ROUTE_RECORDING, "--on", "hwsim", command="testbed",
                  protocols="heat-classic")
    assert thesis.paths(outcome, "heat-classic", 0, 99) == {"4 3 2 1 0"}


def test_a_tree_forms(run):
    outcome = run("duration = 20\n" + row(4) + flow(3, 0, kind="ping", start=15, stop=19), "--on",
                  "hwsim", command="testbed", protocols="tree")
    assert [(node["logical"].count("."), node["parent"])
            for node in outcome.summary("tree")["nodes"]] == [(0, None), (1, 0), (2, 1), (3, 2)]
    assert thesis.paths(outcome, "tree", 0, 99) == {"3 2 1 0"}


def test_a_daemon_routes_over_measured_links(run, tmp_path):
    (tmp_path / "links.csv").write_text("start_s,stop_s,from,to,kind,sent,received\n" + "".join(
        f"0,9,{ends},broadcast,9,9\n" for ends in ("0,1", "1,0", "1,2", "2,1")))
    outcome = run('duration = 12\n[nodes]\nlinks = "links.csv"\n' + flow(0, 2, start=9, stop=11),
                  "--on", "hwsim", "--daemon", "babel=babeld -I {dir}/pid -h 0.5 {iface}",
                  command="testbed", protocols="babel")
    assert [packet["path"] for packet in outcome.packets("babel")] == ["0 1 2"] * 8


def test_the_router_and_a_field_run_on_wifi_interfaces(tmp_path):
    guest.prepare()
    done = subprocess.run([*guest.command(tmp_path), sys.executable, "-m", "pytest", "--tb=short",
                           "--color=no", Path(__file__).with_name("in_guest.py")],
                          text=True, capture_output=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_guest_that_never_starts_is_given_up(tmp_path, monkeypatch, capsys):
    hung = tmp_path / "qemu-system-x86_64"
    hung.write_text("#!/bin/sh\nexec sleep 600\n")
    hung.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    monkeypatch.setattr(guest, "_BOOT_SECONDS", 0.5)
    assert guest._run(tmp_path, ["true"]) == 1
    assert "has not started" in capsys.readouterr().err
