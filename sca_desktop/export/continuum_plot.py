"""How a scene's results come near the continuum's, as a figure."""

from pathlib import Path

from sca_desktop.analysis import Continuum
from sca_desktop.export.figures import write_figure
from sca_desktop.render import continuum_plots


def draw_continuum(continuum: Continuum, path: Path) -> None:
    """Writes each run's values against its cell, in the format of the path's suffix. It needs no Qt."""
    write_figure(path, continuum_plots(continuum), continuum.scene.title)
