"""The report's part on why packets were lost."""

from collections import Counter
from collections.abc import Iterator

from ..scenario.results import Result
from . import comparison, figures, page
from .comparison import Rows, cell


def _count_details(result: Result) -> Counter[tuple[str, str]] | None:
    """None for results from before losses.csv had the column."""
    counts: Counter[tuple[str, str]] = Counter()
    for loss in result.losses():
        if "detail" not in loss:
            return None
        counts[loss["cause"], loss["detail"]] += 1
    return counts


def _detail_rows(results: list[Result]) -> Rows:
    """Each cause's details, the most frequent first. Empty if no loss has one."""
    counts = list(map(_count_details, results))
    totals = sum(filter(None, counts), Counter[tuple[str, str]]())
    if not any(detail for _, detail in totals):
        return []
    order = list(comparison.CAUSES)
    return [["lost by cause and detail", *(result.name for result in results)],
            *([f"{cause}: {detail or 'no detail'}",
               *(cell(None if each is None else each[cause, detail]) for each in counts)]
              for cause, detail in sorted(totals, key=lambda key: (order.index(key[0]),
                                                                   -totals[key], key)))]


def sections(results: list[Result]) -> Iterator[str]:
    yield "<h2>Loss by cause</h2>"
    if not (losses := comparison.losses(results)):
        yield "<p>No packet was lost.</p>"
        return
    yield figures.image(figures.loss_by_cause(results), "Each protocol's lost packets, by cause")
    yield page.table(losses)
    yield page.definitions({cause: comparison.CAUSES[cause] for cause, *_ in losses[1:]})
    if details := _detail_rows(results):
        yield page.table(details)
        yield page.note("losses.csv has each lost packet with its detail, and ./manet6 explain "
                        "tells what happened to one packet. doc/explain.md defines the details.")
