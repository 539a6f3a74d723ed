"""Checks the tables of a user's file key by key, with messages that name the file and the key."""

import json
import unicodedata
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, TypeVar

from ..system.errors import BadInput, printable, say, shorten
from .document import Table

T = TypeVar("T")
Check = Callable[[Any], T]


class Invalid(Exception):
    """What is wrong with a value. The section adds the file and the key."""


def show(value: Any) -> str:
    if isinstance(value, dict):
        return "a table"
    return shorten(json.dumps(value, default=str, ensure_ascii=False))


def nearest(word: str, known: Collection[str]) -> str:
    import difflib

    plain = unicodedata.normalize("NFKC", word).lower()
    return max(known, key=lambda other: difflib.SequenceMatcher(None, plain, other.lower()).ratio())


def number(low: float, high: float, above: bool = False) -> Check[float]:
    """With `above`, `low` itself is not allowed."""
    def check(value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, (int, float)):
            raise Invalid(f"must be a number, not {show(value)}")
        if not low <= value <= high or (above and value == low):
            span = f"above {low:.15g} and at most" if above else f"from {low:.15g} to"
            raise Invalid(f"must be {span} {high:.15g}, not {show(value)}")
        return value
    return check


def integer(low: int, high: int) -> Check[int]:
    def check(value: Any) -> int:
        if isinstance(value, bool) or not isinstance(value, int):
            raise Invalid(f"must be a whole number, not {show(value)}")
        if not low <= value <= high:
            raise Invalid(f"must be from {low} to {high}, not {show(value)}")
        return value
    return check


def flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise Invalid(f"must be true or false, not {show(value)}")
    return value


def text(value: Any) -> str:
    if not isinstance(value, str) or not value:
        raise Invalid("is empty" if value == "" else f"must be text in quotes, not {show(value)}")
    return value


def choice(options: Collection[str]) -> Check[str]:
    def check(value: Any) -> str:
        if isinstance(value, str) and value in options:
            return value
        hint = f"; the nearest is {nearest(value, options)}" if isinstance(value, str) else ""
        raise Invalid(f"must be one of {', '.join(options)}, not {show(value)}{hint}")
    return check


def list_of(item: Check[T]) -> Check[list[T]]:
    def check(value: Any) -> list[T]:
        if not isinstance(value, list):
            raise Invalid(f"must be a list in square brackets, not {show(value)}")
        return [item(each) for each in value]
    return check


def pair_of(item: Check[T], form: str) -> Check[list[T]]:
    def check(value: Any) -> list[T]:
        if not isinstance(value, list) or len(value) != 2:
            raise Invalid(f"must have the form {form}, not {show(value)}")
        return [item(each) for each in value]
    return check


class Section:
    """One table. `filled` collects the values that are used, defaults included."""

    def __init__(self, path: Path, name: str, table: Any, keys: Collection[str],
                 notes: list[str] | None = None) -> None:
        self.path = path
        self._name = name
        self._notes = [] if notes is None else notes
        self.filled: Table = {}
        if not isinstance(table, dict):
            raise self.error("", f"must be a table, not {show(table)}")
        self._table: Table = table
        for key in table:
            if key not in keys:
                raise self.error(key, f"unknown key; the nearest is {nearest(key, keys)}")

    def __contains__(self, key: str) -> bool:
        return key in self._table

    def _dotted(self, key: str) -> str:
        return ".".join(part for part in (self._name, key) if part)

    def error(self, key: str, problem: str) -> BadInput:
        return BadInput(f"{self.path}: {self._dotted(key)}: {problem}")

    def note(self, key: str, remark: str) -> None:
        self._notes.append(f"{self.path}: {self._dotted(key)}: {remark}")

    def pass_on(self, notes: list[str]) -> None:
        """Adds the notes on another file, which already start with its name."""
        self._notes += notes

    def get(self, key: str) -> Any:
        """The unchecked value, or None."""
        return self._table.get(key)

    def list_notes(self) -> list[str]:
        return self._notes

    def say_notes(self) -> None:
        """Call it when the whole file has been checked, so that notes never hide an error."""
        for note in self._notes:
            say(printable(f"note: {note}"))

    def take(self, key: str, check: Check[T], default: Any = None) -> T:
        """Without a default the key is required."""
        if key not in self and default is None:
            raise self.error(key, "is missing")
        try:
            value = check(self._table.get(key, default))
        except Invalid as invalid:
            raise self.error(key, str(invalid)) from None
        self.filled[key] = value
        return value

    def take_if(self, used: bool, key: str, check: Check[Any], default: Any, user: str) -> None:
        """A key that `user` does not use gets a note, not an error, so --set can switch models."""
        if used or key in self:
            self.take(key, check, default)
        if not used and key in self:
            del self.filled[key]
            self.note(key, f"{user} does not use it")

    def section(self, key: str, keys: Collection[str]) -> "Section":
        child = Section(self.path, key, self._table.get(key, {}), keys, self._notes)
        self.filled[key] = child.filled
        return child

    def sections(self, key: str, keys: Collection[str]) -> list["Section"]:
        tables = self._table.get(key, [])
        if not isinstance(tables, list):
            raise self.error(key, f"must be a list of tables, each headed [[{key}]]")
        children = [Section(self.path, f"{key}.{index}", table, keys, self._notes)
                    for index, table in enumerate(tables)]
        self.filled[key] = [child.filled for child in children]
        return children
