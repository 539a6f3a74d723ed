"""./manet6 report, and the order and maps of a run's page. test_released.py has the release's."""

import json
import re
import shutil

import pytest
from in_process import call, read_files, refusal
from released import frozen
from support import ROOT, event, flow, manet6, row

from manet6.commands import run
from manet6.report import figures, maps
from manet6.scenario import results
from manet6.scenario.simulate import simulate
from manet6.system.errors import Failure

# The walls leave the path 0, 1, 2. Node 3 dies of what it hears, so only if there are hellos.
SCENARIO = ('duration = 4\nprotocols = ["oracle", "chatty"]\n'
            '[variants.chatty]\nprotocol = "aodv6-classic"\nHelloInterval = "100ms"\n'
            '[radio]\nmodel = "two-ray"\n[[walls]]\nfrom = [50, 50]\nto = [150, 50]\nloss = 30\n'
            "[nodes]\npositions = [[0, 0], [200, 0], [400, 0], [200, 200, 1]]\n"
            "battery = [9, 9, 9, 0.05]\nidle_watts = 0\n" + flow(0, 2) + event(3, cut=[1, 2]))
IDEAL = 'duration = 3\n[radio]\nmodel = "ideal"\n' + row(2) + flow(0, 1)
STUDY = """scenario = "ideal.toml"
title = "Two <rates>"
protocols = ["oracle", "own"]
seeds = 1
variants.own.protocol = "direct"
sweep."flows.rate" = [1, 2.5]
[[figures]]
y = "sent"
"""


@pytest.fixture
def no_pictures(monkeypatch):
    """They take most of the time."""
    monkeypatch.setattr(figures, "image", lambda figure, description: description)


def run_into(folder, text, *options):
    (folder / "scenario.toml").write_text(text)
    call("run", folder / "scenario.toml", "--out", folder / "out", *options)
    return folder / "out"


def page_of(folder):
    return (folder / "report.html").read_text()


@pytest.fixture(scope="module")
def stored_run(tmp_path_factory):
    return run_into(tmp_path_factory.mktemp("run"), SCENARIO)


@pytest.fixture(scope="module")
def stored_study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "ideal.toml").write_text(IDEAL)
    (folder / "study.toml").write_text(STUDY)
    call("study", folder / "study.toml", "--out", folder / "out")
    for source in folder.glob("*.toml"):
        source.unlink()
    return folder / "out"


def test_a_moved_run_gets_the_same_page(stored_run, tmp_path):
    moved = shutil.copytree(stored_run, tmp_path / "somewhere else", copy_function=shutil.copy)
    (moved / "report.html").unlink()
    done = manet6("report", ".", cwd=moved)
    assert (done.returncode, done.stderr) == (0, "")
    assert read_files(moved) == read_files(stored_run)


def test_losses_and_distributions_come_before_a_map_for_each_outcome(stored_run):
    headings = re.findall("<h2>(.*)</h2>", page_of(stored_run))
    assert headings[0] == "Loss by cause"
    assert headings[headings.index("Replay") - 2:][:2] == [
        "The network at 4 s, under oracle", "The network at 4 s, under chatty"]
    assert headings.index("Distributions") < headings.index("Replay") - 2
    assert "usable to 250 m before the effect of walls and heights" in page_of(stored_run)


def test_a_map_has_the_walls_heights_and_empty_batteries(stored_run):
    axes, = maps.network(results.load([stored_run / "chatty"])[0]).axes
    links, walls = ([line.tolist() for line in each.get_segments()]
                    for each in axes.collections[:2])
    assert (links, walls) == ([[[0, 0], [200, 0]]], [[[50, 50], [150, 50]]])
    assert [text.get_text() for text in axes.get_legend().get_texts()][2:] == [
        "wall, 30 dB", "battery empty"]
    assert "heights of 0 to 1 m" in axes.get_xlabel()


def draw_again(out):
    """Returns the page, which must be the same as before."""
    page = page_of(out)
    (out / "report.html").unlink()
    call("report", out)
    assert page_of(out) == page
    return page


