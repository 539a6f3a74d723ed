"""Each release's programs still work, and its scenarios, studies and results still open."""

import copy
import re
import shutil
import subprocess
import tomllib

import pytest
from in_process import call, read_files
from released import (CHECKSUMS, RELEASES, broken_keys, describe_run, differences, find_nodes_at,
                      frozen, list_checksums, name_of, read, run_into)
from support import ROOT, manet6

from manet6.scenario import document, scenario
from manet6.study import design
from manet6.study.metrics import METRICS

BUILD = ROOT / "build"
NS3_MODULES = ["manet6", "core", "network", "internet", "mobility", "wifi"]
# By folder: the compiler and the libraries, as the manual gives them.
LANGUAGES = {"c": (["gcc", "-std=c11"], ["-lmanet6-core"]),
             "c++": (["g++", "-std=c++17"], [f"-lns3-{module}" for module in NS3_MODULES])}
NANOSECONDS = {"s": 10 ** 9, "ms": 10 ** 6, "us": 10 ** 3, "ns": 1}

each_release = pytest.mark.parametrize("release", RELEASES, ids=name_of)


@each_release
def test_nothing_frozen_has_been_edited(release):
    assert list_checksums(release) == (release / CHECKSUMS).read_text().splitlines(), (
        "a release's files are never edited; mend the change that needs it")


@each_release
@pytest.mark.parametrize("language", LANGUAGES)
def test_its_programs_build_and_run(release, language, tmp_path):
    compiler, libraries = LANGUAGES[language]
    subprocess.run([*compiler, *(release / language).glob("[!.]*.c*"), f"-I{BUILD}/include",
                    f"-L{BUILD}", f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib", *libraries,
                    "-o", tmp_path / "program"], check=True)
    subprocess.run([tmp_path / "program", release / "parameters.txt"], cwd=tmp_path, check=True)


@pytest.mark.parametrize("path", frozen("scenarios/*.toml"), ids=name_of)
def test_a_scenario_keeps_its_placement_movement_and_traffic(path, tmp_path):
    drawn = read(path.parents[1] / "drawn" / f"{path.stem}.json")
    assert differences(drawn["whole"], describe_run(run_into(tmp_path / "whole", path))) == []
    protocol = min(drawn["whole"]["traffic"])
    for time, nodes in drawn["earlier"].items():
        assert differences(nodes, find_nodes_at(time, path, protocol, tmp_path), f"{time} s") == []


def as_typed(unit, number):
    """A value of the core's, as summary.json shows it and a scenario may give it."""
    if unit == "time":
        suffix = next(name for name, size in NANOSECONDS.items() if number % size == 0)
        return f"{number // NANOSECONDS[suffix]}{suffix}"
    return {"flag": bool(number), "count": number, "fraction": number / 10 ** 6}[unit]


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {as_toml(each)}' for key, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    return str(value).lower() if isinstance(value, bool) else repr(value)


def write_toml(path, table):
    path.write_text("".join(f"{key} = {as_toml(value)}\n" for key, value in table.items()))
    return path


@each_release
@pytest.mark.parametrize("end", ["min", "max"])
def test_every_section_takes_its_parameters_at_the_ends_of_their_ranges(release, end, tmp_path):
    heading, *rows = map(str.split, (release / "parameters.txt").read_text().splitlines())
    sections = {}
    for row in (dict(zip(heading, cells)) for cells in rows):
        for section in re.findall(r"\w+", row["sections"]):
            sections.setdefault(section, {})[row["name"]] = as_typed(row["unit"], int(row[end]))
    # What a section is called that is no protocol, and the protocol that shows it.
    shown_by = {"routers": None, "autoconf": "aodv6"}
    protocols = [name for name in sections if name not in shown_by]
    # Only the ideal radio has every BroadcastRate.
    run_into(tmp_path, write_toml(tmp_path / "ends.toml", sections | {
        "duration": 0.01, "protocols": protocols, "radio": {"model": "ideal"},
        "nodes": {"positions": [[0, 0], [1, 0]], "gateways": [0], "addresses": "auto"}}))
    for section, values in sections.items():
        summary = read(tmp_path / (shown_by.get(section, section) or protocols[0]) / "summary.json")
        assert differences(values, summary["scenario"][section], section) == []
        assert differences(values, summary["parameters"], section) == []


def vary(release, kind):
    """Each file of ranges.toml with each of its values."""
    for entry in tomllib.loads((release / "ranges.toml").read_text())[kind]:
        path = release / entry["file"]
        for key, values in entry["values"].items():
            for value in values:
                table = document.read(path)
                for setting in [*entry.get("first", {}).items(), (key, value)]:
                    document.assign(table, *copy.deepcopy(setting))
                yield path, table


