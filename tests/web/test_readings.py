"""What a page reads in Chromium, against a run of the same scene."""

import numpy as np
import pytest

from sca_desktop import Scene, load_scene
from sca_desktop.export import why_not_live
from sca_desktop.scene import shipped_scenes
from tests.export.scenes import interferometer
from tests.web.browser import largest_error

TOLERANCE = 1e-3


def box(center, size):
    return {"type": "rectangle", "center": center, "size": size}


def plane(*elements, size=(75, 52), edges="absorbing", **physics):
    instruments = [
        {"type": "detector", "name": "holds", "shape": box([40, 26], [21.5, 30])},
        {"type": "detector", "name": "takes", "absorbing": True, "shape": box([64, 38], [14, 16])},
        {"type": "screen", "name": "screen", "start": [52, 3], "end": [56, 48]},
    ]
    grid, run = {"size": size, "edges": edges}, {"cycles": 301}
    return Scene(version=2, grid=grid, physics=physics, run=run, elements=[*elements, *instruments])


def line(*elements, size=201, edges="absorbing", **physics):
    halves = [
        {"type": "detector", "name": name, "shape": box([size * middle], [size / 2 - 2])}
        for name, middle in (("left", 0.25), ("right", 0.75))
    ]
    grid, run = {"size": [size], "edges": edges}, {"cycles": 500}
    return Scene(version=2, grid=grid, physics=physics, run=run, elements=[*elements, *halves])


PACKET = {"type": "packet", "center": [18, 26], "sigma": 6, "wavelength": 7}
RIGHTWARD = {"type": "packet", "center": [50], "sigma": 9, "wavelength": 8}
SPLITTER = {"type": "beam_splitter", "start": [22, 8], "end": [44, 44]}
MAGNET = {"type": "magnetic_field", "shape": box([35, 26], [20, 40]), "value": 0.004}
KINDS = {
    "slits and a solenoid": lambda: interferometer().with_parameters({"flux": 0.3}),
    "a splitter between walls": lambda: plane(PACKET, SPLITTER, edges="wall"),
    "a torus": lambda: plane(PACKET, size=(76, 52), edges="periodic"),
    "a magnetic field": lambda: plane(PACKET, MAGNET),
    "a hill and a round wall": lambda: plane(
        PACKET,
        {"type": "potential", "value": "0.1 * exp(-((x - 36)**2 + (y - 20)**2) / 40)"},
        {"type": "wall", "shape": {"type": "ellipse", "center": [38, 34], "size": [9, 7]}},
    ),
    "an emitter": lambda: plane({"type": "emitter", "center": [20, 26], "wavelength": 8}),
    "a path marker": lambda: plane(
        PACKET, {"type": "which_path", "start": [30, 27], "end": [30, 51], "efficiency": 0.6}
    ),
    "spin": lambda: plane(
        PACKET | {"spin": [70, 20]},
        {"type": "spin_field", "value": ["0.0004 * y", 0.01, "0.0003 * x"]},
        {"type": "detector", "name": "+y", "spin": "+y", "shape": box([45, 26], [40, 40])},
        spin=True,
    ),
    "the paper's rule": lambda: plane(
        PACKET,
        {"type": "solenoid", "center": [33.5, 25.5], "flux": 0.2},
        size=(76, 52),
        edges="wall",
        rule="paper",
    ),
    "a splitter on a line": lambda: line(RIGHTWARD, {"type": "beam_splitter", "start": [100.5]}),
    "two fermions": lambda: line(
        RIGHTWARD | {"center": [30], "sigma": 7, "particle": 1},
        RIGHTWARD | {"center": [80], "sigma": 7, "direction": 180, "particle": 2},
        {"type": "beam_splitter", "start": [59.5]},
        size=120,
        edges="wall",
        particles=2,
        statistics="fermions",
    ),
    "a coin": lambda: line(
        {"type": "wave", "formula": "x == 90"}, size=200, edges="periodic", rule="paper", coin="hadamard"
    ),
    "real units": lambda: Scene(
        units={"system": "lab"},
        grid={"size": [12], "cell": 0.05},
        run={"time": 6},
        elements=[
            {"type": "packet", "center": [3], "sigma": 0.6, "energy": 4},
            {"type": "potential", "value": 5, "shape": box([6], [0.3])},
            {"type": "detector", "name": "back", "heading": "left", "shape": box([3], [5.5])},
            {"type": "screen", "name": "screen", "start": [8]},
        ],
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_live_page_reads_what_a_run_reads(kind, exported, visit):
    scene = KINDS[kind]()
    page = visit(exported(scene, stops=1), "cycle=0").settled(0)
    page.page.keyboard.press("End")
    assert largest_error(page, scene) < TOLERANCE / 10
    assert page["#wave"].is_visible()
    assert not any("holds" in text for text in page["output"].all_text_contents())
    assert max(page.readings.values()) > 0.002


def test_stored_frames_carry_their_readings(exported, visit):
    scene = line(RIGHTWARD, {"type": "potential", "value": "0.3 * t / 500", "shape": box([100], [3])})
    assert why_not_live(scene) == "it has formulas in t"
    page = visit(exported(scene), "cycle=250")
    assert largest_error(page, scene, 250) < 1e-6
    assert page["#film"].is_visible()
    before = page["#film"].screenshot()
    page.page.keyboard.press("End")
    assert largest_error(page, scene) < 1e-6
    assert page["#film"].screenshot() != before
    page["#play"].click()
    assert page.playing().cycle < 500


def with_slider(scene, name, low, high):
    parameters = {other: one.value for other, one in scene.parameters.items()}
    parameters[name] = {"value": low, "min": low, "max": high}
    return Scene(**scene.model_dump(exclude_unset=True, mode="json") | {"parameters": parameters})


def test_a_page_follows_the_closed_form_of_the_aharonov_bohm_effect(exported, visit):
    scene = load_scene("gallery/mach-zehnder")
    page = visit(
        exported(with_slider(scene, "flux", 0, 0.5), stops=3), f"flux=0.25&cycle={scene.run.cycles}"
    ).settled()
    assert page.readings["A"] / sum(page.readings.values()) == pytest.approx(np.cos(np.pi / 4) ** 2, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in shipped_scenes() if not name.startswith("paper")])
def test_every_shipped_scene_exports_and_reads_right(name, exported, visit):
    scene = load_scene(name)
    page = visit(exported(scene, stops=1), "cycle=0").settled(0)
    if page["#play"].is_disabled():
        page["#choices button"].first.click()
        page.page.evaluate("document.activeElement.blur()")
    page.page.keyboard.press("End")
    values = scene.lesson[0].values if scene.lesson else {}
    assert largest_error(page, scene.with_parameters(values)) < TOLERANCE
