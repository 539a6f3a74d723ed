"""Grey zones on ns-3's 802.11b, and the channel that skips those who cannot hear."""

import json
from statistics import mean

import pytest
from support import SCENARIOS, event, flow, gateways, manet6, row, run_seeds, tshark

from manet6.system.lab import route_chain, wait_until

# Each node's broadcasts reach the third from it, and its data only the next.
GREY_ROW = ('duration = 30\n[radio]\nmodel = "log-distance"\n' + row(4, 100) + gateways(0)
            + flow(3, 0, kind="ping", start=12, stop=29))
CLASSIC = ["aodv6-classic", "heat-classic", "tree-classic"]


def ratios(outcome, names):
    return [outcome.summary(name)["reachable_ratio"] for name in names]


def test_without_a_remedy_the_loss_is_put_down_to_the_grey_zone(run):
    outcome = run(GREY_ROW, protocols="heat-classic")
    assert outcome.lost("heat-classic") == {"grey_zone": 68}


@pytest.mark.parametrize("setting", ["SignalThreshold=-87", "BroadcastPowerCut=12",
                                     "BroadcastRate=11"])
def test_a_remedy_serves_every_protocol(run, setting):
    outcome = run(GREY_ROW, "--set", f"routers.{setting}", protocols=",".join(CLASSIC))
    assert min(ratios(outcome, CLASSIC)) > 0.9


def test_the_best_presets_learn_and_their_probes_can_be_read(run):
    names = ["aodv6", "heat", "tree"]
    outcome = run(GREY_ROW, "--pcap", "--set", "tree.NeighborSets=true", protocols=",".join(names))
    assert ratios(outcome, names) == [1, 1, 1]
    capture = outcome.out / "tree" / "pcap" / "node-1.pcap"
    probes = "manet6_link.type == 2 && manet6_link.guides == 0 && manet6_link.answer == 0"
    assert {length for length, in tshark(capture, probes, "udp.length")} == {"520"}
    hellos = tshark(capture, "manet6_link.type == 1", "manet6_link.count")
    assert ["3"] in hellos and not tshark(capture, "_ws.malformed || icmpv6.type == 1", "ipv6.src")
    assert json.loads(manet6("inspect", capture, "--json").stdout)["links"]["messages"][
        "link_hello"] == len(hellos)


@pytest.mark.parametrize("protocol", ["aodv6", "heat", "tree"])
def test_a_weak_link_that_is_the_only_one_is_used(run, protocol):
    outcome = run('duration = 60\n[radio]\nmodel = "log-distance"\n[nodes]\n'
                  "positions = [[0, 0], [60, 0], [201, 0], [260, 0]]\n" + gateways(0)
                  + flow(3, 0, start=10, stop=55), protocols=protocol)
    summary = outcome.summary(protocol)
    assert summary["reachable"] == 0 and summary["delivery_ratio"] > 0.8


def test_a_rate_that_the_radio_lacks_is_refused(tmp_path):
    done = manet6("run", SCENARIOS / "chain-walk.toml", "--set", "heat.BroadcastRate=6", "--out",
                  tmp_path)
    assert done.returncode == 2 and "heat.BroadcastRate: 802.11b sends at" in done.stderr


def test_a_real_router_uses_the_remedies_that_it_can_and_names_the_others(lab):
    hosts = lab.chain(2)
    routers = route_chain(hosts, *(word for setting in (
        "NeighborSets=true", "ConsecutiveHellos=2", "BroadcastPowerCut=3", "BroadcastRate=11",
        "SignalThreshold=-80") for word in ("--set", f"routers.{setting}")))
    wait_until(lambda: hosts[0].status()["routes"], "a neighbour")
    assert hosts[0].status()["messages_heard"]["link_hello"] >= 2
    routers[0].terminate()
    assert routers[0].communicate()[0].count("has no effect on right") == 3


@pytest.mark.parametrize("radio", ['model = "disk"', 'model = "log-distance"',
                                   'model = "log-distance"\ndata_rate = 5.5',
                                   'model = "log-distance"\nfading = 3'])
def test_culling_changes_no_packet(run, radio):
    scenario = (f"duration = 8\n[radio]\n{radio}\n[nodes]\ncount = 25\narea = [1400, 150]\n"
                "[mobility]\nspeed = [20, 60]\n" + flow("random", "random", count=4) + flow(0, 1)
                + event(3, move=0, to=[1400, 0]) + event(5, move=0, to=[0, 0]) + event(4, stop=2))
    names = ["aodv6", "ns3-aodv", *(["heat", "tree"] if "disk" in radio else [])]
    culled, stock = ([outcome.packets(name) for name in names]
                     for setting in ("true", "false")
                     if (outcome := run(scenario, "--set", f"radio.cull={setting}",
                                        protocols=",".join(names))))
    assert culled == stock and any(each["outcome"] == "delivered" for each in stock[0])


@pytest.mark.full
def test_grey_50(tmp_path):
    runs = run_seeds(tmp_path, (1, 2), SCENARIOS / "grey-50.toml", "--set", "nodes.gateways=[0]",
                     "--set", "duration=40", protocols="aodv6,heat,tree,aodv6-classic")
    for name, least in (("aodv6", 0.95), ("heat", 0.95), ("tree", 0.9)):
        assert mean(run.summary(name)["reachable_ratio"] for run in runs) >= least
        assert not any("other" in run.lost(name) for run in runs)
    for run in runs:
        lost = run.lost("aodv6-classic")
        assert max(lost, key=lost.get) == "grey_zone"
