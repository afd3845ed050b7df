"""Finds a scene's stationary states with their thumbnails. It runs off the window's thread."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from sca_desktop.analysis import MOST_CELLS_FOR_LEVELS, find_states_apart, spectrum_of
from sca_desktop.lattice import in_cells, stepped_size
from sca_desktop.render import DARK, Shader, magnitudes
from sca_desktop.scene import (
    Changes,
    Eigenstate,
    Fault,
    Scene,
    View,
    added,
    direction_of,
    spin_text,
    with_elements,
)
from sca_desktop.simulation import Progress

THUMBNAIL = QSize(84, 56)
_SHARPNESS = 2
_FAINT = 0.01


@dataclass(frozen=True, eq=False)
class Level:
    """A stationary state as the panel lists it."""

    energy: float
    sources: list[Changes]
    """The elements that start a run in this state."""
    thumbnail: QImage
    frequency: float
    """How fast its phase turns, in radians per unit of the scene's time."""
    bound: bool
    spin: str = ""


def set_up_of(scene: Scene) -> Scene:
    """The scene without what cannot change its states: the sources."""
    return with_elements(scene, (element for element in scene.elements if not element.restarts))


def is_quick(scene: Scene) -> bool:
    """Whether a search is over so soon that it can follow every edit."""
    return len(stepped_size(scene)) == 1 and in_cells(scene).grid.size[0] <= MOST_CELLS_FOR_LEVELS


def find_levels(
    scene: Scene, count: int, near: float | None, progress: Progress
) -> tuple[list[Level], tuple[Fault, ...]]:
    """The levels, and the warnings about the grid that only they can give."""
    spectrum = (spectrum_of if is_quick(scene) else find_states_apart)(scene, count, near, progress)
    scale, levels = spectrum.scale, []
    # In real units the run may take other steps than the search did.
    turning = spectrum.energies if scale.scaled else spectrum.frequencies
    frequencies = (turning / scale.factor("rad/cycle") / scale.time_step).tolist()
    orbitals, spins = spectrum.orbitals, spectrum.spins
    joint = scene.physics.particles == 2
    shown = _occupied(orbitals)
    for index, (energy, psi) in enumerate(zip(spectrum.energies.tolist(), spectrum.states, strict=True)):
        progress.check()
        parts = [(psi, {})] if spins is None else _by_spin(psi, orbitals[index], spins[index].tolist())
        sources = [
            {
                "type": "eigenstate",
                "name": f"E = {energy:.5g}",
                **Eigenstate.holding(wave, scale, joint),
                **own,
            }
            for wave, own in parts
        ]
        bound, spin = index not in spectrum.unbound, "" if spins is None else spin_text(spins[index].tolist())
        levels.append(
            Level(energy, sources, _thumbnail(orbitals[index][shown]), frequencies[index], bound, spin)
        )
    return levels, tuple(fault for fault in spectrum.warnings if fault.place[0] == "grid")


def _by_spin(
    psi: NDArray[Any], orbital: NDArray[Any], spin: list[float]
) -> list[tuple[NDArray[Any], Changes]]:
    """A state with spin as waves, each with its source's fields: one if its spin is the same everywhere."""
    if math.hypot(*spin) > 1 - 1e-6:
        return [(orbital, {"spin": direction_of(tuple(round(part, 6) for part in spin))})]
    pairs = zip(psi, ("+z", "-z"), strict=True)
    return [(wave, {"spin": way, "amplitude": float(np.linalg.norm(wave))}) for wave, way in pairs]


def started_in(scene: Scene, levels: Iterable[Level]) -> Scene:
    """The scene with an even mix of `levels` as its source. Its other sources stay, disabled."""
    kept = (element for element in scene.elements if not isinstance(element, Eigenstate))
    scene = with_elements(
        scene, (one.model_copy(update={"enabled": False}) if one.restarts else one for one in kept)
    )
    for source in (source for level in levels for source in level.sources):
        scene = added(scene, source)
    return scene


def _occupied(states: NDArray[Any]) -> tuple[slice, ...]:
    """The part of the grid in which any of the states can be seen, with a margin."""
    seen = reduce(np.logical_or, (size >= _FAINT * size.max() for size in map(np.abs, states)))
    spans = [(int(cells.min()), int(cells.max()) + 1) for cells in np.nonzero(seen)]
    return tuple(slice(max(low - (high - low) // 8, 0), high + (high - low) // 8) for low, high in spans)


def _thumbnail(psi: NDArray[Any]) -> QImage:
    size, amplitude = THUMBNAIL * _SHARPNESS, magnitudes(psi)
    image = QImage(size, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(QColor(DARK.canvas))
    with QPainter(image) as painter:
        if psi.ndim == 1:
            x = np.linspace(4, size.width() - 4, len(psi))
            y = size.height() / 2 * (1 - 0.85 * psi.real / amplitude.max())
            stride = max(len(psi) // 2000, 1)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(DARK.text), _SHARPNESS))
            painter.drawPolyline(QPolygonF(list(map(QPointF, x[::stride], y[::stride]))))
        else:
            if psi.ndim == 3:
                fullest = np.square(amplitude).sum(axis=(1, 2)).argmax()
                psi, amplitude = psi[fullest], amplitude[fullest]
            shader = Shader(View(mode="phase" if psi.imag.any() else "real"), float(amplitude.max()))
            pixels = np.ascontiguousarray(shader.image(psi, amplitude)[::-1])
            whole = QImage(pixels.data, psi.shape[1], psi.shape[0], QImage.Format.Format_RGBA8888)
            small = whole.scaled(
                size, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            )
            painter.drawImage(image.rect().center() - small.rect().center(), small)
    image.setDevicePixelRatio(_SHARPNESS)
    return image
