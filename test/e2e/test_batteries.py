"""Energy and batteries, against values worked out by hand and from captures."""

import json
from pathlib import Path

import pytest
from support import MANET6, ROOT, event, flow, gateways, manet6, placed, row, tshark

from manet6.scenario import scenario, tracks
from manet6.system.errors import BadInput

WATTS = "transmit_watts = 3\nreceive_watts = 2\nidle_watts = 0.5\n"
IDEAL = '[radio]\nmodel = "ideal"\n'
GAUGE = """
static void each_fact(const struct m6_router *router, m6_fact_fn *visit, void *context)
{
    struct m6_battery battery = {-1, -1};

    m6_own_battery(router, &battery);
    visit(context, &(struct m6_fact){"remaining", M6_FACT_NUMBER, .number = battery.remaining});
    visit(context, &(struct m6_fact){"capacity", M6_FACT_NUMBER, .number = battery.capacity});
}

static const struct m6_protocol protocol = {
    .each_fact = each_fact, .needs = M6_NEEDS_BATTERY,
"""


def of_nodes(summary, key):
    return [node[key] for node in summary["nodes"]]


def frames_sent(outcome, protocol, node):
    """The start and airtime of each. An 802.11b frame has a preamble of 192 µs."""
    rows = tshark(outcome.out / protocol / "pcap" / f"node-{node}.pcap", "!radiotap.dbm_antsignal",
                  "frame.time_epoch", "frame.len", "radiotap.length", "radiotap.datarate")
    return [(float(time), 192e-6 + (int(length) - int(radiotap)) * 8 / float(rate) / 1e6)
            for time, length, radiotap, rate in rows]


def test_energy_follows_from_the_airtime_in_the_captures(run):
    """Node 2 only overhears the other two, and node 3 hears nothing."""
    outcome = run("duration = 3\nwarmup = 1.5\n" + placed((0, 0), (100, 0), (0, 100), (900, 0))
                  + WATTS + flow(0, 1, rate=200, size=1000, stop=2.9), "--pcap", protocols="oracle")
    sent = [sum(airtime for time, airtime in frames_sent(outcome, "oracle", node) if time >= 1.5)
            for node in (0, 1)]
    assert min(sent) > 0.05
    extra = [2.5 * sent[0] + 1.5 * sent[1], 2.5 * sent[1] + 1.5 * sent[0], 1.5 * sum(sent), 0]
    summary = outcome.summary("oracle")
    # A receiver takes 4 µs to notice a frame.
    assert [joules - 0.5 * 1.5 for joules in of_nodes(summary, "energy_j")] == pytest.approx(
        extra, rel=0.01)
    assert summary["energy_j"] == pytest.approx(sum(of_nodes(summary, "energy_j")))
    assert summary["first_death_s"] is None and of_nodes(summary, "battery_j") == [None] * 4


def test_a_battery_can_run_out_in_the_middle_of_a_frame(run):
    outcome = run("duration = 2\n" + row(2) + "battery = 0.05\ntransmit_watts = 2\n"
                  "receive_watts = 0\nidle_watts = 0\n" + flow(0, 1, rate=50, size=1000), "--pcap",
                  protocols="oracle")
    frames = frames_sent(outcome, "oracle", 0)
    whole, rest = divmod(0.05 / 2, frames[0][1])
    death = frames[int(whole)][0] + rest
    assert of_nodes(outcome.summary("oracle"), "death_s") == [pytest.approx(death, abs=3e-5), None]


def test_a_node_that_is_off_uses_nothing_and_a_dead_one_stays_dead(run):
    summary = run("duration = 20\n" + row(5, 1000) + gateways(3) + 'mains = "gateways"\n'
                  "battery = [4, 4, 4, 4, 100]\n" + WATTS + event(2, stop=1) + event(5, start=1)
                  + event(1, stop=2) + event(4, start=0) + event(15, start=0),
                  protocols="oracle").summary("oracle")
    assert of_nodes(summary, "death_s") == [8, 11, None, None, None]
    assert of_nodes(summary, "energy_j") == pytest.approx([4, 4, 0.5, 10, 10])
    assert of_nodes(summary, "battery_j") == pytest.approx([0, 0, 3.5, None, 90])
    assert of_nodes(summary, "on") == [False, False, False, True, True]
    assert summary["first_death_s"] == 8


def test_a_dead_relay_ends_the_flow_under_every_protocol(run):
    protocols = ["aodv6", "aodv4", "ns3-aodv", "ns3-olsr", "ns3-dsdv", "ns3-dsr"]
    outcome = run("duration = 14\n" + row(3) + "battery = [100, 9, 100]\n"
                  + flow(0, 2, start=8.1) + event(12, start=1), protocols=",".join(protocols))
    for protocol in protocols:
        summary = outcome.summary(protocol)
        # An idle radio draws 0.819 W, and a busy one a little more.
        assert 10.9 < summary["first_death_s"] < 9 / 0.819
        assert [each["outcome"] == "delivered" for each in outcome.packets(protocol)][8:] == [
            True] * 4 + [False] * (summary["sent"] - 12)
        assert summary["reachable"] == 12


