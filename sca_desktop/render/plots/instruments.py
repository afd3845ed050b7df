"""Plots of what a run measures, in the scene's units: screens, detectors, and means over time."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sca_desktop.analysis import fraunhofer_curve, hits_on, hits_per_sum
from sca_desktop.lattice import inventory_of
from sca_desktop.render.picture.shot import Shot
from sca_desktop.render.plots.model import Bar, Curve, CurveStyle, Plot, PlotAxis, range_with_zero
from sca_desktop.render.plots.patterns import middle_line, pattern_label
from sca_desktop.scene import unit_of
from sca_desktop.simulation import Samples, Snapshot, TimeSeries, Topic, named_pairs

_LATTICE_UNITS: dict[Topic, str] = {
    "position": "cells",
    "position spread": "cells",
    "momentum": "rad/cell",
    "momentum spread": "rad/cell",
    "energy": "rad/cycle",
}
_BESIDE_EMITTERS: dict[Topic, str] = {"detectors": "rate / rate sent", "probability": "particles"}
_BINS = 80
_X_MARGIN, _Y_MARGIN = 0.01, 0.06
# Rounding errors, and the faint tail that runs ahead of a wave, must not fill a plot.
_LEAST_SPAN, _LEAST_SCREEN_SPAN, _LEAST_SHOT_SPAN = 1e-3, 1e-6, 0.01
_NOISE, _SINGLE_NOISE = 1e-12, 1e-9
_LEAST_ENTANGLEMENT = 0.6
_FORERUNNER = 5e-5
_HEADROOM = 1.05
_MOST_IN_A_SHOT = 6
"""The instruments for which a picture's key has room."""


def reading(probability: float, as_share: bool, single: bool = False) -> str:
    """A reading to three digits: a percentage, or a plain number where an emitter leaves no total.

    What rounding alone could give, in double or `single` precision, reads as 0.
    """
    if math.isnan(probability):
        return "—"
    sign, number = ("%", 100 * probability) if as_share else ("", probability)
    if probability < (_SINGLE_NOISE if single else _NOISE):
        return f"0{sign}"
    if number >= 999.5:
        return f"{number:,.0f}{sign}"
    return f"{number:#.3g}".rstrip(".").replace("e-0", "e-") + sign


def detector_reading(snapshot: Snapshot, name: str) -> str:
    """A detector's share as text. Until the run ends, the faint tail that runs ahead of a wave reads 0."""
    if snapshot.pair:  # A mean number, of up to 2.
        return f"{snapshot.shares[name]:.3f} particles"
    return chance_text(snapshot, snapshot.shares[name])


def chance_text(snapshot: Snapshot, share: float) -> str:
    """A probability at a moment of a run, as a percentage."""
    if share < _FORERUNNER and snapshot.cycle < snapshot.scene.run.cycles:
        return "0%"
    return reading(share, True, snapshot.psi.dtype == np.complex64)


def time_plot(topic: Topic, samples: Samples, snapshot: Snapshot) -> Plot:
    """The plot of one topic over time. `snapshot` is the run's present, which gives the key its values."""
    scene = snapshot.scene
    time, unit = unit_of(scene, "cycles"), unit_of(scene, _LATTICE_UNITS.get(topic, ""))
    emits = bool(inventory_of(scene).drives)
    cycles, series = samples.of(topic)
    single = snapshot.psi.dtype == np.complex64
    if topic == "position":  # From the scene's origin, and not from the first cell.
        axes = [*range(scene.grid.axes)] * scene.physics.particles
        starts = (unit_of(scene, "cells", axis).offset / unit.factor for axis in axes)
        series = {name: one + start for (name, one), start in zip(series.items(), starts, strict=False)}
    if topic == "detectors":
        values = {name: detector_reading(snapshot, name).split()[0] for name in snapshot.detectors}
    elif topic == "coincidences":
        chances = named_pairs(snapshot.pair.coincidences if snapshot.pair else {})
        values = {name: chance_text(snapshot, chance) for name, chance in chances.items()}
    elif topic == "probability":
        budget = snapshot.norm, snapshot.absorbed, snapshot.emitted
        values = {
            name: reading(value, not emits, single) for name, value in zip(series, budget, strict=False)
        }
        series = {name: one for name, one in series.items() if name != "emitted" or emits or np.nansum(one)}
    else:
        # The axis has the unit, and a mean that is 0 by symmetry should not read as its rounding error.
        highest = range_with_zero(map(np.abs, series.values()))[1]
        highest = 1.0 if topic == "entanglement" else highest
        decimals = max(3 - math.floor(math.log10(max(highest, _LEAST_SPAN) * unit.factor)), 0)
        now = int(np.abs(np.nan_to_num(cycles, nan=-np.inf) - snapshot.cycle).argmin()) if series else 0
        last = {name: round(float(one[now]) * unit.factor, decimals) + 0.0 for name, one in series.items()}
        values = {name: f"{value:g}" for name, value in last.items() if math.isfinite(value)}
    curves = tuple(
        Curve(name, cycles * time.factor, one * unit.factor, colour, value=values.get(name, ""))
        for colour, (name, one) in enumerate(series.items())
    )
    furthest = range_with_zero([cycles])[1]
    end = max(scene.run.cycles, snapshot.cycle, furthest, 1) * time.factor
    x = PlotAxis(time.labelled("time"), 0.0, end, _X_MARGIN)
    label = _BESIDE_EMITTERS.get(topic, unit.symbol) if emits else unit.symbol
    label = "particles" if snapshot.pair and topic == "detectors" else label
    here = (snapshot.cycle * time.factor,) if furthest > snapshot.cycle else ()
    least = _LEAST_ENTANGLEMENT if topic == "entanglement" else _LEAST_SPAN * unit.factor
    return Plot(x, _axis_for(curves, label, least), curves, here=here)


