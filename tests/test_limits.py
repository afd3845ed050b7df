"""Past a limit the refusal names its place, and comes before anything large is allocated."""

import json
import tracemalloc

import numpy as np
import pytest

from sca_desktop import SceneError
from sca_desktop.lattice.warnings import scene_warnings
from sca_desktop.scene.files import parse_scene
from sca_desktop.scene.formula import parse
from sca_desktop.scene.geometry import cell_centres

COSTLY = "min(" + ",".join(["x*y"] * 490) + ")"


def text_of(*elements, size=(40, 40), **keys):
    return json.dumps({"version": 1, "grid": {"size": size}, "elements": elements} | keys)


def wall(kind, **fields):
    return {"type": "wall", "shape": {"type": kind, **fields}}


def screen(name, length):
    return {"type": "screen", "name": name, "start": [0, 0], "end": [length, 0]}


def scribble(points):
    return (40 * np.random.default_rng(0).random((points, 2))).round(2).tolist()


def peak_megabytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (text_of(*[{"type": "wall"}] * 5001), "elements: may have 5000 items at most"),
        (text_of(parameters={f"p{n}": 0 for n in range(201)}), "parameters: may have 200 entries"),
        (text_of(title="a" * 201), "title: may have 200 characters"),
        (text_of(title=[0] * 1_000_002), "1,000,000 values at most"),
        (text_of(physics={"update_every": 1e-12}), "physics.update_every: must be positive, got 0"),
        (text_of(wall("stroke", points=[[0, 0]] * 20_001)), "shape.points: must have 1 to 20000 points"),
        (text_of(wall("stroke", points=scribble(2000))), "shape.points: are too tangled"),
        (text_of(wall("polygon", points=scribble(2000))), "shape.points: are too tangled"),
        (text_of({"type": "slits", "center": [0, 0], "count": 2001}), "count: must be at most 2000"),
        (text_of({"type": "solenoid", "center": [2e12, 0]}), "center[0]: must be at most 1e+12"),
        (
            text_of(wall("formula", where=COSTLY), size=[3300, 3300]),
            "where: a formula may take 10,000,000,000",
        ),
        (text_of(screen("s", 1e9)), "elements[0].end: may be 1,000,000 cells from the start"),
        (text_of(*(screen(str(n), 1e6) for n in range(999))), "elements[3]: makes the screens longer than"),
        (text_of(size=[10**8] * 2), "grid.size: 100000000 × 100000000 cells need"),
        (text_of(size=[1, 1, 10**8]), "grid.size: 1 × 1 × 100000000 cells need"),
    ],
    ids=lambda case: "" if case.startswith("{") else case[:40],
)
def test_a_scene_past_a_limit_is_refused_in_little_memory(text, message):
    def refused():
        with pytest.raises(SceneError) as caught:
            scene_warnings(parse_scene(text))
        assert message in str(caught.value)

    assert peak_megabytes(refused) < 200


def test_a_long_formula_does_not_hold_an_array_for_each_operation():
    x, y = np.arange(301.0), np.arange(400.0)[:, None]

    def work():
        assert np.array_equal(parse(COSTLY)({"x": x, "y": y}), x * y)

    assert peak_megabytes(work) < 100  # All at once would take 470.


def test_a_scribble_covers_the_cells_within_reach_of_its_path():
    points = np.array(scribble(100))
    (element,) = parse_scene(text_of(wall("stroke", points=points.tolist(), width=0.5))).elements
    x, y = cell_centres((range(40), range(40)))
    cells, (starts, ends) = (x + 1j * y)[..., None], (points[:-1] @ [1, 1j], points[1:] @ [1, 1j])
    nearest = starts + ((cells - starts) / (ends - starts)).real.clip(0, 1) * (ends - starts)
    assert np.array_equal(element.shape.contains((x, y)), np.abs(cells - nearest).min(axis=-1) <= 0.25)


def test_a_polygon_that_crosses_itself_very_often_covers_what_it_encloses_an_odd_number_of_times():
    points = np.array(scribble(200))
    (element,) = parse_scene(text_of(wall("polygon", points=points.tolist()))).elements
    x, y = np.random.default_rng(1).random((2, 500, 1)) * 40
    (x0, y0), (x1, y1) = points.T, np.roll(points, 1, axis=0).T
    crossed = ((y0 > y) != (y1 > y)) & (((x - x0) * (y1 - y0) < (y - y0) * (x1 - x0)) == (y1 > y0))
    assert np.array_equal(element.shape.contains((x[:, 0], y[:, 0])), crossed.sum(axis=1) % 2 == 1)
