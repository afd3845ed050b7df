"""Runs a shipped scene, and reads its detectors: half a flux quantum swaps an interferometer's exits."""

from sca_desktop import Simulation, load_scene

scene = load_scene("gallery/mach-zehnder")
for flux in (0, 0.5):
    detectors = Simulation(scene.with_parameters({"flux": flux})).run().detectors
    print(f"flux {flux}:", ", ".join(f"{name} {share:.0%}" for name, share in detectors.items()))
