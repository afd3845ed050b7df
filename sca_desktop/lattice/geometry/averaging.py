"""Means over a cell, for a lattice that is only a method.

A cell's own mean leaves an error of second order that depends on where in the cell an edge lies. A mean
with the weight of a *tent*, which falls to 0 at the next centres, does not: so it is used for extrapolation.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.geometry.wrapping import Middles
from sca_desktop.scene import Coordinates, Profile, ProfileError, Region, cell_centres

Values = NDArray[np.float64]

_ROUGH, _NEGLIGIBLE = 0.05, 1e-6
"""A fourth difference counts above these shares of the range round it, and of the largest value."""
_BESIDE = (1.1e-3, 0.7e-3, 0.5e-3)
_LOOKS_ALONG_A_LINE, _LONGEST_LINE = 15, 300_000
_MOST_POINTS = 1 << 21
_RULES = (
    (4181, (1, 2584, 1107)),
    (987, (1, 610, 175)),
    (233, (1, 144, 41)),
    (55, (1, 34, 19)),
    (13, (1, 8, 3)),
)
"""Rank-1 lattices, by their points and steps. No two points share a row, so an edge moves in fine steps."""
_WHILE_RUNNING = 55


def tent_share(domain: Domain, region: Region, cells: tuple[range, ...], wraps: Middles) -> Values:
    """A region's share of a block of cells under the tent, as the mean of its shares of shifted cells."""
    count, total = 15 if domain.axes == 1 else 5, np.zeros(())
    centres = cell_centres(cells)
    # Beyond an edge of the grid there is no cell to make up for what a shift would lose.
    inner = [
        (axis in wraps) | ((at > 0) & (at < size - 1))
        for axis, (at, size) in enumerate(zip(centres, domain.size, strict=True))
    ]
    for step in range(count):
        shifts = ((step * (axis + 1) % count + 0.5) / count - 0.5 for axis in range(domain.axes))
        at = tuple(along + shift * free for along, shift, free in zip(centres, shifts, inner, strict=True))
        total = total + region.share(at)
    return np.array(total / count, ndmin=domain.axes)


def averaged(
    domain: Domain,
    cells: tuple[range, ...],
    profile: Profile,
    times: Values | None = None,
    derived: Callable[..., Values] | None = None,
) -> Values:
    """A formula in a block of cells: its value at each centre or, where it jumps or is singular, its mean.

    With `times`, in 1D, it is indexed [time, cell]. Raises `ProfileError` if it fails beside a centre too.
    A function that is `derived` from the formula is averaged in its place.
    """
    field = derived or profile
    centres, when = cell_centres(cells), {} if times is None else {"t": times[:, None]}
    values, singular = _at_or_beside(lambda at: field(at, **when), centres)
    if profile.uniform:
        return values
    values = np.array(values, float, ndmin=domain.axes + len(when))
    axes = [axis for axis in range(domain.axes) if values.shape[-1 - axis] > 1]
    running = profile.formula is not None and "t" in profile.formula.names
    rough = _rough(values, axes)
    if len(axes) == 1 and not running and values.size <= _LONGEST_LINE:
        with suppress(ProfileError):
            rough |= _rough_within(field, centres, axes[0]).reshape(values.shape)
    for axis in axes if not singular else ():
        # What is singular on a closed edge, where ψ is 0, is best taken at the centres.
        closed = not domain.periodic[axis]
        rough &= ~(closed & ((centres[axis] == 0) | (centres[axis] == domain.size[axis] - 1)))
    if len((index := np.nonzero(rough))[0]):
        most = _WHILE_RUNNING if running else _MOST_POINTS // len(index[0])
        offsets = iter(_offsets(most, domain.tents))
        at = tuple(
            along.ravel()[index[-1 - axis], None] + next(offsets) if axis in axes else along.ravel()[:1]
            for axis, along in enumerate(centres)
        )
        with suppress(ProfileError):  # It has no value outside its shape.
            found = field(at, **({} if times is None else {"t": times[index[0], None]}))
            values[index] = found.mean(axis=-1)
    return values


def _at_or_beside(field: Callable[[Coordinates], Values], at: Coordinates) -> tuple[Values, bool]:
    """The values, taken a little aside if a point is singular, and whether one is."""
    try:
        return field(at), False
    except ProfileError as error:
        try:
            ahead, behind = (
                field(tuple(along + side * step for along, step in zip(at, _BESIDE, strict=False)))
                for side in (1, -1)
            )
        except ProfileError:
            raise error from None
    return (ahead + behind) / 2, True


def _rough(values: Values, axes: list[int]) -> NDArray[np.bool_]:
    """The cells round which the values are far from any cubic."""
    rough = np.zeros(values.shape, bool)
    floor = _NEGLIGIBLE * np.abs(values).max(axis=tuple(-1 - axis for axis in axes), keepdims=True)
    for axis in axes:
        along, marks, least = (np.moveaxis(array, -1 - axis, 0) for array in (values, rough, floor))
        if len(along) < 5:
            marks[...] = True
            continue
        steps = np.diff(along, axis=0)
        sizes = np.abs(steps)
        span = sizes[:-3] + sizes[1:-2] + sizes[2:-1] + sizes[3:]
        found = np.abs(np.diff(steps, 3, axis=0)) > _ROUGH * span + least
        marks[2:-2] |= found
        marks[:2] |= found[0]
        marks[-2:] |= found[-1]
    return rough


def _rough_within(field: Callable[..., Values], centres: Coordinates, axis: int) -> NDArray[np.bool_]:
    """Along one axis, the cells at and beside a feature that may be too thin for any centre to see."""
    looks = (np.arange(_LOOKS_ALONG_A_LINE) + 0.5) / _LOOKS_ALONG_A_LINE - 0.5
    at = [along.ravel()[:1] for along in centres]
    at[axis] = (centres[axis].reshape(-1, 1) + looks).ravel()
    found = _rough(_at_or_beside(field, tuple(at))[0], [0]).reshape(-1, len(looks)).any(axis=1)
    return np.asarray(np.convolve(found, np.ones(3))[1:-1] > 0)


def _offsets(most: int, tent: bool) -> Values:
    """[axis, point] round a centre, none of them on it: about `most`, over the cell or under the tent."""
    return _rule(*next((rule for rule in _RULES if rule[0] <= most), _RULES[-1]), tent)


@lru_cache(maxsize=16)
def _rule(count: int, steps: tuple[int, ...], tent: bool) -> Values:
    aside = np.array([0, count // 3, count // 5])[:, None]  # Else a point would lie next to a corner.
    even = ((np.array(steps)[:, None] * np.arange(count) + aside) % count + 0.25) / count - 0.5
    # With their mirror images they have the centre as their mean, so a slope adds nothing.
    even = np.concatenate([even, -even], axis=1)
    return np.asarray(np.sign(even) * (1 - np.sqrt(1 - 2 * np.abs(even))) if tent else even)
