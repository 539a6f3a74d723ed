"""Files as public tools write them are read as their authors meant, or refused with the cause."""

import gzip
import json
import math
import tracemalloc

import pytest
from support import ROOT, flow

from manet6.scenario import plan, scenario
from manet6.system.errors import BadInput
from manet6.scenario.files import text as text_file
from manet6.scenario.files.load import load
from manet6.scenario.movement import cut_off

CASES = ROOT / "test" / "cases" / "files"
A, B, C = "02:00:00:00:00:01", "02:00:00:00:00:02", "02:00:00:00:00:03"


@pytest.fixture
def read(tmp_path):
    def read(content, key="trace"):
        if not isinstance(content, (str, bytes)):
            content, key = json.dumps(content), "topology"
        (tmp_path / "mine").write_bytes(content if isinstance(content, bytes) else content.encode())
        return load.__wrapped__(key, tmp_path / "mine")
    return read


def place(layout, node=0, time=10):
    return cut_off(layout.tracks[node], time)[-1][1:3]


def notes(layout):
    return "\n".join(layout.notes)


def check(tmp_path, duration=60, **nodes):
    return scenario.check({"duration": duration, "nodes": nodes}, tmp_path / "scenario.toml")


@pytest.mark.parametrize("name, count, at_10_s, note", [
    ("hash-name.csv", 3, (0, 0), ""),
    ("escaped-dollar.tcl", 1, (50, 0), ""),
    ("setdest-3d.tcl", 1, (40, 0), "heights differ and are left out"),
    ("heights-no-header.movements", 2, (50, 25), "read as time x y z"),
    ("timestamp-drones.csv", 2, (50, 0), "node 0 is its 1"),
    ("epoch-times.csv", 2, (50, 0), "1700000000, is the run's 0"),
    ("time-in-ms.csv", 2, (50, 0), ""),
    ("sumo-fcd.csv", 2, (50, 0), ""),
    ("four-columns.csv", 2, (50, 0), "read as id, time, x, y"),
    ("external.one", 2, (50, 0), ""),
])
def test_the_cases_of_movement(name, count, at_10_s, note):
    found = load("trace", CASES / name)
    assert (len(found.names), place(found), found.switches) == (count, at_10_s, [])
    assert note in notes(found) and bool(note) == bool(found.notes)


@pytest.mark.parametrize("name, count, links, note", [
    ("unlisted-end.json", 3, {(0, 1): (1, 1), (1, 2): (1, 1)}, "not in its list of nodes"),
    ("meshviewer.json", 2, {(0, 1): (0.9, 0.8)}, ""),
    ("aliases.json", 2, {(0, 1): (1, 1)}, ""),
    ("olsr-costs.json", 2, {(0, 1): (1, 1)}, "ETX of 1 is 1024"),
    ("directed.json", 3, {(0, 1): (1, 1), (1, 2): (0, 1)}, "one way only"),
    ("batman-cost.json", 3, {(0, 1): (1, 1), (1, 2): (1 / 25.5, 1 / 25.5)}, ""),
    ("repeated-id.json", 3, {(0, 1): (1, 1), (1, 2): (1, 1)}, "listed twice"),
    ("batman-vis.json", 2, {(0, 1): (1, 1 / 1.1)}, ""),
    ("olsr-jsoninfo.json", 2, {(0, 1): (0.8, 0.9)}, ""),
])
def test_the_cases_of_topologies(name, count, links, note):
    found = load("topology", CASES / name)
    assert len(found.names) == count and found.links == sorted(
        link for (one, other), (forth, back) in links.items()
        for link in ((one, other, forth), (other, one, back)))
    assert note in notes(found) and bool(note) == bool(found.notes)


def log(heading, start, end):
    """Node a goes from 0 to 100 m between the two times."""
    return f"{heading}\n{start},a,0,0\n{start},b,7,7\n{end},a,100,0\n"


