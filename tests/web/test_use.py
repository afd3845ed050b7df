"""A page under a mouse, a keyboard and a finger."""

import io

import numpy as np
import pytest
from PIL import Image

from sca_desktop import load_scene
from tests.export.scenes import interferometer
from tests.web.browser import PHONE, largest_error

SLOW = {"run": {"cycles": 500, "cycles_per_frame": 2}}
NASTY = '</script></title><img src=x onerror="alert(1)"> <!-- {{script}} &amp; \\u0041 "ψ"'


def pixels(locator):
    return np.asarray(Image.open(io.BytesIO(locator.screenshot())).convert("RGB"), float)


def test_it_plays_at_once_and_the_buttons_pause_and_reset_it(exported, visit):
    page = visit(exported(interferometer(**SLOW), stops=1)).playing()
    page["#play"].click()
    cycle = page.settled().cycle
    assert 0 < cycle < 500
    assert page.address == f"cycle={cycle}"
    assert largest_error(page, interferometer(), cycle) < 1e-4
    page["#reset"].click()
    assert page.settled(0).readings == {"=middle": 0}
    page["#stage"].click()
    assert page.playing().settled(500).readings["=middle"] > 0.01


def test_a_slider_moves_by_mouse_and_keys_and_the_address_follows(exported, visit):
    scene = interferometer()
    page = visit(exported(scene, stops=13), "cycle=500").settled(500)
    bright, slider = page.readings["=middle"], page['input[name="flux"]']
    slider.click()
    assert page.settled(500).address == "flux=0.5&cycle=500"
    assert largest_error(page, scene.with_parameters({"flux": 0.5})) < 1e-4
    assert page.readings["=middle"] < bright / 3
    page.page.keyboard.press("ArrowRight")
    assert largest_error(page, scene.with_parameters({"flux": 0.6})) < 1e-4
    assert slider.get_attribute("aria-valuetext") == "0.6"


def test_an_address_opens_paused_there_and_nonsense_in_it_is_ignored(exported, visit):
    scene = interferometer()
    page = visit(exported(scene, stops=13), "flux=0,31&cycle=333&view=phase&step=9&what=%zz")
    assert largest_error(page, scene.with_parameters({"flux": 0.3}), 333) < 1e-4
    assert page.address == "flux=0.3&view=phase&cycle=333"
    page.page.evaluate("location.hash = 'flux=much&cycle=40&view=none'")
    assert page.settled(40).address == "cycle=40"


def test_the_views_differ_and_the_wave_is_drawn_where_it_is(exported, visit):
    page = visit(exported(interferometer(), stops=1), "cycle=0").settled(0)
    picture = pixels(page["#wave"])
    height, width, _ = picture.shape
    rows, columns = np.nonzero((picture[..., 0] > 240) & (picture[..., 2] < 200))
    assert (columns.mean() / width, rows.mean() / height) == pytest.approx((18.5 / 95, 0.5), abs=0.02)
    page["#view"].select_option("phase")
    page["#legend"].get_by_text("hase").wait_for()
    page.page.wait_for_url("**view=phase*")
    assert np.abs(pixels(page["#wave"]) - picture).max() > 150


def test_the_keyboard_alone_reaches_every_control(exported, visit):
    page = visit(exported(interferometer(**SLOW), stops=3), "cycle=0").settled(0)
    keys, reached = page.page.keyboard, []
    keys.press("Space")
    page.playing()
    keys.press("End")
    page.settled(500)
    keys.press("r")
    page.settled(0)
    for _ in range(5):
        keys.press("Tab")
        reached.append(page.page.evaluate("document.activeElement.id || document.activeElement.name"))
    assert reached == ["play", "reset", "scrubber", "view", "flux"]


