"""The fast engine against ns-3's. Both draw the same random numbers, so short runs are the same."""

import csv
import gzip
import json
import subprocess

import pytest
from support import (SCENARIOS, event, flow, gateways, manet6, per_node, placed, row, run_scenario,
                     tshark)

from manet6.system import build

FAST = "--set=radio.engine=fast"
CROSSING = (placed((0, 0), (130, 20), (255, -15), (390, 10), (120, 110), (270, 125))
            + gateways(0) + flow(0, 3, rate=40, start=2) + flow(5, 0, rate=30, size=1200, start=2.1)
            + flow(4, 2, kind="tcp", bytes=30_000, start=2.2) + event(2.8, stop=1)
            + event(3.1, stop=4))
RADIOS = {
    "disk": "range = 180",
    "carrier sense": "range = 180\ncarrier_sense_range = 300\nrts_threshold = 600",
    "two-ray": 'model = "two-ray"\nrange = 180\ndata_rate = 2\nrts_threshold = 0\nqueue = 5\n'
               "routing_first = true",
    "grey zone": 'model = "log-distance"',
    "fading": 'model = "log-distance"\nfading = 1.5\ndata_rate = 5.5\nbroadcast_rate = 5.5',
    "uneven": 'model = "log-distance"\nshadowing = 2\npower_spread = 4\ndata_rate = 5.5\n'
              "[[walls]]\nfrom = [200, 50]\nto = [200, 200]\nloss = 6",
    # Past a full queue, the short cuts change the order in which the queue disc serves its flows.
    "defaults": 'model = "log-distance"\ncull = false\n[ns3]\n'
                '"ns3::WifiMacQueue::MaxDelay" = "30ms"\n'
                '"ns3::WifiMacQueue::MaxSize" = "4p"\n"ns3::WifiNetDevice::Mtu" = 1280\n'
                '"ns3::WifiRemoteStationManager::MaxSsrc" = 3\n"ns3::WifiPhy::RxNoiseFigure" = 9\n'
                '"ns3::WifiPhy::TxGain" = 2\n"ns3::WifiPhy::RxGain" = 1\n'
                '"ns3::WifiPhy::RxSensitivity" = -96\n"ns3::WifiPhy::CcaSensitivity" = -90\n'
                '"ns3::WifiPhy::CcaEdThreshold" = -80',
}
# On some seeds the engines part (doc/engines.md), and on these radios seed 1 is one of them.
SEEDS = {"grey zone": 2, "defaults": 2}


def crossing(radio):
    return f"duration = 3.5\nseed = {SEEDS.get(radio, 1)}\n[radio]\n{RADIOS[radio]}\n{CROSSING}"


def on_both(folder, scenario, *options, protocols="aodv6"):
    return [run_scenario(folder / engine, scenario, f"--set=radio.engine={engine}", *options,
                         protocols=protocols) for engine in ("ns3", "fast")]


def findings(outcome, protocol="aodv6"):
    """All that a run has found. The two engines write some lines of the trace in another order."""
    folder = outcome.out / protocol
    summary = outcome.summary(protocol)
    return ({key: summary[key] for key in summary if key not in ("engine", "scenario", "cost")},
            outcome.packets(protocol), (folder / "losses.csv").read_text(),
            sorted((folder / "trace.csv").read_text().splitlines()))


@pytest.mark.parametrize("radio", RADIOS)
def test_both_engines_find_the_same_on_each_radio(tmp_path, radio):
    reference, fast = on_both(tmp_path, crossing(radio))
    assert findings(fast) == findings(reference)
    assert (reference.summary()["engine"], fast.summary()["engine"]) == ("ns3", "fast")
    assert fast.summary()["delivered"] > 20 and fast.summary()["counters"]["link_lost"] > 0


