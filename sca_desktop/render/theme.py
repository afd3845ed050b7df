"""The colours of everything but the wave's image, as "#rrggbb"."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

from sca_desktop.scene import Style

HEAT_MAP_COLOURS = "viridis"
"""The colour map of a plot's heat map, by the name that matplotlib and pyqtgraph share."""
HEAT_MAP_MARK = "#ff5c8a"
"""What marks a point on it."""


class Series(Enum):
    """What a curve or an overlay shows."""

    PROBABILITY = auto()
    REAL = auto()
    IMAGINARY = auto()
    CURRENT = auto()
    POTENTIAL = auto()
    WELL = auto()
    """The contours of a potential below 0."""
    ENERGY = auto()
    LEVEL = auto()
    STATE = auto()
    VECTOR_POTENTIAL = auto()
    TRACE = auto()
    UP = auto()
    DOWN = auto()
    SPIN_X = auto()
    SPIN_Y = auto()
    SPIN_POTENTIAL = auto()
    FIRST = auto()
    SECOND = auto()
    """The densities of two distinguishable particles."""
    PATH = auto()
    PATH_HEAD = auto()
    """Where a Bohmian path is now."""


@dataclass(frozen=True, eq=False)
class Theme:
    """The colours of one look, light or dark."""

    dark: bool
    canvas: str
    """Round the panels."""
    plot: str
    """Behind curves."""
    text: str
    muted: str
    """Axes, ticks and secondary text."""
    rule: str
    """Frames and grid lines."""
    solid: str
    """The inside of a wall."""
    selection: str
    hover: str
    handle: str
    """The inside of a handle, whose rim is `selection`."""
    colours: Mapping[Style | Series, str]
    """Of elements, and of what is drawn over the wave."""
    palette: tuple[str, ...]
    """Of a plot's curves and bars. It begins with Okabe and Ito's colours, which colour-blind eyes tell
    apart, adjusted to read on `plot`."""

    def curve_colour(self, place: int | None) -> str:
        """The colour of a plot's curve or bar, from its place in the palette. None gives that of text."""
        return self.text if place is None else self.palette[place % len(self.palette)]


LIGHT = Theme(
    dark=False,
    canvas="#eef0f4",
    plot="#ffffff",
    text="#1b2030",
    muted="#5b6478",
    rule="#c9ceda",
    solid="#8792aa",
    selection="#1a84ff",
    hover="#6cb2ff",
    handle="#ffffff",
    colours={
        Style.SOURCE: "#11793b",
        Style.WALL: "#4a546a",
        Style.MIRROR: "#141a2a",
        Style.SPLITTER: "#00749c",
        Style.POTENTIAL: "#a85f00",
        Style.WELL: "#0b6fb8",
        Style.MEDIUM: "#3558d4",
        Style.ABSORBER: "#7a6458",
        Style.MAGNETIC: "#b3228f",
        Style.INSTRUMENT: "#00776e",
        Style.NOTE: "#1b2030",
        Style.GUIDE: "#5b6478",
        Series.PROBABILITY: "#5b34b8",
        Series.REAL: "#d9541e",
        Series.IMAGINARY: "#1683c9",
        Series.CURRENT: "#1b2030",
        Series.POTENTIAL: "#a85f00",
        Series.WELL: "#0b6fb8",
        Series.ENERGY: "#11793b",
        Series.LEVEL: "#7f8aa3",
        Series.STATE: "#b3228f",
        Series.VECTOR_POTENTIAL: "#b3228f",
        Series.TRACE: "#1b2030",
        Series.UP: "#c96300",
        Series.DOWN: "#0080d6",
        Series.SPIN_X: "#1f9147",
        Series.SPIN_Y: "#5b6478",
        Series.SPIN_POTENTIAL: "#8a7400",
        Series.FIRST: "#1170c2",
        Series.SECOND: "#c92f6e",
        Series.PATH: "#0a7fc2",
        Series.PATH_HEAD: "#06122b",
    },
    palette=("#0072b2", "#d55e00", "#009e73", "#b0508a", "#a07800", "#333333", "#3a9fd8", "#7b4fc9"),
)

DARK = Theme(
    dark=True,
    canvas="#191c24",
    plot="#090b16",
    text="#e6e9f2",
    muted="#98a1b6",
    rule="#363c4d",
    solid="#4d5a78",
    selection="#3d9bff",
    hover="#8cc4ff",
    handle="#ffffff",
    colours={
        Style.SOURCE: "#86eda0",
        Style.WALL: "#aeb9d0",
        Style.MIRROR: "#f4f8ff",
        Style.SPLITTER: "#62d5ff",
        Style.POTENTIAL: "#ffc861",
        Style.WELL: "#4db8ff",
        Style.MEDIUM: "#93adff",
        Style.ABSORBER: "#bba79a",
        Style.MAGNETIC: "#ff8ae0",
        Style.INSTRUMENT: "#4fe8d2",
        Style.NOTE: "#eef1f8",
        Style.GUIDE: "#a9b2c8",
        Series.PROBABILITY: "#cdb6ff",
        Series.REAL: "#ff9257",
        Series.IMAGINARY: "#52b9ff",
        Series.CURRENT: "#f4f8ff",
        Series.POTENTIAL: "#ffc861",
        Series.WELL: "#4db8ff",
        Series.ENERGY: "#86eda0",
        Series.LEVEL: "#77819a",
        Series.STATE: "#ff8ae0",
        Series.VECTOR_POTENTIAL: "#ff8ae0",
        Series.UP: "#fb9030",
        Series.DOWN: "#3db8ff",
        Series.SPIN_X: "#6ad87f",
        Series.SPIN_Y: "#eef1f8",
        Series.SPIN_POTENTIAL: "#e8dc7a",
        Series.TRACE: "#f4f8ff",
        Series.FIRST: "#6fb8ff",
        Series.SECOND: "#ff86b3",
        Series.PATH: "#6fd6ff",
        Series.PATH_HEAD: "#e8fbff",
    },
    palette=("#56b4e9", "#e69f00", "#2fc79b", "#cc79a7", "#f0e442", "#f07a3c", "#ffffff", "#b79cff"),
)
