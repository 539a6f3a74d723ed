"""The manual says what the product does."""

import re
import subprocess
from statistics import mean

import pytest
from support import ROOT, SCENARIOS, run_seeds

from manet6 import protocols

PAGES = [ROOT / "README.md", *sorted((ROOT / "doc").glob("*.md"))]


def parameter_rows(section):
    for name, declared in protocols.describe()[section]["parameters"].items():
        best, classic, low, high = (str(protocols.present(declared["unit"], declared[key])).lower()
                                    for key in ("best", "classic", "min", "max"))
        yield "| " + " | ".join([
            f"`{name}`", declared["formula"] or best, "" if classic == best else classic,
            "" if declared["unit"] == "flag" else f"{low} to {high}", declared["help"]]) + " |"


@pytest.mark.parametrize("section", protocols.SECTIONS)
def test_the_table_of_parameters_is_the_cores(section):
    assert "\n".join(parameter_rows(section)) in (ROOT / "doc" / f"{section}.md").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_example_scenario_runs(run):
    page = (ROOT / "doc" / "scenarios.md").read_text()
    assert run(re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1]).summary()["delivered"] > 0


@pytest.mark.full
def test_the_yardstick(tmp_path):
    runs = run_seeds(tmp_path, range(1, 6), SCENARIOS / "waypoint-50.toml",
                     protocols="aodv6,ns3-aodv")

    def average(key, protocol="aodv6"):
        return mean(run.summary(protocol)[key] for run in runs)

    assert average("reachable_ratio") >= 0.98
    assert average("stretch") <= 1.25
    assert average("control_packets") <= average("control_packets", "ns3-aodv") / 3
    assert average("loops") == 0
    assert not any("other" in run.lost() for run in runs)


def test_a_users_program_builds_as_the_manual_says(tmp_path):
    command = re.search(r"```sh\n(g\+\+.*?)\n```", (ROOT / "doc" / "module.md").read_text(), re.S)
    subprocess.run(command[1].replace("mine.cc", f"examples/aodv6-example.cc -o {tmp_path}/mine"),
                   shell=True, cwd=ROOT, check=True)
    assert b"20 of 20" in subprocess.check_output([tmp_path / "mine"])
