"""From a table, a .npy file or a picture to the fields of a `sampled_potential`."""

import io
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from sca_desktop.scene.document import Scene
from sca_desktop.scene.errors import Fault, SceneError, shown
from sca_desktop.scene.evaluation import scope_at
from sca_desktop.scene.geometry import Changes
from sca_desktop.scene.quantities import converted, is_unit
from sca_desktop.scene.samples import Array, checked, packed
from sca_desktop.scene.shapes.image import darkness
from sca_desktop.scene.tables import Table, read_table

_MAX_BYTES = 200_000_000
_PICTURE_SIDE = 1024
_BLACK_IN_CELLS = 0.03
_PICTURE = re.compile(rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|BM....\0\0\0\0|II\*\0|MM\0\*|RIFF....WEBP", re.DOTALL)
_UNIT_IN_HEADING = re.compile(r".*?(?:[(\[]| / | in )\s*([\w/]{1,12})\s*[)\]]?")


def load_potential(path: str | os.PathLike[str], scene: Scene) -> dict[str, Any]:
    """A `sampled_potential` for the grid and units of `scene`, from a table, a .npy file or a picture.

    It is given as it would stand in a scene's `elements`. Bad input raises `SceneError`.
    """
    try:
        if Path(path).stat().st_size > _MAX_BYTES:
            raise ValueError(f"may have {_MAX_BYTES // 1_000_000} MB at most")
        return {"type": "sampled_potential", **_fields(Path(path).read_bytes(), scene.original)}
    except SceneError as error:
        raise error.in_file(os.fspath(path)) from None
    except (OSError, ValueError) as error:
        fault = Fault(getattr(error, "place", ()), getattr(error, "strerror", None) or str(error))
        raise SceneError([fault], os.fspath(path)) from None


def _fields(content: bytes, scene: Scene) -> Changes:
    axes = scene.grid.axes
    if _PICTURE.match(content):
        if axes == 1:
            raise ValueError("a picture needs a grid of 2 axes or more")
        black = 1.0 if scene.units.real else _BLACK_IN_CELLS
        return {"values": packed(_greys(content)), "coordinates": None, "factor": black}
    if content.startswith(b"\x93NUMPY"):
        values, places = _from_array(content, axes)
    else:
        values, places = _from_table(read_table(content), scene)
    if values.ndim > axes:
        counts = " × ".join(map(str, values.shape))
        advice = "; give one column, or two with x and V" * (axes == 1)
        raise ValueError(f"has {counts} numbers, but the grid is {axes}D{advice}")
    fields: Changes = {"values": packed(values), "coordinates": [*map(packed, places)] or None, "factor": 1.0}
    if places:
        fields |= {"center": None, "size": None, "angle": 0.0}
    if len(places) >= min(axes, 2):  # A box that is spelt out can be dragged.
        fields["center"] = [float(axis[0] + axis[-1]) / 2 for axis in places]
        fields["size"] = [float(np.ptp(axis)) for axis in places]
    return fields


def _greys(content: bytes) -> Array:
    """A picture from its bottom row up: 0 for white, 1 for black."""
    from PIL import Image  # few scenes have a picture

    picture = Image.fromarray(darkness(content).astype(np.float32))
    picture.thumbnail((_PICTURE_SIDE, _PICTURE_SIDE), Image.Resampling.BOX, reducing_gap=None)
    return np.asarray(np.asarray(picture, float)[::-1] / 255)


def _from_array(content: bytes, axes: int) -> tuple[Array, list[Array]]:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except Exception:  # Its header is Python text, which fails in many ways.
        raise ValueError("is damaged, or holds objects in place of numbers") from None
    values = checked(np.atleast_1d(array.squeeze()) if array.ndim > axes else array)
    if axes == 1 and values.ndim == 2 and 2 in values.shape:
        return _along_x(values if values.shape[1] == 2 else values.T, None)
    return values, []


def _from_table(table: Table, scene: Scene) -> tuple[Array, list[Array]]:
    numbers, axes = table.numbers, scene.grid.axes
    if table.has_axes:
        why = f"row {table.rows[0]}, column 1 holds no number, so the first"
        x, y = (
            _order(numbers[0, 1:], f"{why} row is x, which"),
            _order(numbers[1:, 0], f"{why} column is y, which"),
        )
        return numbers[1:, 1:][y, x], [numbers[0, 1:][x], numbers[1:, 0][y]]
    rows, columns = numbers.shape
    names = [re.split(r"[\W_]", heading.lower())[0] for heading in table.headings]
    if names == ["x"]:
        raise ValueError("has a column of x, but none of values")
    if columns <= 4 and rows > 1 and (labelled := {"x", "y", "z"} & set(names)):
        # Columns that are headed by their axes may come in any order.
        order = sorted(range(columns), key=lambda n: names[n] if names[n] in labelled else "~")
        numbers, headings = numbers[:, order], [table.headings[n] for n in order]
    else:
        labelled, headings = set(), table.headings
    if columns == 1 or (rows == 1 and columns > 2):
        return _in_units(numbers, headings if columns == 1 else [], scene).ravel(), []
    if columns == 2 and (axes == 1 or headings or (rows > 2 and (np.diff(numbers[:, 0]) > 0).all())):
        return _along_x(_in_units(numbers, headings, scene), table.rows)
    if rows == 2 and axes == 1 and not headings:
        return _along_x(numbers.T, None)
    if columns in (3, 4) and axes > 1:
        if _gridded(numbers):
            return _gridded(_in_units(numbers, headings, scene)) or (numbers, [])
        if labelled:
            raise ValueError("must list every point of a rectangular grid once, with one column of values")
    return numbers[::-1], []


def _order(places: Array, where: str, rows: list[int] | None = None) -> slice:
    """The slice that makes coordinates rise."""
    way = -1 if places[-1] < places[0] else 1
    back = np.flatnonzero(way * np.diff(places) < 0)
    if back.size or places[0] == places[-1]:
        index = int(back[0]) + 1 if back.size else len(places) - 1
        place = f"row {rows[index]}: " if rows else ""
        raise ValueError(f"{place}{where} must rise or fall throughout, got {shown(float(places[index]))}")
    return slice(None, None, way)


def _along_x(pairs: Array, rows: list[int] | None) -> tuple[Array, list[Array]]:
    x, values = pairs[_order(pairs[:, 0], "x", rows)].T
    return values, [x]


def _gridded(numbers: Array) -> tuple[Array, list[Array]] | None:
    """The values of rows such as x, y, V, if these are all the points of a grid."""
    places, indices = zip(*(np.unique(axis, return_inverse=True) for axis in numbers.T[:-1]), strict=True)
    shape = [len(axis) for axis in reversed(places)]
    if min(shape) < 2 or np.prod(shape, dtype=float) != len(numbers):
        return None
    values = np.full(shape, np.nan)
    values[indices[::-1]] = numbers[:, -1]
    return None if np.isnan(values).any() else (values, list(places))


def _in_units(numbers: Array, headings: list[str], scene: Scene) -> Array:
    """Columns of coordinates and a last one of energies, from any units in their headings to the scene's."""
    factors, readings = np.ones(numbers.shape[1]), scope_at(scene).readings
    for column, heading in enumerate(headings):
        if not (match := _UNIT_IN_HEADING.fullmatch(heading)) or match[1] in ("x", "r", "rad/cycle"):
            continue
        unit = "rad/cycle" if column == len(factors) - 1 else "cells"
        if not is_unit(match[1]):
            continue
        if unit not in readings:
            cause = "has a unit, but the scene has none; choose a particle or lab units, or remove it"
            raise ValueError(f"the heading {shown(heading)} {cause}")
        symbol, factor = readings[unit]
        try:
            factors[column] = converted(1.0, match[1], symbol) / factor
        except ValueError as error:
            raise ValueError(f"the column {shown(heading)} {error}") from None
    return numbers * factors
