"""`Flow`: how the probability of a run moves, for whatever is to move with it."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Currents, Faces, group_velocity
from sca_desktop.lattice import RATE, Push

if TYPE_CHECKING:
    from sca_desktop.simulation.core import Simulation

_UPDATES_UNSEEN = 4
_WAY_OUT = 0.6
"""About how far an emitted wave goes before it leaves the grid, over the grid's length."""


class Flow:
    """The density, current and sources of a run at one cycle, summed over its components, in lattice units.

    It holds until the run changes. `before` lends it whatever is still the same.
    """

    def __init__(self, simulation: "Simulation", before: "Flow | None" = None) -> None:
        solver = simulation._solver
        self._state, self._lattice = solver.state, solver.lattice
        self.cycle, self.domain = solver.state.cycle, solver.lattice.domain
        self.theta = float(solver.lattice.physics.theta)
        steppers = solver.state.steppers
        kept = before._currents if before and before._currents.describes(steppers) else None
        self._currents: Currents = kept or Currents(steppers, self.domain.margins)
        self._gains = self._currents.read()

    @property
    def faces(self) -> Faces | None:
        """Where the walls and mirrors are now: see `pushed`."""
        return self._lattice.fields.faces

    def after_a_cut(self) -> int | None:
        """On a ring, the cell after the first bond that is cut, if any is."""
        fields = self._lattice.fields
        cut = np.flatnonzero(np.logical_or(fields.cuts_along(0), fields.reflectors))
        return (int(cut[0]) + 1) % fields.shape[0] if len(cut) else None

    def density(self) -> NDArray[np.float64]:
        """The probability in each cell of the grid, indexed [z, y, x]."""
        density = np.zeros(self.domain.size[::-1])
        self._state.add_probability(density, 1.0, self.domain.grid_window)
        return np.nan_to_num(density, copy=False, posinf=0.0)

    def carry(self, points: NDArray[np.float64], cycles: float) -> tuple[NDArray[np.float64], float]:
        """See `Currents.carry`."""
        return self._currents.carry(points, cycles)

    def sources(self) -> tuple[NDArray[np.intp], NDArray[np.float64]] | None:
        """The x, y and z of the cells to which emitters add probability, and how much in a cycle."""
        if not len(self._gains):
            return None
        cells, axes = self._currents.driven, self.domain.axes
        on_grid = np.all((cells[:, :axes] >= 0) & (cells[:, :axes] < self.domain.size), axis=1)
        return cells[feeding := on_grid & (self._gains > 0)], self._gains[feeding]

    def steady_norm(self) -> float:
        """Roughly the probability that the emitters keep on an open grid."""
        physics, way = self._lattice.physics, _WAY_OUT * max(self.domain.size)
        total = 0.0
        for one in self._lattice.total.emissions:
            k = min(math.tau / one.wavelength, math.pi / 2)
            speed = abs(group_velocity(k, self.theta, physics.layer_order))
            total += RATE * abs(one.amplitude) ** 2 * way / speed
        return total

    def steady_for(self) -> float:
        """The cycles for which the formulas in t and the emitters may go unwatched."""
        lattice = self._lattice
        shortest = min((one.wavelength for one in lattice.total.emissions), default=math.inf)
        cycles = (shortest / math.tau) ** 2 / (2 * self.theta)
        if not lattice.changes:
            return cycles
        every, until = lattice.schedule.stretch(self.cycle)
        return min(cycles, _UPDATES_UNSEEN * every, until - self.cycle)

    def pushed(self, points: NDArray[np.float64], faces: Faces | None) -> NDArray[np.float64]:
        """The points, with those that a face has passed since it was at `faces` put just ahead of it."""
        fields, domain = self._lattice.fields, self.domain
        if faces is fields.faces or not (push := Push.between(replace(fields, faces=faces), fields)):
            return points
        places, points = slice(domain.axes), points.copy()
        cells = np.floor(points[:, places] + 0.5).astype(np.intp)
        mine, passed = _matches(domain.flat(tuple(cells.T)), push.passed)
        ahead = np.column_stack(np.unravel_index(push.ahead[passed], domain.shape)[::-1]) - domain.margins
        way = (ahead - cells[mine] + 1) % domain.size - 1
        points[mine, places] = np.where(way, ahead - 0.499999 * way, points[mine, places])
        return points


def _matches(cells: NDArray[np.intp], listed: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Which of `cells` are `listed`, and where."""
    ranks, mine = np.argsort(listed), np.flatnonzero(np.isin(cells, listed))
    return mine, ranks[np.searchsorted(listed[ranks], cells[mine])]
