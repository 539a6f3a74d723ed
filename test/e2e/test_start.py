"""What a command does before and after its runs. These tests count work, and time nothing."""

import os
import re
import shutil
import subprocess

import pytest
from support import SCENARIOS, manet6

from manet6.system import answer_cache, build, packages, runner

SHORT_RUN = ["run", SCENARIOS / "waypoint-50.toml", "--protocol", "aodv6", "--no-report",
             "--set", "duration=11", "--set", "aodv6.NetDiameter=30"]
SLOW_IMPORTS = """site matplotlib numpy tqdm dataclasses inspect statistics socket hashlib html csv
    concurrent logging manet6.study manet6.bench manet6.report.report manet6.system.plugins
    manet6.scenario.files.load manet6.commands.node""".split()


def test_a_run_without_a_report_loads_only_what_it_needs_and_compiles_nothing(tmp_path):
    verbose = os.environ | {"PYTHONVERBOSE": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    for _ in range(2):
        done = manet6(*SHORT_RUN, cwd=tmp_path, env=verbose)
    imported = set(re.findall(r"^import '(\S+)'", done.stderr, re.M))
    assert done.returncode == 0 and "manet6.scenario.simulate" in imported
    assert imported & set(SLOW_IMPORTS) == set()
    # These two are loaded before the command can ask for bytecode.
    assert set(re.findall(r"^# code object from .*/scripts/manet6/(.*)\.py$", done.stderr,
                          re.M)) <= {"__init__", "__main__"}


def test_installed_packages_need_no_other_process(monkeypatch):
    monkeypatch.setattr(subprocess, "run", lambda command: pytest.fail(f"it starts {command}"))
    build.install([*build.PACKAGES_TO_RUN, "dpkg"])
    with pytest.raises(pytest.fail.Exception, match="install-packages.*not-there"):
        build.install(["dpkg", "not-there"])


def test_only_a_package_that_dpkg_has_finished_counts_as_installed(tmp_path, monkeypatch):
    states = {"plain": "install ok installed", "held": "hold ok installed",
              "removed": "deinstall ok config-files", "half": "install ok half-installed",
              "unpacked": "install ok unpacked"}
    (tmp_path / "status").write_text("".join(f"Package: {name}\nStatus: {state}\nVersion: 1\n\n"
                                             for name, state in states.items()))
    (tmp_path / "updates").mkdir()
    monkeypatch.setenv("DPKG_ADMINDIR", str(tmp_path))
    assert [name for name in (*states, "plai") if packages.are_surely_installed([name])] == [
        "plain", "held"]
    (tmp_path / "updates" / "0001").touch()
    assert not packages.are_surely_installed(["plain"])


@pytest.fixture
def asks(tmp_path, monkeypatch):
    """Tells whether a question reaches a copy of the runner, which has its own library."""
    monkeypatch.setattr(build, "BUILD", tmp_path)
    monkeypatch.delenv("SUDO_UID", raising=False)
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    shutil.copy(build.RUNNER, tmp_path)
    shutil.copy(next((build.BIN.parent / "lib").glob("libns3-manet6.so.*")), tmp_path)

    def ask(question=""):
        asked = []
        assert answer_cache.recall(tmp_path / build.RUNNER.name, "kind", question,
                                   lambda: asked.append(1) or [question]) == [question]
        return bool(asked)
    assert ask() and not ask()
    return ask


@pytest.mark.parametrize("pattern", ["manet6-runner", "libns3-manet6.so.*"])
def test_an_answer_is_forgotten_when_the_runner_or_its_library_changes(asks, tmp_path, pattern):
    changed = next(tmp_path.glob(pattern))
    shutil.copy2(changed, tmp_path / "same size and time").replace(changed)
    assert asks() and not asks()


def test_an_answer_holds_only_for_its_question_and_environment(asks, monkeypatch):
    assert asks("other") and not asks("other")
    monkeypatch.setenv("LD_BIND_NOW", "1")
    assert asks("other")


@pytest.mark.parametrize("text", ["", '{"key": ', "[]", "{}"])
def test_a_damaged_answer_is_replaced(asks, tmp_path, text):
    (tmp_path / "answers" / "kind.json").write_text(text)
    assert asks() and not asks()


def test_a_cache_that_cannot_be_written_stops_nothing(asks, tmp_path):
    shutil.rmtree(tmp_path / "answers")
    (tmp_path / "answers").touch()
    assert asks() and asks()


def test_the_runner_is_asked_once_about_its_protocols(tmp_path, monkeypatch):
    monkeypatch.setattr(build, "BUILD", tmp_path)
    monkeypatch.delenv("SUDO_UID", raising=False)
    described = runner.describe()
    monkeypatch.setattr(runner, "_ask", lambda *_, **__: pytest.fail("it asks again"))
    assert runner.describe() == described
