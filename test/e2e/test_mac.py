"""Standards, RTS/CTS, rate control and the device queue, against 802.11's timing and captures."""

from collections import Counter

import pytest
from support import event, flow, placed, row, run_scenario, tshark

PAYLOAD = 1000
# With UDP, IPv6, LLC, the MAC header and the check sequence.
FRAME = PAYLOAD + 8 + 40 + 8 + 24 + 4
ACK, CTS, RTS = 14, 14, 20


def saturated(folder, radio, rate, *options, seconds=2, distance=10):
    return run_scenario(folder, f"duration = {seconds + 0.5}\nwarmup = 0\n[radio]\n{radio}\n"
                        + placed((0, 0), (distance, 0))
                        + flow(0, 1, start=0.5, rate=rate, size=PAYLOAD), "--no-report", *options,
                        protocols="oracle")


def goodput_kbps(outcome):
    return outcome.summary("oracle")["flows"][0]["goodput_kbps"]


def dsss_us(size, rate):
    return 192 + 8 * size / rate


@pytest.mark.parametrize("model", ["disk", "two-ray"])
@pytest.mark.parametrize("rate, has_rts", [(2, False), (2, True), (11, False), (11, True)])
def test_a_saturated_link_has_the_goodput_of_802_11b(tmp_path, model, rate, has_rts):
    # DIFS, the mean backoff, the frame, SIFS, and the ACK, which ns-3 sends at the frame's rate.
    cycle_us = 50 + 15.5 * 20 + dsss_us(FRAME, rate) + 10 + dsss_us(ACK, rate)
    cycle_us += has_rts * (dsss_us(RTS, 1) + 10 + dsss_us(CTS, 1) + 10)
    outcome = saturated(tmp_path, f'model = "{model}"\ndata_rate = {rate}\n'
                        + "rts_threshold = 0" * has_rts, 90 * rate + 100)
    assert goodput_kbps(outcome) == pytest.approx(8e3 * PAYLOAD / cycle_us, rel=0.015)


def test_a_saturated_link_has_the_goodput_of_802_11g(tmp_path):
    def ofdm_us(size, rate):
        """The preamble and header, symbols of 4 us, and the signal extension."""
        return 20 + 4 * -((16 + 8 * size + 6) // -(4 * rate)) + 6

    # An ad hoc network has long slots. The window is 15 slots, and the ACK has 24 Mb/s.
    cycle_us = 50 + 7.5 * 20 + ofdm_us(FRAME, 54) + 10 + ofdm_us(ACK, 24)
    outcome = saturated(tmp_path, 'standard = "g"', 3000, seconds=1)
    assert goodput_kbps(outcome) == pytest.approx(8e3 * PAYLOAD / cycle_us, rel=0.015)


@pytest.mark.parametrize("queue", ["", "queue = 200\nrouting_first = true"])
def test_802_11n_aggregates(tmp_path, queue):
    # Without aggregates, one frame and its gaps take over 300 us, which gives 27 Mb/s.
    outcome = saturated(tmp_path, f'standard = "n"\n{queue}', 8000, seconds=0.5)
    assert 50_000 < goodput_kbps(outcome) < 65_000 * PAYLOAD / FRAME


def frames_of(outcome, protocol, display_filter, *fields, node=0):
    return tshark(outcome.out / protocol / "pcap" / f"node-{node}.pcap", display_filter, *fields)


def test_only_frames_above_the_threshold_have_an_rts(run):
    outcome = run(f"duration = 2\n[radio]\nrts_threshold = {FRAME}\n" + row(2)
                  + flow(0, 1, size=PAYLOAD, rate=5) + flow(0, 1, size=PAYLOAD + 1, start=1.1),
                  "--pcap", protocols="oracle")
    assert len(frames_of(outcome, "oracle", "wlan.fc.type_subtype == 0x1b", "frame.number")) == 4


@pytest.mark.parametrize("standard, control, highest", [
    ("b", "arf", 11), ("g", "minstrel", 54), ("g", "ideal", 54), ("n", "minstrel", 65)])
def test_rate_control_is_fast_on_a_short_link_and_slow_on_a_long_one(run, standard, control,
                                                                     highest):
    outcome = run(f'duration = 6\n[radio]\nmodel = "log-distance"\nstandard = "{standard}"\n'
                  f'rate_control = "{control}"\n' + placed((0, 0), (10, 0), (160, 0))
                  + flow(0, 1, rate=50) + flow(0, 2, rate=50, start=1.01), "--pcap",
                  protocols="direct")
    rates = {"10000": Counter(), "10001": Counter()}
    for port, rate in frames_of(outcome, "direct", "udp && frame.time_epoch > 5", "udp.dstport",
                                "wlan_radio.data_rate"):
        rates[port][float(rate)] += 1
    near, far = (each.most_common(1)[0][0] for each in rates.values())
    assert near >= 0.65 * highest and far <= near / 2


@pytest.mark.parametrize("protocol", ["aodv6-classic", "ns3-aodv-tuned"])
@pytest.mark.parametrize("radio", ["rts_threshold = 0", 'standard = "n"'])
def test_every_protocol_learns_of_a_break_at_the_retry_limit(run, protocol, radio):
    outcome = run(f"duration = 6\n[routers]\nLinkFeedback = true\n[radio]\n{radio}\n"
                  + placed((0, 0), (200, 0), (400, 0), (200, 100)) + flow(0, 2, rate=20, stop=5.5)
                  + event(0, stop=3) + event(2, start=3) + event(4, cut=[0, 1]),
                  "--no-report", protocols=protocol)
    assert outcome.summary(protocol)["flows"][0]["longest_gap_s"] < 0.8
    assert outcome.packets(protocol)[-1]["path"] == "0 3 2"


@pytest.mark.parametrize("model", ["disk", "ideal"])
@pytest.mark.parametrize("protocol", ["oracle", "aodv6", "ns3-aodv"])
def test_a_burst_fills_the_queue_and_one_more_is_sent(run, model, protocol):
    outcome = run(f'duration = 4\n[radio]\nmodel = "{model}"\nqueue = 10\n' + row(2)
                  + flow(0, 1) + flow(0, 1, start=2.1, stop=2.1001, rate=300_000),
                  "--no-report", protocols=protocol)
    assert outcome.summary(protocol)["flows"][1]["delivered"] == 11
    assert outcome.lost(protocol) == {"queue": 19}


@pytest.mark.parametrize("protocol, hello", [("aodv6-classic", "aodv"), ("ns3-olsr", "olsr")])
def test_routing_first_keeps_the_hellos_of_an_overloaded_node(tmp_path, protocol, hello):
    def hellos(first):
        outcome = run_scenario(
            tmp_path / first, f"duration = 14\n[radio]\ndata_rate = 1\nqueue = 20\n"
            f"routing_first = {first}\n[ns3-olsr]\nHelloInterval = \"1s\"\n" + row(2)
            + flow(0, 1, start=4, rate=400, size=1400), "--pcap", "--no-report", protocols=protocol)
        return len(frames_of(outcome, protocol, f"{hello} && frame.time_epoch > 5 && "
                             "wlan.sa == 00:00:00:00:00:01", "frame.number"))

    assert hellos("true") >= 8 > hellos("false")


def test_a_router_may_broadcast_at_a_rate_of_802_11g(run):
    outcome = run('duration = 2\n[radio]\nstandard = "g"\n[routers]\nBroadcastRate = 54\n' + row(2)
                  + flow(0, 1), "--pcap")
    assert frames_of(outcome, "aodv6", "aodv.type == 16", "wlan_radio.data_rate") == [["54"]]
