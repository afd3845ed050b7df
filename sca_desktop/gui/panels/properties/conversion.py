"""A shape of another type in the same place."""

from typing import Any

import numpy as np
import shapely

from sca_desktop.scene import (
    AS_WRITTEN,
    COORDINATES,
    Bounds,
    Changes,
    Scale,
    Shape,
    Varying,
    drawn_shape,
    field_specs,
)


def middle_part(bounds: Bounds, share: float, step: float = 1.0) -> Bounds:
    """A box with the same centre, and `share` of the size, whose sides lie on multiples of `step`."""
    ends = (((low + high) / 2, share * (high - low) / 2) for low, high in bounds)
    return tuple((round((at - reach) / step) * step, round((at + reach) / step) * step) for at, reach in ends)


def converted(old: Shape | None, new: type[Shape], fallback: Bounds, scale: Scale = AS_WRITTEN) -> Changes:
    """The data of a `new` shape that stands where `old` did, or in `fallback` if that had no bounds.

    `scale` is the scene's drawing scale.
    """
    if type(old) is new:
        return old.model_dump()
    bounds = (old.bounds() if old else ()) or fallback
    low, high = (tuple(round(at, 6) for at in corner) for corner in zip(*bounds, strict=True))
    data: Changes = {"type": new.type_name()}
    conditions = [
        spec.name for spec in field_specs(new) if isinstance(spec.kind, Varying) and spec.info.is_required()
    ]
    if conditions:
        box = " and ".join(
            f"{a:g} <= {name} <= {b:g}" for name, a, b in zip(COORDINATES, low, high, strict=False)
        )
        data |= dict.fromkeys(conditions, box)
    elif new.gesture in ("clicks", "freehand") and len(bounds) > 1:
        corners = _corners(old, bounds, scale.cell)
        data |= drawn_shape(new, corners if new.gesture == "clicks" else [*corners, corners[0]], scale)
    elif new.gesture == "clicks":
        raise ValueError(f"a {new.type_name()} needs a grid of 2 axes or more")
    else:
        data |= drawn_shape(new, [scale.to_cells(low), scale.to_cells(high)], scale)
    kept: dict[str, Any] = old.model_dump() if old else {}
    too_few = len(kept.get("points", ())) < 3 and new.gesture == "clicks"
    shared = (spec.name for spec in field_specs(new) if not (too_few and spec.name == "points"))
    return data | {name: kept[name] for name in shared if name in kept}


def _corners(old: Shape | None, bounds: Bounds, cell: float) -> list[tuple[float, ...]]:
    """The corners of a figure round `old`, in cells of this size."""
    figure = old.figure() if old else None
    if figure is None or not figure.area:
        figure = shapely.box(bounds[0][0], bounds[1][0], bounds[0][1], bounds[1][1])
    ring = shapely.get_coordinates(shapely.simplify(figure.convex_hull, figure.length / 1000))[:-1]
    return [tuple(point) for point in np.round(ring / cell, 2).tolist()]
