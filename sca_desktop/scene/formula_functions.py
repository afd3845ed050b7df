"""The functions and constants of formulas, each with the meaning that it has in its own language."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from sca_desktop.scene.errors import nearest, shown

COMMA_ADVICE = "write decimals with a point (0.5, not 0,5)"

CONSTANTS: Mapping[str, Any] = {
    "i": np.complex128(1j),
    **{
        name: np.float64(value)
        for names, value in [
            ("pi np.pi numpy.pi math.pi cmath.pi Math.PI", np.pi),
            ("e np.e numpy.e math.e cmath.e Math.E", np.e),
            ("np.inf numpy.inf math.inf", np.inf),
            ("math.tau", 2 * np.pi),
            ("Math.SQRT2", np.sqrt(2)),
            ("Math.SQRT1_2", np.sqrt(0.5)),
            ("Math.LN2", np.log(2)),
            ("Math.LN10", np.log(10)),
            ("Math.LOG2E", np.log2(np.e)),
            ("Math.LOG10E", np.log10(np.e)),
        ]
        for name in names.split()
    },
}
ALIASES: Mapping[str, Any] = {
    "Pi": CONSTANTS["pi"],
    "PI": CONSTANTS["pi"],
    "E": CONSTANTS["e"],
    "I": CONSTANTS["i"],
    "Degree": np.radians(1),
    "Infinity": np.float64(np.inf),
    **dict.fromkeys(("True", "true"), np.float64(1)),
    **dict.fromkeys(("False", "false"), np.float64(0)),
}
"""Other languages' constants. They are likely names for parameters, which hide them."""


@dataclass(frozen=True)
class Function:
    """What a name computes, and from how many arguments. A `most` of None sets no limit."""

    compute: Callable[..., Any]
    fewest: int = 1
    most: int | None = 1
    is_test: bool = False
    """Whether its answer is true or false."""


def counted(test: Callable[..., Any]) -> Callable[..., Any]:
    """A test whose answer is 0.0 or 1.0, so that it adds and negates like any number."""
    return lambda *values: test(*values) * 1.0


