"""[ns3]: a default has its effect, or gets a warning, or is refused by name."""

import pytest
from support import flow, manet6, row, tshark

TWO = "duration = 3\n" + row(2)
MANAGER = "ns3::WifiRemoteStationManager::"


def test_a_default_holds_for_all_protocols(run):
    outcome = run(TWO + flow(0, 1) + flow(0, 1, start=2.1, stop=2.11, rate=10_000, size=1400)
                  + '[radio]\ndata_rate = 1\n[ns3]\n"ns3::WifiMacQueue::MaxDelay" = "100ms"',
                  "--no-report", protocols="aodv6,ns3-aodv")
    for protocol in ("aodv6", "ns3-aodv"):
        # Each frame takes 12.7 ms.
        assert 8 <= outcome.summary(protocol)["flows"][1]["delivered"] <= 10
    assert "warning" not in outcome.done.stderr


@pytest.mark.parametrize("radio, kind", [("", "udp"), ("rts_threshold = 0", "wlan.fc.type == 1")])
def test_the_retry_limit_can_be_set_on_the_command_line(run, radio, kind):
    outcome = run(f"duration = 2\n[radio]\n{radio}\n" + row(2, 300) + flow(0, 1, rate=1),
                  "--set", MANAGER + "MaxSsrc=3", "--pcap", protocols="direct")
    assert len(tshark(outcome.out / "direct" / "pcap" / "node-0.pcap", kind, "frame.number")) == 3
    assert outcome.summary("direct")["scenario"]["ns3"] == {MANAGER + "MaxSsrc": 3}


def test_a_default_without_effect_gets_a_warning(run):
    outcome = run(TWO + flow(0, 1, kind="tcp", bytes=5000) + """[radio]\nqueue = 5\n[ns3]
        "ns3::TcpL4Protocol::SocketType" = "ns3::TcpVegas"
        "ns3::TcpVegas::Alpha" = 3
        "ns3::ArpL3Protocol::RequestJitter" = "ns3::ConstantRandomVariable[Constant=0]"
        "ns3::TcpCubic::Beta" = 0.5
        "ns3::TcpWestwood::FilterType" = "None"
        "ns3::WifiPhy::Slot" = "9us"
        "ns3::WifiMacQueue::MaxSize" = "50p"
        """, "--no-report", protocols="ns3-aodv")
    warned = [line.split("ns3.")[1] for line in outcome.done.stderr.splitlines()]
    start = ": has no effect under ns3-aodv: "
    assert warned == [
        f"ns3::TcpCubic::Beta{start}no ns3::TcpCubic takes it",
        f"ns3::TcpWestwood::FilterType{start}no ns3::TcpWestwood takes it",
        f"ns3::WifiPhy::Slot{start}ns-3 or the scenario replaces it with +20000ns",
        f"ns3::WifiMacQueue::MaxSize{start}ns-3 or the scenario replaces it with 2147483647p"]


def test_a_study_warns_too(tmp_path):
    (tmp_path / "s.toml").write_text('protocols = ["oracle"]\n' + TWO + flow(0, 1, bytes=999)
                                     + '[ns3]\n"ns3::TcpCubic::Beta" = 0.5')
    (tmp_path / "study.toml").write_text(
        'scenario = "s.toml"\nseeds = 1\nsweep = { flows.kind = ["udp", "tcp"] }\n'
        'figures = [{ y = "sent" }]')
    done = manet6("study", "study.toml", cwd=tmp_path)
    warning = "ns3.ns3::TcpCubic::Beta: has no effect in 1 of 2 runs: no ns3::TcpCubic takes it"
    assert warning in done.stderr
    assert warning in (tmp_path / "results" / "study" / "report.html").read_text()


def default(name, value):
    return f'[ns3]\n"ns3::{name}" = {value}'


@pytest.mark.parametrize("text, message", [
    (default("WifiMacQueue::MaxSiz", 1), 'the nearest is "ns3::WifiMacQueue::MaxSize"'),
    (default("WifiMacQueue::MaxSize", 50), 'must be packets, as in "50p"'),
    (default("WifiMacQueue::MaxSize", '"9000B"'), 'must be packets, as in "50p"'),
    (default("FqCoDelQueueDisc::MaxSize", 50), 'must be packets or bytes, as in "50p"'),
    (default("WifiMacQueue::MaxDelay", 5), "must be a time with its unit"),
    (default("TcpSocket::InitialCwnd", -1), "must be from 0 to"),
    (default("TcpSocket::InitialCwnd", 2 ** 40), "ns-3 does not take 1099511627776; it wants"),
    (default("TcpL4Protocol::SocketType", '"ns3::TcpNone"'), "ns-3 does not take"),
    (default("TcpWestwood::FilterType", '"Fine"'), "it wants None|Tustin"),
    (default("ArpL3Protocol::RequestJitter", '"ns3::Node"'), "ns-3 does not take"),
    (default("Txop::MinCw", 3), "ns-3 has no default for it"),
    (default("WifiPhy::RxGain", 3), "the disk radio has radio.range"),
    (default("WifiPhy::TxPowerEnd", 3), "use radio.tx_power"),
    (default("aodv::RoutingProtocol::EnableHello", "false"), "use the protocol's own section"),
    (default("UniformRandomVariable::Max", 3), "every random draw"),
    (default("WifiRemoteStationManager::MaxSsrc", 3) + '\n[radio]\nrate_control = "minstrel"',
     "cannot be set with Minstrel"),
    ('[radio]\nstandard = "n"\nrate_control = "arf"', 'radio.rate_control: ns-3\'s "arf" does not'),
    ('[radio]\nstandard = "n"\ndata_rate = 54', "radio.data_rate: 802.11n sends at 6.5, 13,"),
    ("[radio]\ndata_rate = 54", "radio.data_rate: 802.11b sends at 1, 2, 5.5 or 11"),
    ("[radio]\ncarrier_sense_range = 100", "must be at least radio.range, which is 250"),
    ('[radio]\nstandard = "g"\n[routers]\nBroadcastRate = 7', "802.11g sends at 1, 2, 5.5, 6,"),
    ("[radio]\nqueue = 0", "radio.queue: must be from 1"),
])
def test_what_cannot_be_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "bad.toml").write_text(TWO + text)
    done = manet6("run", "bad.toml", cwd=tmp_path)
    assert done.returncode == 2 and message in done.stderr and len(done.stderr.splitlines()) == 1
