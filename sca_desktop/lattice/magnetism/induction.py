"""The electric field that a changing magnetic field induces: it has no divergence, and circles the field.

The bonds hold the Landau gauge, φ = φ_Coulomb + ∇χ. To leave ψ alone while they change would add the force
−∇χ̇, so ψ follows χ. As χ is linear in the field, each element's is worked out once and then scaled.
"""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.magnetism.landau import LandauGauge, running_sum
from sca_desktop.lattice.patches import WHOLE_AXIS, Patch, composed
from sca_desktop.scene import cell_centres

_LEVELS = 2.0**30
"""A field's pattern is rounded to so many levels, so that it stays the same when the field is scaled."""
_EXACT_REACH, _QUADRATURE_POINTS = 24, 200


def coulomb_phase(domain: Domain, quanta: Patch, changing: bool) -> Any:
    """χ in every cell of the lattice, for one element's field, which may be one that is `changing` with t."""
    field = composed(domain, [quanta])
    if not (peak := float(np.abs(field).max())):
        return 0.0
    pattern = np.rint(field * (_LEVELS / peak)).astype(np.int32)
    return _of_pattern(domain, pattern.shape, pattern.tobytes(), changing) * (peak / _LEVELS)


@lru_cache(maxsize=4)
def _of_pattern(domain: Domain, shape: tuple[int, ...], levels: bytes, changing: bool) -> NDArray[np.float64]:
    quanta = np.frombuffer(levels, np.int32).reshape(shape).astype(float)
    patches = [Patch(tuple(WHOLE_AXIS if size == 1 else slice(0, size) for size in shape), quanta)]
    planes = (*shape[:-2], *domain.shape[-2:])
    landau = LandauGauge(domain, patches, patches if changing else ())
    along_x, along_y = (np.broadcast_to(phase, planes) for phase in landau.phases)
    if sum(domain.periodic[:2]) == 1:
        return _on_a_cylinder(along_x, along_y, domain.periodic[0])
    coulomb_x, coulomb_y = _in_the_open(domain, math.tau * np.broadcast_to(quanta, planes))
    return running_sum((along_x - coulomb_x)[..., :1, :], -1) + running_sum(along_y - coulomb_y, -2)


def _in_the_open(domain: Domain, flux: NDArray[np.float64]) -> tuple[Any, Any]:
    """The phases along x and y in the Coulomb gauge of the endless plane.

    Beyond the lattice the field is taken to be its mean at the rim, and that part circles the grid's middle.
    """
    from scipy.signal import fftconvolve  # slow to import

    flux = flux[..., :-1, :-1]  # The last squares lie beyond the cells.
    rows, columns = flux.shape[-2:]
    if not flux.size:
        return 0.0, 0.0
    rim = np.ones((rows, columns), bool)
    rim[1:-1, 1:-1] = False
    level = flux[..., rim].mean(axis=-1)[..., None, None]
    x, y = cell_centres(domain.lattice_cells[:2])
    along_x, along_y = -level / 2 * (y - domain.middle[1]), level / 2 * (x - domain.middle[0])
    if np.ptp(flux, axis=(-1, -2)).any():
        # Only the box round the field is transformed, so that a small one can be dragged.
        uneven = flux - level
        (top, bottom), (left, right) = ((at.min(), at.max() + 1) for at in np.nonzero(uneven)[-2:])
        green = _green(np.arange(-bottom, rows - top + 1), np.arange(-right, columns - left + 1))
        green = green.reshape(*(1,) * (flux.ndim - 2), *green.shape)
        stream = fftconvolve(green, uneven[..., top:bottom, left:right], "valid", axes=(-2, -1))
        along_x, along_y = along_x - np.diff(stream, axis=-2)[..., 1:], along_y + np.diff(stream)[..., 1:, :]
    return along_x, along_y


def _green(rows: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[np.float64]:
    """The square lattice's G, with ∇²G = δ and G(0) = 0, at these offsets."""
    rows, columns = np.abs(rows), np.abs(columns)
    y, x = np.arange(rows.max() + 1.0)[:, None], np.arange(columns.max() + 1.0)
    squared = np.maximum(x * x + y * y, 1)
    fourfold = 1 - 8 * (x * y / squared) ** 2
    green = (np.log(8 * squared) / 2 + np.euler_gamma - fourfold / (12 * squared)) / math.tau
    green[:_EXACT_REACH, :_EXACT_REACH] = _green_nearby()[: len(y), : len(x)]
    return np.asarray(green[rows][:, columns])


@cache
def _green_nearby() -> NDArray[np.float64]:
    """G near the source, where its series fails: the integral over one wave number."""
    nodes, weights = np.polynomial.legendre.leggauss(_QUADRATURE_POINTS)
    k, at = (nodes + 1) * math.pi / 2, np.arange(_EXACT_REACH)[:, None]
    decay = 2 * np.arcsinh(np.sin(k / 2))
    waves = np.exp(-at[:, None] * decay) * np.cos(at * k)
    return np.asarray((1 - waves) / np.sinh(decay) @ weights / 4)


def _on_a_cylinder(along_x: Any, along_y: Any, periodic_x: bool) -> NDArray[np.float64]:
    """The χ that leaves no divergence, where one axis closes on itself and the other ends."""
    from scipy import fft  # slow to import

    if not periodic_x:
        return _on_a_cylinder(along_y.swapaxes(-1, -2), along_x.swapaxes(-1, -2), True).swapaxes(-1, -2)
    rows, columns = along_x.shape[-2:]
    divergence = along_x - np.roll(along_x, 1, -1) + np.diff(along_y[..., :-1, :], 1, -2, 0, 0)
    k_x, k_y = math.tau * fft.rfftfreq(columns), math.pi * np.arange(rows)[:, None] / rows
    laplacian = 2 * np.cos(k_x) + 2 * np.cos(k_y) - 4
    laplacian[0, 0] = math.inf
    modes = fft.rfft(fft.dct(divergence, axis=-2)) / laplacian
    return np.asarray(fft.idct(fft.irfft(modes, columns), axis=-2))
