"""The Bloch sphere: the mean spin as an arrow, with the way that its tip has come."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.render.plots.model import Curve, CurveStyle, Plot, PlotAxis, PlotLabel
from sca_desktop.scene import unit_of
from sca_desktop.simulation import Samples, Snapshot

_TURN, _TILT = math.radians(28), math.radians(18)
_RIGHT = np.array([-math.sin(_TURN), math.cos(_TURN), 0])
_TOWARDS = np.array([math.cos(_TURN) * math.cos(_TILT), math.sin(_TURN) * math.cos(_TILT), math.sin(_TILT)])
_UP = np.cross(_TOWARDS, _RIGHT)
_REACH = 1.25
_HEAD = 0.13
_ARROW, _TRAIL = 1, 0
"""Places in the palette."""
_FAINT = 1e-3
_NAMES = "⟨σx⟩", "⟨σy⟩", "⟨σz⟩", "|⟨σ⟩|"


def _seen(points: ArrayLike) -> NDArray[np.float64]:
    """Rows of x, y and z as the plot's x and y."""
    return np.asarray(np.stack([_RIGHT, _UP]) @ np.transpose(points))


def _curve(flat: NDArray[np.float64], colour: int | None, style: CurveStyle) -> Curve:
    return Curve("", flat[0], flat[1], colour, style)


def bloch_plot(snapshot: Snapshot, samples: Samples | None = None) -> Plot:
    """The mean spin of what is on the grid. It lies inside the sphere if it differs from place to place."""
    turn = np.linspace(0, math.tau, 97)
    equator = np.column_stack(
        [np.cos(turn + _TURN - math.pi / 2), np.sin(turn + _TURN - math.pi / 2), 0 * turn]
    )
    gap = np.full(3, np.nan)
    axes = [point for axis in np.eye(3) for point in (-axis, axis, gap)]
    curves = [
        _curve(np.array([np.cos(turn), np.sin(turn)]), None, "guide"),
        _curve(_seen(equator[:49]), None, "guide"),
        _curve(_seen([*equator[48:], gap, *axes]), None, "hidden"),
    ]
    cycles, series = (samples or Samples()).of("spin")
    so_far, spin = ~(cycles > snapshot.cycle), snapshot.mean_spin
    if series:
        curves.append(_curve(_seen(np.column_stack(list(series.values()))[so_far]), _TRAIL, "solid"))
    if not snapshot.norm > _FAINT * min(snapshot.norm + snapshot.absorbed, 1.0):
        spin = (math.nan,) * 3
    time, courses = unit_of(snapshot.scene, "cycles"), list(series.values()) or [cycles] * 3
    named = zip(_NAMES, (*spin, math.hypot(*spin)), (*courses, np.linalg.norm(courses, axis=0)), strict=True)
    key = [
        Curve(name, cycles * time.factor, course, _ARROW, "unseen", _text(value))
        for name, value, course in named
    ]
    ends = zip("xyz", _seen(np.diag([1.42, 1.25, 1.2])).T.tolist(), strict=True)
    return Plot(
        PlotAxis(time.labelled("time"), -_REACH, _REACH),
        PlotAxis("", -1.05, 1.27),
        (*curves, *_arrow(spin), *key),
        to_scale=True,
        labels=tuple(PlotLabel(name, x, y) for name, (x, y) in ends),
    )


def _text(value: float) -> str:
    return "—" if math.isnan(value) else f"{round(value, 3) + 0.0:.3f}"


def _arrow(spin: tuple[float, ...]) -> list[Curve]:
    """From the centre, with a line down to the equator's plane that tells near from far."""
    tip = _seen(spin)
    length = float(np.hypot(*tip))
    back = -tip * min(_HEAD / (length or 1.0), 0.5)
    side = 0.4 * np.array([-back[1], back[0]])
    shaft = np.array([[0, 0], tip, tip + back + side, tip, tip + back - side]).T
    return [_curve(_seen([(0, 0, 0), (*spin[:2], 0), spin]), _ARROW, "dashes"), _curve(shaft, _ARROW, "bold")]
