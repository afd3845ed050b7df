"""Version 1 scenes, and a digest of their results. It uses only what the first release offered.

saved/version-1-results.txt is what this prints under that release.
"""

import json
from pathlib import Path

import numpy as np

from sca_desktop import Scene, Simulation

SAVED = Path(__file__).parent / "saved"
SOURCES = ("packet", "plane_wave", "box_state", "oscillator_state", "wave", "emitter", "eigenstate")


def version_1_scenes():
    """Each saved element beside one packet, on closed grids: open edges and mixed sources were mended."""
    for axes, edges in (1, "wall"), (2, "periodic"), (3, "wall"):
        saved = json.loads((SAVED / "version-1" / f"everything-{axes}d.json").read_bytes())
        packet = {"type": "packet", "center": [14.3, 21, 18][:axes], "sigma": 5, "wavelength": 8}
        for index, element in enumerate(saved["elements"]):
            elements = [element] if element["type"] in SOURCES else [packet, element]
            grid = saved["grid"] | {"edges": edges}
            yield f"{axes}d-{index}-{element['type']}", saved | {"grid": grid, "elements": elements}


def digest(data):
    simulation = Simulation(Scene(**data))
    simulation.step(45)
    psi = simulation.psi.ravel()
    overlap = np.vdot(np.exp(1j * np.sqrt(np.arange(psi.size) * 7.0)), psi)
    screens = [float(pattern.sum()) for pattern in simulation.screens.values()]
    return [overlap.real, overlap.imag, simulation.norm, *simulation.detectors.values(), *screens]


if __name__ == "__main__":
    for name, data in version_1_scenes():
        print(name, *(f"{number:.13g}" for number in digest(data)))
