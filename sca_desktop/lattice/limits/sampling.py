"""Warnings about formulas in t that change faster than they are worked out."""

import re
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from sca_desktop.lattice.limits.cures import AUTOMATIC, shorter_cycles
from sca_desktop.lattice.signals import Signal, Values, signals_of
from sca_desktop.scene import Cure, Fault, Place, Scene, unit_of

_MOST_CYCLES, _MOST_SPLIT_CYCLES, _CHUNKS = 1 << 21, 1 << 15, 16
_DISTORTED = 0.08
"""What lines between the samples may miss of a formula's swings: a sine needs six samples a period."""
_HIDDEN, _WRONG_AREA = 0.2, 0.1
_WITHIN_A_CYCLE = np.array([0.113, 0.371, 0.629, 0.887])
_MOST_SEARCHED_CYCLES, _MOST_SWITCHES, _LOOKS_AT_A_SWITCH = 1 << 19, 1024, 64
_WRONG_PULSE = 0.03
_NUMBER, _MOST_NAMED_TIMES = re.compile(r"\d*\.?\d+(?:[eE][-+]?\d+)?"), 32
_WHOLE_CYCLES = Cure("Count t in whole cycles", ((("physics", "update_every"), 1),))


def sampling_warnings(scene: Scene, cycles: int) -> Iterator[Fault]:
    """The formulas that a scene in cells does not follow during so many cycles."""
    if scene.physics.rule == "paper" or scene.physics.coin or not cycles:
        return
    every = scene.physics.update_every or 1
    for place, signal in signals_of(scene):
        if not scene.scale.scaled and _has_instants(signal, cycles):
            if scene.physics.update_every != 1:
                taken = f"only every {every} cycles" if every > 1 else "in the middle of each cycle"
                yield Fault(place, f"acts only at whole values of t, but t is taken {taken}", _WHOLE_CYCLES)
        elif not scene.physics.discrete and (
            _outruns_a_cycle(signal, cycles, _most_within(scene, place)) or _hides(signal, cycles)
        ):
            step = f", which lasts {unit_of(scene, 'cycles').format(1, 3)}" * scene.scale.scaled
            yield Fault(place, f"changes too fast even for one cycle{step}", shorter_cycles(scene, 16))
        elif every > 1 and _outruns(signal, min(cycles, _MOST_CYCLES), every):
            cause = f"changes too fast to be worked out only every {every} cycles, so a part of it is missed"
            yield Fault(place, cause, AUTOMATIC)
        elif (
            every == 1
            and not scene.physics.discrete
            and (error := _pulse_error(signal, cycles)) > _WRONG_PULSE
        ):
            cause = f"switches within a cycle, so a short pulse is {error:.0%} too strong or too weak"
            yield Fault(place, cause, shorter_cycles(scene, 16 if error > 3 * _WRONG_PULSE else 4))


def _most_within(scene: Scene, place: Place) -> float:
    """The share of a formula's variance that may lie within single cycles.

    A resonant drive of the spin is too strong by half that share, and the error adds up over its flops.
    """
    return 0.06 if place[0] == "elements" and scene.elements[int(place[1])].type == "spin_field" else 0.15


@lru_cache(maxsize=128)
def _has_instants(signal: Signal, cycles: int) -> bool:
    """Whether a formula such as `t % 20 == 0` has a value at a whole t that it has on neither side."""
    times = np.arange(1.0, min(cycles, _MOST_SPLIT_CYCLES))
    if "==" not in signal.formula.text or not times.size:
        return False
    points = signal.telling_points(times, 4)
    before, at, after = (signal(times + aside, points) for aside in (-1e-6, 0, 1e-6))
    return bool((np.abs(at - before) > 1e3 * np.abs(after - before) + 1e-3 * np.abs(at).max()).any())


@lru_cache(maxsize=128)
def _hides(signal: Signal, cycles: int) -> bool:
    """Whether a pulse lies within one cycle, at a time that the formula names. No search would meet it."""
    numbers = [*map(float, _NUMBER.findall(signal.formula.text)), *(value for _, value in signal.variables)]
    named = np.unique(numbers) / signal.scale.time_step
    if not (named := named[(named >= 0) & (named < cycles)][:_MOST_NAMED_TIMES, None]).size:
        return False
    times = np.hstack([named + 1e-4, np.floor(named) + np.arange(-1.5, 3)]).clip(0)
    values = signal(times.ravel(), signal.telling_points(times.ravel(), 4)).reshape(*times.shape, -1)
    peak, around = values[:, 0], values[:, 1:]
    beyond = np.maximum(peak - around.max(axis=1), around.min(axis=1) - peak)
    return bool((beyond > np.ptp(around, axis=1) + 1e-6 * np.abs(values).max()).any())


