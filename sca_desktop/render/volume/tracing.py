"""The image of the 3D view: the wave among the elements' surfaces and the screens' patterns."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis import hits_on
from sca_desktop.lattice import inventory_of
from sca_desktop.render.frame import Volume
from sca_desktop.render.layout import slice_point
from sca_desktop.render.theme import Theme
from sca_desktop.render.volume import rays
from sca_desktop.render.volume.camera import Camera
from sca_desktop.render.volume.meshes import Mesh
from sca_desktop.render.volume.triangles import rasterise
from sca_desktop.render.volume.voxels import voxels_of
from sca_desktop.render.wave.colours import SHADES, channels, sequential
from sca_desktop.scene import Style
from sca_desktop.simulation import Snapshot

_LAYERS = 6
_LAMPS = np.array([[-0.5, 0.65, -0.6], [0.8, -0.25, -0.35]])
"""Towards the key light and the fill light, along the camera's axes."""
_GLASS = {Style.WALL: (0.3, 0.5), Style.MIRROR: (0.06, 0.25), Style.NOTE: (0.0, 0.0), Style.GUIDE: (0.0, 0.0)}
_USUAL_GLASS = 0.012, 0.22
"""A surface's opacity when it is seen squarely, and what is added when it is seen edge on."""
_NO_TEXTURE = np.zeros((0, 0, 4), np.uint8)
_FULL_FROM = 5e-3
"""About the probability that must cross a screen before its pattern has its full brightness."""
_DOTS_ACROSS = 200


def traced(
    volume: Volume,
    snapshot: Snapshot,
    camera: Camera,
    size: tuple[int, int],
    reach: tuple[float, float],
    meshes: Iterable[tuple[Mesh, Style]],
    theme: Theme,
    threads: int = 1,
) -> tuple[NDArray[np.uint32], NDArray[np.float32]]:
    """Rows of RGB32 from the top, and the depth from which each pixel hides what is behind.

    The `size` in pixels covers u and v from −`reach` to `reach`.
    """
    (width, height), scene, voxels = size, snapshot.scene, voxels_of(volume, snapshot)
    stack = _LAYERS, height, width
    layers = np.zeros(stack[1:], np.uint8), np.empty(stack, np.float32), np.empty(stack, np.uint32)
    pitch, first = np.divide(reach, size) * (2, -2), np.multiply(reach, (-1, 1))
    first += pitch / 2
    lamps = _unit(_LAMPS) @ camera.axes

    def add(mesh: Mesh, values: NDArray[np.float64], texture: NDArray[np.uint8]) -> None:
        points = camera.project(mesh.points)
        points[:, :2] = (points[:, :2] - first) / pitch
        rasterise(points, np.ascontiguousarray(mesh.triangles), values, texture, layers)

    for name, screen in inventory_of(scene).screens.items() if snapshot.screens else ():
        if screen.plane and (pattern := snapshot.screens.get(name)) is not None and pattern.ndim == 2:
            texture = _hits(snapshot, name, theme) if screen.particles else _pattern(snapshot, name)
            add(
                Mesh.of_rectangle(screen.plane.corners), np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]]), texture
            )
    for mesh, style in meshes:
        add(mesh, _glass(mesh, style, camera, lamps[0], theme), _NO_TEXTURE)

    right, up = camera.axes[:2] / camera.focal_length
    lens = camera.axes[2] + first[0] * right + first[1] * up, pitch[0] * right, pitch[1] * up
    box = np.transpose(camera.box) - voxels.origin
    limits = np.maximum(box[0], 0.02), np.minimum(box[1], np.subtract(voxels.packed.shape[::-1], 1.02))
    if (limits[0] >= limits[1]).any():
        limits = (np.full(3, 0.5),) * 2
    corner = slice_point(scene) - voxels.origin if scene.view.cut else ()
    parts: Any = camera.eye - voxels.origin, lens, limits, corner, (_rgb(theme.plot) / 255) ** 2
    sight = tuple(np.array(part, np.float32) for part in parts)
    out = np.empty(stack[1:], np.uint32), np.empty(stack[1:], np.float32)
    if voxels.heights.size:
        lamps = np.vstack([lamps, _unit(lamps[0] - camera.axes[2])]).astype(np.float32)
        lighting = lamps, np.float32(np.clip(0.7 * voxels.grain, 1, 2.2))
        cast = partial(rays.surface, sight, voxels.packed, voxels.bricks, voxels.heights, lighting, layers)
        passes = [partial(cast, again, out) for again in (False, True)]
    else:
        # A step is a few times the way from one ray to the next, if the cloud is smooth enough.
        apart = pitch[0] * camera.distance / camera.focal_length
        step = max(min(max(4 * apart, 1.2), voxels.grain), 0.6, 1e-5 * camera.distance)
        matter = voxels.opacity, voxels.radiance
        passes = [partial(rays.cloud, sight, voxels.packed, voxels.bricks, matter, step, layers, out)]
    with ThreadPoolExecutor(max(threads - 1, 1), "sca-rays") as pool:
        for one in passes:
            others = pool.map(one, [(first, threads) for first in range(1, threads)])
            one((0, threads))
            list(others)
    return out


def _unit(vectors: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(vectors / np.sqrt(np.einsum("...i,...i", vectors, vectors))[..., None])


def _rgb(name: str) -> NDArray[np.float64]:
    return np.array(list(bytes.fromhex(name[1:])), float)


def _glass(mesh: Mesh, style: Style, camera: Camera, lamp: Any, theme: Theme) -> NDArray[np.float64]:
    """The RGBA of each point of a clear surface."""
    square, grazing = _GLASS.get(style, _USUAL_GLASS)
    aslant = 1 - np.abs(np.einsum("ij,ij->i", mesh.normals, _unit(mesh.points - camera.eye)))
    tint = _rgb(theme.solid if style is Style.WALL else theme.colours[style])
    values, lit = np.empty((len(aslant), 4)), np.abs(np.einsum("ij,j->i", mesh.normals, lamp))
    values[:, :3] = np.outer(0.6 + (0.75 if style is Style.WALL else 0.4) * lit**2, tint)
    values[:, 3] = 255 * (square + grazing * aslant**3)
    return values


def _pattern(snapshot: Snapshot, name: str) -> NDArray[np.uint8]:
    """A screen's pattern as RGBA. It is nearly clear where nothing has arrived."""
    scene, pattern = snapshot.scene, np.nan_to_num(snapshot.screens[name], posinf=0).clip(0)
    crossed = pattern.sum() * inventory_of(scene).screens[name].spacing ** 2 * scene.physics.theta
    tone = np.sqrt(pattern * (min(crossed / _FULL_FROM, 1) / (pattern.max() or 1))) ** 0.8
    texture = channels(sequential(scene.view.colours)[(tone * (SHADES - 1)).astype(int)])
    texture[..., 3] = 255 * np.minimum(0.35 + 2 * tone, 0.9)
    return texture


def _hits(snapshot: Snapshot, name: str, theme: Theme) -> NDArray[np.uint8]:
    pattern = snapshot.screens[name]
    magnified = max(_DOTS_ACROSS // max(pattern.shape), 1)
    texture = np.empty((*np.multiply(pattern.shape, magnified), 4), np.uint8)
    texture[...] = *_rgb(theme.plot), 150
    hits = (hits_on(snapshot.scene, name, pattern)[:, ::-1] + 0.5) * magnified
    rows, columns = hits.astype(int).clip(0, np.subtract(texture.shape[:2], 1)).T
    texture[rows, columns] = *_rgb(theme.colours[Style.INSTRUMENT]), 255
    return texture
