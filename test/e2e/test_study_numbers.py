"""A study's intervals, paired differences and distributions, against values found another way."""

import csv
import random
import re
from collections import Counter

import numpy
import pytest
from made_up_study import blocks, draw
from scipy import stats
from support import flow, manet6, row

from manet6.report import figures, styles
from manet6.report.distributions import Distribution
from manet6.scenario import results
from manet6.scenario.catalogue import builtin
from manet6.study import intervals
from manet6.study.intervals import Mean

ONE_FIGURE = '[[figures]]\ny = "delivery_ratio"\n'


def read(path, metric):
    with open(path, newline="") as file:
        return [each for each in csv.DictReader(file) if each["metric"] == metric]


def numbers(cells):
    return [float(cells[key]) for key in Mean._fields]


def test_an_interval_is_students():
    values = [12.5, 9.25, 14, 11, 10.5]
    assert intervals.mean_of(values, 0).ends == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval())
    assert intervals.mean_of([3]) == (1, 3, None, None)


def test_two_seeds_give_intervals_inside_each_metrics_range(tmp_path):
    # 0.9 ± 12.706 × 0.1 is -0.37 to 2.17.
    out = draw(tmp_path, "seeds = 2\n" + ONE_FIGURE, lambda run: {
        "delivery_ratio": [0.8, 1.0][(run.seed + (run.protocol == "heat")) % 2],
        "routing_load": [0.8, 1.0][run.seed - 1]})
    assert numbers(read(out / "means.csv", "delivery_ratio")[0]) == [2, 0.9, 0, 1]
    assert numbers(read(out / "means.csv", "routing_load")[0]) == pytest.approx(
        [2, 0.9, 0, 2.17062], abs=1e-5)
    assert numbers(read(out / "differences.csv", "delivery_ratio")[0]) == [2, 0, -1, 1]
    assert blocks(out, "delivery_ratio") == [[[0, 0.9, 0, 1, 2], [1, 0.9, 0, 1, 2]]]
    assert "0.90 [0.00, 1.00]" in (out / "report.html").read_text()


def test_differences_are_paired_by_seed_and_skip_a_seed_that_one_side_lacks(tmp_path):
    delays = {"aodv6": [10, 50, None, 90, 30], "heat": [12, 51, 70, 94, 33],
              "oracle": [5, 44, 60, "fails", 28]}

    def make_up(run):
        delay = delays[run.protocol][run.seed - 1]
        return None if delay == "fails" else {
            "delay_ms": {"mean": delay and delay * run.labels["flows.rate"]}}

    out = draw(tmp_path, 'protocols = ["aodv6", "heat", "oracle"]\nsweep.flows.rate = [1, 2]\n'
               '[[figures]]\ny = "delay_mean_ms"\nkind = "differences"\n', make_up)
    rows = read(out / "differences.csv", "delay_mean_ms")
    assert [(each["flows.rate"], each["protocol"], each["first_protocol"]) for each in rows] == [
        (rate, protocol, "aodv6") for rate in "12" for protocol in ("heat", "oracle")]
    heat = stats.ttest_rel([12, 51, 94, 33], [10, 50, 90, 30]).confidence_interval()
    oracle = stats.ttest_rel([10, 88, 56], [20, 100, 60]).confidence_interval()
    assert numbers(rows[0]) == pytest.approx([4, 2.5, *heat])
    assert numbers(rows[3]) == pytest.approx([3, -26 / 3, *oracle])
    drawn = blocks(out, "delay_mean_ms-differences")
    assert drawn[0][0] == pytest.approx([1, 2.5, *heat, 4])
    assert drawn[1][1] == pytest.approx([2, -26 / 3, *oracle, 3])
    assert "the means are over 3 to 4 of 5 seeds" in (out / "report.html").read_text()


@pytest.mark.parametrize("mean, text", [
    (Mean(5, 12.3456, 12.1456, 12.5456), "12.35 ± 0.20"),
    (Mean(5, 123456.7, 120000.7, 126912.7), "123,457 ± 3,456"),
    (Mean(5, 0.99996, 0.9999, 1), "0.99996 [0.99990, 1.00000]"),
    (Mean(5, -0.0001, -0.5001, 0.4999), "0.00 ± 0.50"),
    (Mean(3, 1, 1, 1), "1 ± 0"), (Mean(1, 0.123456, None, None), "0.123"), (None, "-"),
])
def test_a_mean_has_the_digits_that_its_interval_deserves(mean, text):
    assert intervals.as_text(mean, intervals.choose_decimals([mean] if mean else [])) == text