def test_a_battery_that_lasts_changes_no_packet(run):
    text = "duration = 4\n" + row(4) + flow(0, 3, rate=100)
    assert run(text).packets() == run(text, "--set", "nodes.battery=3.9").packets()


def test_the_ideal_radio_is_metered_only_on_request(run):
    text = "duration = 3\n" + IDEAL + row(4) + "{}" + flow(0, 1, rate=100, size=1052, stop=2)
    assert run(text.format(""), protocols="oracle").summary("oracle")["energy_j"] is None
    # 100 packets of 1,100 bytes with their UDP and IPv6 headers take 0.08 s at 11 Mb/s.
    summary = run(text.format(WATTS), protocols="oracle").summary("oracle")
    assert of_nodes(summary, "energy_j") == pytest.approx([1.5 + 2.5 * 0.08, 1.5 + 1.5 * 0.08,
                                                           1.5, 1.5])


def check(**keys):
    return scenario.check({"nodes": {"count": 3, "area": [9, 9]} | keys}, Path("mine.toml"))


@pytest.mark.parametrize("keys, words", [
    ({"battery": 0}, "nodes.battery: must be above 0"),
    ({"battery": [50, 100]}, "nodes.battery: .* one for each of the 3 nodes; this list has 2"),
    ({"battery": [1, "mains", 1]}, "nodes.battery: must be a number"),
    ({"battery": 1, "mains": [3]}, "nodes.mains: there is no node 3"),
    ({"battery": 1, "mains": 0}, 'nodes.mains: must be a list of nodes, or "gateways"'),
    ({"idle_watts": -1}, "nodes.idle_watts: must be from 0"),
])
def test_bad_input_is_refused_by_name(keys, words):
    with pytest.raises(BadInput, match=words):
        check(**keys)


@pytest.mark.parametrize("keys, words", [
    ({"mains": [0]}, "nodes.mains: a network without batteries does not use it"),
    ({"battery": 1, "mains": "gateways"}, "nodes.mains: there are no gateways"),
    ({"battery": 1, "mains": [0, 1, 2]}, "nodes.battery: is not used"),
])
def test_a_key_that_does_nothing_gets_a_note(keys, words):
    [note] = check(**keys).list_notes()
    assert words in note


def test_a_gateway_has_a_battery_unless_it_is_on_mains():
    assert tracks.draw(check(battery=7, gateways=[1], mains=[2]))["energy"]["batteries"] == [
        7, 7, None]


@pytest.fixture(scope="module")
def gauge(tmp_path_factory):
    """The options for a plugin that reports what it knows of its battery."""
    folder = tmp_path_factory.mktemp("gauge")
    (folder / "gauge.c").write_text(
        (ROOT / "examples" / "template" / "my-protocol.c").read_text().replace(
            "static const struct m6_protocol protocol = {\n", GAUGE))
    return "--plugin", folder


def test_a_plugin_reads_its_battery(run, gauge):
    summary = run("duration = 4\n" + row(3) + "battery = [10, 1, 1]\nmains = [2]\n" + WATTS,
                  *gauge, protocols="my-protocol").summary("my-protocol")
    assert summary["declared_inputs"] == ["battery"]
    assert of_nodes(summary, "remaining") == [8, 0, -1]
    assert of_nodes(summary, "capacity") == [10, 1, -1]


@pytest.mark.parametrize("files", [
    {"energy_now": 10_000_000, "energy_full": 40_000_000},
    {"charge_now": 1_000_000, "charge_full": 4_000_000, "voltage_min_design": 10_000_000}])
def test_a_real_router_reads_the_battery_that_linux_describes(lab, gauge, tmp_path, files):
    for name, value in files.items():
        (tmp_path / name).write_text(f"{value}\n")
    host, _ = lab.chain(2)
    host.start_router("fd00::1", "--iface", "right", *gauge, "--battery", tmp_path)
    status = json.loads(host.run(MANET6, "status", "--json"))
    assert status["facts"] == {"remaining": 10 * 3600, "capacity": 40 * 3600}


def test_a_real_router_needs_to_be_told_its_battery(gauge, tmp_path):
    for options, words in [(gauge, "--battery: is missing"),
                           ((*gauge, "--battery", tmp_path), "describes no battery"),
                           (("--battery", "mains"), "--battery: aodv6 does not use a battery")]:
        done = manet6("node", "--iface", "no-such-nic", "--address", "fd00::1", *options)
        assert done.returncode == 2 and words in done.stderr