@pytest.mark.parametrize("text", [
    log("timestamp,uav,pos_x,pos_y", 1700000000123, 1700000020123),
    log("stamp,robot_id,x,y", 1700000000123456789, 1700000020123456789),
    log("TimeUS,sysid,east,north", 3 * 10 ** 12, 3 * 10 ** 12 + 20 * 10 ** 6),
    log("time_boot_ms,Device ID,X [m],Y [m]", 0, 20000),
    "t (min),id,x (mm),y\n0,a,0,0\n0,b,7000,7\n1,a,300000,0\n",
    log("datetime,id,x,y", "2024-12-31T23:59:50Z", "2025-01-01T01:00:10+01:00"),
    log("time,id,x,y", "2024/5/3 9:00:00.5", "2024/5/3 9:00:20.5"),
    log("time,id,x,y", "01/02/2024 11:59:50 AM", "01/02/2024 12:00:10 PM"),
    log("time,id,x,y", "12/01/2024 23:59:50", "13/01/2024 00:00:10"),
    log("time,id,x,y", "14:59:50", "15:00:10"),
    log("date,time,id,x,y", "31.05.2024,23:59:50", "01.06.2024,00:00:10"),
    log("Date,id,x,y", 45415.4166666667, 45415.4168981481),
    log("ts,id,x,y", 1700000000000, 1700000020000),
    log("time,id,x,y\n[ms],-,[m],[m]", 0, 20000),
    log("time,name,x,y", 0, 20).replace(",b,", ',"two\nlines",'),
    "Timestep Time,Vehicle ID,Vehicle X,Vehicle Y\n0,a,0,0\n0,b,7,7\n20,a,100,0\n20,b,7,7\n",
    log("# time, id, x, y", 0, 20),
    "id,timestamp,drone_id,x,y\n1,0,7,0,0\n2,0,8,7,7\n3,20,7,100,0\n",
    "node time x y z\n0 0.0 0.0 0.0 1.0\n0 20.0 100.0 0.0 9.0\n1 0.0 7.0 7.0 1.0\n",
    "0;0.0;0.0;0.0;1.0\n0;20.0;100.0;0.0;9.0\n1;0.0;7.0;7.0;1.0\n",
    "0 a 0 0\n0 b 7 7\n20 a 100 0\n",
    "300 320 0 100 0 100 0 9\n300 p0 0 0 1\n300 p1 7 7 1\n320 p0 100 0 9\n",
    "0 0 0 5 20 100 0 9\n0 7 7 5\n",
    "0 0 0 5 20 100 0 8 60 200 300 2\n0 7 7 5 20 7 7 6 60 90 200 9\n",
    "#2D\n0 0 0 20 100 0 120 100 120 130 100 0\n0 7 7 9 7 7 12 7 7 13 7 7\n",
    '$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(0) set Z_ 0\n$node_(1) set X_ 7\n'
    '$node_(1) set Y_ 7\n$ns_ at 0 "$node_(0) setdest 80 0 60 5"\n'
    '$ns_ at 5 "$node_(0) setdest 50 0 55 10"\n',
])
def test_times_and_columns_as_loggers_and_simulators_write_them(read, text):
    found = read(text)
    assert [place(found, node) for node in range(len(found.names))] == [(50, 0), (7, 7)]


def test_a_flat_trace_that_would_fit_with_heights_stays_flat(read):
    found = read("0 0 0 10 50 0 20 50 80 30 0 80\n")
    assert place(found) == (50, 0) and "#3D" in notes(found)


def test_a_list_of_places_keeps_its_order_whatever_else_it_holds(read):
    found = read("site_id,x,y,timestamp,lat,lon\n9,1,2,today,48,11\n3,5,6,,49,12\n", "positions")
    assert found.tracks == [[(0, 1, 2, 0)], [(0, 5, 6, 0)]]


@pytest.mark.parametrize("first, names, is_noted", [
    ("#1 Mill Rd,0,0", ["#1 Mill Rd", "Station"], False),
    ("#Mill,0,0", ["Station"], True),
    ('"# surveyed in 2024, by 2 of us",,', ["Station"], False),
])
def test_a_row_that_starts_with_a_hash_is_never_lost_without_a_word(read, first, names, is_noted):
    found = read(f"name,x,y\n{first}\nStation,1000,0\n", "positions")
    assert (found.names, bool(found.notes)) == (names, is_noted)


@pytest.mark.parametrize("heading, write", [
    ("lat,lon", "{},{}".format),
    ("Longitude (deg),Latitude (deg)", "{1},{0}".format),
    ("gps_lat,gps_lng", "{}° S,{}W".format),
    ("lat,lon", lambda *angles: ",".join(str(round(float(each) * 1e7)) for each in angles)),
])
def test_degrees_with_headings_become_metres(read, heading, write):
    rows = [write(*row.split(",")) for row in (CASES / "degrees.csv").read_text().split()]
    found = read("\n".join([heading, *rows]), "positions")
    assert [math.dist(place(found), place(found, node)) for node in (1, 2)] == pytest.approx(
        [111.19, 2223.8], rel=1e-3)


