"""Reads a TOML file, and applies --set to it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from .errors import BadInput
from .files import text as text_file

Table = dict[str, Any]


def read(path: Path) -> Table:
    try:
        return tomllib.loads(text_file.read(path))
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


def assign(document: Table, key: str, value: Any) -> None:
    """`flows.0.rate` is that of the first of the flows, and `flows.rate` that of all of them."""
    steps = re.sub(r"\[([0-9]+)\]", r".\1", key.strip()).split(".")
    if not all(steps):
        raise LookupError("write KEY=VALUE, as in radio.range=200")
    _assign(document, steps, value)


def override(document: Table, path: Path, setting: str) -> None:
    key, equals, text = setting.partition("=")
    if not equals:
        raise BadInput(f"--set {setting}: write KEY=VALUE, as in radio.range=200")
    try:
        assign(document, key, _parse_value(text.strip()))
    except LookupError as error:
        raise BadInput(f"{path}: {key} (from --set): {error}") from None
