"""The Aharonov-Bohm effect, in the interferometer and behind the double slit."""

import math

from matplotlib.figure import Figure

from sca_desktop.paper.figure import PaperFigure
from sca_desktop.paper.findings import Claim, Finding
from sca_desktop.paper.measure import vertex
from sca_desktop.paper.outcomes import share_leaving_rightwards, share_right_of
from sca_desktop.paper.pictures import draw_stills
from sca_desktop.paper.runs import Film, Reals, Runs, paper_scene, record
from sca_desktop.paper.screens import (
    AXIS,
    BACK,
    BEHIND_SLITS,
    FAR,
    draw_pattern,
    fringe_offset,
    screen_panels,
)
from sca_desktop.paper.style import BLUE, ORANGE, parts_of
from sca_desktop.scene import Solenoid, changed


def _flux(film: Film) -> float:
    return sum(element.flux for element in film.scene.elements if isinstance(element, Solenoid))


def _draw_stills(figure: Figure, runs: Runs) -> list[Finding]:
    ring, slits = runs.stills("aharonov-bohm-mach-zehnder"), runs.stills("aharonov-bohm-double-slit")
    above, below = parts_of(
        figure, "A solenoid inside the interferometer", "A solenoid behind the double slit"
    )
    draw_stills(above, ring)
    draw_stills(below, slits)
    return [
        Finding(
            "(a) Share that leaves to the right",
            share_leaving_rightwards(ring),
            Claim("no longer one exit", high=0.95),
            math.cos(math.pi * _flux(ring)) ** 2,
            f"The theory is cos²(πΦ), with Φ = {_flux(ring):.2f} quanta. It assumes perfect splitters and a "
            "gauge-invariant rule, and the paper's rule is that only to first order.",
            ".1%",
        ),
        Finding("(b) Share that passes the slits", share_right_of(slits, BEHIND_SLITS), style=".1%"),
    ]


def _refined_pattern() -> Reals:
    scene = changed(paper_scene("aharonov-bohm-double-slit"), ("physics", "rule"), "refined")
    return record(scene, scene.run.cycles).screens[FAR]


def _shift(pattern: Reals) -> float:
    return float(vertex(pattern, pattern.argmax())) - AXIS


def _draw_pattern(figure: Figure, runs: Runs) -> list[Finding]:
    plain, threaded = runs.stills("double-slit"), runs.stills("aharonov-bohm-double-slit")
    back, far = screen_panels(figure)
    for axes, screen in ((back, BACK), (far, FAR)):
        draw_pattern(axes, plain.screens[screen], BLUE, "no solenoid")
        draw_pattern(axes, threaded.screens[screen], ORANGE, "with the solenoid", mark_peaks=screen == FAR)
        axes.margins(y=0.08)
        axes.set_ylim(bottom=0)
    figure.legend(handles=far.get_lines(), loc="outside upper right", ncols=2)
    flux = _flux(threaded)
    return [
        Finding(
            "Cells that the central fringe moves",
            _shift(threaded.screens[FAR]),
            Claim("to the right", low=1),
            note="Not the flux's work alone. Under the paper's rule k is the canonical momentum, so the "
            "vector potential also tilts the packet as it starts.",
            style="+.1f",
        ),
        Finding(
            "The same under the refined rule",
            _shift(runs.once(_refined_pattern)),
            theory=fringe_offset(round(flux) - flux),
            note=f"Here the packet starts straight, and only the fraction of the {flux:.2f} quanta counts.",
            style="+.1f",
        ),
    ]


FIGURES = (
    PaperFigure(
        20,
        "aharonov-bohm",
        "The Aharonov-Bohm effect",
        "A thin solenoid (the dot) has no field outside itself, only a vector potential that circles it (the "
        "rings). The paths on its two sides still fall out of step. (a) The packet now leaves by both exits. "
        "(b) The fringes lean to one side.",
        ("aharonov-bohm-mach-zehnder", "aharonov-bohm-double-slit"),
        8.9,
        _draw_stills,
    ),
    PaperFigure(
        21,
        "aharonov-bohm-pattern",
        "The pattern that the solenoid shifts",
        "The double slit's two screens without the solenoid and with it. The numbers are the cells at which "
        "the shifted fringes peak.",
        ("double-slit", "aharonov-bohm-double-slit"),
        3.0,
        _draw_pattern,
    ),
)
