"""Finds the levels of a box, and lets a mix of the lowest two beat from one side to the other."""

import numpy as np

from sca_desktop import Scene, Simulation, find_states

box = Scene(grid={"size": [60], "edges": "wall"})
spectrum = find_states(box, count=3)
print("E / E₁:", np.round(spectrum.energies / spectrum.energies[0], 1))

simulation = Simulation(box, psi=(spectrum.states[0] + spectrum.states[1]) / np.sqrt(2))
before = simulation.observables["position"][0]
simulation.run(until=np.pi / (spectrum.frequencies[1] - spectrum.frequencies[0]))
print(f"⟨x⟩ goes {abs(simulation.observables['position'][0] - before):.0f} cells in half a beat")
