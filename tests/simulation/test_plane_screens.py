"""A screen in 3D that is a plane."""

import csv
import json
import math

import numpy as np
import pytest
from pytest import approx

from sca_desktop import SceneError, Simulation, converge, export_scene, sweep
from sca_desktop.analysis import hits_on, hits_per_sum
from sca_desktop.cli import main
from sca_desktop.render import pattern_plot, screens_plot, sweep_screen_plot
from sca_desktop.scene import parse_scene, scene_text

PLANE = {"type": "screen", "name": "S", "start": [14, 2, 10], "end": [14, 18, 10], "across": [0, 0, 12]}


def scene_of(*screens, **more):
    packet = {"type": "packet", "center": [8, 11, "h"], "sigma": 3, "wavelength": 8}
    data = {"version": 2, "grid": {"size": [22, 20, 20], "edges": "wall"}, "parameters": {"h": 12}}
    return parse_scene(json.dumps(data | {"run": {"cycles": 40}, "elements": [packet, *screens]} | more))


def finished(scene, **options):
    simulation = Simulation(scene, **options)
    simulation.run()
    return simulation


def test_a_plane_is_the_density_summed_over_the_cycles_with_a_row_for_each_step_across():
    line = PLANE | {"name": "line", "across": None}
    simulation, summed = Simulation(scene_of(PLANE, line)), 0
    for _ in range(40):
        simulation.step(1)
        summed += np.abs(simulation.psi[4:17, 2:19, 14]) ** 2
    assert simulation.screens["S"] == approx(summed, rel=1e-4, abs=1e-9)
    assert simulation.screens["S"][6] == approx(simulation.screens["line"])


def test_a_tilted_plane_in_real_units_has_the_free_gaussian_within_its_error_bars():
    start, end, across = np.array([[-0.6, -0.8, 0.2], [0.6, 0.8, 0.2], [0, 0, 1]])
    screen = PLANE | {"start": start.tolist(), "end": end.tolist(), "across": [0.3, 0.4, 1], "points": 5}
    source = {"type": "wave", "formula": "exp(-(x^2 + y^2 + z^2) / 2)"}
    grid = {"size": [9, 9, 9], "origin": [-4.5] * 3, "edges": "wall"}
    scene = scene_of(units={"system": "natural"}, grid=grid, run={"time": 0.3}, elements=[source, screen])
    points = np.linspace(start, end, 5) + np.array([-0.5, 0, 0.5])[:, None, None] * across
    widths = 1 + np.linspace(0, 0.3, 601)[:, None, None] ** 2
    exact = np.trapezoid(np.exp(-(points**2).sum(-1) / widths) / (math.pi * widths) ** 1.5, dx=0.0005, axis=0)
    assert finished(scene).screens["S"] == approx(exact, rel=0.08)
    found = converge(scene, 0.02)
    assert found.reached
    assert (np.abs(found.screens["S"].value - exact) <= found.screens["S"].error).all()
    assert found.as_data()["screens"]["S"][2][4]["value"] == found.screens["S"].value[2, 4]
    assert found._repr_png_()


def test_the_command_and_the_table_give_the_same_pattern(tmp_path, capsys):
    scene = scene_of(PLANE)
    pattern = finished(scene).screens["S"]
    (tmp_path / "s.json").write_text(scene_text(scene))
    main(["run", str(tmp_path / "s.json"), "--json"])
    assert np.array(json.loads(capsys.readouterr().out)["screens"]["S"]) == approx(pattern)
    main(["run", str(tmp_path / "s.json")])
    assert "13 × 17 points" in (said := capsys.readouterr().out) and "at step 9 of row 8" in said
    with export_scene(scene, tmp_path / "s.csv").open(encoding="utf-8-sig") as file:
        head, *rows = csv.reader(file)
    table = np.array(rows, float)
    assert [name.split()[0] for name in head] == ["position", "across", "S"]
    assert table[:, 2] == approx(pattern.ravel())
    assert table[table[:, 2].argmax(), :2] == approx([9, 2])


def test_a_sweep_keeps_the_planes_and_plots_their_middle_lines():
    result = sweep(scene_of(PLANE), {"h": [8, 12]})
    patterns = result.screens["S"]
    assert [np.unravel_index(one.argmax(), one.shape) for one in patterns] == [(4, 9), (8, 9)]
    assert sweep_screen_plot(result.plan, result.points, "S").heat_map.values == approx(patterns[:, 6])


def test_the_plots_and_the_hits_follow_the_pattern():
    snapshot = finished(scene_of(PLANE)).snapshot()
    pattern = snapshot.screens["S"]
    assert pattern_plot(snapshot, "S").heat_map.values == approx(pattern.T)
    assert screens_plot(snapshot).curves[0].y == approx(pattern[6])
    scene = scene_of(PLANE | {"hits": True, "particles": 50_000})
    hits, places = hits_on(scene, "S", pattern), np.indices(pattern.shape)[::-1]
    assert len(hits) == approx(pattern.sum() * hits_per_sum(scene, "S"), rel=0.05)
    assert hits.mean(axis=0) == approx([np.average(axis, weights=pattern) for axis in places], abs=0.1)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"across": [0, 3, 0]}, "across: spans no plane"),
        ({"across": [0, 0, 0]}, "across: spans no plane"),
        ({"end": [14, 2, 10]}, "across: spans no plane"),
        ({"start": [14, 2], "end": [14, 18]}, "across: needs a 3D grid"),
        ({"fraunhofer": True}, "fraunhofer: is for a screen that is a line"),
        ({"points": 1}, "points: must be 2 or more"),
        ({"points": 5000}, "points: a plane may have 300,000 points at most"),
    ],
)
def test_a_bad_plane_is_refused_by_name(changes, words):
    with pytest.raises(SceneError, match=words):
        Simulation(scene_of(PLANE | changes))


def test_a_plane_that_moves_warns_that_it_may_start_afresh():
    simulation = Simulation(scene_of(PLANE | {"across": [0, 0, "8 + t / 10"]}))
    assert any("starts afresh" in fault.cause for fault in simulation.warnings)
