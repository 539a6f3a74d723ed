"""A results folder. New results are made beside the old, and replace them only when complete."""

import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ..system import interrupts, locks, user_files
from ..system.errors import BadInput, is_disk_full
from .document import Table

REPORT = "report.html"
# A testbed puts the simulation of each protocol into this folder.
SIMULATED = "simulated"
FOLDERS = [SIMULATED, "pcap"]
FIELD = "field"
# A field run's second round is in "repeat-2".
REPEAT = "repeat-"
STUDY_FOLDERS = ["figures", "runs"]
FILES = ("packets.csv", "losses.csv", "summary.json")
SEARCHES = "searches.csv"
TRACE = "trace.csv"
PLAN = "plan.json.gz"
LINKS = "links.csv"
REPLAY = "replay.toml"
_OPTIONAL_FILES = (SEARCHES, TRACE, PLAN)
# No run removes these, since a scenario may name them.
_FIELD_FILES = (LINKS, REPLAY)
_FILES_OF_NODES = {"pcap": "node-*.pcap", "daemon": "node-*.log"}
_STAGING_PREFIX = ".manet6-unfinished-"


class Result:
    """The results of one protocol's run."""

    def __init__(self, folder: Path, summary: Table, name: str) -> None:
        self.folder = folder
        self.summary = summary
        self.name = name
        """Its name in tables and figures."""

    @property
    def protocol(self) -> str:
        return str(self.summary["protocol"])

    @property
    def declared_inputs(self) -> list[str]:
        """What the protocol asked its node for, such as "position". Old results lack the key."""
        return list(self.summary.get("declared_inputs", []))

    @property
    def problems(self) -> list[str]:
        """Why it is invalid or partial. Old results lack the key."""
        return list(self.summary.get("problems", []))

    def packets(self) -> Iterator[dict[str, str]]:
        return self._rows("packets.csv")

    def losses(self) -> Iterator[dict[str, str]]:
        return self._rows("losses.csv")

    def searches(self) -> Iterator[dict[str, str]]:
        return self._rows(SEARCHES)

    def _rows(self, name: str) -> Iterator[dict[str, str]]:
        import csv

        with open(self.folder / name, newline="", encoding="utf-8") as file:
            yield from csv.DictReader(file)


def name_runs(summaries: list[Table]) -> list[str]:
    """Their names in tables and figures."""
    mixed = len({summary["medium"] for summary in summaries}) > 1

    def name(summary: Table) -> str:
        medium = summary["medium"]
        where = {"simulation": "simulated", FIELD: "in the field"}.get(medium, f"on {medium}")
        repeat = (summary.get(FIELD) or {}).get("repeat", 1)
        marks = [*[f"repeat {repeat}"] * (repeat > 1),
                 *["INVALID"] * (summary.get("valid") is False),
                 *["partial"] * bool(summary.get("partial"))]
        return (f"{summary['protocol']}" + f" {where}" * mixed
                + f" ({', '.join(marks)})" * bool(marks))

    return list(map(name, summaries))


def load(folders: list[Path]) -> list[Result]:
    summaries = [json.loads((folder / "summary.json").read_bytes()) for folder in folders]
    return list(map(Result, folders, summaries, name_runs(summaries)))


def _remove_abandoned(out: Path) -> None:
    """Removes the folders that killed runs have left. A live run holds the lock of its folder."""
    for folder in out.glob(_STAGING_PREFIX + "*"):
        try:
            with locks.take(folder):
                shutil.rmtree(folder)
        except OSError:
            continue


def _check_writable(out: Path, protocols: list[str]) -> None:
    """Refuses, before the run, whatever would make publishing the results fail half way."""
    folders = [out, *(out / name / part for name in protocols for part in ("", *_FILES_OF_NODES)),
               *((out / name).parent for name in protocols)]
    files = [out / REPORT, *(out / name / file for name in protocols
                             for file in (*FILES, *_OPTIONAL_FILES, *_FIELD_FILES))]
    for path in folders + files:
        if os.path.lexists(path) and path.is_dir() != (path in folders):
            raise BadInput(f"{path}: is in the way of the results; move it, or give another --out")
        if path.is_dir() and not os.access(path, os.W_OK | os.X_OK):
            raise BadInput(f"{path}: results cannot be written there; give another --out")


def _optional_files(folder: Path) -> list[Path]:
    patterns = [*map("/".join, _FILES_OF_NODES.items()), *_OPTIONAL_FILES]
    return [path for pattern in patterns for path in folder.glob(pattern)]


def _publish(staging: Path, out: Path, protocols: list[str]) -> None:
    """File by file, so that the user's other files in these folders stay."""
    # A folder needs room on the disk, so all are made before any result is replaced.
    for name in protocols:
        (out / name).mkdir(parents=True, exist_ok=True)
        for new in _optional_files(staging / name):
            (out / new.relative_to(staging)).parent.mkdir(exist_ok=True)
    for name in protocols:
        for stale in _optional_files(out / name):
            stale.unlink()
        for new in [*_optional_files(staging / name),
                    *(path for file in (*_FIELD_FILES, *FILES)
                      for path in (staging / name).glob(file))]:
            shutil.move(new, out / new.relative_to(staging))
        for part in (out / name / each for each in _FILES_OF_NODES):
            if part.is_dir() and not any(part.iterdir()):
                part.rmdir()
    # The old reports show the results that have just been replaced.
    for report in (out / REPORT, *(out / name / REPORT for name in protocols)):
        if user_files.is_our_report(report):
            report.unlink()
    if (staging / REPORT).exists():
        user_files.move_aside(out / REPORT)
        shutil.move(staging / REPORT, out / REPORT)


@contextmanager
def staging_in(out: Path) -> Iterator[Path]:
    """Yields a temporary folder, which the next command removes if this one is killed."""
    activity = f"is writing in {out}"
    with ExitStack() as stack:
        with locks.wait_for(out, activity):
            _remove_abandoned(out)
            staging = Path(stack.enter_context(
                tempfile.TemporaryDirectory(prefix=_STAGING_PREFIX, dir=out)))
            stack.enter_context(locks.wait_for(staging, activity))
        yield staging


@contextmanager
def staged(out: Path, protocols: list[str]) -> Iterator[Path]:
    """Yields a folder to fill. If no error occurs, the results in it then move into `out`."""
    try:
        _check_writable(out, protocols)
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        if is_disk_full(error):
            raise
        raise BadInput(f"--out {out}: {error.strerror}") from None

    with staging_in(out) as staging:
        yield staging
        with locks.wait_for(out, f"is writing in {out}"), interrupts.ignored():
            _publish(staging, out, [name for name in protocols if (staging / name).exists()])
