"""Reads a TOML file, and applies --set to it."""

import copy
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from ..system.errors import BadInput, shorten
from .files import text as text_file

Table = dict[str, Any]

MAX_DEPTH = 32
_TOO_DEEP = f"tables, lists or dotted keys are nested more than {MAX_DEPTH} deep"
# Python refuses to print a whole number that is much longer.
_MAX_BITS = 10_000
_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"?+|'[^'\n]*+'?+)"""
_TOKEN = re.compile("|".join([
    r"#[^\n]*+",
    r'"{3}(?:[^"\\]|\\.|"(?!""))*+"{0,5}',
    r"'{3}(?:[^']|'(?!''))*+'{0,5}",
    rf"{_KEY_PART}(?P<too_deep>(?:[ \t]*+\.[ \t]*+{_KEY_PART}){{{MAX_DEPTH}}})?"]), re.DOTALL)


class _BeyondLimits(Exception):
    """The text may be valid TOML, but is too deep or too large for a scenario or study."""


def _check_limits(value: Any, depth: int = 0) -> None:
    if depth > MAX_DEPTH:
        raise _BeyondLimits(_TOO_DEEP)
    if isinstance(value, int) and value.bit_length() > _MAX_BITS:
        raise _BeyondLimits("a number has thousands of digits")
    if isinstance(value, (dict, list)):
        for inner in value.values() if isinstance(value, dict) else value:
            _check_limits(inner, depth + 1)


def _parse(text: str) -> Table:
    # tomllib's time and memory grow with the square of a dotted key's length, so check it first.
    if any(token["too_deep"] for token in _TOKEN.finditer(text)):
        raise _BeyondLimits(_TOO_DEEP)
    try:
        table = tomllib.loads(text)
    except RecursionError:
        raise _BeyondLimits(_TOO_DEEP) from None
    _check_limits(table)
    return table


def _point_at(error: ValueError, text: str) -> str:
    """Quotes the bad line. tomllib gives only a position, and the character may be invisible."""
    place = re.search(r"line ([0-9]+), column ([0-9]+)", str(error))
    if not place:
        return ""
    line = text.split("\n")[int(place[1]) - 1]
    character = line[int(place[2]) - 1:][:1]
    name = "" if character.isascii() else unicodedata.name(character, "").lower()
    return f": {shorten(line.strip(' '))}" + f"; the character there is: {name}" * bool(name)


def read(path: Path) -> Table:
    text = text_file.read(path)
    try:
        return _parse(text)
    except _BeyondLimits as error:
        raise BadInput(f"{path}: {error}") from None
    except ValueError as error:
        raise BadInput(f"{path}: not valid TOML: {error}{_point_at(error, text)}") from None


def _parse_value(text: str) -> Any:
    """A TOML value. Anything else is a string, so that a shell needs no second pair of quotes."""
    try:
        parsed = _parse(f"value = {text}")
    except ValueError:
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
        holder[key] = copy.deepcopy(value)


def split_key(key: str) -> list[str]:
    """The same for all spellings of a key, such as flows.0.rate and flows[0].rate."""
    steps = [re.sub(r"""^(["'])(.*)\1$""", r"\2", step)
             for step in re.sub(r"\[([0-9]+)\]", r".\1", key.strip()).split(".")]
    if steps[0].startswith("ns3::"):
        steps.insert(0, "ns3")
    return [step.lstrip("0") or "0" if step.isdigit() else step for step in steps]


def assign(document: Table, key: str, value: Any) -> None:
    """`flows.0.rate` sets the rate of the first flow, and `flows.rate` the rate of all flows."""
    steps = split_key(key)
    if not all(steps):
        raise LookupError("write KEY=VALUE, as in radio.range=200")
    if len(steps) > MAX_DEPTH:
        raise LookupError(_TOO_DEEP)
    _assign(document, steps, value)


def override(document: Table, path: Path, setting: str) -> None:
    key, equals, text = setting.partition("=")
    if not equals:
        raise BadInput(f"--set {setting}: write KEY=VALUE, as in radio.range=200")
    try:
        assign(document, key, _parse_value(text.strip()))
    except (LookupError, _BeyondLimits) as error:
        raise BadInput(f"{path}: {shorten(key)} (from --set): {error}") from None
