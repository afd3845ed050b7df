from contextlib import suppress
from typing import Literal

from sca_desktop.scene.element import ShapedElement, Tool, register_element
from sca_desktop.scene.fields import about
from sca_desktop.scene.geometry import Changes, Drag
from sca_desktop.scene.protocols import LatticeBuilder, Painter, Style
from sca_desktop.scene.rounding import significant
from sca_desktop.scene.spin import FieldParts, direction_of, direction_text

_USUAL_STRENGTH = 0.005
"""It turns the spin of the usual wave by a right angle in five wavelengths."""


@register_element
class SpinField(ShapedElement):
    """A field b that acts on the spin alone, with the energy ½ b·σ. The spin turns about it at |b|/ħ."""

    tool = Tool("fields", "Drag out the region in which the spin turns", "Shift+G", rank=4)
    style = Style.MAGNETIC
    needs_spin = True

    type: Literal["spin_field"] = "spin_field"
    value: FieldParts = about("bx, by and bz, as energies; each may use x, y, z and t", unit="rad/cycle")

    def build(self, lattice: LatticeBuilder) -> None:
        lattice.add_spin_field(self.region, self.value)

    def draw(self, painter: Painter) -> None:
        super().draw(painter)
        if (middle := self.pivot()) and all(part.uniform for part in self.value):
            with suppress(ZeroDivisionError):
                way = direction_of(tuple(float(part(())) for part in self.value))
                painter.text(middle, f"b {direction_text(way)}", self.style, 0.85)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        strength = significant(_USUAL_STRENGTH * drag.energy) / drag.energy
        return super().drawn(drag) | {"value": [0.0, strength, 0.0]}
