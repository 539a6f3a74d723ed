"""Writes a chart's data, and the gnuplot script that draws it as matplotlib did."""

import re
from collections.abc import Iterator
from pathlib import Path

from ..report import curves
from . import fonts
from .charts import Chart
from .figure_design import BARS, CDF, DIFFERENCES
from .layout import FONT_POINTS, SLANT_DEGREES, SMALL_FONT_POINTS, Layout, PlacedText

# With these, sizes of fonts and widths of lines are in points.
_TERMINAL = f"pdfcairo noenhanced font '{fonts.FAMILY},{FONT_POINTS}' fontscale 0.75"
_SMALL_FONT = f"font ',{SMALL_FONT_POINTS}'"


def _quoted(label: str) -> str:
    """gnuplot misreads some text in single quotes. In double quotes, any sign has a code."""
    words = fonts.spell(label, fonts.has_font)
    return '"' + re.sub(r'[\n"\\`@]', lambda sign: f"\\{ord(sign[0]):04o}", words) + '"'


def _at(label: PlacedText, layout: Layout) -> str:
    return f"at screen {label.x / layout.size[0]:.4f}, {label.y / layout.size[1]:.4f}"


def _list_blocks(chart: Chart, layout: Layout) -> Iterator[str]:
    """One for each series. A CDF has another for each, after those, with its markers."""
    def block(name: str, columns: str, rows: list[tuple[float, ...]]) -> str:
        return f"# {name}\n# {columns}\n" + "".join(" ".join(map(repr, row)) + "\n" for row in rows)

    for index, series in enumerate(chart.series):
        if series.distribution:
            steps = series.distribution.list_steps()
            yield block(series.name, "x share", [(steps[0][0], 0.0), *steps])
        else:
            yield block(series.name, "x mean ci_low ci_high n", [
                (x, mean.mean, *mean.ends, mean.n) for x, mean in chart.place_points(index)])
    for index, series in enumerate(chart.series):
        if series.distribution:
            marks = curves.place_markers(series.distribution, (index + 0.5) / len(chart.series),
                                         chart.x.is_log, layout.view.x)
            yield block(f"markers of {series.name}", "x share",
                        [*marks] or [series.distribution.list_steps()[0]])


def _axis_commands(chart: Chart, layout: Layout) -> Iterator[str]:
    for name, scale, span, ticks in (("x", chart.x, layout.view.x, layout.x_ticks),
                                     ("y", chart.y, layout.view.y, layout.y_ticks)):
        if scale.is_log:
            yield f"set logscale {name}"
            # gnuplot's rounding would drop a tick that is exactly on a limit.
            span = (span[0] * (1 - 1e-9), span[1] * (1 + 1e-9))
        yield f"set {name}range [{span[0]:.12g}:{span[1]:.12g}]"
        if name == "y" or not chart.categories:
            marks = ", ".join(f"{_quoted(words)} {place:.12g}" for place, words in ticks)
            yield f"set {name}tics ({marks})"
    if chart.categories:
        # gnuplot takes a % in `set xtics` for a format, but leaves labels that come with data.
        names = ", ".join(_quoted(words) for _, words in layout.x_ticks)
        yield f"array names[{len(chart.categories)}] = [{names}]"
    if layout.is_slanted:
        yield f"set xtics rotate by {SLANT_DEGREES} right"


def _frame_commands(chart: Chart, layout: Layout) -> Iterator[str]:
    width, height = layout.size
    yield f"set terminal {_TERMINAL} size {width:g}in,{height:g}in"
    yield f"set output '{chart.name}-gnuplot.pdf'"
    for side, share in zip("lbrt", (layout.plot.get_points() / layout.size).flat):
        yield f"set {side}margin at screen {share:.4f}"
    # gnuplot's own places for a title and for axis labels overlap the key and the ticks.
    for label, turn in ((layout.title, ""), (layout.x_label, ""), (layout.y_label, " rotate")):
        if label.text:
            yield f"set label {_quoted(label.text)} {_at(label, layout)} center{turn}"
    yield f"set key Left reverse samplen 3 {_SMALL_FONT}" if layout.legend else "unset key"
    yield "set border 3"
    yield f"set tics nomirror out scale 0.5 {_SMALL_FONT}"
    yield "set xtics offset 0, 0.3"
    yield "set ytics offset 0.5, 0"
    yield "set grid ytics linetype 1 linecolor rgb '#dddddd'"
    yield "set errorbars 0.8"
    # Otherwise gnuplot blanks a disc around each mean, which hides a short interval. It ignores 0.
    yield "set pointintervalbox 0.001"
    yield "set clip two"
    if chart.kind == DIFFERENCES:
        yield "set xzeroaxis linetype 1 linecolor rgb '#555555'"
    if chart.kind == BARS:
        yield f"set boxwidth {chart.slot:.6g} absolute"


def _plot_series(chart: Chart, layout: Layout, index: int) -> Iterator[str]:
    style = chart.series[index].style
    data, colour = f"'{chart.name}.dat' index {index}", f"linecolor rgb '{style.colour}'"
    lengths = ",".join(f"{2.5 * part:g}" for part in style.dashes)
    dashes = f"({lengths})" if lengths else "solid"
    line = f"{colour} linewidth 2 dashtype {dashes}"
    marker = f"pointtype {style.marker.point_type} pointsize 0.65"
    title = blank = "notitle"
    if layout.legend:
        text, place = layout.legend[index].text, _at(layout.legend[index], layout)
        title, blank = f"title {_quoted(text)} {place}", f'title " " {place}'
    if chart.kind == CDF:
        yield f"{data} with steps {line} notitle"
        yield (f"'{chart.name}.dat' index {index + len(chart.series)} with points {colour} "
               f"{marker} notitle")
        yield f"keyentry with linespoints {line} {marker} {title}"
        return
    # A log axis has no 0, so an interval that reaches it ends below the plot.
    low = f"($3 > 0 ? $3 : {layout.view.y[0] / 10:.6g})" if chart.y.is_log else "3"
    intervals = f"{data} using 1:2:{low}:4 with yerrorbars pointtype -1"
    if chart.kind == BARS:
        yield (f"{data} using 1:2 with boxes fillstyle solid border rgb 'black' "
               f"fillcolor rgb '{style.bar_colour}' {blank}")
        yield (f"{data} using 1:2 with boxes fillstyle transparent pattern {style.hatch.pattern} "
               f"border rgb 'black' fillcolor rgb '{style.hatch.pattern_colour}' {title}")
        yield f"{intervals} linecolor rgb 'black' notitle"
    else:
        yield f"{intervals} {colour} notitle"
        yield (f"{data} using 1:2 with {'points' if chart.categories else 'linespoints'} "
               f"{colour if chart.categories else line} {marker} {title}")


def write(chart: Chart, layout: Layout, folder: Path) -> None:
    plots = [plot for index in range(len(chart.series))
             for plot in _plot_series(chart, layout, index)]
    if chart.categories:
        plots.append("names using ($1 - 1):(NaN):xticlabels(names[int($1)]) notitle")
    lines = [f"# In this folder, run: gnuplot {chart.name}.gp", "set encoding utf8",
             *_frame_commands(chart, layout), *_axis_commands(chart, layout),
             "plot " + ", \\\n     ".join(plots)]
    (folder / f"{chart.name}.gp").write_text("\n".join(lines) + "\n", encoding="utf-8")
    (folder / f"{chart.name}.dat").write_text("\n\n".join(_list_blocks(chart, layout)),
                                              encoding="utf-8")