def test_a_gps_log_may_cross_the_date_line_and_lose_its_fix(read):
    found = read("time,id,lat,lon,alt\n0,a,0,0,\n0,a,60,179.999,5\n5,a,,,\n20,a,60,-179.999,9\n")
    assert place(found) == pytest.approx((55.8, 0), abs=0.05)
    assert "without a GPS fix, which are left out: 2" in notes(found) and "heights" in notes(found)


@pytest.mark.parametrize("text, note", [
    ("x,y\n11.5,48.1\n12.7,48.2\n", "only 1.2 m wide"),
    ("x;y\n1.000;0\n500;0\n", 'line 2: the mark in "1.000" is read as a decimal one'),
    ("time,id,x,y\n0,Anna,0,0\n1,ANNA,9,9\n", '"Anna" and "ANNA" are spelled differently'),
])
def test_what_may_be_meant_otherwise_gets_a_note(read, text, note):
    assert note in notes(read(text))


def test_a_unit_says_that_they_are_metres(read):
    assert place(read("x (m),y (m)\n11.501,48.1\n11.502,48.2\n")) == (11.501, 48.1)


STEPS = [(0, []), (1, [("vehicle", "1.0", 0)]), (2, [("vehicle", "1.0", 9), ("person", "1", 5)]),
         (3, [("person", "1", 6)]), (4, []), (5, [("vehicle", "1.0", 40)])]
FCD_XML = '\n<?xml version="1.0" encoding="UTF-8"?>\n<!-- options -->\n<fcd-export>\n' + "".join(
    f'<timestep time="{time}.00">' + "".join(f'<{kind} id="{name}" x="{x}" y="0" speed="9"/>'
                                             for kind, name, x in present) + "</timestep>\n"
    for time, present in STEPS) + "</fcd-export>\n"
FCD_CSV = "timestep_time;vehicle_id;vehicle_x;vehicle_y;person_id;person_x;person_y\n" + "".join(
    f"00:00:0{time};" + (f"{name};{x};0;;;\n" if kind == "vehicle" else
                         f";;;{name};{x};0\n" if kind else ";;;;;\n")
    for time, present in STEPS for kind, name, x in present or [("", "", "")])


@pytest.mark.parametrize("text", [FCD_XML, FCD_CSV], ids=["xml", "csv"])
def test_vehicles_in_floating_car_data_come_and_go(read, text):
    found = read(text)
    assert found.names == ["1.0", "1"] and place(found, time=1.5) == (4.5, 0)
    assert found.switches == [(0, 0, False), (1, 0, True), (3, 0, False), (5, 0, True),
                              (0, 1, False), (2, 1, True), (4, 1, False)]


def test_floating_car_data_in_degrees(read):
    found = read('<!-- <fcd-output.geo value="true"/> --><fcd-export><timestep time="0">'
                 '<vehicle id="a" x="11.5" y="48.1"/><vehicle id="b" x="11.5" y="48.2"/>'
                 "</timestep></fcd-export>")
    assert place(found, 1) == pytest.approx((0, 11119), abs=1)


def test_a_vehicle_relays_only_while_it_is_on_the_road(run):
    summary = run(f'duration = 61\n[radio]\nmodel = "ideal"\n[nodes]\n'
                  f'trace = "{CASES / "activity-lines.tcl"}"\n' + flow(0, 1),
                  protocols="oracle").summary("oracle")
    assert (summary["delivered"], summary["sent"]) == (40, 240)


def test_activity_in_a_file_of_its_own(tmp_path):
    lines = (CASES / "activity-lines.tcl").read_text().splitlines(True)
    (tmp_path / "trace").write_text("".join(lines[:-2]))
    # traceExporter stops at 0 those that are on the road until the end.
    (tmp_path / "activity").write_text("".join(lines[-2:]) + (
        '$ns_ at 0.0 "$g(0) start"\n$ns_ at 0 "$g(0) stop"\n'
        '$ns_ at 3.0 "$g(1) start"\n$ns_ at 0 "$g(1) stop"\n'))
    assert "still relay" in "".join(check(tmp_path, trace="trace").list_notes())
    top = check(tmp_path, trace="trace", activity="activity")
    assert "relay" not in "".join(top.list_notes())
    assert plan.draw(top)["events"] == [{"at": 0, "stop": 1}, {"at": 0, "stop": 2},
                                        {"at": 3, "start": 1}, {"at": 40, "start": 2},
                                        {"at": 50, "stop": 2}]

    (tmp_path / "other").write_text('$ns_ at 1 "$g(7) start"\n')
    for keys, words in [({"trace": "trace", "activity": "other"}, 'line 1: .* no node "7"'),
                        ({"trace": "trace", "activity": "trace"}, "--ns2activity-output"),
                        ({"trace": "activity"}, "belongs under nodes.activity")]:
        with pytest.raises(BadInput, match=words):
            check(tmp_path, **keys)


