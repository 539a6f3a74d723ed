"""Runs a study's tasks on this machine."""

import errno
import json
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from ..scenario.simulate import Progress, Run, run_jobs
from ..system import build
from ..system.errors import BadInput
from .design import Design
from .tasks import Task, store_with_files


def carry_out(tasks: list[Task], design: Design, progress: Progress, staging: Path,
              slots: int) -> None:
    def runs() -> Iterator[Run]:
        for number, task in enumerate(tasks):
            try:
                yield Run(str(number), task.make_plan(design.catalogue), lambda _: [build.RUNNER])
            except BadInput as error:
                task.error = str(error)

    with run_jobs(runs(), staging, slots, progress, is_quiet=True) as jobs:
        for job in jobs:
            task = tasks[int(job.run.name)]
            task.error = job.explain_failure() or ""
            # On a full disk the runner cannot write its error message either.
            if task.error and shutil.disk_usage(staging).free == 0:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(staging.parent))
            summary = None if task.error else json.loads((job.folder / "summary.json").read_bytes())
            if summary and design.keeps_packets:
                store_with_files(task, summary, job.folder, job.run.plan, design)
            shutil.rmtree(job.folder)
            if summary and not design.keeps_packets:
                task.store(summary)
