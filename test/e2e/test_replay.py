"""The report's replay, in headless Chromium."""

import csv

import pytest
from support import event, flow, placed

# The grey zone is from 138 to about 340 m.
SCENARIO = ('duration = 20\n[radio]\nmodel = "log-distance"\n' + placed((0, 0), (100, 0), (200, 0))
            + flow(0, 2, kind="ping") + event(10, move=2, to=[700, 0], speed=100)
            + event(18, stop=1))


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

    def picture(self):
        return self.browser.execute_script("return arguments[0].toDataURL()", self.part("map"))

    def is_clean(self):
        return not self.browser.get_log("browser") and not self.browser.execute_script(
            "return performance.getEntriesByType('resource')")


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
    # The page has positions to a tenth of a metre.
    assert int(state.split()[1]) == pytest.approx(links, rel=0.002) and "One path in 2" in state
    assert (outcome.out / "report.html").stat().st_size < 5e6 and replay.is_clean()


@pytest.mark.full
def test_a_topology_is_replayed(run, browser, tmp_path):
    (tmp_path / "mesh.json").write_text('{"links": [{"source": 0, "target": 1}, '
                                        '{"source": 1, "target": 2, "source_tq": 0.2}]}')
    replay = Replay(browser, run('duration = 5\n[nodes]\ntopology = "mesh.json"\n' + flow(0, 1)))
    assert replay.at(3).startswith("Links: 1 usable, 1 grey.") and replay.is_clean()
