import cmath
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sca_desktop import Scene, SceneError, Simulation
from sca_desktop.scene import parameters
from sca_desktop.scene.errors import nearest
from sca_desktop.scene.fields import Number
from sca_desktop.scene.formula import FormulaError, parse, substituted
from sca_desktop.scene.values import Scope, following

X = np.arange(-3, 3.5, 0.5)


@pytest.mark.parametrize(
    "text",
    [
        "np.exp(-x**2/50 + 0.3j*x) * numpy.pi",
        "np.sinc(x) + np.heaviside(x, 0.25) + np.maximum(x, 1) - np.minimum(x, 0)",
        "np.where((x > -1) & (x < 2) | (x == -3), np.e, 0)",
        "~(x > 0) * 5 + np.logical_xor(x > 0, x > 1)",
        "np.round(x) + np.fmod(x, 2) + np.remainder(x, 2) + np.abs(x) % -2 + x % 2",
        "np.clip(x, 0, np.inf) + np.arctan2(x, 2) + np.arcsinh(x) + np.angle(x + 1j) + np.power(2, x)",
        "math.log(x + 4, 2) + math.hypot(x, 1, 2) + math.remainder(x, 2) + math.erfc(x) + math.tau",
        "cmath.sqrt(x) + cmath.exp(1j*x)",
        "1 if x < -1 else 2 + x if x < 1 and not x == 0 else -x**2",
    ],
)
def test_python_gives_the_same_value(text):
    modules = {"np": np, "numpy": np, "math": math, "cmath": cmath}
    assert parse(text)({"x": X}) == pytest.approx(np.array([eval(text, modules | {"x": x}) for x in X]))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Math.pow(2, 3) * Math.PI + Math.E", 8 * math.pi + math.e),
        ("Math.round(2.5) + 10*Math.round(-2.5) + 100*Round[2.5]", 183),
        ("Math.abs(1) * (-7 % 3)", -1),
        ("7 % 3 === 1 ? 4 : 5", 4),
        ("0 ? 1 : 0 ? 2 : 3 + 1", 4),
        ("1 ? 0 ? 1 : 2 : 3", 2),
        ("(2 > 1 && 5) + (0 || 20)", 25),
        ("1 > 0 || 1 > 0 && 0 > 1", 1),
        ("2 > 1 & 2 < 5", 1),
        ("!(1 > 2) * 5 + !0", 6),
        ("SIN(PI/2) + Cos[Pi] + E^(I*Pi)", -1),
        ("ArcTan[1, 2]", math.atan2(2, 1)),
        ("ArcTan(1, 2) + ArcTan[1]", math.atan2(2, 1) + math.pi / 4),
        ("Log[2, 8] + Log[E]", 4),
        ("Sinc[Pi/2]", 2 / math.pi),
        ("Sqrt[-4]", 2j),
        ("Floor[If[-4 > 0, Sqrt[-4], 1.5]]", 1),
        ("Piecewise[{{1, 0 > 1}, {2, 1 > 0}, {3, True}}] + Piecewise[{{1, False}}, 10]", 12),
        ("Clip[5] + Clip[5, {0, 3}] + Round[7, 5] + Mod[-7, 3] + Boole[And[1 > 0, Not[0 > 1]]]", 12),
        ("Heaviside(0) + 10*UnitStep[0] + 100*HeavisideTheta[1, -1] + 1000*heaviside(2)", 1010.5),
        ("sech(1) + Coth[1] + sec(1)", 1 / math.cosh(1) + 1 / math.tanh(1) + 1 / math.cos(1)),
        ("hypot(2, 3, 6) + Sin[30*Degree]", 7.5),
        ("(sin)(0,) + (0 > 1)^(0 > 1) + (2 and 3)", 2),
    ],
)
def test_each_spelling_has_the_meaning_of_its_language(text, expected):
    assert parse(text)({}) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("log(8, 2)", r"log\(x\)/log\(base\)"),
        ("arctan(1, 2)", r"atan2\(y, x\)"),
        ("np.max(x, 0)", "np.maximum"),
        ("x % 2 < 1 ? 1 : 0", r"fmod\(a, b\)"),
        ("np.abs((x > 0) ^ (x > 1))", "xor"),
        ("6 & 3", "joins comparisons"),
        ("2 * (x > 0) & (x < 1)", "joins comparisons"),
        ("(x > 0) & (x > 1) == (x > 2)", "add brackets"),
        ("~x", "comparison in brackets"),
        ("!x > 0", r"!\(x > 0\)"),
        ("|x|", "abs"),
        ("3!", "gamma"),
        ("x = 1", "=="),
        ("1 if x > 0", 'needs "else"'),
        ("x(1 + x)", r"x\*\(...\)"),
        ("Sin[x)", "brackets"),
        ("GAP", 'nearest known one is "gap"'),
        ("width", "the known ones are e, gap, i, pi, x"),
        ("step(x)", "heaviside"),
    ],
)
def test_what_has_two_meanings_or_none_is_refused_with_advice(text, advice):
    with pytest.raises(FormulaError, match=advice):
        parse(text)({"x": X, "gap": 1.0})


