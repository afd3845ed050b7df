"""Refraction by a band of potential, and by a band with a smaller θ."""

import math
from math import pi

from matplotlib.figure import Figure

from sca_desktop.engine import frequency, group_velocity
from sca_desktop.paper.figure import PaperFigure
from sca_desktop.paper.findings import Claim, Finding, about
from sca_desktop.paper.free_space import THETA
from sca_desktop.paper.measure import centre_of
from sca_desktop.paper.outcomes import share_above
from sca_desktop.paper.pictures import draw_stills
from sca_desktop.paper.runs import Film, Runs
from sca_desktop.paper.style import parts_of

_K = (pi / 4, pi / 2)
_BAND_TOP, _BAND_DEPTH = 300, 100
_VELOCITY = tuple(group_velocity(k, THETA, "alternating") for k in _K)


def _measured_lag(film: Film) -> tuple[float, float]:
    """How far along x and y the part that crossed the band is behind a free packet."""
    start, crossed = film.probability[0], film.probability[-1].copy()
    crossed[:_BAND_TOP] = 0
    x, y = (
        centre_of(start.sum(axis)) + speed * film.cycles[-1] - centre_of(crossed.sum(axis))
        for axis, speed in enumerate(_VELOCITY)
    )
    return x, y


def _ray_lag(theta: float, potential: float) -> tuple[float, float]:
    """The same for a ray, which keeps its frequency and its wave number along the band."""
    total = sum(frequency(k, THETA, "alternating") for k in _K)
    across = total - potential - frequency(_K[0], theta, "alternating")
    k_across = math.acos(math.sin(2 * theta - across) / math.sin(2 * theta))
    inside = [group_velocity(k, theta, "alternating") for k in (_K[0], k_across)]
    x, y = ((free - slowed) * _BAND_DEPTH / inside[1] for free, slowed in zip(_VELOCITY, inside, strict=True))
    return x, y


def _draw(figure: Figure, runs: Runs) -> list[Finding]:
    films = runs.stills("refraction-potential"), runs.stills("refraction-theta")
    parts = parts_of(figure, "A band of potential, V = 0.24", "A band with θ = π/38 in place of π/24")
    slowed = Claim("slowed", low=10)
    cases = (("a", _ray_lag(THETA, 0.24), about("not slowed", 0, 3)), ("b", _ray_lag(pi / 38, 0), slowed))
    findings = []
    for part, film, (letter, theory, along) in zip(parts, films, cases, strict=True):
        draw_stills(part, film)
        lag = _measured_lag(film)
        findings += [
            Finding(f"({letter}) Share that has crossed", share_above(film, _BAND_TOP), style=".1%"),
            Finding(f"({letter}) Cells that it lags along x", lag[0], along, theory[0], style=".0f"),
            Finding(f"({letter}) Cells that it lags along y", lag[1], slowed, theory[1], style=".0f"),
        ]
    return findings


FIGURES = (
    PaperFigure(
        14,
        "refraction",
        "Refraction",
        "A packet with k = (π/4, π/2) meets the shaded band, and splits at both of its sides. (a) A "
        "potential slows only the motion across the band. (b) A smaller θ, which is a heavier particle, "
        "slows the motion along it too. The lags are against a free packet, and their theory is a ray's.",
        ("refraction-potential", "refraction-theta"),
        9.2,
        _draw,
    ),
)
