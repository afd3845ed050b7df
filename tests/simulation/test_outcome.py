import itertools

import numpy as np
import pytest

from sca_desktop.scene.document import Scene
from sca_desktop.scene.edits import added, changed
from sca_desktop.scene.errors import SceneError
from sca_desktop.simulation.core import Simulation
from sca_desktop.simulation.outcome import Outcomes

SCENE = Scene(
    grid={"size": [64, 32], "edges": ["absorbing", "periodic"]},
    parameters={"height": 0.03},
    run={"cycles": 300},
    elements=[
        {"type": "packet", "center": [14, 16], "sigma": 4, "wavelength": 8},
        {"type": "potential", "value": "height * exp(-(x - 28)^2 / 4)"},
        {
            "type": "detector",
            "name": "D",
            "shape": {"type": "rectangle", "center": [52, 16], "size": [24, 40]},
            "absorbing": True,
        },
    ],
)


def at(height):
    return changed(changed(SCENE, ("run", "cycles"), 80), ("parameters", "height"), height)


def slow_outcomes():
    """By its clock a run takes seconds, a cycle at a time."""
    ticks = itertools.count()
    return Outcomes(at(0.03), clock=lambda: 0.03 * next(ticks))


def finish(outcomes):
    results = []
    while outcomes.busy:
        results += filter(None, [outcomes.work()])
    return results


def test_a_close_preview_is_followed_by_the_exact_run():
    preview, exact = finish(Outcomes(SCENE))
    plain = Simulation(SCENE, exposure=True)
    plain.step(300)
    assert (preview.exact, exact.exact) == (False, True)
    np.testing.assert_array_equal(exact.snapshot.psi, plain.psi)
    np.testing.assert_array_equal(exact.snapshot.exposure, plain.exposure)
    assert exact.snapshot.detectors["D"] == pytest.approx(plain.detectors["D"], abs=1e-12)
    assert plain.detectors["D"] > 0.1
    assert 0 < abs(preview.snapshot.detectors["D"] - plain.detectors["D"]) < 1e-4


def test_a_scene_in_single_precision_is_run_once():
    assert [one.exact for one in finish(Outcomes(changed(SCENE, ("physics", "precision"), "single")))] == [
        True
    ]


def test_only_what_changes_the_outcome_runs_it_again():
    outcomes = Outcomes(SCENE)
    finish(outcomes)
    outcomes.want(changed(changed(SCENE, ("title",), "Other"), ("view", "brightness"), 3))
    assert not outcomes.busy
    outcomes.want(changed(SCENE, ("run", "cycles"), 0))
    assert finish(outcomes)[-1].snapshot.cycle == 0


def test_a_long_run_that_is_out_of_date_is_dropped():
    outcomes = slow_outcomes()
    while outcomes.progress < 0.1:
        outcomes.work()
    outcomes.want(at(0.05))
    assert [(one.scene, one.exact) for one in finish(outcomes)] == [(at(0.05), False), (at(0.05), True)]


def test_an_edit_drops_the_exact_run_at_once():
    outcomes = slow_outcomes()
    while not outcomes.work():
        pass
    assert not any(outcomes.work() for _ in range(60)) and outcomes.progress > 0.9
    outcomes.want(at(0.05))
    assert {one.scene.parameters["height"] for one in finish(outcomes)} == {0.05}


@pytest.mark.parametrize("slices_between_edits", [2, 10, 40])
def test_results_keep_coming_however_the_edits_are_timed(slices_between_edits):
    outcomes, heights = slow_outcomes(), []
    for turn in range(900):
        if turn % slices_between_edits == 0:
            outcomes.want(at(turn / 20_000))
        if outcomes.busy and (outcome := outcomes.work()):
            heights.append(outcome.scene.parameters["height"])
    assert len(set(heights)) >= 3 and heights == sorted(heights)


def test_a_scene_that_fails_does_not_hold_up_the_next():
    outcomes = Outcomes(added(SCENE, {"type": "potential", "value": "0.001 / (t - 40)"}))
    with pytest.raises(SceneError):
        finish(outcomes)
    outcomes.want(SCENE)
    assert finish(outcomes)[-1].scene == SCENE
