"""The bounded search of doc/loop-search.md finds no loop in the core, but finds planted faults."""

import re
import subprocess

import pytest
from support import ROOT

from manet6.system.build import BUILD

SEARCH = BUILD / "bin" / "manet6-loop-search"
OBJECTS = BUILD / "test" / "search" / "CMakeFiles" / "manet6-loop-search.dir"

AODV_WITH_WAITS = "aodv6 --nodes 4 --depth 5 --changes 2 --packets 2 --waits 2"
HEAT_STEP_BY_STEP = "heat --nodes 3 --depth 7"
BOUNDS = ["aodv6 --nodes 3 --depth 11", "aodv6 --nodes 4 --depth 8", AODV_WITH_WAITS,
          HEAT_STEP_BY_STEP, "heat --nodes 4 --depth 5",
          "heat --nodes 3 --depth 5 --changes 2 --packets 2 --waits 3"]

FAULTS = {
    "a break does not increase the sequence number": (
        AODV_WITH_WAITS, "aodv/route.c", "route->seqno = aodv_seqno_after(route->seqno);", ""),
    "a next hop need not be hotter than the label": (
        HEAT_STEP_BY_STEP, "heat/epoch.c", "neighbor->hello.field > self->label.peak",
        "neighbor->hello.field > self->current.field"),
}


def search(arguments, program=SEARCH):
    return subprocess.run([program, *arguments.split()], text=True, capture_output=True)


def build_with_fault(folder, file, rule, replacement):
    """The linker takes the faulty copy, and so leaves out the library's own."""
    original = ROOT / "model" / "core" / "protocols" / file
    text = original.read_text()
    assert text.count(rule) == 1
    (folder / original.name).write_text(text.replace(rule, replacement))
    objects = [OBJECTS / f"{source.name}.o" for source in (ROOT / "test" / "search").glob("*.c")]
    subprocess.run(["cc", "-iquote", original.parent, folder / original.name, *objects,
                    BUILD / "libmanet6-core.a", "-o", folder / "faulty"], check=True)
    return folder / "faulty"


@pytest.mark.parametrize("bound", BOUNDS)
def test_no_run_within_the_bound_has_a_loop(bound):
    done = search(bound)
    assert done.returncode == 0, done.stdout + done.stderr
    assert int(re.search(r"No loop: \d+ starts, (\d+) states", done.stdout)[1]) > 10_000


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_found_with_a_shortest_run(fault, tmp_path):
    bound, *change = FAULTS[fault]
    faulty = build_with_fault(tmp_path, *change)
    done = search(bound, faulty)
    assert done.returncode == 1, done.stdout + done.stderr
    assert re.search(r"^Loop towards .*: (\w)( -> \w)+ -> \1$", done.stdout, re.MULTILINE)
    steps = len(re.findall(r"^ *\d+\. ", done.stdout, re.MULTILINE))
    assert search(f"{bound} --depth {steps - 1}", faulty).returncode == 0


@pytest.mark.parametrize("arguments, complaint", [
    ("", "name a protocol"),
    ("olsr", 'must be aodv6 or heat, not "olsr"'),
    ("heat heat", "one argument too many"),
    ("heat --deep 3", "there is no option --deep"),
    ("heat --nodes 5", "--nodes needs a number from 3 to 4"),
    ("heat --depth 3x", "--depth needs a number"),
    ("heat --depth", "--depth needs a number"),
    ("heat --targets 4", "--targets must not exceed --nodes"),
])
def test_bad_arguments_are_refused(arguments, complaint):
    done = search(arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert complaint in done.stderr
