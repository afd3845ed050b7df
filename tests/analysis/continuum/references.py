"""Scenes with ħ = m = 1, closed forms for them, and a solver that shares nothing with the product."""

import numpy as np
from scipy import optimize, special

from sca_desktop import Scene


def natural(size, time, *elements, edges="wall", **more):
    grid = {"size": list(size), "origin": [-side / 2 for side in size], "edges": edges}
    return Scene(units={"system": "natural"}, grid=grid, run={"time": time}, elements=list(elements), **more)


def box(*spans):
    """The rectangle with these (low, high) along its axes."""
    return {
        "type": "rectangle",
        "center": [sum(span) / 2 for span in spans],
        "size": [b - a for a, b in spans],
    }


def disc(center, radius):
    return {"type": "ellipse", "center": list(center), "size": [2 * radius] * 2}


def detector(*spans, name="D", **more):
    return {"type": "detector", "name": name, "shape": box(*spans), **more}


def packet(center, sigma, k):
    return {"type": "packet", "center": center, "sigma": sigma, "k": k}


def outside(shape):
    return {"type": "wall", "shape": box((-999, 999), (-999, 999)) | {"minus": [shape]}}


def free_packet(x, t, center, sigma, k):
    """ψ along one axis."""
    width = sigma**2 + 1j * t
    phase = -((x - center - k * t) ** 2) / (2 * width) + 1j * k * (x - center - k * t / 2)
    return np.sqrt(sigma / width) / np.pi**0.25 * np.exp(phase)


def integral(function, low, high):
    nodes, weights = special.roots_legendre(400)
    return (high - low) / 2 * function((high - low) / 2 * nodes + (high + low) / 2) @ weights


def over_spectrum(function, sigma, k):
    """The mean over a packet's wave numbers."""
    return integral(lambda u: function(k + u / sigma) * np.exp(-(u**2)), -5.5, 5.5) / np.sqrt(np.pi)


def split_step(psi, potential, spacing, time, steps):
    """Strang's steps on a periodic grid. An imaginary potential absorbs."""
    squares = sum(k**2 for k in np.ix_(*(2 * np.pi * np.fft.fftfreq(n, spacing) for n in psi.shape)))
    drift, kick = np.exp(-0.5j * squares * time / steps), np.exp(-0.5j * potential * time / steps)
    for _ in range(steps):
        psi = kick * np.fft.ifftn(drift * np.fft.fftn(kick * psi))
    return psi


def roots(function, highest):
    """All the zeros from near 0 up to `highest`."""
    x = np.linspace(highest / 200, highest, 1500)
    values = function(x)
    return [optimize.brentq(function, x[n], x[n + 1]) for n in np.flatnonzero(values[:-1] * values[1:] < 0)]


def ring_levels(inner, outer, flux, count):
    """Between two circles, or in a disc if `inner` is 0, with a flux through the middle."""

    def cross(order):
        if not inner:
            return lambda k: special.jv(order, k * outer)
        j, y = special.jv, special.yv
        return lambda k: j(order, k * inner) * y(order, k * outer) - j(order, k * outer) * y(order, k * inner)

    numbers = [k for m in range(-8, 9) for k in roots(cross(abs(m - flux)), 12 / (outer - inner))]
    return np.sort(numbers)[:count] ** 2 / 2
