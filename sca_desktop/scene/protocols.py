"""The two ways in which an element acts: on the lattice, and on a picture."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Protocol

from numpy.typing import NDArray

from sca_desktop.engine import Order, Rule
from sca_desktop.scene.flat_rectangle import FlatRectangle
from sca_desktop.scene.geometry import Coordinates, Point
from sca_desktop.scene.region import Region
from sca_desktop.scene.scale import Scale

SpatialFunction = Callable[[Coordinates], NDArray[Any]]
"""Values at the given points; they need only broadcast against them."""


@dataclass(frozen=True)
class Setting:
    """What an element may know of the scene round it."""

    size: tuple[int, ...]
    edges: tuple[str, ...]
    rule: Rule
    order: Order
    theta: float
    wavelengths: tuple[float, ...]
    """Those that the sources hold, else 10."""
    exact: bool = False
    """Whether walls act at their drawn faces, and elements wrap round periodic edges."""
    mean_wavelength: float | None = None
    g: float | None = None
    """The particle's g-factor, or None if it has no spin."""
    charged: bool = True

    @property
    def wavelength(self) -> float:
        """What an element is fitted to: 2π over the sources' mean |k|."""
        return self.mean_wavelength or self.wavelengths[0]


@dataclass(frozen=True)
class Conversion:
    """What an element needs to know to state itself in cells."""

    scale: Scale
    real: bool
    """Whether the scene is written in lab or natural units."""
    kinetic_at: Callable[[Point | None], float]
    """ħ/2m at a place, in the scene's units."""
    second: "Conversion | None" = None
    """That for the elements of the second particle alone, if there are two."""

    def wavelength(self, energy: float, at: Point | None) -> float:
        """The cells in a wavelength, for a kinetic energy at a place."""
        k = math.sqrt(energy / (self.scale.hbar * self.kinetic_at(at)))
        return math.tau / (k * self.scale.cell)

    def energy(self, wavelength: float, at: Point | None) -> float:
        """The kinetic energy at a place, for a wavelength in cells."""
        return self.scale.hbar * self.kinetic_at(at) * (math.tau / (wavelength * self.scale.cell)) ** 2


@dataclass(frozen=True)
class Reflectance:
    """The share of a wave to send back, and the wave for which that holds."""

    share: float
    incidence: float
    wavelength: float


@dataclass(frozen=True)
class Openings:
    """Evenly spaced slits, in a wall that runs along `angle`."""

    center: Point
    angle: float
    count: int
    width: float
    separation: float


@dataclass(frozen=True)
class SpinPrism:
    """A line that bends the two spins along `axis` apart."""

    start: Point
    end: Point
    axis: Point
    kicks: tuple[float, ...]
    """The wave number towards `end` that it adds to the spin along the axis, and to the one against."""