@each_release
def test_the_keys_of_scenarios_keep_their_ranges(release):
    checked = [scenario.check(table, path) for path, table in vary(release, "scenarios")]
    assert checked


@each_release
def test_the_keys_of_studies_keep_their_ranges(release, tmp_path):
    for path, table in vary(release, "studies"):
        table["scenario"] = str(path.parent / table["scenario"])
        assert design.read(write_toml(tmp_path / "study.toml", table), False).points


def source_of(stored, kind):
    return stored.parents[2] / kind / f"{stored.name}.toml"


def list_files(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


def assert_same_form(stored, out):
    """Files may have been added, and keys; and columns at the end."""
    assert list_files(stored) <= list_files(out)
    for name in list_files(stored):
        if name.suffix == ".csv":
            before, now = ((folder / name).read_text().splitlines()[0].split(",")
                           for folder in (stored, out))
            assert now[:len(before)] == before, name
        elif name.name == "summary.json":
            assert broken_keys(read(stored / name), read(out / name)) == [], name


@pytest.mark.parametrize("stored", frozen("stored/runs/*"), ids=name_of)
def test_stored_results_are_drawn_in_a_report(stored, tmp_path, monkeypatch):
    """The command runs in the scenario's folder, where it finds the files for the replay."""
    out = shutil.copytree(stored, tmp_path / "out")
    monkeypatch.chdir(source_of(stored, "scenarios").parent)
    call("report", out)
    page = (out / "report.html").read_text()
    assert "<img" in page and 'id="replay"' in page
    for summary in map(read, stored.glob("*/summary.json")):
        count = summary["sharing"]["searches"] if summary["sharing"] else summary["sent"]
        assert f"<td>{summary['protocol']}</td><td>{count}</td>" in page
    contents = read_files(out).values()
    assert all(content in contents for content in read_files(stored).values())


@pytest.mark.parametrize("stored", frozen("stored/studies/*"), ids=name_of)
def test_a_stored_study_is_drawn_with_its_numbers_and_figures(stored, tmp_path):
    out = shutil.copytree(stored, tmp_path / "out")
    call("report", out)
    assert_same_form(stored, out)
    assert differences(read(stored / "results.csv"), read(out / "results.csv")) == []
    means = [{tuple(row.values())[:list(row).index("mean") + 1]
              for row in read(folder / "means.csv")} for folder in (stored, out)]
    assert means[0] <= means[1]
    assert read_files(out / "report-kept-1") == {
        name: content for name, content in read_files(stored).items() if name.parts[0] != "runs"}


@pytest.mark.parametrize("stored", frozen("stored/runs/*"), ids=name_of)
def test_a_run_replaces_stored_results_by_the_same_files_keys_and_columns(stored, tmp_path):
    out = shutil.copytree(stored, tmp_path / "out")
    (out / "notes.txt").write_text("mine")
    done = manet6("run", source_of(stored, "scenarios"), "--out", out,
                  *["--no-report"] * (not (stored / "report.html").exists()))
    assert done.returncode == 0, done.stderr
    assert (out / "notes.txt").read_text() == "mine"
    assert_same_form(stored, out)
    for file in stored.glob("*/summary.json"):
        assert read(out / file.relative_to(stored))["cost"] != read(file)["cost"]


@pytest.mark.parametrize("stored", frozen("stored/studies/*"), ids=name_of)
def test_a_study_runs_again_in_its_stored_folder(stored, tmp_path):
    out = shutil.copytree(stored, tmp_path / "out")
    done = manet6("study", source_of(stored, "studies"), "--out", out)
    assert done.returncode == 0, done.stderr
    assert_same_form(stored, out)

    rows = read(stored / "results.csv")
    columns = list(rows[0])
    # The axes, the protocol and the seed come before it.
    kept = [*columns[:columns.index("sent") + 1], "error"]
    assert differences([{key: row[key] for key in kept} for row in rows],
                       read(out / "results.csv")) == []
    assert ({row["metric"] for row in read(stored / "means.csv")}
            <= {row["metric"] for row in read(out / "means.csv")})

    runs = list(stored.glob("runs/*-*.json"))
    assert [(out / "runs" / run.name).read_text() for run in runs] == [
        run.read_text() for run in runs]
    figures = [{name: metric.of(read(run)) for name, metric in METRICS.items()} for run in runs]
    assert sorted(each["sent"] for each in figures) == sorted(int(row["sent"]) for row in rows)
