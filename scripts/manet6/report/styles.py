"""The colour and marker of each protocol in figures."""

import itertools
import zlib
from collections.abc import Iterable
from typing import NamedTuple

from ..scenario.catalogue import DIRECT, MIXED, Catalogue

# Mostly Okabe and Ito's colours, which readers with any colour vision can tell apart. Each pair is
# for a protocol's two presets. The built-in protocols take them in the order of their list.
_BUILTIN_COLOURS = [("#0072b2", "#56b4e9"), ("#882255", "#b98bd1"), ("#117733", "#8fca7f"),
                    ("#332288", "#9999dd"), ("#aa4499", "#ddaacc"), ("#a6611a", "#dfc27d")]
# None of these is near the blue of the default protocol, beside which a plugin usually runs.
_PLUGIN_COLOURS = [("#6b4a3a", "#c4a596"), ("#000000", "#a0a0a0"), ("#66a61e", "#b8dc8c"),
                   ("#7b2fe0", "#c2a3f0"), ("#e7298a", "#f4a3cb"), ("#c4001a", "#f09098"),
                   ("#b59a00", "#e3d579"), ("#00524a", "#74aaa4")]
_OTHER_COLOURS = {"ns3-aodv": "#d55e00", "ns3-aodv-tuned": "#7f2704", "ns3-olsr": "#e69f00",
                  "ns3-dsr": "#44aa99", "ns3-dsdv": "#cc79a7", "oracle": "#009e73",
                  DIRECT: "#555555", MIXED: "#999933"}
_TESTBED_COLOURS = ["#000000", "#777777", "#117733", "#999933"]
MARKERS = "osD^vP<>*h"


class Style(NamedTuple):
    colour: str
    marker: str
    testbed_colour: str
    """For its real run, which is drawn beside its simulation."""


Styles = dict[str, Style]


def _choose_plugin_colours(catalogue: Catalogue) -> dict[str, str]:
    """A plugin's name decides its colour. If another plugin has that one, it takes the next."""
    colours: dict[str, str] = {}
    free: list[int] = []
    for plugin in sorted(catalogue.plugins, key=lambda each: each.name):
        free = free or list(range(len(_PLUGIN_COLOURS)))
        wanted = zlib.crc32(plugin.name.encode()) % len(_PLUGIN_COLOURS)
        index = next((each for each in free if each >= wanted), free[0])
        free.remove(index)
        colours.update(zip(plugin.names, _PLUGIN_COLOURS[index]))
    return colours


def choose_styles(catalogue: Catalogue, running: Iterable[str] = ()) -> Styles:
    """A built-in protocol looks the same with and without plugins.

    A name in `running` that the catalogue lacks, such as a variant's, gets a colour of its own.
    """
    of_plugins = _choose_plugin_colours(catalogue)
    colours = _OTHER_COLOURS | of_plugins
    builtin = [each for each in catalogue.protocols.values() if each.names and not each.plugin]
    for index, protocol in enumerate(builtin):
        colours.update(zip(protocol.names, _BUILTIN_COLOURS[index % len(_BUILTIN_COLOURS)]))
    added = [name for name in dict.fromkeys([*catalogue.names, *running]) if name not in colours]
    spare = [colour for shade in zip(*_PLUGIN_COLOURS) for colour in shade]
    spare.sort(key=lambda colour: colour in of_plugins.values())
    names = [*sorted((name for name in catalogue.names if name in colours),
                     key=lambda name: name in of_plugins), *added]
    colours.update(zip(added, itertools.cycle(spare)))
    return {name: Style(colours[name], MARKERS[index % len(MARKERS)],
                        _TESTBED_COLOURS[index % len(_TESTBED_COLOURS)])
            for index, name in enumerate(names)}
