"""aodv6 between what ns-3 gives its users and the least that a protocol could cost."""

from ..comparison import as_text, percent
from ..document import Table
from .cost import Cost, measure

PROTOCOLS = ["ns3-aodv", "aodv6", "oracle"]


def _with_shortcuts(plan: Table, takes_them: bool) -> Table:
    return plan | {"radio": plan["radio"] | {"cull": takes_them}}


def compare(title: str, plans: list[Table]) -> None:
    """`plans` are those of PROTOCOLS."""
    peer, ours, oracle = (_with_shortcuts(plan, True) for plan in plans)
    baseline = measure(_with_shortcuts(peer, False), is_recorded=False)
    culled = measure(peer, is_recorded=False)
    best = measure(ours)
    floor = measure(oracle)
    floor = floor._replace(seconds=floor.seconds * (1 - floor.shares["path_search"]))

    def row(name: str, cost: Cost) -> list[str]:
        return [name, f"{cost.seconds:,.2f}", f"{baseline.seconds / cost.seconds:.2f}",
                f"{cost.megabytes:,.0f}", f"{cost.megabytes / baseline.megabytes:.2f}",
                percent(cost.reachable_ratio)]

    print(as_text([[title, "CPU s", "times faster", "MB", "memory ratio", "of reachable"],
                   row("baseline: ns3-aodv, stock", baseline),
                   row("ns3-aodv, our channel", culled),
                   row("aodv6", best),
                   row("floor: oracle, less its search", floor)]))
    print(f"Gain from the channel: {baseline.seconds / culled.seconds:.2f} times. "
          f"From the protocol: {culled.seconds / best.seconds:.2f} times.\n"
          f"Of aodv6's time: core and glue {best.shares['routing']:.1%}, "
          f"recorder {best.shares['recorder']:.1%}, channel {best.shares['channel']:.1%}, "
          f"ns-3 {best.shares['ns3']:.1%}.\n", flush=True)
