"""./manet6 inspect, on captures of every format, and with plugins."""

import gzip
import json
import struct
import subprocess
from collections import Counter

import pytest
from frames import checksummed, ethernet, ipv6, packed, rerr, rrep, rreq, udp
from support import ROOT, event, flow, inspect, manet6, row, tshark

CASES = ROOT / "test" / "cases" / "files"
A, B, C, ALL = "fd00::a", "fd00::b", "fd00::c", "ff02::1"
SNAP = b"\xaa\xaa\x03\0\0\0\x86\xdd"
# Two words of presence bits, a timestamp, and flags that say the header is padded.
RADIOTAP = struct.pack("<BBHII4xQB", 0, 0, 25, 0x80000003, 0, 0, 0x30)
WRAPPERS = {
    "ethernet": (1, ethernet),
    "vlan": (1, lambda packet: bytes(12) + b"\x81\0\0\5\x86\xdd" + packet),
    "802.11": (105, lambda packet: b"\x08\0" + bytes(22) + SNAP + packet),
    "radiotap": (127, lambda packet: RADIOTAP + b"\x88\0" + bytes(26) + SNAP + packet + bytes(4)),
    "cooked": (113, lambda packet: bytes(14) + b"\x86\xdd" + packet),
    "cooked2": (276, lambda packet: b"\x86\xdd" + bytes(18) + packet),
    "raw": (101, bytes),
}
FRAMES = [
    (0.0, udp(A, ALL, rreq(A, C, 1))),
    (0.24, udp(A, ALL, rreq(A, C, 2), hop_limit=3)),
    (0.245, udp(B, ALL, rreq(A, C, 2, hops=1), hop_limit=2)),
    (0.25, udp(C, B, rrep(A, C))),
    (0.255, udp(B, A, rrep(A, C, hops=1))),
    (0.3, ipv6(A, C, 58, b"\x80" + bytes(7))),
    (0.5, udp(B, ALL, rrep(B, B))),
    (0.6, udp(B, A, b"\x10\0\0")),
    (2.0, udp(B, A, rerr(C, "fd00::d"))),
]


