"""One message that names the file and the key, status 2, and nothing written."""

import pytest
from support import ROOT, event, flow, manet6, row

from manet6.scenario import document
from manet6.system.errors import BadInput
from manet6.study import design

GOOD = "duration = 2\n" + row(3)


def refusal(tmp_path, content, *options):
    scenario = tmp_path / "mine.toml"
    if content is not None:
        scenario.write_bytes(content if isinstance(content, bytes) else content.encode())
    done = manet6("run", scenario, "--out", tmp_path / "out", *options)
    assert done.returncode == 2
    assert len(done.stderr.splitlines()) == 1 and done.stdout == ""
    assert not (tmp_path / "out").exists()
    return done.stderr


@pytest.mark.parametrize("content, words", [
    (None, "No such file"),
    ("duration = ", "not valid TOML"),
    ("duration =\u00a05", "duration =\\xa05; the character there is: no-break space"),
    (GOOD + '[radio]\nmodel = "ｉｄｅａｌ"', "the nearest is ideal"),
    (b"\x81\x8d\x00\xff", "not a text file"),
    ("", "nodes.count: is missing"),
    ("duraton = 5\n" + row(2), "duraton: unknown key; the nearest is duration"),
    (GOOD + "[radio]\nrnage = 5", "radio.rnage: unknown key; the nearest is range"),
    ('duration = "long"\n' + row(2), "duration: must be a number"),
    ("duration = true\n" + row(2), "duration: must be a number"),
    ("duration = nan\n" + row(2), "duration: must be from"),
    pytest.param("duration = 0x" + "f" * 5000, "thousands of digits", id="long-number"),
    ("seed = -1\n" + row(2), "seed: must be from 0"),
    ('protocols = ["aodv"]\n' + row(2), "the nearest is aodv6"),
    (GOOD + "[radio]\ndata_rate = 54", "radio.data_rate: 802.11b sends at"),
    (GOOD + "[radio]\nrange = 0", "radio.range: must be above 0"),
    (GOOD + flow(0, 3), "flows.0.to: there is no node 3"),
    (GOOD + flow(1, 1), "flows.0.to: a flow needs two different nodes"),
    (GOOD + flow(0, 1, stop=0.5), "flows.0.stop: must be after start"),
    (GOOD + flow(0, "all"), "flows.0.to: aodv6 carries no multicast"),
    (GOOD + flow("all", 0), "flows.0.from: must be a node's number"),
    ('protocols = ["tree"]\n' + GOOD + flow(0, "all", kind="ping"), 'flows.0.kind: must be "udp"'),
    (GOOD + flow(0, 1, address="care-of"), "flows.0.address: must be one of home, current"),
    (GOOD + "[tree]\nRoot = true", "tree.Root: cannot be set for all nodes"),
    (GOOD + "[flows]\nrate = 1", "flows: must be a list of tables"),
    (GOOD + event(1, cut=[0, 7]), "events.0.cut: there is no node 7"),
    (GOOD + event(1, stop=0, start=1), "events.0.start: an event has exactly one"),
    (GOOD + event(1, move=0), "events.0.to: is missing"),
    (GOOD + "[aodv6]\nHeloInterval = 1", "the nearest is HelloInterval"),
    (GOOD + '[aodv6]\nHelloInterval = "soon"', "aodv6.HelloInterval: must be a time"),
    (GOOD + "[aodv6]\nNetDiameter = 256", "aodv6.NetDiameter: must be from 1 to 255"),
    ('protocols = ["heat"]\n' + GOOD + "[sharing]", "protocols: heat shares no files"),
    (GOOD + "[sharing]\ncopies = 4", "sharing.copies: must be from 1 to 3"),
    (GOOD + "[sharing]\nsize = 100_000_000", "sharing: all copies together may have at most"),
    (GOOD + '[sharing]\narrivals = "poison"', "the nearest is poisson"),
    (GOOD + "[sharing]\nstart = 1\nstop = 1", "sharing.stop: must be after start"),
    (GOOD + "[orion]\nMapSize = 1", "orion.MapSize: unknown key"),
    ('"\\u001b[31m" = 1', "\\x1b[31m: unknown key"),
])
def test_a_bad_file(tmp_path, content, words):
    message = refusal(tmp_path, content)
    assert "mine.toml" in message and words in message


@pytest.mark.parametrize("options, words", [
    (["--set", "radio.range"], "write KEY=VALUE"),
    (["--set", "radio.rang=1"], "the nearest is range"),
    (["--set", "flows.4.rate=1"], "there is no entry 4"),
    (["--set", "sharing.objects=9000"], "tree's MaxObjects is 1,024"),
    (["--protocol", "aodv6,aodv6"], "each once"),
])
def test_a_bad_option(tmp_path, options, words):
    assert words in refusal(tmp_path, GOOD + flow(0, 1), *options)


def test_a_key_of_any_depth_is_refused(tmp_path):
    deep_key = (ROOT / "test" / "cases" / "runs" / "deep-key.toml").read_text()
    assert "nested more than 32 deep" in refusal(tmp_path, deep_key)


@pytest.mark.parametrize("depth", [40, 400, 100_000])
@pytest.mark.parametrize("nest", [
    lambda depth: "a." * depth + "a = 1",
    lambda depth: "a = {" + "'a' . \"b\" . " * depth + "a = 1}",
    lambda depth: "a = " + "[" * depth + "]" * depth,
    lambda depth: "a = " + "{a = " * depth + "1" + "}" * depth,
], ids=["dots", "quotes", "lists", "tables"])
def test_nesting_is_refused_in_files_and_settings(tmp_path, nest, depth):
    path = tmp_path / "deep.toml"
    path.write_text(nest(depth))
    for attempt in (lambda: document.read(path), lambda: design.read(path, False),
                    lambda: document.override({}, path, nest(depth))):
        with pytest.raises(BadInput, match="nested more than 32 deep"):
            attempt()


def test_dots_in_text_and_comments_are_no_nesting(tmp_path):
    dots = "a." * 50
    (tmp_path / "dots.toml").write_text(
        f"# {dots}\na = '{dots}'\nb = \"\\\"{dots}\"\nc = '''\n'{dots}'''\n"
        f'd = """\n"{dots}"""\n')
    assert document.read(tmp_path / "dots.toml") == {"a": dots, "b": f'"{dots}', "c": f"'{dots}",
                                                     "d": f'"{dots}'}


def test_a_setting_for_all_entries_does_not_tie_them_together():
    table = {"events": [{}, {}]}
    document.assign(table, "events.to", [1, 2])
    document.assign(table, "events.0.to.0", 5)
    assert table == {"events": [{"to": [5, 2]}, {"to": [1, 2]}]}


def test_an_output_folder_that_is_a_file(tmp_path):
    (tmp_path / "taken").write_text("mine")
    assert "taken" in refusal(tmp_path, GOOD, "--out", tmp_path / "taken")
    assert (tmp_path / "taken").read_text() == "mine"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_is_read(run, tmp_path, encoding):
    (tmp_path / "windows.toml").write_bytes(
        ("# Zürich\n" + GOOD + flow(0, 2)).replace("\n", "\r\n").encode(encoding))
    assert run(tmp_path / "windows.toml").summary()["delivered"] == 4
