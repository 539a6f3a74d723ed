"""Runs one plan on ns-2. Like manet6-runner, it takes the plan's file and the results' folder."""

import json
import os
import subprocess
import sys
from pathlib import Path

from . import script, trace

PACKAGES = ["ns2"]
COMMAND = [sys.executable, "-P", "-s", "-m", f"{__package__}.runner"]
SCRIPT = "scenario.tcl"


def main(plan_file: Path, folder: Path) -> int:
    plan = json.loads(plan_file.read_bytes())
    (folder / SCRIPT).write_text(script.make(plan), "utf-8")
    # A trace is large, so it is never stored. The pipe also ends ns-2 if this process is killed.
    reading, writing = os.pipe()
    with open(folder / "output.txt", "w+", errors="replace") as output:
        with subprocess.Popen(["ns", SCRIPT, f"/dev/fd/{writing}"], cwd=folder, pass_fds=[writing],
                              stdout=output, stderr=output) as ns:
            os.close(writing)
            with open(reading, encoding="ascii") as lines:
                summary = trace.summarize(lines, plan["scenario"].get("warmup", 0))
        # The positions are the trace's last lines.
        if ns.returncode != 0 or not summary["nodes"]:
            output.seek(0)
            print(f"ns-2 ended with status {ns.returncode}:", *output.readlines()[:5],
                  file=sys.stderr)
            return 1
    left, bottom = script.find_origin(plan)
    for node in summary["nodes"]:
        node |= {"x": node["x"] + left, "y": node["y"] + bottom}
    (folder / "summary.json").write_text(json.dumps(
        {"protocol": plan["protocol"]["name"], "engine": "ns2", "seed": plan["seed"], **summary},
        indent=2))
    return 0


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])))
