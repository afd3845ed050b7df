"""Starts from an array, and stops the run with an observer of its own once the packet has arrived."""

import numpy as np

from sca_desktop import Observer, Scene, Simulation


class Arrival(Observer):
    """Stops the run once the mean position has passed x = 300."""

    def observe(self, simulation):
        if simulation.observables["position"][0] > 300:
            simulation.stop()


scene = Scene(grid={"size": [500]}, run={"cycles": 10_000})
(x,) = Simulation(scene).coordinates
psi = np.exp(-(((x - 100) / 30) ** 2) + 0.5j * x)
simulation = Simulation(scene, psi / np.linalg.norm(psi)).run(observers=Arrival(every=2))
print(f"speed: {200 / simulation.time:.3f} cells a cycle")
