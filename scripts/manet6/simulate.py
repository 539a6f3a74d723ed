"""Runs plans, one process each and as many at once as there are cores, behind a progress bar."""

import json
import os
import select
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from .build import count_cores, environment
from .document import Table
from .errors import BadInput, Failure


class Run(NamedTuple):
    name: str
    """Its results go to a folder of this name."""
    plan: Table
    command: Callable[[Path], Sequence[str | Path]]
    """Given the folder that it may write in. The plan and its own folder are added to it."""

    @property
    def is_real_time(self) -> bool:
        return bool(self.plan["medium"] != "simulation")


class _Job:
    def __init__(self, run: Run, staging: Path) -> None:
        self.run = run
        self.share_done = 0.0
        self._unread = b""
        folder = staging.absolute() / run.name
        folder.mkdir(parents=True)
        plan_file = folder.with_suffix(".json")
        plan_file.write_text(json.dumps(run.plan))
        self.process = subprocess.Popen([*run.command(staging.absolute()), plan_file, folder],
                                        env=environment(), stdin=subprocess.DEVNULL,
                                        stdout=subprocess.PIPE)

    def fileno(self) -> int:
        assert self.process.stdout
        return self.process.stdout.fileno()

    def read_progress(self) -> bool:
        """False once the run has ended."""
        data = os.read(self.fileno(), 65536)
        *lines, self._unread = (self._unread + data).split(b"\n")
        if lines:
            self.share_done = float(lines[-1])
        return bool(data)

    def finish(self) -> None:
        status = self.process.wait()
        if status == BadInput.status:
            raise BadInput()
        if status != 0:
            reason = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            raise Failure(f"the run of {self.run.name} failed ({reason}); no results were changed")
        self.share_done = 1


def _has_room(run: Run, active: list[_Job]) -> bool:
    """A run in real time has the machine to itself."""
    return not active or (len(active) < count_cores() and not run.is_real_time
                          and not active[0].run.is_real_time)


def simulate(runs: list[Run], staging: Path) -> None:
    # It may have been installed only now.
    from tqdm import tqdm

    waiting = list(runs)
    jobs: list[_Job] = []
    active: list[_Job] = []
    bar = tqdm(total=len(runs), disable=not sys.stderr.isatty(), leave=False, smoothing=0,
               bar_format="{desc}{percentage:3.0f}%|{bar}| {elapsed} so far, {remaining} left")
    try:
        with bar:
            while waiting or active:
                while waiting and _has_room(waiting[0], active):
                    jobs.append(_Job(waiting.pop(0), staging))
                    active.append(jobs[-1])
                bar.set_description(", ".join(job.run.name for job in active), refresh=False)
                for job in select.select(active, [], [])[0]:
                    if not job.read_progress():
                        active.remove(job)
                        job.finish()
                bar.update(min(sum(job.share_done for job in jobs), len(runs)) - bar.n)
    finally:
        for job in jobs:
            job.process.kill()
            job.process.communicate()
