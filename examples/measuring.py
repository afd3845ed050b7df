"""Measures which half of a ring a particle is in, many times over: the counts follow Born's rule."""

from sca_desktop import Scene, Simulation

left = {"type": "rectangle", "center": [49.5], "size": [100]}
scene = Scene(
    grid={"size": [200], "edges": "periodic"},
    elements=[
        {"type": "packet", "center": [50], "sigma": 8, "amplitude": 2},
        {"type": "packet", "center": [150], "sigma": 8},
    ],
)
simulation = Simulation(scene)
start, found = simulation.checkpoint(), 0
print(f"probability: {simulation.probability_in(left):.1f}")
for _ in range(300):
    found += simulation.measure(left).found
    simulation.restore(start)
print(f"share found: {found / 300:.1f}")
