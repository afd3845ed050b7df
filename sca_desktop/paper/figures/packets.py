"""Gaussian packets in one dimension: free, between walls and across a potential."""

import math
from math import pi

import numpy as np
from matplotlib.figure import Figure

from sca_desktop.engine import frequency, group_velocity
from sca_desktop.paper.curves import draw_history
from sca_desktop.paper.figure import PaperFigure
from sca_desktop.paper.findings import Claim, Finding, about
from sca_desktop.paper.free_space import (
    THETA,
    base_group_velocity,
    measured_group_velocity,
    series_group_velocity,
)
from sca_desktop.paper.measure import centre_of, peak_velocity, spread_of
from sca_desktop.paper.runs import Runs
from sca_desktop.paper.style import parts_of
from sca_desktop.paper.velocity_charts import Velocity, draw_against_k, draw_error

_TOP_SPEED = group_velocity(pi / 2, THETA, "alternating")
_RING = 400


def _draw_packets(figure: Figure, runs: Runs) -> list[Finding]:
    sparse, dense = runs.film("packet-sparse", 10), runs.film("packet-dense", 20, 8000)
    above, below = parts_of(
        figure, "k = π/8: slow, and it soon spreads", "k = π/2: fast, and it keeps its shape"
    )
    draw_history(above, sparse)
    draw_history(below, dense)
    speed = peak_velocity(dense)
    return [
        Finding(
            "Cells that the peak moves in 2,000 cycles at k = π/8",
            2000 * peak_velocity(sparse),
            Claim("fewer than 200", high=200),
            2000 * group_velocity(pi / 8, THETA, "alternating"),
            "The base velocity would give 200. The time step makes waves this long 2% faster.",
            ".1f",
        ),
        Finding(
            "Velocity of the peak at k = π/2",
            speed,
            about("about 0.26", 0.26, 0.005),
            _TOP_SPEED,
            "A packet this narrow also holds wave numbers beside π/2, and all of those are slower.",
        ),
        Finding(
            "Cycles for one lap of the ring at k = π/2",
            _RING / speed,
            about("about 1,600", 1600, 50),
            _RING / _TOP_SPEED,
            style=",.0f",
        ),
    ]


def _draw_group_velocity(figure: Figure, runs: Runs) -> list[Finding]:
    velocity = Velocity(
        "group velocity",
        measured=lambda k, theta: runs.once(measured_group_velocity, k, theta),
        series=series_group_velocity,
        base=base_group_velocity,
    )
    left, right = figure.subplots(1, 2)
    draw_against_k(left, velocity, pi, [step * pi / 8 for step in range(-7, 8)])
    draw_error(right, velocity, (pi / 8, pi / 4, pi / 2))

    k = pi / 4
    printed = 2 * THETA * math.sin(k) + 4 / 3 * THETA**3 * (2 * math.sin(k) - 3 * math.sin(k) ** 2)
    top = velocity.measured(pi / 2, THETA)
    return [
        Finding("Group velocity at θ = π/24, k = π/2", top, about("about 0.26", 0.26, 0.005), _TOP_SPEED),
        Finding(
            "Its relative error",
            top / (2 * THETA) - 1,
            about("about 1% in size", -0.01, 0.005),
            _TOP_SPEED / (2 * THETA) - 1,
            style=".2%",
        ),
        Finding(
            "Group velocity at k = π/4",
            velocity.measured(k, THETA),
            about(f"{printed:.4f}, by its formula", printed, 0.0002),
            group_velocity(k, THETA, "alternating"),
            "The paper's θ³ term has sin²k where differentiating gives sin³k. The lines use sin³k.",
            ".4f",
        ),
        Finding(
            "Group velocity at k = 5π/4, an alias of −3π/4",
            velocity.measured(5 * pi / 4, THETA),
            Claim("periodic in k, so backwards", high=0),
            group_velocity(5 * pi / 4, THETA, "alternating"),
            style=".4f",
        ),
    ]


def _draw_bounded(figure: Figure, runs: Runs) -> list[Finding]:
    bouncing, crossing = runs.film("packet-reflection", 10), runs.film("packet-refraction", 10)
    above, below = parts_of(figure, "Between two walls", "Across a band of potential, V = 0.24")
    draw_history(above, bouncing, (0, 700, 1390, 2160, 2930, 4000))
    draw_history(below, crossing)

    heading = np.sign(np.diff([centre_of(frame) for frame in bouncing.probability[::10]]))
    potential = np.asarray(crossing.fields.potential)
    band = np.flatnonzero(potential)
    # Between these cycles the packet is inside the band, and clear of both its sides.
    early, late = (crossing.probability[crossing.frame_at(cycle)] for cycle in (600, 760))
    left_over = frequency(pi / 2, THETA, "alternating") - potential.max()
    k_inside = math.acos(math.sin(2 * THETA - left_over) / math.sin(2 * THETA))
    return [
        Finding("Reflections in 4,000 cycles", int(np.count_nonzero(np.diff(heading))), about("2", 2, 0), 2),
        Finding(
            "Width after them, over the width at the start",
            spread_of(bouncing.probability[-1]) / spread_of(bouncing.probability[0]),
            style=".2f",
        ),
        Finding(
            "Share reflected where the band begins",
            late[: band[0]].sum(),
            Claim("the smaller part", high=0.5),
            note="The paper's caption has V = 0.12, and its text 0.24. Its program uses 0.24 radians per "
            "cycle.",
            style=".1%",
        ),
        Finding(
            "Velocity inside the band",
            (centre_of(late[band]) - centre_of(early[band])) / 160,
            Claim("reduced", high=_TOP_SPEED),
            group_velocity(k_inside, THETA, "alternating"),
            "The theory is for the packet's mean wave number, after losing V of its frequency.",
            ".3f",
        ),
    ]


FIGURES = (
    PaperFigure(
        3,
        "packets",
        "Wave packets on a ring",
        "A Gaussian packet with σ = 8 on a ring of 400 cells, at six moments and as a space-time diagram. "
        "With few waves under its envelope it spreads within one lap. At k = π/2, where the speed hardly "
        "depends on k, it does five laps and only grows a tail. Those moments are about a lap apart.",
        ("packet-sparse", "packet-dense"),
        6.2,
        _draw_packets,
    ),
    PaperFigure(
        4,
        "group-velocity",
        "Group velocity",
        "Left: group velocity across the Brillouin zone. Each star is the way that a packet's peak went in "
        "200 cycles; coloured lines are the series to θ³, and dashed lines its first term. The speed is "
        "greatest at k = π/2 and returns to 0 at k = π. Right: the relative distance from that first term.",
        (),
        3.0,
        _draw_group_velocity,
    ),
    PaperFigure(
        5,
        "bounded-packets",
        "Packets between walls",
        "One reflector cell turns the ring into a box. (a) The packet interferes with itself at each wall, "
        "and leaves as it came. (b) A band of potential slows and shortens a wider packet, and each of the "
        "band's sides sends a part back.",
        ("packet-reflection", "packet-refraction"),
        6.2,
        _draw_bounded,
    ),
)
