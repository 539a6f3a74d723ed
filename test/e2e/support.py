"""Helpers that run the command line as a user does."""

import csv
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from manet6.system.lab import wait_until

ROOT = Path(__file__).resolve().parents[2]
MANET6 = ROOT / "manet6"
SCENARIOS = ROOT / "examples" / "scenarios"


def manet6(*arguments, **options):
    return subprocess.run([MANET6, *map(str, arguments)], text=True, capture_output=True,
                          stdin=subprocess.DEVNULL, **options)


def flow(source, destination, **keys):
    lines = {"from": source, "to": destination, "start": 1} | keys
    return "[[flows]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in lines.items())


def event(at, **keys):
    return f"[[events]]\nat = {at}\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())


def gateways(*nodes):
    """Put it after `row` or `placed`."""
    return f"gateways = {list(nodes)}\n"


def per_node(key, values):
    """Put it after `row` or `placed`."""
    return f"{key} = {json.dumps(list(values))}\n"


def placed(*positions):
    return f"[nodes]\npositions = {[list(position) for position in positions]}\n"


def row(count, spacing=200):
    return placed(*((spacing * node, 0) for node in range(count)))


def tshark(capture, display_filter, *fields, is_growing=False):
    """A list of field values for each frame that passes the filter.

    A capture that is still being written may end within a frame.
    """
    command = ["tshark", "-n", "-r", capture, "-o", "udp.check_checksum:TRUE", "-Y", display_filter,
               "-X", f"lua_script:{ROOT / 'wireshark' / 'manet6.lua'}",
               "-T", "fields", *(word for field in fields for word in ("-e", field))]
    output = subprocess.run(command, text=True, capture_output=True, check=not is_growing).stdout
    return [line.split("\t") for line in output.splitlines()]


def inspect(path):
    done = manet6("inspect", path, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


class Outcome:
    def __init__(self, out, done):
        self.out = out
        self.done = done

    def summary(self, protocol="aodv6"):
        return json.loads((self.out / protocol / "summary.json").read_text())

    def packets(self, protocol="aodv6"):
        with open(self.out / protocol / "packets.csv", newline="") as file:
            return list(csv.DictReader(file))

    def lost(self, protocol="aodv6"):
        return {cause: count for cause, count in self.summary(protocol)["lost"].items() if count}


def run_scenario(folder, scenario, *options, protocols="aodv6", command="run", report=False):
    """`scenario` is a file, or the text of a file. The full tests draw every run's report."""
    if not report and os.environ.get("MANET6_FEW_REPORTS"):
        options = (*options, "--no-report")
    folder.mkdir(exist_ok=True)
    if isinstance(scenario, str):
        (folder / "scenario.toml").write_text(scenario)
        scenario = folder / "scenario.toml"
    done = manet6(command, scenario, "--out", folder / "out", "--protocol", protocols, *options)
    assert done.returncode == 0, done.stderr
    return Outcome(folder / "out", done)


def run_seeds(folder, seeds, scenario, *options, protocols):
    def run(seed):
        return run_scenario(folder / str(seed), scenario, "--seed", seed, *options,
                            protocols=protocols)

    folder.mkdir(exist_ok=True)
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(run, seeds))


def pings(host, address, count=1, *options):
    """The output of each answered ping, as a dictionary of its fields."""
    output = host.run("ping", "-c", str(count), "-i", "0.1", "-W", "3", *options, address,
                      check=False)
    return [dict(re.findall(r"(\w+)=([0-9.]+)", line)) for line in output.splitlines()
            if "bytes from" in line and "DUP" not in line]


def traceroute(host, address):
    return re.findall(r"^ *\d+ +(\S+)", host.run("traceroute", "-n", address), re.MULTILINE)


def route_to(host, address):
    return next((route["next_hop"] for route in host.status()["routes"]
                 if route["destination"] == address and route["valid"]), None)


def grow_tree(hosts, protocol="tree"):
    routers = [host.start_router(None, "--protocol", protocol, "--iface", *["left"] * (index > 0),
                                 *["right"] * (host is not hosts[-1]), *["--root"] * (index == 0))
               for index, host in enumerate(hosts)]
    wait_until(lambda: hosts[-1].status()["address"], "an address")
    return routers


def cut(one, its_interface, other, others_interface):
    """Drops all frames without any notice, as when a radio moves out of range."""
    for host, interface in ((one, its_interface), (other, others_interface)):
        host.run("nft", f"table netdev cut_{interface} {{ chain out {{ type filter hook egress "
                        f"device {interface} priority 0; policy drop; }}; }}")


def send_damaged_frames(sender, interface, receiver, its_interface, target, count):
    mac = json.loads(receiver.run("ip", "-j", "link", "show", its_interface))[0]["address"]
    sender.run("ip", "link", "set", interface, "up")
    sender.run(sys.executable, Path(__file__).with_name("frames.py"), interface, mac, target,
               str(count))
