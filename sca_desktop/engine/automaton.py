"""The public face of the engine: arrays in, arrays out, with every argument checked."""

import math
from collections.abc import Sequence
from numbers import Integral
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sca_desktop.engine.fields import Fields, Order, Precision, Rule
from sca_desktop.engine.kernel.stepper import Stepper


class Automaton:
    """A Schrödinger cellular automaton on 1 to 3 periodic axes of even size.

    `psi` is indexed [z, y, x]; it is copied, and not normalised. `theta`, `potential` (radians per cycle)
    and `reflectors` are each a scalar or an array shaped like `psi`. `vector_potential` holds one such
    field per axis, x first, in radians per bond. `order` defaults to the rule's own, and `threads` to
    the cores that the process may use. The result depends neither on `threads` nor on how the cycles
    are divided among calls of `step`.
    """

    def __init__(
        self,
        psi: ArrayLike,
        *,
        theta: ArrayLike = math.pi / 24,
        potential: ArrayLike = 0.0,
        vector_potential: Sequence[ArrayLike] | NDArray[Any] | None = None,
        reflectors: ArrayLike = False,
        rule: Rule = "refined",
        order: Order | None = None,
        precision: Precision = "double",
        threads: int | None = None,
    ) -> None:
        state = _numbers("psi", psi)
        shape = state.shape
        if not 1 <= len(shape) <= 3:
            raise ValueError(f"psi: must have 1 to 3 axes, got {len(shape)}")
        if any(size == 0 or size % 2 for size in shape):
            raise ValueError(f"psi: every axis must have an even size of 2 or more, got shape {shape}")
        _check_choice("rule", rule, get_args(Rule))
        _check_choice("order", order, (*get_args(Order), None))
        _check_choice("precision", precision, get_args(Precision))
        fields = Fields(
            shape,
            rule,
            theta=_field("theta", theta, shape),
            potential=_field("potential", potential, shape),
            phase=None if vector_potential is None else _phases(vector_potential, shape),
            reflectors=_field("reflectors", reflectors, shape, bool),
        )
        if threads is not None:
            threads = _count("threads", threads, least=1)
        self._stepper = Stepper(state, fields, order=order, precision=precision, threads=threads)

    @property
    def psi(self) -> NDArray[np.complex128]:
        """A copy of the state."""
        return self._stepper.read()

    @property
    def cycle(self) -> int:
        """How many cycles have been stepped."""
        return self._stepper.cycle

    def step(self, cycles: int = 1) -> None:
        """Advance the state by `cycles` cycles."""
        self._stepper.step(_count("cycles", cycles, least=0))


def _numbers(name: str, value: ArrayLike) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name}: must be a number or a rectangular array of numbers") from error
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name}: must be a number or an array of numbers, got {array.dtype.name} values")
    if not np.isfinite(array).all():
        raise ValueError(f"{name}: must be finite, got NaN or infinity")
    return array


def _field(name: str, value: ArrayLike, shape: tuple[int, ...], kind: type = float) -> NDArray[Any]:
    array = _numbers(name, value)
    if array.shape not in ((), shape):
        raise ValueError(f"{name}: must be a scalar or shaped like psi, {shape}, got shape {array.shape}")
    if array.dtype.kind == "c" and array.imag.any():
        raise ValueError(f"{name}: must be real, got complex values")
    return array.real.astype(kind)


def _phases(
    components: Sequence[ArrayLike] | NDArray[Any], shape: tuple[int, ...]
) -> tuple[NDArray[Any], ...]:
    expected = f"vector_potential: must hold one field per axis, x first, so {len(shape)} here"
    try:
        count = len(components)
    except TypeError:
        raise TypeError(f"{expected}, got {components!r}") from None
    if count != len(shape):
        raise ValueError(f"{expected}, got {count}")
    return tuple(_field(f"vector_potential[{axis}]", field, shape) for axis, field in enumerate(components))


def _check_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise ValueError(f"{name}: must be one of {', '.join(map(repr, choices))}, got {value!r}")


def _count(name: str, value: object, *, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name}: must be an integer, got {value!r}")
    if int(value) < least:
        raise ValueError(f"{name}: must be {least} or more, got {value}")
    return int(value)
