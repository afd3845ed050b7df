"""Lines drawn over the wave: the current, the potentials and the trace of the peak."""

import bisect
import math
from collections.abc import Callable, Hashable
from functools import reduce
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis import line_levels
from sca_desktop.engine import Fields, bond_current, hopping
from sca_desktop.lattice import inventory_of
from sca_desktop.render.frame import EnergyAxis, Lines, Panel, Plane
from sca_desktop.render.theme import Series
from sca_desktop.render.wave import curves, energy, field_lines, levels
from sca_desktop.render.wave.shading import Magnitudes, Shader
from sca_desktop.scene import Point
from sca_desktop.simulation import Snapshot

Derived = TypeVar("Derived")

_MOST_TRACED = 2048
_MOST_KEPT = 32
_HILLTOP = 16
_SHALLOW = 0.3


def cut(array: NDArray[Any], plane: Plane) -> NDArray[Any]:
    """The part of a grid's array that lies in `plane`, indexed [v, u]."""
    index = [slice(None) if axis in plane.axes else int(at) for axis, at in enumerate(plane.through)]
    return array[tuple(index[::-1])]


class Overlays:
    """The maker of the lines drawn over a run's wave. It remembers the peak's trace."""

    def __init__(self) -> None:
        self._peaks: list[tuple[int, Point]] = []
        self._fields: Fields | None = None
        self._derived: dict[Hashable, Any] = {}
        self._highest_potential = 0.0
        self.energy_axis: EnergyAxis | None = None
        """That of the curves that were made last."""
        self.wave_height: float | None = None
        """Where the wave's mean energy is on that axis, if the wave is a mix of the levels on show."""

    def follow(self, snapshot: Snapshot, amplitude: Magnitudes) -> None:
        """Notes where the peak is."""
        self.energy_axis = self.wave_height = None
        if snapshot.cycle == 0:
            self._highest_potential = 0.0
        if not snapshot.scene.view.trace:
            self._peaks.clear()
            return
        del self._peaks[bisect.bisect_left(self._peaks, (snapshot.cycle,)) :]
        # What is left of an absorbed wave has no peak worth following.
        if snapshot.norm > 0.02 * min(snapshot.norm + snapshot.absorbed, 1.0):
            self._peaks.append((snapshot.cycle, _peak(amplitude)))
        if len(self._peaks) > _MOST_TRACED:
            del self._peaks[1:-1:2]

    def on(self, panel: Panel, snapshot: Snapshot, shader: Shader) -> list[Lines]:
        view, plane = snapshot.scene.view, panel.plane
        lines = self._trace(panel, snapshot)
        if plane is None:
            return lines
        flowing = view.mode == "current" and snapshot.scene.physics.coin is None
        theta, potentials = snapshot.scene.physics.theta, inventory_of(snapshot.scene).potentials
        if panel.kind == "curves":
            shaped = bool(potentials) or self._spin_potentials(snapshot) is not None
            lines += self._energy_diagram(snapshot, shaped) if shaped or view.levels else []
            if flowing:
                lines.append(curves.current_curve(self._current(snapshot, plane)[0], shader, theta))
            return lines
        if view.potential_lines and any(not getattr(value, "uniform", True) for *_, value in potentials):
            lines += self._kept(snapshot, ("V", plane), lambda fields: _contours(fields, plane))
        if view.vector_potential and plane.axes == (0, 1):
            lines.append(self._kept(snapshot, ("A", plane), lambda fields: _circulation(fields, plane)))
        if flowing:
            along, up = self._current(snapshot, plane)
            arrows = field_lines.arrows(along, up, full=theta * shader.unit**2)
            lines.append(Lines(Series.CURRENT, arrows))
        return lines

    def _kept(self, snapshot: Snapshot, key: Hashable, make: Callable[[Fields], Derived]) -> Derived:
        """What `make` derives from the lattice, until that changes."""
        fields = snapshot.fields()
        if fields is not self._fields or len(self._derived) > _MOST_KEPT:
            self._fields, self._derived = fields, {}
        if key not in self._derived:
            self._derived[key] = make(fields)
        value: Derived = self._derived[key]
        return value

    def _current(self, snapshot: Snapshot, plane: Plane) -> list[NDArray[Any]]:
        def hops_of(fields: Fields) -> list[NDArray[np.complex64]]:
            return [hopping(fields, axis).astype(np.complex64) for axis in range(len(fields.shape))]

        hops = self._kept(snapshot, "hops", hops_of)
        waves = [cut(wave, plane).astype(np.complex64) for wave in snapshot.waves]
        return [
            reduce(np.add, (bond_current(wave, cut(hops[axis], plane), -1 - n) for wave in waves))
            for n, axis in enumerate(plane.axes)
        ]

    def _spin_potentials(self, snapshot: Snapshot) -> NDArray[Any] | None:
        if not snapshot.scene.physics.spin:
            return None
        shown = bool(inventory_of(snapshot.scene).potentials or snapshot.scene.view.levels)
        return self._kept(snapshot, ("V ± b/2", shown), lambda fields: energy.spin_potentials(fields, shown))

    def _energy_diagram(self, snapshot: Snapshot, has_potential: bool) -> list[Lines]:
        fields = snapshot.fields()
        potential = np.broadcast_to(fields.potential, fields.shape)
        by_spin = self._spin_potentials(snapshot)
        felt = potential if by_spin is None else by_spin
        # The highest so far, so that a potential that sinks is seen to sink.
        self._highest_potential = max(self._highest_potential, energy.height_of(felt))
        level = energy.source_energy(snapshot.scene, potential, fields.spin_field)
        axis = energy.axis_for(self._highest_potential, level) if has_potential else None
        scene, count, drawn = snapshot.scene, snapshot.scene.view.levels, []
        # Every spin field is a well for one spin. Far below a source's energy its levels would be a blot.
        if by_spin is not None and axis and level is not None and axis.gain * np.ptp(felt) < _SHALLOW:
            count = 0
        if count:
            energies, states = self._kept(snapshot, count, lambda now: line_levels(scene, now, count))
            if len(energies):
                if axis is None or level is None:  # A moving source's energy must stay in sight.
                    axis = levels.axis_with_levels(axis, float(felt.min()), energies)
                drawn = levels.level_lines(axis, energies, states)
                # With spin the states' waves alone do not tell how much of each is in a mix.
                mean = None if scene.physics.spin else levels.mean_energy(snapshot.psi, energies, states)
                if mean is not None:
                    self.wave_height = axis.height(mean)
        self.energy_axis = axis
        if not (axis and has_potential):
            return drawn
        return energy.diagram(scene, axis, potential, level, by_spin) + drawn

    def _trace(self, panel: Panel, snapshot: Snapshot) -> list[Lines]:
        if len(self._peaks) < 2:
            return []
        cycles, cells = (np.array(part, float) for part in zip(*self._peaks, strict=True))
        if panel.kind == "spacetime":
            points = np.column_stack([cells[:, 0], cycles])
        elif panel.kind == "volume":
            points = cells
        elif panel.plane and panel.square_cells:
            points = cells[:, panel.plane.axes]
        else:
            return []
        # The peak leaps between fringes and across a periodic edge; no line joins those places.
        reach = 2 * snapshot.scene.physics.theta * math.sqrt(cells.shape[1]) * np.diff(cycles) + 8
        leaps = np.flatnonzero(np.linalg.norm(np.diff(cells, axis=0), axis=1) > reach) + 1
        return [Lines(Series.TRACE, [part for part in np.split(points, leaps) if len(part) > 1])]


