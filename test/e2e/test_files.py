"""Users' own movement, positions and topologies."""

import gzip
import json
import math
import os
from pathlib import Path

import pytest
from support import event, flow, manet6

from manet6.system.errors import BadInput
from manet6.scenario.files.load import load

NS2 = """$node_(0) set X_ 0.5
$node_(0) set Y_ 0
$node_(1) set X_ 100
$node_(1) set Y_ 200
$ns_ at 1.0 "$node_(0) setdest 100.5 0 10"
$ns_ at 6.0 "$node_(0) setdest 50.5 100 5"
$ns_ at 2.0 "$node_(1) setdest 400 600 50"
"""
BONNMOTION = "0 0.5 0 1 0.5 0 6 50.5 0 26 50.5 100\n2 100 200 12 400 600\n"
TRACKS = [[(0, 0.5, 0, 0), (1, 0.5, 0, 0), (6, 50.5, 0, 0), (26, 50.5, 100, 0)],
          [(0, 100, 200, 0), (2, 100, 200, 0), (12, 400, 600, 0)]]
CSV = "id,x,y\n0,1234.5,0\n1,-7.25,20\n2,3,1000\n"
PLACES = [[(0, 1234.5, 0, 0)], [(0, -7.25, 20, 0)], [(0, 3, 1000, 0)]]
MESHNET = """{"nodes": [{"id": 0}, {"id": 1}, {"id": 2}],
"links": [
{"source": 0, "target": 1, "source_tq": 0.5, "target_tq": 0.25},
{"source": 1, "target": 2}]}
"""
LINKS = [(0, 1, 0.5), (1, 0, 0.25), (1, 2, 1), (2, 1, 1)]


def read(tmp_path, key, content):
    (tmp_path / "mine").write_bytes(content if isinstance(content, bytes) else content.encode())
    return load.__wrapped__(key, tmp_path / "mine")


@pytest.mark.parametrize("save", [
    str.encode,
    lambda text: text.encode("utf-8-sig"),
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.replace("\n", "\r").encode("utf-16-le"),
    lambda text: ("\n# Zürich\n" + text.replace("\n", " \n\n")).encode("cp1252"),
    lambda text: gzip.compress(text.rstrip().encode()),
])
def test_every_form_is_read_however_it_was_saved(tmp_path, save):
    assert read(tmp_path, "trace", save(NS2)).tracks == TRACKS
    assert read(tmp_path, "trace", save(BONNMOTION)).tracks == TRACKS
    assert read(tmp_path, "positions", save(CSV)).tracks == PLACES
    assert read(tmp_path, "topology", save(MESHNET)).links == LINKS


@pytest.mark.parametrize("text", [
    "".join(reversed(NS2.splitlines(True))),
    "My walk\n" + NS2.replace(".5", ",5"),
    "set god_ [God instance]\n" + NS2.replace('"\n', '" ;# why\n') + "$god_ set-dist 0 1 2\n",
    NS2.replace("X_", "x_").replace("(1)", "(01)") + '$ns_ at 3 "$god_ set-dist 0 1 1"\n',
    "My walk\n" + BONNMOTION.replace(" ", "\t"),
    "#3D\n0 0.5 0 9 1 0.5 0 9 6 50.5 0 9 26 50.5 100 9\n2 100 200 9 12 400 600 9\n",
    "Time;ID;X;Y\n12;1;400;600\n2;1;100;200\n26;0;50,5;100\n6;0;50,5;0\n1;0;0,5;0\n",
])
def test_the_same_movement_written_otherwise(tmp_path, text):
    assert read(tmp_path, "trace", text).tracks == TRACKS


def test_sumo_stops_a_vehicle_with_speed_0_and_a_timed_set_is_a_jump(tmp_path):
    found = read(tmp_path, "trace", NS2 + '$ns_ at 4 "$node_(1) setdest 9 9 0.00"\n'
                 '$ns_ at 8 "$node_(1) set X_ 7"\n')
    assert found.tracks[1][2:] == [(4, 160, 280, 0), (8, 160, 280, 0), (8, 7, 280, 0)]


@pytest.mark.parametrize("text", [
    "Survey of 2024\n\nID;X (m);Y (m)\n2;3;1.000\n0;1.234,5;0\n;;\n1;-7,25;20\n",
    'sep=,\n"Y","Node","X","Remark"\n0,"0","1,234.5",a\n20,1.0,\u22127.25,\n1000,002,3,"b, c"\n',
    "x\ty\n1 234,5\t0\n-7,25\t20\n3\t1e3\n",
    "1234.5,0\n-7.25,20\n3,1000\n",
    "b,1234.5,0\na,-7.25,20\nc,3,1000\n",
    "id x y\n10 1234.5 0\n30 3 1000\n20 -7.25 20\n",
])
def test_the_same_positions_written_otherwise(tmp_path, text):
    assert read(tmp_path, "positions", text).tracks == PLACES


