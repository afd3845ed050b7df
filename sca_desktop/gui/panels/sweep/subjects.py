"""What can be plotted of a sweep."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from sca_desktop.analysis import PointResult, Range, SweepPlan, as_coincidences
from sca_desktop.lattice import in_cells, inventory_of
from sca_desktop.render import FINAL_MEANS, Plot, sweep_mean_plot, sweep_plot, sweep_screen_plot
from sca_desktop.scene import Scene
from sca_desktop.simulation import named_pairs

Plotter = Callable[[Mapping[int, PointResult]], Plot]
_LATE = 0.1


def plan_for(scene: Scene, ranges: tuple[Range, ...]) -> SweepPlan:
    """The sweep that keeps whatever the scene has to plot: the means too, with spin or no detector."""
    inventory, single = inventory_of(in_cells(scene)), len(ranges) == 1
    means = single and (scene.physics.spin or scene.physics.particles == 2 or not inventory.detectors)
    return SweepPlan(scene, ranges, single and bool(inventory.screens), means)


def subjects_of(sweep: SweepPlan) -> dict[str, Plotter]:
    """The plots of a sweep by their titles, the likeliest first."""
    inventory = inventory_of(in_cells(sweep.scene))
    plot = _rates_plot if inventory.drives else sweep_plot
    two, absorbing = sweep.scene.physics.particles == 2, {index for index, _ in inventory.sinks}
    passive = [name for name, index in inventory.detectors.items() if two and index not in absorbing]
    pairs = named_pairs({name: dict.fromkeys(passive) for name in passive})
    if len(sweep.ranges) == 2:
        maps = {name: partial(_coincidences_plot, sweep, pair=name) for name in pairs}
        return {**maps, **{name: partial(plot, sweep, detector=name) for name in inventory.detectors}}
    found: dict[str, Plotter] = {"Coincidences": partial(_coincidences_plot, sweep)} if pairs else {}
    found |= {"Detectors": partial(plot, sweep)} if inventory.detectors else {}
    found |= {
        f"Pattern on {name}": partial(sweep_screen_plot, sweep, screen=name) for name in inventory.screens
    }
    for name, (quantity, *_) in FINAL_MEANS.items() if sweep.observables else ():
        if {"spin": sweep.scene.physics.spin, "purity": two}.get(name, True):
            found[quantity.capitalize()] = partial(sweep_mean_plot, sweep, name=name)
    return found


def _coincidences_plot(sweep: SweepPlan, results: Mapping[int, PointResult], pair: str = "") -> Plot:
    return sweep_plot(sweep, as_coincidences(results), pair)


def _rates_plot(sweep: SweepPlan, results: Mapping[int, PointResult], detector: str = "") -> Plot:
    """Beside emitters a reading grows with the run, so the canvas shows its rate. So does this."""
    rates = {index: replace(result, detectors=result.shares) for index, result in results.items()}
    plot, label = sweep_plot(sweep, rates, detector), "rate / rate sent"
    if len(sweep.ranges) == 1:
        return replace(plot, y=replace(plot.y, label=label))
    return replace(plot, heat_map=plot.heat_map and replace(plot.heat_map, label=label))


def has_emitters(sweep: SweepPlan) -> bool:
    return bool(inventory_of(in_cells(sweep.scene)).drives)


def still_on_its_way(sweep: SweepPlan, results: Mapping[int, PointResult]) -> float:
    """The most probability that a run has ended with, if that is much and detectors wait to absorb it."""
    inventory = inventory_of(in_cells(sweep.scene))
    absorbing = {index for index, _ in inventory.sinks} & set(inventory.detectors.values())
    most = max((result.norm for result in results.values()), default=0.0)
    return most if absorbing and not inventory.drives and most > _LATE else 0.0
