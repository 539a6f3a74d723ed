"""replay.toml: the scenario of a field run, with the links that were measured as its radio."""

from pathlib import Path

from . import ns3_defaults, toml_text
from .catalogue import SHARED_SECTION
from .document import Table
from .nodes import FILE_KEYS
from .results import LINKS, REPLAY

_FEEDBACK = "LinkFeedback"


def _without_feedback(table: Table) -> Table:
    """A protocol's own section, and a variant's, would override the shared one."""
    return {key: False if key == _FEEDBACK else _without_feedback(value) if isinstance(value, dict)
            else value for key, value in table.items()}


def write(folder: Path, scenario: Table, protocol: str, has_feedback: bool) -> None:
    """The links show the cuts that were made. Files of positions are left out, as they may not be
    on this machine."""
    has_file = any(isinstance(scenario["nodes"].get(key), str) for key in FILE_KEYS)
    unused = (*FILE_KEYS, "activity", "heights") if has_file else ()
    actions = ("stop", "start") if has_file else ("stop", "start", "move")
    table: Table = {key: value for key, value in scenario.items()
                    if key not in ("walls", ns3_defaults.KEY)} | {
        "protocols": [protocol],
        "radio": {"model": "measured"} | {key: value for key, value in scenario["radio"].items()
                                          if key in ("data_rate", "broadcast_rate")},
        "nodes": {key: value for key, value in scenario["nodes"].items() if key not in unused}
        | {"links": LINKS},
        "events": [each for each in scenario["events"] if any(key in each for key in actions)]}
    if not has_feedback:
        table = _without_feedback(table | {SHARED_SECTION: table.get(SHARED_SECTION, {})
                                           | {_FEEDBACK: False}})
    (folder / REPLAY).write_text(
        f"# The field run's scenario on the links that it measured: ./manet6 run {REPLAY}\n"
        + toml_text.write(table).rstrip("\n") + "\n", "utf-8")
