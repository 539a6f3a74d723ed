"""Makes a small random scenario from a seed. Any key of a scenario may appear."""

import itertools
import json
import math
from random import Random

from manet6.scenario import catalogue, peers
from manet6.scenario.catalogue import CLASSIC, DIRECT, MIXED, SHARED_SECTION, list_members
from manet6.scenario.flows import MAX_SEGMENT

CATALOGUE = catalogue.builtin()
# The frames in one run, over all flows. This keeps a scenario to some tenths of a second.
FRAME_BUDGET = 1000
WIFI_MTU = 2296
RATES = {"b": (1, 2, 5.5, 11), "g": (1, 6, 11, 24, 54), "n": (6.5, 26, 65)}
# IPv6's least, Ethernet's, and wifi's.
MTUS = (1280, 1500, WIFI_MTU)
# What IPv4 or IPv6 and UDP take, alone or with a routing header or a tunnel.
OVERHEADS = (28, 36, 44, 48, 56, 64, 72, 88, 96)
# ns-3 gives up on a packet's fragments after 60 s.
LONG_RUN = 75

# Values that every protocol of the section must work with, and stay free of loops.
PARAMETERS = {
    SHARED_SECTION: {"LinkFeedback": [False, True], "Salvage": [False, True],
                     "LearnLinks": [False, True], "NeighborSets": [True],
                     "ConsecutiveHellos": [2], "MaxQueueLen": [1, 8], "MaxNeighbors": [2]},
    "aodv6": {"HelloInterval": ["300ms", "5s"], "NetDiameter": [3], "DestinationOnly": [True]},
    "heat": {"HelloInterval": ["300ms", "4s"], "AnnounceInterval": ["0s", "12s"],
             "Kappa": [0.05, 0.9], "GatewayCapacity": [10]},
    "tree": {"HeartbeatInterval": ["300ms", "4s"], "CacheSize": [0, 1], "OfferWait": ["1s"],
             "BindingLifetime": ["4s"], "OrphanTime": ["0s"]},
}


class Draw(Random):
    def chance(self, share):
        return self.random() < share

    def time(self, latest):
        """Often a whole second, because events at the same instant are a special case."""
        return round(self.uniform(0, latest), self.choice([0, 3]))

    def point(self, side):
        return [self.randint(0, side), self.randint(0, side)]


def _protocol(draw):
    """The best presets come most often, since most is promised of them."""
    return draw.choices(CATALOGUE.names, [3 if is_best(name) or name == MIXED else 1
                                          for name in CATALOGUE.names])[0]


def is_best(name):
    return name in CATALOGUE.routers and not name.endswith(CLASSIC)


def _mixture(draw, count):
    """Protocols that can share a network."""
    def kind(name):
        return CATALOGUE.is_ipv4(name), name in CATALOGUE.list_names_with("has_home_address")

    first = draw.choice(list(CATALOGUE.routers))
    mixing = [*CATALOGUE.routers, *(name for name, peer in peers.PEERS.items() if peer.mixes)]
    others = [name for name in mixing if kind(name) == kind(first)]
    return draw.choices([first, *draw.choices(others, k=2)], k=count)


def _mac(draw):
    standard = draw.choice("bbgn")
    mac = {"standard": standard, "broadcast_rate": draw.choice(RATES[standard.replace("n", "g")])}
    if draw.chance(0.3):
        mac["rate_control"] = draw.choice(["minstrel", "ideal", *["arf"] * (standard != "n")])
    else:
        mac["data_rate"] = draw.choice(RATES[standard])
    return mac | draw.choice([{}, {"rts_threshold": 0}, {"rts_threshold": 500}])


