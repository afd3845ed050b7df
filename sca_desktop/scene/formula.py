"""A safe evaluator of formulas over numbers and arrays.

A formula's tree holds only the listed operators and functions, and nothing is executed.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from sca_desktop.scene.errors import nearest, shown
from sca_desktop.scene.formula_functions import ALIASES
from sca_desktop.scene.formula_functions import CONSTANTS as CONSTANTS
from sca_desktop.scene.formula_syntax import KEYWORDS, MAX_DEPTH, Node, Parser
from sca_desktop.scene.formula_syntax import NAME as NAME
from sca_desktop.scene.formula_syntax import FormulaError as FormulaError
from sca_desktop.scene.formula_syntax import substituted as substituted

MAX_LENGTH = 4000
MAX_OPERATIONS = 1000
MAX_COST = 10**10
"""Operations times cells."""
_COST_AT_ONCE = 1 << 24

COORDINATES = ("x", "y", "z")
BOTH_PLACES, DISTANCE = ("x1", "x2"), ("r",)
"""The coordinates of two particles on a line."""
RESERVED = frozenset({"pi", "i", "t", *COORDINATES, *KEYWORDS})

_BUILT_IN = {**ALIASES, **CONSTANTS}
_Evaluator = Callable[[Mapping[str, Any]], Any]


@dataclass(frozen=True)
class Formula:
    """A parsed formula, which is called with the values of its variables."""

    text: str
    names: frozenset[str]
    """The variables and constants that it uses."""
    operations: int
    needs_brackets: bool
    """Whether it must be put in brackets before anything is added to it."""
    _evaluator: _Evaluator

    def __call__(self, variables: Mapping[str, Any]) -> Any:
        """The value, cell by cell where a variable is an array. It may be complex, or not finite."""
        known = {**_BUILT_IN, **variables}
        if unknown := self.names - known.keys():
            name = min(unknown)
            if name in RESERVED:
                raise FormulaError(f'"{name}" cannot be used here')
            offered = CONSTANTS if "." in name else [*variables, "pi", "e", "i"]
            raise FormulaError(f"unknown name {shown(name)}; {nearest(name, offered)}")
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

    def parts_in_t(self, variables: Mapping[str, Any]) -> list[Any]:
        """The real values of its largest parts that use t and no coordinate. One that fails is left out."""
        values = []
        for evaluator in _parts_in_t(self.text):
            with suppress(ValueError, TypeError, KeyError), np.errstate(all="ignore"):
                values.append(
                    np.nan_to_num(np.real(evaluator({**_BUILT_IN, **variables})) + 0.0).clip(-1e99, 1e99)
                )
        return values

    def __reduce__(self) -> tuple[Any, ...]:
        return parse, (self.text,)


class _Compiler:
    """The translator of a formula's tree into nested functions."""

    def __init__(self) -> None:
        self.names: set[str] = set()
        self.operations = 0

    def compile(self, node: Node, depth: int = 0) -> _Evaluator:
        if depth > MAX_DEPTH:
            raise RecursionError
        if (function := node.function) is None:
            return self.leaf(node.word)
        self.operations += max(len(node.operands) - 1, 1)
        if self.operations > MAX_OPERATIONS:
            raise ValueError(f"it takes more than {MAX_OPERATIONS} operations")
        parts = [self.compile(operand, depth + 1) for operand in node.operands]
        return lambda known: function(*[part(known) for part in parts])

    def leaf(self, word: str) -> _Evaluator:
        if NAME.match(word):
            self.names.add(word)
            return lambda known: known[word]
        if word.endswith("j"):
            self.operations += 1  # It is a product with i, and no plain number.
        number = np.complex128(word) if word.endswith("j") else np.float64(word)
        return lambda known: number


@lru_cache(maxsize=64)
def _parts_in_t(text: str) -> list[_Evaluator]:
    found, nodes = [], [Parser(text).tree()]
    while nodes:
        compiler, node = _Compiler(), nodes.pop()
        evaluator = compiler.compile(node)
        if "t" in compiler.names and compiler.names.isdisjoint(COORDINATES):
            found.append(evaluator)
        elif "t" in compiler.names:
            nodes += node.operands
    return found


@lru_cache(maxsize=1024)
def parse(text: str) -> Formula:
    """The formula in `text`, or a `FormulaError` that says why there is none."""
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"a formula may have {MAX_LENGTH} characters at most, got {len(text)}")
    compiler = _Compiler()
    try:
        tree = Parser(text).tree()
        evaluator = compiler.compile(tree)
    except (ValueError, RecursionError) as error:
        cause = error if isinstance(error, ValueError) else f"it nests deeper than {MAX_DEPTH}"
        raise FormulaError(f"cannot read the formula {shown(text)}: {cause}") from None
    return Formula(
        text, frozenset(compiler.names), compiler.operations, tree.binds_looser_than_sum, evaluator
    )
