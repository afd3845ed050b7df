"""The recipe in docs/reference/physics.md, on its own example: tunnelling through a sharp barrier."""

import numpy as np
import pytest

from sca_desktop.engine.automaton import Automaton

THETA, K, HEIGHT, WIDTH = np.pi / 24, np.pi / 5, 0.1, 4


def transmission(finer_steps, finer_cells):
    x = np.arange(1600 * finer_cells) / finer_cells
    psi = np.exp(-(((x - 400) / 80) ** 2) / 2 + 1j * K * x)
    barrier = HEIGHT * ((x >= 800) & (x < 800 + WIDTH))
    slowing = finer_steps * finer_cells**2
    automaton = Automaton(psi / np.linalg.norm(psi), theta=THETA / finer_steps, potential=barrier / slowing)
    automaton.step(5000 * slowing)
    return (np.abs(automaton.psi[x > 820]) ** 2).sum()


def textbook():
    energy = THETA * K**2
    decay = np.sqrt((HEIGHT - energy) / THETA)
    return 1 / (1 + (HEIGHT * np.sinh(decay * WIDTH)) ** 2 / (4 * energy * (HEIGHT - energy)))


@pytest.mark.parametrize(
    ("finer_steps", "finer_cells", "excess"), [(1, 1, 0.19), (4, 1, 0.07), (1, 4, 0.125), (4, 4, 0.01)]
)
def test_tunnelling_meets_the_textbook_only_with_finer_steps_and_finer_cells(
    finer_steps, finer_cells, excess
):
    assert transmission(finer_steps, finer_cells) / textbook() - 1 == pytest.approx(excess, abs=0.005)