def _radio(draw):
    """Also returns about the longest link that carries data."""
    model = draw.choices(["ideal", "disk", "log-distance", "two-ray"], [3, 3, 3, 2])[0]
    radio = {"model": model}
    if draw.chance(0.4):
        radio |= {"data_rate": draw.choice(RATES["b"])} if model == "ideal" else _mac(draw)
    if draw.chance(0.25):
        radio |= draw.choice([{"queue": 3}, {"routing_first": True},
                              {"queue": 50, "routing_first": True}])
    if model in ("log-distance", "two-ray") and draw.chance(0.2):
        radio["power_spread"] = 6
    if model != "log-distance":
        radio["range"] = draw.choice([250, 250, 100])
        if model == "disk" and draw.chance(0.2):
            radio["carrier_sense_range"] = 550
        return radio, radio["range"]
    if draw.chance(0.4):
        radio["fading"] = draw.choice([0.5, 1, 3, 10])
    if draw.chance(0.2):
        radio["shadowing"] = 4
    return radio, 140 if radio.get("data_rate", 11) <= 11 else 50


def _walls(draw, reach):
    return [{"from": [x, -reach], "to": [x + draw.randint(0, reach), reach], "loss": 5}
            for x in draw.sample(range(-reach, reach), 2)]


def _positions(draw, count, reach):
    """Each near an earlier one, and now and then just out of its reach."""
    positions = [[0, 0]]
    while len(positions) < count:
        x, y = positions[-1] if draw.chance(0.5) else draw.choice(positions)
        distance = reach * draw.choices([0, 1, draw.uniform(0.2, 1.1)], [1, 1, 30])[0]
        angle = draw.uniform(0, math.tau)
        positions.append([round(x + distance * math.cos(angle)),
                          round(y + distance * math.sin(angle))])
    return positions


def _topology(draw, count):
    """A tree and some more links, of which some lose frames and some go one way."""
    pairs = {(draw.randrange(node), node) for node in range(1, count)}
    pairs |= {pair for pair in itertools.combinations(range(count), 2) if draw.chance(1.5 / count)}
    shares = draw.choice([[1], [1, 1, 1, 0.9, 0.6, 0.3], [1, 1, 1, 1, 0.7, 0]])
    return {"nodes": [{"id": node} for node in range(count)],
            "links": [{"source": one, "target": other, "source_tq": draw.choice(shares),
                       "target_tq": draw.choice(shares)} for one, other in sorted(pairs)]}


def _placement(draw, count, reach):
    """The keys of [nodes], and [mobility] if any walks."""
    if draw.chance(0.65):
        return {"positions": _positions(draw, count, reach)}, {}
    side = round(reach * math.sqrt(count) * draw.uniform(0.4, 0.9))
    nodes = {"count": count, "area": [side, side]}
    if draw.chance(0.3):
        nodes["positions"] = [draw.point(side)]
    walk = {"speed": draw.choice([2, [1, 20], [20, 60]]), "pause": draw.choice([0, [0, 5]])}
    if draw.chance(0.4):
        walk["model"] = draw.choice(["steady-state-waypoint", "gauss-markov", "group"])
    if draw.chance(0.2):
        nodes["area"].append(30)
    return nodes, {"mobility": walk} if draw.chance(0.8) else {}


def _addresses(draw, count):
    """Some nodes find their own, and of those some first try one that another has too."""
    modes = draw.choices(["auto", "fixed"], [1, draw.choice([0, 1])], k=count)
    modes[draw.randrange(count)] = "auto"
    share = draw.choice([0, 0.5])
    return {"addresses": modes,
            "first_address": {str(node): f"fd00::{draw.randint(1, 3)}" for node in range(count)
                              if modes[node] == "auto" and draw.chance(share)}}


def _size(draw):
    near_mtu = draw.choice(MTUS) - draw.choice(OVERHEADS) + draw.choice([-1, 0, 1])
    return draw.choices([512, draw.randint(1, 64), near_mtu, draw.randint(2300, 10_000), 65_000],
                        [4, 3, 6, 2, 1])[0]


