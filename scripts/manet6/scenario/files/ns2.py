"""Movement in ns-2's format, as setdest, BonnMotion, the ONE and SUMO write it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..movement import Point, head_for, stop_at
from ..schema import show
from . import layout, presence
from .layout import Layout
from .text import Source

_TIMED = re.compile(r"""\$ns_? at (\S+) ["{“] ?(.*?) ?["}”]""", re.IGNORECASE)
# The ONE escapes the dollar. SUMO's activity lines go to $g(N).
_COMMAND = re.compile(r"""\\?\$(node_|g)\( ?["']?([^()"']+?)["']? ?\) (.*)""", re.IGNORECASE)
_WITHOUT_MOVEMENT = re.compile(r"\\?\$god_ |set god_ ", re.IGNORECASE)
_AXES = ("x_", "y_", "z_")
_ACTIVITY = ("start", "stop")
_MAX_WORDS = 50


def matches(source: Source) -> bool:
    return any(re.search(r"\$(node_|ns_|god_)", text.partition("#")[0], re.IGNORECASE)
               for _, text in source.head)


class _Command(NamedTuple):
    time: float
    verb: str
    """An axis, "setdest", "switch", "start" or "stop"."""
    values: tuple[float, ...]


@dataclass
class _Node:
    first_line: int
    start: dict[str, float] = field(default_factory=dict)
    commands: list[_Command] = field(default_factory=list)

    def select(self, verb: str) -> list[_Command]:
        return [command for command in self.commands if command.verb == verb]


def _parse_command(source: Source, line: int, words: list[str],
                   is_activity: bool) -> tuple[str, tuple[float, ...]]:
    verb, *rest = [word.lower() for word in words]
    if verb in _ACTIVITY and not rest and is_activity:
        return verb, ()
    if is_activity:
        raise source.error(line, f"{show(' '.join(words))} is neither start nor stop")
    if verb == "set" and len(rest) == 2 and rest[0] in _AXES:
        return rest[0], (layout.parse_metres(source, line, rest[1]),)
    if verb == "switch" and rest in (["on"], ["off"]):
        return verb, (rest == ["on"],)
    if verb != "setdest" or len(rest) not in (3, 4):
        raise source.error(line, f"{show(' '.join(words))} is none of: set X_ METRES, setdest X Y "
                           "SPEED, setdest X Y Z SPEED, switch ON, switch OFF")
    speed = layout.parse_number(source, line, rest[-1], "a speed")
    if speed < 0:
        raise source.error(line, f"a speed must be 0 or more, not {speed:g}")
    return verb, (*(layout.parse_metres(source, line, text) for text in rest[:-1]), speed)


def _clean_lines(source: Source) -> Iterator[tuple[int, str]]:
    """The lines without comments, and with single spaces between words."""
    for line, whole in source.lines():
        words = whole.partition("#")[0].split(maxsplit=_MAX_WORDS)
        if text := " ".join(words).rstrip("; "):
            yield line, text


def _gather(source: Source) -> dict[str, _Node]:
    nodes: dict[str, _Node] = {}
    for count, (line, text) in enumerate(_clean_lines(source)):
        layout.check_size(source, line, count)
        timed = _TIMED.fullmatch(text)
        command = _COMMAND.fullmatch(timed[2] if timed else text)
        if _WITHOUT_MOVEMENT.match(timed[2] if timed else text):
            continue
        if not command and count == 0 and "$" not in text:
            source.note(line, "skipped as a title")
            continue
        if not command or not command[3].strip():
            raise source.error(line, f"{show(text)} is not a command for a $node_(N), alone or in "
                               '$ns_ at TIME "..."')
        name = layout.name_of(command[2])
        node = nodes.get(name) or nodes.setdefault(name, _Node(line))
        verb, values = _parse_command(source, line, command[3].split(maxsplit=_MAX_WORDS),
                                      command[1].lower() == "g")
        if timed or verb not in _AXES:
            time = layout.parse_time(source, line, timed[1]) if timed else 0
            node.commands.append(_Command(time, verb, values))
        elif node.start.setdefault(verb, values[0]) != values[0]:
            raise source.error(line, f"node {command[2]} has been given another {verb.upper()}")
    for node in nodes.values():
        # If commands have the same time, those that set the position come before setdest.
        node.commands.sort(key=lambda command: (command.time, command.verb not in _AXES))
    return nodes


def _find_start(source: Source, name: str, node: _Node) -> dict[str, float]:
    start = node.start | {verb: values[0] for time, verb, values in node.commands
                          if time == 0 and verb in _AXES}
    if not {"x_", "y_"} <= set(start):
        is_activity = not start and all(command.verb in _ACTIVITY for command in node.commands)
        raise source.error(node.first_line, f"node {name} has no set X_ and set Y_ to start from"
                           + "; a file of SUMO's activity belongs under nodes.activity"
                           * is_activity)
    # BonnMotion's DisasterArea model writes a status of 0, 1 or 2 after the speed, and no Z_.
    fourths = {move.values[3] for move in node.select("setdest") if len(move.values) == 4}
    if "z_" not in start and fourths and fourths <= {0, 1, 2}:
        raise source.error(node.first_line, f"node {name} has no set Z_, so its setdest may be X Y "
                           "Z SPEED or X Y SPEED STATUS; add Z_, or convert with NSFile -d")
    return start


def _jump_to_height(track: list[Point], time: float, height: float) -> None:
    """A node that is on its way goes on at the new height, and arrives at the same time."""
    goal = track[-1]
    stop_at(track, time)
    track.append(track[-1]._replace(z=height))
    if goal.time > time:
        track.append(goal._replace(z=height))


def _follow(start: dict[str, float], node: _Node) -> list[Point]:
    """If two commands have the same time, the later line wins, as in ns-2."""
    track = [Point(0, start["x_"], start["y_"], start.get("z_", 0))]
    for time, verb, values in node.commands:
        if verb != "setdest" and (verb not in _AXES or time == 0):
            continue
        if verb == "z_":
            if any(point.z != values[0] for point in track[-2:]):
                _jump_to_height(track, time, values[0])
            continue
        stop_at(track, time)
        if verb != "setdest":
            at = track[-1]
            track.append(at._replace(x=values[0]) if verb == "x_" else at._replace(y=values[0]))
        elif values[-1] > 0:
            head_for(track, values[:-1], values[-1])
    return track


def _changes(node: _Node) -> list[presence.Change]:
    starts, stops = ([command.time for command in node.select(verb)] for verb in _ACTIVITY)
    return (presence.from_activity(starts, stops)
            + [(command.time, bool(command.values[0])) for command in node.select("switch")])


def _count_absent(nodes: list[_Node], tracks: list[list[Point]]) -> int:
    """SUMO's first setdest for a vehicle is to its start. One more follows at each time step."""
    trips = [(moves, track[0]) for node, track in zip(nodes, tracks)
             if (moves := node.select("setdest"))]
    if any(moves[0].values[:2] != start[1:3] for moves, start in trips) or any(
            map(_changes, nodes)):
        return 0
    return presence.count_absent([[move.time for move in moves] for moves, _ in trips])