@pytest.mark.parametrize("key, text, duration, note", [
    ("trace", "0 0 0 600 0 0 700 50 0\n", 600, "nobody moves during the run, which ends at 600 s"),
    ("trace", "0 0 0 600 0 0 700 50 0\n", 601, ""),
    ("trace", "x,y\n0,0\n", 60, "nobody moves in this file"),
    ("positions", "x,y\n0,0\n", 60, ""),
    ("topology", '{"links": [{"source": 0, "target": 1, "source_tq": 0.28}]}', 60, "no usable"),
    ("topology", '{"links": [{"source": 0, "target": 1, "source_tq": 0.29}]}', 60, ""),
    ("topology", '{"nodes": [{"id": 0}], "links": []}', 60, "no usable link"),
])
def test_a_file_in_which_nothing_can_happen_gets_a_note(tmp_path, key, text, duration, note):
    (tmp_path / "mine").write_text(text)
    said = "".join(check(tmp_path, duration, **{key: "mine"}).list_notes())
    assert note in said and bool(note) == bool(said)


def graph(metric, *costs, **more):
    return {"metric": metric, **more, "links": [
        {"source": source, "target": target, "cost": cost}
        for source, target, cost in zip((A, B), (B, C), costs)]}


@pytest.mark.parametrize("content", [
    graph("ETX", 1, 4),
    graph("ETX", 0.1, "4.000"),
    graph("etx_ffeth", 102, 4096, protocol="olsrv1"),
    graph("TQ", 1, 2),
    graph("tq", 1, 0.5),
    graph("TQ", 255, 127),
    {"topology": [{"lastHopIP": A, "destinationIP": B, "tcEdgeCost": 1024},
                  {"lastHopIP": "alias", "destinationIP": C, "tcEdgeCost": 4096}],
     "mid": [{"ipAddress": A}, {"main": {"ipAddress": B}, "aliases": [{"ipAddress": "alias"}]}],
     "links": [{"localIP": A, "remoteIP": B}]},
    {"vis": [{"primary": A, "neighbors": [{"neighbor": "alias", "metric": "1.000"}],
              "clients": ["laptop"]},
             {"primary": B, "secondary": ["alias"],
              "neighbors": [{"neighbor": C, "metric": "2"}]}]},
    "\n".join(map(json.dumps, [
        {"primary": A}, {"router": A, "neighbor": "alias", "label": "1.000"},
        {"router": A, "gateway": "laptop", "label": "TT"}, {"primary": B},
        {"secondary": "alias", "of": B}, {"router": "alias", "neighbor": C, "label": "2.000"}])),
    {"batadv": {"nodes": [{"id": A}, {"id": B}, {"id": C}], "links": [
        {"source": 0, "target": 1, "tq": 1}, {"source": 1, "target": 2, "tq": 2}]}},
    {"directed": False, "nodes": [{"id": [0, 0]}, {"id": [0, 1]}, {"id": [1, 1]}], "edges": [
        {"source": [0, 0], "target": [0, 1]},
        {"source": [0, 1], "target": [1, 1], "source_tq": 0.5, "target_tq": 0.5}]},
], ids=lambda content: str(content)[:30])
def test_a_perfect_and_a_half_link_as_each_tool_writes_them(read, content):
    found = read(content, "topology")
    assert len(found.names) == 3 and [(*ends, round(share, 2)) for *ends, share in found.links] == [
        (0, 1, 1), (1, 0, 1), (1, 2, 0.5), (2, 1, 0.5)]


@pytest.mark.parametrize("cost", [4194304, "INFINITE", math.inf])
def test_olsrds_broken_link_delivers_nothing(read, cost):
    assert [share for *_, share in read(graph("ETX", 1, cost)).links] == [1, 1, 0, 0]


