"""How a scene is shown."""

from typing import Annotated

from sca_desktop.scene.fields import Choice, Flag, Number, Vector, about
from sca_desktop.scene.geometry import Point
from sca_desktop.scene.model import Model

VIEWS = ("probability", "phase", "real", "current", "momentum", "exposure")
COLOUR_MAPS = ("ember", "ocean", "forest", "grey", "print", "paper")


class View(Model):
    """The scene's `view`: what the picture shows, and how."""

    mode: Annotated[str, Choice(VIEWS)] = about("What the picture shows", "probability")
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
    levels: Annotated[int, Number(low=0, high=64, whole=True, formulas=False)] = about(
        "In 1D, draw the bound ones among this many of the lowest levels, with their states", 0
    )
    slices: Annotated[Point, Vector(Number(formulas=False), moves="point")] | None = about(
        "In 3D, the point that the three slices pass through; none means the middle", None, "cells"
    )
    projection: Annotated[str, Choice(("none", "x", "y", "z"))] = about(
        "In 3D, the axis along which the fourth panel sums the probability", "z"
    )
