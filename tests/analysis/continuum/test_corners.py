"""Corners and the ends of mirrors that lie anywhere in their cells, against known waves."""

from itertools import islice

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import spherical_jn

from sca_desktop.analysis.continuum.api import refine_run, refine_states
from tests.analysis.continuum.references import natural, outside

L_SHAPE = np.array([-1 - 1j, 1 - 1j, 1, 0, 1j, -1 + 1j])
ZERO_OF_J1 = 4.493409458


def xy(point):
    return [float(point.real), float(point.imag)]


def cracked_disc(center, angle):
    """A mirror runs from its middle to its rim. Its waves are √r jₙ(kr) sin((n + ½)φ)."""
    disc = {"type": "ellipse", "center": xy(center), "size": [2, 2]}
    return outside(disc), {
        "type": "mirror",
        "start": xy(center),
        "end": xy(center + 1.1 * np.exp(1j * angle)),
    }


def after(runs, results):
    return next(islice(results, runs - 1, None))


@pytest.mark.parametrize(("center", "angle"), [(0.0137 + 0.029j, 0), (0.031 - 0.007j, 0.1)])
def test_the_lowest_level_of_an_l(center, angle):
    shape = {"type": "polygon", "points": [xy(point) for point in center + L_SHAPE * np.exp(1j * angle)]}
    (level,) = after(3, refine_states(natural([2.41, 2.41], 1, outside(shape)), 1, None, 1e-9, 600)).energies
    assert abs(level.value - 9.6397238 / 2) < level.error < 1e-3 * level.value


@pytest.mark.parametrize(("center", "angle"), [(0.0137 + 0.029j, 0), (0.031 - 0.007j, 2.1), (0j, np.pi / 4)])
def test_the_lowest_level_of_a_cracked_disc(center, angle):
    scene = natural([2.2, 2.2], 1, *cracked_disc(center, angle))
    (level,) = after(3, refine_states(scene, 1, None, 1e-9, 600)).energies
    assert abs(level.value - np.pi**2 / 2) < level.error < 1e-3 * level.value


def beating(center):
    """Two of the cracked disc's states, a beat and a quarter later, and what a detector then holds."""
    x, y = f"(x - {center.real})", f"(y - {center.imag})"
    r, phi = f"hypot({x}, {y})", f"mod(atan2({y}, {x}), 2*pi)"
    u = f"({ZERO_OF_J1}*{r})"
    first, second = f"sinc(pi*{r})*sin({phi}/2)", f"(sinc({u}) - cos({u}))/{u}*sin(3*{phi}/2)"
    wave = {"type": "wave", "formula": f"sqrt({r})*({first} + {second})"}
    left = {"type": "rectangle", "center": xy(center - 1), "size": [2, 2]}
    time = 2.5 * np.pi / (ZERO_OF_J1**2 - np.pi**2) * 2

    def overlap(m, n, low, high):
        k = np.pi, ZERO_OF_J1
        radial = quad(lambda r: r**2 * spherical_jn(m, k[m] * r) * spherical_jn(n, k[n] * r), 0, 1)[0]
        return radial * quad(lambda phi: np.sin((m + 0.5) * phi) * np.sin((n + 0.5) * phi), low, high)[0]

    held, whole = (
        sum(overlap(n, n, *span) for n in (0, 1)) for span in ((np.pi / 2, 1.5 * np.pi), (0, 2 * np.pi))
    )
    parts = *cracked_disc(center, 0), wave, {"type": "detector", "name": "D", "shape": left}
    return natural([2.2, 2.2], time, *parts), held / whole


def test_the_automaton_beats_in_a_cracked_disc():
    scene, truth = beating(0.0137 + 0.029j)
    found = after(3, refine_run(scene, 1e-9, 600)).detectors["D"]
    assert abs(found.value - truth) < found.error < 0.005
