"""How closely the wifi testbed keeps to the clock, on each engine."""

import json
import tempfile
from pathlib import Path

from ..report import comparison
from ..scenario.document import Table
from ..scenario.simulate import Run, simulate
from ..system import build

TESTBED = build.BIN / "manet6-testbed"


def _measure(plan: Table, folder: Path) -> list[str]:
    name = f"{plan['protocol']['name']}-{plan['radio']['engine']}"
    simulate([Run(name, plan | {"medium": "wifi"}, lambda _: [TESTBED])], folder)
    summary = json.loads((folder / name / "summary.json").read_bytes())
    cost, count = summary["cost"], len(summary["nodes"])
    return [plan["protocol"]["name"], plan["radio"]["engine"], str(count),
            comparison.percent(summary["delivery_ratio"]), f"{summary['max_lag_ms']:,.1f}",
            f"{(cost['cpu_s'] - count * cost['router_cpu_s']) / plan['duration']:.2f}",
            f"{count * cost['router_cpu_s'] / plan['duration']:.2f}"]


def compare(title: str, plans: list[Table]) -> None:
    print(f"{title} on the wifi testbed, with {build.count_cores()} cores", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        rows = [_measure(plan, Path(folder)) for plan in plans]
    print(comparison.as_text([["protocol", "engine", "routers", "delivered", "max lag ms",
                               "radio's cores", "routers' cores"], *rows]), end="\n\n")
