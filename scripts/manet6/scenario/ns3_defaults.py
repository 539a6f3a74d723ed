"""The rules of [ns3]: defaults of ns-3's attributes. doc/mac.md is the manual.

The runner knows the attributes, and warns after a run of those that had no effect. The rules here
refuse the attributes that would make a result untrue.
"""

import re
from fnmatch import fnmatchcase
from typing import Any

from ..system import runner
from . import engine
from .catalogue import Catalogue
from .document import Table
from .schema import Check, Invalid, Section, flag, integer, nearest, number, show

KEY = "ns3"
_PREFIX = "ns3::"
_MANAGER = "WifiRemoteStationManager::"

# Each reason to refuse, with the patterns of its attributes.
_REFUSED = {
    "use radio.tx_power, or on other radios radio.range":
        ["WifiPhy::TxPower*", "WifiPhy::PowerDensityLimit", _MANAGER + "DefaultTxPowerLevel"],
    "use radio.rts_threshold": [_MANAGER + "RtsCtsThreshold"],
    "use radio.data_rate and radio.broadcast_rate":
        [_MANAGER + "NonUnicastMode", "ConstantRateWifiManager::*"],
    "use hop_limit": ["Ipv[46]L3Protocol::DefaultTtl", "UdpSocket::Ip*Ttl"],
    "use the flow's size": ["TcpSocket::SegmentSize"],
    "use the protocol's own section, such as [ns3-aodv]":
        ["aodv::*", "olsr::*", "dsdv::*", "dsr::*", "manet6::*"],
    "use [mobility]": ["*MobilityModel::*", "*PositionAllocator::*"],
    "use the keys for batteries in [nodes]": ["*Energy*::*", "*TxCurrentModel::*"],
    "the keys of [radio] make the channel, and the true links follow from them":
        ["*Propagation*Model::*", "*PreambleDetectionModel::*"],
    "a scenario's rates and true links hold for one antenna, one channel of 20 MHz at 2.4 GHz, "
    "the long guard interval and no LDPC":
        ["WifiPhy::ChannelSettings", "WifiPhy::Antennas", "WifiPhy::MaxSupported*",
         "HtConfiguration::*"],
    "it would change every random draw of this kind in ns-3": ["*RandomVariable*::*"],
    "it would write files outside the results": ["Minstrel*::Print*"],
}
# The other radios have ranges, which these would falsify. The values are in dB or dBm.
_ONLY_ON_LOG_DISTANCE = {
    "WifiPhy::RxNoiseFigure": number(0, 40), "WifiPhy::RxSensitivity": number(-120, -40),
    "WifiPhy::TxGain": number(-100, 100), "WifiPhy::RxGain": number(-100, 100),
    "WifiPhy::CcaEdThreshold": number(-120, 0), "WifiPhy::CcaSensitivity": number(-120, 0)}
# By radio model: these change which frames arrive, in a way that its link map does not know.
_REFUSED_ON = {
    "log-distance": [_MANAGER + "FragmentationThreshold", "WifiPhy::ShortPlcpPreambleSupported"],
    "two-ray": ["WifiPhy::FrameCaptureModel"]}
_TIME = re.compile(r"[0-9]*\.?[0-9]+(e[-+]?[0-9]+)?(ns|us|ms|s|min|h|d)")
_QUEUE_SIZE = re.compile(r"[1-9][0-9]{0,8}[kKM]?i?[pB]")


def _matching(pattern: re.Pattern[str], form: str) -> Check[str]:
    def check(value: Any) -> str:
        if not isinstance(value, str) or not pattern.fullmatch(value):
            raise Invalid(f"must be {form}, not {show(value)}")
        return value
    return check


def _plain(value: Any) -> Any:
    if not isinstance(value, (str, int, float)):
        raise Invalid(f"must be a number, true, false or text in quotes, not {show(value)}")
    return value


_NARROWER: dict[str, Check[Any]] = {
    **_ONLY_ON_LOG_DISTANCE, _MANAGER + "MaxSsrc": integer(1, 255),
    _MANAGER + "MaxSlrc": integer(1, 255),
    # ns-3's wifi would take a number of bytes for one of packets.
    "WifiMacQueue::MaxSize": _matching(re.compile(r"[1-9][0-9]{0,8}[kKM]?i?p"),
                                       'packets, as in "50p"'),
    # IPv6 needs 1,280 bytes.
    "WifiNetDevice::Mtu": integer(1280, 2296)}
# ns-3 itself would read -1 as 4294967295, and would take a negative time.
_BY_KIND: dict[str, Check[Any]] = {
    "BooleanValue": flag, "UintegerValue": integer(0, 2 ** 64 - 1),
    "IntegerValue": integer(-2 ** 63, 2 ** 63 - 1), "DoubleValue": number(-1e300, 1e300),
    "TimeValue": _matching(_TIME, 'a time with its unit, as in "500ms"'),
    "QueueSizeValue": _matching(_QUEUE_SIZE, 'packets or bytes, as in "50p" or "64000B"')}


def _find_refusal(short: str, declared: Table, radio: Table) -> str | None:
    model = radio["model"]
    for reason, patterns in _REFUSED.items():
        if any(fnmatchcase(short, pattern) for pattern in patterns):
            return reason
    if short in _ONLY_ON_LOG_DISTANCE and model in ("disk", "two-ray"):
        return (f"the {model} radio has radio.range and radio.carrier_sense_range in its place; "
                'it needs model = "log-distance"')
    if short in _REFUSED_ON.get(model, []):
        return f"the true links of the {model} radio would not follow it"
    if engine.is_fast(radio) and declared["group"] == "Wifi" and short not in engine.DEFAULTS:
        return 'the fast engine lacks it; use radio.engine = "ns3"'
    if not declared["can_be_set"]:
        return "ns-3 has no default for it that all nodes can share, and sets it in each node"
    return None


def _value_of(name: str, declared: Table) -> Check[Any]:
    def check(value: Any) -> Any:
        kind = declared["kind"].removeprefix(_PREFIX)
        rule = _NARROWER.get(name.removeprefix(_PREFIX), _BY_KIND.get(kind, _plain))
        text = value if isinstance(rule(value), str) else show(value)
        if not runner.takes_default(name, text):
            raise Invalid(f"ns-3 does not take {show(value)}"
                          + f"; it wants {declared['form']}" * bool(declared["form"]))
        return value
    return check


def _check_against_minstrel(section: Section, radio: Table) -> None:
    for name in (f"{_PREFIX}{_MANAGER}MaxSsrc", f"{_PREFIX}{_MANAGER}MaxSlrc"):
        if name in section and radio.get("rate_control") == "minstrel":
            raise section.error(name, "cannot be set with Minstrel, which decides by itself how "
                                "often a frame is tried")


def check(top: Section, catalogue: Catalogue) -> None:
    if KEY not in top:
        return
    catalogue.load()
    known = runner.list_attributes()
    given, radio = top.get(KEY), top.filled["radio"]
    for name in given if isinstance(given, dict) else []:
        if name not in known:
            raise top.error(f"{KEY}.{name}", "ns-3 has no such attribute; the nearest is "
                            f'"{nearest(name, known)}"')
    section = top.section(KEY, known)
    for name in given:
        if reason := _find_refusal(name.removeprefix(_PREFIX), known[name], radio):
            raise section.error(name, f"cannot be set: {reason}")
        section.take(name, _value_of(name, known[name]))
    _check_against_minstrel(section, radio)
