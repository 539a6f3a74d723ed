"""The words and units by which figures and tables name a study's axes, values and metrics."""

import json
import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from ..report.distributions import QUANTITIES
from ..report.engines import NS3
from ..scenario.catalogue import Catalogue
from ..scenario.document import split_key
from ..scenario.parameters import nanoseconds
from ..scenario.schema import Invalid
from ..system.errors import as_typed
from .metrics import METRICS

Label = str | float
"""A value of an axis."""
Names = dict[str, str]
"""The user's own words for protocols, axes, values and metrics."""

# By a scenario's key, without the numbers that choose from lists.
KEY_LABELS = {
    "duration": "Duration (s)",
    "warmup": "Warm-up (s)",
    "deadline": "Deadline (s)",
    "hop_limit": "Hop limit",
    "radio.model": "Radio model",
    "radio.engine": "Engine",
    "radio.range": "Radio range (m)",
    "radio.carrier_sense_range": "Carrier-sense range (m)",
    "radio.standard": "802.11 standard",
    "radio.data_rate": "Data rate (Mb/s)",
    "radio.broadcast_rate": "Broadcast rate (Mb/s)",
    "radio.rate_control": "Rate control",
    "radio.rts_threshold": "RTS threshold (bytes)",
    "radio.exponent": "Path-loss exponent",
    "radio.reference_loss": "Path loss at 1 m (dB)",
    "radio.tx_power": "Transmit power (dBm)",
    "radio.fading": "Nakagami m",
    "radio.shadowing": "Shadowing deviation (dB)",
    "radio.shadowing_distance": "Shadowing distance (m)",
    "radio.power_spread": "Spread of transmit power (dB)",
    "radio.queue": "Queue length (packets)",
    "radio.routing_first": "Priority for routing",
    "radio.cull": "Culling of distant receivers",
    "walls": "Walls",
    "walls.from": "Start of the wall (m)",
    "walls.to": "End of the wall (m)",
    "walls.loss": "Wall loss (dB)",
    "nodes.count": "Number of nodes",
    "nodes.area": "Area (m)",
    "nodes.positions": "Position (m)",
    "nodes.gateways": "Gateways",
    "nodes.trace": "Movement trace",
    "nodes.topology": "Topology",
    "nodes.activity": "Activity file",
    "nodes.heights": "Heights",
    "nodes.battery": "Battery energy (J)",
    "nodes.mains": "Nodes on mains power",
    "nodes.transmit_watts": "Power when sending (W)",
    "nodes.receive_watts": "Power when receiving (W)",
    "nodes.idle_watts": "Power when idle (W)",
    "nodes.protocols": "Protocols of the nodes",
    "nodes.addresses": "Addressing",
    "nodes.prefix": "Address prefix",
    "nodes.first_address": "First address",
    "mobility.model": "Mobility model",
    "mobility.speed": "Speed (m/s)",
    "mobility.pause": "Pause time (s)",
    "mobility.alpha": "Gauss-Markov α",
    "mobility.step": "Time between turns (s)",
    "mobility.speed_variation": "Variation of speed",
    "mobility.direction_deviation": "Deviation of direction (degrees)",
    "mobility.pitch_deviation": "Deviation of pitch (degrees)",
    "mobility.groups": "Number of groups",
    "mobility.group_size": "Group size (nodes)",
    "mobility.radius": "Group radius (m)",
    "mobility.member_speed": "Speed within the group (m/s)",
    "flows": "Flows",
    "flows.from": "Source",
    "flows.to": "Destination",
    "flows.count": "Number of flows",
    "flows.kind": "Kind of traffic",
    "flows.pattern": "Traffic pattern",
    "flows.on_time": "On time (s)",
    "flows.off_time": "Off time (s)",
    "flows.distribution": "Distribution of on and off times",
    "flows.shape": "Pareto shape",
    "flows.rate": "Rate of each flow (packets/s)",
    "flows.size": "Payload size (bytes)",
    "flows.bytes": "Transfer size (bytes)",
    "flows.start": "Start of flows (s)",
    "flows.stop": "End of flows (s)",
    "flows.distinct": "Distinct sources",
    "flows.address": "Kind of address",
    "events": "Events",
    "events.at": "Time of the event (s)",
    "events.cut": "Link cut",
    "events.mute": "Link muted",
    "events.restore": "Link restored",
    "events.stop": "Node stopped",
    "events.start": "Node started",
    "events.move": "Node moved",
    "events.to": "Goal of the move (m)",
    "events.speed": "Speed of the move (m/s)",
    "sharing.objects": "Number of objects",
    "sharing.copies": "Copies of each object",
    "sharing.size": "Object size (bytes)",
    "sharing.rate": "Search rate of each node (1/s)",
    "sharing.arrivals": "Arrival of searches",
    "sharing.retrieve": "Retrieval",
    "sharing.start": "Start of searches (s)",
    "sharing.stop": "End of searches (s)",
}
_COUNT_OF = "Number of "
_SIDES = ["Width of the area (m)", "Depth of the area (m)", "Height of the space (m)"]
_RANGES = ("mobility.speed", "mobility.pause", "flows.start")
_ACRONYMS = {"ack", "areq", "arp", "cts", "dad", "hna", "mid", "rerr", "rrep", "rreq", "rts", "tc",
             "tcp", "ttl"}
