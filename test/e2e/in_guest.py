"""Runs only in the guest that test_wifi.py starts, with two radios that hear each other."""

import json
import subprocess

import pytest
from laptops import CLOCKS, CORRIDOR, SCENARIO, Laptops, check_corridor, delays_ms, replay
from support import MANET6, pings

from manet6.system.lab import wait_until


def settings(host):
    # A radio that has never been up shows no power.
    return host.run("sh", "-c", "iw dev | grep -v txpower; ip -brief address; ethtool -k wlan0")


def test_a_router_joins_a_cell_keeps_it_and_gives_the_interface_back(lab):
    first, second = hosts = [lab.host(), lab.host()]
    for radio, host in enumerate(hosts):
        subprocess.run(["iw", f"phy{radio}", "set", "netns", str(host.pid)], check=True)
    before = settings(first)

    def refusal(*options):
        return first.run(MANET6, "node", "--iface", "wlan0", "--address", "fd00::1", *options,
                         check=False)

    assert "wlan0 is not in ad hoc mode; give --ssid" in refusal()
    assert "cannot join at 2413 MHz" in refusal("--ssid", "mesh", "--frequency", "2413")

    router = first.start_router("fd00::1", "--iface", "wlan0", "--ssid", "mesh")
    # The other is in the cell before its router starts.
    bssid = first.run("iw", "wlan0", "link").split()[2]
    second.run("sh", "-ec", "iw wlan1 set type ibss; ip link set wlan1 up; "
                            f"iw wlan1 ibss join mesh 2412 fixed-freq {bssid}")
    second.start_router("fd00::2", "--iface", "wlan1")
    # A silent neighbour is forgotten sooner than `status` may start in a slow guest.
    traffic = first.start("ping", "-6", "-q", "-i", "0.5", "fd00::2")
    assert pings(first, "fd00::2", 1, "-W", "20")

    state = json.loads(first.run(MANET6, "status", "--json"))
    traffic.terminate()
    assert state["interfaces"][0]["link_detection"] == "link feedback"
    assert "hello" not in state["messages_sent"]
    neighbor, = state["neighbors"]
    assert neighbor["address"] == "fd00::2" and neighbor["signal_dbm"] < 0
    assert neighbor["failed_frames"] == 0

    first.run("ip", "link", "set", "wlan0", "down")
    wait_until(lambda: not first.status()["interfaces"][0]["up"], "the news")
    first.run("ip", "link", "set", "wlan0", "up")
    first.wait_for_links()
    assert pings(first, "fd00::2", 1, "-W", "20")

    router.terminate()
    assert router.wait() == 0
    assert settings(first) == before


def test_a_field_run_on_four_radios(lab, tmp_path):
    laptops = Laptops(lab, tmp_path, CORRIDOR, "hwsim")
    before = laptops.describe_host(1)
    # The programs start slowly in a guest.
    laptops.run(SCENARIO, "--protocol", "aodv6", clocks=CLOCKS, margin=30)
    outcome = laptops.merge("--no-report")
    check_corridor(laptops, outcome, "aodv6")
    assert laptops.describe_host(1) == before
    summary = outcome.summary()
    offsets = [clock["offset_s"] for clock in summary["field"]["clocks"]]
    assert offsets == pytest.approx(CLOCKS, abs=0.005)
    assert delays_ms(outcome, "aodv6", 0)[0] > 0
    assert ",-88\n" in (outcome.out / "aodv6" / "links.csv").read_text()
    assert replay(outcome, "aodv6", [1]) == pytest.approx(summary["delivery_ratio"], abs=0.05)
