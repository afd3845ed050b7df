"""What the initial states share."""

import cmath
import math
from typing import Any, Self

from numpy.typing import NDArray
from pydantic import model_validator

from sca_desktop.scene.element import Element, spin_of
from sca_desktop.scene.errors import FieldError
from sca_desktop.scene.fields import Angle, Direction, OneOrTwo, Positive, Real, about
from sca_desktop.scene.geometry import Changes, Coordinates, Point, bearing, heading
from sca_desktop.scene.protocols import Conversion, LatticeBuilder, Painter, Style
from sca_desktop.scene.region import Everywhere
from sca_desktop.scene.spin import SpinDirection


class Source(Element):
    """An element that puts a wave into the scene, with an amplitude and a phase."""

    restarts = True

    amplitude: Real = about("Its weight among the sources", 1.0)
    phase: Real = about("Its phase against the other sources", 0.0, "°")
    spin: SpinDirection = about("With spin, its direction", "+z", "°")

    @property
    def weight(self) -> complex:
        return cmath.rect(self.amplitude, math.radians(self.phase))


def mentions_spin(element: Element) -> bool:
    """Whether an element would be another to a particle with spin, or does nothing without it."""
    usual = (None, (0, 0, 1)) if isinstance(element, Source) else (None,)
    return element.needs_spin or spin_of(element) not in usual


class InitialState(Source):
    """A source that is part of ψ at the start. A subclass gives `wave`."""

    particle: OneOrTwo = about("Of two particles, the one whose wave it is part of", 1)

    @model_validator(mode="after")
    def _timeless(self) -> Self:
        for place, value in self.leaves():
            if "t" in value.formula.names:
                raise FieldError(place, "an initial state cannot depend on t")
        return self

    @property
    def is_joint(self) -> bool:
        """Whether it is a state of two particles, whose `wave` takes x1 and x2."""
        return False

    def wave(self, at: Coordinates) -> NDArray[Any]:
        """ψ, at any scale."""
        raise NotImplementedError

    def build(self, lattice: LatticeBuilder) -> None:
        if self.is_joint:
            lattice.add_joint_state(self.wave, self.weight)
        else:
            lattice.add_state(self.wave, self.weight, self.pivot(), None)

    def draw(self, painter: Painter) -> None:
        painter.area(Everywhere(), Style.SOURCE)


class MovingState(InitialState):
    """An initial state with a wave vector."""

    alternatives = ((("k",), ("wavelength", "energy", "direction")), (("wavelength",), ("energy",)))

    k: Direction | None = about("Its wave vector; or give wavelength and direction", None, "rad/cell")
    wavelength: Positive | None = about(
        "In lattice units, near 10 cells suits mirrors and splitters best", None, "cells"
    )
    energy: Positive | None = about("Its kinetic energy, in place of a wavelength", None, "rad/cycle")
    direction: Angle | None = about("Where it heads, counter-clockwise from +x", None, "°")

    @classmethod
    def completed(cls, data: dict[str, Any]) -> dict[str, Any]:
        given = {
            name: value
            for name in ("wavelength", "energy", "direction")
            if (value := data.get(name)) is not None
        }
        usual = {"direction": 0.0} | ({} if "energy" in given else {"wavelength": 10.0})
        return data | usual | given if given else data

    def in_cells(self, conversion: Conversion) -> Changes:
        if self.energy is None:
            return {}
        return {"wavelength": conversion.wavelength(self.energy, self.pivot()), "energy": None}

    def wave_vector(self, axes: int) -> Point:
        k = self.k or ()
        if self.wavelength is not None:
            k = tuple(2 * math.pi / self.wavelength * part for part in heading(self.direction or 0.0))
        return (*k, 0.0, 0.0, 0.0)[:axes]

    @property
    def own_wavelength(self) -> float | None:
        number = math.hypot(*self.wave_vector(3))
        return 2 * math.pi / number if number > 1e-9 else None

    def restated(self) -> Changes:
        if self.energy is not None:
            return {}
        if self.k is None:
            return {"k": self.wave_vector(len(self.pivot() or (0, 0)))}
        return {"wavelength": self.own_wavelength or 10.0, "direction": bearing((0.0, 0.0), self.k)}

    def equivalents(self, conversion: Conversion) -> Changes:
        if self.energy is not None:
            wavelength = conversion.wavelength(self.energy, self.pivot())
            same = self.model_copy(update={"wavelength": wavelength, "energy": None})
            return same.restated() | {"wavelength": wavelength}
        length = self.own_wavelength
        return self.restated() | ({"energy": conversion.energy(length, self.pivot())} if length else {})

    def build(self, lattice: LatticeBuilder) -> None:
        k = self.wave_vector(len(lattice.setting.size))
        lattice.add_state(self.wave, self.weight, self.pivot(), k)
        warn_of_aliasing(lattice, "k" if self.k else "wavelength", max(map(abs, k)))


def warn_of_aliasing(lattice: LatticeBuilder, field: str, wave_number: float) -> None:
    if wave_number > math.pi + 1e-9:
        lattice.warn(
            field, "aliases: below 2 cells a wavelength, the grid sees another wave, which may go backwards"
        )
    elif wave_number > math.pi / 2 + 1e-9:
        lattice.warn(field, "aliases: speed peaks at k = π/2 (4 cells a wavelength) and falls to 0 at k = π")
