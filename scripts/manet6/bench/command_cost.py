"""What a whole command costs, with all the processes that it starts."""

import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..system.errors import Failure, printable
from ..system.lab import children_of
from ..system.runner import name_exit_status

_SECONDS_BETWEEN_SAMPLES = 0.01
_LINES_OF_COMPLAINT = 5


class CommandCost(NamedTuple):
    seconds: float
    """CPU time, of the user and the system."""
    megabytes: float
    """The largest sum of the peaks of processes that ran at the same time."""


def _sum_peak_kilobytes(pid: int) -> int:
    """getrusage gives only the largest process, and no less than the size of ours at the fork."""
    with suppress(OSError):
        peak = Path(f"/proc/{pid}/status").read_bytes().partition(b"VmHWM:")[2].split()[:1]
        return sum(map(int, peak)) + sum(map(_sum_peak_kilobytes, children_of(pid)))
    return 0


def measure(name: str, command: Sequence[str | Path]) -> CommandCost:
    """`name` is for the message if the command fails."""
    with tempfile.TemporaryFile("w+", errors="replace") as complaint, subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
            stderr=complaint) as process:
        kilobytes = 0
        try:
            while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
                kilobytes = max(kilobytes, _sum_peak_kilobytes(process.pid))
                time.sleep(_SECONDS_BETWEEN_SAMPLES)
        except BaseException:
            process.terminate()
            raise
        _, status, usage = ended
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            complaint.seek(0)
            lines = complaint.read().splitlines()[-_LINES_OF_COMPLAINT:]
            raise Failure("\n".join([f"{name} failed ({name_exit_status(process.returncode)})",
                                     *map(printable, lines)]))
    return CommandCost(usage.ru_utime + usage.ru_stime, kilobytes / 1024)
