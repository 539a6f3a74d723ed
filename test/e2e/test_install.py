"""The product as it is used outside a checkout."""

import json
import os
import re
import subprocess

import pytest
from support import ROOT, flow, manet6, row

from manet6.system import build
from manet6.study import identity

USERS_PROJECT = """cmake_minimum_required(VERSION 3.18)
project(mine C CXX)
find_package(manet6 0.1 REQUIRED)
add_executable(simulated {examples}/aodv6-example.cc)
target_link_libraries(simulated manet6::ns3 ns3-applications)
add_executable(bare {examples}/core/pool-example.c {examples}/core/pool.c)
target_link_libraries(bare manet6::core)
"""


def call(*command, **options):
    done = subprocess.run(command, text=True, capture_output=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files_in(folder):
    return sorted(folder.rglob("*"))


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    call("cpack", "--config", build.BUILD / "CPackConfig.cmake", "-B", folder, cwd=folder)
    return next(folder.glob("manet6_*.deb"))


@pytest.fixture(scope="module")
def prefix(package):
    call("dpkg-deb", "--extract", package, package.with_name("un packed"))
    return package.with_name("un packed") / "usr"


def check_main_job(prefix, folder):
    before = files_in(prefix)
    call(prefix / "bin" / "manet6", "run", prefix / "share/manet6/examples/scenarios/diamond.toml",
         "--protocol", "aodv6", cwd=folder)
    assert json.loads((folder / "results/diamond/aodv6/summary.json").read_text())["delivered"] > 0
    assert files_in(prefix) == before
    assert str(prefix) in re.search(r"libns3-manet6.* => (.*)",
                                    call("ldd", prefix / "lib/manet6/bin/manet6-runner"))[1]


def check_cmake_project(prefix, folder):
    (folder / "examples").symlink_to(prefix / "share/manet6/examples")
    (folder / "CMakeLists.txt").write_text(USERS_PROJECT.format(examples="examples"))
    call("cmake", "-S", folder, "-B", folder / "build", "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", folder / "build")
    assert "20 of 20" in call(folder / "build" / "simulated")
    assert call(folder / "build" / "bare").count("20 of 20") == 3


def test_the_package_names_what_it_needs(package):
    needs = call("dpkg-deb", "--field", package, "Depends")
    assert all(name in needs for name in ("libns3.", "libpcap", "python3-matplotlib", "gcc"))
    assert "-dev" not in needs and "manet6" not in needs
    assert "libc6-dev" in call("dpkg-deb", "--field", package, "Recommends")


def test_the_packaged_command_runs_a_scenario(prefix, tmp_path):
    check_main_job(prefix, tmp_path)


def test_the_packaged_command_compiles_none_of_its_modules(prefix):
    done = subprocess.run([prefix / "bin" / "manet6", "--help"], text=True, capture_output=True,
                          env=os.environ | {"PYTHONVERBOSE": "1"})
    loaded = re.findall(r"^# code object from '?(.*/scripts/manet6/[^'\n]*)", done.stderr, re.M)
    assert len(loaded) > 50 and [each for each in loaded if not each.endswith(".pyc")] == []


def test_the_packaged_command_runs_a_study_and_reads_a_capture(prefix, tmp_path):
    command = prefix / "bin" / "manet6"
    (tmp_path / "row.toml").write_text("duration = 3\n" + row(3) + flow(0, 2))
    (tmp_path / "study.toml").write_text('scenario = "row.toml"\nprotocols = ["aodv6"]\n'
                                         "seeds = 2\n")
    call(command, "study", "study.toml", cwd=tmp_path)
    assert len((tmp_path / "results/study/results.csv").read_text().splitlines()) == 3
    call(command, "run", "row.toml", "--pcap", cwd=tmp_path)
    assert "rreq" in call(command, "inspect", "results/row/aodv6/pcap/node-1.pcap", cwd=tmp_path)


def test_the_packaged_command_writes_runs_and_tests_plugins(prefix, tmp_path):
    def command(*arguments):
        return call(prefix / "bin" / "manet6", *arguments, cwd=tmp_path,
                    env=os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache")})

    before = files_in(prefix)
    command("new-protocol", "small", "--name", "small")
    command("new-protocol", "copy", "--name", "copy", "--from", "tree")
    (tmp_path / "row.toml").write_text("duration = 20\n" + row(3) + flow(0, 2, start=15, stop=19))
    command("run", "row.toml", "--plugin", "small", "--plugin", "copy", "--protocol", "small,copy",
            "--no-report")
    for name in ("small", "copy"):
        summary = json.loads((tmp_path / "results/row" / name / "summary.json").read_text())
        assert summary["delivery_ratio"] >= 0.95
    assert command("plugin", "test", "small").count("  OK ]") == 2
    assert command("plugin", "build", prefix / "share/manet6/examples/template").startswith(
        str(tmp_path / "cache"))
    assert files_in(prefix) == before
    for name in ("router_fuzz.c", "script.h"):
        assert (prefix / "lib/manet6/test/fuzz" / name).is_file()


def test_the_packaged_benchmark_finds_its_scenarios(prefix):
    assert "scale-1000" in call(prefix / "bin" / "manet6", "bench", "--part", "growth",
                                "--set", "nodes.count=2", "--set", "duration=11")


def test_an_installation_can_work_for_a_checkouts_study(prefix):
    assert (prefix / "lib/manet6/SOURCES").read_text().strip() == identity.of_sources()


def test_an_installation_says_that_it_has_no_tests(prefix):
    done = subprocess.run([prefix / "bin" / "manet6", "test"], text=True, capture_output=True)
    assert done.returncode == 2 and "checkout" in done.stderr


def test_a_users_cmake_project_links_both_libraries(prefix, tmp_path):
    check_cmake_project(prefix, tmp_path)


def test_the_manuals_pkg_config_commands_link(prefix, tmp_path):
    (tmp_path / "usr").symlink_to(prefix)
    examples = prefix / "share/manet6/examples"
    (tmp_path / "mine.cc").symlink_to(examples / "aodv6-example.cc")
    (tmp_path / "mine.c").write_text("".join(f'#include "{examples}/core/{name}.c"\n'
                                             for name in ("pool", "pool-example")))
    libraries = tmp_path / next(prefix.rglob("pkgconfig")).parent.relative_to(prefix.parent)
    environment = os.environ | {"PKG_CONFIG_PATH": str(libraries / "pkgconfig"),
                                "LD_LIBRARY_PATH": str(libraries)}
    commands = re.findall(r"^.*\$\(pkg-config.*$", (ROOT / "doc" / "install.md").read_text(), re.M)
    assert len(commands) == 2
    for command in commands:
        call("sh", "-c", command, cwd=tmp_path, env=environment)
        assert "20 of 20" in call(tmp_path / "a.out", env=environment)


def test_the_man_page_has_each_command_with_its_options(prefix):
    page = next((prefix / "share/man/man1").glob("manet6.1*"))
    shown = subprocess.run(["groff", "-man", "-Tascii", "-P-cbou", "-rLL=999n", "-ww", page],
                           text=True, capture_output=True)
    assert shown.stderr == ""

    def commands_of(*words):
        return re.findall(r"^    (\S+)\s+(?!internal)\S", manet6(*words, "--help").stdout, re.M)

    commands = commands_of()
    assert "run" in commands
    for command in commands + [f"{group} {each}" for group in ("share", "plugin")
                               for each in commands_of(group)]:
        usage = manet6(*command.split(), "--help").stdout.partition("\n\n")[0]
        line = re.search(rf"^ +{command}\b.*", shown.stdout.partition("COMMANDS")[2], re.M)[0]
        assert set(re.findall(r"--[\w-]+", line)) == set(re.findall(r"--[\w-]+", usage))


@pytest.mark.full
@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git checkout")
def test_a_clone_installs_and_can_then_be_deleted(tmp_path):
    clone, prefix = tmp_path / "clone", tmp_path / "prefix"
    call("git", "-c", "safe.directory=*", "clone", ROOT.as_uri(), clone)
    # Unoptimised, since only the installation is on trial.
    call("cmake", "-S", clone, "-B", clone / "build", "-GNinja", "-DCMAKE_BUILD_TYPE=None",
         "-DMANET6_EMU=OFF")
    call("cmake", "--build", clone / "build", "-j", str(build.count_cores()))
    call("cmake", "--install", clone / "build", "--prefix", prefix)
    call("rm", "-rf", clone)
    check_main_job(prefix, tmp_path)
    check_cmake_project(prefix, tmp_path)
    done = subprocess.run([prefix / "bin" / "manet6", "inspect", ROOT / "VERSION"], text=True,
                          capture_output=True)
    assert done.returncode == 1 and "-DMANET6_EMU=ON" in done.stderr
