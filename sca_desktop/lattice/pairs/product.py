"""The fields and instruments of the plane of two particles, from those of their lines."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Faces, Fields
from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.geometry.coverage import Cover
from sca_desktop.lattice.instruments import Accumulator, PassiveDetector


def plane_fields(first: Fields, second: Fields, interaction: NDArray[np.float64] | None) -> Fields:
    """The fields in which x and y each step as on their line. `interaction` is indexed by the distance."""
    (size,) = first.shape

    def both(name: str) -> tuple[Any, Any]:
        along, up = getattr(first, name), getattr(second, name)
        return _laid(along, 0), _laid(up, 1)

    (along, up), thetas, walls = both("potential"), both("theta"), both("reflectors")
    potential = along + up
    if interaction is not None:
        potential = potential + by_distance(interaction, size)
    same_mass = not (np.ndim(thetas[0]) or np.ndim(thetas[1])) and thetas[0] == thetas[1]
    cuts = _laid(first.cuts_along(0), 0), _laid(second.cuts_along(0), 1)
    return Fields(
        (size, size),
        periodic=(first.is_periodic(0),) * 2,
        theta=thetas[0],
        potential=potential,
        damping=sum(both("damping")),
        reflectors=walls[0] | walls[1],
        cuts=cuts if first.cuts or second.cuts else None,
        faces=_faces(first, second),
        margins=first.margins * 2 if first.margins and second.margins else None,
        second_theta=None if same_mass else thetas[1],
        imbalance=along - up if np.any(along) or np.any(up) else None,
    )


def by_distance(values: NDArray[np.float64], size: int) -> NDArray[np.float64]:
    """[x2, x1] of values that are indexed by |x1 − x2|. The last holds for any greater distance."""
    row = values[np.abs(np.arange(1 - size, size)).clip(None, len(values) - 1)]
    return np.lib.stride_tricks.sliding_window_view(row, size)[::-1]


def line_shares(cover: Cover) -> NDArray[np.float64]:
    """The covered share of each cell of a line."""
    shares = np.zeros(cover.domain.size)
    if not cover.empty:
        shares[cover.cells[0].start : cover.cells[0].stop] = cover.share
    return shares


def either_in(domain: Domain, cover: Cover) -> Cover:
    """The part of the plane in which at least one particle is in a part of the line."""
    outside = 1 - line_shares(cover)
    return Cover(domain, domain.grid_cells, 1 - np.outer(outside, outside))


def plane_instruments(
    domain: Domain, *lines: Sequence[PassiveDetector | Accumulator]
) -> list[PassiveDetector | Accumulator]:
    """Instruments that add up what those of the two lines would read of their particles."""
    found: list[PassiveDetector | Accumulator] = []
    for first, second in zip(*lines, strict=True):
        if isinstance(first, Accumulator) and isinstance(second, Accumulator):
            found.append(_accumulator(domain, first, second))
        elif isinstance(first, PassiveDetector):
            found.append(PassiveDetector(first.name, _counting(domain, first.cover, first.cover)))
    return found


def _laid(field: Any, axis: int) -> Any:
    return np.expand_dims(field, axis) if np.ndim(field) else field


def _counting(domain: Domain, first: Cover, second: Cover) -> Cover:
    return Cover(domain, domain.grid_cells, np.add.outer(line_shares(second), line_shares(first)))


def _accumulator(domain: Domain, first: Accumulator, second: Accumulator) -> Accumulator:
    """It probes each cell of a line for every place of the other particle on the grid."""
    size = domain.shape[0]
    others = np.arange(size)[domain.grid_window[0]]
    cells = np.add.outer(first.cells, size * others), np.add.outer(size * second.cells, others)
    slots = np.repeat(np.concatenate([first.slots, second.slots]), len(others))
    weights = np.repeat(np.concatenate([first.weights, second.weights]), len(others))
    rate = _counting(domain, first.rate, second.rate) if first.rate and second.rate else None
    probed = np.concatenate(cells).ravel()
    return Accumulator(first.kind, first.name, first.size, slots, probed, weights, first.ends, rate)


def _faces(first: Fields, second: Fields) -> Faces | None:
    """Each face of a line, for every open cell of the other."""
    (size,), parts = first.shape, []
    for axis, (own, other) in enumerate([(first, second), (second, first)]):
        if faces := own.faces:
            others = np.flatnonzero(~np.broadcast_to(other.reflectors, size))
            cells = np.add.outer(faces.cells * size**axis, others * size ** (1 - axis)).ravel()
            sides, distances = (np.repeat(one, len(others)) for one in (faces.sides, faces.distances))
            parts.append((cells, sides + 2 * axis, distances))
    return Faces(*map(np.concatenate, zip(*parts, strict=True))) if parts else None