def read(source: Source, with_heights: bool) -> Layout:
    found = _gather(source)
    nodes = {name: found[name] for name in layout.number_nodes(source, found)}
    tracks = layout.keep_heights_if(with_heights, source, [
        _follow(_find_start(source, name, node), node) for name, node in nodes.items()])
    switches = [switch for number, node in enumerate(nodes.values())
                for switch in presence.switches_of(number, _changes(node))]
    return Layout(list(nodes), tracks, switches, absent=_count_absent(list(nodes.values()), tracks))


def add_activity(source: Source, network: Layout) -> Layout:
    """`source` is SUMO's activity file. It replaces the switches of the nodes that it names."""
    numbers = {name: number for number, name in enumerate(network.names)}
    switches = defaultdict(list)
    for switch in network.switches:
        switches[switch[1]].append(switch)
    nodes = _gather(source) if matches(source) else {}
    if not any(map(_changes, nodes.values())):
        raise source.error(None, 'has no line such as $ns_ at 5 "$g(0) start", which SUMO\'s '
                           "traceExporter writes with --ns2activity-output")
    for name, node in nodes.items():
        if name not in numbers:
            raise source.error(node.first_line, f"the network's file has no node {show(name)}")
        switches[numbers[name]] = presence.switches_of(numbers[name], _changes(node))
    if len(nodes) < len(numbers):
        source.note(None, f"it names {len(nodes)} of the {len(numbers)} nodes, and does not switch "
                    "the others")
    return replace(network, switches=[each for node in sorted(switches) for each in switches[node]],
                   notes=network.notes + source.notes, absent=0)
