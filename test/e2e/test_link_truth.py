"""Usable links, the oracle, stretch and grey_zone on each radio, against real frames."""

import math
from collections import defaultdict

import pytest
from support import flow, placed, run_scenario

LOG_DISTANCE = '[radio]\nmodel = "log-distance"\n'
PHY = '[ns3]\n"ns3::WifiPhy::'
MANAGER = '[ns3]\n"ns3::WifiRemoteStationManager::'
RADIOS = {
    "b at 2": "data_rate = 2",
    "b with RTS": "rts_threshold = 0",
    "g at 6": 'standard = "g"\ndata_rate = 6',
    "g at 54": 'standard = "g"',
    "g at 11": 'standard = "g"\ndata_rate = 11\nbroadcast_rate = 1',
    "g with RTS": 'standard = "g"\ndata_rate = 24\nrts_threshold = 500',
    "g with a fast RTS": 'standard = "g"\ndata_rate = 6\nbroadcast_rate = 54\nrts_threshold = 0',
    "n at 6.5": 'standard = "n"\ndata_rate = 6.5',
    "n at 65": 'standard = "n"',
    "n with RTS": 'standard = "n"\ndata_rate = 26\nrts_threshold = 0',
    "b with ARF": 'rate_control = "arf"',
    "b with Minstrel": 'rate_control = "minstrel"',
    "b with ideal": 'rate_control = "ideal"',
    "g with ARF": 'standard = "g"\nrate_control = "arf"',
    "g with Minstrel": 'standard = "g"\nrate_control = "minstrel"',
    "g with ideal": 'standard = "g"\nrate_control = "ideal"',
    "n with Minstrel": 'standard = "n"\nrate_control = "minstrel"',
    "n with ideal": 'standard = "n"\nrate_control = "ideal"',
    "noise": PHY + 'RxNoiseFigure" = 12',
    "sensitivity": PHY + 'RxSensitivity" = -80',
    "antennas": PHY + 'TxGain" = 4\n"ns3::WifiPhy::RxGain" = 5',
    "one attempt": MANAGER + 'MaxSsrc" = 1',
}
PACKETS = 80
ISLAND_M = 20_000


def shares(outcome, protocol="direct"):
    return [each["delivered"] / each["sent"] for each in outcome.summary(protocol)["flows"]]


def islands(lengths):
    """A link of each length, too far from the others to be heard there."""
    return placed(*((x, ISLAND_M * index) for index, length in enumerate(lengths)
                    for x in (0, length)))


@pytest.mark.parametrize("radio", RADIOS.values(), ids=RADIOS)
def test_the_ranges_are_where_frames_stop_arriving(tmp_path, radio):
    def run(name, rest):
        return run_scenario(tmp_path / name, f"duration = 20\n{LOG_DISTANCE}{radio}\n{rest}",
                            "--no-report", protocols="direct")

    ranges = run("ranges", islands([1])).summary("direct")
    usable, reach = ranges["usable_range_m"], ranges["broadcast_reach_m"]
    outcome = run("frames", islands([0.97 * usable, 1.06 * usable, 0.95 * reach, 1.04 * reach])
                  + "".join(flow(source, source + 1, rate=5, stop=1 + PACKETS / 5)
                            for source in (0, 2))
                  + "".join(flow(source, "all", rate=5, stop=1 + PACKETS / 5, size=48)
                            for source in (4, 6)))
    inside, outside, heard, unheard = outcome.summary("direct")["flows"]
    assert inside["delivered"] >= 0.9 * PACKETS > outside["delivered"]
    assert heard["delivered"] > 0.1 * PACKETS > unheard["delivered"]
    causes = {each["outcome"] for each in outcome.packets("direct") if each["flow"] in "01"}
    assert causes <= {"delivered", "grey_zone", "unreachable"}


WALLS = "".join(f"[[walls]]\nfrom = [{x}, -10]\nto = [{x}, {y}]\nloss = 5\n"
                for x, y in ((130, 250), (270, 500)))
UNEVEN = {
    "shadowing": LOG_DISTANCE + "shadowing = 6\n",
    "cards": LOG_DISTANCE + "power_spread = 10\n",
    "walls": LOG_DISTANCE + WALLS,
    "all on g": LOG_DISTANCE + 'standard = "g"\ndata_rate = 12\nshadowing = 4\npower_spread = 4\n'
    + WALLS,
    "two-ray": '[radio]\nmodel = "two-ray"\nrange = 170\npower_spread = 8\n' + WALLS,
}
NODES = 9
PAIRS = [(a, b) for a in range(NODES) for b in range(NODES) if a != b]