def series_plots(series: TimeSeries) -> list[Plot]:
    """The plots of a recorded time series, in the units that it holds."""
    samples, time = Samples(tuple(series.values), int(series.cycles.max(initial=1))), series.time
    topics: list[Topic] = ["detectors" if series.detectors else "probability", "position", "momentum"]
    if "purity" in series.observables:
        topics[0], topics[2] = "coincidences" if series.coincidences else topics[0], "entanglement"
    plots = []
    for topic in topics:
        named = samples.of(topic)[1].items()
        if curves := tuple(Curve(name, time, values, colour) for colour, (name, values) in enumerate(named)):
            plots.append(Plot(PlotAxis("time", time[0], time[-1]), _axis_for(curves, topic, 1e-9), curves))
    return plots


def screens_plot(snapshot: Snapshot, with_hits: bool = True) -> Plot:
    """The plot of each screen's pattern, with its Fraunhofer curve and its hits if it asks for them."""
    scene, screens = snapshot.scene, inventory_of(snapshot.scene).screens
    patterns = {name: middle_line(pattern) for name, pattern in snapshot.screens.items() if name in screens}
    factors = {name: scene.scale.screen_factor(len(screens[name].start)) for name in patterns}
    length = unit_of(scene, "cells")
    curves: dict[str, Curve] = {}

    def add(
        name: str, y: NDArray[np.float64], colour: int | None, style: CurveStyle, value: str = ""
    ) -> None:
        curves[name] = Curve(
            name, np.arange(len(y), dtype=np.float64) * spacing, y * factor, colour, style, value
        )

    def unused(name: str) -> str:
        return unused(name + "′") if name in curves or name in patterns else name

    for number, (name, pattern) in enumerate(patterns.items()):
        owner, highest = f"{name}: " * (len(patterns) > 1), float(pattern.max())
        spacing, factor = screens[name].spacing * length.factor, factors[name]
        add(
            name,
            pattern,
            number,
            "solid" if len(pattern) > 1 else "dots",
            f"{round(highest, 6) * factor:.3g}",
        )
        if (predicted := fraunhofer_curve(scene, name, len(pattern))) is not None:
            add(unused(f"{owner}Fraunhofer"), predicted * highest, None, "dashes")
        if with_hits and screens[name].particles and not screens[name].plane:
            places = hits_on(scene, name, pattern)[:, 0]
            density = _histogram(places, len(pattern)) / hits_per_sum(scene, name)
            add(unused(f"{owner}hits"), density, len(patterns) + number, "dots", f"{len(places):,}")
    reach = max([length.factor, *(float(curve.x[-1]) for curve in curves.values())])
    x = PlotAxis(length.labelled("position"), 0.0, reach, _X_MARGIN)
    drawn = tuple(curves.values())
    return Plot(
        x,
        _axis_for(drawn, pattern_label(scene), _LEAST_SCREEN_SPAN * max(factors.values(), default=1.0)),
        drawn,
    )


def shot_screens_plot(shot: Shot) -> Plot:
    """The screens' plot for a picture: a shorter key, and a range that holds still through a clip."""
    snapshot = shot.frame.snapshot
    shown = dict(list(snapshot.screens.items())[:_MOST_IN_A_SHOT])
    plot = screens_plot(replace(snapshot, screens=shown), with_hits=False)
    highest = range_with_zero([*shown.values(), shot.readings.screen_top if shot.readings else 0.0])[1]
    screens = inventory_of(snapshot.scene).screens
    factor = max(
        (snapshot.scene.scale.screen_factor(len(one.start)) for one in screens.values()), default=1.0
    )
    return Plot(
        replace(plot.x, margin=0.0),
        PlotAxis(high=factor * _HEADROOM * max(highest, _LEAST_SCREEN_SPAN)),
        tuple(
            replace(one, value=pattern_label(snapshot.scene)) if one.name in shown else replace(one, name="")
            for one in plot.curves
        ),
    )


def shot_detectors_plot(shot: Shot) -> Plot:
    """The detectors' plot for a picture: curves if the readings so far are known, else bars."""
    snapshot, readings = shot.frame.snapshot, shot.readings
    shown = enumerate(list(snapshot.shares.items())[:_MOST_IN_A_SHOT])
    bars = tuple(
        Bar(name, value, colour, detector_reading(snapshot, name)) for colour, (name, value) in shown
    )
    if readings is None or readings.span[0] == readings.span[1]:
        return Plot(PlotAxis(high=max([1.0, *(bar.length for bar in bars)])), bars=bars)
    factor, places = 100, np.array([place for place, _ in readings.points], float)

    def curve(bar: Bar) -> Curve:
        course = np.array([values.get(bar.name, 0.0) for _, values in readings.points], float)
        return Curve(bar.name, places, factor * course, bar.colour, value=bar.value)

    top = factor * _HEADROOM * max(readings.detector_top, _LEAST_SHOT_SPAN)
    x, y = PlotAxis(readings.label, *readings.span), PlotAxis(high=top, suffix="%")
    return Plot(x, y, tuple(map(curve, bars)))


def _axis_for(curves: tuple[Curve, ...], label: str, least_span: float) -> PlotAxis:
    low, high = range_with_zero(curve.y for curve in curves)
    return PlotAxis(label, low, max(high, low + least_span), _Y_MARGIN)


def _histogram(places: NDArray[np.float64], steps: int) -> NDArray[np.float64]:
    """Hits per step, at the middle of each bin."""
    width = steps // _BINS | 1
    edges = np.arange(0, steps + 1, width)
    density = np.full(steps, np.nan)
    density[edges[:-1] + width // 2] = np.histogram(places, edges - 0.5)[0] / width
    return density
