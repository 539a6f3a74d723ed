"""GPSR, the example plugin, in ns-3. Its own tests are in examples/protocol/test/."""

import shutil

import pytest
from support import ROOT, flow, manet6, placed, row, run_seeds

# Node 0 is a local maximum for node 5, and the way around the void is 0, 1, 2, 3, 4, 5.
AROUND_VOID = "duration = 8\n" + placed((0, 0), (0, 200), (200, 300), (400, 300), (550, 200),
                                        (600, 0), (0, -200))


@pytest.fixture(scope="module")
def plugin(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gpsr") / "protocol"
    shutil.copytree(ROOT / "examples" / "protocol", folder, ignore=shutil.ignore_patterns("build"))
    return folder


def test_its_own_tests_pass(plugin):
    done = manet6("plugin", "test", plugin)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_void_needs_perimeter_mode(run, plugin):
    short = (plugin / "void.toml", "--plugin", plugin, "--set", "duration=8", "--set",
             "flows.stop=7")
    summary = run(*short, protocols="gpsr").summary("gpsr")
    assert summary["delivery_ratio"] >= 0.99 and summary["counters"]["perimeter_hops"] > 0
    assert set(summary["control"]) == {"beacon", "location_query", "location_reply"}

    greedy = run(*short, "--set", "gpsr.Perimeter=false", protocols="gpsr")
    assert greedy.summary("gpsr")["flows"][0]["delivered"] == 0
    assert set(greedy.lost("gpsr")) == {"no_route"}


def test_ping_tcp_and_large_packets_go_around_the_void(run, plugin):
    summary = run(AROUND_VOID + flow(6, 5, kind="ping", start=2, stop=3)
                  + flow(6, 5, size=1452, start=3, stop=4) + flow(6, 5, size=4000, start=4, stop=5)
                  + flow(6, 5, kind="tcp", size=1400, bytes=20_000, start=5),
                  "--plugin", plugin, protocols="gpsr").summary("gpsr")
    assert [each["delivered"] for each in summary["flows"][:3]] == [4, 4, 4]
    assert summary["flows"][3]["bytes_delivered"] == 20_000


@pytest.mark.full
@pytest.mark.parametrize("gabriel", ["true", "false"])
def test_the_void_over_several_seeds(tmp_path, plugin, gabriel):
    for outcome in run_seeds(tmp_path, range(1, 4), plugin / "void.toml", "--plugin", plugin,
                             "--set", f"gpsr.Gabriel={gabriel}", protocols="gpsr"):
        assert outcome.summary("gpsr")["delivery_ratio"] >= 0.99


def test_a_lookup_is_its_route_discovery(run, plugin):
    outcome = run("duration = 6\n" + row(4) + flow(0, 3, start=4, rate=1), "--plugin", plugin,
                  protocols="gpsr")
    first, later = (1e3 * (float(each["received_s"]) - float(each["sent_s"]))
                    for each in outcome.packets("gpsr"))
    assert outcome.summary("gpsr")["discovery_ms"]["mean"] == pytest.approx(first - later, abs=1)
