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
    page["#choices"].get_by_text("Dark").click()
    verdict.get_by_text("You were right").wait_for()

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
