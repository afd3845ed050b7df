"""How a scene's results come near the continuum's, as a figure."""

from pathlib import Path

from sca_desktop.analysis import Continuum
from sca_desktop.render import continuum_plots, plots_figure
from sca_desktop.scene import replacing


def draw_continuum(continuum: Continuum, path: Path) -> None:
    """Writes each run's values against its cell, in the format of the path's suffix. It needs no Qt."""
    figure = plots_figure(continuum_plots(continuum), continuum.scene.title)
    with replacing(path) as partial:
        figure.savefig(partial, dpi=150)
