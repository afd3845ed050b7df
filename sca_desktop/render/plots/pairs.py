"""The plots beside a picture of two particles: their coincidences, and their entanglement."""

from collections.abc import Callable, Mapping

import numpy as np

from sca_desktop.lattice import inventory_of
from sca_desktop.render.picture.shot import Shot
from sca_desktop.render.plots.instruments import chance_text
from sca_desktop.render.plots.model import Bar, Curve, Plot, PlotAxis
from sca_desktop.scene import Scene
from sca_desktop.simulation import Snapshot, named_pairs, purity_of

_ENTANGLEMENT = "1 − purity"
_MOST_CURVES = 6


def plotted(snapshot: Snapshot) -> Mapping[str, float]:
    """What a picture plots of a moment: the detectors' shares, or a pair's coincidences and entanglement."""
    if not snapshot.pair:
        return snapshot.shares
    entanglement = float(np.nan_to_num(1 - purity_of(snapshot.psi, rough=True)))
    return {**named_pairs(snapshot.pair.coincidences), _ENTANGLEMENT: entanglement}


def pair_plots(scene: Scene) -> list[Callable[[Shot], Plot]]:
    """What makes each plot of a scene of two particles."""
    inventory = inventory_of(scene)
    passive = {*inventory.detectors.values()} - {index for index, _ in inventory.sinks}
    return [_coincidences_plot, _entanglement_plot] if passive else [_entanglement_plot]


def _coincidences_plot(shot: Shot) -> Plot:
    snapshot = shot.frame.snapshot
    chances = list(named_pairs(snapshot.pair.coincidences if snapshot.pair else {}).items())[:_MOST_CURVES]
    bars = [Bar(name, one, colour, chance_text(snapshot, one)) for colour, (name, one) in enumerate(chances)]
    return _course(shot, bars, 100, "%")


def _entanglement_plot(shot: Shot) -> Plot:
    now = shot.readings.points[-1][1] if shot.readings else plotted(shot.frame.snapshot)
    return _course(shot, [Bar(_ENTANGLEMENT, now[_ENTANGLEMENT], 3, f"{now[_ENTANGLEMENT]:.3f}")], 1, "")


def _course(shot: Shot, bars: list[Bar], factor: float, suffix: str) -> Plot:
    """Curves if the readings so far are known, else bars."""
    readings = shot.readings
    if readings is None or readings.span[0] == readings.span[1]:
        return Plot(PlotAxis(high=1.0), bars=tuple(bars))
    places = np.array([place for place, _ in readings.points], float)
    rows = {bar.name: np.array([values.get(bar.name, 0.0) for _, values in readings.points]) for bar in bars}
    curves = tuple(
        Curve(bar.name, places, factor * rows[bar.name], bar.colour, value=bar.value) for bar in bars
    )
    return Plot(PlotAxis(readings.label, *readings.span), PlotAxis(high=1.05 * factor, suffix=suffix), curves)
