"""A safe evaluator of formulas over numbers and arrays.

Python's parser builds the tree; only the nodes listed here are given a meaning, and nothing is executed.
"""

import ast
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from sca_desktop.scene.errors import nearest, shown

MAX_LENGTH = 4000
MAX_DEPTH = 150
MAX_OPERATIONS = 1000
MAX_COST = 10**10
"""Operations times cells."""
_COST_AT_ONCE = 1 << 24

CONSTANTS: Mapping[str, Any] = {"pi": np.float64(np.pi), "e": np.float64(np.e), "i": np.complex128(1j)}
KEYWORDS = ("and", "or", "not")
COORDINATES = ("x", "y", "z")
RESERVED = frozenset({"pi", "i", "t", *COORDINATES, *KEYWORDS})
NAME = re.compile(r"[^\W\d]\w*")


class FormulaError(ValueError):
    """A formula cannot be read, or has no usable value."""


def _erf(value: Any) -> Any:
    from scipy.special import erf  # slow to import, and seldom needed

    return erf(value)


_UNARY_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{
        name: getattr(np, name)
        for name in (
            *("sin", "cos", "tan", "arcsin", "arccos", "arctan", "sinh", "cosh", "tanh"),
            *("asin", "acos", "atan", "asinh", "acosh", "atanh", "degrees", "radians"),
            *("exp", "log", "log2", "log10", "sqrt", "abs", "sign", "floor", "ceil", "round"),
            *("real", "imag", "conj"),
        )
    },
    "ln": np.log,
    "arg": np.angle,
    "erf": _erf,
    "sinc": lambda value: np.sinc(value / np.pi),
}
FUNCTIONS: Mapping[str, tuple[Callable[..., Any], int | None]] = {
    **{name: (function, 1) for name, function in _UNARY_FUNCTIONS.items()},
    **{name: (getattr(np, name), 2) for name in ("atan2", "arctan2", "hypot", "mod", "pow")},
    "clip": (np.clip, 3),
    "where": (np.where, 3),
    "min": (lambda *values: reduce(np.minimum, values), None),
    "max": (lambda *values: reduce(np.maximum, values), None),
}
"""Each function with its number of arguments; None stands for two or more."""


def _counted(test: Callable[..., Any]) -> Callable[..., Any]:
    """A test whose answer is 0.0 or 1.0, so that it adds and negates like any number."""
    return lambda *values: test(*values) * 1.0


_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.FloorDiv: np.floor_divide,
    ast.Mod: np.mod,
    ast.Pow: np.power,
    ast.UAdd: np.positive,
    ast.USub: np.negative,
    ast.Not: _counted(np.logical_not),
    ast.And: _counted(lambda *values: reduce(np.logical_and, values)),
    ast.Or: _counted(lambda *values: reduce(np.logical_or, values)),
    ast.Lt: _counted(np.less),
    ast.LtE: _counted(np.less_equal),
    ast.Gt: _counted(np.greater),
    ast.GtE: _counted(np.greater_equal),
    ast.Eq: _counted(np.equal),
    ast.NotEq: _counted(np.not_equal),
}

_TYPESET = str.maketrans(
    {"π": " pi ", "×": "*", "·": "*", "⋅": "*", "÷": "/", "−": "-", "–": "-", "^": "**"}
    | {"²": "**2 ", "³": "**3 ", "≤": "<=", "≥": ">=", "≠": "!=", "√": " sqrt"}
)
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>{NAME.pattern})"
    r"|(?P<sign>\*\*|//|[<>=!]=|[-+*/%<>(),])|(?P<stray>\S)"
)
_COMMA_ADVICE = "write decimals with a point (0.5, not 0,5)"

_Evaluator = Callable[[Mapping[str, Any]], Any]


@dataclass(frozen=True)
class Formula:
    """A parsed formula, which is called with the values of its variables."""

    text: str
    names: frozenset[str]
    """The variables and constants that it uses."""
    operations: int
    _evaluator: _Evaluator

    def __call__(self, variables: Mapping[str, Any]) -> Any:
        """The value, cell by cell where a variable is an array. It may be complex, or not finite."""
        known = {**CONSTANTS, **variables}
        if unknown := self.names - known.keys():
            name = min(unknown)
            if name in RESERVED:
                raise FormulaError(f'"{name}" cannot be used here')
            raise FormulaError(f"unknown name {shown(name)}; {nearest(name, known)}")
        arrays = {name: known[name] for name in self.names if isinstance(known[name], np.ndarray)}
        try:
            with np.errstate(all="ignore"):
                return self._over(arrays, known) if arrays else self._evaluator(known)
        except TypeError:
            raise FormulaError(f"{shown(self.text)} applies a real function to a complex number") from None

    def _over(self, arrays: Mapping[str, Any], known: Mapping[str, Any]) -> Any:
        """In parts if there are many cells, because each operation may hold an array of them all."""
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        cells = math.prod(shape)
        if cells * self.operations <= _COST_AT_ONCE:
            return self._evaluator({**known, **arrays})
        if cells * self.operations > MAX_COST:
            cost = f"{self.operations} operations on each of {cells:,} cells"
            raise FormulaError(f"a formula may take {MAX_COST:,} operations in all, got {cost}")
        axis = int(np.argmax(shape)) - len(shape)
        halves = {
            name: np.array_split(array, 2, axis)
            if array.ndim >= -axis and array.shape[axis] > 1
            else [array] * 2
            for name, array in arrays.items()
        }
        parts = [self._over({name: pair[n] for name, pair in halves.items()}, known) for n in (0, 1)]
        return np.concatenate(parts, axis)

    def __reduce__(self) -> tuple[Any, ...]:
        return parse, (self.text,)


