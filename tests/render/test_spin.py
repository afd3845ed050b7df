"""The colours of the spin view, and the Bloch sphere."""

import itertools

import numpy as np
import pytest

from sca_desktop import Scene, Simulation, export_scene
from sca_desktop.export import ExportError
from sca_desktop.render import Renderer, bloch_plot, figure_png, plots_figure
from sca_desktop.render.theme import Series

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


def diagram_of(*elements, **view):
    scene = Scene(version=2, grid={"size": [600]}, physics={"spin": True}, view=view, elements=list(elements))
    frame = Renderer().render(Simulation(scene).snapshot())
    return frame.energy, {lines.series: lines.paths for lines in frame.lines[0]}


def field_in(width, *value):
    shape = {"type": "rectangle", "center": [299.5], "size": [width]}
    return {"type": "spin_field", "value": list(value), "shape": shape}


def test_a_line_shows_the_potentials_of_both_spins_and_the_energy_of_the_source():
    packet = {"type": "packet", "center": [100], "sigma": 20, "wavelength": 20, "spin": "-z"}
    even = {"type": "spin_field", "value": [0, 0, 0.006]}
    axis, paths = diagram_of(packet, even, field_in(40, 0.008, 0, 0))
    upper, lower = paths[Series.SPIN_POTENTIAL]
    assert upper[[0, 300], 1] == pytest.approx(axis.height(np.array([0.003, 0.005])))
    assert lower[[0, 300], 1] == pytest.approx(axis.height(np.array([-0.003, -0.005])))
    energy = np.pi / 24 * (np.pi / 10) ** 2 - 0.003
    assert paths[Series.ENERGY][0][0, 1] == pytest.approx(axis.height(energy), 0.03)


def test_the_levels_that_a_spin_field_binds_stand_in_its_well():
    axis, paths = diagram_of(field_in(160, 0, 0.005, 0), levels=3)
    # A deep well is an infinite one that is wider by 2/κ.
    width = 160 + 2 * np.sqrt(np.pi / 24 / 0.0025)
    energies = np.pi / 24 * (np.pi * np.arange(1, 4) / width) ** 2 - 0.0025
    heights = [rung[0, 1] for rung in paths[Series.LEVEL]]
    assert heights == pytest.approx(axis.height(energies), abs=0.03)
    assert -1.5 < heights[0] < heights[-1] - 0.4 < 1.1
    fast = {"type": "packet", "center": [100], "sigma": 20, "wavelength": 10}
    assert Series.LEVEL not in diagram_of(fast, field_in(160, 0, 0.005, 0), levels=3)[1]
