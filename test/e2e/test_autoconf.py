"""Address autoconfiguration in simulation."""

from collections import Counter

import pytest
from support import (ROOT, SCENARIOS, event, flow, inspect, manet6, per_node, row, run_seeds,
                     tshark)

BOTH = pytest.mark.parametrize("protocol", ["aodv6", "aodv6-classic"])


def auto(**firsts):
    """Follows `row`. The keys are A for node 0, and so on."""
    return 'addresses = "auto"\n' + "".join(
        f'first_address.{ord(node) - ord("A")} = "{address}"\n' for node, address in firsts.items())


def addresses(summary):
    found = [node["address"] for node in summary["nodes"]]
    assert None not in found and len(set(found)) == len(found)
    return found


def notices(capture, sender):
    return tshark(capture, f"autoconf.type && wlan.ta == 00:00:00:00:00:{sender + 1:02x}",
                  "autoconf.type", "autoconf.code", "autoconf.requested")


@BOTH
def test_figure_5(run, protocol):
    outcome = run("duration = 17\n" + row(3) + auto(A="fd00::3", B="fd00::2", C="fd00::3")
                  + event(0, stop=0) + event(7, start=0) + flow(1, 2, start=5, stop=16)
                  + flow(0, 2, kind="ping", start=14, stop=16), "--pcap", protocols=protocol)
    summary = outcome.summary(protocol)
    assert addresses(summary)[1:] == ["fd00::2", "fd00::3"] and outcome.lost(protocol) == {}
    capture = outcome.out / protocol / "pcap" / "node-1.pcap"
    assert ["2", "0", "fd00::3"] in notices(capture, 1)
    assert "2" not in [kind for kind, *_ in notices(capture, 2)]
    assert Counter(address for kind, _, address in notices(capture, 0) if kind == "1") == {
        "fd00::3": 1, addresses(summary)[0]: 3}


@BOTH
def test_figure_6(run, protocol):
    outcome = run("duration = 25\n" + row(4) + auto(A="fd00::1", D="fd00::1") + event(0, cut=[2, 3])
                  + event(9, restore=[2, 3]) + flow(0, 1, kind="ping", start=5, stop=24)
                  + flow(3, 1, kind="ping", start=9, stop=24), "--pcap", protocols=protocol)
    summary = outcome.summary(protocol)
    assert addresses(summary)[0] == "fd00::1" == summary["nodes"][3]["former_address"]
    assert summary["counters"]["renumbered"] == 1
    assert {(each["flow"], each["outcome"]) for each in outcome.packets(protocol)
            if each["flow"] == "0" or float(each["sent_s"]) > 16} == {("0", "delivered"),
                                                                      ("1", "delivered")}
    capture = outcome.out / protocol / "pcap" / "node-2.pcap"
    assert ["3", "0", "fd00::1"] in notices(capture, 1)
    assert ["3", "1", addresses(summary)[3]] in notices(capture, 3)
    assert ["3", "2", "fd00::1"] in notices(capture, 1)

    assert tshark(capture, "_ws.malformed || _ws.expert.severity == error", "frame.number") == []
    assert len({key for key, in tshark(capture, "autoconf.key", "autoconf.key")}) == 4
    found = inspect(capture)
    for number, name in enumerate(["areq", "arep", "aerr"], 1):
        assert found["messages"][name] == len(tshark(capture, f"autoconf.type == {number}",
                                                     "frame.number"))
    assert {each["code"] for each in found["autoconfiguration"]} == {0, 1, 2}
    assert "aerr 1" in manet6("inspect", capture).stdout


def test_fifty_that_start_together_end_unique(tmp_path):
    for run in run_seeds(tmp_path, [1, 2], SCENARIOS / "autoconf-50.toml", protocols="aodv6"):
        assert addresses(run.summary()).count("fd00::5") == 1
        assert run.summary()["counters"]["address_taken"] == 9
        assert run.summary()["reachable_ratio"] >= 0.98


