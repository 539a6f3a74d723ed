"""./manet6 study, here and on a Dask cluster."""

import csv
import json
import os
import re
import signal
import socket
import statistics
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from support import MANET6, ROOT, flow, manet6

from manet6.system.lab import children_of, wait_until
from manet6.study import design, identity
from manet6.study.metrics import ADDED, COSTS

SCENARIO = ("duration = 10\n[nodes]\ncount = 12\narea = [700, 300]\n[mobility]\n"
            + flow("random", "random", count=3, rate=20))
STUDY = """scenario = "mesh.toml"
title = "A <b>`touch owned`</b> test"
protocols = ["aodv6", "ns3-aodv"]
seeds = 3
[sweep]
radio.range = [200, 300]
[cases.load]
"it's $light" = { "flows.size" = 64 }
heavy = { flows.size = 1400 }
[[figures]]
y = "reachable_ratio"
[[figures]]
y = "stretch"
x = "load"
split = "radio.range"
"""
RUNS = 24


def prepare(folder, study=STUDY):
    (folder / "mesh.toml").write_text(SCENARIO)
    (folder / "study.toml").write_text(study)
    return ["study", folder / "study.toml", "--out", folder / "out"]


def table(folder, name="results.csv"):
    with open(folder / "out" / name, newline="") as file:
        return [{key: value for key, value in row.items() if key not in COSTS}
                for row in csv.DictReader(file)]


def start(*arguments):
    return subprocess.Popen([MANET6, *arguments], text=True, stdout=subprocess.PIPE,
                            stderr=subprocess.PIPE,
                            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))


def count_done(folder):
    return len(list(folder.glob("out/runs/*-*.json")))


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    done = manet6(*prepare(folder), "--jobs", 1)
    assert (done.returncode, done.stderr) == (0, "")
    return folder


def test_a_row_is_what_the_same_run_gives_alone(reference, run):
    rows = table(reference)
    assert len(rows) == RUNS and list(rows[0])[:4] == ["radio.range", "load", "protocol", "seed"]
    assert list(rows[-1].values())[:4] == ["300", "heavy", "ns3-aodv", "3"]
    alone = run(SCENARIO, "--seed", 3, "--set", "radio.range=300", "--set", "flows.size=1400",
                protocols="ns3-aodv").summary("ns3-aodv")
    for key in ("sent", "delivered", "stretch", "control_bytes"):
        assert float(rows[-1][key]) == alone[key]
    for column in ADDED.keys() - {"completed_ratio"}:
        # As in delay_mean_ms for delay_ms.mean.
        parts = re.fullmatch(r"(delay|airtime|discovery)_(\w+)_(m?s)", column)
        value = (alone[f"{parts[1]}_{parts[3]}"] or {}).get(parts[2]) if parts else alone[column]
        assert rows[-1][column] == ("" if value is None else str(value)), column
    assert rows[-1]["loops"] == ""


def test_the_interval_is_students(reference):
    values = [float(row["control_packets"]) for row in table(reference)[:3]]
    mean = next(row for row in table(reference, "means.csv") if row["metric"] == "control_packets")
    half = 4.302653 * statistics.stdev(values) / 3 ** 0.5
    middle = statistics.mean(values)
    assert [float(mean[key]) for key in ("n", "mean", "ci_low", "ci_high")] == pytest.approx(
        [3, middle, max(middle - half, 0), middle + half])


def test_each_figure_comes_as_png_pdf_and_a_gnuplot_script_that_runs(reference):
    figures = reference / "out" / "figures"
    for name in ("reachable_ratio", "stretch-200", "stretch-300"):
        assert (figures / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        assert (figures / f"{name}.pdf").read_bytes().startswith(b"%PDF")
        subprocess.run(["gnuplot", f"{name}.gp"], cwd=figures, check=True)
        assert (figures / f"{name}-gnuplot.pdf").stat().st_size > 2000
    first = next(row for row in table(reference, "means.csv") if row["metric"] == "reachable_ratio")
    data = (figures / "reachable_ratio.dat").read_text()
    assert f"200.0 {first['mean']} {first['ci_low']}" in data
    report = (reference / "out" / "report.html").read_text()
    assert report.count("data:image/png") == 3 and "<b>`" not in report


def test_two_jobs_give_the_same_when_interrupted_and_resumed(reference, tmp_path):
    command = [*prepare(tmp_path), "--jobs", "2"]
    process = start(*command)
    wait_until(lambda: count_done(tmp_path) >= 4, "some runs")
    process.send_signal(signal.SIGINT)
    assert "interrupted" in process.communicate()[1]
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("out/runs/*-*.json")}
    assert len(kept) < RUNS

    assert f"{len(kept)} of {RUNS} runs are done already" in manet6(*command).stderr
    assert table(tmp_path) == table(reference)
    assert table(tmp_path, "means.csv") == table(reference, "means.csv")
    assert all(path.stat().st_mtime_ns == time for path, time in kept.items())


def test_a_changed_scenario_or_file_is_run_again(tmp_path):
    command = prepare(tmp_path, 'scenario = "mesh.toml"\nprotocols = ["aodv6"]\nseeds = [7]\n')
    for metres, reach, delivered in ((100, 250, "8"), (300, 250, "0"), (300, 350, "8")):
        (tmp_path / "places.csv").write_text(f"x,y\n0,0\n{metres},0\n")
        (tmp_path / "mesh.toml").write_text(f"duration = 3\n[radio]\nrange = {reach}\n[nodes]\n"
                                            'positions = "places.csv"\n' + flow(0, 1))
        assert manet6(*command).stderr == ""
        assert table(tmp_path)[0]["delivered"] == delivered


