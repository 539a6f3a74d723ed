"""Runs plans, one process each and as many at once as there are cores, behind a progress bar."""

import json
import os
import selectors
import signal
import subprocess
import sys
from pathlib import Path

from tqdm import tqdm

from .build import RUNNER, count_cores
from .document import Table
from .errors import Failure

# With these, ns-3 would let the environment change a run that the scenario claims to describe.
_OVERRIDING_VARIABLES = ("NS_ATTRIBUTE_DEFAULT", "NS_GLOBAL_VALUE")


class _Job:
    def __init__(self, plan: Table, folder: Path) -> None:
        self.name = plan["protocol"]["name"]
        self.share_done = 0.0
        self._unread = b""
        folder.mkdir()
        plan_file = folder.with_suffix(".json")
        plan_file.write_text(json.dumps(plan))
        environment = {name: value for name, value in os.environ.items()
                       if name not in _OVERRIDING_VARIABLES}
        self.process = subprocess.Popen([RUNNER, plan_file, folder], env=environment,
                                        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)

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
        if status != 0:
            reason = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            raise Failure(f"the run of {self.name} failed ({reason}); no results were changed")
        self.share_done = 1


def simulate(plans: list[Table], staging: Path) -> None:
    """Each protocol's results go to a folder of its name."""
    waiting = list(plans)
    jobs: list[_Job] = []
    bar = tqdm(total=len(plans), disable=not sys.stderr.isatty(), leave=False, smoothing=0,
               bar_format="{desc}{percentage:3.0f}%|{bar}| {elapsed} so far, {remaining} left")
    try:
        with bar, selectors.DefaultSelector() as running:
            while waiting or running.get_map():
                while waiting and len(running.get_map()) < count_cores():
                    plan = waiting.pop(0)
                    jobs.append(_Job(plan, staging / plan["protocol"]["name"]))
                    running.register(jobs[-1], selectors.EVENT_READ, jobs[-1])
                bar.set_description(", ".join(key.data.name for key in running.get_map().values()),
                                    refresh=False)
                for key, _ in running.select():
                    if not key.data.read_progress():
                        running.unregister(key.data)
                        key.data.finish()
                bar.update(min(sum(job.share_done for job in jobs), len(plans)) - bar.n)
    finally:
        for job in jobs:
            job.process.kill()
            job.process.communicate()