@pytest.mark.parametrize("text", [
    MESHNET.replace('"id": 1', '"ID": "1"').replace("0.5", '"0,5"').replace('"links"', '"Links"'),
    MESHNET.replace('"nodes": [{"id": 0}, {"id": 1}, {"id": 2}],', "// no list").replace(
        "}]}", "},]}"),
    json.dumps({"type": "NetworkGraph", "metric": "etx", "links": [
        {"source": "a", "target": "b", "cost": 8,
         "properties": {"link_quality": 0.25, "neighbor_link_quality": 0.5}},
        {"source": "b", "target": "c", "cost": 1}]}),
])
def test_the_same_links_written_otherwise(tmp_path, text):
    assert read(tmp_path, "topology", text).links == LINKS


@pytest.mark.parametrize("key, text, words", [
    ("trace", "", "is empty"),
    ("trace", b"\x1f\x8b\x08\0\0\0", "ended before"),
    ("trace", b"\x89PNG\0\0\0", "not a text file"),
    ("trace", NS2 + '$ns_ at 3 "$node_(0) setdest 1 2"', "line 8: \"setdest 1 2\" is none of"),
    ("trace", NS2 + '$ns_ at 3 "$node_(0) setdest 1 nan 2"', "line 8: a coordinate must be a"),
    ("trace", NS2 + '$ns_ at 3 "$node_(0) setdest 1 2 -3"', "line 8: a speed must be 0 or more"),
    ("trace", NS2 + '$ns_ at -3 "$node_(0) setdest 1 2 3"', "line 8: a time must be 0 or more"),
    ("trace", NS2 + '$ns_ at 3 "$node_(2) setdest 1 2 3"', "line 8: node 2 has no set X_"),
    ("trace", NS2 + "$node_(1) set X_ 101", "line 8: node 1 has been given another X_"),
    ("trace", NS2[:-9], "line 7: "),
    ("trace", BONNMOTION + "0 1 2 3\n", "line 3: has 4 values"),
    ("trace", BONNMOTION + "5 1 2 3 4 5\n", "line 3: its time goes back"),
    ("trace", MESHNET, "belong under nodes.topology"),
    ("positions", CSV + "3,4\n", "line 5: has no y"),
    ("positions", CSV + "3,4,5,6\n", "line 5: has more cells than the heading"),
    ("positions", CSV + "1,4,5\n", "line 5: node 1 has been given another position"),
    ("positions", CSV + "Total,1230.25,1020\n", 'line 5: "Total" is not like the other ids'),
    ("positions", CSV + "3,4,far\n", "line 5: a coordinate must be a number"),
    ("positions", 'x,y\n"1,234",5\n', "line 2: the comma in \"1,234\" may mark"),
    ("positions", "x;y\n1,5;2\n3.5;4\n", "line 3: \"3.5\" has another decimal mark"),
    ("positions", "5,6,7\n8,9,10\n", "line 1: it is not clear which columns"),
    ("topology", MESHNET[:-5], "line 4: not valid JSON"),
    ("topology", MESHNET.replace("0.5", "128"), 'line 3: "source_tq" must be a number from 0 to 1'),
    ("topology", MESHNET.replace("0.5", "null"), 'line 3: "source_tq" must be a number'),
    ("topology", "[" * 100_000, "too deep"),
], ids=lambda value: str(value)[-30:])
def test_what_is_wrong_or_ambiguous_is_refused(tmp_path, key, text, words):
    with pytest.raises(BadInput) as refusal:
        read(tmp_path, key, text)
    assert words in str(refusal.value) and str(tmp_path / "mine") in str(refusal.value)


def test_limits(tmp_path):
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(2 ** 30)
    with pytest.raises(BadInput, match="larger than 256 MB"):
        load("trace", tmp_path / "huge")
    with pytest.raises(BadInput, match="more than 100,000 nodes"):
        read(tmp_path, "trace", "0 1 2\n" * 100_001)


