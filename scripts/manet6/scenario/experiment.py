"""field.json: what a laptop has run in the field, stored beside its logs for `merge`."""

import hashlib
import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from ..system.errors import BadInput
from .document import Table
from .nodes import FILE_KEYS
from .results import REPEAT

FILE = "field.json"
LOG = "log.jsonl"
FORMAT = 1


class Turn(NamedTuple):
    number: int
    repeat: int
    protocol: Table

    @property
    def folder(self) -> str:
        """Among a laptop's logs, and among the merged results."""
        return f"{REPEAT}{self.repeat}/" * (self.repeat > 1) + str(self.protocol["name"])


def _rounded(value: Any) -> Any:
    """Two machines may differ in the last digits of a track."""
    if isinstance(value, dict):
        return {key: _rounded(each) for key, each in value.items()}
    if isinstance(value, (list, tuple)):
        return list(map(_rounded, value))
    return round(value, 4) + 0.0 if isinstance(value, float) else value


def without_code(protocol: Table) -> Table:
    """No path of a plugin is stored, since only the command line may name code to run."""
    kept = {key: value for key, value in protocol.items() if key != "plugin"}
    if "members" in protocol:
        kept["members"] = list(map(without_code, protocol["members"]))
    return kept


class Experiment(NamedTuple):
    title: str
    shared: Table
    """The plan without a protocol."""
    real: list[Table]
    """The protocols that take turns."""
    only_simulated: list[Table]
    repeat: int
    pause: float
    probe_rate: float
    start: float
    """Unix seconds, by the laptop's own clock."""
    node: int

    @property
    def period(self) -> float:
        return float(self.shared["duration"] + self.pause)

    @property
    def turns(self) -> list[Turn]:
        order = [(repeat + 1, each) for repeat in range(self.repeat) for each in self.real]
        return [Turn(number, *each) for number, each in enumerate(order)]

    def _list_conditions(self) -> Table:
        """What must be the same on all laptops. Their files may be in different places."""
        scenario = self.shared["scenario"]
        nodes = {key: value for key, value in scenario["nodes"].items()
                 if not (key in (*FILE_KEYS, "links", "activity") and isinstance(value, str))}
        protocols = [without_code(each) | {"daemon": "daemon" in each} for each in self.real]
        conditions: Table = _rounded(
            {**{key: value for key, value in scenario.items() if key != "protocols"},
             "nodes": nodes, "protocols": protocols, "--repeat": self.repeat,
             "--pause": float(self.pause), "--probe-rate": float(self.probe_rate),
             "movement": [self.shared.get(key) for key in ("tracks", "links", "events")]})
        return conditions

    @property
    def digest(self) -> str:
        text = json.dumps(self._list_conditions(), sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def list_differences(self, other: "Experiment") -> list[str]:
        one, two = self._list_conditions(), other._list_conditions()
        return [key for key in one | two if one.get(key) != two.get(key)]

    def encode(self) -> str:
        stored = self._replace(real=list(map(without_code, self.real)),
                               only_simulated=list(map(without_code, self.only_simulated)))
        return json.dumps({"format": FORMAT, "experiment": self.digest, **stored._asdict()})


def read(folder: Path) -> Experiment:
    path = folder / FILE
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] > FORMAT:
            raise BadInput(f"{path}: has the format {stored['format']}, from a later version of "
                           "manet6")
        found = Experiment(**{key: stored[key] for key in Experiment._fields})
        # A protocol's name becomes a folder of the results.
        names = [each["name"] for each in (*found.real, *found.only_simulated)]
        if (found.digest == stored["experiment"] and isinstance(found.start, (int, float))
                and all(re.fullmatch(r"\w[\w.+-]*", name) for name in names)
                and found.node in range(len(found.shared["tracks"]))):
            return found
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None
    except (ValueError, RecursionError, LookupError, TypeError, AttributeError):
        pass
    raise BadInput(f"{path}: is damaged; copy it from the laptop again")
