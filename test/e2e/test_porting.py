"""The core on other systems."""

import re
import subprocess

import pytest
from support import ROOT

MEMORY = {"memcmp", "memcpy", "memmove", "memset"}
# What compilers bring themselves: arithmetic that the processor lacks, and stack probes.
COMPILERS_OWN = re.compile(r"__aeabi_\w+|__chkstk|_fltused")
TARGETS = ["thumbv6m-none-eabi", "thumbv7em-none-eabihf", "x86_64-pc-windows-msvc"]


@pytest.mark.parametrize("target", TARGETS)
def test_the_core_compiles_freestanding_and_needs_only_four_functions(target, tmp_path):
    subprocess.run(["cmake", "-S", ROOT, "-B", tmp_path, "-GNinja", "-DMANET6_CORE_ONLY=ON",
                    "-DCMAKE_SYSTEM_NAME=Generic", "-DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY",
                    "-DCMAKE_BUILD_TYPE=MinSizeRel", "-DCMAKE_C_COMPILER=clang",
                    f"-DCMAKE_C_FLAGS=--target={target} -ffreestanding -nostdlibinc -Werror"],
                   check=True)
    subprocess.run(["cmake", "--build", tmp_path], check=True)
    listing = subprocess.check_output(["llvm-nm", next(tmp_path.glob("*manet6-core.[al]*"))],
                                      text=True)
    symbols = re.findall(r"^[0-9a-f ]+ (\w) (\w+)$", listing, re.MULTILINE)
    defined = {name for kind, name in symbols if kind != "U"}
    needed = {name for _, name in symbols} - defined
    assert {"m6_aodv6", "m6_heat", "m6_tree"} <= defined
    assert {name for name in needed if not COMPILERS_OWN.fullmatch(name)} <= MEMORY
    assert [name for kind, name in symbols if kind in "bBdDC"] == []


def test_routers_live_in_a_fixed_pool():
    output = subprocess.check_output([ROOT / "build" / "bin" / "pool-example"], text=True)
    assert re.findall(r"(\w+): 20 of 20 packets.* 0 are left", output) == ["aodv6", "heat", "tree"]
