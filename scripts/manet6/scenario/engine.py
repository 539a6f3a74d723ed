"""radio.engine: what simulates the MAC. doc/engines.md is the manual."""

from .document import Table
from .schema import Section, choice, show
from .wifi import has_mac

KEY = "engine"
# The defaults of ns-3's wifi that the fast engine follows.
DEFAULTS = ["WifiMacQueue::MaxDelay", "WifiMacQueue::MaxSize", "WifiNetDevice::Mtu",
            "WifiRemoteStationManager::MaxSsrc", "WifiRemoteStationManager::MaxSlrc",
            "WifiPhy::RxNoiseFigure", "WifiPhy::RxSensitivity", "WifiPhy::TxGain",
            "WifiPhy::RxGain", "WifiPhy::CcaEdThreshold", "WifiPhy::CcaSensitivity"]
_ALL_THAT_FAST_HAS = {"standard": "b", "rate_control": "constant"}


def is_fast(radio: Table) -> bool:
    return radio.get(KEY) == "fast"


def with_engine(scenario: Table, name: str) -> Table:
    """A copy of a scenario as it was written."""
    return scenario | {"radio": scenario.get("radio", {}) | {KEY: name}}


def check(radio: Section) -> None:
    """The key is filled in only if given, so that other scenarios' results stay the same."""
    if KEY in radio:
        radio.take_if(has_mac(radio.filled), KEY, choice(["ns3", "fast"]), None,
                      f"the {radio.filled['model']} radio")
    for key, only in _ALL_THAT_FAST_HAS.items():
        if is_fast(radio.filled) and radio.filled[key] != only:
            raise radio.error(key, f"the fast engine lacks {show(radio.filled[key])}; use "
                                   f'{show(only)}, or radio.engine = "ns3"')
