"""From a formula's text to a tree of operations.

The grammar joins those of Python, JavaScript and Mathematica, so no one language's parser can read it. Where
they disagree on a spelling, it is refused with advice.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from sca_desktop.scene.errors import shown
from sca_desktop.scene.formula_functions import COMMA_ADVICE, PREFIXES, counted, folded, function_named

MAX_DEPTH = 150
KEYWORDS = ("and", "or", "not")
NAME = re.compile(r"[^\W\d]\w*")

_TYPESET = str.maketrans(
    {"π": " pi ", "×": "*", "·": "*", "⋅": "*", "÷": "/", "−": "-", "–": "-", "^": "**"}
    | {"²": "**2 ", "³": "**3 ", "≤": "<=", "≥": ">=", "≠": "!=", "√": " sqrt"}
)
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?(?:j(?!\w))?)"
    rf"|(?P<name>(?:(?:{'|'.join(map(re.escape, PREFIXES))})\.)?{NAME.pattern})"
    r"|(?P<sign>\*\*|//|[=!]==|[<>=!]=|&&|\|\||[-+*/%<>(),\[\]{}?:&|!~])|(?P<stray>\S)"
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_ONLY_JAVASCRIPT = frozenset({"?", "&&", "||", "!", "===", "!=="})
"""Of the languages that have a % operator."""

_CHOICE, _OR, _AND, _NOT, _BAR, _AMPERSAND, _COMPARISON, _SUM, _PRODUCT, _SIGN, _POWER = range(1, 12)
_COMPARISONS = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "===": np.equal,
    "!=": np.not_equal,
    "!==": np.not_equal,
}
_BINDING = {
    "?": _CHOICE,
    "if": _CHOICE,
    "or": _OR,
    "||": _OR,
    "and": _AND,
    "&&": _AND,
    "|": _BAR,
    "&": _AMPERSAND,
    **dict.fromkeys(_COMPARISONS, _COMPARISON),
    "+": _SUM,
    "-": _SUM,
    "*": _PRODUCT,
    "/": _PRODUCT,
    "//": _PRODUCT,
    "%": _PRODUCT,
    "**": _POWER,
}
_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "//": np.floor_divide,
    "%": np.mod,
    "**": np.power,
}
_CONNECTIVES: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(("and", "&"), counted(folded(np.logical_and))),
    **dict.fromkeys(("or", "|"), counted(folded(np.logical_or))),
    # As in JavaScript, these give the operand that decides, which for tests is 0 or 1.
    "&&": folded(lambda a, b: np.where(a, b, a)),
    "||": folded(lambda a, b: np.where(a, a, b)),
}
_MISPLACED = "it is incomplete, or an operator is misplaced"
_ADVICE_ON_SIGNS = {
    "=": "to compare, write ==",
    "|": "for an absolute value, write abs(...)",
    "!": "for a factorial, write gamma(n + 1)",
    "{": "group with round brackets",
    "[": "group with round brackets",
}


class FormulaError(ValueError):
    """A formula cannot be read, or has no usable value."""


@dataclass(frozen=True)
class Node:
    """An operation on other nodes; or, with no `function`, the number or name in `word`."""

    word: str
    function: Callable[..., Any] | None = None
    operands: tuple["Node", ...] = ()
    is_test: bool = False
    """Whether its value is true or false."""
    bracketed: bool = False
    spelling: tuple[str, ...] = ()
    """What `word` leaves out: a call's name, or all the signs in a chain of comparisons."""

    @property
    def binds_looser_than_sum(self) -> bool:
        binding = _NOT if self.word in ("not", "!") else _BINDING.get(self.word, _SUM)
        return binding < _SUM and self.function is not None and not self.bracketed


def _agreed_remainder(a: Any, b: Any) -> Any:
    remainder = np.mod(a, b)
    if np.any(np.abs(remainder - np.fmod(a, b)) > 0):
        raise FormulaError(
            "% of a negative number differs between languages; "
            "write mod(a, b) for the sign of b, or fmod(a, b) for the sign of a, as in JavaScript"
        )
    return remainder


