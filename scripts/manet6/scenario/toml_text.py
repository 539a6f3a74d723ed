"""Writes a table as TOML. Python's library only reads it."""

import json
import re
from typing import Any

from .document import Table


def _string(text: str) -> str:
    """JSON's strings are TOML's, except for the character DEL."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _string(key)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(_pairs(value)) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    if isinstance(value, bool):
        return json.dumps(value)
    return _string(value) if isinstance(value, str) else str(value)


def _pairs(table: Table) -> list[str]:
    return [f"{_key(key)} = {_value(value)}" for key, value in table.items() if value is not None]


def _are_tables(values: Any) -> bool:
    return all(isinstance(each, dict) for each in values)


def write(document: Table) -> str:
    """It leaves out the empty tables and lists of the top level."""
    plain: Table = {}
    lines: list[str] = []
    for key, value in document.items():
        if isinstance(value, dict) and _are_tables(value.values()):
            lines += [line for name, table in value.items()
                      for line in ("", f"[{_key(key)}.{_key(name)}]", *_pairs(table))]
        elif isinstance(value, dict):
            lines += ["", f"[{_key(key)}]", *_pairs(value)]
        elif isinstance(value, list) and _are_tables(value):
            lines += [line for table in value for line in ("", f"[[{_key(key)}]]", *_pairs(table))]
        else:
            plain[key] = value
    return "\n".join(_pairs(plain) + lines)
