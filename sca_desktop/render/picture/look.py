"""What a whole picture holds."""

from dataclasses import dataclass

from sca_desktop.render.frame import JOINT_AXES, Panel, PanelExtent
from sca_desktop.render.theme import DARK, Theme
from sca_desktop.scene import COORDINATES

Crop = tuple[tuple[float, float], ...]
"""The first and last cell along x, then perhaps y and z."""

PARTS = {
    "elements": "Elements",
    "title": "Title",
    "counter": "Cycle counter",
    "legend": "Legend",
    "scale-bar": "Scale bar",
    "plots": "Instrument plots",
}
"""What can be left out, with the label of its switch."""


@dataclass(frozen=True)
class Look:
    """The choices for a picture's appearance: its theme, its crop, and which parts it has."""

    theme: Theme = DARK
    crop: Crop = ()
    parts: frozenset[str] = frozenset(PARTS)
    detail: float = 1.0
    """The share of its usual rays, along each side, that the 3D view gets."""

    def extent(self, panel: Panel) -> PanelExtent:
        """What the crop leaves of a panel."""
        limits = dict(zip(COORDINATES, self.crop, strict=False))
        if panel.kind == "volume" and limits and panel.extent[2] == panel.extent[3]:
            side = min(max(last - first + 1 for first, last in self.crop), panel.extent[2])
            return (0.0, 0.0, side, side) if len(limits) == 3 else panel.extent
        limits |= dict.fromkeys(JOINT_AXES, self.crop[0]) if self.crop else {}
        low, high = list(panel.extent[:2]), list(panel.extent[2:])
        for side, label in enumerate(panel.labels):
            if label in limits:
                low[side] = max(low[side], limits[label][0] - 0.5)
                high[side] = min(high[side], limits[label][1] + 0.5)
        return low[0], low[1], high[0], high[1]
