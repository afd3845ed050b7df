"""Time a scene with spin against the same without it, and print the table of docs/speed.md as Markdown.

python benchmarks/spin.py
"""

import sys

from kernel import row, speeds, table

from sca_desktop import Scene, Simulation

TARGET = 3.5
FIELDS = {
    "no field": None,
    "an even field along x everywhere": [0.01, 0, 0],
    "a field across z that differs in every cell": [
        "0.01 * cos(x * y / 9000)",
        "0.01 * sin(x * y / 9000)",
        0,
    ],
}


def simulation(spin, field=None):
    elements = [
        {"type": "packet", "center": [120, 250], "sigma": 50, "wavelength": 10},
        {"type": "slits", "center": [250, 250], "length": 500},
        {"type": "screen", "name": "screen", "start": [450, 0], "end": [450, 499]},
        *([{"type": "spin_field", "value": field}] if field else []),
    ]
    return Simulation(Scene(version=2, grid={"size": [500, 500]}, physics={"spin": spin}, elements=elements))


if __name__ == "__main__":
    runs = [simulation(False), *(simulation(True, field) for field in FIELDS.values())]
    plain, *with_spin = speeds(*((run.step, 500**2, 256) for run in runs), turns=15)
    table("with spin, and", "times as long")
    for name, speed in zip(FIELDS, with_spin, strict=True):
        row(name, f"{plain / speed:.1f}")
    sys.exit(plain / min(with_spin) > TARGET)
