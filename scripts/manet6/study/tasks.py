"""A study's runs, and the folder that keeps those that are done."""

import copy
import dataclasses
import hashlib
import json
from dataclasses import dataclass
from pathlib import Path

from ..scenario import nodes, plan
from ..scenario.catalogue import Catalogue, list_members
from ..scenario.document import Table
from .design import Design, Point, name_point
from .results_folder import remove

_CHECKSUM = "checksum"


@dataclass
class Task:
    point: Point
    protocol: str
    seed: int
    file: Path
    """It stores the summary. Its name has a digest of everything that the result depends on."""
    error: str = ""

    def __str__(self) -> str:
        return name_point(self.point.labels | {"protocol": self.protocol, "seed": self.seed})

    def make_plan(self, catalogue: Catalogue) -> Table:
        top = copy.copy(self.point.top)
        top.filled = top.filled | {"seed": self.seed, "protocols": [self.protocol]}
        return plan.for_protocol(plan.draw(top) | {"pcap": False}, self.protocol, catalogue)

    def load(self) -> Table | None:
        """None if the file is missing, damaged or edited."""
        try:
            summary = json.loads(self.file.read_bytes())
        except (OSError, ValueError, RecursionError):
            return None
        if not isinstance(summary, dict):
            return None
        checksum = summary.pop(_CHECKSUM, None)
        return summary if checksum == _digest(self.file.name, summary) else None

    def store(self, summary: Table) -> None:
        stored = summary | {_CHECKSUM: _digest(self.file.name, summary)}
        unfinished = self.file.with_suffix(".unfinished")
        try:
            unfinished.write_text(json.dumps(stored, indent=2, ensure_ascii=False) + "\n", "utf-8")
            remove(self.file)
            unfinished.replace(self.file)
        finally:
            remove(unfinished)


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:24]


def _list_plugin_digests(name: str, checked: Table, catalogue: Catalogue) -> list[str]:
    protocols = filter(None, map(catalogue.routers.get, list_members(name, checked)))
    return [each.plugin.digest for each in protocols if each.plugin]


def list_tasks(design: Design, folder: Path, build: str) -> list[Task]:
    """`build` is the digest of this build of manet6."""
    tasks = []
    files: dict[int, str] = {}
    for point in design.points:
        layout = nodes.layout_of(point.top)
        if layout and id(layout) not in files:
            files[id(layout)] = _digest(vars(dataclasses.replace(layout, notes=[])))
        digest = _digest(build, files.get(id(layout)),
                         point.top.filled | {"seed": None, "protocols": None})
        for name in point.top.filled["protocols"]:
            # A changed plugin changes the names of its own runs, and of no others.
            plugins = _list_plugin_digests(name, point.top.filled, design.catalogue)
            own = _digest(digest, plugins) if plugins else digest
            tasks += [Task(point, name, seed, folder / f"{name}-{seed}-{own}.json")
                      for seed in design.seeds]
    return tasks
