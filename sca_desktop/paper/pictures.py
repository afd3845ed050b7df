"""Drawing runs in two dimensions."""

from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize, PowerNorm
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MultipleLocator
from numpy.typing import NDArray
from PIL import Image
from scipy.ndimage import binary_dilation

from sca_desktop.engine import Fields
from sca_desktop.paper.runs import STILLS, Film
from sca_desktop.paper.style import BLACK
from sca_desktop.render import SHADES, channels, diverging, sequential

_BLACK = (12, 14, 20)
_SHEET_CELLS = 0.01
"""A potential on less than this share of the grid is a thin sheet, and is drawn as a line."""


def draw_stills(
    part: Figure | SubFigure, film: Film, view: Literal["probability", "real"] = "probability"
) -> None:
    """A run's moments in two rows. Each has its own colour scale, since the wave thins out as it spreads."""
    real = view == "real"
    # Without their darkest ends, thin red and blue stripes stay apart in print.
    table = diverging(light=True)[SHADES // 8 : -SHADES // 8] if real else sequential("paper")
    shades = ScalarMappable(
        Normalize(-1, 1) if real else PowerNorm(0.5, 0, 1), ListedColormap(channels(table) / 255)
    )
    overlay = Image.fromarray(_overlay(film.fields))
    panels = part.subplots(2, STILLS // 2, sharex=True, sharey=True)
    for axes, cycle, psi in zip(panels.flat, film.cycles, film.psi, strict=True):
        values = psi.real if real else np.abs(psi) ** 2
        # A few bright cells must not dim the rest.
        values = values / np.quantile(np.abs(values), 0.995 if real else 0.9995)
        picture = Image.alpha_composite(Image.fromarray(shades.to_rgba(values, bytes=True)), overlay)
        axes.imshow(picture, origin="lower")
        _draw_vector_potential(axes, film.fields)
        _frame(axes, film.fields)
        axes.set_title(f"cycle {cycle:,}", fontsize=7.5, pad=2.5)
    panels[-1, 1].set_xlabel("x (cells)", labelpad=3)
    for axes in panels[:, 0]:
        axes.set_ylabel("y (cells)", labelpad=3)
    ticks = [-1, 0, 1] if real else [0, 0.01, 0.1, 0.25, 0.5, 1]
    bar = part.colorbar(shades, ax=panels, ticks=ticks, format="{x:g}", aspect=35, pad=0.015, shrink=0.85)
    bar.set_label(f"{'Re ψ' if real else '|ψ|²'}, scaled to each picture", labelpad=3)


def _frame(axes: Axes, fields: Fields) -> None:
    """Ticks, and a frame that is heavy where a row of reflectors closes the periodic grid."""
    walls = np.broadcast_to(fields.reflectors, fields.shape)
    axes.spines[:].set_visible(True)
    for edge, sides in ((walls[:, 0], ["left", "right"]), (walls[0], ["bottom", "top"])):
        if edge.all():
            axes.spines[sides].set(color=BLACK, linewidth=1.4)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MultipleLocator(200 if fields.shape[1] > 500 else 100))
    axes.grid(visible=False)


def _overlay(fields: Fields) -> NDArray[np.uint8]:
    """Walls and mirrors in black, and potentials and media in grey, on a clear ground."""
    image = np.zeros((*fields.shape, 4), np.uint8)
    theta = np.broadcast_to(fields.theta, fields.shape)
    matter = (np.broadcast_to(fields.potential, fields.shape) != 0) | (theta != theta[0, 0])
    if matter.mean() < _SHEET_CELLS:
        image[binary_dilation(matter, iterations=4)] = (120, 126, 136, 255)
    else:
        image[matter] = (40, 46, 58, 48)
    cuts = np.broadcast_to(fields.cuts_along(0) | fields.cuts_along(1), fields.shape)
    walls = np.broadcast_to(fields.reflectors, fields.shape)
    # A single cell would vanish in print.
    image[binary_dilation(walls, np.ones((2, 2), bool))] = (*_BLACK, 150)
    image[walls | binary_dilation(cuts, iterations=4)] = (*_BLACK, 255)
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
        axes.plot(ring.real, ring.imag, color=BLACK, alpha=0.4, linewidth=0.4, scalex=False, scaley=False)
    points = (centre + radii[:, None] * turn[6::24]).ravel()
    cells = np.rint(points.imag).astype(int), np.rint(points.real).astype(int)
    heads: dict[str, Any] = {
        "headwidth": 7,
        "headlength": 9,
        "headaxislength": 8,
        "width": 0.004,
        "pivot": "mid",
    }
    directions = along_x[cells] / strength[cells], along_y[cells] / strength[cells]
    axes.quiver(points.real, points.imag, *directions, color=BLACK, alpha=0.6, scale=26, **heads)
    axes.plot(centre.real, centre.imag, "o", color=BLACK, markerfacecolor="white", markersize=3)
