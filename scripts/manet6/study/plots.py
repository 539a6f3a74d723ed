"""Draws a chart with matplotlib, and writes the gnuplot script that draws the same."""

from pathlib import Path

from matplotlib import rc_context, style
from matplotlib.figure import Figure

from ..figures import MARKERS
from .charts import Chart

_DASHES = ["-", "--", ":", "-."]
_INCHES = (6.4, 3.8)
# gnuplot's point types for the first of MARKERS.
_POINT_TYPES = [6, 4, 12, 8, 10, 1, 2, 3, 14, 7]
_SLANT_ABOVE = 60


def _is_slanted(chart: Chart) -> bool:
    return max(map(len, chart.categories), default=0) * len(chart.categories) > _SLANT_ABOVE


def _draw(chart: Chart) -> Figure:
    figure = Figure(figsize=_INCHES, layout="constrained")
    axes = figure.subplots()
    for index, series in enumerate(chart.series):
        xs, means = zip(*series.points)
        axes.errorbar(xs, [each.mean for each in means],
                      [0 if each.ci_high is None else each.ci_high - each.mean for each in means],
                      label=series.name, color=series.colour, marker=MARKERS[index % len(MARKERS)],
                      markerfacecolor="none", markersize=5, capsize=2, elinewidth=0.8,
                      linestyle="" if chart.categories else _DASHES[series.dashes % len(_DASHES)])
    if chart.categories:
        axes.set_xticks(range(len(chart.categories)), chart.categories,
                        **{"rotation": 25, "ha": "right"} if _is_slanted(chart) else {})
        axes.set_xlim(-0.5, len(chart.categories) - 0.5)
    axes.set(title=chart.title, xlabel=chart.x_label, ylabel=chart.y_label)
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="#e8e8e8")
    if any(series.name for series in chart.series):
        axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=9)
    return figure


def write_pictures(chart: Chart, folder: Path) -> None:
    # Publishers refuse the Type 3 fonts that are the default.
    with style.context("default"), rc_context({"pdf.fonttype": 42, "text.parse_math": False}):
        figure = _draw(chart)
        figure.savefig(folder / f"{chart.name}.png", dpi=150, metadata={"Software": None})
        figure.savefig(folder / f"{chart.name}.pdf", metadata={"CreationDate": None})


def _quoted(words: str) -> str:
    """gnuplot runs commands in double quotes, but nothing in single ones."""
    return "'" + words.replace("'", "''") + "'"


def write_gnuplot(chart: Chart, folder: Path) -> None:
    blocks = [f"# {series.name}\n# x mean ci_low ci_high n\n" + "".join(
        f"{x!r} {each.mean!r} {each.mean if each.ci_low is None else each.ci_low!r} "
        f"{each.mean if each.ci_high is None else each.ci_high!r} {each.n}\n"
        for x, each in series.points) for series in chart.series]
    (folder / f"{chart.name}.dat").write_text("\n\n".join(blocks), encoding="utf-8")

    lines = [f"# In this folder, run: gnuplot {chart.name}.gp", "set encoding utf8",
             "set terminal pdfcairo noenhanced size {}in,{}in".format(*_INCHES),
             f"set output '{chart.name}-gnuplot.pdf'", f"set title {_quoted(chart.title)}",
             f"set xlabel {_quoted(chart.x_label)}", f"set ylabel {_quoted(chart.y_label)}",
             "set key outside right top Left reverse", "set border 3", "set tics nomirror",
             "set grid ytics", "set offsets graph 0.03, graph 0.03, graph 0.03, graph 0.03"]
    if chart.categories:
        tics = ", ".join(f"{_quoted(name.replace('%', '%%'))} {x}"
                         for x, name in enumerate(chart.categories))
        lines += [f"set xtics ({tics}){' rotate by 25 right' if _is_slanted(chart) else ''}",
                  f"set xrange [-0.5:{len(chart.categories) - 0.5}]"]
    lines.append("plot " + ", \\\n     ".join(
        f"'{chart.name}.dat' index {index} using 1:2:3:4 "
        f"with {'yerrorbars' if chart.categories else 'yerrorlines'} "
        f"linecolor rgb '{series.colour}' dashtype {series.dashes + 1} "
        f"pointtype {_POINT_TYPES[index % len(_POINT_TYPES)]} pointsize 0.6 "
        f"title {_quoted(series.name)}" for index, series in enumerate(chart.series)))
    (folder / f"{chart.name}.gp").write_text("\n".join(lines) + "\n", encoding="utf-8")
