"""PNG pictures for a notebook's cells. Each function loads only the library that it draws with."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from typing import TYPE_CHECKING

from sca_desktop.analysis import PointResult, SweepPlan
from sca_desktop.render.painting.pixels import write_png
from sca_desktop.render.picture.look import Look
from sca_desktop.render.picture.shot import Shot, time_caption
from sca_desktop.render.plots.instruments import series_plots
from sca_desktop.render.plots.model import Plot
from sca_desktop.render.plots.sweeps import sweep_plots
from sca_desktop.render.renderer import Renderer
from sca_desktop.scene import Scene
from sca_desktop.simulation import Snapshot, TimeSeries

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SIZE = 880, 520
_DOTS_PER_INCH = 100


def scene_png(scene: Scene) -> bytes:
    """A PNG of a scene before it runs: its elements, and the wave that it starts with."""
    from sca_desktop.simulation import Simulation

    return _picture(Simulation(scene).snapshot(), Look(parts=Look().parts - {"counter", "plots"}))


def snapshot_png(snapshot: Snapshot) -> bytes:
    """A PNG of one moment of a run, as an exported picture shows it."""
    return _picture(snapshot, Look())


def series_png(series: TimeSeries) -> bytes:
    """A PNG of a recorded time series: its detectors or else its budget, and its position and momentum."""
    return plots_png(series_plots(series))


def sweep_png(sweep: SweepPlan, results: Mapping[int, PointResult]) -> bytes:
    """A PNG of a sweep's detectors."""
    return plots_png(sweep_plots(sweep, results))


def plots_png(plots: Sequence[Plot]) -> bytes:
    """A PNG of plots side by side. It needs no Qt."""
    from sca_desktop.render.plots.figure import plots_figure

    return figure_png(plots_figure(plots))


def figure_png(figure: "Figure") -> bytes:
    """A PNG of a matplotlib figure, at the size that suits a notebook."""
    file = BytesIO()
    figure.savefig(file, format="png", dpi=_DOTS_PER_INCH)
    return file.getvalue()


def _picture(snapshot: Snapshot, look: Look) -> bytes:
    from sca_desktop.render.painting.offscreen import offscreen_qt
    from sca_desktop.render.painting.raster import blank, painting_on
    from sca_desktop.render.picture.composition import Composition

    shot = Shot(Renderer().render(snapshot), time_caption(snapshot))
    with offscreen_qt():
        composition = Composition(snapshot.scene, *_SIZE, look, trimmed=True, diagram=False)
        pixels = blank(composition.size)
        with painting_on(pixels) as painter:
            composition.paint(painter, [shot])
    file = BytesIO()
    write_png(file, pixels, {})
    return file.getvalue()
