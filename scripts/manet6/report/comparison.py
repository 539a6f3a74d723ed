"""The tables that compare protocols, as rows of text for the terminal and the report."""

from typing import Any, NamedTuple

from ..scenario import protocol_settings
from ..scenario.catalogue import MIXED, Catalogue, base_of
from ..scenario.document import Table
from ..scenario.results import Result
from ..scenario.schema import show
from .text_width import count_columns

Rows = list[list[str]]

CAUSES = {
    "unreachable": "No usable path existed when the packet was sent.",
    "no_route": "A path existed, but a router had no route.",
    "link_break": "The next hop was out of range or off, or the link was cut.",
    "grey_zone": "The next hop could be heard, but the link was too weak for the frame.",
    "collision": "All of the MAC's retries failed on a good link.",
    "queue": "A queue was full, or the packet waited too long in it.",
    "hop_limit": "Its hop limit reached 0.",
    "too_big": "It was larger than the next link's MTU.",
    "node_down": "The node that held it was stopped.",
    "in_flight": "It was still on its way, or waiting for a route, at the end.",
    "other": "It was dropped, and the cause is unknown.",
}


def cell(value: float | None, form: str = ",") -> str:
    return "-" if value is None else format(value, form)


def percent(ratio: float | None) -> str:
    """Only a ratio of exactly 0 or 1 is shown as 0% or 100%."""
    if ratio is not None and 0 < ratio < 1:
        ratio = min(max(ratio, 0.001), 0.999)
    return cell(ratio, ".1%")


class Field(NamedTuple):
    """A number of summary.json in a table. `form` is a format, or "%"."""

    heading: str
    key: str
    form: str
    meaning: str = ""

    def find(self, summary: Table) -> float | None:
        """None too if the summary is older than the field."""
        value: Any = summary
        for step in self.key.split("."):
            value = value and value.get(step)
        number: float | None = value
        return number

    def show(self, summary: Table) -> str:
        value = self.find(summary)
        return percent(value) if self.form == "%" else cell(value, self.form)


PERFORMANCE = [
    Field("mean ms", "delay_ms.mean", ",.1f", "the mean delay"),
    Field("jitter ms", "jitter_ms", ",.1f",
          "the mean change in delay from one delivered packet of a flow to the next"),
    Field("timely", "timely_ratio", "%",
          "the share of the reachable packets that arrived within {deadline:g} s"),
    Field("kb/s", "goodput_kbps", ",.1f", "goodput, the payload that all flows delivered"),
    Field("fairness", "fairness", ".3f", "Jain's index of the flows' goodputs; 1 if all are equal"),
    Field("routing load", "routing_load", ",.3f", "control packets for each delivered packet"),
    Field("MAC load", "mac_load", ",.2f", "the same, with the MAC's RTS, CTS and ACK frames"),
    Field("first death s", "first_death_s", ",.1f", "when the first battery ran out"),
]


def list_known(fields: list[Field], results: list[Result]) -> list[Field]:
    """The fields for which some result has a value."""
    return [field for field in fields
            if any(field.find(result.summary) is not None for result in results)]


def list_shared_flows(results: list[Result]) -> list[Table]:
    """The scenario's flows, as the first result has them. Real hosts may add others to a run."""
    summary = results[0].summary
    planned = sum(flow.get("count", 1) for flow in summary["scenario"]["flows"])
    return list(summary["flows"][:planned] if summary["medium"] == "hybrid" else summary["flows"])


def _corner(results: list[Result]) -> str:
    """The heading of the protocols' column. Readers must see a warm-up, and the fast engine."""
    warmup = max((result.summary["scenario"].get("warmup", 0) for result in results), default=0)
    is_fast = any(result.summary.get("engine") == "fast" for result in results)
    return (f"from {warmup:g} s on" if warmup else "protocol") + " (fast engine)" * is_fast


def performance(results: list[Result]) -> Rows:
    """Empty if there is nothing to show."""
    fields = list_known(PERFORMANCE, results)
    rows = [[result.name, *(field.show(result.summary) for field in fields)] for result in results]
    return [[_corner(results), *(field.heading for field in fields)], *rows] if fields else []


def router_costs(results: list[Result]) -> Rows:
    """Empty unless a daemon has run."""
    real = [result for result in results if "router_cpu_s" in result.summary.get("cost", {})]
    rows = [[result.name, cell(result.summary["control_bytes"]),
             cell(result.summary["cost"]["router_cpu_s"], ",.3f"),
             cell(result.summary["cost"]["router_peak_mb"], ",.1f")] for result in real]
    has_daemon = any(result.summary.get("daemon") for result in results)
    return [["protocol", "control bytes", "a router's CPU s", "its peak MB"], *rows] * has_daemon


