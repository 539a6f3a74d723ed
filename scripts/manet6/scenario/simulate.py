"""Runs plans, one process each and several at once."""

import json
import os
import re
import select
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from ..system import interrupts, packages
from ..system.build import count_cores, environment
from ..system.errors import BadInput, Failure, as_typed
from ..system.runner import name_exit_status
from . import resources
from .document import Table
from .protocol_settings import list_member_settings

PLAN_FILE = "plan.json"
_BAR = "{desc}{percentage:3.0f}%|{bar}| {elapsed} so far, {remaining} left"
# A run that ends sooner needs no progress bar.
_SECONDS_WITHOUT_BAR = 1
_MILLISECONDS_BETWEEN_READS = 200
_PROGRESS_LINE = re.compile(rb"0\.[0-9]+")

Progress = Callable[[float, str], None]
"""Takes the number of runs that are done, fractions included, and what is running now."""


class Run(NamedTuple):
    name: str
    """Its results go to a folder of this name."""
    plan: Table
    command: Callable[[Path], Sequence[str | Path]]
    """Takes the folder that the run may write in. The paths of the plan and results follow."""

    @property
    def is_real_time(self) -> bool:
        return bool(self.plan["medium"] != "simulation")

    @property
    def has_plugin(self) -> bool:
        return any("plugin" in each for each in list_member_settings(self.plan["protocol"]))

    @property
    def has_foreign_code(self) -> bool:
        return "daemon" in self.plan["protocol"] or self.has_plugin

    @property
    def allocator_settings(self) -> dict[str, str]:
        """These speed up ns-3, which makes and frees many small objects in a large heap."""
        if (self.is_real_time or not self.plan["radio"].get("cull", True)
                or "allocator" in self.plan.get("without", [])):
            return {}
        return {"GLIBC_TUNABLES": "glibc.malloc.tcache_count=4096:glibc.malloc.hugetlb=1"}


class Job:
    def __init__(self, run: Run, staging: Path, is_quiet: bool) -> None:
        self.run = run
        self.share_done = 0.0
        self.folder = staging.absolute() / run.name
        self.prints = False
        """Whether it has written anything but its progress."""
        self._unread = b""
        self._stderr_file = self.folder / "stderr.txt" if is_quiet else None
        self.folder.mkdir(parents=True)
        plan_file = self.folder / PLAN_FILE
        plan_file.write_text(json.dumps(run.plan, separators=(",", ":"), check_circular=False))
        with ExitStack() as stack:
            stderr = (stack.enter_context(open(self._stderr_file, "wb")) if self._stderr_file
                      else None)
            self.process = subprocess.Popen(
                [*run.command(staging.absolute()), plan_file, self.folder],
                env=run.allocator_settings | environment(), stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE, stderr=stderr)

    def fileno(self) -> int:
        assert self.process.stdout
        return self.process.stdout.fileno()

    def read_progress(self) -> bool:
        """False once the run has ended."""
        data = os.read(self.fileno(), 65536)
        *lines, self._unread = (self._unread + data).split(b"\n")
        for line in lines:
            if _PROGRESS_LINE.fullmatch(line):
                self.share_done = float(line)
                continue
            self.prints = True
            if not self._stderr_file:
                # A plugin's author may debug with printf.
                print(as_typed(line.decode(errors="replace")), file=sys.stderr)
        return bool(data)

    def explain_failure(self) -> str | None:
        """None if the run has succeeded."""
        status, summary = self.process.returncode, self.folder / "summary.json"
        if status == 0:
            is_complete = summary.exists() and summary.stat().st_size > 0
            return None if is_complete else "it ended without writing its results"
        reason = name_exit_status(status, with_signal_name=self.run.has_plugin)
        stderr = self._stderr_file.read_text(errors="replace").strip() if self._stderr_file else ""
        return f"{reason}: {stderr.splitlines()[0]}" if stderr else reason


@contextmanager
def progress_bar(total: int, done_before: int = 0, delay: float = 0) -> Iterator[Progress]:
    """Only a terminal gets one. With a `delay`, it appears at the first progress after that."""
    started = time.time()
    bar = None

    def show(done: float, what: str) -> None:
        nonlocal bar
        if bar is None:
            if not sys.stderr.isatty() or time.time() < started + delay:
                return
            packages.make_importable()
            # The command may have installed this package a moment ago.
            from tqdm import tqdm
            bar = tqdm(total=total, initial=done_before, leave=False, smoothing=0, bar_format=_BAR)
            bar.start_t = started
        bar.set_description(what, refresh=False)
        bar.update(min(done_before + done, total) - bar.n)

    try:
        show(0, "")
        yield show
    finally:
        if bar is not None:
            bar.close()


def _has_room(run: Run, active: list[Job], slots: int) -> bool:
    """A run in real time runs alone. Other runs must fit into the memory together."""
    together = [run, *(job.run for job in active)]
    return not active or (
        len(active) < slots and not any(each.is_real_time for each in together)
        and sum(resources.estimate_memory(each.plan["scenario"]) for each in together)
        <= resources.find_memory())


def _wait_for_output(active: list[Job]) -> list[Job]:
    """Waking for each line of progress is costly, so at first only a job's end wakes us."""
    if not any(job.prints for job in active):
        ends = select.poll()
        for job in active:
            ends.register(job, select.POLLHUP)
        ends.poll(_MILLISECONDS_BETWEEN_READS)
    return select.select(active, [], [], _SECONDS_WITHOUT_BAR)[0]


def run_jobs(runs: Iterable[Run], staging: Path, slots: int, progress: Progress,
             is_quiet: bool = False) -> closing[Generator[Job, None, None]]:
    """Yields each job when it ends. Leaving the context kills the jobs that still run."""
    def jobs() -> Generator[Job, None, None]:
        waiting = iter(runs)
        upcoming = next(waiting, None)
        active: list[Job] = []
        ended = 0
        try:
            while upcoming or active:
                while upcoming and _has_room(upcoming, active, slots):
                    # An interruption here would leave a process that nothing kills.
                    with interrupts.postponed():
                        active.append(Job(upcoming, staging, is_quiet))
                    upcoming = next(waiting, None)
                for job in _wait_for_output(active):
                    if not job.read_progress():
                        job.process.communicate()
                        active.remove(job)
                        ended += 1
                        yield job
                names = dict.fromkeys(job.run.plan["protocol"]["name"] for job in active)
                progress(ended + sum(job.share_done for job in active), ", ".join(names))
        finally:
            for job in active:
                job.process.kill()
                job.process.communicate()
    return closing(jobs())


def simulate(runs: list[Run], staging: Path) -> dict[str, str]:
    """Returns the reason for each plugin or daemon that failed. Any other failure ends all."""
    failures = {}
    with (progress_bar(len(runs), delay=_SECONDS_WITHOUT_BAR) as progress,
          run_jobs(runs, staging, count_cores(), progress) as jobs):
        for job in jobs:
            if job.process.returncode == BadInput.status:
                raise BadInput()
            if reason := job.explain_failure():
                failures[job.run.name] = reason
                if not job.run.has_foreign_code or len(failures) == len(runs):
                    raise Failure(f"{describe_failures(failures)}; no results were changed")
                shutil.rmtree(job.folder)
    return failures


def describe_failures(failures: dict[str, str]) -> str:
    return "; ".join(f"the run of {name} failed ({reason})" for name, reason in failures.items())