def _ends(draw, count, gateways, names):
    ends = draw.sample(range(count), 2)
    ordinary = sorted(set(range(count)) - set(gateways))
    if gateways and ordinary and draw.chance(0.5):
        # For ns-3's own protocols a gateway is the internet itself.
        has_peers = set(names) & set(peers.PEERS)
        ends = [draw.choice(ordinary if has_peers else range(count)), "internet"]
        draw.shuffle(ends)
    elif (set(names) <= {*CATALOGUE.list_names_with("carries_multicast"), DIRECT}
          and draw.chance(0.3)):
        ends[1] = "all"
    elif draw.chance(0.15):
        ends = ["random", "random"]
    return ends


def _flow(draw, scenario, count, names, frames):
    """It sends about that many frames' worth."""
    source, target = _ends(draw, count, scenario["nodes"]["gateways"], names)
    kind = "udp" if target == "all" else draw.choices(["udp", "ping", "tcp"], [3, 2, 1])[0]
    duration = scenario["duration"]
    start = draw.time(min(duration - 2, 12))
    flow = {"from": source, "to": target, "kind": kind, "size": _size(draw), "start": start}
    for peer in filter(None, map(peers.PEERS.get, names)):
        flow["size"] = min(flow["size"], peer.largest_size or math.inf)
        if kind == "ping" and not CATALOGUE.described["peers"][peer.section]["carries_icmp"]:
            flow["kind"] = "udp"
    if source == "random":
        flow["count"] = 2
        frames /= 2
    if (set(names) & set(CATALOGUE.list_names_with("has_home_address"))
            and target not in ("all", "internet")):
        flow["address"] = draw.choice(["home", "home", "current"])
    if kind == "tcp":
        size = min(flow["size"], MAX_SEGMENT)
        if draw.chance(0.2):
            return flow | {"size": size, "stop": round(start + 0.1, 3)}
        return flow | {"size": size, "bytes": draw.randint(1, round(size * frames))}
    if draw.chance(0.2):
        flow["pattern"] = draw.choice(["poisson", "on-off"])
    # A burst overflows the queues.
    seconds = draw.choice([0.2, 3, duration - start, duration - start])
    packets = frames / math.ceil(flow["size"] / WIFI_MTU) * draw.choice([0.1, 0.3, 1])
    return flow | {"stop": round(start + seconds, 3), "rate": round(max(packets, 1) / seconds, 3)}


def _events(draw, scenario, count, links, reach):
    """A fault is often undone later. `reach` is None if nodes have no positions."""
    duration = scenario["duration"]
    events = []
    for _ in range(draw.choice([0, 0, 0, 1, 1, 2, 4, 8])):
        at = draw.time(duration - 1)
        pair = draw.sample(draw.choice(links), 2)
        node = draw.choice([*range(count), *scenario["nodes"]["gateways"] * 2])
        action = draw.choice(["cut", "mute", "stop", "start", *["move"] * bool(reach)])
        events.append({"at": at, action: pair if action in ("cut", "mute") else node})
        if action == "move":
            events[-1] |= {"to": draw.point(2 * reach)} | draw.choice([{}, {"speed": 40}])
        elif action != "start" and draw.chance(0.6):
            events.append({"at": round(at + draw.time(min(duration - 1 - at, 8)), 3)}
                          | ({"start": node} if action == "stop" else {"restore": pair}))
    return events


def _merge(draw, scenario, links):
    """A node is alone while it takes its address, so a duplicate shows only when they meet."""
    firsts = scenario["nodes"].get("first_address")
    if not firsts or draw.chance(0.3):
        return []
    node = int(draw.choice(list(firsts)))
    at = round(4 + draw.time(min(scenario["duration"] - 6, 8)), 3)
    return [event for link in links if node in link
            for event in ({"at": 0, "cut": list(link)}, {"at": at, "restore": list(link)})]


def _likely_links(nodes, topology, count, reach):
    pairs = list(itertools.combinations(range(count), 2))
    if topology:
        return [(link["source"], link["target"]) for link in topology["links"]]
    if "count" in nodes:
        return pairs
    places = nodes["positions"]
    return [(a, b) for a, b in pairs if math.dist(places[a], places[b]) <= reach] or pairs


