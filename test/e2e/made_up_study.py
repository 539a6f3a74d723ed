"""Draws a study from made-up results, so that tests of figures and tables need no simulation."""

from dataclasses import dataclass
from pathlib import Path

from manet6.study import design, report

SCENARIO = """
duration = 10
protocols = ["aodv6", "heat"]
nodes = { count = 10, area = [500, 300], gateways = [0] }
mobility = {}
flows = [{ to = "internet" }]
"""


@dataclass
class Run:
    """It stands in for a task."""

    labels: dict
    protocol: str
    seed: int
    file: Path
    summary: dict | None = None
    files: Path | None = None
    files_label = error = ""

    def load(self):
        return self.summary


def read(folder, text):
    (folder / "scenario.toml").write_text(SCENARIO)
    (folder / "study.toml").write_text('scenario = "scenario.toml"\n' + text, "utf-8")
    return design.read(folder / "study.toml", False)


def draw(folder, text, make_up):
    """`make_up(run)` gives keys of its summary, or None if it failed. Returns the results' folder.

    Under "packets" it may give delivered packets, as (delay in ms, hops, shortest hops).
    """
    planned, runs = read(folder, text), []
    for point in planned.points:
        for protocol in point.top.filled["protocols"]:
            for seed in planned.seeds:
                runs.append(Run(point.labels, protocol, seed, folder / f"run-{len(runs)}"))
    for run in runs:
        if (given := make_up(run)) is None:
            continue
        run.summary = {"version": "0", "ns3": "3", "sent": 1, "control_packets": 0, "flows": [],
                       "nodes": [{}], "scenario": {"duration": 10}} | given
        if "packets" in given:
            run.files = run.file
            run.files.mkdir()
            (run.files / "packets.csv").write_text(
                "sent_s,received_s,outcome,hops,shortest_hops\n1,,no_route,,2\n" + "".join(
                    f"1,{1 + delay / 1000:.9f},delivered,{hops},{shortest}\n"
                    for delay, hops, shortest in given["packets"]))
    (folder / "out").mkdir()
    report.write(planned, runs, folder / "out")
    return folder / "out"