def test_a_run_is_drawn_without_its_plugin(tmp_path, no_pictures):
    plugin = shutil.copytree(ROOT / "test" / "cases" / "plugins" / "near", tmp_path / "plugin")
    out = run_into(tmp_path, IDEAL + '[variants.mine]\nprotocol = "near"\n', "--plugin", plugin,
                   "--protocol", "mine")
    shutil.rmtree(plugin)
    assert "<h2>The plugin near</h2>" in draw_again(out)


def test_a_run_is_drawn_without_the_file_of_its_topology(tmp_path, no_pictures, capsys):
    (tmp_path / "mesh.json").write_text('{"links": [{"source": 0, "target": 1}]}')
    out = run_into(tmp_path, 'duration = 3\nprotocols = ["oracle"]\n[nodes]\n'
                   'topology = "mesh.json"\n' + flow(0, 1))
    (tmp_path / "mesh.json").unlink()
    page = draw_again(out)

    (out / "oracle" / "plan.json.gz").unlink()
    call("report", out)
    assert "mesh.json was not found; put a copy" in capsys.readouterr().err
    assert 'id="replay"' not in page_of(out) and (out / "report-kept-1.html").read_text() == page


def test_a_failed_run_is_still_named(tmp_path, no_pictures, monkeypatch):
    monkeypatch.setattr(run, "simulate", lambda runs, folder: simulate(runs[:1], folder) | {
        runs[1].name: "Killed"})
    with pytest.raises(Failure, match="the other results are complete"):
        run_into(tmp_path, IDEAL, "--protocol", "oracle,direct")
    assert "The run of direct failed</b> (Killed)" in draw_again(tmp_path / "out")


def test_a_testbed_gets_the_same_page(lab, tmp_path, no_pictures):
    (tmp_path / "pair.toml").write_text(IDEAL.replace("duration = 3", "duration = 1.5"))
    out = tmp_path / "out"
    call("testbed", tmp_path / "pair.toml", "--on", "veth", "--protocol", "aodv6", "--out", out)
    page = draw_again(out)
    assert "aodv6 on veth" in page and "aodv6 simulated" in page


def test_only_runs_of_one_network_share_a_page(tmp_path, no_pictures, capsys):
    for name, seed in (("oracle", 2), ("direct", 1), ("aodv6", 1)):
        out = run_into(tmp_path, IDEAL, "--protocol", name, "--seed", seed, "--no-report")
    call("report", out)
    assert "oracle cannot be compared with aodv6 and direct" in capsys.readouterr().err
    assert "<td>direct</td>" in page_of(out) and "<td>oracle</td>" not in page_of(out)
    assert "href='oracle/report.html'>oracle</a>, from a run with another seed" in page_of(out)
    assert "seed 2." in page_of(out / "oracle")


def test_without_its_plan_a_run_gets_its_movement_from_the_seed(stored_run, tmp_path, no_pictures):
    def find_replay(folder):
        data = json.loads(re.search('application/json">(.*)</script>', page_of(folder))[1])
        return data | {"runs": sorted(data["runs"], key=str)}

    out = shutil.copytree(stored_run, tmp_path / "out")
    for plan in out.glob("*/plan.json.gz"):
        plan.unlink()
    call("report", out)
    assert find_replay(out) == find_replay(stored_run)


def test_an_edited_page_is_kept(stored_run, tmp_path, no_pictures):
    out = shutil.copytree(stored_run, tmp_path / "out")
    edited = page_of(out).replace("<body>", "<body>My remark")
    (out / "report.html").write_text(edited)
    call("report", out)
    assert (out / "report-kept-1.html").read_text() == edited and "My remark" not in page_of(out)


def cut_last_line(content):
    return b"".join(content.splitlines(keepends=True)[:-1])


def damage(path, change):
    path.write_bytes(change(path.read_bytes())) if change else path.unlink()


