"""The two-ray radio and the carrier-sense range, against frames that are really sent."""

import pytest
from support import flow, placed, run_scenario


def direct(folder, radio, rest, duration=2):
    """`direct` sends each packet once, straight to its destination."""
    return run_scenario(folder, f"duration = {duration}\n[radio]\n{radio}\n{rest}", "--no-report",
                        protocols="direct")


def delivered(outcome):
    return [each["delivered"] for each in outcome.summary("direct")["flows"]]


@pytest.mark.parametrize("model", ["two-ray", "disk"])
def test_links_share_the_air_only_within_the_carrier_sense_range(tmp_path, model):
    links = placed((0, 0), (0, 100), (500, 0), (500, 100)) + "".join(
        flow(source, source + 1, start=0.01, rate=400, size=1000) for source in (0, 2))
    shared, apart = (delivered(direct(
        tmp_path / str(metres), f'model = "{model}"\ndata_rate = 2\ncarrier_sense_range = {metres}',
        links)) for metres in (550, 250))
    # DIFS, the mean backoff, 1,084 bytes, SIFS and 14 bytes; both frames have a preamble.
    alone = 1.99e6 / (50 + 15.5 * 20 + 192 + 1084 * 4 + 10 + 192 + 14 * 4)
    assert apart == pytest.approx([alone, alone], rel=0.03)
    assert sum(shared) == pytest.approx(alone, rel=0.1)
    assert min(shared) > 0.35 * alone


@pytest.mark.parametrize("radio, reach", [
    ('model = "two-ray"', 250), ('model = "two-ray"\ndata_rate = 1', 250),
    ('model = "two-ray"\nrange = 40', 40), ('model = "two-ray"\nrange = 5000', 5000),
    ('model = "disk"\ncarrier_sense_range = 550', 250)])
def test_frames_arrive_exactly_up_to_the_range(tmp_path, radio, reach):
    outcome = direct(tmp_path, radio, placed((0, 0), (reach, 0), (0, reach + 0.01))
                     + flow(0, 1, start=0.1, rate=10, stop=1.1)
                     + flow(0, 2, start=0.15, rate=10, stop=1.1))
    summary = outcome.summary("direct")
    assert delivered(outcome) == [10, 0]
    assert summary["reachable"] == 10
    assert summary["usable_range_m"] == summary["broadcast_reach_m"] == reach


def overlap(folder, model, other_at, other_leads):
    """Node 0 broadcasts to node 1 from 200 m. Node 2, which it cannot sense, sends meanwhile."""
    starts = (0.102, 0.1) if other_leads else (0.1, 0.102)
    outcome = direct(folder, f'model = "{model}"\ncarrier_sense_range = 500',
                     placed((-200, 0), (0, 0), (other_at, 0))
                     + "".join(flow(source, "all", start=start, rate=10, stop=1.05, size=1000)
                               for source, start in zip((0, 2), starts)))
    return delivered(outcome)[0]


# The signal falls with the fourth power of the distance, so 10 dB is a factor of 1.778: 355.7 m.
@pytest.mark.parametrize("model, other_at, other_leads, arrivals", [
    ("two-ray", 354, False, 0), ("two-ray", 357, False, 10), ("two-ray", 499, True, 0),
    ("two-ray", 501, True, 10), ("disk", 354, False, 10), ("disk", 354, True, 10)])
def test_a_sensed_frame_disturbs_as_in_ns2_and_not_on_the_disk(tmp_path, model, other_at,
                                                               other_leads, arrivals):
    assert overlap(tmp_path, model, other_at, other_leads) == arrivals
