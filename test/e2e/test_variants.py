"""[variants]: protocols with parameters, under names of their own."""

import json
import tomllib
from pathlib import Path

import pytest
from in_process import call
from support import ROOT, flow, per_node, row

from manet6.scenario import scenario
from manet6.study import design
from manet6.study.tasks import list_runs, list_tasks
from manet6.system.errors import BadInput

NEAR = ROOT / "test" / "cases" / "plugins" / "near"
NETWORK = "duration = 4\n" + row(3)
TRAFFIC = flow(0, 2, start=2)


def variant(name, protocol, **parameters):
    return f"[variants.{name}]\n" + "".join(
        f"{key} = {json.dumps(value)}\n"
        for key, value in ({"protocol": protocol} | parameters).items())


def run_all(folder, text, names, *options):
    """By name: the summary, and packets.csv."""
    folder.mkdir()
    (folder / "scenario.toml").write_text(text)
    call("run", folder / "scenario.toml", "--out", folder, "--no-report", "--protocol", names,
         *options)
    return {name: (json.loads((folder / name / "summary.json").read_text()),
                   (folder / name / "packets.csv").read_text()) for name in names.split(",")}


def check(text):
    return scenario.check(tomllib.loads(NETWORK + text), Path("a.toml"))


@pytest.mark.parametrize("base, section, key, value", [
    ("aodv6-classic", "aodv6", "HelloInterval", "250ms"),
    ("ns3-olsr", "ns3-olsr", "HelloInterval", "250ms"),
    ("ns3-aodv-tuned", "ns3-aodv", "EnableHello", True),
    ("near", "near", "Interval", "250ms"),
])
def test_a_variant_runs_as_its_protocol_with_that_section(tmp_path, base, section, key, value):
    plugin = ["--plugin", NEAR] * (base == "near")
    both = run_all(tmp_path / "both", NETWORK + TRAFFIC + variant("mine", base, **{key: value}),
                   f"mine,{base}", *plugin)
    (alone, packets), = run_all(tmp_path / "alone", NETWORK + TRAFFIC, base, "--set",
                                f"{section}.{key}={json.dumps(value)}", *plugin).values()
    mine, its_packets = both["mine"]
    assert (mine["protocol"], mine["variant_of"], its_packets) == ("mine", base, packets)
    for field in ("parameters", "control", "plugins", "declared_inputs"):
        assert mine[field] == alone[field]
    assert mine["control_packets"] > both[base][0]["control_packets"]


def test_variants_on_single_nodes_override_their_sections(tmp_path, capsys):
    text = (NETWORK + per_node("protocols", ["fast", "near", "fast"])
            + '[routers]\nMaxQueueLen = 7\n[near]\nInterval = "1s"\n'
            + variant("fast", "near", Interval="250ms") + variant("best", "oracle"))
    found = run_all(tmp_path / "run", text + TRAFFIC, "mixed,best", "--plugin", NEAR)
    mixed = found["mixed"][0]
    assert {name: (each["Interval"], each["MaxQueueLen"]) for name, each
            in mixed["parameters"].items()} == {"fast": ("250ms", 7), "near": ("1s", 7)}
    assert mixed["control"]["beacon"] == 2 * 16 + 4
    assert found["best"][0]["delivery_ratio"] == 1
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["protocol", "near", "-", "oracle"] in rows
    assert ["Interval", "250ms", "1s", "-"] in rows


@pytest.mark.parametrize("text, words", [
    *((variant(name, "aodv6"), "variants: a name must have")
      for name in ('"a b"', '"../up"', '"a.b"', '"a,b"', '""', "12", "1e5", "x" * 65)),
    (variant("AODV6", "aodv6"), "taken by the protocol aodv6"),
    (variant("simulated", "aodv6"), "taken by a folder of the results"),
    (variant("x", "aodv6") + variant("X", "heat"), "taken by the variant x"),
    ('[variants]\nprotocol = "aodv6"\n', "belongs in a table with a name"),
    ("[variants.x]\n", "variants.x.protocol: is missing"),
    (variant("x", "aodv6") + variant("y", "x"), "x is a variant"),
    (variant("x", "mixed"), "put variants in nodes.protocols"),
    (variant("x", "near"), "needs --plugin DIR"),
    (variant("x", "oracle", Speed=1), "oracle has no parameters"),
    (variant("x", "aodv6", HeloInterval="1s"), "the nearest is HelloInterval"),
    (variant("x", "ns3-aodv", MaxQueueLen=0), "variants.x.MaxQueueLen: must be"),
])
def test_a_bad_variant_is_refused(text, words):
    with pytest.raises(BadInput, match=words):
        check(text)


def test_a_variant_has_the_rules_and_notes_of_its_protocol():
    text = NETWORK + variant("x", "ns3-dsr") + flow(0, 1, kind="ping")
    with pytest.raises(BadInput, match="x drops all ICMP"):
        scenario.check(tomllib.loads(text) | {"protocols": ["x"]}, Path("a.toml"))
    notes = "\n".join(check(variant("x", "ns3-aodv", NextHopWait="1s")).list_notes())
    assert "variants.x: does not run" in notes and "variants.x.NextHopWait: has no effect" in notes


@pytest.mark.parametrize("key, values, runs", [
    ("variants.slow.HelloInterval", ["2s", "3s"], [2, 1, 1, 1, 1, 2]),
    ("variants.slow.protocol", ["aodv6", "aodv6-classic"], [2, 1, 1, 1, 1, 2]),
    ("aodv6.MaxQueueLen", [5, 6], [2, 2, 1, 1, 1, 2]),
    ("aodv6.HelloInterval", ["2s", "3s"], [1, 2, 1, 1, 1, 2]),
    ("routers.MaxQueueLen", [5, 6], [2, 2, 1, 1, 1, 2]),
    ("ns3-aodv.EnableHello", [True, False], [1, 1, 2, 1, 1, 1]),
    ("ns3-aodv.TtlStart", [1, 2], [1, 1, 2, 2, 1, 1]),
    ("radio.range", [200, 300], [2, 2, 2, 2, 2, 2]),
])
def test_a_study_repeats_only_what_an_axis_touches(tmp_path, key, values, runs):
    names = ["slow", "aodv6", "ns3-aodv", "quiet", "oracle", "mixed"]
    (tmp_path / "row.toml").write_text(NETWORK + per_node("protocols", ["slow", "aodv6", "slow"]))
    (tmp_path / "study.toml").write_text(
        f'scenario = "row.toml"\nseeds = 1\nprotocols = {names}\n'
        f'sweep."{key}" = {json.dumps(values)}\n' + variant("slow", "aodv6", HelloInterval="4s")
        + variant("quiet", "ns3-aodv", EnableHello=False))
    planned = design.read(tmp_path / "study.toml", False)
    tasks = list_tasks(planned, tmp_path, "build")
    assert [task.protocol for task in tasks] == names * 2
    assert [[task.protocol for task in list_runs(tasks)].count(name) for name in names] == runs
    # Rows may share a run only if the runner would get the same plan for them.
    plans = {task.file: task.make_plan(planned.catalogue) for task in list_runs(tasks)}
    assert all(task.make_plan(planned.catalogue) == plans[task.file] for task in tasks)