class Parser:
    """A reader of one formula, by precedence climbing. It raises ValueError with the cause alone."""

    def __init__(self, text: str) -> None:
        tokens = list(_TOKEN.finditer(text.translate(_TYPESET)))
        self.words = [token.group() for token in tokens]
        self.is_operand = [token.lastgroup != "sign" and token.group() not in KEYWORDS for token in tokens]
        self.position = 0
        self.depth = 0
        for stray in (token["stray"] for token in tokens if token["stray"]):
            advice = f"; {_ADVICE_ON_SIGNS[stray]}" if stray in _ADVICE_ON_SIGNS else ""
            raise ValueError(f"{shown(stray)} has no meaning{advice}")
        if any(self.words.count(left) != self.words.count(right) for left, right in _CLOSING.items()):
            raise ValueError("its brackets do not match")
        self.prefixes = {token["name"].rpartition(".")[0] for token in tokens if token["name"]} - {""}

    def tree(self) -> Node:
        node = self.expression()
        self.expect("")
        return node

    @property
    def ahead(self) -> str:
        return self.words[self.position] if self.position < len(self.words) else ""

    def take(self) -> str:
        word = self.ahead
        self.position += 1
        return word

    def expect(self, wanted: str) -> None:
        word = self.take()
        if word == wanted:
            return
        if word == ",":
            raise ValueError(f"a comma is ambiguous here; {COMMA_ADVICE}")
        if wanted in (":", "else") and word in ("", *_CLOSING.values()):
            raise ValueError(f'a conditional needs "{wanted}" and a second value')
        if word and (word in _CLOSING or self.is_operand[self.position - 1]):
            raise ValueError(f"an operator such as * is missing before {shown(word)}")
        raise self.misplaced(word)

    def misplaced(self, word: str) -> ValueError:
        return ValueError(_MISPLACED + (f"; {_ADVICE_ON_SIGNS[word]}" if word in _ADVICE_ON_SIGNS else ""))

    def expression(self, loosest: int = _CHOICE) -> Node:
        """The operand ahead, with all operators after it that bind at least as tightly as `loosest`."""
        self.depth += 1
        if self.depth > MAX_DEPTH + 200:  # Brackets nest here, but add nothing to the tree.
            raise RecursionError
        node = self.operand(loosest)
        while (binding := _BINDING.get(self.ahead, 0)) >= loosest:
            if binding == _CHOICE:
                node = self.conditional(node)
            elif binding == _COMPARISON:
                node = self.comparison(node)
            elif binding < _COMPARISON:
                node = self.connection(node, binding)
            else:
                sign = self.take()
                node = self.arithmetic(sign, node, self.expression(_SIGN if sign == "**" else binding + 1))
        self.depth -= 1
        return node

    def operand(self, loosest: int) -> Node:
        word = self.take()
        if word in ("+", "-"):
            return Node("sign", np.negative if word == "-" else np.positive, (self.expression(_SIGN),))
        if word in ("!", "~") or (word == "not" and loosest <= _NOT):
            return self.negation(word)
        if word == "(":
            node = replace(self.expression(), bracketed=True)
            self.expect(")")
        elif word and self.is_operand[self.position - 1]:
            node = Node(word, is_test=word.lower() in ("true", "false"))
        else:
            raise self.misplaced(word)
        if self.ahead in ("(", "[") and node.function is None:
            if not NAME.match(node.word):
                raise ValueError(f"an operator such as * is missing after {shown(node.word)}")
            return self.call(node.word)
        return node

    def negation(self, word: str) -> Node:
        operand = self.expression(_NOT if word == "not" else _SIGN)
        if word == "~" and not operand.is_test:
            raise ValueError("~ takes a comparison in brackets, as in ~(x > 0)")
        if word == "!" and not operand.is_test and _BINDING.get(self.ahead, 0) >= _COMPARISON:
            raise ValueError("languages differ on how far ! reaches; add brackets, as in !(x > 0)")
        return Node(word, counted(np.logical_not), (operand,), is_test=True)

    def conditional(self, first: Node) -> Node:
        sign = self.take()
        second = self.expression()
        self.expect(":" if sign == "?" else "else")
        test, value = (first, second) if sign == "?" else (second, first)
        other = self.expression()
        where = function_named("if", 3, square=False).compute
        return Node(sign, where, (test, value, other), value.is_test and other.is_test)

    def comparison(self, first: Node) -> Node:
        signs, operands = [], [first]
        while self.ahead in _COMPARISONS:
            signs.append(self.take())
            operands.append(self.expression(_SUM))
        tests = [counted(_COMPARISONS[sign]) for sign in signs]

        def chain(*values: Any) -> Any:
            return reduce(np.multiply, (test(values[n], values[n + 1]) for n, test in enumerate(tests)))

        return Node(signs[0], chain, tuple(operands), is_test=True, spelling=tuple(signs))

    def connection(self, first: Node, binding: int) -> Node:
        sign, operands = self.ahead, [first]
        while self.ahead == sign:
            self.take()
            operands.append(self.expression(binding + 1))
        all_tests = all(operand.is_test for operand in operands)
        # NumPy binds & and | tighter than a comparison, and JavaScript looser. Between comparisons of
        # numbers only the second makes sense; between comparisons of tests both do.
        two_readings = any(
            part.word in _COMPARISONS and not part.bracketed and any(side.is_test for side in part.operands)
            for part in operands
        )
        if sign in ("&", "|") and (two_readings or not all_tests):
            raise ValueError(f"{sign} joins comparisons; add brackets, as in 2*((x > 0) {sign} (y > 0))")
        return Node(sign, _CONNECTIVES[sign], tuple(operands), all_tests or sign in KEYWORDS)

    def arithmetic(self, sign: str, left: Node, right: Node) -> Node:
        function = _ARITHMETIC[sign]
        if sign == "%" and self.prefixes == {"Math"}:
            function = np.fmod
        elif sign == "%" and ("Math" in self.prefixes or not _ONLY_JAVASCRIPT.isdisjoint(self.words)):
            function = _agreed_remainder
        elif sign == "**" and left.is_test and right.is_test and self.is_foreign:
            raise ValueError("^ is a power here; for either but not both, write xor(a, b)")
        return Node(sign, function, (left, right))

    @property
    def is_foreign(self) -> bool:
        """Whether it is spelt in a language where ^ is no power."""
        return bool(self.prefixes) or not (_ONLY_JAVASCRIPT | {"&", "|", "~"}).isdisjoint(self.words)

    def items(self, lists: bool) -> list[Node]:
        """What stands between the bracket ahead and its partner. It may hold `lists` in braces."""
        closing, items = _CLOSING[self.take()], []
        while self.ahead != closing:
            if lists and self.ahead == "{":
                items.append(Node("{", operands=tuple(self.items(lists))))
            else:
                items.append(self.expression())
            if self.ahead != ",":
                break
            self.take()
        self.expect(closing)
        return items

    def call(self, name: str) -> Node:
        square, first = self.ahead == "[", self.position
        unpack = _UNPACKED.get(name.lower()) if square else None
        arguments = unpack(self.items(lists=True)) if unpack else self.items(lists=False)
        if any(argument.word == "{" for argument in arguments):
            raise ValueError(f"{name} has a list where a number belongs")
        decimal_comma = re.search(r"\d,\d", "".join(self.words[first : self.position])) is not None
        function = function_named(name, len(arguments), square, decimal_comma)
        return Node("call", function.compute, tuple(arguments), function.is_test, spelling=(name,))