def test_both_engines_find_the_same_for_other_protocols(tmp_path):
    protocols = ["heat", "tree", "aodv4", "oracle", "ns3-dsdv", "ns3-dsr"]
    reference, fast = on_both(tmp_path, crossing("disk"), "--set=flows.size=512",
                              protocols=",".join(protocols))
    for name in protocols:
        assert findings(fast, name) == findings(reference, name), name
        assert fast.summary(name)["delivered"] > 0


def test_both_engines_follow_a_routers_power_and_rate_of_broadcasts(tmp_path):
    options = ["--set=routers.BroadcastPowerCut=3", "--set=routers.BroadcastRate=5.5"]
    reference, fast = on_both(tmp_path, crossing("grey zone"), *options)
    plain = run_scenario(tmp_path / "plain", crossing("grey zone"), FAST)
    assert findings(fast) == findings(reference)
    assert fast.packets() != plain.packets()


def test_a_battery_ends_at_the_same_time_on_both_engines(tmp_path):
    scenario = ("duration = 3\n" + row(3) + per_node("battery", [100, 1.5, 2])
                + flow(0, 1, rate=200, start=0.5) + event(0.8, stop=2) + event(1, start=2))
    reference, fast = on_both(tmp_path, scenario)
    assert fast.summary()["deaths"] == 2
    for ours, theirs in zip(fast.summary()["nodes"], reference.summary()["nodes"]):
        assert ours["energy_j"] == pytest.approx(theirs["energy_j"], abs=1e-8)
        assert ours["death_s"] == pytest.approx(theirs["death_s"], abs=1e-8)


def test_both_engines_capture_the_same_frames(tmp_path):
    fields = ["frame.time_epoch", "frame.len", "radiotap.datarate", "radiotap.dbm_antsignal",
              "radiotap.channel.freq", "wlan.fc", "wlan.duration", "wlan.ra", "wlan.ta",
              "llc.type", "ipv6.src", "ipv6.flow", "ipv6.hlim", "udp.checksum",
              "udp.checksum.status", "_ws.malformed"]
    outcomes = on_both(tmp_path, crossing("two-ray").replace("queue = 5\nrouting_first = true", ""),
                       "--pcap")
    reference, fast = (tshark(each.out / "aodv6" / "pcap" / "node-1.pcap", "frame", *fields)
                       for each in outcomes)
    assert fast == reference
    assert {frame[5] for frame in fast} >= {"0x0800", "0xb400", "0xc400", "0xd400"}


def test_neither_a_capture_nor_the_short_cuts_change_a_result(tmp_path):
    names = ["aodv6", "heat", "tree"]
    plain, *others = (run_scenario(tmp_path / option, crossing("fading"), FAST, option,
                                   protocols=",".join(names))
                      for option in ("--set=seed=1", "--pcap", "--set=radio.cull=false"))
    for name in names:
        assert [findings(other, name) for other in others] == [findings(plain, name)] * 2


@pytest.mark.parametrize("scenario", ["one-cell", "hidden-pair", "six-hops"])
@pytest.mark.parametrize("rts", ["never", 0])
def test_saturated_goodput_agrees(tmp_path, scenario, rts):
    reference, fast = (each.summary("oracle") for each in on_both(
        tmp_path, SCENARIOS / f"{scenario}.toml", f"--set=radio.rts_threshold={rts}",
        "--set=duration=1.2", "--set=warmup=0.2", protocols="oracle"))
    assert fast["goodput_kbps"] == pytest.approx(reference["goodput_kbps"], rel=0.03)
    assert fast["delivered"] < 0.95 * fast["sent"]


def test_explain_tells_of_each_attempt(tmp_path):
    outcome = run_scenario(tmp_path, "duration = 3\n[radio]\nrts_threshold = 0\n" + row(2)
                           + flow(0, 1) + event(1.9, cut=[0, 1]), FAST)
    with open(outcome.out / "aodv6" / "trace.csv") as trace:
        events = [line["event"] for line in csv.DictReader(trace) if line["seq"] == "4"]
    assert events[:10] == ["sent", "queued", *["rts"] * 7, "failed"]
    assert "fast engine" in manet6("explain", outcome.out / "aodv6", 0, 4).stdout


