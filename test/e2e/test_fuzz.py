"""A short, seeded run of each fuzz target."""

import re
import shutil
import subprocess

import pytest
from support import ROOT, flow, gateways, manet6, row

from manet6.system import build

pytestmark = pytest.mark.full


@pytest.fixture(scope="module")
def targets():
    folder = build.BUILD / "fuzz"
    subprocess.run(["cmake", "-S", ROOT / "test" / "fuzz", "-B", folder, "-GNinja",
                    "-DCMAKE_C_COMPILER=clang"], check=True)
    subprocess.run(["cmake", "--build", folder], check=True)
    return folder


def fuzz(program, folder, runs, *options):
    done = subprocess.run([program, "-seed=1", f"-runs={runs}", *options], cwd=folder, text=True,
                          capture_output=True, errors="replace")
    assert done.returncode == 0 and f"Done {runs} runs" in done.stderr, done.stderr[-5000:]


@pytest.mark.parametrize("protocol", ["aodv6", "aodv6_auto", "aodv4", "heat", "heat4", "tree",
                                      "orion"])
def test_a_routers_receive_path(targets, tmp_path, protocol):
    fuzz(targets / f"fuzz-{protocol}", tmp_path, 3000, "-max_len=256", "-len_control=0")


@pytest.mark.parametrize("protocol, script", [
    pytest.param("heat4", "0a0e080000001031", id="a full IPv4 packet"),
    pytest.param("aodv6_auto", "fec0123400000007ce582b07ce582b343838380000000000" + "38" * 49
                 + "0310", id="a request that has come 254 hops"),
])
def test_what_fuzzing_has_found(targets, tmp_path, protocol, script):
    (tmp_path / "input").write_bytes(bytes.fromhex(script))
    subprocess.run([targets / f"fuzz-{protocol}", "input"], cwd=tmp_path, check=True)


def test_a_plugins_planted_fault_is_found_kept_and_replayed(tmp_path):
    def plugin(*arguments):
        return manet6("plugin", "fuzz", "mine", *arguments, cwd=tmp_path)

    manet6("new-protocol", tmp_path / "mine", "--name", "mine")
    assert "Found no fault" in plugin("--seconds", 3).stdout

    source = tmp_path / "mine" / "mine.c"
    correct = source.read_text()
    source.write_text(correct.replace(".left = message->length", ".left = 37"))
    done = plugin("--seconds", 120)
    assert done.returncode == 1 and "heap-buffer-overflow" in done.stderr
    assert re.search(r"in hear .*/mine/mine\.c:\d+", done.stderr)
    (finding,) = (tmp_path / "mine/test/findings").iterdir()
    assert f"--replay {finding.relative_to(tmp_path)}" in done.stderr
    again = plugin("--replay", finding)
    assert again.returncode == 1 and "heap-buffer-overflow" in again.stderr

    source.write_text(correct)
    assert plugin("--replay", finding).returncode == 0


def test_the_capture_reader(targets, tmp_path, run):
    outcome = run("duration = 4\n" + row(3) + gateways(0) + flow(2, "internet", size=32),
                  "--pcap", protocols="aodv6,aodv4,heat,heat4,tree")
    seeds = [shutil.copytree(each, tmp_path / each.parent.name)
             for each in outcome.out.glob("*/pcap")]
    assert len(seeds) == 5
    subprocess.run(["mergecap", "-w", seeds[0] / "merged.pcapng", seeds[0] / "node-0.pcap",
                    seeds[1] / "node-1.pcap"], check=True)
    fuzz(targets / "fuzz-capture", tmp_path, 30000, *seeds)
