"""A lesson on a page."""

from tests.export.scenes import interferometer

QUESTION = {
    "text": "Bright or dark?",
    "choices": ["Bright", "Dark"],
    "answer": 1,
    "explanation": "They cancel.",
}
LESSON = [
    {"title": "Look", "text": "Two slits."},
    {"title": "Guess", "values": {"flux": 0.47}, "view": "phase", "question": QUESTION},
    {"title": "Try", "goal": {"formula": '"=middle" < 2%', "hint": "Half a quantum."}},
    {"title": "Draw", "goal": {"formula": '"=middle" > 0.5', "tools": {"mirror": 2}}},
]


def test_a_page_without_a_lesson_shows_none(exported, visit):
    assert not visit(exported(interferometer(), stops=1), "cycle=0").settled()["#lesson"].is_visible()


def test_a_student_goes_through_a_lesson(exported, visit):
    page = visit(exported(interferometer(lesson=LESSON), stops=5)).settled(500)
    verdict = page["#verdict"]
    assert (page["#step-title"].text_content(), page["#count"].text_content()) == ("Look", "Step 1 of 4")
    assert page["#back"].is_disabled() and not page["#check"].is_visible()

    page["#next"].click()
    page.settled(0)
    assert page['input[name="flux"]'].get_attribute("aria-valuetext") == "0.47"
    assert page["#view"].input_value() == "phase"
    assert page["#play"].is_disabled()
    page["#choices"].get_by_text("Bright").click()
    page.settled(500)
    assert verdict.text_content() == "Not so: it is “Dark”. They cancel."
    marks = page["#choices button"].evaluate_all("all => all.map((one) => one.dataset.right)")
    assert marks == ["false", "true"]
    page["#choices"].get_by_text("Dark").click(force=True)
    page.settled(500)
    assert verdict.text_content().startswith("Not so")

    page["#next"].click()
    page["#check"].click()
    page.settled(500)
    assert verdict.text_content() == "Not there yet."
    page['input[name="flux"]'].click()
    verdict.get_by_text("Goal reached").wait_for()
    assert page.address.startswith("step=3&flux=0.")

    page["#next"].click()
    assert "needs drawing" in page["#refusal"].text_content()
    assert page["#next"].is_disabled() and not page["#check"].is_visible()
    page.settled(500)
    assert not verdict.is_visible()

    page["#back"].click()
    page["#check"].click()
    verdict.get_by_text("Goal reached").wait_for()


def test_a_question_keeps_its_own_values_until_the_run_has_answered_it(exported, visit):
    page = visit(exported(interferometer(lesson=LESSON), stops=3), "step=2&flux=0").settled(0)
    flux = page['input[name="flux"]']
    assert flux.is_disabled() and flux.get_attribute("aria-valuetext") == "0.47"
    page.page.keyboard.press("3")
    assert page["#play"].is_disabled()
    page.page.keyboard.press("2")
    page.page.keyboard.press("r")
    page.settled(0)
    assert flux.is_disabled() and page["#verdict"].text_content() == "Watch to the end."
    page.page.keyboard.press("End")
    page.settled(500)
    assert flux.is_enabled() and page["#verdict"].text_content() == "You were right. They cancel."


def test_a_goal_is_judged_only_at_the_end_and_with_its_own_sliders(exported, visit):
    lesson = [{"goal": {"formula": '"=middle" < 2%', "sliders": []}}]
    page = visit(exported(interferometer(lesson=lesson), stops=3), "flux=0.5&cycle=600").settled(600)
    assert page.address == "cycle=600" and page["#time"].text_content() == "Cycle 600"
    assert not page["#verdict"].is_visible()
