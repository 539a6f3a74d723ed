"""Keeps a program's last answer to each kind of question, until the program or a library changes.

Loading ns-3's libraries takes ten times as long as the runner's answers.
"""

import json
import os
import re
import subprocess
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from . import build

# It changes when a library is added that the program might load in place of another.
_LOADER_CACHE = "/etc/ld.so.cache"


def _list_files(program: Path) -> list[str]:
    """The program and the libraries that it loads, as ldd finds them."""
    listing = subprocess.run([program], env=build.environment() | {"LD_TRACE_LOADED_OBJECTS": "1"},
                             stdin=subprocess.DEVNULL, capture_output=True, check=True).stdout
    return [str(program), _LOADER_CACHE,
            *re.findall(r"^\s*(?:\S+ => )?(/.*) \(0x", os.fsdecode(listing), re.MULTILINE)]


def _stamp(file: str) -> list[int] | None:
    """Every change to a file sets its ctime, also one that keeps its size and mtime."""
    try:
        found = os.stat(file)
    except OSError:
        return None
    return [found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns]


def _write(path: Path, entry: dict[str, Any]) -> None:
    """Other commands see the whole file or none."""
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_suffix(f".{os.getpid()}")
    try:
        unfinished.write_text(json.dumps(entry))
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def recall(program: Path, kind: str, question: str, ask: Callable[[], Any]) -> Any:
    """Calls `ask` unless its answer is known. A cache that cannot be used only costs time."""
    path = build.BUILD / "answers" / f"{kind}.json"
    key = [str(program), question, {name: value for name, value in os.environ.items()
                                    if name.startswith(("LD_", "NS_"))}]
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        entry = json.loads(path.read_bytes())
        if entry["key"] == key and all(_stamp(file) == stamp
                                       for file, stamp in entry["files"].items()):
            return entry["answer"]
    # Root's files would be in the way of the user who called sudo.
    if "SUDO_UID" in os.environ:
        return ask()
    try:
        # Stamps from before the answer show a build that happens meanwhile as a change.
        files = {file: _stamp(file) for file in _list_files(program)}
    except (OSError, subprocess.CalledProcessError):
        return ask()
    answer = ask()
    with suppress(OSError):
        _write(path, {"key": key, "files": files, "answer": answer})
    return answer
