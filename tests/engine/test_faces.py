"""A cut bond's face lies where its distance says, in steps and in the Hamiltonian."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sca_desktop.engine.dispersion import frequency
from sca_desktop.engine.fields import Faces, Fields
from sca_desktop.engine.kernel.stepper import Stepper
from sca_desktop.engine.reference import ReferenceStepper
from sca_desktop.engine.rule import hamiltonian

THETA = math.pi / 24


def box(cells, before, after, theta=THETA):
    faces = Faces(np.array([0, cells - 1]), np.array([0, 1]), np.array([before, after]))
    return Fields((cells,), periodic=(False,), theta=theta, faces=faces)


def disc(radius, size):
    y, x = np.mgrid[:size, :size] - size // 2
    inside, parts = np.hypot(x, y) < radius, []
    for side in range(4):
        along, across, sign = *((x, y), (y, x))[side // 2], side % 2 * 2 - 1
        cells = np.flatnonzero(inside & ~np.roll(inside, -sign, 1 - side // 2))
        distances = np.sqrt(radius**2 - across.flat[cells] ** 2) - sign * along.flat[cells]
        parts.append((cells, np.full(len(cells), side), distances))
    return Fields(
        (size, size), reflectors=~inside, faces=Faces(*map(np.concatenate, zip(*parts, strict=True)))
    )


def frequencies(fields, order="symmetric"):
    """All of the automaton's, rising from just below 0."""
    stepper = ReferenceStepper(np.zeros(fields.shape), fields, order=order)
    free, columns = ~np.broadcast_to(fields.reflectors, fields.shape), []
    for cell in np.flatnonzero(free):
        stepper.psi = np.zeros(fields.shape, complex)
        stepper.psi.flat[cell] = 1
        stepper.step(1 if order == "fixed" else 2)
        columns.append(stepper.psi[free])
    turned = (0.02 - np.angle(np.linalg.eigvals(np.array(columns)))) % math.tau - 0.02
    return np.sort(turned if order == "fixed" else turned / 2)


@pytest.mark.parametrize("order", ["symmetric", "alternating", "fixed"])
@pytest.mark.parametrize("theta", [THETA, math.pi / 8])
@pytest.mark.parametrize("distance", [0.0, 0.02, 0.3, 0.5, 0.8, 1.0])
def test_a_box_is_as_long_as_its_faces_say(distance, theta, order):
    fields, k = box(41, distance, 0.7, theta), math.pi / (40.7 + distance)
    assert frequencies(fields, order)[0] == pytest.approx(frequency(k, theta, order), rel=5e-5)
    lowest = np.linalg.eigvalsh(hamiltonian(fields)[0].toarray())[0]
    assert lowest == pytest.approx(2 * theta * (1 - math.cos(k)), rel=5e-5)


@pytest.mark.parametrize("radius", [9.905, 10.001, 9.5])
def test_cells_with_two_near_faces_add_no_state_to_the_band(radius):
    fields = disc(radius, 24)
    levels = np.linalg.eigvalsh(hamiltonian(fields)[0].toarray())[:30] * math.tan(2 * THETA) / (2 * THETA)
    assert_allclose(frequencies(fields)[:30], levels, rtol=0.02)


def test_a_line_keeps_its_faces_through_changing_potentials():
    rng, fields = np.random.default_rng(0), box(37, 0.1, 0.8)
    psi, potentials = rng.normal(size=37), rng.random((5, 37))
    stepper, reference = Stepper(psi, fields), ReferenceStepper(psi, fields)
    stepper.step_through(potentials, 3)
    for potential in potentials:
        reference.set_fields(replace(fields, potential=potential))
        reference.step(3)
    assert_allclose(stepper.read(), reference.psi, atol=1e-13)
