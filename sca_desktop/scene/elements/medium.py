from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal, Self

import numpy as np
from pydantic import ValidationInfo, model_validator

from sca_desktop.scene.element import MaterialElement, ShapedElement, Tool, register_element
from sca_desktop.scene.errors import FieldError, shown
from sca_desktop.scene.fields import RealProfile, about, scope_of
from sca_desktop.scene.geometry import Changes, Drag, Point
from sca_desktop.scene.protocols import Conversion, LatticeBuilder, Style
from sca_desktop.scene.scale import MASS, THETA


@register_element
class Medium(ShapedElement, MaterialElement):
    """A region in which the particle has another mass."""

    tool = Tool("materials", "Drag out the medium", "N", rank=2)
    style = Style.MEDIUM
    alternatives = ((("theta",), ("mass",)),)

    type: Literal["medium"] = "medium"
    theta: RealProfile | None = about(
        "In lattice units, its θ in place of a mass: π/38. Lower is heavier; may use x, y, z and t",
        None,
        THETA,
    )
    mass: RealProfile | None = about("The mass there, over the particle's; may use x, y, z and t", None, MASS)

    @classmethod
    def completed(cls, data: dict[str, Any]) -> dict[str, Any]:
        return data | {"theta": "pi/38"} if data.get("theta") is None and data.get("mass") is None else data

    @model_validator(mode="after")
    def _has_a_mass(self, info: ValidationInfo) -> Self:
        if self.mass is None and (scope := scope_of(info)).real:
            raise FieldError("mass", f"is required in {scope.system} units, in place of theta")
        if self.mass and self.mass.uniform and (mass := float(self.mass(()))) <= 0:
            raise FieldError("mass", f"must be positive, got {shown(mass)}")
        return self

    def in_cells(self, conversion: Conversion) -> Changes:
        return (
            {"theta": replace(self.mass, scale=conversion.scale, unit=MASS), "mass": None}
            if self.mass
            else {}
        )

    def kinetic_at(self, point: Point | None, usual: float) -> float | None:
        profile, at = self.mass or self.theta, tuple(map(np.asarray, point or ()))
        with suppress(ValueError):  # The lattice reports a formula that fails.
            if (
                profile
                and (self.region.contains(at) if at else not self.shape)
                and (value := float(profile(at))) > 0
            ):
                return usual / value if self.mass else value
        return None

    def equivalents(self, conversion: Conversion) -> Changes:
        given = self.mass or self.theta
        if not (given and given.uniform and (value := float(given(()))) > 0):
            return {}
        return {"theta" if self.mass else "mass": conversion.scale.kinetic / value}

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        return super().drawn(drag) | ({"mass": 1.5} if drag.cell or drag.particles == 2 else {})

    def build(self, lattice: LatticeBuilder) -> None:
        assert self.theta, "a mass is a θ in cells"
        lattice.set_theta(self.region, self.theta)
