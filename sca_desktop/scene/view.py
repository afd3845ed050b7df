"""How a scene is shown."""

from typing import Annotated

from sca_desktop.scene.fields import Choice, Flag, Number, Vector, about
from sca_desktop.scene.geometry import Point
from sca_desktop.scene.model import Model

VIEWS = ("probability", "phase", "real", "current", "momentum", "exposure", "spin")
PROJECTIONS = ("cloud", "surface", "x", "y", "z", "none")
MOST_PATHS = 5000
ZOOMS = (0.25, 16.0)
COLOUR_MAPS = ("ember", "ocean", "forest", "grey", "print", "paper")


class View(Model):
    """The scene's `view`: what the picture shows, and how."""

    mode: Annotated[str, Choice(VIEWS)] = about(
        "What the picture shows; without spin, spin shows the probability", "probability"
    )
    brightness: Annotated[float, Number(low=0.01, high=1000, formulas=False)] = about(
        "Above 1 brings out faint parts", 1.0
    )
    colours: Annotated[str, Choice(COLOUR_MAPS)] = about(
        "The colour map; print has a white ground, and paper has bands that show faint structure", "ember"
    )
    logarithmic: Flag = about("Spread the colours over six powers of ten in probability", False)
    guides: Flag = about("Show each source's classical path, for aiming", True)
    potential_lines: Flag = about("Show contours where the potential varies smoothly", True)
    vector_potential: Flag = about("Show the lines of the vector potential", False)
    trace: Flag = about("Show the path that the peak of the wave has taken", False)
    paths: Flag = about("Show Bohmian paths: points that start as |ψ|² lies, and go with the current", False)
    path_count: Annotated[int, Number(low=1, high=MOST_PATHS, whole=True, formulas=False)] | None = about(
        "How many Bohmian paths there are; none means 16 in 1D, 100 in 2D and 200 in 3D", None, automatic=True
    )
    path_length: Annotated[float, Number(low=0, high=10, formulas=False)] = about(
        "In 2D and 3D, how much of a Bohmian path is drawn, in widths of the grid; 0 leaves only dots", 1.6
    )
    levels: Annotated[int, Number(low=0, high=64, whole=True, formulas=False)] = about(
        "In 1D, draw the bound ones among this many of the lowest levels, with their states", 0
    )
    slices: Annotated[Point, Vector(Number(formulas=False), moves="point")] | None = about(
        "In 3D, the point that the three slices pass through; none means the middle",
        None,
        "cells",
        automatic=True,
    )
    projection: Annotated[str, Choice(PROJECTIONS)] = about(
        "In 3D, the fourth panel: a cloud or a surface to turn, or the probability summed along an axis",
        "cloud",
    )
    fill: Flag = about("In 3D, show the cloud or the surface alone, without the slices", False)
    cut: Flag = about("In 3D, cut away the corner between the slices' point and the eye", False)
    enclosed: Annotated[float, Number(low=0.05, high=0.999, formulas=False)] = about(
        "In 3D, the share of the probability inside the surface", 0.8
    )
    azimuth: Annotated[float, Number(formulas=False)] = about(
        "In 3D, where the eye is, counter-clockwise from +x", -60.0, "°"
    )
    elevation: Annotated[float, Number(low=-90, high=90, formulas=False)] = about(
        "In 3D, how far the eye is above the xy plane", 20.0, "°"
    )
    zoom: Annotated[float, Number(low=ZOOMS[0], high=ZOOMS[1], formulas=False)] = about(
        "In 3D, the magnification of the cloud or the surface; at 1 the whole grid fits", 1.0
    )

    @property
    def is_solid(self) -> bool:
        """Whether a 3D scene has the panel that can be turned."""
        return self.projection in ("cloud", "surface") and self.mode != "momentum"


def views_for(spin: bool) -> tuple[str, ...]:
    """The modes that show something of their own, for a particle with or without spin."""
    return tuple(mode for mode in VIEWS if spin or mode != "spin")
