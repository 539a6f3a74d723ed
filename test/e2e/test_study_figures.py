"""What a study's figures and LaTeX tables show, and the keys that change it."""

import re
import subprocess
import tomllib

import pytest
from made_up_study import blocks, draw, read
from support import ROOT

from manet6.scenario.catalogue import builtin
from manet6.study import figure_design, latex, series_styles
from manet6.study.labels import Labeller
from manet6.system.errors import BadInput

PAUSES = "seeds = 2\nsweep.mobility.pause = [0, 30, 900]\n"
FIGURE = '[[figures]]\ny = "delivery_ratio"\n'
TEN = ('protocols = ["aodv6", "aodv6-classic", "heat", "heat-classic", "tree", "tree-classic", '
       '"ns3-aodv", "ns3-olsr", "ns3-dsdv", "oracle"]\n')


def made_up(run):
    """Each interval is ± 0.0127."""
    return {"delivery_ratio": (0.7 if run.protocol == "aodv6" else 0.5) + 0.002 * run.seed
            + run.labels.get("mobility.pause", 0) / 9000,
            "routing_load": 10 * run.seed, "delay_ms": {"mean": 5},
            "packets": [(1, 1, 1), (10 * run.seed, 3, 2)]}


def text_of(out, file):
    return (out / "figures" / file).read_text()


def list_series(out, name):
    return re.findall(r"^# (.*)\n# x ", text_of(out, f"{name}.dat"), re.M)


def find_words(pdf):
    """The middle of each word, in points from the top left corner, and the page's size."""
    found = subprocess.check_output(["pdftotext", "-bbox", pdf, "-"], text=True)
    boxes = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', found)
    size = re.search(r'page width="(.*?)" height="(.*?)"', found).groups()
    return ({word: ((float(x0) + float(x1)) / 2, (float(y0) + float(y1)) / 2)
             for x0, y0, x1, y1, word in boxes}, tuple(map(float, size)))


@pytest.mark.parametrize("axis, values, label, setting", [
    ("mobility.pause", [30], "Pause time (s)", "Pause time: 30 s"),
    ("mobility.speed", ["[1, 20]"], "Speed (m/s)", "Speed: 1–20 m/s"),
    ("mobility.speed.1", [20], "Maximum speed (m/s)", "Maximum speed: 20 m/s"),
    ("flows[0].count", [20], "Number of flows", "20 flows"),
    ("nodes.area", ["[1500, 300]"], "Area (m)", "Area: 1500 × 300 m"),
    ("aodv6.HelloInterval", ["250ms", "1s"], "Hello interval (s)", "Hello interval: 0.25 s"),
    ("variants.slow.HelloInterval", [4], "Hello interval (s)", "Hello interval: 4 s"),
    ("routers.SignalThreshold", [-87], "Signal threshold (dBm)", "Signal threshold: -87 dBm"),
    ("ns3-aodv.EnableHello", ["false"], "Enable hello", "Enable hello: off"),
    ("pause", [30], "Pause (s)", "Pause: 30 s"),
    ("load", ["heavy"], "Load", "heavy"),
])
def test_an_axis_has_words_and_a_unit(axis, values, label, setting):
    labeller = Labeller({axis: values}, builtin(), {})
    assert (str(labeller.axis(axis)), labeller.setting({axis: values[0]})) == (label, setting)


def test_a_default_figure_is_a_column_wide_and_has_no_bitmap_font(tmp_path):
    out = draw(tmp_path, PAUSES + FIGURE, made_up)
    words, size = find_words(out / "figures" / "delivery_ratio.pdf")
    assert {"Packet", "delivery", "ratio", "Pause", "time", "(s)", "aodv6", "heat"} <= set(words)
    assert size[0] == pytest.approx(3.4 * 72)
    assert b"/Type3" not in (out / "figures" / "delivery_ratio.pdf").read_bytes()


def test_the_keys_change_both_matplotlibs_figure_and_gnuplots(tmp_path, capsys):
    out = draw(tmp_path, PAUSES + '[names]\naodv6 = "Ours"\n' + FIGURE + """
        name = "mine"
        only.mobility.pause = [30, 900]
        title = "Heading"
        x_label = "Across"
        y_label = "Upward"
        x_limits = [10, 1000]
        y_limits = [0, 1]
        x_log = true
        size = [4, 3]
        legend = "lower left"
        legend_columns = 2
        """, made_up)
    assert capsys.readouterr().err == ""
    assert [point[0] for point in blocks(out, "mine")[0]] == [30, 900]
    subprocess.run(["gnuplot", "mine.gp"], cwd=out / "figures", check=True)
    (words, size), (theirs, their_size) = (find_words(out / "figures" / f"{name}.pdf")
                                           for name in ("mine", "mine-gnuplot"))
    assert size == their_size == (4 * 72, 3 * 72)
    assert set(words) == {"Heading", "Across", "Upward", "Ours", "heat", "10", "100", "1,000",
                          "0.0", "0.2", "0.4", "0.6", "0.8", "1.0"}
    assert words["100"][0] == pytest.approx((words["10"][0] + words["1,000"][0]) / 2, abs=0.5)
    assert words["0.2"][1] < words["Ours"][1] == words["heat"][1] < words["0.0"][1]
    assert theirs == {word: pytest.approx(place, abs=5) for word, place in words.items()}


