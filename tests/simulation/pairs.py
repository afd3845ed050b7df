"""Scenes of two particles, and independent solvers to hold them to."""

import numpy as np
from scipy import fft, integrate, linalg

from sca_desktop import Scene


def packet(center, k, particle, sigma=8.0):
    return {"type": "packet", "center": [center], "sigma": sigma, "k": [k], "particle": particle}


def box(center, size):
    return {"type": "rectangle", "center": [center], "size": [size]}


def detector(name, center, size, **more):
    return {"type": "detector", "name": name, "shape": box(center, size), **more}


def pair(*elements, size=120, edges="wall", cycles=400, **physics):
    grid, run = {"size": [size], "edges": edges}, {"cycles": cycles}
    return Scene(version=2, grid=grid, run=run, physics={"particles": 2, **physics}, elements=elements)


def natural(*elements, size=24, edges="wall", time=3, cell=None, **physics):
    return Scene(
        units={"system": "natural"},
        grid={"size": [size], "origin": [-size / 2], "edges": edges, "cell": cell},
        run={"time": time},
        physics={"particles": 2, **physics},
        elements=elements,
    )


def split_steps(psi, x, potential, time, steps, kinetics=(0.5, 0.5)):
    """ψ[x2, x1] after a time on a ring, with ħ = 1. `potential` takes t, and `kinetics` are each ħ/2m."""
    k, dt = 2 * np.pi * fft.fftfreq(len(x), x[1] - x[0]), time / steps
    drift = np.exp(-1j * dt * (kinetics[0] * k**2 + kinetics[1] * k[:, None] ** 2))
    psi, kick, before = psi / np.linalg.norm(psi), 1.0, None
    for step in range(steps):
        if (now := potential((step + 0.5) * dt)) is not before:
            kick, before = np.exp(-0.5j * dt * now), now
        psi = kick * fft.ifft2(drift * fft.fft2(kick * psi))
    return psi


def purity(psi):
    weights = linalg.svdvals(psi) ** 2
    return (weights**2).sum() / weights.sum() ** 2


def reflectance(potential, k, kinetic, reach):
    """Of a potential within ± `reach`, from the stationary equation."""

    def slopes(r, u):
        return u[1], (potential(r) / kinetic - k**2) * u[0]

    psi, slope = integrate.solve_ivp(slopes, (reach, -reach), [1 + 0j, 1j * k], rtol=1e-8).y[:, -1]
    return abs((1j * k * psi - slope) / (1j * k * psi + slope)) ** 2


def line_levels(potential, kinetic, reach, count):
    """The lowest levels of one coordinate between walls at ± `reach`. They alternate in parity."""
    r, step = np.linspace(-reach, reach, 8001, retstep=True)
    diagonal, hops = 2 * kinetic / step**2 + potential(r), np.full(8000, -kinetic / step**2)
    return linalg.eigvalsh_tridiagonal(diagonal, hops, select="i", select_range=(0, count - 1))
