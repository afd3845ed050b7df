"""Phase and group velocity on an empty ring: measured, and by the paper's series."""

import math

import numpy as np

from sca_desktop.engine import Field
from sca_desktop.paper.measure import frequency_of, peak_velocity
from sca_desktop.paper.runs import Reals, record
from sca_desktop.scene import Scene

THETA = math.pi / 24
"""The time step of every experiment in the paper."""


def _ring(cells: int, theta: float, source: dict[str, object]) -> Scene:
    return Scene(
        grid={"size": [cells], "edges": "periodic"},
        physics={"rule": "paper", "theta": theta},
        elements=[source],
    )


def measured_frequency(k: float, theta: float) -> float:
    """ω of a plane wave, for a `k` that is a multiple of π/16."""
    return frequency_of(record(_ring(32, theta, {"type": "plane_wave", "k": [k]}), every=2, cycles=200))


def measured_group_velocity(k: float, theta: float) -> float:
    """How far a packet's peak moves per cycle in 200 cycles. The packet is wide, so its `k` is sharp."""
    packet = {"type": "packet", "center": [1000], "sigma": 150, "k": [k]}
    return peak_velocity(record(_ring(2000, theta, packet), every=200, cycles=200))


def base_frequency(k: Field, theta: Field) -> Reals:
    """ω on the lattice as the time step goes to 0."""
    return np.asarray(4 * theta * np.sin(k / 2) ** 2)


def series_frequency(k: Field, theta: Field) -> Reals:
    """ω to third order in θ."""
    return np.asarray(base_frequency(k, theta) + 4 / 3 * theta**3 * np.cos(k) * np.sin(k) ** 2)


def base_group_velocity(k: Field, theta: Field) -> Reals:
    return np.asarray(2 * theta * np.sin(k))


def series_group_velocity(k: Field, theta: Field) -> Reals:
    """The slope of `series_frequency`. The paper prints sin²k where this has sin³k."""
    return np.asarray(base_group_velocity(k, theta) + 4 / 3 * theta**3 * (2 * np.sin(k) - 3 * np.sin(k) ** 3))
