import numpy as np
import pytest

from sca_desktop.engine.fields import Fields
from sca_desktop.engine.reference import ReferenceStepper
from sca_desktop.engine.rule import bond_current, hopping


def currents(psi, fields):
    return [bond_current(psi, hopping(fields, axis), -1 - axis) for axis in range(psi.ndim)]


def random_wave(random, shape):
    return random.normal(size=shape) + 1j * random.normal(size=shape)


@pytest.mark.parametrize("rule", ["refined", "paper"])
@pytest.mark.parametrize("shape", [(12,), (6, 8), (4, 6, 8)])
def test_a_cell_loses_what_flows_out_of_it(rule, shape):
    random, theta = np.random.default_rng(1), 1e-6
    fields = Fields(
        shape,
        rule,
        periodic=(False, True, True)[: len(shape)],
        theta=theta * random.uniform(0.5, 1, shape),
        potential=theta * random.normal(size=shape),
        phase=tuple(random.normal(size=shape) for _ in shape),
        reflectors=random.random(shape) < 0.1,
        cuts=tuple(random.random(shape) < 0.1 for _ in shape),
    )
    psi = random_wave(random, shape)
    # The paper's cut bond turns a cell's sign between layers, which no continuous flow does.
    if rule == "paper":
        fields = Fields(shape, rule, theta=fields.theta, potential=fields.potential, phase=fields.phase)
    reference = ReferenceStepper(psi, fields)
    reference.step(1)
    outflow = sum(flow - np.roll(flow, 1, -1 - axis) for axis, flow in enumerate(currents(psi, fields)))
    assert np.abs(outflow).max() > theta
    np.testing.assert_allclose(np.abs(psi) ** 2 - np.abs(reference.psi) ** 2, outflow, atol=1e-4 * theta)


def test_a_change_of_gauge_changes_no_current():
    random, shape = np.random.default_rng(2), (6, 8)
    psi, chi = random_wave(random, shape), random.uniform(0, 6, shape)
    phase = tuple(random.normal(size=shape) for _ in shape)
    moved = tuple(part + np.roll(chi, -1, -1 - axis) - chi for axis, part in enumerate(phase))
    np.testing.assert_allclose(
        currents(psi * np.exp(1j * chi), Fields(shape, phase=moved)),
        currents(psi, Fields(shape, phase=phase)),
        atol=1e-12,
    )


def test_a_plane_wave_flows_at_its_speed_but_not_through_a_mirror():
    k, cells = np.pi / 4, np.arange(16)
    (flow,) = currents(np.exp(1j * k * cells), Fields((16,), theta=0.1, cuts=(cells == 5,)))
    np.testing.assert_allclose(flow, np.where(cells == 5, 0, 0.2 * np.sin(k)))
