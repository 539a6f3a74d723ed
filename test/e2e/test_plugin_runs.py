"""--plugin in runs, studies, on real routers and on a testbed."""

import csv
import json
import shutil
import signal
import subprocess
import tomllib

import pytest
from support import MANET6, ROOT, flow, manet6, per_node, row

from manet6.commands import plugin_option
from manet6.report.styles import choose_styles
from manet6.scenario import catalogue, scenario
from manet6.study import design, identity, worker
from manet6.study.tasks import list_tasks
from manet6.system import runner
from manet6.system.errors import BadInput
from manet6.system.lab import wait_until

PAIR = 'duration = 3\n[radio]\nmodel = "ideal"\n' + row(2)
TRAFFIC = flow(0, 1)
STUDY = 'scenario = "pair.toml"\nprotocols = ["aodv6"]\nseeds = 1\n[[figures]]\ny = "sent"\n'


def copy_plugin(folder, old="", new=""):
    shutil.copytree(ROOT / "test" / "cases" / "plugins" / "near", folder)
    source = folder / "near.c"
    assert old in source.read_text()
    source.write_text(source.read_text().replace(old, new))
    return folder


@pytest.fixture(scope="module")
def near(tmp_path_factory):
    return copy_plugin(tmp_path_factory.mktemp("plugins") / "near")


@pytest.fixture(scope="module")
def with_plugin(near):
    return plugin_option.load([near])


def run_file(folder, text, *options):
    (folder / "pair.toml").write_text(text)
    return manet6("run", "pair.toml", "--out", "out", *options, cwd=folder)


def test_a_run_sets_names_and_draws_what_the_table_declares(run, near, with_plugin):
    outcome = run(PAIR + per_node("protocols", ["near", "near-classic"]) + TRAFFIC
                  + '[routers]\nMaxQueueLen = 7\n[near]\nMaxReroutes = 3\n', "--plugin", near,
                  protocols="near,near-classic,mixed,aodv6", report=True)
    best, classic, mixed, ours = map(outcome.summary, ("near", "near-classic", "mixed", "aodv6"))
    assert [each["delivered"] for each in (best, classic, mixed)] == [8, 8, 8]
    assert (best["control"]["beacon"], classic["control"]["beacon"]) == (12, 6)
    assert (best["parameters"]["MaxQueueLen"], best["parameters"]["MaxReroutes"]) == (7, 3)
    assert best["plugins"] == mixed["plugins"] == {"near": with_plugin.plugins[0].plugin.digest}
    assert (ours["plugins"], ours["declared_inputs"]) == ({}, [])
    assert "note" not in outcome.done.stderr and "position" in outcome.done.stdout
    report = (outcome.out / "report.html").read_text()
    for words in ("The easting of near", "<td>position</td>", "Says who is near.",
                  "<td>hellos_sent</td><td>12</td><td>6</td><td>9</td>", best["plugins"]["near"]):
        assert words in report
    assert str(near.parent) not in report + json.dumps([best, mixed])


@pytest.mark.parametrize("first_line, options, expected", [
    ("", [], {"aodv6", "ns3-aodv", "near"}),
    ('protocols = ["oracle"]', [], {"oracle", "near"}),
    ('protocols = ["near-classic"]', [], {"near-classic"}),
    ("", ["--protocol", "oracle"], {"oracle"}),
])
def test_the_plugin_is_added_unless_it_or_others_are_chosen(tmp_path, near, first_line, options,
                                                            expected):
    done = run_file(tmp_path, f"{first_line}\n{PAIR}", "--plugin", near, "--no-report", *options)
    assert {path.name for path in (tmp_path / "out").iterdir()} == expected
    assert ("the plugin near does not run" in done.stderr) == bool(options)


def test_its_parameters_get_the_cores_notes(run, near):
    outcome = run(PAIR, "--plugin", near, "--set", "near.Interval=50ms", protocols="near")
    assert "near.Interval: is 50ms, but should be at least the jitter" in outcome.done.stderr


