"""The rules of [mobility], and the walk that they give to each node."""

from . import walks
from .document import Table
from .limits import MAX_METRES, MAX_NODES, MAX_SECONDS, MAX_WAYPOINTS
from .schema import Check, Section, choice, integer, number
from .values import random_stream, seconds, span

KEY = "mobility"
_WAYPOINT, _STEADY_STATE, _GAUSS_MARKOV, _GROUP = _MODELS = (
    "random-waypoint", "steady-state-waypoint", "gauss-markov", "group")
_KEYS = ["model", "speed", "pause", "alpha", "step", "speed_variation", "direction_deviation",
         "pitch_deviation", "groups", "group_size", "radius", "member_speed"]
_LEAST_STEADY_SPEED = 1e-6

_speed = number(0, 1e4)


def _check_gauss_markov(mobility: Section, is_used: bool, user: str, area: walks.Box) -> None:
    rules: dict[str, tuple[Check[float], float]] = {
        "alpha": (number(0, 1), 0.75), "step": (number(0.001, MAX_SECONDS), 1),
        "speed_variation": (number(0, 1), 0.2), "direction_deviation": (number(0, 360), 45)}
    for key, (rule, default) in rules.items():
        mobility.take_if(is_used, key, rule, default, user)
    mobility.take_if(is_used and area.z > 0, "pitch_deviation", number(0, 90), 10,
                     "a flat area" if is_used else user)


def _check_groups(mobility: Section, is_used: bool, user: str) -> None:
    if "groups" in mobility and "group_size" in mobility:
        raise mobility.error("groups", "cannot be used together with mobility.group_size")
    mobility.take_if(is_used, "groups" if "groups" in mobility else "group_size",
                     integer(1, MAX_NODES), 5, user)
    mobility.take_if(is_used, "radius", number(0.001, MAX_METRES), 50, user)
    mobility.take_if(is_used, "member_speed", _speed,
                     sum(walks.bounds_of(mobility.filled["speed"])) / 2 / 5, user)


def _check_room(mobility: Section, walkers: int, area: walks.Box, duration: float) -> None:
    filled = mobility.filled
    if filled.get("groups", 0) > walkers:
        raise mobility.error("groups", f"is {filled['groups']}, but only {walkers} nodes move")
    if filled["model"] != _GAUSS_MARKOV:
        return
    if not (area.x and area.y):
        raise mobility.error("model", f"{_GAUSS_MARKOV} needs an area whose x and y are above 0")
    if walkers * duration / filled["step"] > MAX_WAYPOINTS:
        raise mobility.error("step", f"the nodes would turn more than {MAX_WAYPOINTS} times; "
                             "lengthen the step, or lower the duration")


def check(top: Section, placed_by: str | None) -> None:
    """`placed_by` is the key of [nodes] that places every node, if there is one."""
    nodes = top.filled["nodes"]
    area = walks.Box(*nodes.get("area", (0, 0)))
    mobility = top.section(KEY, _KEYS)
    model = mobility.take("model", choice(_MODELS), _WAYPOINT)
    user = f"the {model} model"
    speed = mobility.take("speed", span(_speed), [1, 20])
    if model == _STEADY_STATE and walks.bounds_of(speed)[0] < _LEAST_STEADY_SPEED:
        raise mobility.error("speed", f"{model} needs a least speed above 0, such as 1. With 0 the "
                             "nodes get slower for ever, so there is no steady state")
    mobility.take_if(model != _GAUSS_MARKOV, "pause", span(seconds), 0, user)
    _check_gauss_markov(mobility, model == _GAUSS_MARKOV, user, area)
    _check_groups(mobility, model == _GROUP, user)
    if placed_by:
        mobility.note("", f"moves no node, because nodes.{placed_by} places every node")
    else:
        _check_room(mobility, nodes["count"] - len(nodes["positions"]), area,
                    top.filled["duration"])


def _group_of(scenario: Table, node: int) -> int:
    """Both ways keep a node in its group when nodes are added."""
    mobility, index = scenario[KEY], node - len(scenario["nodes"]["positions"])
    return int(index % mobility["groups"] if "groups" in mobility
               else index // mobility["group_size"])


def walk_of(scenario: Table, node: int) -> walks.Walk:
    """For a node that has no position of its own in the scenario."""
    stream = random_stream(scenario, f"node/{node}")
    area = walks.Box(*scenario["nodes"]["area"])
    if KEY not in scenario:
        return iter([area.place(stream)])
    keys = dict(scenario[KEY])
    model = keys.pop("model")
    if model == _GAUSS_MARKOV:
        return walks.GaussMarkov(**keys).walk(stream, area)
    if model == _GROUP:
        shared = random_stream(scenario, f"group/{_group_of(scenario, node)}")
        reference = walks.random_waypoint(shared, area, keys["speed"], keys["pause"])
        return walks.group_member(stream, reference, area, keys["radius"], keys["member_speed"])
    walk = walks.steady_state_waypoint if model == _STEADY_STATE else walks.random_waypoint
    return walk(stream, area, keys["speed"], keys["pause"])
