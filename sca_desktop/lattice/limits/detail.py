"""Warnings about detail in a material that the lattice misses: thin formulas, and faint outlines."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sca_desktop.lattice.limits.cures import cells_text, finer_cells, heeds_limits, with_threshold
from sca_desktop.scene import COORDINATES, Bounds, Fault, Profile, Region, Scene, cell_centres

_FIELDS = {
    "potential": ("value", 5e-4),
    "medium": ("theta", 1e-3),
    "absorber": ("strength", 1e-4),
    "magnetic_field": ("value", 1e-4),
    "spin_field": ("value", 1e-3),
}
"""Each material's formula, and what one cell may miss of it, in the lattice's units."""
_MISSED = 0.55
"""Of the range round a cell. A plain step is missed by up to a half."""
_MANY_LINES = 0.4
"""Fewer only graze a round shape, or pass a pole."""
_LINES, _MOST_LOOKS, _MOST_POINTS = 12, 63, 100_000


def detail_warnings(scene: Scene) -> Iterator[Fault]:
    """What the cells of a scene in cells do not see of its materials."""
    for index, element in enumerate(scene.elements):
        shape, kind = getattr(element, "shape", None), element.type if element.enabled else ""
        if kind == "wall" and shape and shape.type == "image" and (lower := shape.closing_threshold()):
            cause = "its outline is so faint in places that it has gaps, through which the wave leaks"
            yield Fault(("elements", index, "shape"), cause, with_threshold(index, lower))
        if kind == "wall" and shape and shape.type == "formula" and _is_dotted(shape, scene.grid.size):
            cause = (
                "a == b holds only at scattered cells, between which the wave leaks; "
                "give the line a width, as in abs(a - b) < w"
            )
            yield Fault(("elements", index, "shape", "where"), cause)
        if kind not in _FIELDS or not heeds_limits(scene):
            continue
        bounds = (*(shape.bounds() if shape else ()), *((-np.inf, np.inf),) * scene.grid.axes)
        box = tuple(
            (max(low, 0), min(high, size - 1))
            for (low, high), size in zip(bounds, scene.grid.size, strict=False)
        )
        suspects: list[tuple[str, Profile | Region, tuple[int, ...]]] = []
        name, negligible = _FIELDS[kind]
        value = getattr(element, name)
        name = "mass" if getattr(scene.original.elements[index], "mass", None) else name
        for profile in value if isinstance(value, tuple) else [value]:
            names = profile.formula.names if isinstance(profile, Profile) and profile.formula else frozenset()
            # In real units a formula in one coordinate alone is searched between the cells, and averaged.
            if len(names & {*COORDINATES, "t"}) > scene.scale.scaled:
                axes = tuple(n for n in range(len(box)) if COORDINATES[n] in names)
                suspects.append((name, profile, axes))
        if shape and shape.type in ("formula", "image") and shape.varies_along() > 1:
            suspects.append(("shape", shape, tuple(range(shape.varies_along()))))
        for name, field, axes in suspects:
            if _is_missed(field, axes, box, 0.5 * (kind == "magnetic_field"), negligible):
                cause = f"has detail finer than {cells_text(scene)}, which miss it or make too much of it"
                yield Fault(("elements", index, name), cause, finer_cells(scene, 4))


@lru_cache(maxsize=64)
def _is_dotted(shape: Any, size: tuple[int, ...]) -> bool:
    """Whether the equation of a curve meets only lone centres. Two equations mean points."""
    if not shape.where.formula or shape.where.formula.text.count("==") != 1 or shape.varies_along() < 2:
        return False
    from scipy import ndimage  # slow to import

    at = cell_centres(tuple(map(range, size)))
    with suppress(ValueError):
        on, beside = (
            shape.contains(tuple(x + aside / (n + 1.37) for n, x in enumerate(at))) for aside in (0, 1e-3)
        )
        curve = np.squeeze(on & ~beside)
        pieces = ndimage.label(curve, np.ones((3,) * curve.ndim))[1]
        return bool(pieces > 2 and curve.sum() < 3 * pieces)
    return False


@lru_cache(maxsize=64)
def _is_missed(
    field: Profile | Region, used: tuple[int, ...], box: Bounds, offset: float, negligible: float
) -> bool:
    """Whether a cell's mean is far from its one sample, on many lines through a `box` along a `used` axis.

    The samples lie `offset` from the centres.
    """
    runs = [np.arange(np.ceil(low), np.floor(high - offset) + 1) + offset for low, high in box]
    if not all(map(len, runs)):
        return False
    lines = np.arange(_LINES if len(used) > 1 else 1)
    for axis in used:
        looks = min(_MOST_POINTS // (len(lines) * len(runs[axis])), _MOST_LOOKS) | 1
        if len(runs[axis]) < 3 or looks < 3:
            continue
        # Irrational steps spread the lines evenly, and line up with no pattern.
        at = [
            run[((lines * step + 0.47) % 1 * len(run)).astype(int), None, None]
            for run, step in zip(runs, (0.618034, 0.414214, 0.732051), strict=False)
        ]
        at[axis] = runs[axis][None, :, None] + (np.arange(looks) - looks // 2) / looks
        with suppress(ValueError):  # A formula needs no value outside its shape.
            found = field(tuple(at)) if isinstance(field, Profile) else field.contains(tuple(at)) * 1.0
            values = np.broadcast_to(found, (len(lines), *at[axis].shape[1:])).clip(-np.pi, np.pi)
            means, centres = values.mean(axis=-1), values[..., looks // 2]
            misses = np.abs(means - centres) - _MISSED * np.maximum(_range(means), _range(centres))
            varying = np.ptp(values, axis=(1, 2)) > negligible
            if (misses[:, 1:-1] > negligible).any(axis=1).sum() > _MANY_LINES * varying.sum():
                return True
    return False


def _range(lines: NDArray[np.float64]) -> NDArray[np.float64]:
    """That of the five cells round each."""
    return np.asarray(np.ptp(sliding_window_view(np.pad(lines, ((0, 0), (2, 2)), "edge"), 5, 1), axis=-1))
