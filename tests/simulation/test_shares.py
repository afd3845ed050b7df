"""What pictures show of the detectors, against closed forms."""

import math

import pytest

from sca_desktop import Scene, Simulation, load_scene
from sca_desktop.scene import shipped_scenes
from tests.simulation.parts import box, shaped


def detector(name, center, size, **fields):
    return shaped("detector", box(center, size), name=name, **fields)


def beam(*elements, update_every=None, **emitter):
    source = {"type": "emitter", "center": [60], "wavelength": 20, **emitter}
    detectors = detector("Past", [260], [37]), detector("End", [350], [80], absorbing=True)
    return Scene(
        version=2,
        grid={"size": [400]},
        run={"cycles": 9000},
        physics={"update_every": update_every},
        elements=[source, *detectors, *elements],
    )


@pytest.mark.parametrize("amplitude", [1, 3])
def test_half_of_what_an_emitter_sends_goes_each_way(amplitude):
    shares = Simulation(beam(amplitude=amplitude)).run().shares
    assert shares == pytest.approx({"Past": 0.5, "End": 0.5}, rel=0.05)


def test_the_rate_behind_a_step_is_the_textbook_s_transmission():
    elements = [
        {"type": "emitter", "center": [-8], "energy": 5},
        shaped("potential", box([10], [20]), value=4),
        detector("T", [6], [3]),
    ]
    grid = {"origin": [-12], "size": [24], "cell": 0.02}
    scene = Scene(units={"system": "lab"}, grid=grid, run={"time": 60}, elements=elements)
    transmission = 4 * math.sqrt(5) / (math.sqrt(5) + 1) ** 2
    run = Simulation(scene)
    run.advance(run.last_cycle)
    assert run.shares["T"] == pytest.approx(transmission / 2, rel=0.05)


def test_a_detector_round_about_counts_its_part_of_the_circle():
    elements = [
        {"type": "emitter", "center": [30, 50], "wavelength": 16},
        shaped("detector", {"type": "ellipse", "center": [70, 50], "size": [40, 40]}, name="D"),
    ]
    scene = Scene(version=2, grid={"size": [100, 100]}, run={"cycles": 3000}, elements=elements)
    assert Simulation(scene).run().shares["D"] == pytest.approx(1 / 6, abs=0.01)


def test_a_pulse_is_measured_against_its_peak():
    run = Simulation(beam(amplitude="2 * exp(-((t - 4000) / 1800)**2)", update_every=20))
    seen = [run.run(cycle).shares["Past"] for cycle in range(6000, 7001, 100)]
    assert max(seen) == pytest.approx(0.5, rel=0.06)


def test_a_heading_tells_the_echo_from_the_packet_and_leaves_the_results_alone():
    packets = [
        {"type": "packet", "center": [100], "sigma": 20, "k": [0.5], "amplitude": 2},
        {"type": "packet", "center": [100], "sigma": 20, "k": [-0.5]},
    ]
    halves = [detector(way, [100], [200], heading=way) for way in ("left", "right", "any")]
    run = Simulation(Scene(version=2, grid={"size": [300]}, elements=[*packets, *halves]))
    assert run.shares == pytest.approx({"left": 0.2, "right": 0.8, "any": 1}, abs=1e-6)
    assert run.detectors == pytest.approx({"left": 1, "right": 1, "any": 1}, abs=1e-6)


@pytest.mark.parametrize(
    "name", [name for name, path in shipped_scenes().items() if '"Reflected"' in path.read_text("utf-8")]
)
def test_nothing_is_reflected_at_the_start(name):
    assert Simulation(load_scene(name)).shares["Reflected"] == 0
