"""ns-3's own protocols: the tuned AODV, DSR, and the sections that set their attributes."""

import re
import shlex
import subprocess
import tomllib
from pathlib import Path

import pytest
from support import ROOT, event, flow, manet6, per_node, row

from manet6.scenario import catalogue, node_protocols, peers, scenario
from manet6.system.errors import BadInput

# 0 reaches 3 through 1, or through 2 and 4.
TWO_WAYS = "[nodes]\npositions = [[0, 0], [200, 0], [80, 230], [400, 0], [320, 230]]\n"
IDEAL = '[radio]\nmodel = "ideal"\n'
DSR = 'protocols = ["ns3-dsr"]\n'


@pytest.fixture(scope="module")
def described():
    return catalogue.builtin().described


@pytest.fixture
def check():
    def checked(text):
        return scenario.check(tomllib.loads(text if "[nodes]" in text else text + "\n" + row(2)),
                              Path("s.toml"))
    return checked


@pytest.fixture
def in_force(check):
    return lambda name, text: node_protocols.settings(name, check(text).filled,
                                                      catalogue.builtin())["parameters"]


def test_the_tuned_aodv_sends_no_hello_or_arp_and_still_notices_a_cut(run):
    outcome = run("duration = 8\n" + TWO_WAYS + flow(0, 3, stop=7) + event(3.1, cut=[0, 1]),
                  protocols="ns3-aodv-tuned,ns3-aodv", report=True)
    tuned, stock = (outcome.summary(name) for name in ("ns3-aodv-tuned", "ns3-aodv"))
    assert {"hello", "arp"} <= stock["control"].keys()
    assert not {"hello", "arp"} & tuned["control"].keys()
    assert outcome.lost("ns3-aodv-tuned") == {"link_break": 1}
    assert outcome.packets("ns3-aodv-tuned")[-1]["path"] == "0 2 4 3"
    assert tuned["parameters"] == stock["parameters"] | {"EnableHello": False}


def test_the_tuned_aodv_routes_in_a_mixed_network_with_its_section(run):
    names = ["ns3-aodv-tuned", "ns3-aodv", "aodv4", "ns3-aodv-tuned"]
    outcome = run("duration = 5\n" + row(4) + per_node("protocols", names)
                  + flow(0, 3, kind="ping", stop=4), "--set", "ns3-aodv.TtlStart=5",
                  protocols="mixed")
    summary = outcome.summary("mixed")
    assert summary["delivered"] == summary["sent"] == 12 and "note" not in outcome.done.stderr
    assert [summary["parameters"][name]["TtlStart"] for name in names[:2]] == [5, 5]


def test_each_section_reaches_its_protocol(run):
    outcome = run("duration = 10\n" + IDEAL + row(2) + flow(0, 1, stop=9)
                  + '[ns3-aodv]\nEnableHello = true\nHelloInterval = "100ms"\n'
                  + '[ns3-olsr]\nHelloInterval = 0.25\nWillingness = "high"\n'
                  + '[ns3-dsdv]\nPeriodicUpdateInterval = "500ms"\nWeightedFactor = 0.5\n'
                  + "[ns3-dsr]\nLinkAcknowledgment = false\n",
                  protocols="ns3-aodv-tuned,ns3-olsr,ns3-dsdv,ns3-dsr")
    assert outcome.summary("ns3-aodv-tuned")["control"]["hello"] == pytest.approx(200, abs=5)
    assert outcome.summary("ns3-olsr")["control"]["hello"] == pytest.approx(80, abs=2)
    assert outcome.summary("ns3-dsdv")["control"]["update"] >= 40
    assert outcome.summary("ns3-dsr")["control"]["ack"] == 32
    assert re.search(r"^HelloInterval +100ms +250ms +- +-$", outcome.done.stdout, re.MULTILINE)


def test_aodvs_timeouts_follow_what_they_derive_from(in_force):
    times = ["NetTraversalTime", "PathDiscoveryTime", "MyRouteTimeout"]
    for text, expected in [("", ["2800ms", "5600ms", "11200ms"]),
                           ("NetDiameter = 100", ["8s", "16s", "32s"]),
                           ("NetDiameter = 100\nNetTraversalTime = 1", ["1s", "2s", "6s"])]:
        values = in_force("ns3-aodv", f"[ns3-aodv]\n{text}")
        assert [values[name] for name in times] == expected
    assert in_force("ns3-aodv", "[ns3-aodv]\nNetDiameter = 4")["TtlThreshold"] == 4


