"""Patterns of sending, TCP without an end, and finding a packet in a capture."""

import math
import struct
from itertools import pairwise

import pytest
from support import event, flow, gateways, row, run_scenario, tshark

IDEAL = '[radio]\nmodel = "ideal"\n'


def sent_times(outcome, number, protocol="oracle"):
    return [float(each["sent_s"]) for each in outcome.packets(protocol)
            if each["flow"] == str(number)]


def gaps(times):
    return [later - earlier for earlier, later in pairwise(times)]


def assert_distributed(sample, distribution):
    """Kolmogorov and Smirnov's test, at the level 0.001."""
    assert len(sample) > 300
    distance = max(abs((rank + 0.5) / len(sample) - distribution(value))
                   for rank, value in enumerate(sorted(sample)))
    assert distance < 1.95 / math.sqrt(len(sample))


def periods(times, rate):
    """The on periods, to within one packet, and the off periods."""
    ends = [(index, gap - 1 / rate) for index, gap in enumerate(gaps(times)) if gap > 1.001 / rate]
    return [count / rate for count in gaps([index for index, _ in ends])], [off for _, off in ends]


@pytest.fixture(scope="module")
def patterns(tmp_path_factory):
    return run_scenario(
        tmp_path_factory.mktemp("patterns"),
        "duration = 1000\n" + IDEAL + row(2) + flow(0, 1, pattern="poisson", rate=2)
        + flow(0, 1, pattern="on-off", distribution="constant", on_time=0.6, off_time=2, stop=7)
        + flow(0, 1, pattern="on-off", on_time=0.5, off_time=1.5, rate=60, size=8)
        + flow(0, 1, pattern="on-off", distribution="pareto", shape=2, off_time=0.5, rate=40,
               size=8), "--no-report", protocols="oracle")


def test_a_poisson_flow_has_exponential_gaps(patterns):
    assert_distributed(gaps([1, *sent_times(patterns, 0)]), lambda gap: 1 - math.exp(-2 * gap))


def test_an_on_off_flow_sends_at_its_rate_while_it_is_on(patterns):
    # It is on from 1 to 1.6, from 3.6 to 4.2 and from 6.2 to 6.8 s. Each 0.25 s of that has one.
    assert sent_times(patterns, 1) == [1, 1.25, 1.5, 3.75, 4, 6.25, 6.5, 6.75]


def test_exponential_periods(patterns):
    on, off = periods(sent_times(patterns, 2), 60)
    assert_distributed(on, lambda time: 1 - math.exp(-time / 0.5))
    assert_distributed(off, lambda time: 1 - math.exp(-time / 1.5))


def test_pareto_periods(patterns):
    on, off = periods(sent_times(patterns, 3), 40)
    assert_distributed(on, lambda time: 1 - (0.5 / time) ** 2)
    assert_distributed(off, lambda time: 1 - (0.25 / time) ** 2)


def test_a_silent_source_is_no_outage(patterns):
    assert max(each["longest_gap_s"] for each in patterns.summary("oracle")["flows"]) < 0.01


def random_patterns(count=1, duration=3):
    return (f"duration = {duration}\n" + row(3)
            + flow(0, 2, pattern="poisson", rate=20, count=count, start=[1, 1])
            + flow(2, 0, kind="ping", pattern="on-off", on_time=0.2, off_time=0.1, rate=20))


def test_sending_times_depend_on_the_seed_and_on_no_protocol_or_other_flow(tmp_path):
    def run(name, text, protocols="oracle"):
        return run_scenario(tmp_path / name, text, "--no-report", protocols=protocols)

    first = run("first", random_patterns(), "oracle,tree,ns3-aodv")
    more = run("more", random_patterns(count=2, duration=4))
    other = run("other", "seed = 2\n" + random_patterns())
    for number, number_of_more in ((0, 0), (1, 2)):
        times = sent_times(first, number)
        assert len(times) > 10
        assert sent_times(first, number, "tree") == sent_times(first, number, "ns3-aodv") == times
        assert [time for time in sent_times(more, number_of_more) if time < 3] == times
        assert sent_times(other, number) != times
    assert not set(sent_times(more, 0)) & set(sent_times(more, 1))


def test_tcp_without_bytes_is_as_fast_as_a_transfer_and_ends_at_its_stop(tmp_path):
    def run(name, **keys):
        return run_scenario(tmp_path / name, "duration = 8\n[radio]\ndata_rate = 2\n" + row(3)
                            + flow(0, 2, kind="tcp", stop=4, **keys), protocols="oracle")

    endless, transfer = run("endless"), run("transfer", bytes=10 ** 9)
    times = sent_times(endless, 0)
    assert sum(time < 4 for time in times) == pytest.approx(
        sum(time < 4 for time in sent_times(transfer, 0)), rel=0.05)
    assert sum(time >= 4 for time in times) <= 4
    found, = endless.summary("oracle")["flows"]
    assert found["bytes_delivered"] == 512 * len(times) > 100_000
    assert found["completed"] is None and "warning" not in endless.done.stderr


def test_tcp_without_bytes_outlasts_a_long_time_without_a_path(run):
    outcome = run("duration = 420\n" + IDEAL + "data_rate = 0.05\n" + row(2)
                  + flow(0, 1, kind="tcp") + event(5, cut=[0, 1]) + event(330, restore=[0, 1]),
                  "--no-report", protocols="oracle")
    assert max(sent_times(outcome, 0)) > 419


