"""The views that a page offers, with the tables that colour them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.export.web.drawing import ground_theme
from sca_desktop.export.web.store import Data, Store
from sca_desktop.render import HEADROOM, Legend, Series, Shader, spin_colours
from sca_desktop.scene import Scene, Style

_TONES, _SHADES, _HUES, _LEVELS, _BALL, _STOPS = 1024, 256, 48, 48, 13, 24
_CURVES = "probability", "real", "imaginary", "first", "second", "up", "down", "spin_x", "spin_y"


def views_of(scene: Scene) -> list[str]:
    """The modes that a live page can show."""
    return ["probability", "phase", "real", "exposure", *["spin"] * scene.physics.spin]


def colours_data(store: Store, scene: Scene) -> Data:
    """`Colours` of `web/src/data.ts`."""
    theme, view = ground_theme(scene), scene.view

    def shader(mode: str) -> Shader:
        return Shader(view.model_copy(update={"mode": mode, "brightness": 1.0}), 1.0)

    def table(pixels: NDArray[Any]) -> Data:
        return store.grid(pixels.reshape(-1, 4)[:, :3].T, 1)

    amplitudes = HEADROOM * np.linspace(0, 1, _TONES, dtype=np.float32) ** 2
    tones = shader("probability").tone(amplitudes)
    shades, levels = (np.interp(np.linspace(0, 1, count), tones, amplitudes) for count in (_SHADES, _LEVELS))
    disc = np.outer(levels, np.exp(2j * np.pi * (np.arange(_HUES) / _HUES - 0.5)))
    signed = np.concatenate([-shades[:0:-1], shades]) + 0j
    ball = np.indices((_BALL,) * 3, np.float32).reshape(3, -1) * (2 / (_BALL - 1)) - 1
    light = not theme.dark
    return {
        "headroom": HEADROOM,
        "brightness": view.brightness,
        "logarithmic": view.logarithmic,
        "sizes": {"tones": _TONES, "shades": _SHADES, "hues": _HUES, "levels": _LEVELS, "ball": _BALL},
        "tones": store.grid(tones, 1 / 2048),
        "density": table(shader("probability").density(shades)),
        "real": table(shader("real").image(signed, np.abs(signed).astype(np.float32))),
        "phase": table(shader("phase").image(disc, np.abs(disc).astype(np.float32))),
        "spin": table(spin_colours(ball, np.ones(ball.shape[1]), light)) if scene.physics.spin else 0,
        "legends": {mode: _legend(mode, shader(mode)) for mode in views_of(scene)},
        "ground": theme.plot,
        "text": theme.text,
        "rule": theme.rule,
        "instrument": theme.colours[Style.INSTRUMENT],
        "curves": {name: theme.colours[Series[name.upper()]] for name in _CURVES},
    }


def _legend(mode: str, shader: Shader) -> Data:
    """The numbers of a density's bar follow the wave, so the page names only its ends."""
    title = "Mean |ψ|²" if mode == "exposure" else "|ψ|²"
    legend: Legend = shader.spin_legend() if mode == "spin" else shader.legend(title)
    ends = {"real": ((0.0, "−"), (0.5, "0"), (1.0, "+"))}.get(mode, ((0.0, "low"), (1.0, "high")))
    picks = legend.colours[((np.arange(_STOPS) + 0.5) / _STOPS * len(legend.colours)).astype(int), :3]
    return {
        "title": legend.title,
        "colours": [f"#{bytes(colour).hex()}" for colour in picks],
        "ticks": legend.ticks if mode in ("phase", "spin") else ends,
    }
