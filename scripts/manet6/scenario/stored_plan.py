"""plan.json.gz: a run's plan, with what else its report needs, stored beside its results."""

import gzip
import json
import zlib
from pathlib import Path
from typing import NamedTuple

from ..system.errors import BadInput
from . import stored_catalogue
from .catalogue import Catalogue
from .document import Table
from .results import PLAN
from .simulate import PLAN_FILE

_REPORT = "report"
# Higher levels take much longer on the tracks of a large network, and save little.
_LEVEL = 3


class Origin(NamedTuple):
    """The command that a run was part of."""

    title: str
    names: list[str]
    """The folders of all its runs, in order."""
    failures: dict[str, str]
    catalogue: Catalogue


def _encode(table: Table) -> bytes:
    return json.dumps(table, separators=(",", ":")).encode()


def _write(folder: Path, plan_text: bytes, origin: Origin) -> None:
    report = origin._asdict() | {"catalogue": stored_catalogue.describe(origin.catalogue)}
    text = plan_text.removesuffix(b"}") + b"," + _encode({_REPORT: report}).removeprefix(b"{")
    (folder / PLAN).write_bytes(gzip.compress(text, _LEVEL, mtime=0))


def write(folder: Path, plan: Table, origin: Origin) -> None:
    _write(folder, _encode(plan), origin)


def write_after_run(folder: Path, origin: Origin) -> None:
    """Takes the plan from the file that the run read, since a large one is slow to encode."""
    _write(folder, (folder / PLAN_FILE).read_bytes(), origin)


def read(folder: Path) -> tuple[Table, Origin] | None:
    """None if the folder has no plan, as those of the first release."""
    if not (folder / PLAN).exists():
        return None
    try:
        plan = json.loads(gzip.decompress((folder / PLAN).read_bytes()))
        report = plan.pop(_REPORT)
        return plan, Origin(str(report["title"]), list(report["names"]), dict(report["failures"]),
                            stored_catalogue.StoredCatalogue(report["catalogue"]))
    except (OSError, EOFError, zlib.error, ValueError, RecursionError, LookupError, TypeError,
            AttributeError):
        raise BadInput(f"{folder / PLAN}: is damaged; remove it to go on without it") from None
