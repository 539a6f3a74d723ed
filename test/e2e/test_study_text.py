"""A study's labels stay text: in its tables, its figures, its gnuplot scripts and its page."""

import csv
import re
import subprocess
import warnings
from xml.etree import ElementTree

import numpy
import pytest
from matplotlib.image import imread
from support import ROOT, manet6

from manet6.system import build
from manet6.system.errors import Failure
from manet6.study import fonts, gnuplot, label_outlines, plots, series_styles, spreadsheet
from manet6.study.charts import Chart, Series
from manet6.study.figure_design import SIZES, Scale
from manet6.study.intervals import Mean

CASES = ROOT / "test" / "cases" / "studies"
MARKUP = ["'90s", "it's", '"so"', "$x^2$", "$\\bad{$", "_slow", "a_b^c", "a\\nb\\", "`echo x` @x",
          "~a&{b}", "#1; exit", "50% of the load, which is more than fifty bytes long: %s"]


def study(name, out):
    done = manet6("study", CASES / f"{name}.toml", "--out", out, "--jobs", 1)
    assert (done.returncode, done.stderr) == (0, "")


def column(path, name):
    with open(path, newline="", encoding="utf-8") as file:
        return [row[name] for row in csv.DictReader(file)]


def chart(series=("",), categories=(), title="", x_label="x"):
    points = [(float(x), Mean(1, x + 1.0, None, None)) for x in range(len(categories) or 2)]
    return Chart("chart", title, Scale(x_label), Scale("y"), list(categories),
                 [Series(name, series_styles.NEUTRAL, points) for name in series],
                 size=SIZES["page"])


def draw(folder, drawn):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        gnuplot.write(drawn, plots.write_pictures(drawn, folder), folder)
    return imread(folder / "chart.png")


def gnuplot_texts(script):
    as_svg = re.sub(r"set output .*", "", script.read_text("utf-8")).replace("pdfcairo", "svg")
    done = subprocess.run(["gnuplot"], cwd=script.parent, capture_output=True,
                          input=re.sub(r"size \S+in", "size 1800,900", as_svg).encode())
    assert (done.returncode, done.stderr) == (0, b"")
    return ["".join(text.itertext()).strip()
            for text in ElementTree.fromstring(done.stdout).iterfind(".//{*}text")]


def test_a_label_is_no_formula_and_gnuplot_takes_it(tmp_path):
    study("text", tmp_path)
    assert column(tmp_path / "results.csv", "load") == ["'=1+1", "'90s"]
    assert set(column(tmp_path / "means.csv", "load")) == {"'=1+1", "'90s"}
    assert {"=1+1", "'90s", "aodv6"} <= set(gnuplot_texts(tmp_path / "figures" / "sent.gp"))


@pytest.mark.parametrize("value, cell", [
    ("+A1", "'+A1"), ("-1+1", "'-1+1"), ("@SUM(1)", "'@SUM(1)"), (" =1", "' =1"),
    ("\t=1", "'\t=1"), ("'=1", "''=1"), ("a=1", "a=1"), (-87, "-87"), (-1e-07, "-1e-07"),
    ("-87", "-87"), ("-0.5", "-0.5"), (None, ""), ('a,"b";\r\n', 'a,"b";\r\n'),
])
def test_a_cell(tmp_path, value, cell):
    spreadsheet.write(tmp_path / "table.csv", ["=axis", "n"], [{"=axis": value, "n": 1}])
    assert column(tmp_path / "table.csv", "'=axis") == [cell]


def test_invisible_characters_stay_as_typed(tmp_path):
    study("invisible", tmp_path)
    assert "<h1>10\u00a0km می\u200cرود</h1>" in (tmp_path / "report.html").read_text("utf-8")
    assert column(tmp_path / "results.csv", "a") == ["x\ry", "x\ry", "z", "z"]


def test_a_legend_names_what_starts_with_an_underscore():
    legend = plots._draw(chart(["_slow", "_fast"]))[0].legends[0]
    assert [text.get_text() for text in legend.get_texts()] == ["_slow", "_fast"]


def test_markup_is_not_obeyed(tmp_path):
    draw(tmp_path, chart(MARKUP, MARKUP, title="'$\\bad{$", x_label="\\"))
    texts = gnuplot_texts(tmp_path / "chart.gp")
    # The last category is wrapped.
    assert [texts.count(label) for label in MARKUP] == [2] * (len(MARKUP) - 1) + [1]
    assert " ".join(texts).count(MARKUP[-1]) == 2
    assert {"'$\\bad{$", "\\"} <= set(texts)


def test_a_figure_grows_to_hold_its_labels(tmp_path):
    long = "[200, 0], " * 50
    picture = draw(tmp_path, chart([long, *map(str, range(25))], [long, "b"], long, long))
    assert all((edge == 1).all() for edge in (picture[0], picture[-1], picture[:, 0],
                                              picture[:, -1]))


def test_chinese_labels_are_drawn(tmp_path, capfd):
    fonts.provide(["低高负载"])
    assert "warning" not in capfd.readouterr().err
    study("chinese-labels", tmp_path)
    assert {"低负载", "高负载"} <= set(gnuplot_texts(tmp_path / "figures" / "sent.gp"))
    # Empty boxes would look alike.
    low, high = (draw(tmp_path, chart(title=label)) for label in ("低负载", "高负载"))
    assert 50 < numpy.count_nonzero((low != high).any(axis=2)) < 4000


def test_arabic_is_joined_and_written_from_the_right():
    def outline(label):
        return label_outlines._lay_out([label])[0]

    fonts.provide(["ببب"])
    assert outline("ببب").get_extents().width < 0.8 * outline("ب\u200cب\u200cب").get_extents().width
    # The tall letter is typed first.
    points = outline("اب").vertices
    assert points[points[:, 1].argmax(), 0] > 0.8 * points[:, 0].max()


def test_a_missing_font_is_named_plainly(tmp_path, monkeypatch, capsys):
    def refuse(_packages):
        raise Failure()

    monkeypatch.setattr(build, "install", refuse)
    fonts.provide(["Zürich \U0010fffd"])
    assert "no font can be used for \U0010fffd (U+10FFFD)" in capsys.readouterr().err
    assert (draw(tmp_path, chart(title="\U0010fffd"))
            == draw(tmp_path, chart(title="<U+10FFFD>"))).all()
