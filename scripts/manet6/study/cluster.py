"""Runs a study's tasks on a Dask cluster. No folder is shared with the workers."""

import json
import logging
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..scenario.simulate import Progress
from ..system import build
from ..system.errors import BadInput, Failure, say
from . import identity, worker
from .design import Design
from .tasks import Task, store_with_files

PACKAGES = ["python3-distributed"]
_CONNECT_TIMEOUT = 10
_QUEUED_PER_THREAD = 3


def _make_remote() -> Callable[[str, str, str], str]:
    """Dask sends a nested function as code, so a worker does not need to import this module."""
    def run_on_worker(plan: str, sources: str, fallback: str) -> str:
        import shutil
        import subprocess

        program = shutil.which("manet6") or shutil.which(fallback)
        if not program:
            raise RuntimeError(f"the worker has manet6 neither on its PATH nor as {fallback}")
        done = subprocess.run([program, "serve-plan", sources], input=plan, encoding="utf-8",
                              errors="replace", capture_output=True)
        if done.returncode != 0:
            # Notes and warnings come before the error.
            message = ("\n" + done.stderr).rpartition("\nmanet6: ")[2].strip()
            raise RuntimeError(message or f"exit status {done.returncode}")
        return done.stdout.lstrip()
    return run_on_worker


def _connect(address: str) -> Any:
    from distributed import Client

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=_CONNECT_TIMEOUT)
    except ValueError as error:
        raise BadInput(f"--scheduler {address}: {error}") from None
    except OSError:
        raise Failure(f"no Dask scheduler answers at {address}") from None


def carry_out(tasks: list[Task], design: Design, progress: Progress, staging: Path,
              address: str) -> None:
    from distributed import as_completed

    remote, sources = _make_remote(), identity.of_sources()
    waiting = list(reversed(tasks))
    sent: dict[Any, Task] = {}
    with _connect(address) as client:
        ended = as_completed()
        if not client.nthreads():
            say("the scheduler has no workers yet; waiting for one")
        while waiting or sent:
            room = _QUEUED_PER_THREAD * max(sum(client.nthreads().values()), 1)
            while waiting and len(sent) < room:
                task = waiting.pop()
                try:
                    packed = worker.pack(task.make_plan(design.catalogue), design.catalogue,
                                         design.keeps_packets)
                except BadInput as error:
                    task.error = str(error)
                    continue
                future = client.submit(remote, packed, sources, str(build.ROOT / "manet6"),
                                       pure=False)
                sent[future] = task
                ended.add(future)
            if sent:
                future = next(ended)
                _collect(future, sent.pop(future), design, staging)
            progress(len(tasks) - len(waiting) - len(sent), f"{len(sent)} on the cluster")


def _collect(future: Any, task: Task, design: Design, staging: Path) -> None:
    if future.cancelled():
        raise Failure("the scheduler has gone; run the study again to continue")
    try:
        summary = json.loads(future.result())
    except Exception as error:  # A worker may raise any exception.
        task.error = str(error).splitlines()[0] if str(error) else type(error).__name__
        return
    if (theirs := summary["ns3"]) != (ours := design.catalogue.described["ns3"]):
        task.error = f"the worker has ns-{theirs}, and this machine ns-{ours}"
    elif not design.keeps_packets:
        task.store(summary)
    else:
        with tempfile.TemporaryDirectory(dir=staging) as made:
            if worker.unpack_files(summary, Path(made)):
                store_with_files(task, summary, Path(made), task.make_plan(design.catalogue),
                                 design)
            else:
                task.error = "the worker's manet6 is too old to send a run's files"
