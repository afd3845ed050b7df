import math
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import frequency, group_velocity
from sca_desktop.scene.element import Tool, register_element
from sca_desktop.scene.fields import Number, Positive, about
from sca_desktop.scene.geometry import Changes, Coordinates, Drag, Handle, Placement, Point, bearing, heading
from sca_desktop.scene.plate import GradedPlate
from sca_desktop.scene.protocols import LatticeBuilder, Painter, Setting, SpinPrism, Style
from sca_desktop.scene.spin import SpinDirection, direction_of, direction_text, unit_vector

_MOST_SLOWING = 0.75
"""The share of its wave number that the wave may lose inside, before much of it is turned back."""
_USUAL_SPLIT, _USUAL_SLOWING = 40.0, 0.6
_DIAL_STEP = 15


@register_element
class SternGerlach(GradedPlate):
    """A Stern-Gerlach magnet: it bends a beam to its + end if the spin is along a direction, else to its −.

    It is a graded prism for each of the two spins, so it neither reflects nor focuses.
    """

    tool = Tool("fields", "Click on a beam, or drag across it from the − end to the + end", "Shift+S", rank=3)
    fewest_axes = 2
    needs_spin = fits_beams = True

    type: Literal["stern_gerlach"] = "stern_gerlach"
    spin: SpinDirection = about("The direction that it measures", "+z", "°")
    split: Annotated[float, Number(positive=True, high=90)] = about(
        "The angle between its two beams", _USUAL_SPLIT, "°"
    )
    thickness: Positive = about("A longer magnet, or a wider split, needs a thicker one", 115.0, "cells")

    @classmethod
    def type_label(cls) -> str:
        return "Stern-Gerlach magnet"

    def build(self, lattice: LatticeBuilder) -> None:
        if (setting := lattice.setting).g is None:
            return
        k = math.tau / (self.wavelength or setting.wavelength)
        kicks = [self._kick(k, side, setting) for side in (1, -1)]

        def energies(at: Coordinates) -> list[NDArray[np.float64]]:
            return [self.potential(at, k, setting, partial(np.multiply, kick)) for kick in kicks]

        def field(part: float, at: Coordinates) -> NDArray[Any]:
            return np.asarray(part * np.subtract(*energies(at)) if part else 0.0)

        lattice.add_potential(self.body(), lambda at: np.add(*energies(at)) / 2)
        lattice.add_spin_field(self.body(), [partial(field, part) for part in unit_vector(self.spin)])
        lattice.note_prism(SpinPrism(*self._ends(), unit_vector(self.spin), tuple(kicks)))
        change = max(map(abs, kicks)) * self.length / self.thickness
        if change > _MOST_SLOWING * k:
            factor = change / (_USUAL_SLOWING * k)
            cause = f"too thin for its length and split, so it reflects; make it {factor:.2g} times as thick"
            lattice.warn("thickness", cause)
        elif (k + change) * max(map(abs, self._normal)) > 0.8 * math.pi:
            lattice.warn("thickness", "too thin for its delay: the wave inside is too short for the grid")

    def _kick(self, k: float, side: int, setting: Setting) -> float:
        """The wave number along it that bends a wave by half the split, with the lattice's dispersion."""
        theta, order, along, normal = setting.theta, setting.order, heading(self.angle), self._normal
        wanted, head_on = math.radians(self.split / 2), np.multiply(k, normal)
        turns = side * np.linspace(0, min(2 * wanted, 1.2), 33)
        waves = k * (np.outer(normal, np.cos(turns)) + np.outer(along, np.sin(turns)))
        for _ in range(3):  # Onto the curve of equal energy.
            excess = frequency(waves, theta, order).sum(axis=0) - frequency(head_on, theta, order).sum()
            slope = (group_velocity(waves, theta, order) * waves).sum(axis=0)
            waves *= 1 - (excess / np.where(slope > 0, slope, np.inf)).clip(-0.2, 0.2)
        velocity = group_velocity(waves, theta, order)
        bent = side * np.arctan2(np.dot(along, velocity), np.dot(normal, velocity))
        return float(np.interp(wanted, np.maximum.accumulate(bent - bent[0]), np.dot(along, waves)))

    @property
    def _dial(self) -> tuple[Point, float]:
        """The middle and the radius of the dial that shows the direction: +z is up, and +x to the right."""
        return self.center[:2], min(self.thickness / 3, self.length / 5)

    def _needle(self) -> Point:
        (middle, radius), (x, _, z) = self._dial, unit_vector(self.spin)
        return middle[0] + radius * x, middle[1] + radius * z

    def draw(self, painter: Painter) -> None:
        painter.area(self.body(), Style.MAGNETIC)
        (middle, radius), (x, _, z) = self._dial, unit_vector(self.spin)
        painter.line([Placement(middle, 10 * step).point(radius) for step in range(37)], Style.GUIDE)
        painter.arrow((middle[0] - radius * x, middle[1] - radius * z), self._needle(), Style.MAGNETIC)
        against = direction_of(tuple(-part for part in unit_vector(self.spin)))
        for side, way in (1, self.spin), (-1, against):
            place = self.placement.point(side * 0.38 * self.length)
            painter.text(place, direction_text(way), Style.MAGNETIC)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        length, angle = 11 * drag.wavelength, 90.0
        if beam := drag.beam:
            length, angle = beam.width, round(bearing((0.0, 0.0), beam.way) + 90, 1)
            drag = replace(drag, points=(tuple(round(at, 1) for at in beam.center),))
        drag = drag.at_least(2 * round(min(length, drag.room / 2) / 2), angle)
        fields = cls.between(drag.start, drag.end)
        needed = fields["length"] * math.sin(math.radians(_USUAL_SPLIT / 2)) / _USUAL_SLOWING
        return fields | {"thickness": math.ceil(max(needed, 3 * drag.wavelength))}

    def handles(self) -> list[Handle]:
        return [*super().handles(), Handle("spin", self._needle(), "aim", self._dial[0])]

    def dragged(self, key: str, to: Point) -> Changes:
        if key != "spin":
            changes = super().dragged(key, to)
            return changes | {"thickness": round(self.thickness * changes["length"] / self.length, 1)}
        z, x = heading(_DIAL_STEP * round((90 - bearing(self._dial[0], to)) / _DIAL_STEP))
        return {"spin": direction_of((x, 0.0, z))}
