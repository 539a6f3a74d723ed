"""The rules of [radio] and [[walls]]: how far signals carry."""

from typing import Any

from . import engine, wifi
from .limits import MAX_METRES
from .schema import Invalid, Section, choice, flag, number, pair_of, show

KEYS = ["radio", "walls"]

_MODELS = ["disk", "log-distance", "two-ray", "ideal", "measured"]
_MODELS_WITH_PATH_LOSS = ["log-distance", "two-ray"]
_NS2_CARRIER_SENSE_RANGE = 550
_MAX_WALLS = 10_000


def _fading(value: Any) -> float:
    if 0 < number(0, 1000)(value) < 0.5:
        raise Invalid(f"must be 0 for none, or a Nakagami m of 0.5 or more, not {show(value)}")
    return number(0, 1000)(value)


_LOG_DISTANCE_KEYS = {"exponent": (number(1, 10), 3), "reference_loss": (number(0, 200), 40.05),
                      "tx_power": (number(-100, 100), 16.02), "fading": (_fading, 0)}


def _check_carrier_sense(radio: Section, model: str, user: str) -> None:
    key = "carrier_sense_range"
    if model != "two-ray" and key not in radio:
        return
    reach = radio.filled.get("range", 0)
    radio.take_if(model in ("disk", "two-ray"), key, number(0, MAX_METRES, above=True),
                  max(reach, _NS2_CARRIER_SENSE_RANGE), user)
    if radio.filled.get(key, reach) < reach:
        raise radio.error(key, f"must be at least radio.range, which is {reach:.15g}, "
                               f"not {radio.filled[key]:.15g}")


def _check_unevenness(radio: Section, model: str, user: str) -> None:
    """These keys are filled in only if given, so that other scenarios' results stay the same."""
    if "shadowing" in radio:
        radio.take_if(model == "log-distance", "shadowing", number(0, 30), None, user)
    radio.take_if("shadowing" in radio.filled, "shadowing_distance", number(0.1, MAX_METRES), 50,
                  "a radio without shadowing" if model == "log-distance" else user)
    if "power_spread" in radio:
        radio.take_if(model in _MODELS_WITH_PATH_LOSS, "power_spread", number(0, 60), None, user)


def _check_walls(top: Section, model: str, user: str) -> None:
    if "walls" not in top:
        return
    walls = top.sections("walls", ["from", "to", "loss"])
    if len(walls) > _MAX_WALLS:
        raise top.error("walls", f"there may be at most {_MAX_WALLS:,}, not {len(walls):,}")
    end = pair_of(number(-MAX_METRES, MAX_METRES), "[x, y], since a wall has no top")
    for wall in walls:
        if wall.take("from", end) == wall.take("to", end):
            raise wall.error("to", "must differ from the wall's other end")
        wall.take("loss", number(0, 1000))
    if model not in _MODELS_WITH_PATH_LOSS:
        del top.filled["walls"]
        top.note("walls", f'{user} does not use them; they need "log-distance" or "two-ray"')


def check(top: Section) -> None:
    radio = top.section("radio", [
        "model", "range", "carrier_sense_range", *wifi.KEYS, engine.KEY, "cull",
        *_LOG_DISTANCE_KEYS, "shadowing", "shadowing_distance", "power_spread"])
    nodes = top.get("nodes") if isinstance(top.get("nodes"), dict) else {}
    has_links = "topology" in nodes
    model = radio.take("model", choice(_MODELS),
                       "measured" if "links" in nodes else "ideal" if has_links else "disk")
    if has_links and model != "ideal":
        raise radio.error("model", 'must be "ideal" with nodes.topology, which has no distances')
    if model == "measured" and "links" not in nodes:
        raise radio.error("model", '"measured" needs nodes.links, the file of measured links')
    user = "a topology" if has_links else f"the {model} radio"
    metres = number(1, MAX_METRES) if model == "two-ray" else number(0, MAX_METRES, above=True)
    radio.take_if(model not in ("log-distance", "measured") and not has_links, "range", metres, 250,
                  user)
    _check_carrier_sense(radio, model, user)
    wifi.check(radio)
    engine.check(radio)
    radio.take_if(wifi.has_mac(radio.filled), "cull", flag, True, user)
    for key, (rule, default) in _LOG_DISTANCE_KEYS.items():
        radio.take_if(model == "log-distance", key, rule, default, user)
    _check_unevenness(radio, model, user)
    _check_walls(top, model, user)
