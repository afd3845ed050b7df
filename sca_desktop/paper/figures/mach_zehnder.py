"""The Mach-Zehnder interferometer."""

from matplotlib.figure import Figure

from sca_desktop.paper.figure import PaperFigure
from sca_desktop.paper.findings import Claim, Finding
from sca_desktop.paper.outcomes import share_leaving_rightwards
from sca_desktop.paper.pictures import draw_stills
from sca_desktop.paper.runs import Runs
from sca_desktop.paper.style import parts_of


def _draw(figure: Figure, runs: Runs) -> list[Finding]:
    equal, offset = runs.stills("mach-zehnder"), runs.stills("mach-zehnder-offset")
    above, below = parts_of(figure, "Paths of equal length", "One path longer by half a wavelength")
    draw_stills(above, equal)
    draw_stills(below, offset)
    return [
        Finding(
            "Share that leaves to the right, equal paths",
            share_leaving_rightwards(equal),
            Claim("one exit", low=0.95),
            1,
            "The theory is for perfect splitters, and mirrors that catch the whole packet.",
            ".1%",
        ),
        Finding(
            "The same, with the longer path",
            share_leaving_rightwards(offset),
            Claim("the other exit", high=0.05),
            0,
            style=".1%",
        ),
    ]


FIGURES = (
    PaperFigure(
        16,
        "mach-zehnder",
        "The Mach-Zehnder interferometer",
        "A beam splitter (grey, a sheet of potential 0.248) sends one packet along two paths, and mirrors "
        "(black) bring the halves together on a second. (a) They leave to the right. (b) With the upper "
        "mirror moved by two cells they leave downwards.",
        ("mach-zehnder", "mach-zehnder-offset"),
        8.3,
        _draw,
    ),
)
