"""Finds one packet's rows in a run's files, which may be too large to parse whole."""

import json
import mmap
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ...scenario.document import Table
from ...scenario.results import TRACE
from ...system.errors import BadInput

Row = dict[str, str]


@dataclass(frozen=True)
class Line:
    """A line of trace.csv."""

    time: float
    node: str
    event: str
    copy: str
    frame: str
    peer: str
    value: str
    detail: str


def _find_rows(path: Path, start: str) -> list[Row]:
    """The rows that begin with a match of the pattern `start`."""
    with open(path, "rb") as file:
        names = file.readline().decode().strip().split(",")
        if names[:2] != ["flow", "seq"]:
            raise ValueError(f"{path.name} does not start with its header")
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
            found = re.findall(rb"\n(" + start.encode() + rb"[^\r\n]*)", text)
    rows = [each.decode().split(",") for each in found]
    if any(len(row) < len(names) for row in rows):
        raise ValueError(f"a line of {path.name} is cut short")
    return [dict(zip(names, row)) for row in rows]


def _describe_range(first: int, last: int, noun: str) -> str:
    return f"only {noun} {first}" if first == last else f"{noun}s {first} to {last}"


class StoredRun:
    """The folder of one protocol's results."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        if not (folder / "summary.json").is_file():
            raise BadInput(f"{folder}: {self._explain_wrong_folder()}")
        for name in ("packets.csv", "losses.csv"):
            if not (folder / name).is_file():
                raise BadInput(f"{folder}: has no {name}")
        self.summary: Table = json.loads((folder / "summary.json").read_bytes())
        self.has_trace = (folder / TRACE).is_file()

    def _explain_wrong_folder(self) -> str:
        if not self.folder.is_dir():
            return "is not a folder" if self.folder.exists() else "there is no such folder"
        inside = sorted(str(each.parent) for pattern in ("*", "*/*")
                        for each in self.folder.glob(f"{pattern}/packets.csv"))
        if not inside:
            return "holds no run's summary.json and packets.csv; give DIR/PROTOCOL"
        more = f", and {len(inside) - 8:,} more" * (len(inside) > 8)
        return f"give one protocol's folder: {', '.join(inside[:8])}{more}"

    @property
    def is_testbed(self) -> bool:
        return self.summary["medium"] not in ("simulation", "hybrid")

    def get_size(self, flow: int) -> int | None:
        """Of the flow's payloads. None in the first release's results."""
        size: int | None = self.summary["flows"][flow].get("size")
        return size

    def find_packets(self, flow: int, seq: int) -> list[Row]:
        """One row, or one for each receiver of a multicast; none if there is no such packet."""
        return _find_rows(self.folder / "packets.csv", f"{flow},{seq},")

    def find_losses(self, flow: int, seq: int) -> dict[str, Row]:
        """By receiver."""
        return {row["to"]: row for row in _find_rows(self.folder / "losses.csv", f"{flow},{seq},")}

    def explain_missing(self, flow: int, seq: int) -> str:
        count = len(self.summary["flows"])
        if not 0 <= flow < count:
            valid = _describe_range(0, count - 1, "flow") if count else "no flows"
            return f"FLOW: there is no flow {flow}; the run has {valid}"
        numbers = [int(row["seq"]) for row in _find_rows(self.folder / "packets.csv", f"{flow},")]
        valid = _describe_range(min(numbers), max(numbers), "packet") if numbers else "no packets"
        warmup = self.summary["scenario"].get("warmup")
        is_early = warmup and seq >= 0 and (not numbers or seq < min(numbers))
        return (f"SEQ: there is no packet {seq}; flow {flow} has {valid}"
                + (f", as the results leave out the warm-up of {warmup:g} s" if is_early else ""))

    def _read_trace(self, start: str) -> list[Line]:
        lines = [Line(float(row["time_s"]), row["node"], row["event"], row["copy"], row["frame"],
                      row["peer"], row["value"], row["detail"])
                 for row in _find_rows(self.folder / TRACE, start)]
        return sorted(lines, key=lambda line: line.time)

    def read_packet_lines(self, flow: int, seq: int | str) -> list[Line]:
        return self._read_trace(f"{flow},{seq},")

    def read_route_lines(self, nodes: Iterable[str]) -> list[Line]:
        return self._read_trace(f",,[^,]*,(?:{'|'.join(map(re.escape, nodes))}),")

    def find_early_end(self) -> float | None:
        """When the trace reached its size limit, if it did."""
        with open(self.folder / TRACE, "rb") as file:
            file.seek(max(file.seek(0, 2) - 100, 0))
            end = re.search(rb"\n,,([0-9.]+),,end,,,,,(\w+)\s*$", file.read())
        if not end:
            raise ValueError(f"{TRACE} is cut short")
        return float(end[1]) if end[2] == b"limit" else None
