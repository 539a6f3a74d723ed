"""The keys of [radio] that set up the MAC, its queue and its rates."""

from collections.abc import Sequence
from typing import Any

from .document import Table
from .schema import Check, Invalid, Section, choice, flag, integer, number, show

KEYS = ["data_rate", "broadcast_rate", "standard", "rate_control", "rts_threshold", "queue",
        "routing_first"]

# In Mb/s. 802.11n has one stream, 20 MHz and the long guard interval.
_B_RATES = (1, 2, 5.5, 11)
_G_RATES = (1, 2, 5.5, 6, 9, 11, 12, 18, 24, 36, 48, 54)
_DATA_RATES: dict[str, Sequence[float]] = {"b": _B_RATES, "g": _G_RATES,
                                           "n": (6.5, 13, 19.5, 26, 39, 52, 58.5, 65)}
_RATE_CONTROLS = ["constant", "arf", "minstrel", "ideal"]
_ANY_RATE = number(0.001, 1e5)
_MAX_QUEUE = 1_000_000


def _rate_among(rates: Sequence[float], sender: str) -> Check[float]:
    def check(value: Any) -> float:
        if isinstance(value, bool) or value not in rates:
            listed = ", ".join(f"{rate:g}" for rate in rates[:-1])
            raise Invalid(f"{sender} at {listed} or {rates[-1]:g} Mb/s, not {show(value)}")
        return _ANY_RATE(value)
    return check


def has_mac(radio: Table) -> bool:
    """Measured links run on the ideal radio, since their shares already include the MAC's work."""
    return radio["model"] not in ("ideal", "measured")


def broadcast_rate(radio: Table) -> Check[float]:
    """The rule for a rate of broadcasts, given the checked keys of [radio]."""
    if not has_mac(radio):
        return _ANY_RATE
    if radio["standard"] == "n":
        return _rate_among(_G_RATES, "802.11n broadcasts")
    return _rate_among(_DATA_RATES[radio["standard"]], f"802.11{radio['standard']} sends")


def highest_rate(radio: Table) -> float:
    """Of the fastest data frame, in Mb/s."""
    rate: float = radio.get("data_rate") or _DATA_RATES[radio["standard"]][-1]
    return rate


def _rts_threshold(value: Any) -> int | str:
    """A study's axis needs a value that means the same as no key."""
    if isinstance(value, str):
        if value != "never":
            raise Invalid(f'must be a number of bytes or "never", not {show(value)}')
        return value
    return integer(0, 65535)(value)


def _check_rates(radio: Section) -> None:
    standard = radio.take("standard", choice(_DATA_RATES), "b")
    control = radio.take("rate_control", choice(_RATE_CONTROLS), "constant")
    if (standard, control) == ("n", "arf"):
        raise radio.error("rate_control", 'ns-3\'s "arf" does not know the rates of standard "n"; '
                          'use "minstrel" or "ideal"')
    rates = _DATA_RATES[standard]
    is_constant = control == "constant"
    radio.take_if(is_constant, "data_rate",
                  _rate_among(rates, f"802.11{standard} sends") if is_constant else _ANY_RATE,
                  rates[-1], f'rate_control "{control}"')
    radio.take("broadcast_rate", broadcast_rate(radio.filled), 1 if standard == "b" else 6)


def check(radio: Section) -> None:
    user = f"the {radio.filled['model']} radio"
    if has_mac(radio.filled):
        _check_rates(radio)
    else:
        radio.take("data_rate", _ANY_RATE, 11)
        radio.take("broadcast_rate", _ANY_RATE, 1)
        radio.take_if(False, "standard", choice(_DATA_RATES), None, user)
        radio.take_if(False, "rate_control", choice(_RATE_CONTROLS), None, user)
    if "rts_threshold" in radio:
        radio.take_if(has_mac(radio.filled), "rts_threshold", _rts_threshold, None, user)
    if "queue" in radio:
        radio.take("queue", integer(1, _MAX_QUEUE))
    if "routing_first" in radio:
        radio.take("routing_first", flag)
