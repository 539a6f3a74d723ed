"""Network namespaces that stand in for the laptops of a field run."""

import csv
import json
import re
import subprocess
import time

from support import MANET6, Outcome, flow, manet6, row

from manet6.system import build

# By how many seconds each laptop's clock is ahead.
CLOCKS = [0, 2.5, -1.25, 4]
# Each link's shares of broadcasts and unicasts, and its signal. The last link is grey.
CORRIDOR = {(0, 1): (1, 1, -60), (1, 2): (1, 1, -70), (2, 3): (1, 0.6, -88)}
# The flow over the grey link has no other way.
SCENARIO = ("duration = 16\n" + row(4, 40) + '[radio]\nrange = 50\n'
            + flow(0, 2, rate=20, start=2, stop=15) + flow(1, 3, rate=20, start=2.01, stop=15)
            + flow(2, 0, kind="ping", start=2.02, stop=15))


class Laptops:
    def __init__(self, lab, folder, links, medium="veth", delay_ms=0):
        self.folder = folder
        self.hosts = [lab.host() for _ in range(1 + max(map(max, links)))]
        self._air = lab.enter_context(subprocess.Popen(
            [build.BIN / "manet6-test-air", medium, str(delay_ms),
             *(str(host.pid) for host in self.hosts)],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True))
        assert self._air.stdout.readline() == "ready\n"
        for (one, other), quality in links.items():
            self.set_link(one, other, *quality)

    def set_link(self, one, other, broadcasts, unicasts, signal=-60):
        for ends in ((one, other), (other, one)):
            print(*ends, broadcasts, unicasts, signal, file=self._air.stdin, flush=True)

    def logs(self, node):
        return self.folder / f"laptop-{node}"

    def start_one(self, node, start, *options, ahead=0):
        clock = ["env", "NO_FAKE_STAT=1", "FAKETIME_DONT_FAKE_MONOTONIC=1", "faketime", "-m", "-f",
                 f"{ahead:+}"] if ahead else []
        return self.hosts[node].start(
            *clock, MANET6, "field", self.folder / "scenario.toml", "--node", str(node), "--iface",
            "wlan0", "--start", str(start), "--out", self.logs(node), *map(str, options))

    def start(self, scenario, *options, clocks=(), margin=3):
        (self.folder / "scenario.toml").write_text(scenario)
        self.start_time = round(time.time() + margin + max(clocks, default=0))
        return [self.start_one(node, self.start_time, *options, ahead=[*clocks, *[0] * 8][node])
                for node in range(len(self.hosts))]

    def run(self, scenario, *options, **timing):
        """Returns what each laptop has printed."""
        processes = self.start(scenario, *options, **timing)
        shown = [process.communicate()[0] for process in processes]
        assert [process.returncode for process in processes] == [0] * len(shown), "\n".join(shown)
        return shown

    def merge(self, *options, nodes=None, out="merged"):
        done = manet6("merge", *map(self.logs, nodes or range(len(self.hosts))), "--out",
                      self.folder / out, *options)
        assert done.returncode == 0, done.stderr
        return Outcome(self.folder / out, done)

    def count_datagrams(self, node):
        """Those that the laptop's kernel has given to a socket."""
        return int(re.search(r"Udp6InDatagrams\s+(\d+)",
                             self.hosts[node].run("cat", "/proc/net/snmp6"))[1])

    def describe_host(self, node):
        """All that a run may change and must restore."""
        return self.hosts[node].run("sh", "-c", "ip -brief address; ip -6 route show table all; "
                                    "ip route show table all; ethtool -k wlan0; "
                                    "grep -r . /proc/sys/net/ipv[46]/conf/*/[fdra]* 2>/dev/null")

    def records(self, node, turn):
        with open(self.logs(node) / turn / "log.jsonl") as file:
            return list(map(json.loads, file))


def link_shares(path):
    """By sender, receiver and kind, over the whole file."""
    totals = {}
    with open(path, newline="") as file:
        for each in csv.DictReader(file):
            total = totals.setdefault((int(each["from"]), int(each["to"]), each["kind"]), [0, 0])
            total[0] += int(each["received"])
            total[1] += int(each["sent"])
    return {link: received / sent for link, (received, sent) in totals.items()}


def delays_ms(outcome, protocol, number):
    return sorted(1e3 * (float(packet["received_s"]) - float(packet["sent_s"]))
                  for packet in outcome.packets(protocol)
                  if packet["flow"] == str(number) and packet["outcome"] == "delivered")


def check_corridor(laptops, outcome, protocol):
    """What must hold of SCENARIO on CORRIDOR, whichever medium carries it."""
    summary = outcome.summary(protocol)
    assert (summary["medium"], summary["partial"], summary["problems"]) == ("field", False, [])
    assert [each["delivered"] for each in summary["flows"][:2]] == [laptops.count_datagrams(2),
                                                                    laptops.count_datagrams(3)]
    assert {(packet["flow"], packet["path"]) for packet in outcome.packets(protocol)
            if packet["outcome"] == "delivered"} == {("0", "0 1 2"), ("1", "1 2 3"), ("2", "2 1 0")}
    assert {frozenset((link["from"], link["to"])) for link in summary["field"]["grey_links"]} == {
        frozenset((2, 3))}
    assert "from node 2 to node 3" in outcome.done.stdout
    shares = link_shares(outcome.out / protocol / "links.csv")
    assert shares[2, 3, "broadcast"] == 1 and abs(shares[2, 3, "unicast"] - 0.6) < 0.05
    assert shares[1, 0, "unicast"] == 1 and (0, 2, "broadcast") not in shares


def replay(outcome, protocol, seeds):
    """The mean delivery on the measured links."""
    ratios = []
    for seed in seeds:
        done = manet6("run", outcome.out / protocol / "replay.toml", "--seed", seed, "--no-report",
                      "--out", outcome.out / "replayed")
        assert done.returncode == 0, done.stderr
        ratios.append(Outcome(outcome.out / "replayed", done).summary(protocol)["delivery_ratio"])
    return sum(ratios) / len(ratios)