def _sharing(draw, count):
    return {"objects": draw.randint(1, 12), "copies": draw.randint(1, min(count, 3)),
            "size": draw.choice([0, 1, 1000, 9000]), "rate": round(1 / count, 3),
            "arrivals": draw.choice(["periodic", "poisson"]), "retrieve": draw.chance(0.5),
            "start": draw.time(5)}


def _parameters(draw, names):
    sections = sorted({CATALOGUE.list_sections_for(name)[1] for name in names
                       if name in CATALOGUE.routers})
    chosen = {}
    for section in [SHARED_SECTION, *sections] if sections else []:
        if draw.chance(0.15):
            key = draw.choice(list(PARAMETERS[section]))
            chosen[section] = {key: draw.choice(PARAMETERS[section][key])}
    return chosen


def generate(seed):
    """The scenario's tables, and the topology that it names as SEED.json, or None."""
    draw = Draw(seed)
    protocol = _protocol(draw)
    is_long = draw.chance(0.06)
    count = draw.randint(2, 5 if is_long else draw.choice([4, 8, 8, 12, 20]))
    scenario = {"duration": LONG_RUN if is_long else draw.randint(8, 25), "seed": seed,
                "protocols": [protocol]}

    topology = _topology(draw, count) if draw.chance(0.2) else None
    if topology:
        nodes, reach = {"topology": f"{seed}.json"}, None
    else:
        scenario["radio"], reach = _radio(draw)
        nodes, mobility = _placement(draw, count, reach)
        scenario |= mobility
        if scenario["radio"]["model"] in ("log-distance", "two-ray") and draw.chance(0.2):
            scenario["walls"] = _walls(draw, reach)
    if draw.chance(0.1):
        nodes["battery"] = [draw.choice([5, 12, 1000]) for _ in range(count)]
    scenario["nodes"] = nodes

    if protocol == MIXED:
        nodes["protocols"] = _mixture(draw, count)
    names = list_members(protocol, scenario)
    needs_gateway = any(name.startswith("heat") for name in names)
    gateways = draw.choices([0, 1, 2, 3], [0.2 if needs_gateway else 4, 3, 3, 1])[0]
    nodes["gateways"] = draw.sample(range(count), min(gateways, count))
    if any(map(CATALOGUE.find_autoconfiguring, names)) and draw.chance(0.5):
        nodes |= _addresses(draw, count)
    if set(names) <= set(CATALOGUE.list_names_with("shares_files")) and draw.chance(0.4):
        scenario["sharing"] = _sharing(draw, count)

    flows = draw.randint(1, 4)
    scenario["flows"] = [_flow(draw, scenario, count, names, FRAME_BUDGET / flows)
                         for _ in range(flows)]
    links = _likely_links(nodes, topology, count, reach)
    scenario["events"] = (_events(draw, scenario, count, links, reach)
                          + _merge(draw, scenario, links))
    return scenario | _parameters(draw, names), topology


def _as_toml(scenario):
    def value(item):
        if isinstance(item, dict):
            return "{ " + ", ".join(f"{key} = {value(each)}" for key, each in item.items()) + " }"
        return json.dumps(item)

    def lines(table):
        return "".join(f"{key} = {value(item)}\n" for key, item in table.items())

    text = lines({key: scenario[key] for key in ("duration", "seed", "protocols")})
    for key, item in scenario.items():
        if isinstance(item, dict):
            text += f"\n[{key}]\n{lines(item)}"
        elif key in ("flows", "events", "walls"):
            text += "".join(f"\n[[{key}]]\n{lines(table)}" for table in item)
    return text


def write(seed, folder):
    """Writes SEED.toml and any file that it names, and returns the scenario's path."""
    scenario, topology = generate(seed)
    if topology:
        (folder / scenario["nodes"]["topology"]).write_text(json.dumps(topology))
    path = folder / f"{seed}.toml"
    path.write_text(_as_toml(scenario))
    return path
