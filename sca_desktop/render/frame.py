"""A coloured moment of a run: what the worker hands to the window, and an export to its encoder."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from sca_desktop.render.theme import Series
from sca_desktop.scene import Point, Scene, Unit, planar, unit_of
from sca_desktop.simulation import Samples, Snapshot

PanelExtent = tuple[float, float, float, float]
"""A rectangle in a panel: the lowest u and v, then the highest."""
JOINT_AXES = "x₁", "x₂"


@dataclass(frozen=True)
class Plane:
    """The plane of a panel: how its own coordinates, u to the right and v upward, lie in the scene."""

    through: Point
    """A point of the scene in the plane; it gives the coordinates that u and v do not."""
    axes: tuple[int, ...]
    """The scene's axes along u and v. In 1D there is only u, and elements lie on v = 0."""

    def to_panel(self, point: Point) -> tuple[float, float]:
        full = (*point, *self.through[len(point) :])
        return planar(tuple(full[axis] for axis in self.axes))

    def to_scene(self, u: float, v: float) -> Point:
        given = dict(zip(self.axes, (u, v), strict=False))
        return tuple(given.get(axis, rest) for axis, rest in enumerate(self.through))


@dataclass(frozen=True)
class Panel:
    """One view of the wave: the grid in 2D; curves or a space-time diagram in 1D; a slice or sum in 3D.

    A "volume" is the 3D view. It has no image in a frame, as it is made for the size that it is painted at.
    """

    kind: Literal["grid", "curves", "spacetime", "joint", "slice", "projection", "volume", "momentum"]
    title: str
    extent: PanelExtent
    labels: tuple[str, str]
    """The names of u and v."""
    plane: Plane | None
    """None where elements are neither drawn nor edited."""
    shares_axis: bool = False
    """Whether the panel below shows the horizontal axis for both."""

    @property
    def square_cells(self) -> bool:
        return self.kind not in ("curves", "spacetime", "joint")

    @property
    def shows_elements(self) -> bool:
        """Those of a line are carried into the joint picture of two particles, but not edited there."""
        return self.plane is not None or self.labels == JOINT_AXES


@dataclass(frozen=True)
class EnergyAxis:
    """How high an energy stands among the curves of a 1D scene."""

    gain: float
    middle: float = 0.0
    """The energy at the wave's own axis."""

    def height(self, energy: Any) -> Any:
        """The v of an energy in rad/cycle, or of an array of them."""
        return self.gain * (energy - self.middle)

    def reading(self, scene: Scene) -> tuple[str, Unit]:
        """The axis's label, and the unit in which a v reads as an energy."""
        unit = unit_of(scene, "rad/cycle")
        return unit.labelled("energy"), Unit(
            "", unit.symbol, unit.factor / self.gain, unit.factor * self.middle
        )


@dataclass(frozen=True, eq=False)
class Legend:
    """The colour bar of a frame: its title, colours and ticks."""

    title: str
    colours: NDArray[np.uint8]
    """RGBA rows, from the low end of the bar to the high."""
    ticks: tuple[tuple[float, str], ...]
    """Positions along the bar, 0 to 1, with their labels."""


@dataclass(frozen=True, eq=False)
class Lines:
    """Curves or an overlay, in a panel's coordinates."""

    series: Series
    paths: Sequence[NDArray[np.float64]]
    """Each is rows of u and v or, in the 3D view, of x, y and z."""
    label: str = ""
    """Its entry in the panel's key."""
    filled: bool = False
    """Whether the area between it and its `base` is tinted."""
    base: float = 0.0


@dataclass(frozen=True, eq=False)
class Volume:
    """What the 3D view shows: the root of a density in each cell, and the scale of its colours."""

    amplitude: NDArray[np.float32]
    scale: float


@dataclass(frozen=True, eq=False)
class Frame:
    """One moment of a run, ready to paint: its snapshot, with an image or lines for each panel."""

    snapshot: Snapshot
    panels: tuple[Panel, ...]
    images: tuple[NDArray[np.uint8] | None, ...]
    """For each panel, RGBA rows that fill its extent from the lowest v up."""
    legend: Legend
    lines: Mapping[int, Sequence[Lines]] = field(default_factory=dict)
    """By the index of their panel."""
    readings: Samples | None = None
    """The run so far, while the window plots it."""
    energy: EnergyAxis | None = None
    """That of the first panel, in a 1D scene with a potential or levels."""
    volume: Volume | None = None