def test_a_changed_library_is_another_build(tmp_path, monkeypatch):
    before = identity.of_build()
    library = (ROOT / "build" / "lib" / "libns3-manet6.so").resolve()
    (tmp_path / library.name).write_bytes(library.read_bytes())
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    assert identity.of_build() == before
    with open(tmp_path / library.name, "ab") as file:
        file.write(b"\0")
    assert identity.of_build() != before


def is_runner(pid):
    try:
        return b"plan.json" in Path(f"/proc/{pid}/cmdline").read_bytes()
    except OSError:
        return False


def kill_a_runner(pid):
    runner = next(filter(is_runner, children_of(pid)), None)
    if runner:
        os.kill(runner, signal.SIGKILL)
    return runner


def test_a_failed_run_is_reported_and_the_rest_go_on(tmp_path):
    command = [*prepare(tmp_path, 'scenario = "mesh.toml"\nprotocols = ["aodv6"]\nseeds = 1\n'
                        "[sweep]\nduration = [100000, 2, 3]\n"), "--jobs", "1"]
    process = start(*command)
    wait_until(lambda: kill_a_runner(process.pid), "a runner")
    said = process.communicate()[1]
    assert process.returncode == 1
    assert "failed: duration = 100000, protocol = aodv6, seed = 1: Killed" in said
    assert [(row["error"], row["sent"] != "") for row in table(tmp_path)] == [
        ("Killed", False), ("", True), ("", True)]
    assert "Failed runs: 1" in (tmp_path / "out" / "report.html").read_text()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def test_a_cluster_gives_the_same_though_a_worker_is_killed(reference, tmp_path):
    address = f"tcp://127.0.0.1:{free_port()}"
    with ExitStack() as stack:
        def dask(part, *options):
            home = tmp_path / f"{part}-{len(list(tmp_path.iterdir()))}"
            home.mkdir()
            process = stack.enter_context(subprocess.Popen(
                [sys.executable, "-m", f"distributed.cli.dask_{part}", "--no-dashboard",
                 "--dashboard-address", "127.0.0.1:0", *options], cwd=home,
                stderr=subprocess.DEVNULL, env={"PATH": os.environ["PATH"], "TMPDIR": home}))
            stack.callback(process.kill)
            return process

        dask("scheduler", "--host", address)
        workers = [dask("worker", address, "--host", "127.0.0.1", "--nthreads", "1", "--no-nanny")
                   for _ in range(2)]
        process = start(*prepare(tmp_path), "--scheduler", address)

        def is_busy(worker):
            return any(children.read_text() for children
                       in Path(f"/proc/{worker.pid}/task").glob("*/children"))

        wait_until(lambda: count_done(tmp_path) >= 3 and is_busy(workers[0]), "work")
        workers[0].kill()
        said = process.communicate()[1]
        assert process.returncode == 0, said
    assert table(tmp_path) == table(reference)


def test_a_worker_of_another_version_refuses():
    done = subprocess.run([MANET6, "serve-plan", "0"], input=json.dumps({}), text=True,
                          capture_output=True)
    assert done.returncode == 1 and "another version" in done.stderr


@pytest.mark.parametrize("text, options, words", [
    ("", [], "scenario: is missing"),
    ('scenario = "gone.toml"', [], "gone.toml: No such file"),
    (STUDY.replace("seeds", "seed"), [], "the nearest is seeds"),
    (STUDY.replace("seeds = 3", "seeds = [1, 1]"), [], "seeds: must name one seed or more"),
    (STUDY.replace("seeds = 3", "seeds = 20000"), [], "more than 100,000 runs"),
    (STUDY.replace("[200, 300]", "200"), [], "sweep: radio.range must be a list"),
    (STUDY.replace("[200, 300]", "[200, 200.0]"), [], "has a value twice"),
    (STUDY.replace("300]", "-3]"), [], "(at radio.range = -3, load = it's $light)"),
    (STUDY.replace("flows.size =", "flows.3.size ="), [], "there is no entry 3"),
    (STUDY.replace("flows.size =", "aodv6.Salvag ="), [], "the nearest is Salvage"),
    (STUDY.replace('"stretch"', '"strech"'), [], "figures.1.y: must be one of"),
    (STUDY, ["--quick"], "has no quick form"),
    (STUDY, ["--jobs", "0"], "--jobs: must be from 1"),
], ids=lambda value: str(value)[-30:])
def test_a_bad_study_runs_nothing(tmp_path, text, options, words):
    done = manet6(*prepare(tmp_path, text), *options)
    assert done.returncode == 2 and words in done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("path", sorted((ROOT / "examples" / "studies").iterdir()),
                         ids=lambda path: path.stem)
def test_the_shipped_studies_are_sound_in_both_forms(path):
    full, quick = design.read(path, False), design.read(path, True)
    assert len(quick.points) * len(quick.seeds) < len(full.points) * len(full.seeds)


@pytest.mark.full
def test_the_study_of_distance_shows_the_grey_zone(tmp_path):
    done = manet6("study", ROOT / "examples" / "studies" / "distance.toml", "--quick", "--out",
                  tmp_path / "out")
    assert done.returncode == 0, done.stderr
    assert [round(float(row["mean"])) for row in table(tmp_path, "means.csv")
            if row["metric"] == "delivery_ratio" and row["nodes.positions.1.0"] in ("120", "260")
            ] == [1, 1, 1, 0, 0, 1]
