"""The state that two particles start from, and its symmetry."""

import math

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.initial import initial_state, normalise, probability
from sca_desktop.lattice.near_faces import ease_to_faces
from sca_desktop.lattice.pairs.plane import PairLattice
from sca_desktop.scene import Fault, blaming, cell_centres

Wave = NDArray[np.complex128]

_CANCELLED = 1e-20


def starting_state(lattice: Lattice) -> tuple[Wave, list[Fault]]:
    """`initial_state`, whatever the number of particles."""
    return _pair_state(lattice) if isinstance(lattice, PairLattice) else initial_state(lattice)


def symmetrised(psi: Wave, sign: int) -> Wave:
    """The part of ψ that an exchange multiplies by `sign`, with all of its probability; 0 if it has none."""
    part = psi + psi.T if sign > 0 else psi - psi.T
    part = np.ascontiguousarray(part)
    whole, kept = probability(psi), probability(part)
    part *= math.sqrt(whole / kept) if kept > _CANCELLED * whole else 0.0
    return part


def _pair_state(lattice: PairLattice) -> tuple[Wave, list[Fault]]:
    """The product of the two particles' sums, plus the joint states, symmetrised."""
    (first, warnings), (second, more) = map(initial_state, lattice.lines)
    psi, domain = np.outer(second, first), lattice.domain
    sources = [[index for index, part in line.parts.items() if part.states] for line in lattice.lines]
    warnings += more
    if bool(sources[0]) != bool(sources[1]):
        lacking = 2 if sources[0] else 1
        cause = f"makes no pair yet: particle {lacking} needs a source too"
        warnings.append(Fault(("elements", sources[2 - lacking][0]), cause))
    last = max([0, *sources[0], *sources[1]])
    for index, part in lattice.parts.items():
        for state in part.joint_states:
            wave, last = np.zeros(domain.shape, np.complex128), max(last, index)
            with blaming(lattice.scene, index), np.errstate(all="ignore"):
                wave[domain.grid_window] = state.wave(cell_centres(domain.grid_cells))
            wave[np.broadcast_to(lattice.fields.reflectors, wave.shape)] = 0
            if not state.gauged:
                ease_to_faces(wave, lattice.fields)
            if normalise(wave):
                psi += state.weight * wave
            else:
                warnings.append(Fault(("elements", index), "is 0 in every open cell of the grid"))
    if (
        normalise(psi)
        and (sign := lattice.physics.exchange_sign)
        and not (psi := symmetrised(psi, sign)).any()
    ):
        cause = (
            "two fermions cannot be in the same state" if sign < 0 else "bosons have no antisymmetric state"
        )
        warnings.append(Fault(("elements", last), f"{cause}, so ψ starts at 0"))
    return psi, warnings