class LatticeBuilder(Protocol):
    """What an element's `build` can do to the lattice.

    Lines and solenoids lie in the xy plane and extend along z.
    """

    @property
    def setting(self) -> Setting: ...

    def add_state(
        self,
        wave: SpatialFunction,
        weight: complex,
        center: Point | None,
        k: Point | None,
        gauged: bool = False,
    ) -> None:
        """Adds `wave`, normalised, times `weight` to the initial state. `k` is its mean wave vector.

        A `gauged` wave already holds the phase that the vector potential would give it.
        """

    def add_joint_state(self, wave: SpatialFunction, weight: complex, gauged: bool = False) -> None:
        """Like `add_state`, for a `wave` of two particles, which takes x1 and x2."""

    def add_interaction(self, value: SpatialFunction) -> None:
        """Adds a potential energy, in rad/cycle, as a function of the distance between two particles."""

    def add_potential(self, region: Region, value: SpatialFunction) -> None:
        """Adds a potential energy, in rad/cycle, inside `region`."""

    def set_theta(self, region: Region, theta: SpatialFunction) -> None:
        """Gives `region` another θ, and so the particle another mass there."""

    def add_wall(self, region: Region) -> None:
        """Keeps the wave out of `region`."""

    def cut_bonds(self, path: Sequence[Point]) -> None:
        """Cuts every bond that the polyline crosses or touches."""

    def add_sheet(self, start: Point, end: Point, strength: float | Reflectance) -> None:
        """Adds a sheet of potential one cell thick, of a given height or calibrated to reflect a share."""

    def add_flux(self, center: Point, flux: float, radius: float) -> None:
        """Adds the bond phases of a flux along +z that is uniform inside `radius`."""

    def add_magnetic_field(self, region: Region, flux_per_cell: float | SpatialFunction) -> None:
        """Adds a field along +z inside `region`, in flux quanta per cell. It acts on a spin too."""

    def add_spin_field(self, region: Region, value: Sequence[SpatialFunction]) -> None:
        """Adds ½ b·σ inside `region`, if the particle has spin. `value` is bx, by and bz, in rad/cycle."""

    def note_prism(self, prism: SpinPrism) -> None:
        """Tells the aiming guides what this element's fields come to. It does nothing to the wave."""

    def damp(self, region: Region, strength: float | SpatialFunction) -> None:
        """Removes probability, at a rate that rises from 0 at the rim to `strength`."""

    def drive(self, start: Point, end: Point, wavelength: float, amplitude: complex) -> None:
        """Emits a steady wave from a line, or from a point if the ends are the same."""

    def probe_region(self, name: str, region: Region, absorbing: bool, heading: int = 0) -> None:
        """Reports under `name` the probability in `region` or, if `absorbing`, all that it has taken.

        With a `heading` of 1 or −1, pictures count only what moves that way along x.
        """

    def probe_line(
        self,
        name: str,
        start: Point,
        end: Point,
        particles: int = 0,
        fraunhofer: bool = False,
        points: int | None = None,
        plane: FlatRectangle | None = None,
    ) -> None:
        """Sums |ψ|² over the cycles, from `start` to `end`: at unit steps, or at so many even `points`.

        With a `plane` whose middle line that is, it sums on all of it, at the same steps both ways.
        Pictures show it as the hits of so many `particles`, if any, and beside the `fraunhofer` curve.
        """

    def mark_crossings(self, start: Point, end: Point, efficiency: float) -> None:
        """Records, with this chance, whether the particle has crossed the line."""

    def note_openings(self, openings: Openings) -> None:
        """Tells screens what their Fraunhofer curve comes from. It does nothing to the wave."""

    def warn(self, field: str, cause: str) -> None:
        """Tells the user that a field of this element may not do what they expect."""


class Style(Enum):
    """What a mark stands for. The theme gives it its colour and weight."""

    SOURCE = auto()
    WALL = auto()
    MIRROR = auto()
    SPLITTER = auto()
    POTENTIAL = auto()
    MEDIUM = auto()
    ABSORBER = auto()
    MAGNETIC = auto()
    INSTRUMENT = auto()
    NOTE = auto()
    GUIDE = auto()
    WELL = auto()
    """A potential below 0."""


class Painter(Protocol):
    """What an element's `draw` can put in a picture.

    Positions are in cells; line widths and text sizes belong to the output.
    """

    def line(self, points: Sequence[Point], style: Style) -> None:
        """A line through the points."""

    def arrow(self, start: Point, end: Point, style: Style) -> None:
        """An arrow with its head at `end`."""

    def area(self, region: Region, style: Style) -> None:
        """A region, filled or outlined as its style has it."""

    def flat(self, rectangle: FlatRectangle, style: Style) -> None:
        """In 3D, a rectangle of no thickness."""

    def marker(self, center: Point, style: Style) -> None:
        """A small symbol that keeps its size at any zoom."""

    def text(self, center: Point, text: str, style: Style, scale: float = 1.0) -> None:
        """Plain text, `scale` times the usual size."""

    def distance(self, center: Point, cells: float, style: Style) -> None:
        """A length as text, in the scene's units."""