@pytest.mark.parametrize("text, has_plugin, words", [
    (PAIR + "[near]\nIntervall = 1", True, "near.Intervall: unknown key; the nearest is Interval"),
    (PAIR + "[near]\nSignal = 99", True, "near.Signal: must be from 0 to 31"),
    ('protocols = ["near"]\n' + PAIR + flow(0, "all"), True, "near carries no multicast"),
    ('protocols = ["near"]\n' + PAIR, False, "A plugin's protocol needs --plugin DIR"),
    (PAIR + "[near]", False, "A plugin's section needs --plugin DIR"),
    ('plugin = "."\n' + PAIR, False, "plugin: unknown key"),
])
def test_a_bad_scenario_is_refused(tmp_path, with_plugin, text, has_plugin, words):
    with pytest.raises(BadInput, match=words):
        scenario.check(tomllib.loads(text), tmp_path, with_plugin if has_plugin else None)


def test_a_topology_has_no_positions_to_give(tmp_path, with_plugin):
    (tmp_path / "links.json").write_text(
        '{"nodes": [{"id": 0}, {"id": 1}], "links": [{"source": 0, "target": 1}]}')
    with pytest.raises(BadInput, match="no positions, and near needs them"):
        scenario.check({"protocols": ["near"], "nodes": {"topology": "links.json"}},
                       tmp_path / "mesh.toml", with_plugin)


def test_most_bad_input_is_refused_before_the_first_build(tmp_path, monkeypatch):
    monkeypatch.setattr(catalogue.build, "RUNNER", tmp_path / "absent")
    monkeypatch.setattr(catalogue.build, "build", lambda *_: pytest.fail("it builds"))
    for text, words in ((PAIR + "[heat]\nKappa = 0.5\n" + flow(0, 5), "there is no node 5"),
                        ("[node]\ncount = 2", "the nearest is nodes")):
        with pytest.raises(BadInput, match=words):
            scenario.check(tomllib.loads(text), tmp_path, catalogue.Catalogue())
    assert catalogue.list_names_if_built() == []


@pytest.mark.parametrize("name", ["heat", "autoconf", "ns3-olsr", "oracle", "direct", "mixed",
                                  "new-classic", "routers", "flows", "sweep", "simulated", "runs"])
def test_a_name_that_has_a_meaning_is_taken(name):
    with pytest.raises(BadInput, match=f'the name "{name}" is taken'):
        plugin_option.check_name(name)


@pytest.mark.parametrize("old, new, words", [
    ('"near"', '"radio"', 'the name "radio" is taken by a key of scenarios'),
    ("Reaches", "Also reaches", 'the name "near" is taken by the plugin in'),
    (".route_packet = route_packet", ".admit = NULL", '"route_packet"'),
    ('"Reaches only its neighbours."', "(const char *)1", "SIGSEGV"),
])
def test_a_bad_plugin_is_refused_by_name(tmp_path, near, old, new, words):
    done = run_file(tmp_path, PAIR, "--plugin", near,
                    "--plugin", copy_plugin(tmp_path / "bad", old, new))
    assert done.returncode == 2 and words in done.stderr
    assert not (tmp_path / "out").exists()


def test_a_plugin_that_hangs_while_it_loads_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "PLUGIN_TIMEOUT_SECONDS", 0.5)
    hang = "__attribute__((constructor)) static void hang(void) { raise(SIGSTOP); }"
    folder = copy_plugin(tmp_path / "slow", "M6_PLUGIN(", f"{hang}\nM6_PLUGIN(")
    with pytest.raises(BadInput, match="did not answer within"):
        plugin_option.load([folder])


def test_a_crash_fails_only_the_plugins_run(tmp_path, near):
    done = run_file(tmp_path, PAIR + TRAFFIC, "--plugin", near, "--protocol", "near,aodv6",
                    "--set", f"near.Signal={signal.SIGSEGV:d}")
    assert done.returncode == 1
    assert "about to crash" in done.stderr and "100.0%" in done.stdout
    assert "the run of near failed (Segmentation fault, SIGSEGV)" in done.stderr
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"aodv6", "report.html"}
    assert "The run of near failed" in (tmp_path / "out" / "report.html").read_text()