def test_an_ignored_attribute_is_not_shown_as_in_force(in_force):
    assert in_force("ns3-aodv", "[ns3-aodv]\nDeletePeriod = 1")["DeletePeriod"] == "15s"


@pytest.mark.parametrize("text, words", [
    ("[ns3-aodv]\nDeletePeriod = 1", "ns3-aodv.DeletePeriod: has no effect"),
    ("[ns3-aodv]\nPathDiscoveryTime = 1", "for 5.6s whatever"),
    ("[ns3-dsdv]\nRouteAggregationTime = 2", "unless EnableRouteAggregation is true"),
    ("[ns3-dsr]\nMaxEntriesEachDst = 2", 'unless CacheType is "PathCache"'),
    ('[ns3-dsr]\nMaxEntriesEachDst = 2\nCacheType = "PathCache"', None),
    ('protocols = ["ns3-aodv-tuned"]\n' + IDEAL, "ns3-aodv-tuned notices no broken link"),
    ('protocols = ["ns3-aodv-tuned"]', None),
])
def test_what_has_no_effect_gets_a_note(check, text, words):
    notes = check(text).list_notes()
    assert [words in note for note in notes] == ([True] if words else [])


@pytest.mark.parametrize("text, words", [
    ("[ns3-aodv]\nEnableHelo = false", "the nearest is EnableHello"),
    ("[ns3-aodv]\nUniformRv = 1", "unknown key"),
    ("[ns3-aodv]\nEnableHello = 0", "true or false"),
    ("[ns3-aodv]\nHelloInterval = 0", "ns3-aodv.HelloInterval: must be from 1ms"),
    ("[ns3-aodv]\nMaxQueueLen = 0", "from 1 to"),
    ("[ns3-aodv]\nTimeoutBuffer = 65536", "from 0 to 65535"),
    ("[ns3-aodv]\nTtlStart = 36", "at most NetDiameter, which is 35"),
    ("[ns3-aodv]\nNodeTraversalTime = 100000", "NetTraversalTime: follows from the others"),
    ('[ns3-olsr]\nTcInterval = "10ms"', "from 62500us to 1322s"),
    ('[ns3-olsr]\nWillingness = "hi"', "the nearest is high"),
    ("[ns3-dsdv]\nPeriodicUpdateInterval = 0", "from 1ms"),
    ("[ns3-dsdv]\nWeightedFactor = 2", "from 0 to 1"),
    ('[ns3-dsr]\nCacheType = "Path"', "LinkCache, PathCache"),
    ("[ns3-dsr]\nStabilityDecrFactor = 0", "from 1 to"),
    (DSR + flow(0, 1, kind="ping"), "flows.0.kind: ns3-dsr drops all ICMP"),
    (DSR + flow(0, 1, size=2258), "flows.0.size: must be at most 1948 for ns3-dsr"),
    (DSR + row(257), "ns3-dsr can tell at most 256 nodes apart"),
    ('protocols = ["mixed"]\n' + row(2) + per_node("protocols", ["aodv4", "ns3-dsr"]),
     "ns3-dsr cannot be part of a mixed network"),
])
def test_bad_input_is_refused(check, text, words):
    with pytest.raises(BadInput, match=re.escape(words)):
        check(text)


@pytest.mark.parametrize("section", peers.SECTIONS)
def test_the_rules_name_only_attributes_that_ns3_has(described, section):
    attributes = described["peers"][section]["attributes"]
    assert set().union(*peers.SECTIONS[section]) <= attributes.keys()


@pytest.mark.parametrize("radio, spacing", [("disk", 200), ("ideal", 200), ("log-distance", 120)])
def test_dsr_crosses_a_row(run, radio, spacing):
    outcome = run(f'duration = 20\n[radio]\nmodel = "{radio}"\nbroadcast_rate = 11\n'
                  + row(4, spacing) + flow(0, 3, rate=1, stop=6)
                  + flow(3, 0, kind="tcp", bytes=5120, start=7), protocols="ns3-dsr")
    summary = outcome.summary("ns3-dsr")
    udp, tcp = summary["flows"]
    assert (udp["sent"], udp["delivered"]) == (5, 5)
    assert (tcp["sent"], tcp["delivered"], tcp["bytes_delivered"]) == (10, 10, 5120)
    assert {packet["path"] for packet in outcome.packets("ns3-dsr")} == {"0 1 2 3", "3 2 1 0"}
    assert summary["control"].keys() == {"rreq", "rrep", "arp"}


