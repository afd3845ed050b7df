"""A matplotlib figure of stationary states. It needs neither Qt nor a display."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

from sca_desktop.analysis import Spectrum
from sca_desktop.render.plots.figure import literal
from sca_desktop.render.theme import LIGHT, Series
from sca_desktop.render.wave.colours import channels, diverging, sequential
from sca_desktop.scene import COORDINATES, spin_text
from sca_desktop.simulation import coordinate_names

MOST_STATES_SHOWN = 64

_WIDTH = 2.1
"""Of a panel, in inches."""
_REAL_WITHIN = 1e-4
"""The imaginary part, over the peak, up to which a state counts as real."""


def spectrum_figure(spectrum: Spectrum) -> Figure:
    """A figure of the states that a search has found."""
    energy, length = (spectrum.scene.units.symbol(unit) for unit in ("rad/cycle", "cells"))
    spins = () if spectrum.spins is None else [f", spin {spin_text(one)}" for one in spectrum.spins.tolist()]
    return states_figure(
        spectrum.energies,
        spectrum.orbitals,
        energy,
        spectrum.coordinates,
        length,
        spins,
        coordinate_names(spectrum.scene),
    )


def states_figure(
    energies: ArrayLike,
    states: Sequence[NDArray[Any]] | NDArray[Any],
    energy_unit: str,
    coordinates: Sequence[NDArray[Any]],
    length_unit: str,
    remarks: Sequence[str] = (),
    names: Sequence[str] = COORDINATES,
) -> Figure:
    """A figure with a small panel for each of the first 64 stationary states, under its energy.

    A state is indexed like `psi`, x last; `coordinates` has the cell centres of each axis, x first.
    It shows curves in 1D, an image in 2D, and in 3D the slice across z that holds the most probability.
    Real states show ψ with its sign; if any is complex, as in a magnetic field, all show |ψ|.
    """
    levels = np.asarray(energies, float)
    waves = [_scaled(np.asarray(state)) for state in states[:MOST_STATES_SHOWN]]
    real = all(np.abs(wave.imag).max() <= _REAL_WITHIN for wave in waves)
    columns = max(len(waves) if len(waves) <= 4 else max(math.ceil(math.sqrt(len(waves))), 4), 1)
    rows = max(-(-len(waves) // columns), 1)
    line = len(coordinates) == 1
    shape = 0.6 if line else min(max(len(coordinates[1]) / len(coordinates[0]), 0.3), 1.6)
    size = max(_WIDTH * columns + 0.5, 4), (0.9 * _WIDTH * shape + 0.4) * rows + 0.9
    figure = Figure(figsize=size, layout="constrained")
    for number, wave in enumerate(waves):
        axes = figure.add_subplot(rows, columns, number + 1)
        values, title = wave.real if real else np.abs(wave), f"{number}: {levels[number]:.5g} {energy_unit}"
        title += remarks[number] if remarks else ""
        if len(coordinates) == 3:
            fullest = int(np.square(values).sum(axis=(1, 2)).argmax())
            values, title = values[fullest], f"{title}\nz = {coordinates[2][fullest]:.4g} {length_unit}"
        if line:
            _curve(axes, coordinates[0], values, real)
        else:
            _image(axes, coordinates, values, real)
        axes.set_title(literal(title), fontsize=9)
        axes.tick_params(
            labelsize=8, labelbottom=number + columns >= len(waves), labelleft=number % columns == 0
        )
    x, y = (literal(f"{name} ({length_unit})" if length_unit else name) for name in names[:2])
    shown = "ψ" if real else "|ψ|"
    figure.supxlabel(x, fontsize=10)
    figure.supylabel(f"{shown}, scaled" if line else y, fontsize=10)
    some = f": the first {len(waves)} of {len(levels)}" if len(levels) > len(waves) else ""
    figure.suptitle(f"Stationary states, {shown}{some}", fontsize=11)
    return figure


def _scaled(state: NDArray[Any]) -> NDArray[np.complex64]:
    """With its peak at 1, which also takes out its arbitrary phase."""
    return np.asarray(state / (state.flat[np.abs(state).argmax()] or 1), np.complex64)


def _curve(axes: Axes, x: NDArray[Any], values: NDArray[Any], real: bool) -> None:
    axes.axhline(0, color=LIGHT.rule, linewidth=0.8)
    axes.plot(x, values, color=LIGHT.colours[Series.REAL if real else Series.PROBABILITY], linewidth=1.2)
    axes.set(xlim=_edges(x), ylim=(-1.1 if real else 0, 1.1))


def _image(axes: Axes, coordinates: Sequence[NDArray[Any]], values: NDArray[Any], real: bool) -> None:
    colours = ListedColormap(channels(diverging(True) if real else sequential("print")) / 255)
    extent = *_edges(coordinates[0]), *_edges(coordinates[1])
    axes.imshow(values, colours, vmin=-1 if real else 0, vmax=1, origin="lower", extent=extent)


def _edges(centres: NDArray[Any]) -> tuple[float, float]:
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0.5
    return float(centres[0] - half), float(centres[-1] + half)
