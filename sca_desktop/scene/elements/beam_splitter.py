from typing import Annotated, Any, Literal

from sca_desktop.scene.element import LineElement, MaterialElement, Tool, register_element
from sca_desktop.scene.fields import Number, Real, about
from sca_desktop.scene.protocols import LatticeBuilder, Reflectance, Style
from sca_desktop.scene.scale import SHEET


@register_element
class BeamSplitter(LineElement, MaterialElement):
    """A sheet of potential one cell thick, which reflects part of a wave and passes the rest."""

    tool = Tool("optics", "Drag from end to end, or click for one at 45°", "B", rank=1, in_sight=True)
    style = Style.SPLITTER
    alternatives = ((("reflectance",), ("potential",)),)

    type: Literal["beam_splitter"] = "beam_splitter"
    reflectance: Annotated[float, Number(low=0, high=1)] | None = about(
        "The share that it reflects: 0.5 unless potential is given", None
    )
    potential: Real | None = about("Its height times its thickness, in place of reflectance", None, SHEET)
    incidence: Annotated[float, Number(low=0, high=89)] = about(
        "The angle from the normal at which reflectance holds; in 1D, head on", 45.0, "°"
    )
    wavelength: Annotated[float, Number(low=2, in_cells=True)] | None = about(
        "The wavelength at which reflectance holds; none follows the sources' mean",
        None,
        "cells",
        automatic=True,
    )

    @classmethod
    def completed(cls, data: dict[str, Any]) -> dict[str, Any]:
        neither = data.get("reflectance") is None and data.get("potential") is None
        return super().completed(data | {"reflectance": 0.5} if neither else data)

    def build(self, lattice: LatticeBuilder) -> None:
        if self.reflectance is None:
            lattice.add_sheet(self.start, self.end, self.potential or 0.0)
        else:
            wavelength = self.wavelength or lattice.setting.wavelength
            lattice.add_sheet(self.start, self.end, Reflectance(self.reflectance, self.incidence, wavelength))
