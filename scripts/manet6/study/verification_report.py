"""Shows a verification in the terminal and on a study's page."""

from collections import Counter
from collections.abc import Callable, Iterator
from html import escape

from ..report import page
from ..report.comparison import Rows, as_text, cell
from ..system.errors import as_typed
from . import intervals
from .labels import Label, Labeller
from .metrics import METRICS
from .results_folder import VERIFICATION, VERIFICATION_RUNS
from .verification import (BEYOND, BOUNDS, GOODPUT, UNCLEAR, WITHIN, Comparison, Difference,
                           Verification)

ANCHOR = "verification"
_MAX_LISTED = 500
_DIGITS = 3
_POOLED = "(all)"
_MARKS = {WITHIN: "ok", UNCLEAR: "?", BEYOND: "!"}
_MEANINGS = {WITHIN: "within the bound",
             UNCLEAR: "beyond it, but the interval includes zero, or one seed gives no interval",
             BEYOND: "beyond it"}

NameValue = Callable[[str, Label], str]


def _signed(value: float, decimals: int) -> str:
    return "+" * (round(value, decimals) > 0) + intervals.format_fixed(value, decimals)


def _with_interval(mean: intervals.Mean, decimals: int, scale: float = 1, unit: str = "") -> str:
    middle = _signed(mean.mean * scale, decimals) + unit
    if mean.ci_low is None:
        return middle
    if mean.is_truncated:
        return f"{middle} [{', '.join(_signed(end * scale, decimals) for end in mean.ends)}]"
    return f"{middle} ± {intervals.format_fixed(mean.half_width * scale, decimals)}{unit}"


def _mark(text: str, verdict: str | None) -> str:
    """All marks are equally wide, so that the numbers align."""
    return f"{text} {_MARKS.get(verdict or '', ''):2}"


def _show_difference(name: str, own: Difference | None, pairs: int) -> str:
    """In the terms of its bound."""
    if not own:
        return _mark("-", None)
    if not BOUNDS[name].is_relative:
        text = _with_interval(own.paired, _DIGITS)
    elif own.ns3_mean:
        text = _with_interval(own.paired, 1, 100 / own.ns3_mean, "%")
    else:
        text = f"{own.fast_mean:,.4g} against 0" if own.fast_mean else "both 0"
    return _mark(text + f" (n = {own.paired.n})" * (own.paired.n < pairs), own.verdict)


def _list_headline_metrics(found: Verification) -> list[str]:
    """Those that some row judges. A count that is always 0, as the oracle's is, says nothing."""
    def is_telling(name: str, own: Difference | None) -> bool:
        return bool(own and own.verdict
                    and (own.fast_mean or own.ns3_mean or not BOUNDS[name].is_relative))

    return [name for name in BOUNDS
            if any(is_telling(name, each.differences.get(name)) for each in found.comparisons)]


def _name_row(each: Comparison, axes: list[str], name_value: NameValue) -> list[str]:
    return [*(_POOLED if each.is_pooled else name_value(axis, each.labels[axis]) for axis in axes),
            name_value("protocol", each.protocol)]


def _overview(found: Verification, headings: list[str], name_value: NameValue) -> Rows:
    metrics = _list_headline_metrics(found)
    return [[*headings, "pairs", *(_mark(BOUNDS[name].heading, None) for name in metrics),
             "CPU ratio"],
            *([*_name_row(each, found.axes, name_value), str(each.pairs),
               *(_show_difference(name, each.differences.get(name), each.pairs)
                 for name in metrics), cell(each.cpu_ratio, ",.1f")]
              for each in found.comparisons)]


