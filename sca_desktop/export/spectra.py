"""Stationary states as arrays and as a figure."""

from pathlib import Path
from typing import Any

import numpy as np

from sca_desktop.analysis import Spectrum
from sca_desktop.scene import replacing
from sca_desktop.simulation import coordinate_names


def save_spectrum(spectrum: Spectrum, path: Path) -> None:
    """Writes an `.npz` with `energies`, `frequencies`, `states`, and the coordinates `x`, `y` and `z`."""
    arrays: dict[str, Any] = {name: getattr(spectrum, name) for name in ("energies", "frequencies", "states")}
    arrays |= zip(coordinate_names(spectrum.scene), spectrum.coordinates, strict=False)
    with replacing(path) as partial, partial.open("wb") as file:
        np.savez(file, **arrays)


def draw_spectrum(spectrum: Spectrum, path: Path) -> None:
    """Writes a figure with a panel for each state, in the format that the path's suffix names."""
    from sca_desktop.render import spectrum_figure  # matplotlib is slow to import

    with replacing(path) as partial:
        spectrum_figure(spectrum).savefig(partial, dpi=150)
