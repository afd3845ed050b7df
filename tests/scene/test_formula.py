import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sca_desktop.scene.fields import Number
from sca_desktop.scene.formula import FormulaError, parse
from sca_desktop.scene.values import Scope, following

SCOPE = Scope({"a": 3.0, "lambda": 10.0, "λ": 4.0})


def value(text):
    return Number().read(text, SCOPE)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2^3^2", 512),
        ("-2**2", -4),
        ("2*a^2", 18),
        ("2 × π − 1", 2 * math.pi - 1),
        ("a²·√(4)", 18),
        ("lambda / λ", 2.5),
        ("007 + .5 + 1e-1", 7.6),
        ("1 < a <= 3", 1),
        ("(a > 1) + (a > 2) - (a > 5)", 2),
        ("-(a > 1)", -1),
        ("a > 5 or not a > 5 and 1", 1),
        ("max(1, a, 2) + min(4, 5)", 7),
        ("abs(exp(i*a))", 1),
        ("-7 % 3", 2),
        ("sinc(pi/2)", 2 / math.pi),
    ],
)
def test_formulas_have_their_mathematical_value(text, expected):
    assert value(text) == pytest.approx(expected)


def test_min_max_and_connectives_work_cell_by_cell():
    x = np.arange(5.0)
    assert parse("max(x, 2) * (x < 1 or x > 3)")({"x": x}).tolist() == [2, 0, 0, 0, 4]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("9^9^9^9", "not a finite number"),
        ("1/0", "not a finite number"),
        ("sqrt(-1)", "not a finite number"),
        ("0,5", "0.5, not 0,5"),
        ("2*sin(0,5)", "0.5, not 0,5"),
        ("2pi", "operator such as \\* is missing"),
        ("lamda", 'nearest known one is "lambda"'),
        ("sine(1)", 'nearest known one is "sin'),
        ("(1", "brackets"),
        ("", "incomplete"),
        ("2*i", "must be real"),
        ("floor(i)", "complex"),
        ("x", "cannot be used here"),
        ("__import__(a)", "unknown function"),
        ("a.real", "no meaning"),
        ("sin(**a)", "misplaced"),
        ("-" * 3000 + "1", "nests deeper"),
        ("1" * 5000, "4000 characters"),
    ],
)
def test_a_bad_formula_is_refused_with_its_cause(text, cause):
    with pytest.raises(FormulaError, match=cause):
        value(text)


TOKENS = "1 0 1e308 .5 a i pi t + - * / // % ^ ** ( ) , < == and or not sin( max( where( clip( erf( round( π"


@settings(max_examples=600)
@given(st.lists(st.sampled_from(TOKENS.split()), max_size=9).map(" ".join) | st.text(max_size=12))
def test_any_text_gives_a_finite_number_or_a_clean_error(text):
    try:
        assert math.isfinite(value(text))
    except ValueError as error:
        assert isinstance(error, FormulaError) or str(error).startswith("must be")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("2*a", 8.0, "2*a + 2"),
        ("2*a + 2", 5.5, "2*a - 0.5"),
        ("2*a - 0.5", 6.0, "2*a"),
        ("2 * a * - 1", -5.0, "2 * a * - 1 + 1"),
        ("a > 1", 4.0, "(a > 1) + 3"),
        ("pi/2", math.pi / 2, "pi/2"),
        ("pi/2", 2.0, 2.0),
    ],
)
def test_a_gesture_keeps_a_formula_over_parameters(old, new, expected):
    assert following(value(old), new) == expected
    assert value(expected) == pytest.approx(new)
