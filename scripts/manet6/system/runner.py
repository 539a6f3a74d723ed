"""Asks manet6-runner about the protocols. A plugin's code runs only in that separate process."""

import functools
import json
import signal
import subprocess
from pathlib import Path
from typing import Any

from . import answer_cache
from .build import RUNNER, environment
from .errors import Failure, printable

# An answer takes some milliseconds, so a plugin that needs this long is in an endless loop.
PLUGIN_TIMEOUT_SECONDS = 20


class NoAnswer(Failure):
    """The runner refused the question, crashed or did not end. The message is the reason."""


def name_exit_status(status: int, with_signal_name: bool = False) -> str:
    """`status` is a return code of the subprocess module, which is negative for a signal."""
    if status >= 0:
        return f"exit status {status}"
    names = {each.value: each.name for each in signal.Signals}
    name = names.get(-status, f"signal {-status}")
    description = signal.strsignal(-status) or name
    return f"{description}, {name}" if with_signal_name else description


def _ask(*arguments: str | Path, question: str = "", timeout: float | None = None) -> Any:
    try:
        done = subprocess.run([RUNNER, *arguments], input=question, capture_output=True, text=True,
                              errors="replace", env=environment(), timeout=timeout)
    except subprocess.TimeoutExpired:
        raise NoAnswer(f"it did not answer within {timeout:g} s") from None
    message = printable(done.stderr.strip().partition("\n")[0])
    if done.returncode < 0:
        raise NoAnswer(f"it crashed ({name_exit_status(done.returncode, True)})"
                       + f": {message}" * bool(message))
    try:
        # A plugin may print lines of its own before the answer.
        answer = json.loads(done.stdout.rstrip().rpartition("\n")[2])
    except ValueError:
        answer = None
    if done.returncode != 0 or answer is None:
        raise NoAnswer(message or f"it gave no answer ({name_exit_status(done.returncode)})")
    return answer


def _recall_or_ask(option: str, question: str = "") -> Any:
    """For answers in which no plugin has a part."""
    return answer_cache.recall(RUNNER, option.lstrip("-"), question,
                               lambda: _ask(option, question=question))


def describe() -> dict[str, Any]:
    """The tables of the built-in protocols, and the attributes of ns-3's own protocols."""
    try:
        return dict(_recall_or_ask("--describe"))
    except NoAnswer as reason:
        raise Failure(f"{RUNNER} cannot list the protocols: {reason}") from None


def describe_plugin(library: Path) -> dict[str, Any]:
    return dict(_ask("--describe", library, timeout=PLUGIN_TIMEOUT_SECONDS))


def find_conflicts(routers: list[dict[str, Any]]) -> list[list[tuple[str, str]]]:
    """For each router's settings, the parameters that conflict with others, and why."""
    if not any("plugin" in router for router in routers):
        return list(_recall_or_ask("--conflicts", json.dumps(routers)))
    return list(_ask("--conflicts", question=json.dumps(routers),
                     timeout=PLUGIN_TIMEOUT_SECONDS + len(routers)))


@functools.cache
def list_attributes() -> dict[str, Any]:
    """All of ns-3's attributes, as helper/scenario/ns3-defaults.h describes them."""
    return dict(_recall_or_ask("--attributes"))


@functools.cache
def takes_default(attribute: str, text: str) -> bool:
    try:
        return bool(_ask("--attributes", attribute, question=json.dumps(text)))
    except NoAnswer:
        # ns-3 aborts on many values that it cannot read.
        return False
