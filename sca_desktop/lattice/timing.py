"""When a scene's formulas in t are worked out again: at fixed steps, or as often as they need."""

import math
import sys
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.signals import Signal, Values, signals_of
from sca_desktop.scene import Scene

BLOCK, LONGEST_INTERVAL = 4096, 256
"""The cycles that are looked at together, and the most between two updates. Both are powers of two."""
_STEADY = 64
"""So many intervals are equally long, since the errors of a periodic drive cancel only then."""
_POINTS = 12
_PHASE_SLIP = 0.016
"""An energy's change in an interval, times its length. The phase is then never off by more than 1/8 of it."""
_BEND = 0.002
"""How far a formula may leave its chord in an interval, as a share of its swing: 50 samples a period."""
_SLOW = 32
FARTHEST_MOVE = 0.05
"""The cells that anything may move in one interval."""
_USUAL_CELLS_PER_WAVE, _FIRST_CELLS_PER_WAVE = 30, 6


def shown_time(scene: Scene, cycle: int) -> int:
    """The t, in cycles, at which to draw a scene's elements."""
    return cycle - cycle % (scene.physics.update_every or 1)


class Schedule:
    """The intervals of a scene in cells, in each of which its formulas keep one value.

    They depend only on the formulas, and not on the length of the run or on how it is divided.
    """

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self.automatic = scene.physics.update_every is None
        self._block: tuple[int, NDArray[np.int64]] | None = None

    def stretch(self, cycle: int) -> tuple[int, int]:
        """The length of the interval that holds a cycle, and the cycle up to which all are so long.

        An interval starts at a multiple of its length.
        """
        if every := self._scene.physics.update_every:
            return every, sys.maxsize
        block, offset = divmod(cycle, BLOCK)
        if self._block is None or self._block[0] != block:
            self._block = block, self._intervals(block)
        lengths = self._block[1][offset:]
        return int(lengths[0]), cycle + (int(np.argmax(lengths != lengths[0])) or len(lengths))

    def moment(self, cycle: int) -> float:
        """The t that holds during a cycle: the middle of an automatic interval, the start of a fixed one."""
        every = self.stretch(cycle)[0]
        return cycle - cycle % every + (every / 2 if self.automatic else 0)

    @cached_property
    def _signals(self) -> set[Signal]:
        return {signal for _, signal in signals_of(self._scene)}

    def _intervals(self, block: int) -> NDArray[np.int64]:
        scale, size = self._scene.scale, max(self._scene.grid.size)
        # On finer cells the intervals must shrink too, or results would not tend to the continuum's.
        cells_per_wave = (scale.shortest_wavelength or size * scale.cell / 8) / scale.cell
        usual = _FIRST_CELLS_PER_WAVE if scale.for_extrapolation else _USUAL_CELLS_PER_WAVE
        fineness = min(usual / cells_per_wave, 1.0) if scale.scaled else 1.0
        allowed = np.full(BLOCK, float(LONGEST_INTERVAL))
        for signal in self._signals:
            allowed = np.minimum(allowed, _allowed(signal, block, size, fineness))
        lengths, length = np.ones(BLOCK, np.int64), 2
        while length <= LONGEST_INTERVAL:
            window = min(_STEADY * length, BLOCK)
            lengths[np.repeat(allowed.reshape(-1, window).min(axis=1) >= length, window)] = length
            length *= 2
        return lengths


@lru_cache(maxsize=256)
def _allowed(signal: Signal, block: int, size: int, fineness: float) -> Values:
    """For each cycle of a block, the longest interval that follows a formula there."""
    cycles = block * BLOCK + np.arange(-1, BLOCK + 1).clip(-block * BLOCK) + 0.5
    values = np.ascontiguousarray(signal(cycles, signal.telling_points(cycles, _POINTS)).T)
    steps = np.diff(values)
    if block == 0:
        steps[:, 0] = steps[:, 1]
    rate, bend = np.abs(steps).max(axis=0), np.abs(np.diff(steps)).max(axis=0)
    rate = np.maximum(rate[:-1], rate[1:])
    chords = np.linspace(values[:, 1], values[:, -1], BLOCK + 1, axis=1)
    largest = float(np.abs(values).max())
    swing = max(float(np.abs(values[:, 1:] - chords).max()), 1e-9 * largest, 1e-12)
    sliding = math.inf
    if not signal.uniform:
        rates, bends, sliding = _everywhere(signal, cycles)
        rate, bend = np.maximum(rate, rates), np.maximum(bend, bends)
    with np.errstate(divide="ignore", over="ignore"):
        smooth = np.sqrt(8 * _BEND * swing / bend)
        # What is slow beside a block already has tiny errors, which fall with the step.
        smooth *= fineness if smooth.min() < _SLOW else 1
        if signal.unit in ("rad/cycle", "1/cycle"):
            gentle = fineness * np.sqrt(_PHASE_SLIP / rate)
        elif signal.unit or signal.uniform:
            gentle = _largest_step(signal, size, largest, fineness) / rate
        else:  # A condition, which only its edge can tell of.
            gentle = np.where(rate > 0, 1.0, np.inf) if math.isinf(sliding) else np.full(BLOCK, np.inf)
    return np.asarray(np.minimum(np.minimum(smooth, gentle), sliding))


def _largest_step(signal: Signal, size: int, largest: float, fineness: float) -> float:
    """By how much a number that is no energy may change in one interval."""
    if signal.unit == "°":
        return math.degrees(min(2 * FARTHEST_MOVE / size, 0.02))
    if signal.unit == "h/q per cell":
        return 0.002 * fineness / size
    if signal.unit == "cells":
        return FARTHEST_MOVE
    return fineness * (0.002 if signal.unit == "h/q" else 0.005 * max(largest, 1e-12))


def _everywhere(signal: Signal, cycles: Values) -> tuple[Values, Values, float]:
    """What a few points miss of a narrow feature that travels, from a few looks at all of them.

    They are each cycle's largest change and bend, and the interval that a sharp edge allows.
    """
    dense = signal.dense_points()
    points, shape = dense.reshape(len(dense), -1), dense.shape[1:]
    spacing = max(high - low for low, high in signal.box) / shape[0]
    looks = np.array([3, 1361, 2459, 3833])
    rates, bends, speed = [], [], 0.0
    for look in looks:
        now, *later = signal(cycles[look + np.array([0, 1, 2, 16, 256])], points)
        changed = [np.count_nonzero(one != now) for one in later]
        if 4 * changed[0] < changed[-1]:
            edge = sum(np.count_nonzero(np.diff(now.reshape(shape), axis=axis)) for axis in range(len(shape)))
            moves = [count / lag for count, lag in zip(changed[2:], (16, 256), strict=True)]
            speed = max(speed, spacing * max(moves) / edge) if edge else speed
        rates.append(np.abs(later[0] - now).max())
        bends.append(np.abs(later[1] - 2 * later[0] + now).max())
    every = np.arange(BLOCK)
    sliding = 2 * FARTHEST_MOVE / speed if speed else math.inf
    return np.interp(every, looks, rates), np.interp(every, looks, bends), sliding