@pytest.mark.parametrize("name, change, words", [
    ("summary.json", None, "No such file"),
    ("summary.json", cut_last_line, "it is not JSON"),
    ("summary.json", lambda old: old.replace(b'"format": 1', b'"format": 2'), "a later version"),
    ("summary.json", lambda old: old.replace(b'"lost"', b'"gone"'), "lost is missing or wrong"),
    ("summary.json", lambda old: old.replace(b'"from": 0', b'"from": 77'), "cannot be drawn"),
    ("packets.csv", cut_last_line, "it has 11 rows, and summary.json counts 12"),
    ("packets.csv", lambda old: old.replace(b",", b";"), "it has no column flow"),
    ("losses.csv", lambda old: old + b"0,1,0,2,1.5,0,eaten,\n", "line 2 is"),
    ("plan.json.gz", lambda old: old[:-9], "remove it to go on without it"),
])
def test_a_damaged_run_is_refused(stored_run, tmp_path, no_pictures, name, change, words):
    folder = shutil.copytree(stored_run / "oracle", tmp_path / "oracle")
    damage(folder / name, change)
    complaint = refusal(tmp_path, "report", tmp_path)
    assert complaint.startswith(str(folder / name)) and words in complaint


def test_what_is_no_folder_of_results_is_refused(stored_run, tmp_path):
    assert "no such folder" in refusal(tmp_path, "report", tmp_path / "gone")
    assert "is not a folder" in refusal(tmp_path, "report", stored_run / "report.html")
    assert "has neither" in refusal(tmp_path, "report", tmp_path)
    assert "is for a study" in refusal(stored_run, "report", stored_run, "--figures", "a.toml")


def test_a_moved_study_gets_the_same_files(stored_study, tmp_path):
    moved = shutil.copytree(stored_study, tmp_path / "moved")
    shutil.rmtree(moved / "figures")
    for name in ("report.html", "results.csv", "means.csv"):
        (moved / name).unlink()
    call("report", moved)
    assert read_files(moved) == read_files(stored_study)
    assert "own is a variant with protocol = " in (moved / "report.html").read_text()


def test_a_study_is_drawn_with_other_figures(stored_study, tmp_path):
    out = shutil.copytree(stored_study, tmp_path / "out")
    edited = (out / "figures.toml").read_text().replace('"sent"', '"delivered"')
    (out / "figures.toml").write_text(edited)
    (out / "figures" / "sent.gp").write_text("mine")
    call("report", out)
    assert "2.5 5.0" in (out / "figures" / "delivered.dat").read_text()
    assert [path.name for path in out.glob("figures/sent.*")] == ["sent.gp"]

    (tmp_path / "paper.toml").write_text('title = "Paper"\n[[figures]]\ny = "sent"\n')
    call("report", out, "--figures", tmp_path / "paper.toml")
    assert "<h1>Paper</h1>" in page_of(out) and (out / "figures" / "sent.pdf").exists()
    assert (out / "figures" / "sent-kept-1.gp").read_text() == "mine"
    assert (out / "figures-kept-1.toml").read_text() == edited


@pytest.mark.parametrize("pattern, change, words", [
    ("runs/study.json", lambda old: old.replace(b"2.5", b"3.5"), "is damaged"),
    ("runs/own-*.json", None, "is missing"),
    ("runs/own-*.json", lambda old: old.replace(b'"sent": ', b'"sent": 1'), "was edited"),
    ("figures.toml", lambda old: old.replace(b'"sent"', b'"snet"'), "the nearest is sent"),
    ("figures.toml", lambda old: old + b'[[figures]]\nkind = "cdf"\nx = "stretch"\n',
     "a distribution needs the run's packets"),
])
def test_a_damaged_study_is_refused(stored_study, tmp_path, pattern, change, words):
    out = shutil.copytree(stored_study, tmp_path / "out")
    damage(next(out.glob(pattern)), change)
    assert words in refusal(out, "report", out)


@pytest.mark.parametrize("pattern, change, words", [
    ("results.csv", cut_last_line, "it has 3 rows, and report.html counts 4 runs"),
    ("runs/aodv6-*.json", None, "it is missing, or one was edited"),
])
def test_a_damaged_study_of_the_release_is_refused(tmp_path, pattern, change, words):
    out = shutil.copytree(frozen("stored/studies/sweep")[0], tmp_path / "out")
    damage(next(out.glob(pattern)), change)
    assert words in refusal(out, "report", out)
