"""The report's replay, in headless Chromium."""

import csv

import networkx
import pytest
from support import event, flow, placed

# The grey zone is from 138 to about 340 m.
SCENARIO = ('duration = 20\n[radio]\nmodel = "log-distance"\n' + placed((0, 0), (100, 0), (200, 0))
            + flow(0, 2, kind="ping") + event(10, move=2, to=[700, 0], speed=100)
            + event(18, stop=1))
WALLS = ("[[walls]]\nfrom = [200, -50]\nto = [200, 200]\nloss = 7\n"
         "[[walls]]\nfrom = [0, 100]\nto = [300, 150]\nloss = 4\n")


@pytest.fixture(scope="module")
def browser():
    from selenium.webdriver import Chrome, ChromeOptions
    from selenium.webdriver.chrome.service import Service

    options = ChromeOptions()
    for argument in ("--headless", "--no-sandbox", "--disable-dev-shm-usage",
                     "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"):
        options.add_argument(argument)
    with Chrome(options=options, service=Service("/usr/bin/chromedriver")) as driver:
        yield driver


class Replay:
    def __init__(self, browser, outcome):
        self.browser = browser
        browser.get((outcome.out / "report.html").as_uri())

    def part(self, name):
        return self.browser.find_element("id", f"replay-{name}")

    def at(self, time):
        self.browser.execute_script("arguments[0].value = arguments[1]; arguments[0].dispatchEvent("
                                    "new Event('input', {bubbles: true}))", self.part("time"), time)
        return self.part("state").text

    def links(self, times):
        """Those of the first protocol, at each of the times."""
        return self.browser.execute_script(
            "const data = JSON.parse(arguments[0].textContent), networkAt = networkOf(data);"
            "return arguments[1].map(time => networkAt(time, data.runs[0]).links)",
            self.part("data"), times)

    def picture(self):
        return self.browser.execute_script("return arguments[0].toDataURL()", self.part("map"))

    def is_clean(self):
        return not self.browser.get_log("browser") and not self.browser.execute_script(
            "return performance.getEntriesByType('resource')")


def both_ways(links):
    return {pair for one, other in links for pair in ((one, other), (other, one))}


def list_neighbors(summary):
    return {(node["id"], other) for node in summary["nodes"] for other in node["neighbors"]}


def test_losses_say_where_and_when_also_for_a_reply(run):
    outcome = run("duration = 6\n" + placed((0, 0), (200, 0), (400, 0))
                  + flow(0, 2, kind="ping", stop=4) + event(2.1, mute=[1, 0]),
                  protocols="aodv6-classic")
    with open(outcome.out / "aodv6-classic" / "losses.csv") as file:
        losses = list(csv.DictReader(file))
    assert len(losses) == sum(outcome.lost("aodv6-classic").values())
    assert (losses[0]["seq"], losses[0]["node"]) == ("5", "1")
    assert 2.25 < float(losses[0]["lost_s"]) < 2.8
    assert outcome.packets("aodv6-classic")[5]["path"] == "0 1 2"


@pytest.mark.full
def test_the_slider_shows_links_paths_and_losses(run, browser):
    replay = Replay(browser, run(SCENARIO, protocols="oracle,aodv6-classic"))
    assert replay.at(5.1) == "Links: 2 usable, 1 grey. In the last 1 s: paths 4, losses 0."
    before = replay.picture()
    assert replay.at(11).startswith("Links: 1 usable, 2 grey.") and replay.picture() != before
    assert replay.at(17).startswith("Links: 1 usable, 0 grey.")
    assert "unreachable at node 0" in replay.part("losses").text
    assert replay.at(19).startswith("Links: 0 usable, 0 grey.")

    replay.at(0)
    replay.part("protocol").send_keys("aodv6-classic")
    replay.part("next").click()
    assert " at node " in replay.part("losses").text and replay.part("clock").text != "0.00 s"
    before = replay.picture()
    replay.part("usable").click()
    assert replay.picture() != before

    replay.at(19.9)
    replay.part("play").click()
    browser.execute_async_script("const wait = () => arguments[0].value < 20 ? "
                                 "requestAnimationFrame(wait) : arguments[1](); wait()",
                                 replay.part("time"))
    assert replay.part("play").text == "Play" and replay.is_clean()


