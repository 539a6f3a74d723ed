"""The command's conduct: interruptions, the terminal, installing, and the example program."""

import fcntl
import os
import pty
import signal
import subprocess
import sys
import termios
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import MANET6, ROOT, SCENARIOS, flow, manet6, row

from manet6.scenario import results
from manet6.system import build, interrupts
from manet6.system.lab import children_of, wait_until

SHORT = "duration = 2\n" + row(2) + flow(0, 1)


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def wait_for_runner(process):
    while process.poll() is None:
        for child in children_of(process.pid):
            try:
                if b".json" in Path(f"/proc/{child}/cmdline").read_bytes():
                    return child
            except OSError:
                continue
        time.sleep(0.02)
    pytest.fail("the run ended before its runner was seen")


@pytest.mark.parametrize("victim, ending, words", [
    ("command", signal.SIGINT, "interrupted"),
    ("command", signal.SIGTERM, "interrupted"),
    ("runner", signal.SIGKILL, "no results were changed"),
])
def test_a_run_that_is_cut_short_leaves_earlier_results_whole(run, victim, ending, words):
    out = run(SHORT, report=True).out
    before = snapshot(out)
    process = subprocess.Popen(
        [MANET6, "run", SCENARIOS / "waypoint-50.toml", "--protocol", "aodv6", "--out", out],
        text=True, stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    runner = wait_for_runner(process)
    os.kill(runner if victim == "runner" else process.pid, ending)

    message = process.communicate()[1]
    assert process.returncode == 1
    assert words in message and "Traceback" not in message
    assert snapshot(out) == before and len(list(out.iterdir())) == 2
    assert not Path(f"/proc/{runner}").exists()


def test_a_new_run_keeps_the_users_files_and_no_stale_capture(run):
    out = run(SHORT, "--pcap").out
    (out / "aodv6" / "notes.txt").write_text("mine")
    run(SHORT)
    assert {path.name for path in (out / "aodv6").iterdir()} == {
        "notes.txt", "packets.csv", "losses.csv", "summary.json", "trace.csv", "plan.json.gz"}


def test_it_works_from_any_folder(tmp_path):
    (tmp_path / "short.toml").write_text(SHORT)
    assert manet6("run", "short.toml", cwd=tmp_path).returncode == 0
    assert (tmp_path / "results" / "short" / "ns3-aodv" / "summary.json").exists()


def test_names_survive_a_locale_of_ascii(tmp_path):
    (tmp_path / "Städte.csv").write_text("name,x,y\nZürich,0,0\n<北京>,100,0\n", "utf-8")
    (tmp_path / "Höhe.toml").write_text('duration = 2\n[nodes]\npositions = "Städte.csv"\n'
                                        + flow(0, 1), "utf-8")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = manet6("run", "Höhe.toml", "--protocol", "aodv6", cwd=tmp_path, env=ascii_only)
    assert (done.returncode, done.stderr) == (0, "") and "results/Höhe/report.html" in done.stdout
    report = (tmp_path / "results" / "Höhe" / "report.html").read_text("utf-8")
    for words in ("<h1>Höhe.toml</h1>", "<td>Zürich</td>", "<td>&lt;北京&gt;</td>",
                  "positions = &quot;Städte.csv&quot;"):
        assert words in report


@pytest.mark.parametrize("lock, words", [("lock", "is building"), (".", "is writing")])
def test_a_command_says_that_it_waits(tmp_path, monkeypatch, capsys, lock, words):
    def work():
        with build.locked(read_only=True), results.staged(tmp_path, []):
            return "done"

    monkeypatch.setattr(build, "BUILD", tmp_path)
    (tmp_path / "lock").touch()
    other = os.open(tmp_path / lock, os.O_RDONLY)
    fcntl.flock(other, fcntl.LOCK_EX)
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(work)
        try:
            wait_until(lambda: f"waiting for another command, which {words}"
                       in capsys.readouterr().err, "the message")
            assert not waiting.done()
        finally:
            os.close(other)
    assert waiting.result() == "done"


def on_a_terminal(command, typed="", **options):
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, **options)
    os.close(theirs)
    os.write(ours, typed.encode())
    shown = b""
    try:
        while data := os.read(ours, 4096):
            shown += data
    except OSError:
        pass
    os.close(ours)
    return process.wait(), shown.decode()


def test_a_terminal_gets_a_progress_bar(tmp_path):
    (tmp_path / "short.toml").write_text(SHORT)
    # As the front command starts it, but without the wait that hides a short run's bar.
    code = ("from manet6.scenario import simulate; simulate._SECONDS_WITHOUT_BAR = 0.001;"
            "import manet6.__main__")
    status, shown = on_a_terminal([sys.executable, "-S", "-c", code, "run", "short.toml",
                                   "--no-report"], cwd=tmp_path,
                                  env=os.environ | {"PYTHONPATH": str(ROOT / "scripts")})
    assert status == 0 and "%|" in shown and " left" in shown


@pytest.mark.parametrize("answer, installs", [("y\n", True), ("n\n", False)])
def test_missing_packages_are_named_and_installed_after_asking(tmp_path, answer, installs):
    fakes = {"apt-get": f'echo "$@" >> {tmp_path}/calls', "sudo": 'exec "$@"'}
    for name, body in fakes.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    (tmp_path / "calls").touch()
    status, shown = on_a_terminal([ROOT / "scripts" / "install-packages", "dpkg", "not-there"],
                                  answer, env={"PATH": f"{tmp_path}:{os.environ['PATH']}"})
    assert "packages: not-there\r" in shown
    assert (status == 0) == installs
    assert (tmp_path / "calls").read_text().endswith("recommends not-there\n") == installs


def test_the_example_program_delivers_and_logs():
    done = subprocess.run([ROOT / "build" / "bin" / "aodv6-example"], text=True, check=True,
                          capture_output=True, env={"NS_LOG": "Manet6Router=level_info"})
    assert "20 of 20 packets delivered, over 4 hops" in done.stdout
    assert "discovery_succeeded" in done.stderr


def test_a_postponed_interruption_comes_after_the_step():
    steps = []
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt), interrupts.postponed():
        signal.raise_signal(signal.SIGINT)
        steps.append("done")
    signal.signal(signal.SIGINT, before)
    assert steps == ["done"]
