"""./manet6 test and ./manet6 lint."""

import os
import subprocess
import sys
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ..bench import forwarding
from ..bench.ns2 import runner as ns2_runner
from ..study import cluster
from ..system import build, guest, services
from ..system.build import BIN, BUILD, ROOT
from ..system.errors import BadInput, Failure
from . import api

_PACKAGES_TO_COMPILE = [*build.PACKAGES_TO_RUN, *build.PACKAGES_FOR_INTERFACES, "libcmocka-dev"]
# dropbear-bin is an ssh server that starts no service when it is installed.
PACKAGES_TO_TEST = [*_PACKAGES_TO_COMPILE, *forwarding.PACKAGES, "python3-pytest-xdist", "tshark",
                    "ethtool", "traceroute", "openssh-client", "dropbear-bin", "curl",
                    *services.PACKAGES_FOR_NAT64, *build.PACKAGES_TO_DRAW_GRAPHS,
                    *cluster.PACKAGES, "gnuplot-nox", "clang", "llvm", "dpkg-dev", "file",
                    "groff-base", "python3-gi-cairo", "gir1.2-pango-1.0", "fonts-wqy-microhei",
                    "poppler-utils", "babeld", "faketime", *ns2_runner.PACKAGES]
_PACKAGES_TO_TEST_FULLY = [*guest.PACKAGES, "iw", "chromium", "chromium-driver", "python3-selenium",
                           "libclang-rt-dev", "git"]
PACKAGES_TO_LINT = [*_PACKAGES_TO_COMPILE, "clang-format", "clang-tidy", "flake8", "mypy",
                    "shellcheck", "lua-check", "eslint", "libclang-rt-dev", *api.PACKAGES]
_CODE_FOLDERS = ("model", "helper", "emu", "examples", "test")
_SHELL_SCRIPTS = ["manet6", "scripts/install-packages", "scripts/guest-init", ".ci/run"]
_MOST_WORKERS = 8

Command = list[str | Path]


def _run_all(steps: dict[str, list[Command]], what: str) -> None:
    """Every step runs, so that one failure does not hide the next."""
    failed = []
    for name, commands in steps.items():
        print(f"== {name}", flush=True)
        if not (_passes(commands[0]) if len(commands) == 1 else _all_pass(commands)):
            failed.append(name)
    if failed:
        raise Failure(f"{what} failed: {', '.join(failed)}")
    print(f"All {what} passed.")


def _passes(command: Command) -> bool:
    return subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL).returncode == 0


def _all_pass(commands: list[Command]) -> bool:
    """In parallel, showing each one's output when it has ended. Linters print only if they fail."""
    def passes(command: Command) -> bool:
        done = subprocess.run(command, cwd=ROOT, text=True, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT)
        if done.returncode != 0 or "pytest" in command:
            print(done.stdout, flush=True)
        return done.returncode == 0

    pool = ThreadPoolExecutor(build.count_cores())
    try:
        return all(list(pool.map(passes, commands)))
    finally:
        pool.shutdown(cancel_futures=True)


def _python(module: str, *arguments: str | Path) -> Command:
    return [sys.executable, "-s", "-m", module, *arguments]


def _need_checkout() -> None:
    if build.INSTALLED:
        raise BadInput("an installed manet6 has no tests or sources; run ./manet6 in a checkout")


def test(arguments: Namespace) -> None:
    _need_checkout()
    build.install(PACKAGES_TO_TEST + (_PACKAGES_TO_TEST_FULLY if arguments.full else []))
    build.build("all", part="TESTS")
    os.environ.pop("PYTHONPATH", None)
    if not arguments.full:
        os.environ["MANET6_FEW_REPORTS"] = "1"
    # Many tests wait on real time, so there are more workers than cores.
    workers = min(2 * build.count_cores(), _MOST_WORKERS)
    steps: dict[str, list[Command]] = {
        "core, under ASan and UBSan": [[BIN / "manet6-core-tests"]],
        "ns-3 module": [[BIN / "manet6-module-tests", "--verbose", "--suite=manet6"]],
        "command line": [_python("pytest", "-m", "not full", "-n", str(workers),
                                 "--dist", "loadfile")],
    }
    if arguments.full:
        # Tests in real time mostly wait, and must not be disturbed. The others use the idle CPU.
        slow = _python("pytest", "--durations=10", "-m")
        steps["slow tests"] = [
            [*slow, "full and real_time"],
            ["nice", "-n", "19", *slow, "full and not real_time", "-n", str(workers // 2)]]
    _run_all(steps, "tests")


def _sources(*suffixes: str) -> list[Path]:
    return sorted(path for folder in _CODE_FOLDERS for path in (ROOT / folder).rglob("*")
                  if path.suffix in suffixes)


def lint(_arguments: Namespace) -> None:
    _need_checkout()
    build.install(PACKAGES_TO_LINT)
    # clang-tidy cannot read GCC's precompiled headers, which would also hide a missing include.
    commands = BUILD / "lint"
    with build.locked():
        build.call(["cmake", "--fresh", "-S", ROOT, "-B", commands, "-G", "Ninja",
                    "-DMANET6_TESTS=ON", "-DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON"])
        api.write_reference(commands / "include", commands / "api")
    os.environ.pop("PYTHONPATH", None)
    _run_all({
        "clang-format": [["clang-format", "--dry-run", "--Werror", *_sources(".c", ".cc", ".h")]],
        "flake8": [_python("flake8", "scripts", "test", "wscript", "examples/wscript")],
        "mypy": [_python("mypy", "--strict", "scripts/manet6")],
        "shellcheck": [["shellcheck", *_SHELL_SCRIPTS]],
        "luacheck": [["luacheck", "--quiet", "--no-color", "wireshark"]],
        "eslint": [["env", "NODE_PATH=/usr/share/nodejs", "/usr/bin/eslint", "--format", "unix",
                    "scripts"]],
        "clang-tidy": [["clang-tidy", "--quiet", "-p", commands, source]
                       for source in _sources(".c", ".cc")],
    }, "checks")
