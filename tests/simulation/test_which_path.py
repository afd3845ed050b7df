import json

import numpy as np
import pytest

from sca_desktop import Scene, SceneError, Simulation
from sca_desktop.cli import main
from sca_desktop.lattice.changes import needs_restart
from sca_desktop.render.renderer import Renderer
from sca_desktop.scene.shapes.rectangle import Rectangle
from tests.simulation.parts import box, density, line, packet, run, scene, shaped, solenoid

SIZE, CYCLES = (170, 121), 1100
SOURCE = packet((32, 60), [9, 20], 8)
SCREEN = line("screen", (160, 0), (160, 120), name="s")
UPPER, LOWER = ((70, 66), (70, 84)), ((70, 36), (70, 54))


def slits(y=60, count=2):
    wall = {"center": [70, y], "length": 400, "thickness": 3, "width": 8, "separation": 30}
    return {"type": "slits", "count": count, **wall}


def watcher(ends=UPPER, **more):
    return line("which_path", *ends, **more)


def pattern(*elements):
    return run(scene(SIZE, SOURCE, SCREEN, *elements), CYCLES).screens["s"]


@pytest.fixture(scope="module")
def apart():
    return pattern(slits(75, 1)) + pattern(slits(45, 1))


@pytest.fixture(scope="module")
def together():
    return pattern(slits())


@pytest.mark.parametrize(
    "watchers",
    [[UPPER], [UPPER, LOWER], [((70.5, 60), (70.5, 120))], [((73, 63), (74, 88))], [((69, 84), (71, 66))]],
    ids=["one slit", "both slits", "out to the edge", "behind the slit", "askew"],
)
def test_the_pattern_is_the_sum_of_the_two_one_slit_patterns(watchers, apart, together):
    assert np.abs(together - apart).max() > 0.8 * apart.max()
    assert np.abs(pattern(slits(), *map(watcher, watchers)) - apart).max() < 0.03 * apart.max()


def test_a_detector_that_may_miss_leaves_part_of_the_contrast(together):
    full = pattern(slits(), watcher())
    assert pattern(slits(), watcher(efficiency=0.64)) == pytest.approx(full + 0.6 * (together - full))
    assert np.array_equal(pattern(slits(), watcher(efficiency=0)), together)


def test_a_line_that_the_whole_wave_crosses_changes_no_probability():
    parts = packet((15, 20), 3, 6), solenoid((44, 21), 0.3)
    plain = run(scene((60, 40), *parts), 150)
    watched = run(scene((60, 40), *parts, watcher(((34, 0), (39, 39)))), 150)
    assert density(watched) == pytest.approx(density(plain), abs=1e-9)
    unmarked, marked = watched.components
    assert np.abs(unmarked[:, 40:]).max() < 1e-6 and np.abs(marked[:, :34]).max() < 1e-6
    assert np.abs(marked[:, 40:]).max() > 0.01


@pytest.mark.parametrize("size", [(40, 30), (40, 30, 4)])
def test_the_total_probability_is_kept(size):
    watchers = watcher(((20, 5), (23, 16)), efficiency=0.7), watcher((("28 + t/50", 9), (30, 25)))
    simulation = run(scene(size, packet((10, 15), 4), *watchers, edges="wall"), 300)
    assert density(simulation).sum() == pytest.approx(1, abs=1e-12)
    assert simulation.norm == pytest.approx(1, abs=1e-12)


def test_an_emitter_s_budget_closes():
    emitter = {"type": "emitter", "center": [10, 15], "wavelength": 6}
    sink = shaped("detector", box((45, 15), (20, 30)), name="d", absorbing=True)
    simulation = run(scene((60, 30), emitter, sink, watcher(((20, 5), (20, 16))), edges="wall"), 600)
    assert simulation.detectors["d"] > 0.05
    assert simulation.norm + simulation.detectors["d"] == pytest.approx(simulation.emitted, abs=1e-3)


def test_checkpoints_and_measurements_keep_both_branches():
    setup = scene((60, 40), packet((15, 20), 4, 6), watcher(((30, 20), (30, 35))))
    simulation = run(setup, 70)
    kept = simulation.checkpoint()
    simulation.step(50)
    first = simulation.components
    simulation.restart(scene((60, 40)))
    simulation.restore(kept)
    simulation.step(50)
    assert np.array_equal(simulation.components, first)
    before = density(simulation)[:, 35:]
    simulation.project(Rectangle(center=(47, 20), size=(24, 60)), inside=True)
    assert density(simulation)[:, 35:] == pytest.approx(before / before.sum())


def test_drawing_one_starts_the_run_again():
    plain, watched = scene(SIZE, SOURCE), scene(SIZE, SOURCE, watcher())
    assert needs_restart(plain, watched)
    simulation = run(plain, 10)
    simulation.update(watched)
    assert (simulation.cycle, len(simulation.components)) == (0, 2)


def test_the_picture_the_script_the_command_and_the_sweep_agree(tmp_path, capsys):
    spot = shaped("detector", box((45, 20), (10, 6)), name="d")
    elements = [packet((15, 20), 4, 6), watcher(((28, 20), (28, 39)), efficiency="e"), spot]
    data = {"version": 1, "grid": {"size": [60, 40]}, "parameters": {"e": 1}, "run": {"cycles": 130}}
    (path := tmp_path / "scene.json").write_text(json.dumps(data | {"elements": elements}))
    simulation = Simulation(Scene(**data, elements=elements))
    simulation.step(130)
    assert main(["run", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["detectors"] == pytest.approx(simulation.detectors)
    assert main(["sweep", str(path), "--vary", "e=0:1:2", "--out", str(tmp_path / "out.csv")]) == 0
    unwatched, watched = np.loadtxt(tmp_path / "out.csv", delimiter=",", skiprows=1, usecols=1)
    assert watched == pytest.approx(simulation.detectors["d"]) and watched < 0.8 * unwatched
    snapshot = Renderer().render(run(simulation.scene, 130).snapshot()).snapshot
    assert np.abs(snapshot.psi) ** 2 == pytest.approx(sum(np.abs(wave) ** 2 for wave in snapshot.waves))


def test_what_it_cannot_do_is_said():
    assert "paper's rule" in run(scene(SIZE, watcher(), rule="paper")).warnings[0].cause
    assert (
        "crosses no bond" in run(scene(SIZE, watcher(((-900, 5), (-900, 9))), edges="wall")).warnings[0].cause
    )
    with pytest.raises(SceneError, match=r"elements\[4\].*4 at most"):
        run(scene(SIZE, *[watcher()] * 5))
    with pytest.raises(ValueError, match="cannot depend on t"):
        scene(SIZE, watcher(efficiency="min(t, 1)"))


def test_the_long_exposure_sums_both_branches():
    simulation = run(scene(SIZE, SOURCE, SCREEN, slits(), watcher()), CYCLES, exposure=True)
    seen = simulation.screens["s"]
    assert simulation.exposure[:, 160] == pytest.approx(seen, abs=0.005 * seen.max())
