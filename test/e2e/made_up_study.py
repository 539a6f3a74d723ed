"""Draws a study from made-up results, so that tests of figures and tables need no simulation."""

from manet6.study import design, report, tasks

SCENARIO = """
duration = 10
protocols = ["aodv6", "heat"]
nodes = { count = 10, area = [500, 300], gateways = [0] }
mobility = {}
flows = [{ to = "internet" }]
"""


class Run(tasks.Task):
    """Its summary is made up, and is in no file."""

    summary = None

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
    planned = read(folder, text)
    runs = [Run(**vars(task)) for task in tasks.list_tasks(planned, folder, "build")]
    for run in runs:
        if (given := make_up(run)) is None:
            continue
        run.summary = {"version": "0", "ns3": "3", "sent": 1, "control_packets": 0, "flows": [],
                       "nodes": [{}], "scenario": {"duration": 10}} | given
        if "packets" in given:
            run.files = run.folder
            run.files.mkdir(exist_ok=True)
            (run.files / "packets.csv").write_text(
                "sent_s,received_s,outcome,hops,shortest_hops\n1,,no_route,,2\n" + "".join(
                    f"1,{1 + delay / 1000:.9f},delivered,{hops},{shortest}\n"
                    for delay, hops, shortest in given["packets"]))
    (folder / "out").mkdir()
    report.write(planned, runs, folder / "out")
    return folder / "out"


def blocks(out, name):
    """The numbers of a figure's data file: a list of rows for each series."""
    return [[list(map(float, line.split())) for line in block.splitlines() if line[0] != "#"]
            for block in (out / "figures" / f"{name}.dat").read_text().split("\n\n\n")]
