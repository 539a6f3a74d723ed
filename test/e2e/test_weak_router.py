"""Small networks with one-way links, reboots, hubs and long paths."""

import pytest
from support import ROOT, flow

CASES = ROOT / "test" / "cases" / "runs"
BEST = ["aodv6", "heat", "tree"]
NO_FEEDBACK = "--set=routers.LinkFeedback=false"


def longest_gap(summary):
    return max(each["longest_gap_s"] for each in summary["flows"])


@pytest.mark.parametrize("case, protocols", [
    ("aodv6-wrong-gateway", "aodv6"), ("one-way-fan", "aodv6"),
    ("heat-one-way", "heat"), ("one-way-no-feedback", "heat,tree"), ("tree-agent-reboot", "tree")])
def test_all_is_delivered(run, case, protocols):
    outcome = run(CASES / f"{case}.toml", "--no-report", protocols=protocols)
    for protocol in protocols.split(","):
        assert outcome.summary(protocol)["delivery_ratio"] >= 0.99


def test_the_tree_leaves_a_link_that_carries_only_small_frames(run):
    outcome = run(CASES / "tree-big-packets.toml", "--no-report", protocols="tree")
    assert outcome.summary("tree")["delivered"] == 60


def test_a_rebooted_relay_costs_its_wait_and_no_packet(run):
    outcome = run(CASES / "relay-reboots.toml", "--no-report")
    assert longest_gap(outcome.summary()) < 17 and "no_route" not in outcome.lost()


def test_a_path_to_a_gateways_own_address_is_mended_as_quickly(run):
    outcome = run(CASES / "heat-gateway-address.toml", "--no-report", protocols="heat")
    assert longest_gap(outcome.summary("heat")) < 1


def test_a_returning_gateway_is_used_within_seconds(run):
    packets = run(CASES / "gateway-returns.toml", "--no-report").packets("aodv6")
    assert {each["hops"] for each in packets
            if float(each["sent_s"]) > 58 and each["outcome"] == "delivered"} == {"1"}


def test_a_path_may_be_as_long_as_the_hop_limit(run):
    outcome = run(CASES / "long-line.toml", "--set=hop_limit=100", "--no-report")
    assert outcome.summary()["delivery_ratio"] == 1


def test_all_leaves_of_a_hub_join_the_tree(run):
    hub = CASES.parent / "files" / "hub.json"
    outcome = run(f'duration = 14\n[nodes]\ntopology = "{hub}"\ngateways = [0]\n'
                  + "".join(flow(0, leaf, start=10, stop=11) for leaf in range(1, 22)),
                  "--no-report", protocols="tree")
    assert outcome.summary("tree")["delivery_ratio"] == 1


def test_a_grey_chain_is_crossed_without_feedback(run):
    outcome = run(CASES / "grey-chain.toml", NO_FEEDBACK, "--no-report", protocols=",".join(BEST))
    assert min(outcome.summary(protocol)["delivery_ratio"] for protocol in BEST) >= 0.95


@pytest.mark.parametrize("protocol", BEST)
def test_a_grey_chain_is_crossed_on_veth(lab, run, protocol):
    outcome = run(CASES / "grey-chain.toml", NO_FEEDBACK, "--on", "veth", command="testbed",
                  protocols=protocol)
    assert outcome.summary(protocol)["delivery_ratio"] >= 0.95
