"""The infinite square well."""

from math import pi, tau

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from sca_desktop.engine import frequency
from sca_desktop.paper.curves import draw_moments, draw_wave, wave_legend
from sca_desktop.paper.figure import PaperFigure
from sca_desktop.paper.findings import Claim, Finding, about
from sca_desktop.paper.free_space import THETA, base_frequency, series_frequency
from sca_desktop.paper.measure import frequency_of
from sca_desktop.paper.runs import Film, Runs, paper_scene, record
from sca_desktop.paper.style import BLUE, GREEN, GREY, MEASURED, ORANGE, RINGED, legend_above
from sca_desktop.scene import changed

_LENGTH = 17
_CYCLES = 600


def record_level(n: int, order: str = "fixed") -> Film:
    scene = changed(paper_scene("square-well"), ("elements", 0, "n"), n)
    return record(changed(scene, ("physics", "order"), order), every=2, cycles=_CYCLES)


def _draw_aliasing(figure: Figure, runs: Runs) -> list[Finding]:
    numbers = (3, _LENGTH - 3)
    films = [runs.once(record_level, n) for n in numbers]
    x = np.linspace(0, _LENGTH, 400)
    panels = figure.subplots(1, 2, sharey=True)
    for axes, n, film in zip(panels, numbers, films, strict=True):
        axes.plot(
            x, np.sqrt(2 / _LENGTH) * np.sin(n * pi * x / _LENGTH), color=GREY, linewidth=0.5, alpha=0.7
        )
        draw_wave(axes, film.psi[0])
        axes.set(xlabel="x (cells)", xticks=range(0, _LENGTH + 1, 2))
        axes.set_title(f"n = {n}", loc="right")
    panels[0].set_ylabel("ψ at cycle 0")
    wave_legend(panels[0])
    gap = np.abs(films[0].probability - films[1].probability).max(axis=1) / films[0].probability[0].max()
    return [
        Finding(
            "Largest gap between the two |ψ|² at the start, over their peak",
            gap[0],
            Claim("none", high=1e-9),
            0,
            style=".1g",
        ),
        Finding(f"The same, over {_CYCLES} cycles", gap.max(), Claim("none", high=1e-9), 0, style=".2g"),
    ]


def _draw_evolution(figure: Figure, runs: Runs) -> list[Finding]:
    level = runs.once(record_level, 3)
    moments, course = figure.subplots(1, 2)
    draw_moments(moments, runs.film("square-well", 20, 160), range(0, 161, 20))
    moments.set_xticks(range(0, _LENGTH + 1, 2))
    period = tau / frequency_of(level)
    crest = level.psi[: level.frame_at(400) + 1, 3]
    for values, colour in ((crest.real, ORANGE), (crest.imag, GREEN), (np.abs(crest) ** 2, BLUE)):
        course.plot(level.cycles[: crest.size], values, color=colour)
    for turn in (1, 2):
        course.axvline(turn * period, color=GREY, linewidth=0.6)
    course.set(
        xlabel="cycle", ylabel="ψ in cell 3", title=f"One period is {period:.1f} cycles", xlim=(0, 400)
    )
    return [
        Finding(
            "Period of n = 3, in cycles",
            period,
            about("about 160", 160, 5),
            tau / frequency(3 * pi / _LENGTH, THETA, "fixed"),
            "With the layers in fixed order. The theory is the dispersion relation at k = 3π/17.",
        ),
        Finding(
            "The same, with the layers in alternating order",
            tau / frequency_of(runs.once(record_level, 3, "alternating")),
            about("about 160", 160, 5),
            note="The paper says that its experiments alternate. Then the reflector's two minus signs meet "
            "and cancel, and the wave sees a wider well. Its figure is of the fixed order.",
        ),
    ]


def _draw_levels(figure: Figure, runs: Runs) -> list[Finding]:
    # sin(nπx/L) is 0 in every cell for n = L, so there is no such state to run.
    n = np.array([number for number in range(1, 2 * _LENGTH) if number != _LENGTH])
    k = n * pi / _LENGTH
    measured = np.array([frequency_of(runs.once(record_level, int(number))) for number in n])
    series, base, continuum = series_frequency(k, THETA), base_frequency(k, THETA), THETA * k**2

    levels, errors = figure.subplots(1, 2)
    levels.plot(n, continuum, color=BLUE, label="continuum", **RINGED)
    levels.plot(n, series, color=GREEN, label="dispersion relation", **RINGED)
    levels.plot(n, measured, color=ORANGE, label="measured", **MEASURED)
    levels.set(xlabel="n", ylabel="ω (radians per cycle)", ylim=(-0.02, 0.7))
    legend_above(levels)
    errors.plot(n, series / base - 1, color=GREEN, label="alternating order", **RINGED)
    errors.plot(n, frequency(k, THETA, "fixed") / base - 1, color=GREY, label="fixed order")
    errors.plot(n, measured / base - 1, color=ORANGE, label="measured", **MEASURED)
    legend_above(errors)
    errors.set(xlabel="n", ylabel="relative error of ω")
    errors.yaxis.set_major_formatter(PercentFormatter(1, decimals=1))
    return [
        Finding(
            "ω of n = 3",
            measured[2],
            about("2π/160 = 0.039", tau / 160, 0.001),
            continuum[2],
            "The theory is the continuum's, θ(nπ/L)².",
            ".4f",
        ),
        Finding(
            "Largest relative error of a level",
            np.abs(measured / base - 1).max(),
            Claim("about 1%", 0.005, 0.015),
            np.abs(frequency(k, THETA, "fixed") / base - 1).max(),
            "The well runs in fixed order. The paper's dispersion relation is for the alternating one, "
            "whose error is four times as large.",
            ".2%",
        ),
        Finding(
            "Largest gap between the levels n and 2L − n",
            np.abs(measured - measured[::-1]).max(),
            Claim("none", high=1e-9),
            0,
            style=".1g",
        ),
    ]


FIGURES = (
    PaperFigure(
        6,
        "well-aliasing",
        "Two states of a square well that look alike",
        "States n = 3 and n = 14 in a well 17 cells long. The thin line is the sine that the cells sample. "
        "The two differ only in the sign of every second cell, so their probabilities are the same.",
        ("square-well",),
        2.5,
        _draw_aliasing,
    ),
    PaperFigure(
        7,
        "well-evolution",
        "A stationary state of the square well",
        "Left: state n = 3 through one period. Its real and imaginary parts trade places while the "
        "probability stays nearly still. Right: the same in one cell, against time.",
        ("square-well",),
        3.6,
        _draw_evolution,
    ),
    PaperFigure(
        8,
        "well-levels",
        "Energy levels of the square well",
        "Left: each star is the frequency at which one state turns. The lowest follow the continuum's n² "
        "law; the rest follow the lattice's dispersion relation, which peaks at n = 17 and mirrors itself "
        "beyond. Right: the relative distance from the levels that the lattice would have with no time "
        "step.",
        ("square-well",),
        3.0,
        _draw_levels,
    ),
)