@pytest.mark.parametrize("kind", ["means", "bars", "differences", "cdf"])
def test_ten_series_differ_in_colour_and_also_without_it(tmp_path, kind):
    shown = 'x = "delay_ms"' if kind == "cdf" else 'y = "delivery_ratio"'
    out = draw(tmp_path, f'{TEN}{PAUSES}[[figures]]\nname = "ten"\nkind = "{kind}"\n{shown}\n'
               + 'only.mobility.pause = 0\n' * (kind == "cdf"), made_up)
    done = subprocess.run(["gnuplot", "ten.gp"], cwd=out / "figures", capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    plots = text_of(out, "ten.gp").partition("\nplot ")[2]
    marks = ([r"pattern (\d border rgb 'black' fillcolor rgb '\w+')"] if kind == "bars"
             else [r"dashtype (\S+)", r"pointtype (\d+)"])
    for pattern in ["rgb '(#.*?)'", *marks]:
        assert len(set(re.findall(pattern, plots))) == 10 - (kind == "differences")


@pytest.mark.parametrize("wanted", [[0, 1] * 5, [0, 10, 11], [3] * 10])
def test_styles_differ_also_for_series_of_one_protocol_and_in_a_large_study(wanted):
    styles = series_styles.choose(wanted, max(wanted) + 1)
    assert (len({each.colour for each in styles}) == len({each.marker for each in styles})
            == len({each.hatch.lines for each in styles}) == len(wanted))


def test_a_second_series_of_a_protocol_does_not_take_an_absent_protocols_colour():
    assert [each.colour for each in series_styles.choose([1, 1], 3)] == [
        series_styles.COLOURS[1], series_styles.COLOURS[3]]


def test_a_protocol_looks_the_same_in_each_figure(tmp_path):
    out = draw(tmp_path, PAUSES + FIGURE + FIGURE + 'name = "alone"\nonly.protocol = "heat"\n',
               made_up)
    both, alone = (re.search(r'linespoints (.*) title "heat"', text_of(out, f"{name}.gp"))[1]
                   for name in ("delivery_ratio", "alone"))
    assert both == alone


def test_a_baseline_is_one_series_beside_the_values_of_a_parameter(tmp_path):
    out = draw(tmp_path, 'protocols = ["aodv6", "slow", "ns3-aodv"]\n' + PAUSES
               + 'variants.slow = { protocol = "heat" }\nsweep.aodv6.HelloInterval = [1, 2]\n'
               + FIGURE + FIGURE + 'kind = "differences"\n' + FIGURE
               + 'name = "flat"\nx = "aodv6.HelloInterval"\nonly.mobility.pause = 0\n', made_up)
    assert list_series(out, "delivery_ratio") == [
        "aodv6, Hello interval: 1 s", "aodv6, Hello interval: 2 s", "slow", "ns3-aodv"]
    assert [len(block) for block in blocks(out, "delivery_ratio")] == [3] * 4
    assert [len(block) for block in blocks(out, "flat")] == [2] * 3
    # What is subtracted changes along the axis.
    assert len(list_series(out, "delivery_ratio-differences")) == 4


def test_a_figure_with_too_many_series_is_also_drawn_in_parts(tmp_path, capsys):
    out = draw(tmp_path, 'protocols = ["aodv6", "heat", "tree", "oracle", "ns3-aodv", "ns3-dsdv"]\n'
               + PAUSES + "sweep.flows.count = [2, 4]\n" + FIGURE, made_up)
    assert [len(list_series(out, f"delivery_ratio{end}")) for end in ("", "-2", "-4")] == [12, 6, 6]
    assert '"4 flows"' in text_of(out, "delivery_ratio-4.gp")
    assert "is also drawn for each value of flows.count" in capsys.readouterr().err


def test_a_name_that_the_user_chose_is_kept(tmp_path):
    out = draw(tmp_path, PAUSES + FIGURE + '[[figures]]\ny = "sent"\nname = "delivery_ratio"\n',
               made_up)
    assert "Packets sent" in text_of(out, "delivery_ratio.gp")
    assert len(list(out.glob("figures/*.pdf"))) == 2


@pytest.mark.parametrize("keys, note", [
    ('y = "delivery_ratio"\ny_limits = [0.65, 1]', "y_limits hide 3 of 6 means"),
    ('y = "delivery_ratio"\nx_limits = ["auto", 100]', "x_limits hide 2 of 6 means"),
    ('y = "routing_load"\ny_log = true', "6 of 6 intervals reach 0"),
    ('y = "control_packets"\ny_log = true', "y_log hides 6 of 6 means"),
    ('y = "energy_j"', "energy_j is left out, since no run has a value"),
    ('y = "routing_load"\nlegend = "upper left"', "it would hide data"),
    ('kind = "cdf"\nx = "delay_ms"\nx_limits = [1, 15]', "leaves out 1 of 4 packets of heat"),
])
def test_what_a_figure_hides_gets_a_note(tmp_path, capsys, keys, note):
    out = draw(tmp_path, f"{PAUSES}[[figures]]\n{keys}\n", made_up)
    assert note in capsys.readouterr().err and note in (out / "report.html").read_text()


@pytest.mark.parametrize("keys, words", [
    ("y_limits = [1, 0]", "y_limits: the first must be below the second"),
    ("y_limits = [0, nan]", "y_limits: must be from"),
    ("y_limits = [0, 1]\ny_log = true", "y_limits: must be above 0 on a log axis"),
    ("x_log = true", "x_log: mobility.pause has the value 0"),
    ('x = "protocol"\nx_limits = [0, 1]', "x_limits: the values of protocol are not numbers"),
    ('kind = "bars"\ny_log = true', "y_log: a log axis has no 0"),
    ('kind = "cdf"', "y: the y of a cdf is the share of packets"),
    ('size = [8.5, 600]', "size: must be from 1.5 to 20"),
    ('legend = "top"', "legend: must be one of above"),
    ('split = "mobility.pause"', "split: must be one of protocol"),
    ("only.pause = 0", "only.pause: is not an axis; the nearest is mobility.pause"),
    ("only.mobility.pause = 5", "no run has the value 5"),
    ('names.aodv = "A"', "the nearest is aodv6"),
    ('name = "../x"', "name: must have at most 60 letters"),
    ('name = "a"\n[[tables]]\nmetrics = "sent"\nname = "A"', "is the name of another figure"),
])
def test_a_bad_figure_is_refused_by_name(tmp_path, keys, words):
    with pytest.raises(BadInput, match=re.escape(words)):
        read(tmp_path, PAUSES + FIGURE + keys)


def test_a_latex_table_has_the_means_and_escapes_names(tmp_path):
    out = draw(tmp_path, PAUSES + '[names]\nheat = "R&D_1 50%"\n' + FIGURE + """
        [[tables]]
        metrics = ["delivery_ratio", "routing_load"]
        only.mobility.pause = 900
        [[tables]]
        name = "gain"
        kind = "differences"
        metrics = "delivery_ratio"
        """, made_up)
    of_figure = text_of(out, "delivery_ratio.tex").splitlines()
    assert r"Pause time (s) & aodv6 & R\&D\_1 50\% \\" in of_figure
    assert r"900 & $0.803 \pm 0.013$ & $0.603 \pm 0.013$ \\" in of_figure
    # 15 ± 63.5 is truncated at 0.
    assert (r"R\&D\_1 50\% & $0.603 \pm 0.013$ & $15^{+64}_{-15}$ \\"
            in text_of(out, "table.tex").splitlines())
    assert "R&amp;D_1 50%</td>" in (out / "report.html").read_text()
    gain = text_of(out, "gain.tex")
    assert r"Difference of R\&D\_1 50\% from aodv6" in gain
    assert r"30 & $-0.200 \pm 0.000$ \\" in gain


def test_latex_obeys_no_sign_in_a_name():
    assert latex.escape(r"[a]--$x^2$ \b{~} #α") == (
        r"{[}a{]}-{}-\$x\textasciicircum{}2\$ \textbackslash{}b\{\textasciitilde{}\} \#$\alpha$")


def test_the_manual_has_each_key_and_its_examples_are_sound(tmp_path):
    page = (ROOT / "doc" / "figures.md").read_text()
    assert [key for key in figure_design._KEYS_OF_FIGURE if f"`{key}`" not in page] == []
    examples = "".join(re.findall(r"```toml\n(.*?)```", page, re.S))
    planned = read(tmp_path, 'protocols = ["aodv6", "ns3-aodv"]\n' + examples)
    assert len(planned.figures.figures) == len(tomllib.loads(examples)["figures"])
    assert planned.notes == []
