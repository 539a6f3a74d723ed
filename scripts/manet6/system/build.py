"""Installs what a command needs, and keeps the build up to date."""

import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import locks
from .errors import Failure, say
from .packages import are_surely_installed

ROOT = Path(__file__).resolve().parents[3]
INSTALLED = not (ROOT / "CMakeLists.txt").exists()
BUILD = (Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "manet6"
         if INSTALLED else ROOT / "build")
BIN = (ROOT if INSTALLED else BUILD) / "bin"
RUNNER = BIN / "manet6-runner"
EXAMPLES = ROOT / "examples"
SCENARIOS = EXAMPLES / "scenarios"

PACKAGES_TO_BUILD = ["g++", "cmake", "ninja-build", "libns3-dev", "nlohmann-json3-dev"]
PACKAGES_TO_RUN = [*PACKAGES_TO_BUILD, "python3-matplotlib", "python3-tqdm"]
PACKAGES_TO_DRAW_GRAPHS = ["python3-networkx", "python3-scipy"]
PACKAGES_FOR_INTERFACES = [*PACKAGES_TO_BUILD, "pkgconf", "libpcap0.8-dev", "libnl-genl-3-dev",
                           "libcap-ng-dev"]


def count_cores() -> int:
    return len(os.sched_getaffinity(0))


def environment() -> dict[str, str]:
    """The environment for our programs, without ns-3's variables that would change a scenario.

    It also switches off the routers' warnings on parameters, which the command has printed.
    """
    return ({name: value for name, value in os.environ.items() if name != "NS_ATTRIBUTE_DEFAULT"}
            | {"NS_GLOBAL_VALUE": "Manet6ParameterWarnings=false"})


def install(packages: list[str]) -> None:
    needed = [each for each in dict.fromkeys(packages)
              if not (INSTALLED and each in PACKAGES_FOR_INTERFACES)]
    if not needed or are_surely_installed(needed):
        return
    if subprocess.run([ROOT / "scripts" / "install-packages", *needed]).returncode != 0:
        raise Failure()


@contextmanager
def as_owner(path: Path = ROOT) -> Iterator[None]:
    """Under sudo, acts as the owner of `path`, who must be able to build again without sudo."""
    owner = path.stat()
    changing = os.geteuid() == 0 and os.environ.get("SUDO_UID") == str(owner.st_uid)
    group = os.getegid()
    if changing:
        os.setegid(owner.st_gid)
        os.seteuid(owner.st_uid)
    try:
        yield
    finally:
        if changing:
            os.seteuid(0)
            os.setegid(group)


@contextmanager
def locked(read_only: bool = False) -> Iterator[None]:
    """Locks the build folder. Several commands may hold the lock if all of them only read."""
    with as_owner():
        BUILD.mkdir(parents=True, exist_ok=True)
        with locks.wait_for(BUILD / "lock", f"is building in {BUILD}", is_shared=read_only):
            yield


def call(command: Sequence[str | Path], what: str = "the build", show: bool = False,
         **options: Any) -> str:
    """Runs a tool while the build folder is locked, and returns what the tool printed."""
    if os.geteuid() != os.getuid():
        options |= {"user": os.geteuid(), "group": os.getegid()}
    if "input" not in options:
        options["stdin"] = subprocess.DEVNULL
    done = subprocess.run(command, text=True, errors="replace", stderr=subprocess.STDOUT,
                          stdout=sys.stderr if show else subprocess.PIPE, **options)
    if done.returncode != 0:
        raise Failure(f"{what} failed\n{done.stdout or ''}".rstrip())
    return done.stdout or ""


def _configuring_command(part: str | None) -> list[str | Path]:
    """Empty if the build is configured already."""
    cache = BUILD / "CMakeCache.txt"
    settings = cache.read_text("utf-8", "surrogateescape").splitlines() if cache.exists() else []
    # A cache from before the checkout was moved or copied would build the old sources.
    usable = (f"CMAKE_HOME_DIRECTORY:INTERNAL={ROOT}" in settings
              and (BUILD / "build.ninja").exists())
    if usable and (not part or f"MANET6_{part}:BOOL=ON" in settings):
        return []
    return ["cmake", *([] if usable else ["--fresh", "-DMANET6_EMU=OFF"]),
            "-S", ROOT, "-B", BUILD, "-G", "Ninja", *([f"-DMANET6_{part}=ON"] if part else [])]


def build(*targets: str, part: str | None = None) -> None:
    """`part` is EMU or TESTS. Both are left out until they are needed, to save their packages."""
    if INSTALLED:
        if not all((BIN / target).exists() for target in targets):
            raise Failure("this manet6 was installed without its programs for real interfaces; "
                          "configure it with -DMANET6_EMU=ON and install it again")
        return
    ninja: list[str | Path] = ["ninja", "-C", BUILD, "-j", str(count_cores()), *targets]

    def is_built() -> bool:
        return "no work to do" in call([*ninja, "-n"])

    # Commands that have nothing to build need not wait for each other.
    with locked(read_only=True):
        if not _configuring_command(part) and is_built():
            return
    with locked():
        if configure := _configuring_command(part):
            call(configure)
        if not is_built():
            say("building")
            call(ninja, show=sys.stderr.isatty())


def build_for_interfaces(*targets: str) -> None:
    install(PACKAGES_FOR_INTERFACES)
    build(*targets, part="EMU")
