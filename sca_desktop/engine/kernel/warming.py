"""Compiling, or loading, the kernels of a run before it needs them."""

import numpy as np

from sca_desktop.engine.fields import Fields, Precision
from sca_desktop.engine.kernel.compiler import runs_without_compiling
from sca_desktop.engine.kernel.stepper import Stepper


def warm_up(precision: Precision = "double", axes: int = 2) -> None:
    """Compile or load everything that a run without spin needs."""
    shape = (2,) * axes
    stepper = Stepper(np.zeros(shape), Fields(shape), precision=precision, threads=1)
    stepper.step(1)
    stepper.read()
    stepper.norm()
    stepper.add_probability(np.zeros(shape), 1.0)


def is_compiled(precision: Precision, axes: int) -> bool:
    """Whether such a run can start at once."""
    return runs_without_compiling(lambda: warm_up(precision, axes))
