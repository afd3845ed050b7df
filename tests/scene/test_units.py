import math

import pytest
from scipy import constants

from sca_desktop.engine.dispersion import frequency, group_velocity
from sca_desktop.scene.document import Scene, scene_from_data
from sca_desktop.scene.evaluation import unit_of


def scene(**units):
    return Scene(grid={"size": [10]}, units=units)


@pytest.mark.parametrize(
    ("units", "mass"),
    [
        ({"particle": "electron", "cell_size": 0.1}, constants.m_e),
        ({"particle": "proton"}, constants.m_p),
        ({"particle": "neutron", "cell_size": 50}, constants.m_n),
        ({"mass": 0.067, "cell_size": 2}, 0.067 * constants.m_e),
    ],
)
def test_a_long_wave_has_de_broglies_energy_and_speed(units, mass):
    it, k = scene(**units), 0.01
    theta, cell = it.physics.theta, it.units.cell_size * 1e-9
    assert unit_of(it, "cycles").factor * 1e-15 == pytest.approx(
        2 * mass * cell**2 * theta / constants.hbar, rel=1e-7, abs=0
    )
    momentum = constants.hbar * k * unit_of(it, "rad/cell").factor * 1e9
    energy = frequency(k, theta, "symmetric") * unit_of(it, "rad/cycle").factor
    speed = group_velocity(k, theta, "symmetric") * unit_of(it, "cells/cycle").factor * 1e6
    # The time step makes the lattice faster by tan 2θ / 2θ, which is 2.3%.
    step = math.tan(2 * theta) / (2 * theta)
    assert energy == pytest.approx(step * momentum**2 / (2 * mass) / constants.e, rel=1e-4, abs=0)
    assert speed == pytest.approx(step * momentum / mass, rel=1e-4)


def test_a_field_reads_in_tesla_for_a_charged_particle_only():
    tesla = unit_of(scene(particle="electron"), "h/q per cell").factor
    assert tesla == pytest.approx(constants.h / constants.e / 1e-18)
    assert not unit_of(scene(particle="neutron"), "h/q per cell").physical


def test_without_a_particle_all_reads_in_lattice_units():
    assert unit_of(scene(), "cells").format(12.5) == "12.5 cells"
    assert unit_of(scene(), "cycles").format(123456) == "123456 cycles"
    assert unit_of(scene(particle="electron"), "°").format(45) == "45°"


def test_a_length_reads_by_the_cell_size():
    length = unit_of(scene(particle="electron", cell_size=0.5), "cells")
    assert length.format(25) == "12.5 nm"


def test_units_are_saved():
    it = scene(mass=0.067, cell_size=2)
    assert scene_from_data(it.model_dump()) == it
