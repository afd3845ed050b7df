"""Sweeps the height of a barrier, and finds where it lets half of a packet through."""

import numpy as np

from sca_desktop import Scene, sweep

barrier = {"type": "rectangle", "center": [299.5], "size": [4]}
beyond = {"type": "rectangle", "center": [500], "size": [380]}
scene = Scene(
    grid={"size": [700]},
    parameters={"height": 0},
    run={"cycles": 2200},
    elements=[
        {"type": "packet", "center": [150], "sigma": 30, "wavelength": 10},
        {"type": "potential", "value": "height", "shape": barrier},
        {"type": "detector", "name": "T", "shape": beyond},
    ],
)
heights = np.linspace(0, 0.1, 21)
passed = sweep(scene, {"height": heights}).detectors["T"]
print(f"half passes at a height of {np.interp(0.5, passed[::-1], heights[::-1]):.2f}")