def test_a_cdf_pools_the_delivered_packets_of_all_seeds(tmp_path):
    packets = {1: [(2, 3, 2), (8, 2, 2), (4, 5, "")], 2: [(4, 4, 2)]}
    out = draw(tmp_path, 'protocols = ["aodv6"]\nseeds = 2\n' + "".join(
        f'[[figures]]\nkind = "cdf"\nx = "{x}"\n' for x in ("delay_ms", "stretch", "extra_hops")),
        lambda run: {"packets": packets[run.seed]})
    assert blocks(out, "delay_ms-cdf")[0] == [[2, 0], [2, 0.25], [4, 0.75], [8, 1]]
    assert blocks(out, "stretch-cdf")[0] == [[1, 0], [1, 1 / 3], [1.5, 2 / 3], [2, 1]]
    assert blocks(out, "extra_hops-cdf")[0] == [[0, 0], [0, 1 / 3], [1, 2 / 3], [2, 1]]
    assert (r"aodv6 & $4$ & $8$ & $8$ & $8$ & $8$ \\"
            in (out / "figures" / "delay_ms-cdf.tex").read_text())


def test_a_long_cdf_is_thinned_by_less_than_a_thousandth():
    chance = random.Random(1)
    values = numpy.sort([chance.lognormvariate(0, 2) for _ in range(30_000)])
    xs, shares = zip(*Distribution(Counter(values)).list_steps())
    drawn = numpy.array(shares)[numpy.searchsorted(xs, values, "right") - 1]
    assert len(xs) < 1300 and (xs[0], xs[-1]) == (values[0], values[-1])
    assert abs(drawn - numpy.arange(1, 30_001) / 30_000).max() <= 0.001


def test_a_real_studys_cdf_agrees_with_the_runners_own_figures(tmp_path):
    (tmp_path / "mesh.toml").write_text(
        "duration = 8\nwarmup = 3\n[nodes]\ncount = 12\narea = [700, 300]\n[mobility]\n"
        + flow("random", "random", count=3, rate=10) + flow(0, 5, kind="ping"))
    (tmp_path / "study.toml").write_text('scenario = "mesh.toml"\nprotocols = ["aodv6"]\n'
                                         'seeds = 1\n[[figures]]\nkind = "cdf"\nx = "delay_ms"\n')
    done = manet6("study", tmp_path / "study.toml", "--out", tmp_path / "out")
    assert (done.returncode, done.stderr) == (0, "")
    summary = {name: float(read(tmp_path / "out" / "means.csv", f"delay_{name}_ms")[0]["mean"])
               for name in ("mean", "p50", "p95", "max")}
    delays, shares = numpy.array(blocks(tmp_path / "out", "delay_ms-cdf")[0]).T
    assert summary == pytest.approx({
        "mean": delays[1:] @ numpy.diff(shares), "p50": delays[shares >= 0.5][0],
        "p95": delays[shares >= 0.95][0], "max": delays[-1]}, abs=1e-5)
    median = re.search(r"aodv6 & \$(.*?)\$",
                       (tmp_path / "out" / "figures" / "delay_ms-cdf.tex").read_text())[1]
    assert float(median) == pytest.approx(summary["p50"], rel=0.005)


def test_a_runs_report_draws_the_delays_and_stretches_of_its_packets(run, monkeypatch):
    outcome = run("duration = 4\n" + row(3) + flow(0, 2), "--no-report")
    delays = numpy.round([1000 * (float(each["received_s"]) - float(each["sent_s"]))
                          for each in outcome.packets()], 6)
    monkeypatch.setattr(figures, "image", lambda figure, _: figure)
    _, figure, _ = figures.distribution_sections(results.load([outcome.out / "aodv6"]),
                                                 styles.choose_styles(builtin()))
    of_delay, of_stretch = (axes.lines[0].get_xydata() for axes in figure.axes)
    assert of_delay[1::2] == pytest.approx(numpy.array(
        [(delay, numpy.mean(delays <= delay)) for delay in numpy.unique(delays)]))
    assert of_stretch.tolist() == [[1, 0], [1, 1]]
