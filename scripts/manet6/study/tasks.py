"""A study's runs, and the folder that keeps those that are done."""

import copy
import json
from dataclasses import dataclass
from pathlib import Path

from ..scenario import plan, results, stored_plan
from ..scenario.catalogue import Catalogue
from ..scenario.document import Table
from . import run_inputs
from .design import Design, Point, name_point
from .labels import Label
from .results_folder import RUNS, digest_file, remove

_CHECKSUM = "checksum"
_KEPT = "kept_files"
KEPT_FILES = [*results.FILES, results.SEARCHES, results.PLAN]


def _as_json(stored: Table) -> str:
    """A line for each key. With `indent`, json would use its encoder in Python, which is slow."""
    return "{\n" + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}"
                              for key, value in stored.items()) + "\n}\n"


@dataclass
class Task:
    """A row of results.csv. The tasks that have the same `file` are one run."""

    point: Point
    protocol: str
    seed: int
    file: Path
    """It stores the summary. Its name has a digest of everything that the result depends on."""
    error: str = ""
    files: Path | None = None
    """The folder with packets.csv and the run's other files, once they are known to be there."""
    is_repeat: bool = False
    """--verify makes it on ns-3's engine. It is no row of results.csv."""

    @property
    def labels(self) -> dict[str, Label]:
        return self.point.labels

    @property
    def folder(self) -> Path:
        """Where its files are kept, if they are."""
        return self.file.with_suffix("")

    @property
    def files_label(self) -> str:
        return f"{RUNS}/{self.files.name}" if self.files else ""

    def __str__(self) -> str:
        return (name_point(self.labels | {"protocol": self.protocol, "seed": self.seed})
                + ", repeated on ns-3's engine" * self.is_repeat)

    def make_plan(self, catalogue: Catalogue) -> Table:
        top = copy.copy(self.point.top)
        top.filled = run_inputs.narrow(top.filled, self.protocol, catalogue) | {"seed": self.seed}
        return plan.for_protocol(plan.draw(top) | {"pcap": False}, self.protocol, catalogue)

    def _read(self) -> Table | None:
        try:
            stored = json.loads(self.file.read_bytes())
        except (OSError, ValueError, RecursionError):
            return None
        return stored if isinstance(stored, dict) and self._is_sound(stored) else None

    def _is_sound(self, stored: Table) -> bool:
        checksum = stored.pop(_CHECKSUM, None)
        return bool(checksum == run_inputs.digest(self.file.name, stored))

    def load(self) -> Table | None:
        """The summary. None if the run has failed, or the file is missing, damaged or edited."""
        stored = None if self.error else self._read()
        return stored and {key: value for key, value in stored.items() if key != _KEPT}

    def find_unusable_file(self, reads_them: bool) -> Path | None:
        """One of the run's files that was not kept, has gone or, with `reads_them`, has changed."""
        digests = (self._read() or {}).get(_KEPT)
        if not digests:
            return self.folder / results.FILES[0]
        return next((self.folder / name for name, digest in digests.items()
                     if not (self.folder / name).is_file()
                     or (reads_them and digest_file(self.folder / name) != digest)), None)

    def _keep(self, made: Path) -> dict[str, str]:
        """File by file, so that the user's own files in the folder stay."""
        if not self.folder.is_dir():
            remove(self.folder)
            self.folder.mkdir()
        digests = {name: digest_file(made / name) for name in KEPT_FILES if (made / name).exists()}
        for name in digests:
            remove(self.folder / name)
            (made / name).replace(self.folder / name)
        return digests

    def store(self, summary: Table, made: Path | None = None) -> None:
        """With `made`, the run's files move from that folder into `folder`."""
        stored = summary | ({_KEPT: self._keep(made)} if made else {})
        stored[_CHECKSUM] = run_inputs.digest(self.file.name, stored)
        unfinished = self.file.with_suffix(".unfinished")
        try:
            unfinished.write_text(_as_json(stored), "utf-8")
            remove(self.file)
            unfinished.replace(self.file)
        finally:
            remove(unfinished)


def name_file(protocol: str, seed: int, digest: str) -> str:
    return f"{protocol}-{seed}-{digest}.json"


def list_tasks(design: Design, folder: Path, build: str) -> list[Task]:
    """`build` is the digest of this build of manet6."""
    digests = run_inputs.Digests(build, design.catalogue)
    tasks = []
    for point in design.points:
        for name in point.top.filled["protocols"]:
            digest = digests.of_run(point.top, name)
            tasks += [Task(point, name, seed, folder / name_file(name, seed, digest))
                      for seed in design.seeds]
    return tasks


def list_runs(tasks: list[Task]) -> list[Task]:
    """The first task of each run."""
    runs: dict[Path, Task] = {}
    for task in tasks:
        runs.setdefault(task.file, task)
    return list(runs.values())


def find_files(tasks: list[Task]) -> None:
    """Sets each task's `files`."""
    kept = {task.file for task in list_runs(tasks)
            if task.folder.is_dir() and not task.find_unusable_file(reads_them=False)}
    for task in tasks:
        task.files = task.folder if task.file in kept and not task.error else None


def store_with_files(task: Task, summary: Table, made: Path, its_plan: Table,
                     design: Design) -> None:
    """The kept folder is like that of a protocol under `./manet6 run`."""
    stored_plan.write(made, its_plan, stored_plan.Origin(f"{design.title}: {task.protocol}", [], {},
                                                         design.catalogue))
    task.store(summary, made)
