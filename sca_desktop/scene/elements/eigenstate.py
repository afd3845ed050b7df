import base64
import math
import struct
import zlib
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from sca_desktop.scene.element import register_element
from sca_desktop.scene.errors import FieldError, shown
from sca_desktop.scene.fields import Kind, Position, Positive, about
from sca_desktop.scene.geometry import Changes, Coordinates
from sca_desktop.scene.protocols import Conversion, LatticeBuilder
from sca_desktop.scene.scale import AS_WRITTEN, Scale
from sca_desktop.scene.source import InitialState
from sca_desktop.scene.values import Scope

MAX_CELLS = 4_000_000
_HEADER = struct.Struct("<3I")
_NEGLIGIBLE = 1e-7
_PADDING = 4


@lru_cache(maxsize=16)
def _unpacked(data: str) -> NDArray[np.complex64]:
    try:
        content = zlib.decompressobj().decompress(base64.b64decode(data), _HEADER.size + 8 * MAX_CELLS)
        shape = _HEADER.unpack_from(content)
        values = np.frombuffer(content, "<c8", offset=_HEADER.size).reshape(shape)
    except (ValueError, zlib.error, struct.error):
        raise ValueError(f"is damaged, or has more than {MAX_CELLS:,} cells") from None
    if not values.size or not np.isfinite(values).all():
        raise ValueError("must hold finite numbers")
    return values


_PACKING = "Base64 of zlib of the sizes along z, y and x as uint32, then complex64 values, all little-endian"


@lru_cache(maxsize=4)
def _spline(data: str, axes: int) -> NDArray[np.complex128]:
    """The coefficients of a cubic spline through the stored values, with zeros round them."""
    from scipy.ndimage import spline_filter  # slow to import

    values = np.pad(_unpacked(data)[(0,) * (3 - axes)].astype(complex), _PADDING)
    return np.asarray(spline_filter(values.real) + 1j * spline_filter(values.imag))


class Packed(Kind):
    """The kind of field that stores a complex array as text, in the format of `_PACKING`."""

    def read(self, value: Any, scope: Scope) -> str:
        if not isinstance(value, str):
            raise ValueError(f"must be text in base64, got {shown(value)}")
        _unpacked(value)
        return value

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string", "contentEncoding": "base64"}


@register_element
class Eigenstate(InitialState):
    """A stationary state from the States panel. Its values are stored, so it does not follow later edits."""

    type: Literal["eigenstate"] = "eigenstate"
    corner: Position = about("The lowest cell of the stored block", unit="cells")
    cell: Positive = about("The side of the stored cells; it is resampled on any others", 1.0, "cells")
    data: Annotated[str, Packed()] = about(f"ψ in that block. {_PACKING}")

    @model_validator(mode="after")
    def _has_a_place_along_each_axis(self) -> Self:
        if math.prod(_unpacked(self.data).shape[: 3 - len(self._corners)]) > 1:
            raise FieldError("corner", "has fewer coordinates than the stored state has axes")
        return self

    @property
    def is_joint(self) -> bool:
        return len(self.corner) == 1 and _unpacked(self.data).shape[1] > 1

    @property
    def _corners(self) -> tuple[float, ...]:
        """A `joint` block starts at the same place along x1 and x2."""
        return self.corner * (1 + self.is_joint)

    @staticmethod
    def holding(psi: NDArray[Any], scale: Scale = AS_WRITTEN, joint: bool = False) -> Changes:
        """The fields that store `psi`, an array shaped like the grid or `joint`, without its empty border."""
        size = np.abs(psi)
        filled = np.nonzero(size >= _NEGLIGIBLE * size.max())
        filled = (np.concatenate(filled),) * 2 if joint else filled
        block = psi[tuple(slice(cells.min(), cells.max() + 1) for cells in filled)].astype("<c8")
        content = _HEADER.pack(*(1, 1, *block.shape)[-3:]) + block.tobytes()
        corner = [int(cells.min()) for cells in reversed(filled[joint:])]
        place = (
            {"corner": scale.from_cells(tuple(corner)), "cell": scale.cell}
            if scale.scaled
            else {"corner": corner}
        )
        return {**place, "data": base64.b64encode(zlib.compress(content, 1)).decode()}

    def wave(self, at: Coordinates) -> NDArray[Any]:
        if self.cell != 1:
            return self._interpolated(at)
        values, inside, index = _unpacked(self.data), np.asarray(True), []
        for axis, corner, size in zip(at, self._corners, reversed(values.shape), strict=False):
            cells = axis - round(corner)
            inside = inside & (cells >= 0) & (cells < size)
            index.append(cells.clip(0, size - 1).astype(int))
        return np.asarray(values[(0,) * (3 - len(index)) + tuple(reversed(index))] * inside)

    def in_cells(self, conversion: Conversion) -> Changes:
        # With cells of the same size it would snap to them, though its own may lie between.
        return (
            {"cell": math.nextafter(1, 2)}
            if conversion.scale.scaled and self.cell == conversion.scale.cell
            else {}
        )

    def _interpolated(self, at: Coordinates) -> NDArray[Any]:
        from scipy.ndimage import map_coordinates  # slow to import

        cells = np.broadcast_arrays(
            *((axis - low) / self.cell for axis, low in zip(at, self._corners, strict=False))
        )
        spline = _spline(self.data, len(cells))
        return np.asarray(map_coordinates(spline, np.add(cells[::-1], _PADDING), prefilter=False))

    def build(self, lattice: LatticeBuilder) -> None:
        if self.is_joint:
            lattice.add_joint_state(self.wave, self.weight, gauged=True)
        else:
            lattice.add_state(self.wave, self.weight, None, None, gauged=True)
