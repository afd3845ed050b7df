"""The harmonic oscillator."""

import math
from math import pi, tau

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from sca_desktop.paper.curves import draw_history
from sca_desktop.paper.figure import PaperFigure
from sca_desktop.paper.findings import Claim, Finding, about
from sca_desktop.paper.free_space import THETA, measured_frequency, series_frequency
from sca_desktop.paper.measure import frequency_of
from sca_desktop.paper.runs import Film, Runs, paper_scene, record
from sca_desktop.paper.style import GREEN, GREY, MEASURED, ORANGE, RINGED, legend_above
from sca_desktop.scene import changed

_RHO = 400 / 12
_KAPPA = 2.18e-7
# Long waves have ω = tan(2θ)/2 · k² on the automaton, where the continuum has θk².
_STIFFNESS = math.tan(2 * THETA) / 2
SPACING = math.sqrt(2 * _KAPPA * _STIFFNESS)
"""The step between the oscillator's levels, in theory."""


def measured_level(n: int) -> float:
    scene = changed(paper_scene("oscillator"), ("elements", 0, "n"), n)
    return frequency_of(record(scene, every=400, cycles=30_000))


def _record_centred() -> Film:
    return record(changed(paper_scene("oscillator"), ("elements", 0, "center"), [200.5]), every=75)


def _density_drift(film: Film) -> float:
    density = film.probability
    return float(np.abs(density - density[0]).max() / density[0].max())


def _draw_evolution(figure: Figure, runs: Runs) -> list[Finding]:
    film = runs.film("oscillator", 75)
    draw_history(figure, film, range(0, 7426, 675))
    omega = runs.once(measured_level, 3)
    return [
        Finding(
            "Period of n = 3, in cycles",
            tau / omega,
            about("about 7,425", 7425, 10),
            tau / (3.5 * SPACING),
            "The theory is 2π/(3½ √(κ tan 2θ)), with κ = 2.18e-7.",
            ",.0f",
        ),
        Finding("ω of n = 3", omega, about("0.00085", 0.00085, 0.000005), 3.5 * SPACING, style=".6f"),
        Finding(
            "Largest change of |ψ|² in a period, over its peak",
            _density_drift(film),
            Claim("constant", high=0.02),
            note="A bond takes the potential of its first cell, which moves the well by half a cell, so the "
            "state sways a little.",
            style=".1%",
        ),
        Finding(
            "The same, with the state moved by half a cell",
            _density_drift(runs.once(_record_centred)),
            Claim("constant", high=0.02),
            note=f"The paper tuned κ by trial. The state would stand still at tan 2θ/ρ⁴ = "
            f"{2 * _STIFFNESS / _RHO**4:.3g}.",
            style=".1%",
        ),
    ]


def _draw_levels(figure: Figure, runs: Runs) -> list[Finding]:
    n = np.arange(17)
    measured = np.array([runs.once(measured_level, int(number)) for number in n])
    textbook = (n + 0.5) * 2 * THETA / _RHO**2
    low, high = figure.subplots(1, 2)
    low.plot(n, 1e3 * series_frequency(np.sqrt(2 * n) / _RHO, THETA), color=GREY, label="asymptotic")
    low.plot(n, 1e3 * textbook, color=GREEN, label="(n + ½) ω", **RINGED)
    low.plot(n, 1e3 * measured, color=ORANGE, label="measured", **MEASURED)
    low.set(xlabel="n", ylabel="ω (10⁻³ radians per cycle)", xticks=n[::2])
    legend_above(low)

    k, samples = np.linspace(0, 4 * pi, 600), [step * pi / 4 for step in range(17)]
    high.plot((k * _RHO) ** 2 / 2, series_frequency(k, THETA), color=GREY, label="asymptotic")
    waves = [runs.once(measured_frequency, at, THETA) for at in samples]
    label = "measured on a plane wave"
    high.plot((np.array(samples) * _RHO) ** 2 / 2, waves, color=ORANGE, label=label, **MEASURED)
    high.set(xlabel="n", ylabel="ω (radians per cycle)")
    high.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    legend_above(high)
    return [
        Finding(
            "Step from one level to the next",
            float(np.polyfit(n[:11], measured[:11], 1)[0]),
            theory=SPACING,
            note=f"Fitted to n ≤ 10. The continuum's 2θ/ρ² is {textbook[1] - textbook[0]:.6f}, but the time "
            "step makes long waves faster.",
            style=".6f",
        ),
        Finding(
            "Largest distance from (n + ½) ω, for n ≤ 16",
            np.abs(measured / textbook - 1).max(),
            Claim("agree well", high=0.05),
            style=".1%",
        ),
    ]


FIGURES = (
    PaperFigure(
        9,
        "oscillator",
        "A stationary state of the harmonic oscillator",
        "State n = 3 in a parabolic potential (dashed), every 675 cycles through one period. Only its phase "
        "turns: the four humps of probability draw nearly straight lines in the space-time diagram.",
        ("oscillator",),
        4.6,
        _draw_evolution,
    ),
    PaperFigure(
        10,
        "oscillator-levels",
        "Energy levels of the harmonic oscillator",
        "Left: the measured frequencies of the first 17 states climb in even steps. Right: for large n the "
        "middle of a state is a wave with k = √(2n)/ρ, and the free dispersion relation at that k rises and "
        "falls for ever. Such states do not fit on the grid, so the stars there are plane waves of the same "
        "k.",
        ("oscillator",),
        3.0,
        _draw_levels,
    ),
)