def _is_pair(node: Node) -> bool:
    return node.word == "{" and len(node.operands) == 2


def _clip_arguments(items: list[Node]) -> list[Node]:
    if len(items) == 2 and _is_pair(items[1]):
        return [items[0], *items[1].operands]
    if len(items) not in (1, 3):
        raise ValueError("write Clip[x, {low, high}]")
    return items


def _piecewise_arguments(items: list[Node]) -> list[Node]:
    if len(items) not in (1, 2) or items[0].word != "{" or not all(map(_is_pair, items[0].operands)):
        raise ValueError("write Piecewise[{{value, condition}, ...}, otherwise]")
    return [
        *(part for pair in items[0].operands for part in pair.operands[::-1]),
        *(items[1:] or [Node("0")]),
    ]


_UNPACKED = {"clip": _clip_arguments, "piecewise": _piecewise_arguments}


def substituted(text: str, name: str, replacement: str) -> str:
    """A formula's text with `replacement` for the variable `name`; all else stays as it was typed."""
    # Typeset signs such as ² count as letters, so they are masked while the tokens are found.
    masked = text.translate(dict.fromkeys(_TYPESET, "*") | dict.fromkeys(map(ord, "π²³"), ")"))
    places, after_operand = [], False
    for token in _TOKEN.finditer(masked):
        # After an operand, `if` and `else` are operators; elsewhere they may be parameters.
        is_operand = token.lastgroup != "sign" and token.group() not in KEYWORDS and not after_operand
        if is_operand and token["name"] == name and not masked[token.end() :].lstrip().startswith(("(", "[")):
            places.append(token.span())
        after_operand = is_operand or token.group() in _CLOSING.values()
    for start, end in reversed(places):
        text = text[:start] + replacement + text[end:]
    return text
