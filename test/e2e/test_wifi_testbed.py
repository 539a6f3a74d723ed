"""Real routers on the simulated radio: ./manet6 testbed --on wifi."""

import signal
import statistics
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import MANET6, ROOT, SCENARIOS, Outcome, event, flow, manet6, placed, row, run_scenario

from manet6.system.lab import children_of, wait_until

pytestmark = pytest.mark.usefixtures("lab")
CASES = ROOT / "test" / "cases" / "runs"
# A busy machine must not fail a test that is not about the lag.
ON_WIFI = ("--on", "wifi", "--max-lag", "5000")


def on_wifi(run, scenario, *options, **keys):
    return run(scenario, *ON_WIFI, *options, command="testbed", **keys)


@pytest.mark.full
@pytest.mark.parametrize("scenario, protocol", [
    (CASES / "overload-chain.toml", "aodv6"), (SCENARIOS / "moving-10.toml", "aodv6"),
    *((CASES / "grey-chain.toml", protocol) for protocol in ("aodv6", "heat", "tree"))])
def test_it_agrees_with_the_simulation_over_three_seeds(tmp_path, scenario, protocol):
    def run_seed(seed, engine):
        outcome = run_scenario(tmp_path / str(seed), scenario, *ON_WIFI, "--seed", seed,
                               "--no-report", "--set", f"radio.engine={engine}",
                               command="testbed", protocols=protocol)
        assert "other" not in outcome.lost(protocol)
        return outcome

    with ThreadPoolExecutor(3) as pool:
        outcomes = list(pool.map(run_seed, (1, 2, 3), ("ns3", "fast", "ns3")))

    def measure(name):
        packets = [packet for outcome in outcomes for packet in outcome.packets(name)]
        delays = [float(packet["received_s"]) - float(packet["sent_s"]) for packet in packets
                  if packet["received_s"]]
        return len(delays) / len(packets), statistics.median(delays)

    real, simulated = measure(protocol), measure(f"simulated/{protocol}")
    assert real[0] == pytest.approx(simulated[0], abs=0.03)
    assert real[1] == pytest.approx(simulated[1], rel=0.2)


@pytest.mark.parametrize("engine", ["ns3", "fast"])
def test_a_failed_frame_comes_back_and_takes_another_way(run, engine):
    outcome = on_wifi(run, "duration = 4\n" + placed((0, 0), (180, 150), (180, -150), (360, 0))
                      + flow(0, 3, rate=10, start=0.5, stop=3.5) + event(0, cut=[2, 3])
                      + event(1.5, restore=[2, 3]) + event(2.05, cut=[1, 3]),
                      "--set", f"radio.engine={engine}", report=engine == "fast")
    summary = outcome.summary()
    assert (summary["medium"], summary["engine"], summary["valid"]) == ("wifi", engine, True)
    assert summary["delivery_ratio"] == 1 and "hello" not in summary["control"]
    assert [outcome.packets()[index]["path"] for index in (0, -1)] == ["0 1 3", "0 2 3"]
    assert summary["mac_frames"]["ack"] >= 60 and summary["airtime_s"]["control"] > 0


@pytest.mark.parametrize("queue, detail", [("", "expired"), ("queue = 5\n", "full")])
def test_the_radio_has_its_rate_and_its_queue(run, queue, detail):
    outcome = on_wifi(run, f"duration = 3\n[radio]\ndata_rate = 1\n{queue}" + row(2)
                      + flow(0, 1, rate=200, size=1200, start=0.2, stop=2),
                      protocols="aodv6-classic")
    real, simulated = (outcome.summary(name)["delivery_ratio"]
                       for name in ("aodv6-classic", "simulated/aodv6-classic"))
    assert real < 0.7 and real == pytest.approx(simulated, abs=0.03)
    assert f",queue,{detail}\n" in (outcome.out / "aodv6-classic" / "losses.csv").read_text()


def test_routers_get_the_signal(run):
    scenario = ('duration = 3\n[radio]\nmodel = "log-distance"\n' + row(3, 100)
                + flow(0, 2, rate=10, start=0.5, stop=2.5) + "[routers]\nSignalThreshold = -87\n")
    outcome = on_wifi(run, scenario, protocols="aodv6-classic")
    assert {packet["path"] for packet in outcome.packets("aodv6-classic")} == {"0 1 2"}
    assert outcome.summary("aodv6-classic")["counters"]["weak_link_ignored"] > 0


def test_tcp_ipv4_and_a_restart(run):
    outcome = on_wifi(run, "duration = 4\n" + row(4) + flow(0, 2, kind="tcp", bytes=100_000)
                      + event(1, stop=3) + event(2, start=3), protocols="aodv4")
    summary = outcome.summary("aodv4")
    assert summary["flows"][0]["completed"] and summary["hops_mean"] == 2


@pytest.mark.parametrize("medium", ["wifi", "veth"])
def test_measured_links_are_replayed(run, tmp_path, medium):
    (tmp_path / "links.csv").write_text(
        "start_s,stop_s,from,to,kind,sent,received\n0,9,0,1,broadcast,9,9\n0,9,1,0,broadcast,9,9\n"
        "0,9,1,0,unicast,9,9\n0,9,0,1,unicast,10,4\n")
    outcome = run('duration = 3\n[nodes]\nlinks = "links.csv"\n'
                  + flow(0, 1, rate=400, size=16, start=0.5, stop=2.9), "--on", medium, "--max-lag",
                  "5000", command="testbed", protocols="aodv6-classic")
    assert outcome.summary("aodv6-classic")["delivery_ratio"] == pytest.approx(0.4, abs=0.07)


def test_a_run_that_falls_behind_is_invalid(tmp_path):
    (tmp_path / "a.toml").write_text("duration = 3\n" + row(2) + flow(0, 1))
    command = subprocess.Popen([MANET6, "testbed", tmp_path / "a.toml", "--on", "wifi", "--out",
                                tmp_path, "--protocol", "aodv6", "--max-lag", "300"], text=True,
                               stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    wait_until(lambda: any(len(children_of(pid)) == 2 for pid in children_of(command.pid)),
               "the routers")
    testbed, = children_of(command.pid)
    subprocess.run(["sh", "-c", f"sleep 1; kill -{signal.SIGSTOP} {testbed}; sleep 0.6; "
                                f"kill -{signal.SIGCONT} {testbed}"], check=True)
    shown = command.communicate()[0]
    summary = Outcome(tmp_path, None).summary()
    assert command.returncode == 1 and "aodv6 on wifi (INVALID)" in shown
    assert not summary["valid"] and "--max-lag allows 300" in summary["problems"][0]
    assert Outcome(tmp_path, None).summary("simulated/aodv6")["valid"]
    assert "(INVALID)</b>: it fell" in (tmp_path / "report.html").read_text()


def test_a_bad_limit_is_refused(tmp_path):
    done = manet6("testbed", SCENARIOS / "diamond.toml", "--on", "wifi", "--max-lag", "nan")
    assert done.returncode == 2 and "--max-lag: must be above 0" in done.stderr


def test_the_benchmark_shows_the_lag_on_both_engines():
    done = manet6("bench", "--part", "wifi", "--set", "duration=1", "--set", "flows=[]", "--set",
                  'protocols=["aodv6"]')
    assert done.returncode == 0, done.stderr
    assert sorted(line.split()[:3] for line in done.stdout.splitlines()[2:4]) == [
        ["aodv6", engine, "25"] for engine in ("fast", "ns3")]
