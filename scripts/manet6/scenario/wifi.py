"""The keys of [radio] that set up the MAC and its rates."""

from typing import Any

from .limits import WIFI_RATES
from .schema import Invalid, Section, number, show

KEYS: list[str] = []
RADIO_KEYS = ["data_rate", "broadcast_rate"]


def _wifi_rate(value: Any) -> float:
    if isinstance(value, bool) or value not in WIFI_RATES:
        raise Invalid(f"802.11b sends at 1, 2, 5.5 or 11 Mb/s, not {show(value)}")
    return number(1, 11)(value)


def check(top: Section, radio: Section) -> None:
    rate = number(0.001, 1e5) if radio.filled["model"] == "ideal" else _wifi_rate
    radio.take("data_rate", rate, 11)
    radio.take("broadcast_rate", rate, 1)


def check_last(top: Section) -> None:
    """The rules that need the other sections, or the built runner."""


def highest_rate(radio):
    return radio["data_rate"]
