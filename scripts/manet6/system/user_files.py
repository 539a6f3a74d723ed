"""Recognises the reports that manet6 wrote, so that it never overwrites a user's own file."""

import itertools
import os
import re
from pathlib import Path

from .errors import printable, say

# The first release wrote no checksum. Its pages are recognised by their first and last lines.
_OLD_START = (
    rb'<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n<meta name="viewport".*\n'
    rb'<link rel="icon" href="data:,">\n<title>.* - manet6</title>\n')
_OLD_END = rb"(manet6 \S+ on ns-\S+|may pass it\.[^<]*)</p>\n</body>\n</html>\n\Z"
_END_BYTES = 200


def _checksum_line(page: bytes) -> bytes:
    import hashlib
    return f"<!-- manet6 sha256:{hashlib.sha256(page).hexdigest()} -->\n".encode()


def with_checksum(page: bytes) -> bytes:
    """Adds a last line with a checksum, which shows whether someone has edited the page."""
    return page + _checksum_line(page)


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes() if path.is_file() else b""
    except OSError:
        return b""


def _has_valid_checksum(path: Path) -> bool:
    page = _read(path)
    return page == with_checksum(page[:-len(_checksum_line(b""))])


def _is_from_first_release(path: Path) -> bool:
    page = _read(path)
    return bool(re.match(_OLD_START, page) and re.search(_OLD_END, page[-_END_BYTES:]))


def is_our_report(path: Path) -> bool:
    return path.is_file() and (_has_valid_checksum(path) or _is_from_first_release(path))


def read_title(path: Path) -> str | None:
    """Of a report."""
    import html
    title = re.search(rb"<title>(.*) - manet6</title>", _read(path))
    return html.unescape(title[1].decode(errors="replace")) if title else None


def find_free_name(path: Path) -> Path:
    """A name beside `path` under which to keep it."""
    names = (path.with_stem(f"{path.stem}-kept-{number}") for number in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


def move_aside(path: Path, reason: str = "was edited or is not from manet6") -> None:
    """Frees the name for a result. An empty file is not kept."""
    if not os.path.lexists(path) or (path.is_file() and path.stat().st_size == 0):
        return
    kept = find_free_name(path)
    path.rename(kept)
    say(printable(f"note: {path} {reason}, so it is kept as {kept.name}"))


def keep_unless_checked(report: Path) -> None:
    """Moves a report aside, unless its checksum shows that nobody has edited it."""
    if _has_valid_checksum(report):
        return
    if _is_from_first_release(report):
        move_aside(report, "has no checksum that would show an edit")
    else:
        move_aside(report)
