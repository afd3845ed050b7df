import numpy as np
from pytest import approx

from sca_desktop import Simulation
from sca_desktop.scene import edits
from sca_desktop.simulation import PlotSeries, Progress, SampleHistory, Timeline, replay_samples
from sca_desktop.simulation.arguments import region_of
from tests.simulation.parts import box, packet, scene, shaped

SETUP = scene((200,), packet((60,), 9), shaped("detector", box((120,), (80,)), name="A"))
TOPICS = frozenset({"detectors", "position"})


def watched():
    timeline, series = Timeline(Simulation(SETUP)), PlotSeries()
    series.wanted = TOPICS
    return timeline, series


def test_a_replay_reads_what_was_read_live_through_a_measurement_and_an_edit():
    (timeline, series), found = watched(), []
    timeline.advance(130, [series])
    assert 0.1 < timeline.measure(region_of(SETUP, "A"), 0, 0).probability < 0.9
    timeline.advance(70, [series])
    timeline.edit(edits.added(SETUP, {"type": "potential", "value": "x / 3000"}))
    timeline.advance(100, [series])
    live = series.readings(timeline.simulation)
    replay_samples(timeline.course(), TOPICS, range(0, 301, live.stride), found.append, Progress())
    assert [one.cycle for one in found] == [one.cycle for one in live.taken]
    for again, first in zip(found, live.taken, strict=True):
        assert again.detectors == approx(first.detectors)
        assert again.observables["position"] == approx(first.observables["position"])


def test_an_edit_drops_what_came_after_it_even_from_a_late_replay():
    (timeline, series), history = watched(), SampleHistory()

    def known():
        readings = series.readings(timeline.simulation)
        history.follow(timeline.course(), readings, SETUP.run.cycles)
        return history.samples(readings.taken[-1]).of("detectors")[0]

    timeline.advance(200, [series])
    old, samples = timeline.course(), series.values
    assert known()[-1] == 200 and history.missing(TOPICS) is None
    timeline.jump_towards(0)
    timeline.advance(100, [series])
    assert known()[-1] == 200
    timeline.edit(edits.added(SETUP, {"type": "potential", "value": 0.01}))
    known()
    history.add(samples, old)
    assert known()[-1] == 100 and np.isfinite(known()).all()
