"""Where the mouse is. A spot of a panel is the complex number u + iv, which keeps plane geometry short."""

from dataclasses import dataclass, replace

from sca_desktop.render import Panel, Plane
from sca_desktop.scene import AS_WRITTEN, Point, Scale, Unit, round_step, roundest

REACH = 10.0
"""How near, in pixels, the pointer must come to take a thing or to snap to it."""
_LEAST_STEP_PIXELS = 3.5


@dataclass(frozen=True)
class Viewpoint:
    """A panel in which elements are edited, at its present zoom."""

    panel: Panel
    plane: Plane
    scale: tuple[float, float]
    """Pixels per unit of u and of v."""
    visible: tuple[complex, complex]
    """The lowest and the highest corner on the screen."""
    unit: Unit
    """What lengths read in."""
    lattice: Scale = AS_WRITTEN
    """How the cells stand to the scene's units."""

    @property
    def is_xy(self) -> bool:
        """Whether it shows the xy plane. Turning, beams and flat figures belong to the xy plane."""
        return self.plane.axes == (0, 1)

    @property
    def is_line(self) -> bool:
        return len(self.plane.axes) == 1

    @property
    def step(self) -> float:
        """In cells, the step of snapping and nudging: a cell or, in real units, a round length."""
        cell = self.lattice.cell
        return round_step(self.cells(_LEAST_STEP_PIXELS) * cell) / cell if self.lattice.scaled else 1.0

    @property
    def zero(self) -> complex:
        """The spot at which the scene's own coordinates are 0."""
        return self.spot(self.lattice.to_cells((0.0,) * len(self.plane.through)))

    def rounded(self, point: Point, slack: float) -> Point:
        """The point within `slack` cells whose coordinates are roundest in the scene's units."""
        own = self.lattice.from_cells(point)
        return self.lattice.to_cells(tuple(roundest(at, slack * self.lattice.cell) for at in own))

    def cells(self, pixels: float) -> float:
        return pixels / self.scale[0]

    def pixels(self, offset: complex) -> float:
        return abs(complex(offset.real * self.scale[0], offset.imag * self.scale[1]))

    def spot(self, point: Point) -> complex:
        return complex(*self.plane.to_panel(point))

    def point(self, spot: complex, level_with: Point = ()) -> Point:
        """The point of the scene at `spot`. In 3D, `level_with` gives its depth in place of the slice's."""
        depth = self.rounded(self.plane.through, 0.51) if self.lattice.scaled else self.plane.through
        through = (*level_with, *depth[len(level_with) :])
        return replace(self.plane, through=through).to_scene(round(spot.real, 9), round(spot.imag, 9))

    def shift(self, offset: complex) -> Point:
        return self.point(offset, (0.0,) * len(self.plane.through))


@dataclass(frozen=True)
class MousePosition:
    """Where the mouse is in a panel, and which modifier keys are held."""

    viewpoint: Viewpoint
    exact: complex
    shift: bool = False
    control: bool = False
    alt: bool = False

    @property
    def spot(self) -> complex:
        """Like `exact`, but on the axis of a 1D scene."""
        return complex(self.exact.real) if self.viewpoint.is_line else self.exact

    def pixels_to(self, spot: complex) -> float:
        return self.viewpoint.pixels(spot - self.exact)


def along(offset: complex, direction: complex) -> float:
    """The part of `offset` along a unit vector."""
    return (offset * direction.conjugate()).real


def across(offset: complex, direction: complex) -> float:
    """The part of `offset` to the left of a unit vector."""
    return (offset * direction.conjugate()).imag
