"""The harmonic oscillator while its potential rises ninefold, at a rate α per cycle."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from sca_desktop.paper.curves import draw_history
from sca_desktop.paper.figure import PaperFigure
from sca_desktop.paper.figures.oscillator import SPACING
from sca_desktop.paper.findings import Claim, Finding, about
from sca_desktop.paper.measure import frequencies_from_minima, spectrum_of, spread_of
from sca_desktop.paper.runs import Film, Reals, Runs, paper_scene
from sca_desktop.paper.style import BLACK, BLUE, DASHED, GREEN, GREY, ORANGE, PURPLE, RED, key, parts_of
from sca_desktop.scene import Scene, changed, substituted
from sca_desktop.simulation import Recorder, Simulation

_ADIABATIC = 0.00002
_RATES = {_ADIABATIC: RED, 0.00008: GREEN, 0.00032: ORANGE, 0.00128: BLUE}
_START, _SETTLED, _END = 10_000, 410_000, 500_000
_SPECTRUM_FROM = 400_000
_EVERY, _FILM_EVERY = 100, 1000
_FIRST_OMEGA = 3.5 * SPACING
_FOLLOWING: dict[str, Any] = DASHED | {"color": BLACK, "linewidth": 0.6}


@dataclass(frozen=True, eq=False)
class Rise:
    """A run in the rising well."""

    film: Film
    signal: Reals
    """I(t) = Σ|Im ψ|, every `_EVERY` cycles."""


def record_rise(alpha: float, end: int = _END) -> Rise:
    scene = paper_scene("oscillator-adiabatic").with_parameters({"alpha": alpha})
    simulation = Simulation(scene)
    top = _START + 8 / alpha if alpha else 0
    signal = Recorder(lambda run: np.abs(run.psi.imag).sum(), every=_EVERY)
    states = Recorder(lambda run: run.psi, at=range(0, min(end, scene.run.cycles) + 1, _FILM_EVERY))
    if (risen := (int(top) // _EVERY + 1) * _EVERY) <= end:
        simulation.advance(risen, [signal, states])
        simulation.update(_held(scene, risen))
    simulation.advance(end // _EVERY * _EVERY, [signal, states])
    film = Film(scene, states.cycles, np.array(states.values), {}, simulation.snapshot().fields())
    return Rise(film, np.array(signal.values))


def _held(scene: Scene, cycle: int) -> Scene:
    """The scene with the potential as it is at `cycle`. With no t left in it, it runs ten times as fast."""
    formula = scene.elements[1].model_dump()["value"]
    return changed(scene, ("elements", 1, "value"), substituted(formula, "t", str(cycle)))


def _label(alpha: float) -> str:
    return f"α = {np.format_float_positional(alpha, trim='-')}"


def _draw_rise(figure: Figure, runs: Runs) -> list[Finding]:
    sudden, slow = runs.film("oscillator-sudden", 100), runs.once(record_rise, _ADIABATIC).film
    above, below = parts_of(figure, "At once, at cycle 5,000", "Over 400,000 cycles")
    draw_history(above, sudden)
    draw_history(below, slow)
    breathing, narrowing = (np.array([spread_of(at) for at in film.probability]) for film in (sudden, slow))
    return [
        Finding(
            "Least width after the sudden rise, over the first width",
            breathing.min() / breathing[0],
            Claim("narrows and widens", high=0.9),
            1 / 3,
            style=".3f",
        ),
        Finding(
            "Width after the slow rise, over the first width",
            narrowing[slow.cycles >= _SETTLED].mean() / narrowing[0],
            Claim("narrows gradually", high=0.9),
            9**-0.25,
            "The paper's formula clamps the potential's factor at 0 from below. Its figures, and these, at "
            "1.",
            ".3f",
        ),
    ]


def _draw_frequency(figure: Figure, runs: Runs) -> list[Finding]:
    axes = figure.subplots()
    cycles = np.linspace(0, _END, 2000)
    series = {
        alpha: frequencies_from_minima(runs.once(record_rise, alpha).signal, _EVERY) for alpha in _RATES
    }
    entries = []
    for alpha, colour in reversed(_RATES.items()):
        times, omega = series[alpha]
        entries += axes.plot(times, 1e3 * omega, ".", color=colour, markersize=3, label=_label(alpha))
        axes.plot(cycles, 1e3 * _followed(alpha, cycles), **_FOLLOWING, zorder=3)
    axes.set(xlabel="cycle", ylabel="ω (10⁻³ radians per cycle)", xlim=(0, _END))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    theory = key("a state that follows the well", **_FOLLOWING)
    axes.legend(handles=[*entries, theory], loc="lower right", markerscale=2)

    settled = {alpha: omega[times > _SETTLED] for alpha, (times, omega) in series.items()}
    fastest = max(_RATES)
    return [
        Finding(
            f"ω at the end over ω at the start, {_label(_ADIABATIC)}",
            settled[_ADIABATIC].mean() / series[_ADIABATIC][1][0],
            about("3", 3, 0.05),
            3,
            style=".3f",
        ),
        Finding(
            f"Scatter of ω at the end, {_label(_ADIABATIC)}",
            settled[_ADIABATIC].std() / settled[_ADIABATIC].mean(),
            Claim("marginally adiabatic", high=0.02),
            style=".2%",
        ),
        Finding(
            f"Scatter of ω at the end, {_label(fastest)}",
            settled[fastest].std() / settled[fastest].mean(),
            Claim("clearly diabatic", low=0.02),
            note="The paper gives the slowest and the fastest rate. The two between are spaced by factors "
            "of 4.",
            style=".2%",
        ),
    ]


def _followed(alpha: float, cycles: Reals) -> Reals:
    return _FIRST_OMEGA * np.sqrt(np.clip(1 + alpha * (cycles - _START), 1, 9))


def _draw_spectra(figure: Figure, runs: Runs) -> list[Finding]:
    rates = {0.0: GREY, **_RATES, 1.0: PURPLE}
    panels = figure.subplots(len(rates), sharex=True)
    strongest, purity = {}, {}
    for axes, (alpha, colour) in zip(panels, rates.items(), strict=True):
        omega, amplitude = spectrum_of(
            runs.once(record_rise, alpha).signal[_SPECTRUM_FROM // _EVERY :], _EVERY
        )
        strongest[alpha] = omega[amplitude.argmax()]
        line = np.abs(omega / (3 * _FIRST_OMEGA) - 1) < 0.03
        purity[alpha] = (amplitude[line] ** 2).sum() / (amplitude**2).sum()
        shown = omega <= 0.008
        axes.fill_between(1e3 * omega[shown], amplitude[shown], color=colour, alpha=0.25, linewidth=0)
        axes.plot(1e3 * omega[shown], amplitude[shown], color=colour, linewidth=0.8)
        axes.axvline(1e3 * _FIRST_OMEGA * (3 if alpha else 1), **DASHED, zorder=1)
        axes.text(0.99, 0.9, _label(alpha), transform=axes.transAxes, ha="right", va="top")
        axes.set(xlim=(0, 8), ylim=(0, None))
    panels[-1].set_xlabel("ω (10⁻³ radians per cycle)")
    figure.supylabel("amplitude of I(t)", fontsize=8)
    return [
        Finding(
            "Strongest line at α = 0",
            strongest[0],
            about("0.0008", 0.0008, 0.00005),
            _FIRST_OMEGA,
            "I(t) repeats twice in a period of ψ, so the axis shows half of its angular frequency.",
            ".6f",
        ),
        Finding(
            f"Stretch of the spectrum at {_label(_ADIABATIC)}",
            strongest[_ADIABATIC] / strongest[0],
            about("3", 3, 0.05),
            3,
            style=".3f",
        ),
        Finding(
            f"Share of the power in the first line, {_label(_ADIABATIC)}", purity[_ADIABATIC], style=".1%"
        ),
        Finding("The same at α = 1", purity[1], Claim("barely visible", high=0.2), style=".1%"),
    ]


FIGURES = (
    PaperFigure(
        11,
        "rising-well",
        "An oscillator whose well grows nine times steeper",
        "State n = 3 as the potential rises. (a) After a sudden rise the state is too wide for its well, and "
        "breathes in and out. (b) During a slow one it stays the well's own state, and narrows with it.",
        ("oscillator-sudden", "oscillator-adiabatic"),
        6.2,
        _draw_rise,
    ),
    PaperFigure(
        12,
        "rising-frequency",
        "The frequency during the rise",
        "Each dot is π over the time between two minima of I(t) = Σ|Im ψ|, for four rates of rise α. A state "
        "that follows the well (dashed) ends three times as fast as it began. The faster the rise, the more "
        "of other states is mixed in, and the wider the dots scatter.",
        ("oscillator-adiabatic",),
        3.6,
        _draw_frequency,
    ),
    PaperFigure(
        13,
        "rising-spectra",
        "Spectra after the rise",
        "Spectra of I(t) over cycles 400,000 to 500,000, without the mean and under a Hann window. With no "
        "rise there is one line (dashed) and its harmonics, which come from the absolute value. A slow rise "
        "stretches that comb threefold. Faster ones add lines above and below it.",
        ("oscillator-adiabatic",),
        5.6,
        _draw_spectra,
    ),
)
