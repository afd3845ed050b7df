"""A plane wave on a ring, and its phase velocity."""

from math import pi

from matplotlib.figure import Figure

from sca_desktop.engine import frequency
from sca_desktop.paper.curves import draw_wave, wave_legend
from sca_desktop.paper.figure import PaperFigure
from sca_desktop.paper.findings import Claim, Finding, about
from sca_desktop.paper.free_space import THETA, base_frequency, measured_frequency, series_frequency
from sca_desktop.paper.measure import frequency_of
from sca_desktop.paper.runs import Runs
from sca_desktop.paper.velocity_charts import Velocity, draw_against_k, draw_error

_K = pi / 4
_LONG_RUN = 100_000


def _draw_plane_wave(figure: Figure, runs: Runs) -> list[Finding]:
    film = runs.film("plane-wave", 2)
    velocity = frequency_of(film) / _K
    start, motion = figure.subplots(1, 2)
    draw_wave(start, film.psi[0])
    start.set(xlabel="x (cells)", ylabel="ψ at cycle 0", xticks=range(0, 16, 2))
    wave_legend(start)
    picture = motion.imshow(
        film.psi.real, "RdBu_r", origin="lower", extent=(-0.5, 15.5, -1, 101), aspect="auto"
    )
    motion.plot(velocity * film.cycles, film.cycles, color="white", linestyle=(0, (4, 2)))
    motion.set(xlabel="x (cells)", ylabel="cycle", xticks=range(0, 16, 2))
    motion.set_title(f"A crest moves {velocity:.4f} cells a cycle")
    motion.grid(visible=False)
    figure.colorbar(picture, label="Re ψ", ticks=[-0.2, 0, 0.2])

    drift = abs(runs.film("plane-wave", _LONG_RUN, _LONG_RUN).probability[-1].sum() - 1)
    return [
        Finding(
            "Cells that a crest moves in 100 cycles",
            100 * velocity,
            about("about 10", 10, 0.5),
            100 * frequency(_K, THETA, "alternating") / _K,
            style=".2f",
        ),
        Finding(
            "Drift of the total probability in 100,000 cycles",
            drift,
            Claim("about 1e-11", high=1e-10),
            0,
            "Every step is unitary, so only rounding is left.",
            ".1g",
        ),
    ]


def _draw_phase_velocity(figure: Figure, runs: Runs) -> list[Finding]:
    velocity = Velocity(
        "phase velocity",
        measured=lambda k, theta: runs.once(measured_frequency, k, theta) / k,
        series=lambda k, theta: series_frequency(k, theta) / k,
        base=lambda k, theta: base_frequency(k, theta) / k,
    )
    left, right = figure.subplots(1, 2)
    draw_against_k(left, velocity, 2 * pi, [step * pi / 4 for step in range(-7, 8) if step])
    draw_error(right, velocity, (pi / 8, pi / 4, 3 * pi / 8, 3 * pi / 4))

    measured, base = velocity.measured(_K, THETA), float(velocity.base(_K, THETA))
    exact = frequency(_K, THETA, "alternating") / _K
    printed_error = 4 * (float(velocity.series(_K, THETA)) / base - 1)
    return [
        Finding(
            "Phase velocity at θ = π/24, k = π/4",
            measured,
            about("0.098", 0.098, 0.0005),
            exact,
            f"The paper's number is the base velocity, {base:.4f}, which leaves out the θ³ term.",
            ".4f",
        ),
        Finding(
            "Its relative error",
            measured / base - 1,
            about(f"{printed_error:.1%}, by its formula", printed_error, 0.002),
            exact / base - 1,
            "The printed formula is 4 times the quotient of the paper's own series for the two velocities.",
            ".2%",
        ),
        Finding(
            "Phase velocity at k = π/2",
            velocity.measured(pi / 2, THETA),
            about("0", 0, 0.005),
            4 * THETA / pi,
            "A remark in the paper's text. What vanishes at k = π/2 is the θ³ term, and with it the error.",
            ".4f",
        ),
    ]


FIGURES = (
    PaperFigure(
        1,
        "plane-wave",
        "A plane wave on a ring",
        "Two wavelengths fill a ring of 16 cells. Left: the state at the start. Right: its real part at "
        "every second cycle. The dashed line follows one crest at the measured phase velocity.",
        ("plane-wave",),
        2.6,
        _draw_plane_wave,
    ),
    PaperFigure(
        2,
        "phase-velocity",
        "Phase velocity",
        "Left: phase velocity for three time steps. Stars are measured on plane waves, coloured lines are "
        "the series to θ³, and dashed lines are the base velocity, which the lattice would have with no "
        "time step. Beyond |k| = π the cells cannot tell a wave from a longer one. Right: the relative "
        "distance from the base velocity, which falls as θ².",
        (),
        3.0,
        _draw_phase_velocity,
    ),
)