def _peak(amplitude: Magnitudes) -> Point:
    """The centre of the highest hill's top, which glides where the highest cell would hop."""
    cell = np.unravel_index(amplitude.argmax(), amplitude.shape)
    window = tuple(slice(max(at - _HILLTOP, 0), at + _HILLTOP + 1) for at in map(int, cell))
    weights = np.nan_to_num(amplitude[window] / amplitude[cell] - 0.85).clip(1e-9, None)
    places = zip(window, np.indices(weights.shape), strict=True)
    return tuple(part.start + float(np.average(index, weights=weights)) for part, index in places)[::-1]


def _contours(fields: Fields, plane: Plane) -> list[Lines]:
    potential = cut(np.broadcast_to(fields.potential, fields.shape), plane)
    paths: dict[Series, field_lines.Paths] = {Series.POTENTIAL: [], Series.WELL: []}
    for level, path in field_lines.contours(potential):
        paths[Series.WELL if level < 0 else Series.POTENTIAL].append(path)
    return [Lines(series, found) for series, found in paths.items()]


def _circulation(fields: Fields, plane: Plane) -> Lines:
    along, up = (cut(np.broadcast_to(fields.phase_along(axis), fields.shape), plane) for axis in (0, 1))
    return Lines(Series.VECTOR_POTENTIAL, field_lines.vector_potential_lines(along, up))
