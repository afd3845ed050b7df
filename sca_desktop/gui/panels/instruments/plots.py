"""What each plot of the dock holds at a frame, in the scene's units."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis import fraunhofer_curve, hits_on, hits_per_sum
from sca_desktop.export import table
from sca_desktop.lattice import inventory_of
from sca_desktop.render import Frame, reading
from sca_desktop.scene import unit_of
from sca_desktop.simulation import Snapshot, Topic

Subject = Topic | Literal["screens"]
Values = NDArray[np.float64]


class About(NamedTuple):
    title: str
    unit: str
    help: str


SUBJECTS: dict[Subject, About] = {
    "screens": About("Screens", "", "Σ|ψ|² over the cycles so far, along each screen; the value is its peak"),
    "detectors": About("Detectors", "", "What each detector holds or, if it absorbs, has taken"),
    "probability": About("Probability", "", "On the grid, absorbed and emitted"),
    "position": About("Position ⟨x⟩", "cells", "Of the wave that is on the grid"),
    "position spread": About("Spread Δx", "cells", "The standard deviation along each axis"),
    "momentum": About("Momentum ⟨k⟩", "rad/cell", "The kinetic momentum over ħ, whatever the gauge"),
    "momentum spread": About("Spread Δk", "rad/cell", "The standard deviation along each axis"),
    "energy": About("Energy", "rad/cycle", "Kinetic and potential, per particle"),
}
_BINS = 80


@dataclass(frozen=True, eq=False)
class Plot:
    x_label: str = ""
    y_label: str = ""
    x: Values = field(default_factory=lambda: np.zeros(0))
    reach: float = 1.0
    """Where the x axis ends."""
    curves: dict[str, Values] = field(default_factory=dict)
    values: dict[str, str] = field(default_factory=dict)
    """What stands beside a curve's name."""
    styles: dict[str, Literal["dashes", "dots"]] = field(default_factory=dict)
    remark: str = ""
    y_factor: float = 1.0
    """One lattice unit, on the y axis."""

    def save(self, path: Path) -> None:
        unit = f" ({self.y_label})" if self.y_label else ""
        with table(path, [self.x_label, *(name + unit for name in self.curves)]) as write:
            for row in np.column_stack([self.x, *self.curves.values()])[np.isfinite(self.x)].tolist():
                write(None if math.isnan(value) else value for value in row)


def plot_of(subject: Subject, frame: Frame) -> Plot:
    return _screens(frame.snapshot) if subject == "screens" else _over_time(subject, frame)


def _over_time(topic: Topic, frame: Frame) -> Plot:
    snapshot, scene = frame.snapshot, frame.snapshot.scene
    if topic == "detectors" and not snapshot.detectors:
        return Plot(remark="The scene has no detector. Press D, and drag one out.")
    if topic == "energy" and scene.physics.coin is not None:
        return Plot(remark="A quantum walk has no Hamiltonian, and so no energy.")
    if frame.readings is None:
        return Plot(remark="Plots over time follow the live run. Play it to see them.")
    time, unit, emits = (
        unit_of(scene, "cycles"),
        unit_of(scene, SUBJECTS[topic].unit),
        bool(inventory_of(scene).drives),
    )
    cycles, series = frame.readings.of(topic)
    if topic == "detectors":
        values = {name: reading(value, not emits) for name, value in snapshot.detectors.items()}
    elif topic == "probability":
        budget = snapshot.norm, snapshot.absorbed, snapshot.emitted
        values = {name: reading(value, not emits) for name, value in zip(series, budget, strict=False)}
        series = {name: one for name, one in series.items() if name != "emitted" or emits or np.nansum(one)}
    else:
        # The axis has the unit, and a mean that is 0 by symmetry should not read as its rounding error.
        highest = max((float(np.nan_to_num(np.abs(one)).max()) for one in series.values()), default=0.0)
        decimals = max(3 - math.floor(math.log10(max(highest, 1e-3) * unit.factor)), 0)
        last = {name: round(float(one[-1]) * unit.factor, decimals) + 0.0 for name, one in series.items()}
        values = {name: f"{value:g}" for name, value in last.items() if math.isfinite(value)}
    return Plot(
        f"time ({time.symbol})",
        unit.symbol,
        cycles * time.factor,
        max(scene.run.cycles, snapshot.cycle, 1) * time.factor,
        {name: one * unit.factor for name, one in series.items()},
        values,
        y_factor=unit.factor,
    )


def _screens(snapshot: Snapshot) -> Plot:
    scene, inventory = snapshot.scene, inventory_of(snapshot.scene)
    patterns = {name: pattern for name, pattern in snapshot.screens.items() if name in inventory.screens}
    if not patterns:
        return Plot(remark="The scene has no screen. Press C, and drag one out.")
    length, steps = unit_of(scene, "cells"), max(map(len, patterns.values()))
    plot = Plot(
        f"position ({length.symbol})",
        "Σ|ψ|²",
        np.arange(steps, dtype=np.float64) * length.factor,
        max(steps - 1, 1) * length.factor,
    )

    def add(name: str, values: Values, style: Literal["dashes", "dots"] | None = None) -> str:
        while name in plot.curves or (style and name in patterns):
            name += "′"
        plot.curves[name] = np.pad(values, (0, steps - len(values)), constant_values=np.nan)
        if style:
            plot.styles[name] = style
        return name

    for name, pattern in patterns.items():
        add(name, pattern)
        owner, highest = f"{name}: " * (len(patterns) > 1), float(pattern.max())
        plot.values[name] = f"{round(highest, 6):.3g}"
        if len(pattern) == 1:
            plot.styles[name] = "dots"
        if (curve := fraunhofer_curve(scene, name, len(pattern))) is not None:
            add(f"{owner}Fraunhofer", curve * highest, "dashes")
        if inventory.screens[name].particles:
            places, rate = hits_on(scene, name, pattern)[:, 0], hits_per_sum(scene, name)
            added = add(f"{owner}hits", _histogram(places, len(pattern)) / rate, "dots")
            plot.values[added] = f"{len(places):,}"
    return plot


def _histogram(places: Values, steps: int) -> Values:
    """Hits per step, at the middle of each bin."""
    width = steps // _BINS | 1
    edges = np.arange(0, steps + 1, width)
    density = np.full(steps, np.nan)
    density[edges[:-1] + width // 2] = np.histogram(places, edges - 0.5)[0] / width
    return density
