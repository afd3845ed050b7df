"""The height at which a sheet of potential reflects a given share, from the automaton's own steady state.

An endless sheet along a row or a diagonal repeats every two columns, so a strip two cells wide holds the
whole problem: its sides are joined with the wave's phase, and its ends absorb. Driving it at the wave's
frequency and solving (e^(−2iω) − U)ψ = source, for the two-cycle step U, gives what the sheet lets through.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Order, block, frequency, group_velocity, odd_cycle, on_bond, uncut_terms
from sca_desktop.scene import TOLERANCE

_LONGEST_NORMAL_WAVELENGTH = 120.0
"""A longer wave cannot tell the sheet's thickness, so the height is scaled from this one."""
_CLEARANCE = 8
_MOST_TRIALS = 12
_HIGHEST = 2.4
"""Beyond this height V starts to wrap, and the sheet reflects less again."""


@dataclass(frozen=True)
class IncidentWave:
    """What a sheet is calibrated for."""

    axes: int
    rule: str
    order: str
    theta: float
    wavelength: float
    incidence: float
    precise: bool = False
    """Whether to meet the share to 1e-5, as a lattice that is only a method must; else to 2e-3."""


def band_share(distance: Any, normal: tuple[float, float]) -> NDArray[np.float64]:
    """How much of a cell is covered by a band one cell thick, whose middle passes at `distance`."""
    narrow, wide = sorted(map(abs, normal))
    narrow = max(narrow, 1e-6)

    def below(level: Any) -> Any:
        corner = ((wide + narrow) / 2 - np.abs(level)).clip(0, None)
        beyond = np.where(corner < narrow, corner**2 / (2 * narrow), corner - narrow / 2) / wide
        return np.where(level < 0, beyond, 1 - beyond)

    return np.asarray(below(0.5 - np.abs(distance)) - below(-0.5 - np.abs(distance)))


def band_centres(distance: Any) -> NDArray[np.float64]:
    return np.asarray(np.abs(distance) <= 0.5 + TOLERANCE, float)


@lru_cache(maxsize=512)
def calibrated(
    wave: IncidentWave, share: float, slope: int, offset: float, by_share: bool
) -> tuple[float, float]:
    """The height for a sheet on the line y = `slope` x + `offset`, and the share that it does reflect."""
    strip = _Strip(wave, slope, offset, by_share)
    if share == 0 or strip.speed < 1e-9:
        return 0.0, 0.0
    # For a thin sheet √(R/T) = V/v, which makes a first guess and keeps the secants nearly straight.
    wanted = math.sqrt(share / (1 - share))
    free, height = strip.passed(0.0), min(wanted * strip.speed, _HIGHEST)
    last, best = (0.0, 0.0), (math.inf, 0.0, 0.0)
    for _ in range(_MOST_TRIALS):
        passed = min(max(strip.passed(height) / free, 1e-15), 1.0)
        best = min(best, (abs(1 - passed - share), height, 1 - passed))
        found = math.sqrt((1 - passed) / passed)
        if (
            abs(found - wanted) < (1e-5 if wave.precise else 2e-3) * wanted
            or found == last[1]
            or height == last[0]
        ):
            break
        better = height + (wanted - found) * (height - last[0]) / (found - last[1])
        last, height = (height, found), min(max(better, height / 3), 3 * height, _HIGHEST)
    return best[1] * strip.scale, best[2]


class _Strip:
    """An endless sheet and a steady wave, on the narrowest strip that holds them."""

    def __init__(self, wave: IncidentWave, slope: int, offset: float, by_share: bool) -> None:
        self._wave, order = wave, cast(Order, wave.order)
        normal = np.array([-slope, 1]) / math.hypot(slope, 1)
        incidence = math.radians(wave.incidence) if wave.axes > 1 else 0.0
        number = 2 * math.pi / max(wave.wavelength, 2.2)
        across = max(number * math.cos(incidence), 2 * math.pi / _LONGEST_NORMAL_WAVELENGTH)
        self.scale = number * math.cos(incidence) / across
        k = across * normal + number * math.sin(incidence) * np.array([normal[1], -normal[0]])
        self._turn = np.exp(-2j * frequency(k, wave.theta, order).sum())
        self.speed = abs(float(group_velocity(k, wave.theta, order) @ normal))

        absorber = max(20.0, (16 if wave.precise else 5) * math.pi / across)
        half = 2 * math.ceil((absorber + _CLEARANCE) / normal[1] / 2)
        width = 2 if wave.axes > 1 else 1
        site = np.arange(2 * half * width)
        y, x = np.divmod(site, width)
        distance = (y - half - slope * x - offset) * normal[1]
        self._sheet = band_share(distance, tuple(normal)) if by_share else band_centres(distance)
        self._damping = 11 * self.speed / absorber * ((np.abs(distance) - _CLEARANCE).clip(0) / absorber) ** 2
        if wave.precise:  # A softer start and a darker end return less.
            self._damping *= 4 * ((np.abs(distance) - _CLEARANCE).clip(0) / absorber) ** 2
        self._beyond = self._damping * (distance > 0)
        self._source = np.exp(1j * (k[0] * x + k[1] * y)) * (np.abs(distance + _CLEARANCE - 1) < 0.75)

        # Each layer gives every site a partner, and the phase that the partner's ψ is seen with.
        seam = np.exp(2j * (k[0] + slope * k[1]))
        self._layers: list[tuple[NDArray[np.intp], Any, Any]] = []
        if wave.axes > 1:
            wrapped = site + np.where(x == 1, -1 - 4 * slope, 1 + 4 * slope)
            self._layers += [(site ^ 1, x == 0, 1.0), (wrapped, x == 1, np.where(x == 1, seam, 1 / seam))]
        self._layers += [(site + np.where(y % 2 == p, width, -width), y % 2 == p, 1.0) for p in (0, 1)]
        self._layers += [(site, True, 1.0)] * (2 * (wave.axes == 3))

        self._reach = width * (5 + 4 * abs(slope))
        bands = 2 * self._reach + 1
        self._combs = (site[:, None] % bands == np.arange(bands)).astype(complex)
        rows = site + np.arange(-self._reach, self._reach + 1)[:, None]
        self._entries = rows.clip(0, len(site) - 1) * bands + site % bands

    def passed(self, height: float) -> float:
        """What the absorber behind the sheet takes, in units that do not depend on `height`."""
        from scipy.linalg import solve_banded  # slow to import, and not every scene has a sheet

        wave, site = self._wave, np.arange(len(self._sheet))
        potential = height * self._sheet - 1j * self._damping
        even = []
        for partner, leads, phase in self._layers:
            partner = np.where((partner >= 0) & (partner < len(site)), partner, site)
            other = potential[partner]
            seen = on_bond(wave.rule, np.where(leads, potential, other), np.where(leads, other, potential))
            stay, hop = block(*uncut_terms(wave.rule, wave.axes, wave.theta, seen, 0.0))
            even.append((stay[:, None], (hop * phase)[:, None], partner))
        # Columns further apart than U reaches do not meet, so one comb carries many of them.
        step = self._combs
        for stay, hop, partner in even + odd_cycle(even, cast(Order, wave.order)):
            step = stay * step + hop * step[partner]
        banded = -step.take(self._entries)
        banded[self._reach] += self._turn
        psi = solve_banded((self._reach, self._reach), banded, self._source, check_finite=False)
        return float((self._beyond * np.abs(psi) ** 2).sum())
