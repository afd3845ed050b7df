"""Drawing runs in two dimensions."""

from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, PowerNorm
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MultipleLocator
from numpy.typing import NDArray
from scipy.ndimage import binary_dilation

from sca_desktop.engine.fields import Fields
from sca_desktop.paper.runs import STILLS, Film
from sca_desktop.paper.style import INK
from sca_desktop.render.colours import channels, sequential

_SHEET_CELLS = 0.01
"""A potential on less than this share of the grid is a thin sheet, and is drawn as a line."""


def draw_stills(
    part: Figure | SubFigure, film: Film, view: Literal["probability", "real"] = "probability"
) -> None:
    """A run's moments in two rows. Each has its own colour scale, since the wave thins out as it spreads."""
    panels = part.subplots(2, STILLS // 2, sharex=True, sharey=True)
    overlay = _overlay(film.fields)
    for axes, cycle, psi in zip(panels.flat, film.cycles, film.psi, strict=True):
        if view == "real":
            values = psi.real / np.quantile(np.abs(psi.real), 0.995)
            picture = axes.imshow(values, "RdBu_r", vmin=-1, vmax=1, origin="lower")
        else:
            values = np.abs(psi) ** 2
            colours = ListedColormap(channels(sequential("paper")) / 255)
            picture = axes.imshow(values / values.max(), colours, PowerNorm(0.5, 0, 1), origin="lower")
        axes.imshow(overlay, origin="lower")
        _draw_vector_potential(axes, film.fields)
        axes.set_title(f"cycle {cycle:,}", fontsize=7.5, pad=2.5)
        axes.grid(visible=False)
        axes.spines[:].set_visible(True)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MultipleLocator(200 if psi.shape[1] > 500 else 100))
    label, ticks = ("Re ψ", [-1, 0, 1]) if view == "real" else ("|ψ|²", [0, 0.01, 0.1, 0.25, 0.5, 1])
    bar = part.colorbar(picture, ax=panels, ticks=ticks, format="{x:g}", aspect=35, pad=0.015, shrink=0.85)
    bar.set_label(f"{label}, scaled to each picture")


def _overlay(fields: Fields) -> NDArray[np.uint8]:
    """Walls and mirrors in black, and potentials and media in grey, on a clear ground."""
    image = np.zeros((*fields.shape, 4), np.uint8)
    theta = np.broadcast_to(fields.theta, fields.shape)
    matter = (np.broadcast_to(fields.potential, fields.shape) != 0) | (theta != theta[0, 0])
    if matter.mean() < _SHEET_CELLS:
        image[binary_dilation(matter, iterations=2)] = (110, 116, 126, 255)
    else:
        image[matter] = (40, 46, 58, 56)
    cuts = np.broadcast_to(fields.cuts_along(0) | fields.cuts_along(1), fields.shape)
    walls = np.broadcast_to(fields.reflectors, fields.shape)
    image[walls | binary_dilation(cuts, iterations=2)] = (12, 14, 20, 255)
    return image


def _draw_vector_potential(axes: Axes, fields: Fields) -> None:
    """Rings of arrows along A, round the place where it is strongest."""
    if fields.phase is None:
        return
    along_x, along_y = (np.broadcast_to(phase, fields.shape) for phase in fields.phase)
    strength = np.hypot(along_x, along_y)
    rows, columns = np.nonzero(strength > 0.5 * strength.max())
    centre = complex(columns.mean(), rows.mean())
    radii = min(fields.shape) * np.array([0.1, 0.22, 0.36])
    turn = np.exp(2j * np.pi * np.linspace(0, 1, 97))
    for ring in centre + radii[:, None] * turn:
        axes.plot(ring.real, ring.imag, color=INK, alpha=0.4, linewidth=0.4, scalex=False, scaley=False)
    points = (centre + radii[:, None] * turn[12::24]).ravel()
    cells = np.rint(points.imag).astype(int), np.rint(points.real).astype(int)
    heads = {"headwidth": 7, "headlength": 9, "headaxislength": 8, "width": 0.004, "pivot": "mid"}
    directions = along_x[cells] / strength[cells], along_y[cells] / strength[cells]
    axes.quiver(points.real, points.imag, *directions, color=INK, alpha=0.6, scale=26, **heads)
    axes.plot(centre.real, centre.imag, "o", color=INK, markerfacecolor="white", markersize=3)