def test_tcp_on_a_wire_without_delay_keeps_to_the_radios_rate(run):
    outcome = run("duration = 5\n[radio]\ndata_rate = 2\n" + row(2) + gateways(0)
                  + flow(0, "internet", kind="tcp"))
    send_buffer = 131_072
    assert outcome.summary()["flows"][0]["bytes_delivered"] == pytest.approx(
        send_buffer + 4 * 2e6 / 8, rel=0.01)


def assert_packets_are_found(outcome, protocol, node, numbers):
    """The capture at a flow's destination has each delivered packet, when packets.csv says."""
    frames = tshark(outcome.out / protocol / "pcap" / f"node-{node}.pcap", "manet6.seq",
                    "manet6.flow", "manet6.seq", "frame.time_epoch")
    packets = [each for each in outcome.packets(protocol) if int(each["flow"]) in numbers
               and each["outcome"] == "delivered" and each["to"] == str(node)]
    assert {int(each["flow"]) for each in packets} == set(numbers)
    assert {(number, seq) for number, seq, _ in frames} == {
        (each["flow"], each["seq"]) for each in packets}
    return frames, packets


# The first packets have no route under some protocols, and they have numbers too.
@pytest.mark.parametrize("protocol, keys", [
    ("aodv6", [{}, {"kind": "ping"}, {"size": 4}, {"size": 5000}]),
    ("tree", [{}, {"kind": "ping"}, {"to": "all"}]),
    ("heat4", [{}, {"kind": "ping"}]),
    ("ns3-olsr", [{}, {"kind": "ping", "size": 4}]),
    ("ns3-dsr", [{}])])
def test_a_capture_shows_the_flow_and_seq_of_packets_csv(run, protocol, keys):
    outcome = run("duration = 9\n" + row(3) + gateways(1) + flow(2, 0, size=3, stop=8)
                  + "".join(flow(0, 2, **each, start=1 + index / 17, stop=8)
                            for index, each in enumerate(keys)),
                  "--pcap", "--no-report", protocols=protocol)
    frames, packets = assert_packets_are_found(outcome, protocol, 2, range(1, len(keys) + 1))
    for packet in packets:
        assert any([packet["flow"], packet["seq"]] == frame[:2] and float(packet["sent_s"])
                   <= float(frame[2]) <= float(packet["received_s"]) + 1e-6 for frame in frames)


def test_the_manuals_filters_need_no_dissector(run):
    outcome = run("duration = 2\n" + row(2) + flow(0, 1, rate=50, start=0.5)
                  + flow(0, 1, kind="ping", rate=50, start=0.51)
                  + flow(0, 1, kind="tcp", start=1.7, stop=1.9), "--pcap", protocols="oracle")
    capture = outcome.out / "oracle" / "pcap" / "node-0.pcap"
    for number, display_filter in enumerate([
            "udp.dstport == 10000 && udp.payload[0:4] == 00:00:00:2a",
            "icmpv6.echo.identifier == 10001 && icmpv6.echo.sequence_number == 42",
            "tcp.dstport == 10002 && tcp.len > 0 && tcp.seq == 21505"]):
        packet, = (each for each in outcome.packets("oracle")
                   if (each["flow"], each["seq"]) == (str(number), "42"))
        (time, found), *_ = tshark(capture, display_filter, "frame.time_epoch", "manet6.flow")
        assert float(packet["sent_s"]) - 1e-6 <= float(time) < float(packet["received_s"])
        assert float(packet["received_s"]) - float(time) < 0.005 and found == str(number)


def test_a_senders_port_is_not_taken_for_a_flow(tmp_path):
    raw_ipv6 = 229
    capture = struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 100, raw_ipv6)
    for ports in ((36976, 10004), (10004, 36976)):
        packet = struct.pack(">IHBB32xHHIIBB6x", 6 << 28, 20, 6, 64, *ports, 1, 1, 5 << 4, 0x10)
        capture += struct.pack("<IIII", 0, 0, len(packet), len(packet)) + packet
    (tmp_path / "tcp.pcap").write_bytes(capture)
    assert tshark(tmp_path / "tcp.pcap", "tcp", "manet6.flow") == [["4"], ["4"]]


def test_a_testbed_has_the_same_times_and_payloads_and_a_pace(lab, run):
    outcome = run("[radio]\ndata_rate = 1\n".join(["duration = 3\n", row(3)])
                  + flow(0, 2, pattern="poisson", rate=20, stop=2.8)
                  + flow(0, 2, kind="ping", pattern="on-off", on_time=0.2, off_time=0.1, rate=20,
                         stop=2.8)
                  + flow(2, 0, kind="tcp", start=1.5, stop=2.5), "--on", "veth", "--pcap",
                  command="testbed")
    for number in (0, 1):
        assert (sent_times(outcome, number, "aodv6")
                == sent_times(outcome, number, "simulated/aodv6"))
    assert_packets_are_found(outcome, "aodv6", 2, [0, 1])
    assert 0.5 * 1e6 / 8 < outcome.summary()["flows"][2]["bytes_delivered"] < 1.03 * 1e6 / 8