@pytest.mark.parametrize("setting, said", [
    ("radio.engine=quick", 'radio.engine: must be one of ns3, fast'),
    ("radio.standard=g", 'radio.standard: the fast engine lacks "g"'),
    ("radio.rate_control=minstrel", 'radio.rate_control: the fast engine lacks "minstrel"'),
    ('protocols=["ns3-aodv"]', "ns3-aodv takes link feedback only from ns-3's own wifi"),
    ('protocols=["ns3-aodv-tuned"]', "ns3-aodv-tuned takes link feedback only from"),
    ('variants.mine.protocol="ns3-aodv" protocols=["mine"]', "mine takes link feedback only"),
    ('nodes.protocols=["aodv4","ns3-aodv"] protocols=["mixed"]', "ns3-aodv takes link feedback"),
    ("ns3::WifiRemoteStationManager::FragmentationThreshold=500",
     "FragmentationThreshold: cannot be set: the fast engine lacks it"),
    ("ns3::WifiPhy::ShortPlcpPreambleSupported=true", "the fast engine lacks it"),
    ("ns3::FcfsWifiQueueScheduler::DropPolicy=DropOldest", "the fast engine lacks it"),
])
def test_what_the_fast_engine_lacks_is_refused_by_name(tmp_path, setting, said):
    (tmp_path / "s.toml").write_text(row(2))
    done = manet6("run", tmp_path / "s.toml", FAST, *(f"--set={each}" for each in setting.split()),
                  "--out", tmp_path / "out")
    assert (done.returncode, said in done.stderr) == (2, True), done.stderr
    assert not (tmp_path / "out").exists()


def test_the_helper_refuses_the_same_in_a_users_program(tmp_path):
    """A changed plan takes the scenario's checks out of the way."""
    run_scenario(tmp_path, "duration = 1\n" + row(2), protocols="ns3-aodv")
    folder = tmp_path / "out" / "ns3-aodv"
    plan = json.loads(gzip.decompress((folder / "plan.json.gz").read_bytes()))
    fragments = {"ns3": {"ns3::WifiRemoteStationManager::FragmentationThreshold": 500}}
    for radio, scenario, said in [({}, {}, "ns3::aodv::RoutingProtocol takes link feedback"),
                                  ({"standard": "g"}, {}, "lacks 802.11g"),
                                  ({"rate_control": "arf"}, {}, "lacks rate control"),
                                  ({}, fragments, "lacks ns3::WifiRemoteStationManager::Frag"),
                                  ({}, {"ns3": {"ns3::WifiPhy::Slot": "50us"}}, "WifiPhy::Slot")]:
        (folder / "plan.json").write_text(json.dumps(plan | {
            "radio": plan["radio"] | radio | {"engine": "fast"},
            "scenario": plan["scenario"] | scenario}))
        done = subprocess.run([build.RUNNER, folder / "plan.json", folder], text=True,
                              capture_output=True, env=build.environment())
        assert done.returncode != 0 and said in done.stderr


def test_without_protocols_only_ours_runs_and_the_ideal_radio_has_no_engine(tmp_path):
    (tmp_path / "s.toml").write_text('duration = 1\n[radio]\nengine = "fast"\n' + row(2))
    manet6("run", tmp_path / "s.toml", "--out", tmp_path / "a", "--no-report", check=True)
    assert [each.name for each in (tmp_path / "a").iterdir() if each.is_dir()] == ["aodv6"]
    ideal = run_scenario(tmp_path, tmp_path / "s.toml", "--set=radio.model=ideal")
    assert "radio.engine: the ideal radio does not use it" in ideal.done.stderr
    assert ideal.summary()["engine"] is None
