"""The budget of probability, against sums that are made another way.

`absorbed` is whatever `norm` lacks, so their sum is right even if ψ is lost. Here the loss is added up where
it happens, block by block, or counted on a closed grid so large that nothing is lost.
"""

from dataclasses import replace

import numpy as np
import pytest

from sca_desktop import Simulation
from sca_desktop.engine.fields import Fields
from sca_desktop.engine.reference import build_layer
from tests.simulation.parts import box, fields, line, packet, scene, shaped


def after(setup, cycles):
    simulation = Simulation(setup)
    simulation.step(cycles)
    return simulation


def layers_of(bonds):
    return [build_layer(bonds, axis, parity) for axis in range(len(bonds.shape)) for parity in (0, 1)]


def in_cycle(layers, cycle):
    """The symmetric order."""
    return layers[::-1] if cycle % 2 else layers


def losses(setup, cycles):
    """By the NumPy rule, per cell of the grid: what is left and what was damped. Then what left it."""
    bonds, start = fields(setup), Simulation(setup).psi
    margins = [(whole - inner) // 2 for whole, inner in zip(bonds.shape, start.shape, strict=True)]
    grid = tuple(slice(margin, margin + size) for margin, size in zip(margins, start.shape, strict=True))
    psi, damped, layers = np.zeros(bonds.shape, complex), np.zeros(bonds.shape), layers_of(bonds)
    psi[grid], on_grid, beyond = start, np.zeros(bonds.shape, bool), 0.0
    on_grid[grid] = True
    for cycle in range(cycles):
        for layer in in_cycle(layers, cycle):
            # A block is a unitary times a number, whose square is that of either row's length.
            inner = on_grid & on_grid.take(layer.partner, layer.dimension)
            damped += inner * (1 - abs(layer.own) ** 2 - abs(layer.other) ** 2) * abs(psi) ** 2
            before, psi = psi, layer.apply(psi)
            beyond += (abs(before) ** 2 - abs(psi) ** 2)[on_grid & ~inner].sum()
    return abs(psi[grid]) ** 2, damped[grid], beyond


LINE, PLANE = packet((60,), 5, 6), packet((29, 25), 3, 6, direction=20)


@pytest.mark.parametrize(
    ("setup", "cycles"),
    [
        pytest.param(scene((120,), LINE), 280, id="edges 1D"),
        pytest.param(scene((60, 50), PLANE), 150, id="edges 2D"),
        pytest.param(
            scene((180,), LINE, shaped("absorber", box((130,), (60,))), edges="wall"), 250, id="absorber 1D"
        ),
        pytest.param(
            scene((60, 50), PLANE, shaped("absorber", box((48, 30), (18, 24), "ellipse")), edges="periodic"),
            120,
            id="absorber 2D",
        ),
        pytest.param(scene((60, 50), PLANE, shaped("absorber", box((45, 35), (12, 14)))), 110, id="both"),
    ],
)
def test_what_is_absorbed_is_what_the_damped_blocks_took_or_what_crossed_an_edge(setup, cycles):
    simulation = after(setup, cycles)
    left, damped, beyond = losses(setup, cycles)
    assert 0.2 < left.sum() < 0.8
    assert simulation.absorbed == pytest.approx(damped.sum() + beyond, abs=1e-9)
    assert simulation.norm == pytest.approx(left.sum(), abs=1e-9)
    np.testing.assert_allclose(abs(simulation.psi) ** 2, left, atol=1e-9)


def test_each_absorbing_detector_reads_what_was_lost_in_it_and_nothing_that_an_edge_took():
    near = shaped("detector", box((60,), (6,)), name="thin", absorbing=True)
    far = shaped("detector", box((160,), (40,)), name="deep", absorbing=True)
    sources = packet((100,), 6, 6, amplitude=0.6), packet((95,), 6, 6, 180), packet((30,), 4, 6, 180)
    setup = scene((200,), *sources, near, far)
    simulation = after(setup, 520)
    _, damped, beyond = losses(setup, 520)
    expected = {"thin": damped[:100].sum(), "deep": damped[100:].sum()}
    assert min(*expected.values(), beyond) > 0.1
    assert simulation.detectors == pytest.approx(expected, rel=4e-3)
    assert simulation.absorbed == pytest.approx(damped.sum() + beyond, abs=1e-9)


@pytest.mark.parametrize(
    ("source", "cycles"),
    [(lambda at: packet((at,), 5, 8), 220), (lambda at: line("emitter", (at,), wavelength=8), 900)],
    ids=["packet", "emitter"],
)
def test_what_edges_absorb_is_what_lies_beyond_them_on_a_large_closed_grid(source, cycles):
    small = after(scene((100,), source(60)), cycles)
    large = after(scene((1100,), source(560), edges="wall"), cycles)
    density = abs(large.psi) ** 2
    inside, outside = density[500:600].sum(), density[:500].sum() + density[600:].sum()
    assert min(inside, outside) > 0.1
    assert (small.norm, small.absorbed) == pytest.approx((inside, outside), rel=1e-4)
    started_with = Simulation(large.scene).norm
    assert small.emitted == pytest.approx(density.sum() - started_with, rel=1e-4, abs=1e-12)
    assert large.emitted == pytest.approx(density.sum() - started_with, abs=1e-12)
    assert large.absorbed == 0


def test_a_wall_that_advances_takes_what_lay_in_the_cells_that_it_covers():
    piston = shaped("wall", box((0,), ("t + 0.5",)))
    setup = scene((100,), packet((30,), 5, 1000), piston, edges="wall", update_every=4)
    psi, bonds, buried = Simulation(setup).psi, Fields((100,), periodic=(False,)), 0.0
    for cycle in range(60):
        if cycle % 4 == 0:
            wall = np.arange(100) <= cycle / 2
            buried += (abs(psi[wall]) ** 2).sum()
            psi[wall], layers = 0, layers_of(replace(bonds, reflectors=wall))
        for layer in in_cycle(layers, cycle):
            psi = layer.apply(psi)
    simulation = after(setup, 60)
    assert 0.2 < buried < 0.8
    assert simulation.absorbed == pytest.approx(buried, abs=1e-12)
    np.testing.assert_allclose(simulation.psi, psi, atol=1e-12)