@pytest.mark.full
def test_a_thousand_nodes_have_the_links_of_the_summary(run, browser):
    outcome = run('duration = 30\n[radio]\nmodel = "ideal"\n[nodes]\ncount = 1000\n'
                  "area = [3800, 3800]\n[mobility]\n" + flow("random", "random", count=100, rate=8),
                  protocols="oracle")
    replay = Replay(browser, outcome)
    links = sum(len(node["neighbors"]) for node in outcome.summary("oracle")["nodes"]) / 2
    state = replay.at(30)
    assert int(state.split()[1]) == links and "One path in 2" in state
    assert (outcome.out / "report.html").stat().st_size < 5e6 and replay.is_clean()


@pytest.mark.full
def test_a_topology_is_replayed(run, browser, tmp_path):
    (tmp_path / "mesh.json").write_text('{"links": [{"source": 0, "target": 1}, '
                                        '{"source": 1, "target": 2, "source_tq": 0.2}]}')
    replay = Replay(browser, run('duration = 5\n[nodes]\ntopology = "mesh.json"\n' + flow(0, 1)))
    assert replay.at(3).startswith("Links: 1 usable, 1 grey.") and replay.is_clean()


@pytest.mark.full
def test_uneven_links_are_the_simulators_at_every_packet(run, browser):
    """The simulator looked for a usable path whenever a packet was sent."""
    outcome = run('duration = 20\n[radio]\nmodel = "log-distance"\nshadowing = 6\n'
                  f"power_spread = 8\n{WALLS}[nodes]\ncount = 16\narea = [450, 250, 80]\n"
                  f"battery = {[5, 12, *[99] * 14]}\n[mobility]\n"
                  '[ns3]\n"ns3::WifiPhy::TxGain" = 2\n'
                  + flow("random", "random", count=12, rate=2, size=64)
                  + event(4, stop=2) + event(9, start=2) + event(10, start=0),
                  protocols="oracle", report=True)
    replay, summary = Replay(browser, outcome), outcome.summary("oracle")
    packets = outcome.packets("oracle")
    *moments, end = replay.links([*(float(packet["sent_s"]) for packet in packets), 20])
    assert both_ways(end["usable"]) == list_neighbors(summary)

    def count_hops(packet, links):
        graph = networkx.empty_graph(16)
        graph.add_edges_from(links["usable"])
        return str(networkx.shortest_path_length(graph, int(packet["from"])).get(
            int(packet["to"]), ""))

    hops = [packet["shortest_hops"] for packet in packets]
    assert list(map(count_hops, packets, moments)) == hops and {"", "1", "2", "3"} <= set(hops)
    # At 0.819 W, 5 J last for 6.1 s at the most.
    assert "Empty" not in replay.at(5) and "Empty batteries: 1." in replay.at(11)
    assert replay.is_clean()


@pytest.mark.full
def test_one_way_links_are_those_that_carry_frames_one_way(run, browser):
    """Each node sends one broadcast. On the two-ray radio it arrives always or never."""
    outcome = run(f'duration = 4\n[radio]\nmodel = "two-ray"\npower_spread = 8\n{WALLS}'
                  "[nodes]\ncount = 20\narea = [1200, 500, 3]\n"
                  + "".join(flow(node, "all", start=1 + node / 10, rate=0.1) for node in range(20))
                  + event(0.5, mute=[1, 0]), protocols="direct", report=True)
    replay = Replay(browser, outcome)
    links, = replay.links([2])
    heard = (both_ways(links["usable"] + links["grey"])
             - {(listener, sender) for sender, listener in links["oneWay"]})
    assert heard == {(int(packet["from"]), int(packet["to"]))
                     for packet in outcome.packets("direct") if packet["outcome"] == "delivered"}
    assert both_ways(links["usable"]) == list_neighbors(outcome.summary("direct"))
    assert len(links["oneWay"]) > 5 and f"one way only: {len(links['oneWay'])}." in replay.at(2)