def _explain_overview(found: Verification) -> Iterator[str]:
    metrics = _list_headline_metrics(found)
    counts = Counter(each.differences[name].verdict for each in found.comparisons
                     for name in metrics if name in each.differences and not each.is_pooled)
    yield from (f"{_MARKS[verdict]:2} {meaning}: {counts[verdict]:,}"
                for verdict, meaning in _MEANINGS.items())
    bounds = [f"{bound.heading} {bound.size:{'.0%' if bound.is_relative else 'g'}}"
              + " where the air is saturated" * (name == GOODPUT)
              for name, bound in BOUNDS.items() if name in metrics]
    if bounds:
        yield f"Bounds: {', '.join(bounds)}."
    yield "Percentages are of ns-3's mean. The CPU ratio is ns-3's time over the fast engine's."
    if any(each.is_pooled for each in found.comparisons):
        yield f"{_POOLED} pools a protocol's pairs. The counts above leave those rows out."
    if failed := sum(bool(pair.fast["error"] or pair.ns3["error"]) for pair in found.pairs):
        yield f"A run failed in {failed:,} of the {len(found.pairs):,} pairs, which are left out."


def _state_method(found: Verification) -> str:
    count = len(found.pairs)
    return (f"The fast engine minus ns-3's, over {count:,} run{'s' * (count > 1)} on both, with "
            "95% intervals")


def as_printed(found: Verification) -> str:
    rows = _overview(found, [*map(as_typed, found.axes), "protocol"],
                     lambda _, label: as_typed(str(label)))
    return "\n".join([f"{_state_method(found)}:", "", as_text(rows, len(found.axes) + 1), "",
                      *_explain_overview(found)])


def _list_details(found: Verification, name: str, labeller: Labeller) -> Rows:
    def cells(own: Difference) -> list[str]:
        means = (own.fast_mean, own.ns3_mean)
        decimals = (intervals.decimals_for(max(means), _DIGITS) if METRICS[name].highest > 1
                    else _DIGITS)
        return [str(own.paired.n), *(intervals.format_fixed(mean, decimals) for mean in means),
                _with_interval(own.paired, decimals),
                "-" if own.relative is None else _signed(100 * own.relative, 1) + "%",
                own.verdict or "-"]

    return [[*_name_row(each, found.axes, labeller.value), *cells(each.differences[name])]
            for each in found.comparisons if name in each.differences]


def _table(rows: Rows) -> Iterator[str]:
    """It keeps the last rows, since the pooled ones are there."""
    heading, *body = rows
    yield f'<div style="font-size: 0.8rem">{page.table([heading, *body[-_MAX_LISTED:]])}</div>'
    if len(body) > _MAX_LISTED:
        yield page.note(f"These are the last {_MAX_LISTED} rows.")


def sections(found: Verification, labeller: Labeller, metrics: list[str]) -> Iterator[str]:
    """`metrics` are those of the study's own figures and tables."""
    headings = [str(labeller.axis(axis)) for axis in (*found.axes, "protocol")]
    yield f'<h2 id="{ANCHOR}">The fast engine against ns-3\'s</h2>'
    yield (f"<p>{_state_method(found)}. A pair has the same plan and seed, and was chosen without "
           f"regard to any result. <a href='{VERIFICATION}'>{VERIFICATION}</a> has every metric, "
           f"and <a href='{VERIFICATION_RUNS}'>{VERIFICATION_RUNS}</a> both runs of each pair.</p>")
    yield from _table(_overview(found, headings, labeller.value))
    yield '<p class="note">' + "<br>".join(map(escape, _explain_overview(found))) + "</p>"
    if found.failed:
        yield from _table([["failed run", "reason"], *(
            [as_typed(str(task)), as_typed(task.error)] for task in found.failed)])
    for name in dict.fromkeys([*_list_headline_metrics(found), GOODPUT, *metrics, "cpu_s"]):
        if rows := _list_details(found, name, labeller):
            yield f"<details><summary>{escape(str(labeller.metric(name)))}</summary>"
            yield from _table([[*headings, "pairs", "fast", "ns-3", "difference", "relative",
                                "verdict"], *rows])
            yield "</details>"
