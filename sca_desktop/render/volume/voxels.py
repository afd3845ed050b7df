"""A wave as the rays read it: the block of cells that can be seen, with their colours and tones."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sca_desktop.render.frame import Volume
from sca_desktop.render.marks.cache import weakly_cached
from sca_desktop.render.volume import rays
from sca_desktop.render.volume.colouring import Block, cell_colours
from sca_desktop.render.wave.shading import HEADROOM, Image, Magnitudes, Shader
from sca_desktop.simulation import Snapshot

_FAINTEST_TONE = 0.07
_DENSITIES = "probability", "current", "exposure"
_OPTICAL_DEPTH = 1.5
"""Of a cloud at full tone, from one side to the other."""
_LOWEST_LEVEL = 0.03
"""In units of the colour scale. What a wave leaves behind is not turned up until it has a surface."""
_SAMPLED_CELLS = 120_000
_COLOUR_PER_RADIAN = 130


@dataclass(frozen=True, eq=False)
class Voxels:
    """A block of the wave, with an empty cell all round it. Arrays are indexed [z, y, x]."""

    origin: NDArray[np.float64]
    """The x, y and z of its first cell."""
    packed: NDArray[np.uint64]
    """See `rays.pack`."""
    bricks: NDArray[np.uint8]
    """Whether a ray can meet anything in each brick of cells."""
    heights: Magnitudes
    """For a surface, the amplitude over that on the surface; else empty."""
    opacity: float
    """For a cloud, the share of the light that a cell at full tone stops."""
    radiance: float
    """How much more light it gives than it stops."""
    grain: float
    """The cells over which it changes little."""


def voxels_of(volume: Volume, snapshot: Snapshot) -> Voxels:
    """They are made once, however often the view is turned."""
    kept = _kept(volume)
    if not kept:
        with np.errstate(all="ignore"):
            kept.append(_voxels(volume, snapshot))
    return kept[0]


@weakly_cached
def _kept(volume: Volume) -> list[Voxels]:
    return []


def surface_level(amplitude: Magnitudes, enclosed: float) -> float:
    """The amplitude on the surface that holds this share of the probability."""
    stride = max(round((amplitude.size / _SAMPLED_CELLS) ** (1 / 3)), 1)
    falling = np.sort(amplitude[::stride, ::stride, ::stride], axis=None)[::-1]
    held = np.cumsum(np.square(falling, dtype=float))
    return float(falling[np.searchsorted(held, enclosed * held[-1])])


def _voxels(volume: Volume, snapshot: Snapshot) -> Voxels:
    view, amplitude = snapshot.scene.view, volume.amplitude
    shader, is_surface = Shader(view, volume.scale), view.projection == "surface"
    if not np.isfinite(amplitude.max()):  # A wave that has blown up must still give a picture.
        amplitude = np.zeros_like(amplitude)
    elif view.mode == "real":
        amplitude = np.abs(snapshot.psi.real, dtype=np.float32)
    if is_surface:
        level = surface_level(amplitude[_block_above(amplitude, 0.02 * amplitude.max())], view.enclosed)
        # An even wave would lie on its own surface everywhere.
        level = max(min(level, 0.9 * float(amplitude.max())), _LOWEST_LEVEL * shader.unit)
    else:
        ladder = HEADROOM * shader.unit * np.geomspace(1e-4, 1, 200)
        level = float(ladder[np.searchsorted(shader.tone(ladder), _FAINTEST_TONE)])
    block = _block_above(amplitude, level)
    amplitude = amplitude[block]
    tone, shape = shader.tone(amplitude), tuple(cells + 2 for cells in amplitude.shape)
    colours = cell_colours(snapshot, shader, block, amplitude)
    packed, heights = np.zeros(shape, np.uint64), np.zeros(shape if is_surface else (0, 0, 0), np.float32)
    bricks = np.zeros([cells // rays.BRICK + 1 for cells in shape], np.uint8)
    if is_surface:
        np.divide(amplitude, level, out=heights[1:-1, 1:-1, 1:-1])
    # A small packet is as dense a cloud as a wave that fills the grid.
    across = max(
        float(np.einsum("zyx,zyx->", tone, tone)) ** (1 / 3), volume.amplitude.size ** (1 / 3) / 16, 1
    )
    by_hue = view.mode not in _DENSITIES
    # Seen through many fringes, all hues would add up to grey. So such a cloud is dense, and has an edge.
    fringes = _colour_change(colours, tone) if by_hue and not is_surface else 0.0
    striped = float(np.clip((fringes * across - 5) / 2, 0, 1))
    rays.pack(colours.view(np.uint32)[..., 0], tone, _FAINTEST_TONE + 0.15 * striped, packed, heights, bricks)
    origin = np.array([cells.start - 1.0 for cells in block[::-1]])
    opacity = (_OPTICAL_DEPTH if by_hue else 0.6 * _OPTICAL_DEPTH) / across + 12 * striped**2 * fringes
    return Voxels(
        origin,
        packed,
        bricks,
        heights,
        opacity,
        3.4 - 1.5 * striped,
        min(across / 8, 0.4 / max(fringes, 1e-3)),
    )


def _colour_change(colours: Image, tone: Magnitudes) -> float:
    """How much the colour changes from a cell to the next where the cloud is, in radians of hue."""
    if min(tone.shape) < 2:
        return 0.0
    stride = max(round(tone.size ** (1 / 3) / 16), 1)
    here, ahead = slice(0, -1, stride), slice(1, None, stride)
    weights, start = tone[here, here, here] ** 2, colours[here, here, here, :3].astype(np.float32)
    neighbours = (ahead, here, here), (here, ahead, here), (here, here, ahead)
    changes = np.sqrt(sum(np.square(colours[cells][..., :3] - start).sum(axis=-1) for cells in neighbours))
    return float((weights * changes).sum() / (_COLOUR_PER_RADIAN * weights.sum() + 1e-30))


def _block_above(amplitude: Magnitudes, level: float) -> Block:
    """The least block with all cells above `level`, and two more on each side for slopes."""
    above = amplitude > level
    floor = np.asarray(above.any(axis=0))
    found = map(np.flatnonzero, (above.any(axis=(1, 2)), floor.any(axis=1), floor.any(axis=0)))
    return tuple(slice(max(one[0] - 2, 0), one[-1] + 3) if len(one) else slice(0, 1) for one in found)
