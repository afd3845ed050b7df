"""Drawing runs in one dimension."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import StrMethodFormatter
from numpy.typing import NDArray

from sca_desktop.paper.runs import STILLS, Film
from sca_desktop.paper.style import BLACK, BLUE, DASHED, GREEN, ORANGE, key, legend_above

_DENSITY = LinearSegmentedColormap.from_list("density", ["white", "#a9cdec", BLUE, "#0a2345"])
_FEW_CELLS = 40
_WAVE_KEYS = (("Re ψ", ORANGE), ("Im ψ", GREEN), ("|ψ|²", BLUE))


def draw_wave(axes: Axes, psi: NDArray[np.complex128], base: float = 0.0, height: float = 1.0) -> None:
    """Re ψ, Im ψ and |ψ|² about the level `base`, with 1 drawn as `height`."""
    x = np.arange(psi.size)
    look = {"marker": "o", "markersize": 2, "linewidth": 0.8} if psi.size < _FEW_CELLS else {"linewidth": 0.6}
    density = height * np.abs(psi) ** 2
    axes.fill_between(x, base, base + density, color=BLUE, alpha=0.18, linewidth=0)
    axes.plot(x, base + height * psi.real, color=ORANGE, **look)
    axes.plot(x, base + height * psi.imag, color=GREEN, **look)
    axes.plot(x, base + density, color=BLUE, **look | {"linewidth": 1.1})


def wave_legend(axes: Axes, potential: bool = False) -> None:
    entries = [key(label, color=colour) for label, colour in _WAVE_KEYS]
    legend_above(axes, [*entries, key("V", **DASHED)] if potential else entries, columns=4)


def draw_moments(axes: Axes, film: Film, cycles: Sequence[int] = ()) -> None:
    """The wave at `cycles`, or at evenly spaced moments, with later ones higher."""
    frames = [film.frame_at(cycle) for cycle in cycles or np.linspace(0, film.cycles[-1], STILLS)]
    count = len(frames)
    peaks = np.abs(film.psi[frames]).max(axis=1)
    # A brief peak, as at a wall, may take some of the room above it.
    unit = max(peaks[0], peaks[-1], peaks.max() / 1.35)
    for row, frame in enumerate(frames):
        draw_wave(axes, film.psi[frame] / unit, base=row, height=0.46)
    axes.set_yticks(range(count), [f"{film.cycles[frame]:,}" for frame in frames])
    axes.set(xlabel="x (cells)", ylabel="cycle", ylim=(-0.6, count - 0.4), xlim=_span(film))
    axes.grid(visible=False, axis="x")
    _draw_walls(axes, film)
    potential = np.broadcast_to(film.fields.potential, film.fields.shape)
    if potential.any():
        axes.plot((count - 0.5) * potential / potential.max() - 0.5, **DASHED, zorder=1)
    wave_legend(axes, bool(potential.any()))


def draw_space_time(axes: Axes, film: Film) -> None:
    """|ψ|² against place and time."""
    half = (film.cycles[1] - film.cycles[0]) / 2
    extent = (*_span(film), -half, film.cycles[-1] + half)
    density = film.probability
    norm = PowerNorm(0.6, vmin=0, vmax=np.quantile(density, 0.9995))
    axes.imshow(density, _DENSITY, norm, origin="lower", extent=extent, aspect="auto")
    axes.set(xlabel="x (cells)", ylabel="cycle", ylim=(0, film.cycles[-1]), title="|ψ|², darker is more")
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.grid(visible=False)
    _draw_walls(axes, film)


def draw_history(part: Figure | SubFigure, film: Film, cycles: Sequence[int] = ()) -> None:
    """Moments of a run, beside its space-time diagram."""
    moments, diagram = part.subplots(1, 2, width_ratios=(2, 1))
    draw_moments(moments, film, cycles)
    draw_space_time(diagram, film)


def _span(film: Film) -> tuple[float, float]:
    return -0.5, film.psi.shape[-1] - 0.5


def _draw_walls(axes: Axes, film: Film) -> None:
    # A reflector cuts the bond after it; where that bond closes the ring, both ends are walls.
    for cell in np.flatnonzero(film.fields.reflectors):
        ends = _span(film) if cell in (0, film.psi.shape[-1] - 1) else (cell + 0.5,)
        for x in ends:
            axes.axvline(x, color=BLACK, linewidth=1.8, clip_on=False, solid_capstyle="butt")