@pytest.mark.parametrize("name", ["gallery/mach-zehnder", "textbook/barrier"])
def test_it_fits_a_phone_and_obeys_a_finger(name, exported, visit):
    page = visit(exported(load_scene(name), stops=2), "cycle=0", **PHONE).settled(0)
    assert page.page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page["#wave"].bounding_box()["width"] > 320
    slider = page["#sliders input"].first
    for control in page["#play"], page["#reset"], page["#view"], slider:
        assert control.bounding_box()["height"] >= 32
    slider.tap(position={"x": slider.bounding_box()["width"] - 4, "y": 16})
    assert page.settled(0).address != "cycle=0"
    page["#play"].tap()
    page.playing()


@pytest.mark.parametrize("sandbox", ["", 'sandbox="allow-scripts"'])
def test_it_works_in_a_frame(sandbox, exported, visit, tmp_path):
    exported(interferometer(), stops=3)
    course = tmp_path / "course.html"
    course.write_text(
        f'<iframe {sandbox} src="page.html#flux=0.5&cycle=400" width="700" height="600"></iframe>'
    )
    page = visit(course)
    page.frame = page.page.frame_locator("iframe")
    assert largest_error(page, interferometer().with_parameters({"flux": 0.5}), 400) < 1e-4
    page["#reset"].click()
    page.settled(0)


def test_whatever_the_texts_hold_they_stay_text_and_the_scene_comes_back_whole(exported, visit):
    elements = [one.model_dump(exclude_unset=True) | {"type": one.type} for one in interferometer().elements]
    elements[-1]["name"] = NASTY
    question = {"text": NASTY, "choices": [NASTY, "no"]}
    scene = interferometer(
        title=NASTY,
        description=NASTY,
        parameters={"flux": {"value": 0, "min": 0, "max": 1, "label": NASTY, "unit": "<b>"}},
        elements=[*elements, {"type": "label", "center": [60, 10], "text": NASTY}],
        lesson=[{"title": NASTY, "text": NASTY, "question": question}],
    )
    path = exported(scene, stops=2)
    page = visit(path).settled(0)
    assert page.page.title() == NASTY
    places = "h1", "#about", "#step-title", "#step-text", "#question", "#choices button", "aside label span"
    assert [page[place].first.text_content() for place in places] == [NASTY] * len(places)
    assert list(page.readings) == [NASTY]
    assert page["img, b"].count() == 0
    assert load_scene(path) == scene


def test_a_place_where_the_scene_cannot_be_built_says_so_and_the_rest_works(exported, visit):
    scene = load_scene("gallery/tunnelling")
    parameters = {"height": 1, "width": {"value": 6, "min": -6, "max": 6}}
    scene = type(scene)(**scene.model_dump(exclude_unset=True, mode="json") | {"parameters": parameters})
    page = visit(exported(scene, stops=3), "width=-6&cycle=10")
    page["#notice"].get_by_text("cannot be built").wait_for()
    assert not page["#wave"].is_visible()
    assert not page["output[data-value]"].count()
    page['input[name="width"]'].press("End")
    assert largest_error(page, scene, 10) < 1e-4


def test_end_goes_to_the_outcome_after_a_slider_was_dragged(exported, visit):
    page = visit(exported(interferometer(), stops=3), "cycle=0").settled(0)
    page['input[name="flux"]'].click()
    page.page.keyboard.press("End")
    assert page.settled(500).address == "flux=0.5&cycle=500"
    page.page.keyboard.press("Shift+R")
    assert not page.settled(0)["#note"].is_visible()


def test_a_phone_on_its_side_shows_the_buttons_and_says_what_a_reading_beside_emitters_is(exported, visit):
    elements = [one.model_dump(exclude_unset=True) | {"type": one.type} for one in interferometer().elements]
    scene = interferometer(elements=[{"type": "emitter", "center": [18, 30]}, *elements[1:]])
    page = visit(exported(scene, stops=2), "cycle=0", viewport={"width": 700, "height": 320}).settled(0)
    for control in page["#play"], page["#sliders input"], page["output"]:
        assert control.bounding_box()["y"] + control.bounding_box()["height"] <= 320
    assert "of the rate sent" in page["#note"].text_content()
