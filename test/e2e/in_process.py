"""Runs a command in the test's own process, which saves loading matplotlib for each."""

import pytest

from manet6.commands import cli
from manet6.system.errors import BadInput


def call(*words):
    arguments = cli._parser().parse_args(list(map(str, words)))
    arguments.action(arguments)


def read_files(folder):
    return {path.relative_to(folder): path.read_bytes()
            for path in folder.rglob("*") if path.is_file()}


def refusal(folder, *words):
    """The command's complaint about bad input. Nothing in `folder` may change."""
    before = read_files(folder)
    with pytest.raises(BadInput) as raised:
        call(*words)
    assert read_files(folder) == before
    return str(raised.value)
