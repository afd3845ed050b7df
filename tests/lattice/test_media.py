import numpy as np
import pytest

from tests.simulation.parts import box, density, fields, line, packet, run, scene, shaped, speed

MEDIUM = shaped("medium", box((30, 30), (50, 90)), theta=0.3)


@pytest.mark.parametrize("size", [(70, 60), (70, 60, 4)])
@pytest.mark.parametrize(
    "element",
    [
        line("beam_splitter", (20, 20), (40, 35)),
        {"type": "phase_plate", "center": [30, 30], "length": 20},
        {"type": "lens", "center": [30, 30], "length": 20},
        shaped("detector", box((30, 30), (30, 20)), name="d", absorbing=True),
    ],
)
def test_an_element_in_a_medium_is_fitted_to_that_theta(size, element):
    inside = fields(scene(size, element, MEDIUM, edges="wall"))
    everywhere = fields(scene(size, element, edges="wall", theta=0.3))
    np.testing.assert_allclose(inside.potential, everywhere.potential)
    np.testing.assert_allclose(inside.damping, everywhere.damping)


def test_a_splitter_follows_a_medium_that_comes_and_goes():
    elements = packet((100,), 20, 6), line("beam_splitter", (200,))
    simulation = run(scene((400,), *elements, edges="wall"))
    for theta in (0.3, 0.2, None):
        media = [shaped("medium", None, theta=theta)] if theta else []
        simulation.restart(scene((400,), *elements, *media, edges="wall"))
        simulation.step(int(200 / (speed(6, theta) if theta else speed(6))))
        assert density(simulation)[:200].sum() == pytest.approx(0.5, abs=0.02)