@lru_cache(maxsize=128)
def _pulse_error(signal: Signal, cycles: int) -> float:
    """The share by which whole cycles miss the area of an energy that is switched on and off."""
    if signal.unit != "rad/cycle":
        return 0.0
    times = np.arange(0.5, min(cycles, _MOST_SEARCHED_CYCLES))
    values = signal(times, points := signal.telling_points(times, 2))
    column = int(np.ptp(values, axis=0).argmax())
    line, steps = values[:, column], np.diff(values[:, column])
    sudden = np.flatnonzero(np.abs(steps) > 0.4 * np.ptp(line))[:_MOST_SWITCHES]
    if not (sudden.size and steps[sudden].min() < 0 < steps[sudden].max()):
        return 0.0
    split = np.union1d(sudden, sudden + 1)
    looks = split[:, None] + (np.arange(_LOOKS_AT_A_SWITCH) + 0.5) / _LOOKS_AT_A_SWITCH
    missed = abs(
        signal(looks.ravel().astype(float), points)[:, column].sum() / _LOOKS_AT_A_SWITCH - line[split].sum()
    )
    area = np.abs(line - np.median(line))[: split[-1] + 1].sum()
    return float(missed / area) if missed > 1e-3 and area else 0.0


def _swing(values: Values) -> Values:
    return np.asarray(np.abs(values - np.median(values, axis=0)).sum(axis=0))


@lru_cache(maxsize=128)
def _outruns(signal: Signal, cycles: int, every: int) -> bool:
    """Whether samples at multiples of `every` miss or distort a formula. A mere delay is no fault."""
    count = -(-cycles // every)
    if count * every > 2 * _MOST_CYCLES:
        count, every = 1, cycles
    times = np.arange(0.5, count * every, dtype=np.float64)
    points = signal.telling_points(times, 8 if cycles < 50_000 else 2)
    true, samples = signal(times, points), signal(np.arange(count + 1.0) * every, points)
    spans = true.reshape(count, every, -1)
    first, last = samples[:-1, None], samples[1:, None]
    noise = 1e-9 * float(np.abs(true).max()) + 1e-12
    widest = max(float(np.ptp(true, axis=0).max()), float(np.ptp(samples, axis=0).max()))
    if widest <= noise:
        return False
    hidden = np.maximum(spans - np.maximum(first, last), np.minimum(first, last) - spans).max()
    chords = np.linspace(true[0], true[-1], len(true))
    if hidden > _HIDDEN * min(widest, float(np.ptp(true - chords, axis=0).max())) + noise:
        return True
    steps = np.diff(true, axis=0)
    turns = (steps > noise).any(axis=0) & (steps < -noise).any(axis=0)
    lines = first + (last - first) * ((np.arange(every) + 0.5) / every)[:, None]
    if (np.abs(spans - lines).sum(axis=(0, 1)) * turns).max() > _DISTORTED * _swing(true).max():
        return True
    # A ramp is only delayed, but what is switched off, or on, may last too long.
    if np.abs(steps).max(initial=0) < widest / every:
        return False
    surplus = np.abs((first - spans).sum(axis=(0, 1))).max()
    return signal.unit == "rad/cycle" and bool(
        surplus > max(_WRONG_AREA * np.abs(true).sum(axis=0).max(), 1e-3)
    )


@lru_cache(maxsize=128)
def _outruns_a_cycle(signal: Signal, cycles: int, most: float) -> bool:
    """Whether a formula has over the share `most` of its variance within single cycles."""
    starts = np.arange(min(cycles, _MOST_SPLIT_CYCLES), dtype=float)
    starts += starts // (_MOST_SPLIT_CYCLES // _CHUNKS) * ((cycles - len(starts)) // (_CHUNKS - 1))
    times = (starts[:, None] + _WITHIN_A_CYCLE).ravel()
    values = signal(times, signal.telling_points(times, 4))
    within = values.reshape(len(starts), len(_WITHIN_A_CYCLE), -1).var(axis=1).mean(axis=0).max()
    steps, noise = np.diff(values, axis=0), 1e-9 * float(np.abs(values).max()) + 1e-12
    turns = bool(((steps > noise).any(axis=0) & (steps < -noise).any(axis=0)).any())
    return turns and bool(within > most * values.var(axis=0).max())
