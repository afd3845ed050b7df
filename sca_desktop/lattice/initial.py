"""The state that a run starts from."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import spinor
from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.contribution import SourceState
from sca_desktop.lattice.domain import slabs
from sca_desktop.lattice.geometry.wrapping import bounds_of, folded, middles_of, point_on_grid
from sca_desktop.lattice.magnetism.seams import carry_round
from sca_desktop.lattice.near_faces import ease_to_faces
from sca_desktop.scene import Fault, SceneError, blaming, cell_centres

_MUCH_IN_WALLS, _ALL_IN_WALLS = 0.25, 0.99
_CANCELLED = 1e-20


def initial_state(lattice: Lattice) -> tuple[NDArray[np.complex128], list[Fault]]:
    """ψ on the lattice, in the kernel's gauge, and warnings about the sources. With spin it has that axis."""
    domain, spin = lattice.domain, lattice.physics.spin
    faults: list[Fault] = []
    warnings: list[Fault] = []
    psi = np.zeros((2,) * spin + domain.shape, np.complex128)
    grid = psi[domain.grid_index]
    walls = domain.on_grid(lattice.fields.reflectors)
    walls = np.broadcast_to(walls, domain.size[::-1]) if np.ndim(walls) else None
    states = [(index, state) for index, part in lattice.parts.items() for state in part.states]
    apart = 0.0
    for index, state in states:
        wave = grid if len(states) == 1 and not spin else np.empty(domain.size[::-1], np.complex128)
        try:
            with blaming(lattice.scene, index):
                _evaluate(lattice, state, wave)
        except SceneError as error:
            faults += error.faults
            continue
        if not normalise(wave):
            warnings.append(Fault(("elements", index), "is 0 in every cell of the grid"))
            continue
        buried = probability(wave[walls]) if walls is not None else 0.0
        if buried > (_MUCH_IN_WALLS if state.center else _ALL_IN_WALLS):
            warnings.append(Fault(("elements", index), f"{buried:.0%} of this source is inside a wall"))
        wave *= state.weight
        apart += abs(state.weight) ** 2
        if spin:
            grid += np.multiply.outer(spinor(state.spin or (0.0, 0.0, 1.0)), wave)
        elif wave is not grid:
            grid += wave
    if faults:
        raise SceneError(faults)
    if len(states) > 1 and apart and probability(grid) < _CANCELLED * apart:
        grid[...] = 0  # Rounding errors are no state to blow up.
        warnings.append(Fault(("elements", states[-1][0]), "the sources cancel each other, so ψ starts at 0"))
    if walls is not None and lattice.physics.rule == "refined":
        grid[..., walls] = 0
    if not all(state.gauged for _, state in states):
        for component in psi if spin else [psi]:
            ease_to_faces(component, lattice.fields)
    if states:
        normalise(grid)
    return psi, warnings


def _evaluate(lattice: Lattice, state: SourceState, out: NDArray[np.complex128]) -> None:
    center = state.center and point_on_grid(lattice.domain, state.center)
    carrier = None if state.gauged else lattice.carrier(center)
    middles = {} if state.gauged else middles_of(lattice.domain, bounds_of([state.center or ()]))
    for part, cells in slabs(lattice.domain.grid_cells):
        at = cell_centres(cells)
        with np.errstate(all="ignore"):
            out[part] = state.wave(folded(lattice.domain, at, middles))
        if carrier:
            out[part] *= carrier(at)
    if carrier and center and middles.keys() & {0, 1}:
        carry_round(out, carrier, lattice.domain, lattice.fields, center)
    if state.gauged:
        lattice.magnetism.from_table(out)


def probability(psi: NDArray[np.complex128]) -> float:
    """Σ|ψ|²."""
    parts: Any = psi.view(np.float64)
    return float(np.einsum(parts, range(psi.ndim), parts, range(psi.ndim), []))


def normalise(psi: NDArray[np.complex128]) -> bool:
    """Scales ψ in place to a probability of 1, unless it is 0 everywhere."""
    parts: Any = psi.view(np.float64)
    if not 1e-200 < (total := probability(psi)) < 1e200:
        np.nan_to_num(parts, copy=False)
        if not (largest := max(parts.max(), -parts.min())):
            return False
        parts /= largest
        total = probability(psi)
    parts *= 1 / math.sqrt(total)
    return True
