"""A file's text, however it was saved."""

import codecs
import gzip
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from ..errors import BadInput

MAX_BYTES = 256 * 2 ** 20
_END_OF_FILE_MARK = "\x1a"


def _read_bytes(path: Path) -> bytes:
    too_big = BadInput(f"{path}: is larger than {MAX_BYTES >> 20} MB, which is the limit")
    if path.stat().st_size > MAX_BYTES:
        raise too_big
    with open(path, "rb") as file:
        data = (gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file).read(
            MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise too_big
    return data


def _decode(data: bytes) -> str:
    """Windows programs write byte order marks, and some write UTF-16 or their own code page."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if len(data) % 2 == 0 and data[:2].count(0) == 1:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252")


def read(path: Path) -> str:
    try:
        text = _decode(_read_bytes(path))
    except (OSError, EOFError, zlib.error) as error:
        raise BadInput(f"{path}: {getattr(error, 'strerror', None) or error}") from None
    except UnicodeDecodeError:
        raise BadInput(f"{path}: not a text file") from None
    except ValueError as error:
        raise BadInput(f"{path}: {error}") from None
    if "\0" in text:
        raise BadInput(f"{path}: not a text file")
    return re.sub(r"\r*\n|\r", "\n", text).rstrip(_END_OF_FILE_MARK)


class Source:
    """A file being read, with the remarks that its reader has for the user."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.text = read(path).replace("\ufeff", "")
        self.notes: list[str] = []

    def lines(self) -> Iterator[tuple[int, str]]:
        """With their numbers, and without blank ones and comments."""
        for number, match in enumerate(re.finditer(r"^.*", self.text, re.MULTILINE), 1):
            if match[0].strip() and not match[0].lstrip().startswith(("#", "//")):
                yield number, match[0]

    def error(self, line: int | None, problem: str) -> BadInput:
        return BadInput(f"{self._place(line)}: {problem}")

    def note(self, line: int | None, remark: str) -> None:
        self.notes.append(f"{self._place(line)}: {remark}")

    def _place(self, line: int | None) -> str:
        return str(self.path) if line is None else f"{self.path}: line {line}"
