"""TOML reads a key with dots and no quotes as tables within tables. This undoes that."""

from collections.abc import Iterator
from typing import Any

from ..scenario.schema import Invalid, show


def list_dotted(table: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    if not isinstance(table, dict):
        raise Invalid(f"must be a table, not {show(table)}")
    for key, value in table.items():
        if isinstance(value, dict):
            yield from list_dotted(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