@pytest.mark.parametrize("key, text, words", [
    ("positions", (CASES / "degrees.csv").read_text(), "line 1: its coordinates look like degrees"),
    ("trace", "X,Y\n11.5001,48.1\n11.5002,48.1\n", "line 2: its coordinates look like degrees"),
    ("trace", "lat,lon\n4806.000,1130.000\n", "line 2: a longitude must be in decimal degrees"),
    ("trace", "lat,lon\n48.1,11.5\n0,0\n", "too far for a flat map"),
    ("trace", log("time,id,x,y", "01/02/2024 23:59:50", "02/02/2024 00:00:10"), "day or its month"),
    ("trace", log("time,id,x,y", "23:59:50", "00:00:10"), "line 4: its times may pass midnight"),
    ("trace", log("time,id,x,y", "2024-01-01T10:00:00", "soon"), 'line 4: a time must be a number'),
    ("trace", "timestamp,x,y\n0,0,0\n0,5,5\n", "needs a column of ids"),
    ("trace", log("frame,uav,x,y", 0, 20), "line 4: node a has been given another position; if"),
    ("trace", log("time,id,x,y\nticks,,m,m", 0, 20), 'line 2: "ticks" is not a known unit of'),
    ("trace", "0 0 5 5\n0 1 6 6\n1 0 7 7\n1 1 8 8\n", "it is not clear which columns"),
    ("trace", "0 0 0 5 20 100 50 8 60 200 300 2\n", "begin the file with the line #2D or #3D"),
    ("trace", '$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$ns_ at 1 "$node_(0) setdest 9 9 5 1.0"',
     "X Y SPEED STATUS"),
    ("trace", "<routes/>", 'line 1: is XML of "routes"'),
    ("trace", FCD_XML[:-20], "line 10: not valid XML"),
    ("trace", FCD_XML.replace(' x="9"', ""), "line 7: this vehicle has no x"),
    ("trace", '<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;">]><a>&c;</a>', "an entity"),
    ("trace", "<fcd-export>" + "<a>" * 1000, "nested too deep"),
    ("trace", "<!--" + "x" * 2 ** 21, "over 1 MB long"),
    ("topology", "digraph {\n}", "-f jsondoc"),
    # A pattern that goes back over what it has read would take hours for each of these.
    ("topology", '{"a": "' + '\\"' * 500_000, "not valid JSON"),
    ("topology", "{" + "/* " * 500_000, "not valid JSON"),
    ("trace", "0 1 2 " + "3" * 10 ** 6 + "x", "must be a number"),
    ("trace", '$ns_ at 1 "' + " " * 10 ** 6 + "x", "is not a command"),
    ("positions", "x,y\n1,2" + "," * 10 ** 6 + "3", "line 2: has more than 100,000 characters"),
], ids=lambda value: str(value)[-24:])
def test_what_cannot_be_told_is_refused_with_the_cause(read, key, text, words):
    with pytest.raises(BadInput) as refusal:
        read(text, key)
    assert words in str(refusal.value)


@pytest.mark.parametrize("key, text, padding", [
    ("positions", "x,y\n1,2", b"\r"),
    ("positions", "x,y\n1,2\n", b",,,,,,,,,,,,,,,\r\n"),
    ("trace", "0 1 2", b" "),
    ("trace", "0 1 2\n#", b"x"),
    ("trace", "$node_(0) set X_ 1\n$node_(0) set Y_ 2", b"\n"),
    ("trace", '<fcd-export><timestep time="0"><vehicle id="a" x="1" y="2"/></timestep>'
     "</fcd-export>", b"\t"),
    ("topology", '{"nodes": [{"id": 0}], "links": []}', b"\n"),
], ids=lambda value: repr(value)[:12])
def test_padding_takes_no_memory(read, key, text, padding):
    size = 2 ** 23
    packed = gzip.compress(text.encode() + padding * (size // len(padding)), 1)
    tracemalloc.start()
    try:
        assert len(read(packed, key).names) == 1
        assert tracemalloc.get_traced_memory()[1] < size / 2
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("size", [4, 5, 7])
def test_lines_and_characters_may_straddle_blocks(tmp_path, monkeypatch, size):
    monkeypatch.setattr(text_file, "_BLOCK_BYTES", size)
    (tmp_path / "mine").write_bytes("Zürich,€,1\r\n#long-comment\r\r\nb\rc\r\n#\r\nlast".encode())
    assert list(text_file.Source(tmp_path / "mine").lines()) == [
        (1, "Zürich,€,1"), (3, "b"), (4, "c"), (6, "last")]
