"""The builds inside an ns-3 tree name what the one beside it does."""

import re
import runpy

from support import ROOT

LISTS = {name: entries.split() for name, entries in
         re.findall(r"set\(manet6_(\w+)([^)]*)\)", (ROOT / "cmake/sources.cmake").read_text())}


def test_ns3_finds_every_module_that_is_needed():
    found = re.findall(r"\$\{lib([\w-]+)\}", (ROOT / "CMakeLists.txt").read_text())
    assert found == LISTS["ns3_modules"] + LISTS["ns3_modules_to_try"]


def test_every_example_is_run():
    examples = runpy.run_path(ROOT / "test" / "examples-to-run.py")["cpp_examples"]
    assert [name for name, _, _ in examples] == LISTS["examples"]
    assert {path.stem for path in (ROOT / "examples").glob("*.cc")} == set(LISTS["examples"])
