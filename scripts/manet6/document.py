"""Reads a TOML file, and applies --set to it."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from .errors import BadInput

Table = dict[str, Any]


def _decode(data: bytes) -> str:
    """Windows programs write byte order marks, and some write UTF-16 or their own code page."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252")


def read(path: Path) -> Table:
    try:
        return tomllib.loads(re.sub(r"\r\n?", "\n", _decode(path.read_bytes())))
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise BadInput(f"{path}: not a text file") from None
    except (ValueError, RecursionError) as error:
        raise BadInput(f"{path}: not valid TOML: {error}") from None


def _parse_value(text: str) -> Any:
    """A TOML value. Anything else is a string, so that a shell needs no second pair of quotes."""
    try:
        parsed = tomllib.loads(f"value = {text}")
    except (ValueError, RecursionError):
        return text
    return parsed["value"] if len(parsed) == 1 else text


def _assign(holder: Any, steps: list[str], value: Any) -> None:
    step, rest = steps[0], steps[1:]
    key: int | str = step
    if isinstance(holder, list) and re.fullmatch(r"[0-9]{1,9}", step):
        key = int(step)
        if key >= len(holder):
            raise LookupError(f"there is no entry {key}; the list has {len(holder)}, from 0")
    elif isinstance(holder, list) and holder:
        for entry in holder:
            _assign(entry, steps, value)
        return
    elif not isinstance(holder, dict):
        raise LookupError(f"there is no table to hold {step}")
    elif rest:
        holder.setdefault(key, {})

    if rest:
        _assign(holder[key], rest, value)
    else:
        holder[key] = value


def override(document: Table, path: Path, setting: str) -> None:
    """`flows.0.rate=8` changes the first of the flows, and `flows.rate=8` all of them."""
    key, equals, text = setting.partition("=")
    steps = re.sub(r"\[([0-9]+)\]", r".\1", key.strip()).split(".")
    if not equals or not all(steps):
        raise BadInput(f"--set {setting}: write KEY=VALUE, as in radio.range=200")
    try:
        _assign(document, steps, _parse_value(text.strip()))
    except LookupError as error:
        raise BadInput(f"{path}: {key} (from --set): {error}") from None
