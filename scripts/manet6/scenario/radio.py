"""The rules of [radio]: how far signals carry."""

from typing import Any

from . import wifi
from .limits import MAX_METRES
from .schema import Invalid, Section, choice, flag, number, show

KEYS = ["radio"]


def _fading(value: Any) -> float:
    if 0 < number(0, 1000)(value) < 0.5:
        raise Invalid(f"must be 0 for none, or a Nakagami m of 0.5 or more, not {show(value)}")
    return number(0, 1000)(value)


def check(top: Section) -> None:
    propagation = {"exponent": (number(1, 10), 3), "reference_loss": (number(0, 200), 40.05),
                   "tx_power": (number(-100, 100), 16.02), "fading": (_fading, 0)}
    radio = top.section("radio", ["model", "range", *wifi.RADIO_KEYS, "cull", *propagation])
    has_links = isinstance(top.get("nodes"), dict) and "topology" in top.get("nodes")
    model = radio.take("model", choice(["disk", "log-distance", "ideal"]),
                       "ideal" if has_links else "disk")
    if has_links and model != "ideal":
        raise radio.error("model", 'must be "ideal" with nodes.topology, which has no distances')
    user = "a topology" if has_links else f"the {model} radio"
    radio.take_if(model != "log-distance" and not has_links, "range",
                  number(0, MAX_METRES, above=True), 250, user)
    wifi.check(top, radio)
    radio.take_if(model != "ideal", "cull", flag, True, user)
    for key, (rule, default) in propagation.items():
        radio.take_if(model == "log-distance", key, rule, default, user)
