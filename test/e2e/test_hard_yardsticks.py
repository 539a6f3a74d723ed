"""Load, fading and failing gateways: the means of five seeds."""

from statistics import mean

import pytest
from support import SCENARIOS, run_seeds

pytestmark = pytest.mark.full


@pytest.mark.parametrize("scenario, engine, targets", [
    ("load-40", "fast", {"aodv6": 0.92, "heat": 0.85, "tree": 0.75}),
    ("rayleigh-50", "fast", {"aodv6": 0.98, "heat": 0.99, "tree": 0.92}),
    ("root-fails", None, {"aodv6": 0.99, "heat": 0.97, "tree": 0.95})])
def test_the_best_presets_deliver_in_time_and_without_loops(tmp_path, scenario, engine, targets):
    outcomes = run_seeds(tmp_path, range(1, 6), SCENARIOS / f"{scenario}.toml", "--no-report",
                         *[f"--set=radio.engine={engine}"] * bool(engine),
                         protocols=",".join(targets))
    for protocol, target in targets.items():
        summaries = [outcome.summary(protocol) for outcome in outcomes]
        assert mean(each["reachable_ratio"] for each in summaries) >= target
        assert mean(each["timely_ratio"] for each in summaries) >= target - 0.05
        assert sum(each["loops"] for each in summaries) == 0