@pytest.mark.parametrize("text", ["240 meV", "5 Å", "1.3e-9 m", "2 x", "1e-19J", "3 j", "2joule", "2(3)"])
def test_a_product_needs_its_sign(text):
    with pytest.raises(FormulaError, match="missing"):
        parse(text)


@pytest.mark.parametrize(
    "formula",
    [
        "np.exp(-x**2/50)",
        "exp(0.3j*x - x**2/50)",
        "Exp[-x^2/50]*Heaviside(x+1)",
        "exp(-x^2/50) if x > -1 else 0",
    ],
)
def test_a_wave_as_typed_is_the_gaussian(formula):
    scene = Scene(grid={"size": [40], "edges": "periodic"}, elements=[{"type": "wave", "formula": formula}])
    assert np.sum(np.abs(Simulation(scene).psi[:3]) ** 2) == pytest.approx(0.5704434, abs=1e-6)


@pytest.mark.parametrize("name", ["I", "E", "PI", "Pi", "if", "else", "np", "sech", "True", "j"])
def test_a_parameter_hides_a_new_name_and_can_be_renamed_and_dragged(name):
    text = f"{name} + Math.E + Sech[0] if {name} > 1 else np.pi"
    scene = Scene(grid={"size": [40]}, parameters={name: 3}, elements=[{"type": "potential", "value": text}])
    assert scene.elements[0].value(()) == pytest.approx(4 + math.e)
    renamed = parameters.renamed(scene, name, "a")
    assert renamed.elements[0].value.formula.text == "a + Math.E + Sech[0] if a > 1 else np.pi"
    assert parameters.renamed(renamed, "a", name) == scene
    assert following(Number().read(name, Scope({name: 3.0})), 5.0) == f"{name} + 2"


def test_a_parameter_cannot_be_renamed_to_a_constant_in_use():
    scene = Scene(grid={"size": [40]}, parameters={"a": 3}, elements=[{"type": "potential", "value": "a/E"}])
    with pytest.raises(SceneError, match="in use"):
        parameters.renamed(scene, "a", "E")
    assert substituted("π if a² else a", "a", "b") == "π if b² else b"


TOKENS = (
    "1 2j a a a + - * % ^ ( ) [ ] { } , < == ? : if else & | && || ! ~ not If[ Clip[ Piecewise[ Log[ np.sin("
)


@pytest.mark.parametrize("text", ["a ? 1 : 2 + 3", "1 if a else 2", "a || 2", "!a", "not a", "Abs[a] + 1"])
def test_a_gesture_adds_its_offset_to_the_whole_formula(text):
    scope = Scope({"a": 3.0})
    assert Number().read(following(Number().read(text, scope), 9.0), scope) == 9


@settings(max_examples=400, derandomize=True)
@given(st.lists(st.sampled_from(TOKENS.split()), max_size=9).map(" ".join))
def test_any_mixture_gives_a_number_or_a_clean_error(text):
    try:
        assert math.isfinite(Number().read(text, Scope({"a": 3.0})))
    except FormulaError as error:
        assert str(error).startswith(("cannot read", "unknown name", "must be", '"', "%"))


@pytest.mark.parametrize(
    ("word", "known", "advice"),
    [
        ("dirichlet", "absorbing periodic wall", 'here it is called "wall"'),
        ("neumann", "absorbing periodic wall", "the known ones are absorbing, periodic, wall"),
        ("GAP", "t x gap", 'the nearest known one is "gap"'),
        ("gpa", "t x gap", 'the nearest known one is "gap"'),
        ("GAP", "t x", "the known ones are t, x"),
        ("tunel", "paper/tunnel gallery/funnels", 'the nearest known one is "paper/tunnel"'),
        ("zebra", " ".join(f"a{n}" for n in range(30)), "none like it is known"),
    ],
)
def test_only_a_near_name_is_suggested(word, known, advice):
    assert nearest(word, known.split()) == advice


@pytest.mark.parametrize("text", ["Floor[x, 2]", "Mod[x, 2, a]", "BesselJ[0, x]", "np.tri(x)"])
def test_advice_that_does_not_apply_is_left_out(text):
    with pytest.raises(ValueError, match=r"takes|unknown") as refusal:
        parse(text)
    assert "decimals" not in str(refusal.value) and "product" not in str(refusal.value)


def test_the_inverses_of_the_reciprocal_functions():
    values = [parse(text)({}) for text in ("ArcCot[Sqrt[3]]", "ArcSec[2]", "acsc(2)")]
    assert values == pytest.approx([np.pi / 6, np.pi / 3, np.pi / 6])