class _Compiler:
    """The translator of a formula's text into nested functions."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.words: list[str] = []
        self.names: set[str] = set()
        self.operations = 0

    def refuse(self, cause: str) -> FormulaError:
        return FormulaError(f"cannot read the formula {shown(self.text)}: {cause}")

    def as_python(self) -> str:
        """Numbers and names become placeholders, so that `lambda` is a name and `007` a number."""
        parts: list[str] = []
        for token in _TOKEN.finditer(self.text.translate(_TYPESET)):
            word = token.group()
            if token.lastgroup == "stray":
                raise self.refuse(f"{shown(word)} has no meaning")
            if token.lastgroup == "sign" or word in KEYWORDS:
                parts.append(word)
                continue
            if parts and parts[-1].startswith("_"):
                raise self.refuse(f'an operator such as * is missing before "{word}"')
            parts.append(f"_{len(self.words)}")
            self.words.append(word)
        return " ".join(parts)

    def tree(self) -> ast.expr:
        source = self.as_python()
        if source.count("(") != source.count(")"):
            raise self.refuse("its brackets do not match")
        try:
            return ast.parse(source, mode="eval").body
        except SyntaxError:
            raise self.refuse("it is incomplete, or an operator is misplaced") from None
        except (RecursionError, MemoryError):
            raise self.refuse(f"it nests deeper than {MAX_DEPTH}") from None

    def compile(self, node: ast.expr, depth: int = 0) -> _Evaluator:
        if depth > MAX_DEPTH:
            raise self.refuse(f"it nests deeper than {MAX_DEPTH}")
        if isinstance(node, ast.Name):
            return self.leaf(self.words[int(node.id[1:])])
        function, operands = self.operation(node)
        self.operations += max(len(operands) - 1, 1)
        if self.operations > MAX_OPERATIONS:
            raise self.refuse(f"it takes more than {MAX_OPERATIONS} operations")
        parts = [self.compile(operand, depth + 1) for operand in operands]
        return lambda known: function(*[part(known) for part in parts])

    def leaf(self, word: str) -> _Evaluator:
        if NAME.fullmatch(word):
            self.names.add(word)
            return lambda known: known[word]
        number = np.float64(word)
        return lambda known: number

    def operation(self, node: ast.expr) -> tuple[Callable[..., Any], list[ast.expr]]:
        match node:
            case ast.BinOp(left, operator, right):
                return _OPERATORS[type(operator)], [left, right]
            case ast.UnaryOp(sign, operand):
                return _OPERATORS[type(sign)], [operand]
            case ast.BoolOp(connective, values):
                return _OPERATORS[type(connective)], values
            case ast.Compare(left, comparisons, others):
                tests = [_OPERATORS[type(comparison)] for comparison in comparisons]
                return (
                    lambda *v: reduce(np.multiply, (test(v[n], v[n + 1]) for n, test in enumerate(tests))),
                    [left, *others],
                )
            case ast.Call(ast.Name(placeholder), arguments, []):
                return self.function(self.words[int(placeholder[1:])], len(arguments)), arguments
            case ast.Tuple([_, *_]):
                raise self.refuse(f"a comma is ambiguous here; {_COMMA_ADVICE}")
        raise self.refuse("an operator is missing or misplaced")

    def function(self, name: str, given: int) -> Callable[..., Any]:
        if not NAME.fullmatch(name):
            raise self.refuse(f'an operator such as * is missing after "{name}"')
        if name not in FUNCTIONS:
            raise self.refuse(f"unknown function {shown(name)}; {nearest(name, FUNCTIONS)}")
        function, wanted = FUNCTIONS[name]
        if given < 2 if wanted is None else given != wanted:
            advice = f"; {_COMMA_ADVICE}" if wanted and given > wanted else ""
            plural = "" if wanted == 1 else "s"
            raise self.refuse(f"{name} takes {wanted or '2 or more'} argument{plural}, got {given}{advice}")
        return function


@lru_cache(maxsize=1024)
def parse(text: str) -> Formula:
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"a formula may have {MAX_LENGTH} characters at most, got {len(text)}")
    compiler = _Compiler(text)
    evaluator = compiler.compile(compiler.tree())
    return Formula(text, frozenset(compiler.names), compiler.operations, evaluator)


def substituted(text: str, name: str, replacement: str) -> str:
    """A formula's text with `replacement` for the variable `name`; all else stays as it was typed."""
    # Typeset signs such as ² count as letters, so they are masked while the tokens are found.
    masked = text.translate(dict.fromkeys(_TYPESET, "*"))
    for token in reversed(list(_TOKEN.finditer(masked))):
        if token["name"] == name and not masked[token.end() :].lstrip().startswith("("):
            text = text[: token.start()] + replacement + text[token.end() :]
    return text