def test_a_study_goes_on_after_a_crash_and_repeats_only_a_changed_plugins_runs(tmp_path):
    def study():
        done = manet6("study", "study.toml", "--out", "out", "--plugin", "mine", cwd=tmp_path)
        with open(tmp_path / "out" / "results.csv", newline="") as file:
            return done, list(csv.DictReader(file))

    source = copy_plugin(tmp_path / "mine") / "near.c"
    (tmp_path / "pair.toml").write_text(PAIR + TRAFFIC)
    (tmp_path / "study.toml").write_text(STUDY + f"[sweep]\nnear.Signal = [{signal.SIGABRT:d}, 0]")
    done, rows = study()
    assert done.returncode == 1 and "protocol = near, seed = 1: Aborted, SIGABRT" in done.stderr
    assert [(each["protocol"], each["delivered"], each["declared_inputs"]) for each in rows] == [
        ("aodv6", "8", ""), ("near", "", ""), ("aodv6", "8", ""), ("near", "8", "position")]
    assert "<td>position</td>" in (tmp_path / "out" / "report.html").read_text()

    source.write_text(source.read_text().replace("M6_SECOND / 2", "M6_SECOND / 4"))
    done, again = study()
    assert "1 of 3 runs are done already" in done.stderr
    assert (rows[3]["control_packets"], again[3]["control_packets"]) == ("12", "24")
    assert rows[3]["plugin_digests"] != again[3]["plugin_digests"]


def test_a_worker_gets_the_source_and_no_path(tmp_path):
    (tmp_path / "pair.toml").write_text(PAIR + TRAFFIC)
    (tmp_path / "study.toml").write_text(STUDY)
    mine = plugin_option.load([copy_plugin(tmp_path / "mine")])
    task = list_tasks(design.read(tmp_path / "study.toml", False, mine), tmp_path, "")[-1]
    packed = worker.pack(task.make_plan(mine), mine)
    assert str(tmp_path) not in packed
    shutil.rmtree(tmp_path / "mine")
    summary = json.loads(subprocess.check_output([MANET6, "serve-plan", identity.of_sources()],
                                                 input=packed, text=True))
    assert (summary["protocol"], summary["delivered"]) == ("near", 8)


def test_a_plugin_has_its_own_colours_and_changes_no_others(with_plugin):
    styles = choose_styles(with_plugin)
    assert choose_styles(catalogue.builtin()).items() < styles.items()
    assert len({style.colour for style in styles.values()}) == len(styles)


@pytest.mark.parametrize("options, words", [
    ([], "--position: is missing; near needs"),
    (["--position", "1;2"], "--position: must be X,Y or X,Y,Z"),
    (["--position", "1,nan"], "--position: must be from"),
    (["--position", "1,2", "--protocol", "aodv6"], "aodv6 does not use a position"),
])
def test_a_node_has_a_position_only_if_it_needs_one(near, options, words):
    done = manet6("node", "--plugin", near, "--iface", "absent", "--address", "fd00::1", *options)
    assert done.returncode == 2 and words in done.stderr


def test_a_real_router_shows_its_own_facts_and_counters(lab, near):
    host, _ = lab.chain(2)
    host.start_router("fd00::1", "--iface", "right", "--plugin", near, "--position=-12.5,3")
    wait_until(lambda: host.status()["counters"]["hellos_sent"], "a hello")
    shown = host.run(MANET6, "status")
    for words in ("near as fd00::1", "Easting: -12.5", "Declared inputs: position", "hellos_sent"):
        assert words in shown


def test_it_routes_on_a_testbed(lab, run, near):
    outcome = run(PAIR + flow(0, 1, stop=2), "--on", "veth", "--plugin", near, protocols="near",
                  command="testbed")
    real = outcome.summary("near")
    assert (real["medium"], real["delivered"]) == ("veth", 4)
    assert real["plugins"] == outcome.summary("simulated/near")["plugins"] != {}