def test_a_trace_moves_and_switches_nodes_in_a_run(run, tmp_path):
    (tmp_path / "walk.tcl").write_text(NS2.replace("(1)", "(5)") + (
        '$ns_ at 0 "$node_(5) switch OFF"\n$ns_ at 0.5 "$node_(5) switch ON"\n'
        '$ns_ at 2.1 "$node_(5) switch OFF"\n'))
    outcome = run('duration = 7\n[nodes]\ntrace = "walk.tcl"\n' + flow(1, 0, stop=3))
    assert [(node["name"], node["x"], node["y"], node["on"]) for node
            in outcome.summary()["nodes"]] == [("0", 50.5, 5, True), ("5", 250, 400, False)]
    assert outcome.summary()["delivered"] == 5 and "node 0 is its 0" in outcome.done.stderr


def test_a_topology_loses_frames_by_direction(run, tmp_path):
    (tmp_path / "mesh.json").write_text(MESHNET)
    scenario = 'duration = 21\n[nodes]\ntopology = "mesh.json"\n'
    summary = run(scenario + flow(0, "all", rate=100) + flow(1, "all", rate=100)
                  + flow(1, 0, rate=100) + flow(0, 2), protocols="direct").summary("direct")
    assert [each["delivered"] / 2000 for each in summary["flows"]] == pytest.approx(
        [0.5, 0.25 + 1, 1 - 0.75 ** 7, 0], abs=0.04)
    assert [node["neighbors"] for node in summary["nodes"]] == [[], [2], [1]]
    assert summary["nodes"][0]["x"] is summary["usable_range_m"] is None

    cut = run(scenario + flow(1, 2, stop=19) + event(10, cut=[1, 2]) + "[tree]\n",
              protocols="aodv6,tree,ns3-olsr")
    assert cut.summary()["reachable_ratio"] == 1 and cut.lost() == {"unreachable": 36}


@pytest.mark.parametrize("nodes, words", [
    ('trace = "gone"', "gone: No such file"),
    ('trace = "a"\ntopology = "b"', "topology: cannot be used together with nodes.trace"),
    ('topology = "mesh.json"\n[radio]\nmodel = "disk"', 'radio.model: must be "ideal"'),
    ('topology = "mesh.json"\n' + event(1, move=0, to=[1, 1]), "events.0.move: the nodes of a"),
])
def test_a_scenario_that_does_not_fit_its_file(tmp_path, nodes, words):
    (tmp_path / "mesh.json").write_text(MESHNET)
    (tmp_path / "mine.toml").write_text(f"[nodes]\n{nodes}")
    done = manet6("run", tmp_path / "mine.toml", "--out", tmp_path / "out")
    assert done.returncode == 2 and words in done.stderr


def on_the_way(start, goal, metres):
    return [a + (b - a) * metres / math.dist(start, goal) for a, b in zip(start, goal)]


@pytest.fixture
def corpus():
    if "MANET6_CORPUS" not in os.environ:
        pytest.skip("MANET6_CORPUS names no folder of other people's files")
    return Path(os.environ["MANET6_CORPUS"]).absolute()


# Each place is worked out from the file's lines for that node.
@pytest.mark.parametrize("name, count, time, node, place", [
    ("rwp_10.ns_movements", 10, 100, 0,
     on_the_way((131.8903798, 247.2743953), (353.6641621, 171.8514633), 100 * 0.8055954363)),
    ("rwp_10.movements.gz", 10, 100, 0,
     on_the_way((121.8903798, 237.2743953), (343.6641621, 161.8514633), 100 * 0.8055954363)),
    ("low99-ct-unterstrass-1day.filt.7.adj.mob", 99, 10.01, 7,
     on_the_way((3827.411664, 1295.726554), (3810, 1480), 10 * 13.21158)),
    ("scen-670x670-50-600-20-0", 50, 605, 0,
     on_the_way((250.1594483, 320.1079891), (412.8382099, 392.7527305), 5 * 11.5941363807)),
])
def test_other_peoples_traces(run, corpus, name, count, time, node, place):
    nodes = run(f'duration = {time}\n[radio]\nmodel = "ideal"\n[nodes]\ntrace = "{corpus / name}"\n'
                + flow("random", "random", rate=1)).summary()["nodes"]
    assert len(nodes) == count
    assert [nodes[node]["x"], nodes[node]["y"]] == pytest.approx(place, abs=1e-4)


@pytest.mark.parametrize("name, count", [("freifunk-leipzig.json", 210),
                                         ("ninux-roma-netjson.json", 147)])
def test_other_peoples_topologies(run, corpus, name, count):
    outcome = run(f'duration = 30\n[nodes]\ntopology = "{corpus / name}"\n'
                  + flow("random", "random", count=10, rate=1, stop=20), protocols="aodv6,oracle")
    assert len(outcome.summary()["nodes"]) == count and "other" not in outcome.lost()
    assert outcome.summary("oracle")["reachable_ratio"] > 0.99
