"""A study's folder. Any file in it may have been damaged, or be the user's own."""

import hashlib
import json
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ..scenario.results import REPORT, STUDY_FOLDERS
from ..system import interrupts, locks, user_files
from ..system.errors import BadInput, is_disk_full, printable, say

FOLDERS = STUDY_FOLDERS
FIGURES, RUNS = FOLDERS
RESULTS = "results.csv"
FIGURES_FILE = "figures.toml"
VERIFICATION, VERIFICATION_RUNS = "verification.csv", "verification-runs.csv"
_HEADINGS = {RESULTS: b"protocol,seed,sent,", "means.csv": b"protocol,metric,n,mean,",
             "differences.csv": b"protocol,metric,n,mean,",
             VERIFICATION: b"protocol,pooled,metric,n,", VERIFICATION_RUNS: b"protocol,seed,sent,"}
_MAX_HEADING_BYTES = 2 ** 16
_DIGESTS = "digests.json"


def remove(path: Path) -> None:
    """Removes a file or a folder. It is only for the names that a study uses under runs/."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


@contextmanager
def claimed(out: Path, option: str = "--out ") -> Iterator[Path]:
    """Locks `out` against other studies, and yields an empty folder for unfinished work."""
    with ExitStack() as stack:
        try:
            (out / RUNS).mkdir(parents=True, exist_ok=True)
            stack.enter_context(locks.take(out / RUNS))
        except BlockingIOError:
            raise BadInput(f"{option}{out}: another study is running there") from None
        except OSError as error:
            if is_disk_full(error):
                raise
            if not (out / RUNS).is_dir():
                raise BadInput(f"{option}{out}: {error.strerror}") from None
        staging = out / RUNS / "unfinished"
        remove(staging)
        staging.mkdir()
        stack.callback(remove, staging)
        yield staging


def digest_file(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _read_record(record: Path, kind: type) -> Any:
    try:
        content = json.loads(record.read_bytes())
    except (OSError, ValueError, RecursionError):
        return kind()
    return content if isinstance(content, kind) else kind()


def _is_ours(path: Path, digest: object) -> bool:
    """`digest` is that of the file as it was published. The first release stored none."""
    if path.name == REPORT:
        return user_files.is_our_report(path)
    if not path.is_file():
        return False
    if digest or path.name == FIGURES_FILE:
        return digest == digest_file(path)
    if path.name in _HEADINGS:
        with open(path, "rb") as file:
            return _HEADINGS[path.name] in file.read(_MAX_HEADING_BYTES)
    return True


def copy_unless_checked(out: Path, staging: Path) -> None:
    """Without digests an edit of a table or figure cannot be seen, so this keeps them all."""
    names = [name for name in (REPORT, FIGURES, *_HEADINGS) if (out / name).exists()]
    if _read_record(out / RUNS / _DIGESTS, dict) or not names:
        return
    copy = staging / "copy"
    copy.mkdir()
    for name in names:
        if (out / name).is_dir():
            shutil.copytree(out / name, copy / name, symlinks=True)
        else:
            shutil.copy2(out / name, copy)
    kept = copy.rename(user_files.find_free_name(out / "report"))
    say(printable(f"note: no checksum would show an edit of the page, tables and figures in {out}, "
                  f"so they are kept in {kept.name}/"))


def _withdraw_verification(out: Path, digests: dict[str, object]) -> None:
    """It would look like that of the new results. The repeated runs stay in runs/."""
    for path in (out / VERIFICATION, out / VERIFICATION_RUNS):
        digest = digests.get(path.name)
        if digest and _is_ours(path, digest):
            path.unlink()
        elif digest or (not digests and _is_ours(path, None)):
            user_files.move_aside(path, "is of earlier results and may have been edited")
    if VERIFICATION in digests:
        say("note: the earlier comparison with ns-3's engine is left out; its runs are still "
            "stored, and --verify N uses them again")


def publish(made: Path, out: Path) -> None:
    """Moves the results into `out`. It removes the study's earlier figures, but no user's file."""
    list_file, digests_file = out / RUNS / "published.json", out / RUNS / _DIGESTS
    earlier, digests = _read_record(list_file, list), _read_record(digests_file, dict)
    names = sorted(str(path.relative_to(made)) for path in made.rglob("*") if path.is_file())
    new = {name: digest_file(made / name) for name in names if not name.startswith(f"{RUNS}/")}
    # Steps that need disk space come first, so a full disk leaves the earlier results complete.
    figures = [name for name in names if name.startswith(f"{FIGURES}/")]
    (made / list_file.name).write_text(json.dumps(figures), encoding="utf-8")
    (made / digests_file.name).write_text(json.dumps({FIGURES_FILE: digests.get(FIGURES_FILE)}
                                                     | new), encoding="utf-8")
    if not (out / FIGURES).is_dir():
        user_files.move_aside(out / FIGURES)
        (out / FIGURES).unlink(missing_ok=True)
        (out / FIGURES).mkdir()
    with interrupts.ignored():
        for figure in (out / FIGURES).iterdir():
            name = f"{FIGURES}/{figure.name}"
            if name in earlier and _is_ours(figure, digests.get(name)):
                figure.unlink()
        if VERIFICATION not in names:
            _withdraw_verification(out, digests)
        for name in names:
            # Where there are digests, a file without one is the user's.
            old = digests.get(name, new.get(name) if digests else None)
            if not any(_is_ours(out / name, each) for each in (old, new.get(name))):
                user_files.move_aside(out / name)
            (made / name).replace(out / name)
        for record in (list_file, digests_file):
            remove(record)
            (made / record.name).replace(record)
