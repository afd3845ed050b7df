"""Short ways to write a scene and run it."""

import math

import numpy as np

from sca_desktop import Scene
from sca_desktop.engine.dispersion import group_velocity
from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.domain import Domain
from sca_desktop.simulation.core import Simulation

THETA = math.pi / 24


def scene(size, *elements, edges="absorbing", **physics):
    return Scene(grid={"size": list(size), "edges": edges}, elements=list(elements), physics=physics)


def run(scene, cycles=0, **options):
    simulation = Simulation(scene, threads=1, **options)
    simulation.step(int(cycles))
    return simulation


def fields(scene):
    """With the margins."""
    return Lattice(scene, Domain.of(scene)).fields


def density(simulation):
    return np.abs(simulation.psi) ** 2


def speed(wavelength, theta=THETA):
    return group_velocity(math.tau / wavelength, theta, "symmetric")


def packet(center, sigma, wavelength=10, direction=0, **more):
    wave = {"wavelength": wavelength, "direction": direction}
    return {"type": "packet", "center": list(center), "sigma": sigma, **wave, **more}


def line(kind, start, end=None, **more):
    return {"type": kind, "start": list(start), "end": list(start if end is None else end), **more}


def box(center, size, kind="rectangle", **more):
    return {"type": kind, "center": list(center), "size": list(size), **more}


def shaped(kind, shape, **more):
    return {"type": kind, "shape": shape, **more}


def solenoid(center, flux, **more):
    return {"type": "solenoid", "center": list(center), "flux": flux, **more}
