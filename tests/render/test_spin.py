"""The colours of the spin view, and the Bloch sphere."""

import itertools

import numpy as np
import pytest

from sca_desktop import Scene, Simulation, export_scene
from sca_desktop.export import ExportError
from sca_desktop.render import Renderer, bloch_plot, figure_png, plots_figure

WAYS = "-y", "+y", "-x", "+x", "-z", "+z"


def snapshot(way, axes=2, colours="ember", spin=True):
    packet = {"type": "packet", "center": [10] * axes, "sigma": 3, "spin": way}
    view = {"mode": "spin", "colours": colours}
    return Simulation(
        Scene(grid={"size": [21] * axes}, physics={"spin": spin}, view=view, elements=[packet])
    ).snapshot()


@pytest.mark.parametrize("colours", ["ember", "print"])
@pytest.mark.parametrize("axes", [1, 2, 3])
def test_each_direction_has_the_colour_that_the_legend_gives_it(axes, colours):
    frames = [Renderer().render(snapshot(way, axes, colours)) for way in WAYS]
    legend = frames[0].legend
    swatches = [legend.colours[int(place * len(legend.colours)), :3].astype(int) for place, _ in legend.ticks]
    assert [text for _, text in legend.ticks] == [way.replace("-", "−") for way in WAYS]
    assert min(np.abs(one - other).max() for one, other in itertools.combinations(swatches, 2)) > 60
    for frame, swatch in zip(frames, swatches, strict=True):
        pixel = frame.images[1][0, 10] if axes == 1 else frame.images[0][10, 10]
        assert np.abs(pixel[:3] - swatch).max() < 10


def test_without_spin_the_view_shows_the_probability_and_an_export_refuses_it(tmp_path):
    plain = snapshot("+z", spin=False)
    assert Renderer().render(plain).legend.title == "|ψ|²"
    with pytest.raises(ExportError, match="view: spin needs"):
        export_scene(plain.scene, tmp_path / "spin.png", view="spin")


@pytest.mark.parametrize("axis", "xyz")
def test_the_arrow_on_the_sphere_points_at_its_axis(axis):
    plot = bloch_plot(snapshot(f"+{axis}"))
    (arrow,) = (curve for curve in plot.curves if curve.style == "bold")
    (label,) = (one for one in plot.labels if one.text == axis)
    assert np.angle(complex(arrow.x[1], arrow.y[1]) / complex(label.x, label.y)) == pytest.approx(0, abs=1e-9)
    assert plot.named[f"⟨σ{axis}⟩"].value == "1.000"
    assert figure_png(plots_figure([plot])).startswith(b"\x89PNG")


def test_exported_states_have_the_axis_of_spin(tmp_path):
    scene = snapshot("+y").scene
    export_scene(scene, tmp_path / "states.npz", cycles=8, every=8)
    np.testing.assert_array_equal(np.load(tmp_path / "states.npz")["psi"][1], Simulation(scene).run(8).psi)