def test_dsrs_messages_are_counted_to_the_byte(run):
    summary = run("duration = 2\n" + IDEAL + row(2) + flow(0, 1),
                  protocols="ns3-dsr").summary("ns3-dsr")
    assert summary["control"] == {"rreq": 1, "rrep": 1, "arp": 4}
    # Behind IPv4 and DSR's fixed header, a request and a reply with 12 bytes of option each.
    assert summary["control_bytes"] == 2 * (20 + 8 + 12) + 4 * 28


def test_dsrs_silent_drops_get_their_causes(run):
    # DSR lets a flow have one unacknowledged packet on a link, and drops those behind it.
    outcome = run("duration = 4\n" + IDEAL + "data_rate = 0.1\n" + row(2)
                  + flow(0, 1, rate=1, stop=1.5) + flow(0, 1, rate=1000, start=2, stop=2.005),
                  protocols="ns3-dsr")
    assert outcome.lost("ns3-dsr") == {"queue": 4}
    # The search cannot reach three hops, and the send buffer holds the last three packets.
    outcome = run("duration = 4\n" + IDEAL + row(4) + flow(0, 3, stop=3)
                  + "[ns3-dsr]\nDiscoveryHopLimit = 1\nMaxSendBuffLen = 3\n", protocols="ns3-dsr")
    assert [packet["outcome"] for packet in outcome.packets("ns3-dsr")] == (
        5 * ["no_route"] + 3 * ["in_flight"])


def test_dsr_mends_a_cut_and_a_capture_changes_nothing(run):
    text = "duration = 8\n" + TWO_WAYS + flow(0, 3, stop=7) + event(3.1, cut=[1, 3])
    outcome = run(text, protocols="ns3-dsr")
    packets = outcome.packets("ns3-dsr")
    assert (packets[1]["path"], packets[-1]["path"]) == ("0 1 3", "0 2 4 3")
    assert list(outcome.lost("ns3-dsr")) == ["link_break"]
    assert outcome.summary("ns3-dsr")["control"]["rerr"] > 0
    assert run(text, "--pcap", protocols="ns3-dsr").packets("ns3-dsr") == packets


def test_a_route_that_overflows_dsrs_header_delivers_nothing(run):
    outcome = run("duration = 3\n" + IDEAL + row(63) + flow(0, 62, rate=1, stop=1.5),
                  protocols="ns3-dsr")
    assert outcome.lost("ns3-dsr") == {"hop_limit": 1}


def test_over_dsr_a_users_recorder_equals_the_sockets_or_stops(tmp_path):
    program, library = tmp_path / "program", ROOT / "build" / "lib"
    modules = ["manet6", "core", "network", "internet", "mobility", "applications", "dsr"]
    subprocess.run(["g++", "-std=c++17", Path(__file__).with_name("dsr-sockets.cc"), "-o", program,
                    "-I", ROOT / "build" / "include", "-L", library, f"-Wl,-rpath,{library}",
                    *(f"-lns3-{module}" for module in modules)], check=True)
    assert b"ns3-dsr" not in subprocess.check_output(["ldd", library / "libns3-manet6.so"])
    for checksums in ("false", "true"):
        lines = subprocess.check_output([program, f"--ChecksumEnabled={checksums}"]).splitlines()
        tcp, *udp = ([int(word) for word in line.split()] for line in lines)
        assert tcp == [200, 200, 200] and len(udp) == 5
        assert all(0 < recorded == received < sent == 150 for sent, recorded, received in udp)
    late = subprocess.run([program, "--late"], text=True, capture_output=True)
    assert late.returncode != 0 and "before making the recorder" in late.stderr


def test_the_readmes_first_command_prints_the_readmes_rows(tmp_path):
    readme = (ROOT / "README.md").read_text()
    command = shlex.split(re.search(r"```sh\n(.*)", readme)[1], comments=True)
    done = manet6(*command[1:], "--set", "duration=1", "--no-report", "--out", tmp_path / "out",
                  cwd=ROOT)
    table, _, changed, *_ = (block.splitlines() for block in done.stdout.split("\n\n"))
    assert [line.split()[0] for line in table[1:]] == re.findall(r"^\| `(.*?)`", readme, re.M)
    assert [line.split() for line in changed] == [["run", "with", "aodv6", "aodv6-classic"],
                                                  ["LinkFeedback", "true", "true"]]
