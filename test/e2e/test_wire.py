"""tshark's reading of what goes over the air."""

import subprocess
from collections import Counter

import pytest
from support import event, flow, row, run_scenario, tshark

PRESETS = ["aodv6", "aodv6-classic"]
NAMES = {"16": "rreq", "17": "rrep", "18": "rerr", "19": "rrep_ack"}


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    scenario = ('duration = 12\n[aodv6]\nHelloInterval = "800ms"\nTtlStart = 5\n' + row(4)
                + flow(0, 3) + event(3.1, cut=[2, 3]))
    outcome = run_scenario(tmp_path_factory.mktemp("wire"), scenario, "--pcap",
                           protocols=",".join(PRESETS))
    for preset in PRESETS:
        subprocess.run(["mergecap", "-w", outcome.out / f"{preset}.pcap",
                        *(outcome.out / preset / "pcap").iterdir()], check=True)
    return outcome


def sent_by(outcome, preset, node, display_filter, *fields):
    return tshark(outcome.out / preset / "pcap" / f"node-{node}.pcap",
                  f"wlan.ta == 00:00:00:00:00:{node + 1:02x} && wlan.fc.retry == 0 && "
                  f"({display_filter})", *fields)


@pytest.mark.parametrize("preset", PRESETS)
def test_no_frame_is_malformed_and_none_is_a_redirect(outcome, preset):
    assert not tshark(outcome.out / f"{preset}.pcap",
                      "_ws.malformed || _ws.expert.severity >= warning || icmpv6 || "
                      "(udp.port == 654 && (!aodv || udp.checksum.status != 1))", "frame.number")


@pytest.mark.parametrize("preset", PRESETS)
def test_the_summary_counts_what_was_on_the_air(outcome, preset):
    frames = [frame for node in range(4) for frame in sent_by(
        outcome, preset, node, "aodv", "aodv.type", "ipv6.dst", "ipv6.plen")]
    names = Counter("hello" if (kind, to) == ("17", "ff02::1") else NAMES[kind]
                    for kind, to, _ in frames)
    guides = [frame for node in range(4)
              for frame in sent_by(outcome, preset, node, "udp.port == 6542", "ipv6.plen")]
    summary = outcome.summary(preset)
    assert names + Counter(link_guide=len(guides)) == summary["control"]
    assert len(names) == (3 if preset == "aodv6" else 5)
    assert summary["control_bytes"] == sum(40 + int(length) for *_, length in frames + guides)


@pytest.mark.parametrize("preset", PRESETS)
def test_a_relayed_request_and_reply(outcome, preset):
    request = sent_by(outcome, preset, 1, "aodv.type == 16", "aodv.hopcount", "aodv.rreq_id",
                      "aodv.orig_ipv6", "aodv.orig_seqno", "aodv.dest_ipv6", "aodv.dest_seqno",
                      "aodv.flags.rreq_gratuitous", "aodv.flags.rreq_destinationonly",
                      "aodv.flags.rreq_unknown", "ipv6.hlim")[0]
    assert request == ["1", "1", "fd00::1", "2", "fd00::4", "0", "1", "0", "1", "4"]

    reply = sent_by(outcome, preset, 1, "aodv.type == 17 && ipv6.dst == fd00::1", "aodv.hopcount",
                    "aodv.dest_ipv6", "aodv.dest_seqno", "aodv.orig_ipv6", "aodv.flags.rrep_ack",
                    "aodv.lifetime")[0]
    assert reply[:5] == ["2", "fd00::4", "1", "fd00::1", "0" if preset == "aodv6" else "1"]
    assert 1000 < int(reply[5]) <= 6000


@pytest.mark.parametrize("preset", PRESETS)
def test_an_error(outcome, preset):
    assert sent_by(outcome, preset, 2, "aodv.type == 18", "aodv.destcount",
                   "aodv.unreach_dest_ipv6", "aodv.dest_seqno",
                   "aodv.flags.rerr_nodelete")[0] == ["1", "fd00::4", "2", "0"]


def test_a_hello(outcome):
    assert sent_by(outcome, "aodv6-classic", 3, "aodv.type == 17 && ipv6.dst == ff02::1",
                   "aodv.hopcount", "aodv.dest_ipv6", "aodv.lifetime", "aodv.hello_interval",
                   "ipv6.hlim")[0] == ["0", "fd00::4", "1600", "800", "1"]


@pytest.mark.parametrize("preset", PRESETS)
def test_the_first_packet_has_the_hop_limit_of_the_later_ones(outcome, preset):
    for node in range(3):
        limits = sent_by(outcome, preset, node, "udp.dstport == 10000 && frame.time_epoch < 3.1",
                         "ipv6.hlim")
        assert limits == [[str(64 - node)]] * 9
    assert [packet["hops"] for packet in outcome.packets(preset)[:9]] == ["3"] * 9


def test_the_ideal_radio_is_captured_too(run):
    outcome = run('duration = 2\n[radio]\nmodel = "ideal"\n' + row(2) + flow(0, 1), "--pcap")
    assert tshark(outcome.out / "aodv6" / "pcap" / "node-1.pcap", "aodv",
                  "aodv.type") == [["16"], ["17"]]
