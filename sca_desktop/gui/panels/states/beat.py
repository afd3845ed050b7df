"""The beat of a mix of stationary states, and a run that shows it."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from sca_desktop.gui.panels.states.search import Level
from sca_desktop.lattice import in_cells, stepped_size
from sca_desktop.scene import Scene, edits, significant

BEATS_IN_A_RUN = 2
"""A whole number, so that the run loops without a jump."""
_FRAMES_OF_A_RUN = 400
_MOST_WORK, _LEAST_CELLS = 5e10, 1000
"""Cells times cycles. A step of a shorter line is no quicker."""


def beat_of(scene: Scene, levels: Iterable[Level]) -> float | None:
    """The period of the slowest beat between neighbours among `levels`, of those that a run can show."""
    cells = in_cells(scene)
    cycles = _MOST_WORK / max(math.prod(stepped_size(cells)), _LEAST_CELLS) / BEATS_IN_A_RUN
    slowest = math.tau / (cycles * cells.scale.time_step)
    gaps = (high - low for low, high in pairwise(sorted(level.frequency for level in levels)))
    return max((math.tau / gap for gap in gaps if gap > slowest), default=None)


def gain_of(levels: Sequence[Level]) -> float:
    """By what share the automaton beats faster than h/ΔE of the listed energies, in lattice units."""
    spread = np.ptp([level.energy for level in levels])
    return float(np.ptp([level.frequency for level in levels]) / spread - 1) if spread else 0.0


def fitted_to(scene: Scene, beat: float) -> Scene:
    """The scene with a run of two beats, played in a few seconds."""
    scene = edits.lasting(scene, significant(BEATS_IN_A_RUN * beat, 4))
    pace = None if scene.units.real else max(round(scene.run.cycles / _FRAMES_OF_A_RUN), 1)
    return edits.changed(scene, ("run", "cycles_per_frame"), pace)
