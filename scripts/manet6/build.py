"""Installs what a command needs, and keeps the build up to date."""

import fcntl
import os
import subprocess
import sys
from pathlib import Path

from .errors import Failure, say

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
RUNNER = BUILD / "bin" / "manet6-runner"

PACKAGES_TO_RUN = ["g++", "cmake", "ninja-build", "libns3-dev", "nlohmann-json3-dev",
                   "python3-matplotlib", "python3-tqdm"]


def count_cores() -> int:
    return len(os.sched_getaffinity(0))


def install(packages: list[str]) -> None:
    if subprocess.run([ROOT / "scripts" / "install-packages", *packages]).returncode != 0:
        raise Failure()


def _call(command: list[str | Path], show: bool = False) -> str:
    done = subprocess.run(command, text=True, errors="replace", stdin=subprocess.DEVNULL,
                          stdout=sys.stderr if show else subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode != 0:
        raise Failure(f"the build failed\n{done.stdout or ''}".rstrip())
    return done.stdout or ""


def _configure(tests: bool) -> None:
    cache = BUILD / "CMakeCache.txt"
    settings = cache.read_text().splitlines() if cache.exists() else []
    # A cache from before the checkout was moved or copied would build the old sources.
    usable = (f"CMAKE_HOME_DIRECTORY:INTERNAL={ROOT}" in settings
              and (BUILD / "build.ninja").exists())
    if not usable or (tests and "MANET6_TESTS:BOOL=ON" not in settings):
        _call(["cmake", *([] if usable else ["--fresh"]), "-S", ROOT, "-B", BUILD, "-G", "Ninja",
               f"-DMANET6_TESTS={'ON' if tests else 'OFF'}"])


def build(target: str, tests: bool = False) -> None:
    BUILD.mkdir(exist_ok=True)
    with open(BUILD / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        _configure(tests)
        ninja: list[str | Path] = ["ninja", "-C", BUILD, "-j", str(count_cores()), target]
        if "no work to do" not in _call([*ninja, "-n"]):
            say("building")
            _call(ninja, show=sys.stderr.isatty())