def count_hops(links, source):
    hops, front = {source: 0}, [source]
    for node in front:
        for other in range(NODES):
            if (node, other) in links and other not in hops:
                hops[other] = hops[node] + 1
                front.append(other)
    return hops


@pytest.mark.parametrize("radio", UNEVEN.values(), ids=UNEVEN)
def test_uneven_links_are_usable_if_they_carry_frames_both_ways(run, radio):
    """Each pair has the air to itself for one second."""
    outcome = run(f"duration = {len(PAIRS) + 1}\n{radio}"
                  + f"[nodes]\ncount = {NODES}\narea = [400, 250]\n"
                  + "".join(flow(*pair, start=index, stop=index + 0.6, rate=20)
                            for index, pair in enumerate(PAIRS)),
                  "--no-report", protocols="direct,oracle")
    share = dict(zip(PAIRS, shares(outcome)))
    shortest, causes = {}, defaultdict(set)
    for packet in outcome.packets("direct"):
        causes[PAIRS[int(packet["flow"])]].add(packet["outcome"])
    for packet in outcome.packets("oracle"):
        shortest[PAIRS[int(packet["flow"])]] = int(packet["shortest_hops"] or 0)
    usable = {(a, b) for a, b in PAIRS if shortest[a, b] == shortest[b, a] == 1}
    carrying = {(a, b) for a, b in PAIRS if min(share[a, b], share[b, a]) >= 0.9}
    # Twelve packets cannot tell for a link that is just at the limit.
    assert len(usable ^ carrying) <= 2 and len(usable) > 10
    assert all(share[pair] >= 0.75 for pair in usable)

    places = [(each["x"], each["y"]) for each in outcome.summary("direct")["nodes"]]
    assert (max(math.dist(places[a], places[b]) for a, b in usable)
            > min(math.dist(places[a], places[b]) for a, b in set(PAIRS) - usable))
    for a, b in PAIRS:
        assert shortest[a, b] == count_hops(usable, a).get(b, shortest[a, b])
        assert "collision" not in causes[a, b]
        if share[a, b] + share[b, a] > 0:
            assert "link_break" not in causes[a, b]
    oracle = outcome.summary("oracle")
    assert oracle["stretch"] == 1 and oracle["delivered"] >= 0.97 * oracle["reachable"]


def test_unequal_cards_make_links_that_go_one_way(run):
    outcome = run("duration = 3\n" + LOG_DISTANCE + "power_spread = 12\n" + islands([140] * 12)
                  + "".join(flow(node, node ^ 1, start=node % 2, stop=node % 2 + 0.5, rate=10)
                            for node in range(24)), "--no-report", protocols="direct")
    found = shares(outcome)
    one_way = [node for node in range(24) if (found[node], found[node ^ 1]) == (1, 0)]
    assert one_way
    assert not any(outcome.summary("direct")["nodes"][node]["neighbors"] for node in one_way)


@pytest.mark.parametrize("loss, arrives", [(4, True), (5, False)])
def test_each_wall_on_the_way_takes_its_loss(run, loss, arrives):
    # Half the range leaves 30 log 2 = 9.03 dB, which two walls must share. The third is aside.
    walls = "".join(f"[[walls]]\nfrom = [{x}, {y}]\nto = [{x}, 10]\nloss = {loss}\n"
                    for x, y in ((20, -10), (40, -10), (50, 1)))
    outcome = run("duration = 6\n" + LOG_DISTANCE + walls + placed((0, 0), (139 / 2, 0))
                  + flow(0, 1, rate=10, stop=5), "--no-report", protocols="direct")
    assert (shares(outcome)[0] >= 0.9) == bool(outcome.summary("direct")["reachable"]) == arrives


def test_shadowing_has_its_deviation_and_stays_with_a_still_link(run):
    # A link of half the range fails if its shadowing is below -9.03 dB: one deviation, so 15.9%.
    links = 300
    outcome = run("duration = 3\n" + LOG_DISTANCE + "shadowing = 9.03\n"
                  + islands([139 / 2] * links)
                  + "".join(flow(2 * each, 2 * each + 1, rate=1) for each in range(links)),
                  "--no-report", protocols="direct")
    found = shares(outcome)
    assert 1 - sum(found) / links == pytest.approx(0.159, abs=0.06)
    assert sum(0 < share < 1 for share in found) < 0.03 * links