def folded(pairwise: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *values: reduce(pairwise, values)


def _special(name: str) -> Callable[..., Any]:
    def compute(value: Any) -> Any:
        from scipy import special  # slow to import, and seldom needed

        return getattr(special, name)(value)

    return compute


def _reciprocal(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda value: 1 / function(value)


def _of_reciprocal(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda value: function(1 / value)


def _steps(at_zero: float) -> Function:
    return Function(lambda *values: reduce(np.multiply, (np.heaviside(v, at_zero) for v in values)), 1, None)


def _which(*pairs: Any) -> Any:
    """The value after the first true condition; where there is none, a last unpaired value."""
    result = pairs[-1] if len(pairs) % 2 else np.float64(np.nan)
    for index in reversed(range(0, len(pairs) - 1, 2)):
        result = np.where(pairs[index], pairs[index + 1], result)
    # A branch that is not taken, such as the root of a negative number, must not make the rest complex.
    return result if np.any(np.imag(result)) else np.real(result)


def _logarithm(value: Any, base: Any = np.e) -> Any:
    return np.emath.log(value) / np.emath.log(base)


def _respelt(functions: Mapping[str, Function], **others: str) -> dict[str, Function]:
    return {other: functions[name] for name, spellings in others.items() for other in spellings.split()}


_UNARY: dict[str, Callable[..., Any]] = {
    **{
        name: getattr(np, name)
        for name in (
            *("sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan", "asinh", "acosh", "atanh"),
            *("degrees", "radians", "exp", "log", "log2", "log10", "sqrt", "cbrt", "abs", "sign"),
            *("floor", "ceil", "round", "trunc", "real", "imag", "conj"),
        )
    },
    "sec": _reciprocal(np.cos),
    "csc": _reciprocal(np.sin),
    "cot": _reciprocal(np.tan),
    "sech": _reciprocal(np.cosh),
    "csch": _reciprocal(np.sinh),
    "coth": _reciprocal(np.tanh),
    **{name: _special(name) for name in ("erf", "erfc", "gamma")},
    "ln": np.log,
    "arg": np.angle,
    "sinc": lambda value: np.sinc(value / np.pi),
}
FUNCTIONS: Mapping[str, Function] = {
    **{name: Function(function) for name, function in _UNARY.items()},
    **{name: Function(getattr(np, name), 2, 2) for name in ("atan2", "mod", "fmod", "pow")},
    "heaviside": Function(lambda value, at_zero=0.5: np.heaviside(value, at_zero), 1, 2),
    "clip": Function(np.clip, 3, 3),
    "where": Function(np.where, 3, 3),
    "hypot": Function(folded(np.hypot), 2, None),
    "min": Function(folded(np.minimum), 2, None),
    "max": Function(folded(np.maximum), 2, None),
}
"""The functions under the names that the manual lists."""

_CONNECTIVES = {
    name: Function(counted(folded(getattr(np, f"logical_{name}"))), 2, None, is_test=True)
    for name in ("and", "or", "xor")
} | {"not": Function(counted(np.logical_not), is_test=True)}
_ANY_LANGUAGE: Mapping[str, Function] = {
    **FUNCTIONS,
    **{f"arc{name[1:]}": FUNCTIONS[name] for name in FUNCTIONS if name[:4] in ("asin", "acos", "atan")},
    **_respelt(FUNCTIONS, abs="absolute fabs", sign="sgn", ceil="ceiling", round="rint", pow="power"),
    **_respelt(FUNCTIONS, trunc="fix integerpart", real="re", imag="im", conj="conjugate", arg="angle"),
    **_respelt(
        FUNCTIONS, radians="deg2rad", degrees="rad2deg", cbrt="cuberoot", min="minimum", max="maximum"
    ),
    **{name: Function(getattr(np, name)) for name in ("square", "exp2", "expm1", "log1p")},
    **{
        f"{prefix}{name}": Function(_of_reciprocal(getattr(np, f"a{inverse}")))
        for name, inverse in [("cot", "tan"), ("sec", "cos"), ("csc", "sin")]
        for prefix in ("a", "arc")
    },
    **_CONNECTIVES,
    **{f"logical_{name}": function for name, function in _CONNECTIVES.items()},
    "if": Function(_which, 3, 3),
    "which": Function(_which, 2, None),
    "boole": Function(counted(lambda value: value != 0)),
    "ramp": Function(lambda value: np.maximum(value, 0.0)),
    "heavisidetheta": _steps(0.5),
    "unitstep": _steps(1.0),
}

_NUMPY: Mapping[str, Function | str] = {
    "sinc": Function(np.sinc),
    "remainder": FUNCTIONS["mod"],
    **{name: f"np.{name} reduces a whole array; write np.{name}imum(a, b)" for name in ("min", "max")},
}
_MATH: Mapping[str, Function | str] = {
    "log": Function(lambda value, base=np.e: np.log(value) / np.log(base), 1, 2),
    "remainder": Function(lambda a, b: a - b * np.round(a / b), 2, 2),
}
_BY_PREFIX: Mapping[str, Mapping[str, Function | str]] = {
    **dict.fromkeys(("np", "numpy", "scipy.special", "special"), _NUMPY),
    "math": _MATH,
    "cmath": {
        "sqrt": Function(np.emath.sqrt),
        "log": Function(_logarithm, 1, 2),
        "phase": FUNCTIONS["arg"],
    },
    "Math": {"round": Function(lambda value: np.floor(value) + (value - np.floor(value) >= 0.5))},
}
"""What differs after a prefix such as `np.`. Text stands for a refusal."""
PREFIXES = tuple(_BY_PREFIX)

_MATHEMATICA: Mapping[str, Function | str] = {
    "arctan": Function(lambda x, y=None: np.arctan(x) if y is None else np.arctan2(y, x), 1, 2),
    "log": Function(lambda *values: _logarithm(*reversed(values)), 1, 2),
    "sqrt": Function(np.emath.sqrt),
    "round": Function(lambda value, step=1.0: step * np.round(value / step), 1, 2),
    "clip": Function(lambda value, low=-1.0, high=1.0: np.clip(value, low, high), 1, 3),
    "piecewise": Function(_which, 3, None),
}
_WITH_TWO_ARGUMENTS = {
    "log": "languages differ on which is the base, so write log(x)/log(base)",
    "round": "to round to a step, write step*round(x/step)",
    **dict.fromkeys(("atan", "arctan"), "for the angle of a point, write atan2(y, x)"),
}


def function_named(name: str, given: int, square: bool, decimal_comma: bool = False) -> Function:
    """The function that a call means, or a ValueError. It is `square` if written as f[x].

    With `decimal_comma`, two whole numbers among its arguments may be meant as one.
    """
    prefix, _, word = name.rpartition(".")
    own = _BY_PREFIX[prefix] if prefix else _MATHEMATICA if square or name == "ArcTan" else {}
    word = word.lower()
    function = own.get(word) or _ANY_LANGUAGE.get(word)
    if function is None:
        product = given == 1 and not (prefix or square)
        hint = f"for a product, write {name[:60]}*(...)" if product else "none like it is known"
        known = nearest(word, _ANY_LANGUAGE, otherwise=hint)
        raise ValueError(f"unknown function {shown(name)}; {known}")
    if isinstance(function, str):
        raise ValueError(function)
    fewest, most = function.fewest, function.most
    if given < fewest or given > (most or given):
        wanted = f"{fewest} argument{'s' * (fewest > 1)}"
        if most != fewest:
            wanted = f"{fewest} {f'to {most}' if most else 'or more'} arguments"
        advice = [COMMA_ADVICE * decimal_comma, _WITH_TWO_ARGUMENTS.get(word)] if given > fewest else []
        raise ValueError("; ".join([f"{name} takes {wanted}, got {given}", *filter(None, advice)]))
    return function
