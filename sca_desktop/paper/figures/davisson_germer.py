"""Reflection from a crystal."""

from matplotlib.figure import Figure

from sca_desktop.paper.figure import PaperFigure
from sca_desktop.paper.findings import Claim, Finding
from sca_desktop.paper.outcomes import share_above
from sca_desktop.paper.pictures import draw_stills
from sca_desktop.paper.runs import Runs
from sca_desktop.paper.style import parts_of

_SURFACE = 100


def _draw(figure: Figure, runs: Runs) -> list[Finding]:
    head_on, grazing = runs.stills("davisson-germer-90"), runs.stills("davisson-germer-30")
    above, below = parts_of(figure, "At 90° to the surface", "At 30° to the surface")
    draw_stills(above, head_on)
    draw_stills(below, grazing)
    return [
        Finding(
            "Share inside the crystal at 90°",
            1 - share_above(head_on, _SURFACE),
            Claim("mostly absorbed", low=0.5),
            note="Nothing is lost: this is the part that is still moving among the atoms at the last cycle.",
            style=".1%",
        ),
        Finding(
            "Share reflected at 30°",
            share_above(grazing, _SURFACE),
            Claim("almost all", low=0.95),
            style=".1%",
        ),
    ]


FIGURES = (
    PaperFigure(
        15,
        "davisson-germer",
        "The Davisson-Germer experiment",
        "A packet of wavelength 10 strikes a crystal of single reflector cells, 5 cells apart. How much "
        "comes back depends on the angle: head on, over half of it enters; at 30° the crystal is a mirror.",
        ("davisson-germer-90", "davisson-germer-30"),
        6.3,
        _draw,
    ),
)
