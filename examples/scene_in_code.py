"""Builds a scene in code, saves it for the window, and checks that its splitter reflects 30%."""

from sca_desktop import Scene, Simulation, save_scene

beyond = {"type": "rectangle", "center": [190, 100], "size": [100, 200]}
scene = Scene(
    title="A 30% splitter",
    grid={"size": [240, 200]},
    run={"cycles": 700},
    elements=[
        {"type": "packet", "center": [60, 80], "sigma": 18, "wavelength": 8, "direction": 0},
        {"type": "beam_splitter", "start": [50, 10], "end": [190, 150], "reflectance": 0.3},
        {"type": "detector", "name": "passed", "shape": beyond},
    ],
)
save_scene(scene, "splitter.json")
print(f"passed: {Simulation(scene).run().detectors['passed']:.1f}")
