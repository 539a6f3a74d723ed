"""Errors that end a command with one message and no traceback."""

import sys


class Failure(Exception):
    """The command could not do its work. An empty message has been given already."""

    status = 1


class BadInput(Failure):
    """The user must change a file or an argument."""

    status = 2


def printable(text: str) -> str:
    """Escapes what a terminal would obey, or could not show."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(message: str) -> None:
    print(f"manet6: {message}", file=sys.stderr, flush=True)
