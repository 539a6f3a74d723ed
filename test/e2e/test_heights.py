"""Nodes above the ground: in scenarios, and in each kind of file."""

import pytest
from support import ROOT, event, flow, placed

from manet6.scenario import scenario, tracks
from manet6.scenario.movement import cut_off
from manet6.system.errors import BadInput

CASES = ROOT / "test" / "cases" / "files"
FCD = ('<fcd-export><timestep time="0"><vehicle id="a" x="0" y="0" z="10"/></timestep>'
       '<timestep time="20"><vehicle id="a" x="80" y="0" z="50"/></timestep></fcd-export>')
START = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(0) set Z_ 10\n"


@pytest.fixture
def read(tmp_path):
    """Gives the first node's place at 10 s, and the notes."""
    def read(text, key="trace", **keys):
        path = tmp_path / f"file-{len(list(tmp_path.iterdir()))}"
        path.write_text(text)
        top = scenario.check({"nodes": {key: path.name} | keys}, tmp_path / "mine.toml")
        return cut_off(tracks.draw(top)["tracks"][0], 10)[-1][1:], " ".join(top.list_notes())
    return read


@pytest.mark.parametrize("text", [
    START + '$ns_ at 0 "$node_(0) setdest 80 0 50 4.47213595499958"\n',
    START + '$ns_ at 0 "$node_(0) setdest 80 0 4"\n$ns_ at 7 "$node_(0) set Z_ 30"\n',
    "#3D\n0 0 0 10 20 80 0 50\n",
    FCD,
    "timestep_time;vehicle_id;vehicle_x;vehicle_y;vehicle_z\n0;a;0;0;10\n20;a;80;0;50\n",
    "time,drone_id,x,y,z\n0,1,0,0,10\n20,1,80,0,50\n",
    "t;id;east;north;Altitude (km)\n0;1;0;0;0,01\n20;1;80;0;0,05\n",
    "time,id,x,y,rel_alt\ns,,m,m,cm\n0,1,0,0,1000\n20,1,80,0,5000\n",
    "0,0.0,0,0,10\n0,20.5,82,0,51\n",
    "0 30 0 100 0 100 0 100\n0 a 0 0 10\n20 a 80 0 50\n",
])
def test_a_files_heights_are_used_only_on_request(read, text):
    place, notes = read(text, heights=True)
    assert place == pytest.approx((40, 0, 30)) and "heights" not in notes.split("/")[-1]
    place, notes = read(text)
    assert place == pytest.approx((40, 0, 0)) and "give nodes.heights = true" in notes


def test_a_setdest_without_a_height_keeps_the_height(read):
    assert read(START + '$ns_ at 0 "$node_(0) setdest 80 0 4"\n', heights=True)[0] == (40, 0, 10)


def test_the_speed_is_measured_along_the_slope(read):
    assert read((CASES / "setdest-3d.tcl").read_text(), heights=True)[0] == (40, 0, 30)


@pytest.mark.parametrize("text, expected", [
    ("name,x,y,height (ft)\nroof,3,4,100\n", (3, 4, 30.48)),
    ("30,40,12\n50,60,7\n", (30, 40, 12)),
    ("a 30 40 12\nb 50 60 7\n", (30, 40, 12)),
    ("id,lat,lon,alt\n0,48.1,11.5,520.5\n1,48.101,11.501,530\n", (0, 0, 520.5)),
    ("id,lat,lon,alt (mm)\n0,481000000,115000000,20500\n1,481010000,115010000,0\n", (0, 0, 20.5)),
])
def test_tables_of_positions(read, text, expected):
    assert read(text, "positions", heights=True)[0] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("text, words", [
    ("id,x,y,z\n0,1,2,3\n1,4,5,\n", "3: has no height"),
    ("id,x,y,z\n0,1,2,3\n1,4,5,roof\n", "3: a coordinate must be a number"),
    ("id,x,y,z\n,m,m,floors\n0,1,2,3\n", '"floors" is not a known unit of "z"'),
    ("id,lat,lon,alt\n0,481000000,115000000,20500\n", r"as in alt \(mm\)"),
])
def test_a_bad_height_is_refused_only_if_it_is_used(read, text, words):
    assert read(text, "positions")[0][2] == 0
    with pytest.raises(BadInput, match=words):
        read(text, "positions", heights=True)


def test_the_key_gets_a_note_where_it_does_nothing(read, tmp_path):
    assert "nodes.heights: the file has no heights" in read("0 0 0 9 5 5\n", heights=True)[1]
    assert "nodes.heights: a topology does not use it" in read(
        (CASES / "directed.json").read_text(), "topology", heights=True)[1]
    [note] = scenario.check({"nodes": {"positions": [[0, 0]], "heights": True}},
                            tmp_path / "mine.toml").list_notes()
    assert "nodes.heights: a network that is not from a file" in note


@pytest.mark.parametrize("model", ["disk", "ideal"])
def test_a_link_breaks_when_its_node_has_climbed_out_of_range(run, model):
    """At 150 m over the ground, the range of 250 m ends at a height of 200 m: here after 4 s."""
    outcome = run(f'duration = 6\n[radio]\nmodel = "{model}"\n'
                  + placed((0, 0), (150, 0, 100), (0, 0, 900)) + flow(0, 1, start=1.05, rate=10)
                  + event(2, move=1, to=[150, 0, 400], speed=50) + event(3, move=2, to=[5, 6]),
                  protocols="oracle")
    delivered = [each["outcome"] == "delivered" for each in outcome.packets("oracle")]
    assert delivered == [True] * 30 + [False] * (len(delivered) - 30) and len(delivered) > 30
    assert [(node["x"], node["y"], node["z"]) for node in outcome.summary("oracle")["nodes"]] == [
        (0, 0, 0), (150, 0, 300), (5, 6, 900)]


def test_ns3s_protocols_use_the_gateway_that_is_nearest_in_space(run):
    summary = run("duration = 2\n" + placed((0, 0), (10, 0, 200), (150, 0)) + "gateways = [1, 2]\n"
                  + flow(0, "internet"), protocols="ns3-aodv").summary("ns3-aodv")
    assert summary["flows"][0]["to"] == 2
