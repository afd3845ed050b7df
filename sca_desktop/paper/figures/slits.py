"""Diffraction by two slits, and by one."""

import numpy as np
from matplotlib.figure import Figure

from sca_desktop.paper.figure import PaperFigure
from sca_desktop.paper.findings import Claim, Finding, about
from sca_desktop.paper.measure import fringes_of
from sca_desktop.paper.outcomes import share_right_of
from sca_desktop.paper.pictures import draw_stills
from sca_desktop.paper.runs import Runs
from sca_desktop.paper.screens import (
    AXIS,
    BACK,
    BEHIND_SLITS,
    FAR,
    WIDTH,
    draw_pattern,
    fraunhofer,
    fringe_offset,
    screen_panels,
)
from sca_desktop.paper.style import BLUE, GREEN, ORANGE, parts_of


def _draw_double_slit(figure: Figure, runs: Runs) -> list[Finding]:
    film = runs.stills("double-slit")
    above, below = parts_of(figure, "The probability", "The real part: red is positive, blue negative")
    draw_stills(above, film)
    draw_stills(below, film, "real")
    return [
        Finding("Share that passes the slits", share_right_of(film, BEHIND_SLITS), style=".1%"),
        Finding("Fringes on the far screen", len(fringes_of(film.screens[FAR])), Claim("several", low=3)),
        Finding("Fringes on the back screen", len(fringes_of(film.screens[BACK])), Claim("several", low=3)),
    ]


def _draw_pattern(figure: Figure, runs: Runs) -> list[Finding]:
    screens = runs.stills("double-slit").screens
    pattern = screens[FAR]
    back, far = screen_panels(figure)
    draw_pattern(back, screens[BACK], BLUE, "measured")
    draw_pattern(far, pattern, BLUE, "measured")
    y = np.arange(pattern.size, dtype=float)
    central = np.abs(y - AXIS) < fringe_offset(1.5)
    narrow, wide = fraunhofer(y, 0), fraunhofer(y, WIDTH)
    for theory, colour, label in ((narrow, GREEN, "narrow slits"), (wide, ORANGE, "wide slits")):
        scale = pattern[central].sum() / theory[central].sum()
        far.plot(scale * theory, color=colour, linewidth=0.9, label=f"Fraunhofer, {label}")
    for axes in (back, far):
        axes.set_ylim(bottom=0)
    figure.legend(handles=far.get_lines(), loc="outside upper right", ncols=3)

    outer_low, low, middle, high, outer_high = fringes_of(pattern)
    first = round(AXIS + fringe_offset(1))
    return [
        Finding("Central fringe, at y", middle, theory=AXIS, style=".1f"),
        Finding(
            "First fringes, cells from the axis",
            (high - low) / 2,
            about("as Fraunhofer's", fringe_offset(1), 4),
            fringe_offset(1),
            style=".1f",
        ),
        Finding(
            "Second fringes, cells from the axis",
            (outer_high - outer_low) / 2,
            about("as Fraunhofer's", fringe_offset(2), 4),
            fringe_offset(2),
            style=".1f",
        ),
        Finding(
            "Height of a first fringe, over the central one",
            pattern[high] / pattern[middle],
            Claim("between wide and narrow", wide[first], narrow[first]),
            wide[first],
            "The theory is for wide slits; narrow ones give 1. The paper prints sinc where an intensity has "
            "sinc².",
            ".2f",
        ),
    ]


def _draw_single_slit(figure: Figure, runs: Runs) -> list[Finding]:
    film = runs.stills("single-slit")
    above, below = figure.subfigures(2, height_ratios=(2.2, 1), squeeze=False)[:, 0]
    draw_stills(above, film)
    back, far = screen_panels(below)
    pattern = film.screens[FAR]
    draw_pattern(back, film.screens[BACK], BLUE, "measured")
    draw_pattern(far, pattern, BLUE, "measured")
    theory = fraunhofer(np.arange(pattern.size, dtype=float), WIDTH, separation=0)
    far.plot(pattern.max() * theory, color=ORANGE, linewidth=0.9, label="Fraunhofer")
    far.legend(loc="upper right")
    for axes in (back, far):
        axes.set_ylim(bottom=0)
    return [
        Finding("Share that passes the slit", share_right_of(film, BEHIND_SLITS), style=".1%"),
        Finding("Fringes on the far screen", len(fringes_of(pattern)), about("no pattern: one", 1, 0)),
        Finding("Fringes on the back screen", len(fringes_of(film.screens[BACK])), Claim("a pattern", low=2)),
        Finding(
            "Width of the far peak at half its height, in cells",
            int((pattern > pattern.max() / 2).sum()),
            theory=int((theory > 0.5).sum()),
            note="The theory is Fraunhofer's, for an evenly lit slit. In this thick wall the wave fades "
            "towards the slit's sides, so the slit acts as a narrower one.",
        ),
    ]


FIGURES = (
    PaperFigure(
        17,
        "double-slit",
        "The double slit",
        "A packet of wavelength 10 meets a wall with two slits, 20 cells wide and 40 apart. Fringes fan out "
        "behind the wall, and also in front of it, where the slits are two gaps in the reflected wave.",
        ("double-slit",),
        9.2,
        _draw_double_slit,
    ),
    PaperFigure(
        18,
        "double-slit-pattern",
        "The double slit's pattern",
        "What two screens collect during the run. On the far one the fringes stand where Fraunhofer's "
        "formula puts them. Its curves for narrow and for wide slits are scaled to the same area under the "
        "three central fringes. The ripples at the ends are waves that meet across the periodic edge.",
        ("double-slit",),
        3.0,
        _draw_pattern,
    ),
    PaperFigure(
        19,
        "single-slit",
        "The single slit",
        "With one slit the wave that passes spreads into one broad peak. The fringes are now on the near "
        "side, where the reflections from the two halves of the wall overlap. Below: what the screens "
        "collect.",
        ("single-slit",),
        6.4,
        _draw_single_slit,
    ),
)