def write(path, packets, form="ethernet", snap=65535):
    link_type, wrap = WRAPPERS[form]
    frames = [(round(time * 1e6), wrap(packet)) for time, packet in packets]
    path.write_bytes(struct.pack("<IHH8xII", 0xa1b2c3d4, 2, 4, snap, link_type) + b"".join(
        struct.pack("<4I", 1000 + time // 10 ** 6, time % 10 ** 6, len(frame[:snap]), len(frame))
        + frame[:snap] for time, frame in frames))
    return path


@pytest.mark.parametrize("form", WRAPPERS)
def test_every_link_type(tmp_path, form):
    found = inspect(write(tmp_path / "a.pcap", FRAMES, form))
    assert found["messages"] == {"rreq": 3, "rrep": 2, "rerr": 1, "hello": 1, "malformed": 1}
    assert found["discoveries"] == [{"time_s": 0, "originator": A, "destination": C, "requests": 2,
                                     "destination_only": False, "reached_originator": True,
                                     "latency_ms": 255, "hops": 2}]
    assert found["route_errors"] == [{"time_s": 2, "no_delete": False, "from": B, "to": A,
                                      "unreachable": [C, "fd00::d"]}]


@pytest.mark.parametrize("form", ["pcapng", "nsecpcap", "gzip"])
def test_every_file_format(tmp_path, form):
    plain, other = write(tmp_path / "a.pcap", FRAMES), tmp_path / "other"
    if form == "gzip":
        other.write_bytes(gzip.compress(plain.read_bytes()))
    else:
        subprocess.run(["editcap", "-F", form, plain, other], check=True)
    assert inspect(other) == inspect(plain)


def test_a_simulated_run_agrees_with_tshark_and_the_routers(run):
    outcome = run("duration = 30\n" + row(5) + flow(0, 4, stop=29) + event(14.1, cut=[3, 4])
                  + event(16, restore=[3, 4]), "--pcap", protocols="aodv6-classic")
    capture = outcome.out / "aodv6-classic" / "pcap" / "node-0.pcap"
    found = inspect(capture)
    messages = Counter(found["messages"])
    assert Counter(kind for kind, in tshark(capture, "aodv", "aodv.type")) == {
        "16": messages["rreq"], "17": messages["rrep"] + messages["hello"],
        "18": messages["rerr"], "19": messages["rrep_ack"]}

    counters = outcome.summary("aodv6-classic")["counters"]
    assert [each["hops"] for each in found["discoveries"]] == [4] * counters["discovery_started"]
    first = outcome.packets("aodv6-classic")[0]
    assert found["discoveries"][0]["latency_ms"] == pytest.approx(
        1e3 * (float(first["received_s"]) - float(first["sent_s"])), abs=20)
    assert "fd00::5" in manet6("inspect", capture).stdout.split("Route errors")[1]


def test_searches_for_a_shorter_route_do_not_lengthen_a_later_discovery(tmp_path):
    found = inspect(write(tmp_path / "a.pcap", [
        (0, udp(A, ALL, rreq(A, C, 1, flags=0x10), hop_limit=2)),
        (8, udp(A, ALL, rreq(A, C, 2, flags=0x10), hop_limit=2)),
        (12, udp(A, ALL, rreq(A, C, 3), hop_limit=35)),
        (14.8, udp(A, ALL, rreq(A, C, 4), hop_limit=35)),
        (14.9, udp(B, A, rrep(A, C, hops=2)))]))
    assert [(each["requests"], each["latency_ms"]) for each in found["discoveries"]] == [
        (1, None), (1, None), (2, 2900)]


def test_a_gateway_of_aodv_uu_answers_for_the_internet():
    [found] = inspect(CASES / "uu-gateway.pcap")["discoveries"]
    assert [found[key] for key in ("destination", "gateway", "latency_ms", "hops")] == [
        "192.0.2.7", "10.0.0.2", 20, 1]


def test_aodv_uu_pads_its_acknowledgement(tmp_path):
    def packet(message):
        return struct.pack("!BxH4xBB2x2I3H2x", 0x45, 28 + len(message), 1, 17, 0x0a000001,
                           0x0a000002, 654, 654, 8 + len(message)) + message

    capture = write(tmp_path / "a.pcap", [(0, packet(b"\4" + bytes(49))),
                                          (1, packet(b"\4" + bytes(48) + b"\1"))], "raw")
    assert inspect(capture)["messages"] == {"rrep_ack": 1, "malformed": 1}


def test_plain_mobile_ipv6_is_not_counted_for_the_tree():
    found = inspect(CASES / "mobile-ipv6.pcap")
    assert found["mobile_ipv6"]["messages"] == {"binding_refresh_request": 1, "home_test_init": 1}
    assert (found["tree"]["messages"], found["other_frames"]) == ({}, 0)


def test_every_kind_of_mobility_header(tmp_path):
    def header(kind, length, source=A, destination=B):
        body = bytes([59, length // 8 - 1, kind]) + bytes(length - 3)
        return checksummed(source, destination, 135, body, 4)

    from_home = b"\x87\2\1\2\0\0\xc9\x10" + packed(C)
    to_home = b"\x3c\2\2\1" + bytes(4) + packed("fd00::d")
    capture = write(tmp_path / "a.pcap", list(enumerate([
        ipv6(A, B, 60, from_home + header(5, 16, source=C)),
        ipv6(A, B, 135, header(5, 16)),
        ipv6(A, B, 43, to_home + from_home + header(6, 16, C, "fd00::d")),
        ipv6(C, B, 41, ipv6(A, B, 135, header(3, 24))),
        ipv6(A, B, 135, header(13, 16)),
        ipv6(A, B, 135, header(4, 16)),
        ipv6(A, B, 135, header(2, 16, source=C))])))
    assert inspect(capture)["mobile_ipv6"]["messages"] == {
        "binding_update": 2, "binding_ack": 1, "home_test": 1, "other": 1, "malformed": 2}
    text = manet6("inspect", capture).stdout
    assert "7 of them Mobile IPv6" in text and "Binding updates" in text and "tree" not in text


def test_frames_cut_by_the_capture_are_not_called_malformed(tmp_path):
    assert inspect(write(tmp_path / "a.pcap", FRAMES[:3], snap=80))["messages"] == {"truncated": 3}


def test_a_truncated_file_is_read_up_to_its_last_whole_frame(tmp_path):
    path = write(tmp_path / "a.pcap", FRAMES)
    path.write_bytes(path.read_bytes()[:-10])
    done = manet6("inspect", path, "--json")
    assert "a.pcap: read only as far as frame 8" in done.stderr
    assert not json.loads(done.stdout)["complete"]


def split_capture(folder):
    return [write(folder / "a.pcap", FRAMES[::3]),
            write(folder / "b.pcap", FRAMES[1::3], "802.11", 999),
            write(folder / "c.pcap", FRAMES[2::3], "raw")]


def without_link_type(found):
    return {key: value for key, value in found.items() if key != "link_type"}


def test_several_captures_are_merged_by_time(tmp_path):
    done = manet6("inspect", *split_capture(tmp_path), "--json")
    assert without_link_type(json.loads(done.stdout)) == without_link_type(
        inspect(write(tmp_path / "whole.pcap", FRAMES)))


def test_a_merged_capture_may_have_interfaces_that_differ(tmp_path):
    parts, merged = split_capture(tmp_path), tmp_path / "merged.pcapng"
    subprocess.run(["editcap", "-F", "nsecpcap", parts[0], tmp_path / "fine.pcap"], check=True)
    subprocess.run(["mergecap", "-w", merged, tmp_path / "fine.pcap", *parts[1:]], check=True)
    found = inspect(merged)
    assert found["link_type"].startswith("Ethernet, ") and found["complete"]
    assert without_link_type(found) == without_link_type(inspect(write(tmp_path / "w", FRAMES)))

    whole = merged.read_bytes()
    merged.write_bytes(whole + whole)
    assert inspect(merged)["frames"] == 2 * len(FRAMES)
    merged.write_bytes(whole[:-10])
    assert "read only as far as frame 8" in manet6("inspect", merged).stderr


def test_a_capture_whose_first_frame_cannot_be_read_is_an_error(tmp_path):
    good, bad, _ = split_capture(tmp_path)
    bad.write_bytes(bad.read_bytes()[:45])
    done = manet6("inspect", good, bad)
    assert (done.returncode, done.stdout) == (2, "")
    assert "b.pcap: its first frame cannot be read" in done.stderr


@pytest.mark.parametrize("content, words", [
    (b"\n\r\r\n" + bytes(40), "not a capture"),
    (None, "No such file"),
    (b"", "not a capture"),
    (b"duration = 5\n" * 9, "not a capture"),
    (b"\x1f\x8b broken", "a.pcap"),
    (struct.pack("<IHH8xII", 0xa1b2c3d4, 2, 4, 65535, 9), "its frames are PPP"),
])
def test_a_file_that_is_not_a_capture_is_refused(tmp_path, content, words):
    if content is not None:
        (tmp_path / "a.pcap").write_bytes(content)
    done = manet6("inspect", tmp_path / "a.pcap")
    assert done.returncode == 2 and len(done.stderr.splitlines()) == 1
    assert "a.pcap" in done.stderr and words in done.stderr


TINY = r"""
#include <manet6/protocol.h>
#include <stdio.h>

static void route(struct m6_router *router, struct m6_packet *packet, const struct m6_link *from)
{
    m6_deliver(router, packet);
}

static bool hear(struct m6_router *router, const struct m6_message *message)
{
    return true;
}

const char *name(const uint8_t *bytes, size_t length, bool broadcast)
{
    if (bytes[0] == 9)
        __builtin_trap();
    if (bytes[0] == 8)
        puts("a line for debugging");
    return broadcast ? "ping" : "a \"pong\"";
}

static const struct m6_message_kind messages[] = {{"ping", 1, "."}, {"pong", 2, "."}, {NULL}};
static const struct m6_protocol table = {M6_PROTOCOL, .name = "frames", .port = 7000, .hear = hear,
    .messages = messages, .headers = {253}, .route_packet = route, .unwrap = route, CHANGES};
M6_PLUGIN(table);
"""


def tiny_plugin(folder, changes=""):
    folder.mkdir()
    (folder / "tiny.c").write_text(TINY.replace("CHANGES", changes))
    return "--plugin", folder


def test_a_plugins_messages_are_counted_by_the_names_in_its_table(tmp_path):
    capture = write(tmp_path / "a.pcap", FRAMES + list(enumerate([
        udp(A, ALL, b"\1", 7000), udp(B, ALL, b"\1", 7000), udp(B, A, b"\2", 7000),
        udp(B, A, b"\3", 7000), udp(B, A, b"", 7000), ipv6(A, C, 253, bytes(8))], 3)))
    plugin, without = tiny_plugin(tmp_path / "tiny"), inspect(capture)
    # The plugin's name is also a key at the top level.
    assert json.loads(manet6("inspect", capture, *plugin, "--json").stdout) == without | {
        "other_frames": without["other_frames"] - 6,
        "plugins": {"frames": {"retries": 0, "messages": {
            "ping": 2, "pong": 1, "malformed": 2, "data_with_header": 1}}}}
    headline, counts, *_ = manet6("inspect", capture, *plugin, *plugin).stdout.split("\n\n")
    assert headline.endswith("14 of them frames and AODV6")
    assert counts.split()[:4] == ["frames", "frames", "ping", "2"]


def test_the_first_plugin_on_a_port_gets_its_messages(tmp_path):
    done = manet6("inspect", write(tmp_path / "a.pcap", FRAMES), "--json",
                  *tiny_plugin(tmp_path / "a", '.name = "a", .port = 654'),
                  *tiny_plugin(tmp_path / "b", '.name = "b", .port = 654'))
    found = json.loads(done.stdout)
    assert found["plugins"]["a"]["messages"] == {"malformed": 8}
    assert found["plugins"]["b"]["messages"] == found["messages"] == {}
    assert "a and b both use port 654, so its messages are counted for a" in done.stderr


def test_a_plugin_that_prints_or_crashes(tmp_path):
    plugin = tiny_plugin(tmp_path / "tiny", ".name_message = name")
    capture = write(tmp_path / "a.pcap", [(0, udp(A, ALL, b"\1", 7000)),
                                          (1, udp(A, B, b"\x08", 7000))])
    done = manet6("inspect", capture, *plugin, "--json")
    assert json.loads(done.stdout)["plugins"]["frames"]["messages"] == {"ping": 1, 'a "pong"': 1}
    assert "a line for debugging" in done.stderr

    done = manet6("inspect", write(capture, [(0, udp(A, B, b"\x09", 7000))]), *plugin)
    assert (done.returncode, done.stdout) == (1, "")
    assert f"the plugin {tmp_path / 'tiny'} crashed" in done.stderr


@pytest.mark.parametrize("changes, words", [
    ('.name = "heat"', '"heat" is taken'),
    ('.name = "heat-classic"', '"heat-classic" is taken'),
    (".route_packet = NULL", "lacks the required function route_packet"),
    (".version = 99", "another version"),
    (".colour = 1", "colour"),
])
def test_a_bad_plugin_is_refused(tmp_path, changes, words):
    done = manet6("inspect", write(tmp_path / "a.pcap", FRAMES),
                  *tiny_plugin(tmp_path / "tiny", changes))
    assert done.returncode == 2 and str(tmp_path / "tiny") in done.stderr and words in done.stderr


def test_a_copy_of_a_protocol_keeps_its_analysis(tmp_path):
    done = manet6("new-protocol", tmp_path / "mine", "--name", "mine", "--from", "aodv6")
    assert done.returncode == 0, done.stderr
    capture = write(tmp_path / "a.pcap", FRAMES)
    original = inspect(capture)
    found = json.loads(manet6("inspect", capture, "--plugin", tmp_path / "mine", "--json").stdout)
    assert found["plugins"]["mine"] == {key: original[key] for key in (
        "messages", "retries", "discoveries", "route_errors", "autoconfiguration")}
    assert (found["messages"], found["discoveries"]) == ({}, [])
