"""Time scenes from an edit to the wave, and print the table of docs/speed.md as Markdown.

python benchmarks/simulation.py
"""

import math
import tracemalloc
from functools import partial
from itertools import count

import kernel_workloads as work
import numpy as np
from kernel import best_seconds, row, speeds

from sca_desktop import Scene
from sca_desktop.engine.kernel.stepper import Stepper
from sca_desktop.engine.kernel.warming import warm_up
from sca_desktop.lattice.domain import Domain
from sca_desktop.scene.edits import reshaped
from sca_desktop.scene.geometry import Motion
from sca_desktop.simulation.core import Simulation


def interferometer(width, height):
    """A drawn Mach-Zehnder: absorbing edges, two splitters, two mirrors, a solenoid, a screen, detectors."""

    def at(x, y):
        return [x * width, y * height]

    def diagonal(kind, x, y):
        (x, y), reach = at(x, y), 0.12 * height
        return {"type": kind, "start": [x - reach, y - reach], "end": [x + reach, y + reach]}

    def detector(name, center, size):
        shape = {"type": "rectangle", "center": center, "size": size}
        return {"type": "detector", "name": name, "shape": shape, "absorbing": True}

    elements = [
        {"type": "packet", "center": at(0.15, 0.25), "sigma": 0.05 * height, "wavelength": 10},
        diagonal("beam_splitter", 0.35, 0.25),
        diagonal("beam_splitter", 0.7, 0.7),
        diagonal("mirror", 0.7, 0.25),
        diagonal("mirror", 0.35, 0.7),
        {"type": "solenoid", "center": at(0.52, 0.47), "flux": 0.5},
        {"type": "screen", "name": "screen", "start": at(0.85, 0.05), "end": at(0.85, 0.95)},
        detector("east", at(0.93, 0.7), [30, 100]),
        detector("north", at(0.7, 0.93), [100, 30]),
    ]
    return Scene(grid={"size": [width, height]}, elements=elements)


def crowded():
    """500 × 500 with 50 elements."""
    scene = interferometer(500, 500)
    elements, random = list(scene.elements), np.random.default_rng(0)
    kinds = [
        "mirror",
        "beam_splitter",
        "wall",
        "potential",
        "medium",
        "absorber",
        "crystal",
        "magnetic_field",
    ]
    for number in range(50 - len(elements)):
        kind, center = kinds[number % len(kinds)], random.uniform(50, 450, 2)
        if kind in kinds[:2]:
            elements.append({"type": kind, "start": center, "end": center + random.uniform(-80, 80, 2)})
        else:
            shape = {"type": "ellipse", "center": center, "size": random.uniform(20, 80, 2), "angle": 30}
            elements.append({"type": kind, "shape": shape})
    return Scene(grid=scene.grid, elements=elements)


def dragging(scene, index, act):
    """A call that gives `act` the scene with one element a little further on each time."""
    moves = (scene.elements[index].moved(Motion((0.37 * step, 0.21 * step))) for step in count(1))
    return lambda: act(reshaped(scene, index, next(moves)))


def time_edits():
    scene = crowded()
    simulation = Simulation(scene)
    simulation.step(10)
    movable = {element.type: index for index, element in enumerate(scene.elements) if not element.restarts}
    for kind, index in movable.items():
        (seconds,) = best_seconds([dragging(scene, index, simulation.update)])
        row(f"moving one {kind.replace('_', ' ')} among 50 elements, 500 × 500", f"{1e3 * seconds:.0f} ms")
    for name, drawn in (
        ("50 elements, 500 × 500", scene),
        ("a Mach-Zehnder, 320 × 240", interferometer(320, 240)),
    ):
        new, again = best_seconds([partial(Simulation, drawn), dragging(drawn, 3, Simulation(drawn).restart)])
        row(f"a new run of {name}", f"{1e3 * new:.0f} ms; {1e3 * again:.0f} ms by `restart`")


def time_the_drawn_scene():
    scene = interferometer(500, 500)
    bare = Stepper(work.packet(500), work.double_slit(500))
    cells = math.prod(Domain.of(scene).shape)
    kernel, drawn = speeds((bare.step, 500**2, 640), (Simulation(scene).step, cells, 640))
    row(
        "a drawn Mach-Zehnder, per cell stepped",
        f"{drawn / kernel:.0%} of the bare kernel on the double slit",
    )


def time_the_oscillator():
    well = "clip(1 + 0.00002 * (t - 10000), 1, 9) * 2.18e-7 / 2 * (x - 200)^2"
    state = {"type": "oscillator_state", "center": [200], "rho": "400/12", "n": 3}
    scene = Scene(
        grid={"size": [400], "edges": "periodic"}, elements=[state, {"type": "potential", "value": well}]
    )
    (seconds,) = best_seconds([lambda: Simulation(scene).step(450_000)], turns=2)
    row("the adiabatic oscillator, 450,000 cycles", f"{seconds:.1f} s")


def measure_growth():
    for size in 500, 1000, 2000, 4000:
        scene = interferometer(size, size)
        cells = math.prod(Domain.of(scene).shape)
        (seconds,) = best_seconds([partial(Simulation, scene)], turns=2)
        tracemalloc.start()
        simulation = Simulation(scene)
        simulation.step(2)
        simulation.snapshot()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        del simulation
        cost = f"{1e9 * seconds / cells:.0f} ns to build, {peak / cells:.0f} bytes at the peak"
        row(f"a Mach-Zehnder of {size} × {size}, per cell stepped", cost)


if __name__ == "__main__":
    warm_up()
    row("work", "measured")
    row("---", "---")
    time_edits()
    time_the_drawn_scene()
    time_the_oscillator()
    measure_growth()