_ABBREVIATIONS = {"len": "length", "max": "maximum", "min": "minimum"}
# A parameter declares only that it is a number. Its help says of what.
_UNIT_IN_HELP = re.compile(r"\b(?:in|many) (dBm|dB|bytes|[kM]b/s|m/s|hops)\b")


class Quantity(NamedTuple):
    words: str
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.words} ({self.unit})" if self.unit else self.words


def _parse(label: str) -> Quantity:
    match = re.fullmatch(r"(.+) \(([^()]+)\)", label)
    return Quantity(match[1], match[2]) if match else Quantity(label)


def _capitalise(words: str) -> str:
    return words[:1].upper() + words[1:]


def _spell_out(parameter: str) -> str:
    """RreqRateLimit becomes "RREQ rate limit"."""
    words = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+", parameter)
    return _capitalise(" ".join(
        word.upper() if word.lower() in _ACRONYMS or word.isupper()
        else _ABBREVIATIONS.get(word.lower(), word.lower()) for word in words)) or parameter


def format_number(value: float) -> str:
    return f"{value:.12g}"


def as_numbers(axis: str, labels: Collection[Label]) -> list[float] | None:
    """None unless all are numbers. A parameter's time, such as "250ms", counts in seconds."""
    try:
        numbers = [nanoseconds(label) / 1e9 if isinstance(label, str) else label
                   for label in labels]
    except Invalid:
        return None
    has_text = any(isinstance(label, str) for label in labels)
    return None if has_text and not _is_parameter(axis) else list(map(float, numbers))


def _is_parameter(axis: str) -> bool:
    return "." in axis and (axis.rpartition(".")[2][:1].isupper() or "::" in axis)


def _find_declared_unit(section: str, name: str, catalogue: Catalogue) -> str:
    """The section's own declaration comes first. A variant's section has none."""
    for protocol in sorted(catalogue.protocols.values(), key=lambda each: each.name != section):
        if declared := protocol.parameters.get(name):
            match = _UNIT_IN_HELP.search(declared["help"])
            return "s" if declared["unit"] == "time" else match[1] if match else ""
    return "s" * any(peer["attributes"].get(name, {}).get("type") == "ns3::TimeValue"
                     for peer in catalogue.described["peers"].values())


def _describe_key(key: str, labels: Collection[Label], catalogue: Catalogue) -> Quantity:
    steps = split_key(key)
    plain = ".".join(step for step in steps if not step.isdigit())
    if _is_parameter(key):
        is_time = any(isinstance(label, str) and label[-1:].isalpha()
                      for label in labels) and as_numbers(key, labels)
        name = steps[-1].rpartition("::")[2]
        unit = "" if "::" in key else _find_declared_unit(steps[0], name, catalogue)
        return Quantity(_spell_out(name), "s" if is_time else unit)
    if plain not in KEY_LABELS:
        return Quantity(_capitalise(plain.replace("_", " ").replace(".", " ")))
    quantity = _parse(KEY_LABELS[plain])
    if steps[-1] not in ("0", "1", "2"):
        return quantity
    index = int(steps[-1])
    if plain == "nodes.area":
        return _parse(_SIDES[index])
    if plain == "nodes.positions" and len(steps) == 4:
        return Quantity(f"{'xyz'[index]} coordinate of node {steps[2]}", quantity.unit)
    if plain in _RANGES:
        words = quantity.words.lower()
        return Quantity(f"{'Maximum' if index else 'Minimum'} {words}", quantity.unit)
    return quantity


