"""What the continuum's value costs, by its true error and counted in ordinary runs, beside a tuned FFT.

python benchmarks/continuum.py    # times are of the processor, on one thread
"""

import time
from functools import partial

import numpy as np
from scipy import fft

from sca_desktop import Scene, Simulation
from sca_desktop.analysis import refine_run

THETA, CYCLES, SIDE = np.pi / 24, 400, 160
DETECTORS = {"beam": ((120, 80), (40, 40)), "back": ((43, 80), (70, 140))}
HILL = {"type": "potential", "value": "0.04*exp(-((x-88)^2+(y-80)^2)/64)"}
DISC = {"type": "wall", "shape": {"type": "ellipse", "center": [88, 80], "size": [16, 16]}}
# The obstacle, the target, and the true readings: by a fine split-step FFT, and by partial waves.
CASES = {"hill": (HILL, 1e-3, (0.3626468, 0.00928569)), "hard-disc": (DISC, 1e-2, (0.080898, 0.539429))}
# Points along an axis and steps, cheapest first. For the disc, also the height that stands for a wall.
TUNINGS = {
    "hill": [(points, steps, 0) for points in (48, 54, 64, 80) for steps in (16, 24, 32, 48)],
    "hard-disc": [(160, 400, 2), (160, 800, 4), (320, 1600, 8)],
}


def scene_with(obstacle):
    packet = {"type": "packet", "center": [52, 80], "sigma": 9, "wavelength": 10, "direction": 0}
    detectors = [
        {"type": "detector", "name": name, "shape": {"type": "rectangle", "center": center, "size": size}}
        for name, (center, size) in DETECTORS.items()
    ]
    grid = {"size": [SIDE, SIDE], "edges": "periodic"}
    return Scene(version=2, grid=grid, run={"cycles": CYCLES}, elements=[packet, obstacle, *detectors])


def split_step(points, steps, wall):
    """Written for these two scenes alone. The detectors integrate the density's Fourier series."""
    x = np.arange(points) * SIDE / points
    y, k = x[:, None], 2 * np.pi * fft.fftfreq(points, SIDE / points)
    squares = (x - 88) ** 2 + (y - 80) ** 2
    potential = wall * (squares < 64) if wall else 0.04 * np.exp(-squares / 64)
    psi = np.exp(-((x - 52) ** 2 + (y - 80) ** 2) / 162 + 2j * np.pi * x / 10)
    half = np.exp(-0.5j * THETA * (k**2 + k[:, None] ** 2) * CYCLES / steps)
    kick, whole, spectrum = np.exp(-1j * potential * CYCLES / steps), half**2, fft.fft2(psi) * half
    for step in range(steps):
        spectrum = fft.fft2(kick * fft.ifft2(spectrum, overwrite_x=True), overwrite_x=True)
        spectrum *= whole if step < steps - 1 else half
    fine = fft.ifft2(fft.ifftshift(np.pad(fft.fftshift(spectrum), points // 2)))
    series, k = fft.fft2(np.abs(fine) ** 2), 2 * np.pi * fft.fftfreq(2 * points, SIDE / points / 2)
    readings = []
    for center, size in DETECTORS.values():
        along_x, along_y = (
            side / SIDE * np.sinc(k * side / 2 / np.pi) * np.exp(1j * k * at)
            for at, side in zip(center, size, strict=True)
        )
        readings.append((along_y @ series @ along_x / series[0, 0]).real)
    return readings


def timed(work, repeats):
    times = []
    for _ in range(repeats):
        began = time.process_time()
        result = work()
        times.append(time.process_time() - began)
    return min(times), result


def refinements(scene, target):
    """After each: the time so far, the readings, and the widest bar."""
    began, rows = time.process_time(), []
    for result in refine_run(scene, target, 600, threads=1):
        found = list(result.detectors.values())
        bar = max(one.error / one.value for one in found)
        rows.append((time.process_time() - began, [one.value for one in found], bar))
    return rows


def main():
    for name, (obstacle, target, truth) in CASES.items():
        scene = scene_with(obstacle)

        def error(readings, truth=truth):
            return np.abs(np.divide(readings, truth) - 1).max()

        unit, run = timed(lambda scene=scene: Simulation(scene, precision="double", threads=1).run(), 9)
        off = error([*run.detectors.values()])
        print(f"{name}: an ordinary run takes {unit * 1e3:.1f} ms, and is off by {off:.2%}")
        rows = min((refinements(scene, target) for _ in range(2)), key=lambda rows: rows[-1][0])
        for seconds, readings, bar in rows:
            print(f"  converge after {seconds / unit:6.1f} runs: off by {error(readings):.3%}, bar {bar:.3%}")
        good = [row for n, row in enumerate(rows) if all(error(later[1]) <= target for later in rows[n:])]
        print(f"  within {target:.1%} for good after {good[0][0] / unit if good else np.inf:.1f} runs")
        for points, steps, wall in sorted(TUNINGS[name], key=lambda one: one[0] ** 2 * one[1]):
            seconds, readings = timed(partial(split_step, points, steps, wall), 1 if wall else 5)
            if error(readings) <= target or wall:
                cost = f"{seconds / unit:.1f} runs: off by {error(readings):.3%}"
                print(f"  tuned FFT, {points}² points and {steps} steps, {cost}")
            if error(readings) <= target:
                break


if __name__ == "__main__":
    main()
