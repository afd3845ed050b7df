"""What can be plotted of a sweep."""

from collections.abc import Callable, Mapping
from functools import partial

from sca_desktop.analysis import PointResult, Range, SweepPlan
from sca_desktop.lattice import in_cells, inventory_of
from sca_desktop.render import FINAL_MEANS, Plot, sweep_mean_plot, sweep_plot, sweep_screen_plot
from sca_desktop.scene import Scene

Plotter = Callable[[Mapping[int, PointResult]], Plot]


def plan_for(scene: Scene, ranges: tuple[Range, ...]) -> SweepPlan:
    """The sweep that keeps whatever the scene has to plot: the wave's means, if it has no detector."""
    inventory, single = inventory_of(in_cells(scene)), len(ranges) == 1
    return SweepPlan(scene, ranges, single and bool(inventory.screens), single and not inventory.detectors)


def subjects_of(sweep: SweepPlan) -> dict[str, Plotter]:
    """The plots of a sweep by their titles, the likeliest first."""
    inventory = inventory_of(in_cells(sweep.scene))
    if len(sweep.ranges) == 2:
        return {name: partial(sweep_plot, sweep, detector=name) for name in inventory.detectors}
    found: dict[str, Plotter] = {"Detectors": partial(sweep_plot, sweep)} if inventory.detectors else {}
    found |= {
        f"Pattern on {name}": partial(sweep_screen_plot, sweep, screen=name) for name in inventory.screens
    }
    for name, (quantity, *_) in FINAL_MEANS.items() if sweep.observables else ():
        found[quantity.capitalize()] = partial(sweep_mean_plot, sweep, name=name)
    return found
