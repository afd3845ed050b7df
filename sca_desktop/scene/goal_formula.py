"""A goal's formula: a condition on the detectors' readings, as a tree of plain JSON.

A tree is a number, `["reading", name]`, or `[operator, operands...]`. `min`, `max`, `and` and `or` take two
operands or more. A condition counts as 1 or 0, and a comparison with NaN is false.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from typing import Any

import numpy as np

from sca_desktop.scene.errors import shown
from sca_desktop.scene.formula_syntax import KEYWORDS, NAME, FormulaError, Node, Parser

Tree = float | list[Any]

COMPARISONS = ("<", "<=", ">", ">=")
_FUNCTIONS = ("abs", "min", "max", "sqrt")
_DEEPEST = 40
_QUOTED = r'"(?:[^"]|"")*"|\'[^\']*\'|“[^”]*”'
_PIECE = re.compile(
    rf"(?P<quoted>{_QUOTED})|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(?P<percent>\s*%)?"
    r"|(?P<name>[^\W\d²³][^\W²³]*)(?P<call>\s*[(\[])?"
)
_SPELLINGS = {"**": "^", "&&": "and", "&": "and", "||": "or", "|": "or", "!": "not", "~": "not"}
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "neg": np.negative,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
    "not": np.logical_not,
    "abs": np.abs,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "sqrt": np.sqrt,
}


def quoted(name: str) -> str:
    """A detector's name as a formula writes it: in double quotes, unless it is one plain word."""
    piece = _PIECE.fullmatch(name)
    is_plain = piece and piece["name"] == name and name not in KEYWORDS
    return name if is_plain else '"' + name.replace('"', '""') + '"'


def with_names(text: str, new_name: Callable[[str], str]) -> str:
    """The formula with each reading's name put through `new_name`; all else stays as it was typed."""

    def replace(piece: re.Match[str]) -> str:
        name = _name_in(piece)
        return piece.group() if name is None or new_name(name) == name else quoted(new_name(name))

    return _PIECE.sub(replace, text)


def goal_tree(text: str) -> Tree:
    """The tree of a condition, or a `FormulaError` that says why there is none."""
    names: dict[str, str] = {}

    def masked(piece: re.Match[str]) -> str:
        if (name := _name_in(piece)) is not None:
            names[mask := f"_{len(names)}_"] = name
            return f" {mask} "
        return f"{float(piece['number']) / 100:.15g} " if piece["percent"] else piece.group()

    try:
        if not text.strip():
            raise ValueError("it is empty; write a condition such as B > 0.9")
        plain = _PIECE.sub(masked, text)
        if re.search("[\"'“”]", plain):
            raise ValueError("a quotation mark has no partner")
        if re.search(r"(?<![<>])=", plain):
            raise ValueError("readings are never exactly equal; write abs(A - B) < 0.01")
        node = Parser(plain).tree()
        tree = _tree(node, names, 0)
        if not node.is_test:
            raise ValueError("it must be a condition, such as B > 0.9")
        if not names:
            raise ValueError("it names no detector")
    except (ValueError, RecursionError) as error:
        cause = str(error) if isinstance(error, ValueError) else "it nests too deeply"
        cause = re.sub(r"_\d+_", lambda mask: names.get(mask.group(), mask.group()), cause)
        if cause.startswith(("an operator such as", "& joins")):
            cause += '. A name with spaces or signs goes in quotes, as in "left arm" > 0.5'
        raise FormulaError(f"cannot read the goal {shown(text)}: {cause}") from None
    return tree


def readings_in(tree: Tree) -> Iterator[str]:
    """The names that a tree reads, from left to right."""
    if isinstance(tree, list) and tree[0] == "reading":
        yield tree[1]
    elif isinstance(tree, list):
        for operand in tree[1:]:
            yield from readings_in(operand)


def bounds_in(tree: Tree) -> Iterator[float]:
    """The plain numbers with which a tree compares a plain reading."""
    if not isinstance(tree, list) or tree[0] == "reading":
        return
    operands = tree[1:]
    if tree[0] in COMPARISONS and any(isinstance(one, list) and one[0] == "reading" for one in operands):
        yield from (one for one in operands if not isinstance(one, list))
    for operand in operands:
        yield from bounds_in(operand)


def value_of(tree: Tree, readings: Mapping[str, float]) -> float:
    """A tree's value. A reading that is missing is NaN."""
    if not isinstance(tree, list):
        return tree
    if tree[0] == "reading":
        return float(readings.get(tree[1], math.nan))
    with np.errstate(all="ignore"):
        return float(_OPERATIONS[tree[0]](*(value_of(operand, readings) for operand in tree[1:])))


def _name_in(piece: re.Match[str]) -> str | None:
    if text := piece["quoted"]:
        return text[1:-1].replace('""', '"') if text[0] == '"' else text[1:-1]
    return None if piece["call"] or piece["name"] in KEYWORDS else piece["name"]


def _tree(node: Node, names: Mapping[str, str], depth: int) -> Tree:
    if depth > _DEEPEST:
        raise RecursionError
    if node.function is None:
        if node.word in names:
            return ["reading", names[node.word]]
        if NAME.match(node.word) or not math.isfinite(number := float(node.word)):
            raise ValueError(f"{shown(node.word)} is neither a reading nor a finite number")
        return number
    operands = [_tree(operand, names, depth + 1) for operand in node.operands]
    word = _SPELLINGS.get(node.word, node.word)
    if word == "sign":
        return ["neg", *operands] if node.function is np.negative else operands[0]
    if word in COMPARISONS:
        tests = [[sign, *operands[n : n + 2]] for n, sign in enumerate(node.spelling)]
        return tests[0] if len(tests) == 1 else ["and", *tests]
    if word == "call":
        word = node.spelling[0].rpartition(".")[2].lower()
    elif word in KEYWORDS and not all(operand.is_test for operand in node.operands):
        raise ValueError(f'"{word}" takes conditions, as in A > 0.4 and B > 0.4')
    if word not in _OPERATIONS or (node.word == "call" and word not in _FUNCTIONS):
        raise ValueError(
            f"a goal has no {shown(word)}; it may use + - * / ^, comparisons, and, or, not, "
            + ", ".join(_FUNCTIONS)
        )
    return [word, *operands]
