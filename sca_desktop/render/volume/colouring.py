"""The colour of each cell of the cloud and of the surface."""

from dataclasses import replace

import numpy as np

from sca_desktop.render.wave import colours
from sca_desktop.render.wave.shading import Image, Magnitudes, Shader
from sca_desktop.render.wave.spin import shows_spin, spin_colours, spins_of
from sca_desktop.simulation import Snapshot

Block = tuple[slice, ...]

_FAINTEST_SHADE = 0.3
_SIGNED_SHADE = 0.62


def cell_colours(snapshot: Snapshot, shader: Shader, block: Block, amplitude: Magnitudes) -> Image:
    """RGBA for the cells `snapshot.psi[block]`, which have this `amplitude`.

    A colour keeps its strength in a faint cell, because the cloud fades by being clear, not by being dark.
    """
    view, psi = shader.view, snapshot.psi[block]
    if shows_spin(snapshot):
        spins = spins_of(np.stack([wave[block] for wave in snapshot.waves], dtype=np.complex64))
        return spin_colours(spins, amplitude, colours.has_light_ground(view.colours))
    if view.mode == "phase":
        return replace(shader, scale=shader.scale * 1e-6).image(psi, amplitude)
    if view.mode == "real":
        table = colours.diverging(colours.has_light_ground(view.colours))
        shades = (table[round(colours.SHADES / 2 * (1 + sign * _SIGNED_SHADE))] for sign in (-1, 1))
        return colours.channels(np.where(psi.real < 0, *shades))
    tone = shader.tone(amplitude)
    tone *= (1 - _FAINTEST_SHADE) * colours.SHADES
    tone += _FAINTEST_SHADE * colours.SHADES
    return colours.channels(colours.sequential(view.colours).take(tone.astype(np.intp), mode="clip"))