@pytest.mark.parametrize("is_passive", ["false", pytest.param("true", marks=pytest.mark.full)])
def test_two_networks_with_five_duplicates_merge(run, is_passive):
    summary = run(SCENARIOS / "merge-20.toml",
                  "--set", f"autoconf.PassiveDad={is_passive}").summary()
    assert len(addresses(summary)) == 20 and summary["counters"]["renumbered"] == 5
    transfers = [each for each in summary["flows"] if each["kind"] == "tcp"]
    assert [each["bytes_delivered"] for each in transfers] == [1_000_000] * 10
    assert sum(bool(summary["nodes"][each["from"]]["former_address"]) for each in transfers) == 5


def test_a_node_whose_every_try_collides_says_so(run):
    outcome = run("duration = 16\n" + row(4, 50) + 'prefix = "fd00::/126"\n'
                  + auto(A="fd00::1", B="fd00::2", C="fd00::3") + event(0, stop=3)
                  + event(6, start=3) + flow(0, 3, start=14, rate=1), report=True)
    assert "4 nodes; disk radio" in (outcome.out / "report.html").read_text()
    assert "node 3 has no address: every address that it tried was taken" in outcome.done.stderr
    assert outcome.summary()["nodes"][3]["address"] is None and outcome.lost() == {"no_route": 2}


def test_fixed_addresses_and_a_gateway_alongside(run):
    outcome = run("duration = 12\n" + row(4) + "gateways = [0]\n"
                  + per_node("addresses", ["auto", "fixed", "fixed", "auto"])
                  + 'first_address.3 = "fd00::2"\n'
                  + flow(3, "internet", kind="ping", start=8, stop=11)
                  + flow(1, 3, start=8, stop=11), protocols="aodv6,heat")
    assert addresses(outcome.summary())[1:3] == ["fd00::2", "fd00::3"] and outcome.lost() == {}
    assert "heat keeps its usual addresses" in outcome.done.stderr


def test_a_route_to_the_other_owner_of_a_former_address_is_no_loop(run):
    summary = run("duration = 16\n" + row(2) + per_node("addresses", ["fixed", "auto"])
                  + 'first_address.1 = "fd00::1"\n' + event(0, cut=[0, 1])
                  + event(5, restore=[0, 1]) + flow(0, 1, start=14)
                  + '[routers]\nLinkFeedback = false\n').summary()
    assert summary["counters"]["renumbered"] == 1 and summary["loops"] == 0


def test_packets_bigger_than_a_frame(run):
    """The first waits for its route, and the others find it, so both ways of sending fragment."""
    summary = run(ROOT / "test" / "cases" / "runs" / "auto-fragment-segv.toml").summary()
    assert summary["sent"] == summary["delivered"] == 16


@pytest.mark.parametrize("keys, words", [
    ('addresses = "dhcp"', "must be one of fixed, auto"),
    (auto(C="fd00::1"), 'there is no node "2"'),
    (auto(A="fd01::1"), "must lie in fd00::/64"),
    (auto(A="fe80::1"), "can be routed"),
    (auto() + "first_address = 5", "must be a table"),
    (auto() + 'prefix = "fd00::1/64"', "must be an IPv6 prefix"),
    (auto() + 'prefix = "fd00::/127"', "at most 126"),
    (auto() + 'prefix = "ff05::/64"', "can be routed"),
    (auto() + 'prefix = "2001:db8::/64"', "never forwards"),
    ('addresses = ["fixed", "auto"]\nfirst_address.0 = "fd00::9"', "node 0 has a fixed address"),
])
def test_bad_input(tmp_path, keys, words):
    path = tmp_path / "scenario.toml"
    path.write_text(row(2) + keys)
    done = manet6("run", path, "--out", tmp_path / "out")
    assert done.returncode == 2 and words in done.stderr and len(done.stderr.splitlines()) == 1
