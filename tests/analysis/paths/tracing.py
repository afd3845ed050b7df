"""Short ways to trace paths and hold them to the wave."""

import numpy as np

from sca_desktop import BohmianPaths, Scene, Simulation


def made(size, *elements, edges="absorbing", **physics):
    return Scene(version=2, grid={"size": list(size), "edges": edges}, elements=elements, physics=physics)


def traced(scene, cycles, count=None, every=None, **options):
    simulation = Simulation(scene, threads=1)
    paths = BohmianPaths(count, every=every or cycles, in_cycles=True, **options)
    simulation.advance(cycles, [paths])
    return simulation, paths


def on_grid(positions):
    return positions[~np.isnan(positions[:, 0])]


def misfit(simulation, positions):
    """Kolmogorov's distance between the paths and |ψ|², along the axis where it is largest."""
    density, worst = (np.abs(simulation.components) ** 2).sum(axis=0), 0.0
    for axis, centres in enumerate(simulation.coordinates):
        marginal = np.moveaxis(density, -1 - axis, 0).reshape(len(centres), -1).sum(axis=1)
        half = (centres[1] - centres[0]) / 2
        faces, below = np.append(centres - half, centres[-1] + half), np.append(0, marginal.cumsum())
        places = np.sort(on_grid(positions)[:, axis])
        shares = np.interp(places, faces, below / below[-1])
        worst = max(worst, np.abs(shares - (np.arange(len(places)) + 0.5) / len(places)).max())
    return worst
