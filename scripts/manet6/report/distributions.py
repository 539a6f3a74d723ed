"""The distributions of delivered packets' delay and stretch, from the rows of packets.csv."""

import bisect
import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..scenario.results import Result

Packet = dict[str, str]
# A drawn curve is never further than 1 / _STEPS from the true one.
_STEPS = 1000


def _delay_ms(packet: Packet) -> float:
    # The file has whole nanoseconds. Rounding removes the error of the subtraction.
    return round(1000 * (float(packet["received_s"]) - float(packet["sent_s"])), 6)


def _of_hops(formula: Callable[[int, int], float]) -> Callable[[Packet], float | None]:
    def of(packet: Packet) -> float | None:
        shortest = int(packet["shortest_hops"] or 0)
        return formula(int(packet["hops"]), shortest) if shortest and packet["hops"] else None
    return of


class PacketQuantity(NamedTuple):
    label: str
    of: Callable[[Packet], float | None]
    is_log: bool = False
    """Whether its values span so many orders of magnitude that they need a log axis."""


QUANTITIES = {
    "delay_ms": PacketQuantity("End-to-end delay (ms)", _delay_ms, is_log=True),
    "stretch": PacketQuantity("Path stretch", _of_hops(lambda hops, shortest: hops / shortest)),
    "extra_hops": PacketQuantity("Hops beyond the shortest path",
                                 _of_hops(lambda hops, shortest: hops - shortest)),
}
SHARE_LABEL = "CDF of delivered packets"


class Distribution:
    """An empirical CDF, in which each delivered packet counts once."""

    def __init__(self, counts: Counter[float]) -> None:
        self.values = sorted(counts)
        self._ranks = list(itertools.accumulate(counts[value] for value in self.values))
        self.count = counts.total()

    def _count_before(self, index: int) -> int:
        return self._ranks[index - 1] if index else 0

    def share_up_to(self, value: float) -> float:
        return self._count_before(bisect.bisect_right(self.values, value)) / self.count

    def count_outside(self, low: float, high: float) -> int:
        return (self._count_before(bisect.bisect_left(self.values, low))
                + self.count - self._count_before(bisect.bisect_right(self.values, high)))

    def _value_at(self, rank: int) -> float:
        return self.values[bisect.bisect_left(self._ranks, rank)]

    def percentile(self, percent: float) -> float:
        """By nearest rank, as in summary.json."""
        return self._value_at(math.ceil(self.count * percent / 100))

    def list_steps(self) -> list[tuple[float, float]]:
        """Values, each with the share up to it. Both tails keep their detail."""
        tail = {round(self.count ** (step / 100)) for step in range(101)}
        ranks = {*tail, *(self.count + 1 - rank for rank in tail),
                 *(math.ceil(self.count * step / _STEPS) for step in range(1, _STEPS))}
        return [(value, self.share_up_to(value))
                for value in sorted(set(map(self._value_at, ranks)))]


def pool(results: Iterable[Result], quantity: str) -> Distribution | None:
    """None if no packet has the quantity. packets.csv leaves out the warm-up already."""
    values = (QUANTITIES[quantity].of(packet) for result in results
              for packet in result.packets() if packet["outcome"] == "delivered")
    counts = Counter(value for value in values if value is not None)
    return Distribution(counts) if counts else None
