"""A study's folder. Any file in it may have been damaged, or be the user's own."""

import json
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ..scenario.results import REPORT, STUDY_FOLDERS
from ..system import interrupts, locks, user_files
from ..system.errors import BadInput, is_disk_full

FOLDERS = STUDY_FOLDERS
FIGURES, RUNS = FOLDERS
_HEADINGS = {"results.csv": b"protocol,seed,sent,", "means.csv": b"protocol,metric,n,mean,",
             "differences.csv": b"protocol,metric,n,mean,"}
_MAX_HEADING_BYTES = 2 ** 16


def remove(path: Path) -> None:
    """Removes a file or a folder. It is only for the names that a study uses under runs/."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


@contextmanager
def claimed(out: Path) -> Iterator[Path]:
    """Locks `out` against other studies, and yields an empty folder for unfinished work."""
    with ExitStack() as stack:
        try:
            (out / RUNS).mkdir(parents=True, exist_ok=True)
            stack.enter_context(locks.take(out / RUNS))
        except BlockingIOError:
            raise BadInput(f"--out {out}: another study is running there") from None
        except OSError as error:
            if is_disk_full(error):
                raise
            if not (out / RUNS).is_dir():
                raise BadInput(f"--out {out}: {error.strerror}") from None
        staging = out / RUNS / "unfinished"
        remove(staging)
        staging.mkdir()
        stack.callback(remove, staging)
        yield staging


def _read_record(record: Path) -> list[object]:
    try:
        names = json.loads(record.read_bytes())
    except (OSError, ValueError, RecursionError):
        return []
    return names if isinstance(names, list) else []


def _is_ours(path: Path) -> bool:
    if path.name == REPORT:
        return user_files.is_our_report(path)
    if path.name in _HEADINGS and path.is_file():
        with open(path, "rb") as file:
            return _HEADINGS[path.name] in file.read(_MAX_HEADING_BYTES)
    return path.is_file()


def publish(made: Path, out: Path) -> None:
    """Moves the results into `out`. It removes the study's earlier figures, but no user's file."""
    record = out / RUNS / "published.json"
    earlier = _read_record(record)
    names = sorted(str(path.relative_to(made)) for path in made.rglob("*") if path.is_file())
    # Steps that need disk space come first, so a full disk leaves the earlier results complete.
    (made / record.name).write_text(json.dumps(names), encoding="utf-8")
    if not (out / FIGURES).is_dir():
        user_files.move_aside(out / FIGURES)
        (out / FIGURES).unlink(missing_ok=True)
        (out / FIGURES).mkdir()
    with interrupts.ignored():
        for figure in (out / FIGURES).iterdir():
            if f"{FIGURES}/{figure.name}" in earlier and figure.is_file():
                figure.unlink()
        for name in names:
            if not _is_ours(out / name):
                user_files.move_aside(out / name)
            (made / name).replace(out / name)
        remove(record)
        (made / record.name).replace(record)