def _describe_axis(axis: str, labels: Collection[Label], catalogue: Catalogue) -> Quantity:
    if "." in axis or axis in KEY_LABELS:
        return _describe_key(axis, labels, catalogue)
    # An axis of cases, such as [cases.pause], has the unit of the one key with that name.
    units = {_parse(label).unit for key, label in KEY_LABELS.items() if key.endswith(f".{axis}")}
    is_numeric = as_numbers(axis, labels) is not None
    return Quantity(_capitalise(axis.replace("_", " ")),
                    units.pop() if is_numeric and len(units) == 1 else "")


def _spell_value(axis: str, label: Label) -> str:
    if not isinstance(label, str):
        return format_number(label)
    if "." not in axis:
        return label
    if axis == "radio.engine" and label == NS3:
        return "ns-3"
    if re.fullmatch(r"\[[-0-9.]+(, [-0-9.]+)+\]", label):
        sign = " × " if axis == "nodes.area" else "–" if axis.endswith(
            tuple(key.partition(".")[2] for key in _RANGES)) else None
        return sign.join(map(format_number, json.loads(label))) if sign else label
    return {"true": "on", "false": "off"}.get(label, label)


class Labeller:
    """Gives the user's name for a thing if there is one, and otherwise the default."""

    def __init__(self, axes: Mapping[str, Collection[Label]], catalogue: Catalogue,
                 names: Names) -> None:
        self._names = names
        self._axes = {"protocol": Quantity("Protocol")}
        described = {axis: _describe_axis(axis, labels, catalogue) for axis, labels in axes.items()}
        for axis, quantity in described.items():
            if list(described.values()).count(quantity) > 1:
                quantity = quantity._replace(words=f"{quantity.words} in {axis.rpartition('.')[0]}")
            self._axes[axis] = quantity

    def _quantity(self, key: str, default: Quantity) -> Quantity:
        found = _parse(self._names[key]) if key in self._names else default
        return Quantity(*map(as_typed, found))

    def axis(self, axis: str) -> Quantity:
        return self._quantity(axis, self._axes[axis])

    def metric(self, name: str) -> Quantity:
        """Also for the quantity of a distribution."""
        return self._quantity(name, _parse(METRICS[name].label if name in METRICS
                                           else QUANTITIES[name].label))

    def _find_name(self, axis: str, label: Label) -> str | None:
        return self._names.get(f"{axis}.{label}") or (
            self._names.get(label) if isinstance(label, str) else None)

    def value(self, axis: str, label: Label) -> str:
        """For a place where the axis is named already, such as a tick."""
        if self._axes[axis].unit == "s" and (numbers := as_numbers(axis, [label])):
            return as_typed(self._find_name(axis, label) or format_number(numbers[0]))
        return as_typed(self._find_name(axis, label) or _spell_value(axis, label))

    def setting(self, labels: Mapping[str, Label]) -> str:
        """For a legend or a title, as in "20 flows, Pause time: 30 s"."""
        return ", ".join(self._state(axis, label) for axis, label in labels.items())

    def _state(self, axis: str, label: Label) -> str:
        (words, unit), value = self.axis(axis), self.value(axis, label)
        if (isinstance(label, str) and "." not in axis) or self._find_name(axis, label):
            return value
        if words.startswith(_COUNT_OF) and not isinstance(label, str) and label != 1:
            return f"{value} {words.removeprefix(_COUNT_OF)}"
        # A word such as "none" has no unit.
        return f"{words}: {value} {unit * (not value[-1:].isalpha())}".rstrip()
