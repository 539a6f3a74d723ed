"""Airtime and the MAC's frames, against captures and the timing of 802.11."""

import math
import subprocess
from collections import Counter

import pytest
from support import event, flow, row, tshark

MAC_FRAMES = {"0x0018": "block_ack_request", "0x0019": "block_ack", "0x001b": "rts",
              "0x001c": "cts", "0x001d": "ack", "0x000d": "other"}
FIELDS = ["frame.time_epoch", "wlan.ta", "wlan.fc.type_subtype", "frame.len", "radiotap.length",
          "radiotap.datarate", "radiotap.mcs.index", "udp.dstport", "arp.opcode"]
ROUTING_PORTS = {"654", "698", "6542"}
WARMUP = 0.9
# The two ends cannot hear each other, so their frames collide and are repeated. Node 1's burst
# makes aggregates.
HIDDEN_NODES = (row(3) + flow(0, 2, start=0.5, rate=100) + flow(2, 0, start=1.5, rate=100, size=900)
                + flow(1, 0, start=1.2, stop=1.201, rate=10_000, size=201) + event(2.2, cut=[1, 2]))


def transmissions(folder):
    """The frames of each transmission. A frame that a node sends has no signal in its capture."""
    subprocess.run(["mergecap", "-w", folder / "all.pcapng", *folder.glob("pcap/*.pcap")],
                   check=True)
    found = {}
    for number, values in enumerate(tshark(folder / "all.pcapng", "!radiotap.dbm_antsignal",
                                           *FIELDS)):
        frame = dict(zip(FIELDS, values))
        if float(frame["frame.time_epoch"]) >= WARMUP:
            key = frame["frame.time_epoch"], frame["wlan.ta"] or number
            found.setdefault(key, []).append(frame)
    return found.values()


def size_of(frame):
    return int(frame["frame.len"]) - int(frame["radiotap.length"])


def microseconds(frames):
    bits, rate = 8 * sum(map(size_of, frames)), float(frames[0]["radiotap.datarate"])
    if rate in (1, 2, 5.5, 11):
        return 192 + math.ceil(bits / rate)
    preamble = 36 if frames[0]["radiotap.mcs.index"] else 20
    if len(frames) > 1:
        # Each frame of an aggregate has a delimiter, and all but the last are padded.
        bits += 8 * (4 * len(frames) + sum(-size_of(frame) % 4 for frame in frames[:-1]))
    # Symbols of 4 us, with the service and tail bits; then the signal extension of 2.4 GHz.
    return preamble + 4 * math.ceil((16 + bits + 6) / (4 * rate)) + 6


def part_of(frame):
    if frame["wlan.fc.type_subtype"] in MAC_FRAMES:
        return "mac"
    return "control" if frame["arp.opcode"] or frame["udp.dstport"] in ROUTING_PORTS else "data"


@pytest.mark.parametrize("radio, protocols, expected", [
    ("", "aodv6,ns3-aodv", {"ack"}),
    ("rts_threshold = 0\ndata_rate = 2", "aodv6,ns3-aodv", {"rts", "cts", "ack"}),
    ('standard = "g"', "aodv4", {"ack"}),
    ('standard = "n"', "aodv6", {"ack", "block_ack", "other"}),
], ids=["b", "rts", "g", "n"])
def test_airtime_is_that_of_the_captured_frames(run, radio, protocols, expected):
    outcome = run(f"duration = 2.5\nwarmup = {WARMUP}\n[radio]\n{radio}\n" + HIDDEN_NODES, "--pcap",
                  "--no-report", protocols=protocols)
    for protocol in protocols.split(","):
        seconds, counts = Counter(), Counter()
        for frames in transmissions(outcome.out / protocol):
            for frame in frames:
                share = size_of(frame) / sum(map(size_of, frames))
                seconds[part_of(frame)] += share * microseconds(frames) / 1e6
                counts[MAC_FRAMES.get(frame["wlan.fc.type_subtype"])] += 1
        del counts[None]
        summary = outcome.summary(protocol)
        assert summary["airtime_s"] == pytest.approx(seconds, abs=1e-5)
        assert +Counter(summary["mac_frames"]) == counts and expected <= set(counts)
        assert summary["mac_load"] == ((summary["control_packets"] + counts.total())
                                       / summary["delivered"])


def test_the_ideal_radio_takes_the_time_of_the_bytes_alone(run):
    outcome = run('duration = 4\n[radio]\nmodel = "ideal"\ndata_rate = 2\nbroadcast_rate = 2\n'
                  + row(3) + flow(0, 2, stop=3), "--no-report", protocols="aodv6,ns3-aodv")
    for protocol, headers in (("aodv6", 48), ("ns3-aodv", 28)):
        summary = outcome.summary(protocol)
        assert summary["airtime_s"] == pytest.approx({
            "data": 8 * 2 * (512 + headers) * 8 / 2e6,
            "control": summary["control_bytes"] * 8 / 2e6, "mac": 0})
        assert summary["mac_load"] == summary["routing_load"] > 0
