"""Runs random scenarios and checks their results. doc/architecture.md has the command."""

import argparse
import json
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import invariants
import random_scenario

from manet6.scenario import document, plan, scenario
from manet6.system import build
from manet6.system.errors import BadInput

# A run that needs a hundred times the usual is taken to hang.
LIMITS = {resource.RLIMIT_CPU: 30, resource.RLIMIT_AS: 4 << 30, resource.RLIMIT_CORE: 0}


# "same" and "parted" tell whether the fast engine gave each packet the same fate at the same time.
PASSES = ("passed", "same", "parted")


def make_plan(path, engine=None):
    table = document.read(path)
    if engine:
        table["radio"]["engine"] = engine
    top = scenario.check(table, path)
    return plan.for_protocol(plan.draw(top) | {"pcap": False}, top.filled["protocols"][0],
                             random_scenario.CATALOGUE)


def suits_fast_engine(path):
    try:
        return "radio" in document.read(path) and "engine" in make_plan(path, "fast")["radio"]
    except BadInput:
        return False


def folder_of(path, engine=None):
    return path.with_suffix(f".{engine}" if engine else "")


def examine(path, engine=None):
    """What is wrong with the scenario's run. Raises BadInput if the product refuses it."""
    planned = make_plan(path, engine)
    folder = folder_of(path, engine)
    folder.mkdir()
    (folder / "plan.json").write_text(json.dumps(planned))
    with subprocess.Popen([build.RUNNER, folder / "plan.json", folder], env=build.environment(),
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as runner:
        for limit, most in LIMITS.items():
            resource.prlimit(runner.pid, limit, (most, most + 1))
        said = runner.communicate()[1].strip()
    if runner.returncode == BadInput.status:
        raise BadInput(said)
    if runner.returncode != 0:
        reason = signal.strsignal(-runner.returncode) if runner.returncode < 0 else "an error"
        return [f"the run ends well: {reason}: {said[:200]}"]
    return invariants.find_faults(invariants.Run(planned, folder))


def compare_engines(path):
    own, fast = ([(folder_of(path, engine) / name).read_text()
                  for name in ("packets.csv", "losses.csv")] for engine in (None, "fast"))
    return "same" if own == fast else "parted"


def try_seed(seed, out):
    """Returns one of PASSES, "refused" or "failed", and why. A failed one is saved in `out`."""
    with tempfile.TemporaryDirectory() as folder:
        path = random_scenario.write(seed, Path(folder))
        try:
            faults = examine(path)
        except BadInput as refusal:
            return "refused", [str(refusal)]
        if not faults and not suits_fast_engine(path):
            return "passed", []
        faults = faults or [f"on the fast engine {each}" for each in examine(path, "fast")]
        if not faults:
            return compare_engines(path), []
        out.mkdir(parents=True, exist_ok=True)
        for path in Path(folder).glob(f"{seed}.[tj]*"):
            shutil.copy(path, out)
        return "failed", faults


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, help="how many scenarios")
    parser.add_argument("--first", type=int, default=1, help="the first one's seed")
    parser.add_argument("--jobs", type=int, default=build.count_cores())
    parser.add_argument("--out", type=Path, default=Path("results/random"),
                        help="where failed scenarios are saved, as SEED.toml")
    arguments = parser.parse_args()
    random_scenario.CATALOGUE.load()

    seeds = range(arguments.first, arguments.first + arguments.count)
    counts = dict.fromkeys([*PASSES, "refused", "failed"], 0)
    pool = ThreadPoolExecutor(arguments.jobs)
    try:
        for seed, (verdict, reasons) in zip(
                seeds, pool.map(lambda seed: try_seed(seed, arguments.out), seeds)):
            counts[verdict] += 1
            where = arguments.out / f"{seed}.toml" if verdict == "failed" else f"{seed} is refused"
            for reason in reasons:
                print(f"{where}: {reason}", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    print(", ".join(f"{count} {verdict}" for verdict, count in counts.items()))
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