def overview(results: list[Result]) -> Rows:
    rows = [[_corner(results), "sent", "delivered", "of reachable", "stretch", "p50 ms", "p95 ms",
             "control", "loops"]]
    for result in results:
        summary = result.summary
        rows.append([result.name, cell(summary["sent"]), percent(summary["delivery_ratio"]),
                     percent(summary["reachable_ratio"]), cell(summary["stretch"], ".3f"),
                     cell(summary["delay_ms"]["p50"], ",.1f"),
                     cell(summary["delay_ms"]["p95"], ",.1f"),
                     cell(summary["control_packets"]), cell(summary["loops"])])
    return rows


def name_inputs(inputs: list[str]) -> str:
    return ", ".join(each.replace("_", " ") for each in inputs)


def declared_inputs(inputs_by_name: dict[str, list[str]]) -> Rows:
    """Such a protocol knows more than the others, and readers must see that. Empty if none does."""
    rows = [[name, name_inputs(inputs)] for name, inputs in inputs_by_name.items() if inputs]
    return [["protocol", "declared inputs"], *rows] if rows else []


def _set_by_scenario(name: str, parameters: Table, scenario: Table,
                     catalogue: Catalogue) -> dict[str, str]:
    base = base_of(name, scenario)
    return ({} if base == name else {"protocol": base}) | {
        key: show(parameters[key]).strip('"')
        for key in protocol_settings.list_given(name, scenario, catalogue) if key in parameters}


def changed_parameters(results: list[Result], catalogue: Catalogue) -> Rows:
    """Tells readers that a protocol did not run with its defaults. Empty if all did."""
    columns = {}
    for result in results:
        parameters = result.summary["parameters"] or {}
        is_mixed = result.protocol == MIXED
        for member, own in (parameters if is_mixed else {result.protocol: parameters}).items():
            if changed := _set_by_scenario(member, own, result.summary["scenario"], catalogue):
                columns[f"{result.name}: {member}" if is_mixed else result.name] = changed
    keys = sorted(dict.fromkeys(key for changed in columns.values() for key in changed),
                  key=lambda key: key != "protocol")
    rows = [[key, *(changed.get(key, "-") for changed in columns.values())] for key in keys]
    return [["run with", *columns], *rows] if rows else []


def sharing(results: list[Result]) -> Rows:
    """Empty without a sharing workload."""
    found = [(result.name, result.summary["sharing"]) for result in results
             if result.summary.get("sharing")]
    rows = [[name, cell(each["searches"]), percent(each["success_ratio"]),
             percent(each["reachable_ratio"]), cell(each["search_delay_ms"]["p50"], ",.1f"),
             cell(each["search_delay_ms"]["p95"], ",.1f"), percent(each["retrieval_ratio"]),
             cell(each["retrieval_delay_ms"]["p50"], ",.1f"), cell(each["packets"]["all"])]
            for name, each in found]
    return [[_corner(results), "searches", "found", "of reachable", "p50 ms", "p95 ms",
             "retrieved", "p50 ms", "packets"], *rows] if rows else []


def has_packets(results: list[Result]) -> bool:
    return any(result.summary["sent"] for result in results)


def only_shares(results: list[Result]) -> bool:
    return bool(sharing(results)) and not has_packets(results)


def headlines(results: list[Result], catalogue: Catalogue) -> list[Rows]:
    """The main tables. A run that only shares files has no table of packets."""
    packets = [] if only_shares(results) else overview(results)
    inputs = declared_inputs({result.name: result.declared_inputs for result in results})
    return [rows for rows in (packets, performance(results), router_costs(results),
                              sharing(results), inputs, changed_parameters(results, catalogue))
            if rows]


def causes_seen(results: list[Result]) -> list[str]:
    return [cause for cause in CAUSES if any(result.summary["lost"][cause] for result in results)]


def losses(results: list[Result]) -> Rows:
    """Empty if nothing was lost."""
    rows = [[cause, *(cell(result.summary["lost"][cause]) for result in results)]
            for cause in causes_seen(results)]
    return [["lost by cause", *(result.name for result in results)], *rows] if rows else []


def as_text(rows: Rows, words: int = 1) -> str:
    """The first `words` columns are aligned left, and the numbers after them right."""
    widths = [max(map(count_columns, column)) for column in zip(*rows)]

    def padded(index: int, text: str) -> str:
        padding = " " * (widths[index] - count_columns(text))
        return text + padding if index < words else padding + text

    return "\n".join("  ".join(padded(*each) for each in enumerate(row)).rstrip() for row in rows)
