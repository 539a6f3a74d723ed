"""The design of doc/architecture.md: which folder may use which, and where a protocol is named."""

import ast
import os
import re
import subprocess
from pathlib import Path

import pytest
from support import ROOT

from manet6.system import build

CORE = "model/core"
PROTOCOLS = f"{CORE}/protocols"
# A folder may use those on earlier lines. Folders on one line do not use each other.
ORDER = [
    [CORE],
    [f"{CORE}/inspect"],
    [f"{CORE}/link", f"{CORE}/mip6", f"{CORE}/share"],
    [f"{PROTOCOLS}/aodv", f"{PROTOCOLS}/heat", f"{PROTOCOLS}/tree"],
    [f"{PROTOCOLS}/aodv/autoconf", f"{PROTOCOLS}/aodv/orion", f"{PROTOCOLS}/tree/dht"],
    [PROTOCOLS],
    ["model/dcf"],
    ["model"],
    ["model/support"],
    ["model/radio"],
    ["model/ip"],
    ["model/glue"],
    ["model/oracle"],
    ["helper", "helper/radio", "helper/recorder"],
    ["helper/scenario"],
    ["emu/system"],
    ["emu/device"],
    ["emu/node"],
    ["emu/hybrid"],
    ["emu/supervisor"],
    ["emu/testbed"],
    ["emu/field"],
    ["emu/merge"],
    ["emu/inspect"],
]
LEVEL = {folder: level for level, folders in enumerate(ORDER) for folder in folders}
PACKAGES = ["system", "scenario", "report", "study", "bench", "commands"]
RELEASED_HELPERS = ["aodv6-helper.h", "heat-helper.h", "orion-helper.h", "tree-helper.h",
                    "manet6-ipv4-routing-helper.h"]


def sources(*folders, suffixes=(".c", ".cc", ".h")):
    return sorted(path.relative_to(ROOT) for folder in folders
                  for path in (ROOT / folder).rglob("*") if path.suffix in suffixes)


def includes(path):
    """The project's own files, also those that are included as "ns3/NAME"."""
    for name in re.findall(r'^#include "(.*)"', (ROOT / path).read_text(), re.MULTILINE):
        places = ([f"model/{name[4:]}", f"helper/{name[4:]}"] if name.startswith("ns3/")
                  else [os.path.normpath(path.parent / name)])
        yield from (Path(place) for place in places if (ROOT / place).exists())


def may_use(user, used):
    if user == used or {user, used} in ({"helper", "helper/radio"}, {"helper", "helper/recorder"}):
        return True
    if user.startswith(f"{PROTOCOLS}/") and used.startswith(f"{PROTOCOLS}/"):
        return user.startswith(f"{used}/")
    return LEVEL.get(used, len(ORDER)) < LEVEL[user]


def test_every_folder_has_its_place_in_the_order():
    assert {str(path.parent) for path in sources("model", "helper", "emu")} == set(LEVEL)


def test_a_folder_includes_only_earlier_ones():
    assert [f"{path} includes {used}" for path in sources("model", "helper", "emu")
            for used in includes(path) if not may_use(str(path.parent), str(used.parent))] == []


def test_only_the_cores_own_folders_include_a_protocol():
    assert [str(path) for path in sources("model", "helper", "emu") for used in includes(path)
            if used.is_relative_to(PROTOCOLS) and not path.is_relative_to(PROTOCOLS)] == []


def test_the_ip_layer_knows_no_router():
    assert [str(path) for path in sources("model/ip", "model/radio", "model/support")
            for used in includes(path) if used.name == "manet6-router.h"] == []


def test_our_protocols_use_the_header_that_a_users_protocol_uses():
    used = {each.name for path in sources(PROTOCOLS) for each in includes(path)
            if str(each.parent) in (CORE, f"{CORE}/link")}
    assert used == {"protocol.h", "inspector.h", "guide.h"}
    assert [str(path) for path in sources(PROTOCOLS)
            if re.search(r"\bm6_(internal|host_of)\(", (ROOT / path).read_text())] == []


@pytest.fixture(scope="module")
def symbols():
    """For each source file of the core: what it defines for others, and what it needs."""
    objects = build.BUILD / "CMakeFiles" / "manet6-core.dir"
    found = {}
    for path in sources(CORE, suffixes=[".c"]):
        listing = subprocess.check_output(["nm", "-gP", objects / f"{path}.o"], text=True)
        entries = [line.split()[:2] for line in listing.splitlines()]
        found[path] = ({name for name, kind in entries if kind != "U"},
                       {name for name, kind in entries if kind == "U"})
    return found


def test_every_exported_symbol_of_the_core_starts_with_m6(symbols):
    exported = set().union(*(defined for defined, _ in symbols.values()))
    assert "m6_router_create" in exported
    assert [name for name in exported if not name.startswith("m6_")] == []


def test_the_core_calls_later_folders_only_through_tables(symbols):
    """link/ implements neighbor.h, so share/ and mip6/ may call it without including it."""
    home = {name: str(path.parent) for path, (defined, _) in symbols.items() for name in defined}
    assert [f"{path} uses {name}" for path, (_, needed) in symbols.items()
            for name in needed & home.keys()
            if not may_use(str(path.parent), home[name])
            and not (home[name] == f"{CORE}/link" and str(path.parent) != CORE)] == []


def imported_packages(path):
    package = path.relative_to("scripts").parts[:-1]
    for node in ast.walk(ast.parse((ROOT / path).read_text())):
        if isinstance(node, ast.ImportFrom):
            base = package[:len(package) - node.level + 1] if node.level else ()
            for name in node.names:
                parts = (*base, *(node.module.split(".") if node.module else []), name.name)
                if parts[0] == "manet6":
                    yield parts[1]


def test_a_python_package_imports_only_earlier_ones():
    modules = [path for path in sources("scripts/manet6", suffixes=[".py"]) if len(path.parts) > 3]
    assert {path.parts[2] for path in modules} == set(PACKAGES)
    assert [f"{path} imports {used}" for path in modules for used in imported_packages(path)
            if PACKAGES.index(used) > PACKAGES.index(path.parts[2])] == []


def words_of(text):
    return re.findall(r"[a-z]+[46]?", re.sub(r"([a-z0-9])([A-Z])", r"\1 \2", text).lower())


def test_no_file_outside_their_folder_names_one_of_our_protocols():
    """Plain "aodv" is also ns-3's protocol, so only our two forms of it count."""
    names = {"aodv6", "aodv4", "heat", "heat4", "tree", "orion", "dht", "autoconf"}
    released = [f"{CORE}/core.h", *(f"helper/{name}" for name in RELEASED_HELPERS)]
    # A released event, and Python's own library.
    others = r"(M6_EVENT_)?(?i:autoconf_failed)|\bm6_aodv\w*|ElementTree|\w*tree\(|etree"
    assert [f"{path}:{number}: {line.strip()}"
            for path in sources("model", "helper", "emu", "scripts", "examples/runner",
                                suffixes=[".c", ".cc", ".h", ".py", ".js"])
            if not path.is_relative_to(PROTOCOLS) and str(path) not in released
            for number, line in enumerate((ROOT / path).read_text().splitlines(), 1)
            if names & set(words_of(re.sub(others, "", line))) or "m6_aodv" in line] == []
