import numpy as np
import pytest

from sca_desktop.engine.fields import Fields
from sca_desktop.engine.kernel.stepper import Stepper


@pytest.mark.parametrize(("precision", "tolerance"), [("double", 1e-12), ("single", 1e-5)])
@pytest.mark.parametrize("shape", [(70,), (22, 38), (6, 10, 34)])
def test_the_exposure_sums_the_middle_cycle_of_each_stride(shape, precision, tolerance):
    psi = np.random.default_rng(0).normal(size=(*shape, 2)) @ [1, 1j]
    exposed, plain = (Stepper(psi, Fields(shape), precision=precision) for _ in range(2))
    window, expected = tuple(slice(1, -2) for _ in shape), 0
    exposed.expose(5)
    exposed.step(17)
    exposed.step(33)
    for cycle in range(3, 50, 5):
        plain.step(cycle - plain.cycle)
        expected += 5 * abs(plain.read(window)) ** 2
    np.testing.assert_allclose(exposed.exposure(window), expected, rtol=tolerance)
