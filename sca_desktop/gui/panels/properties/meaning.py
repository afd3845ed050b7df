"""What a field means in the scene's system of units: whether it shows, what was chosen, and what to know."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from sca_desktop.gui.panels.properties.binding import Binding
from sca_desktop.gui.widgets.numbers import field_unit
from sca_desktop.scene import (
    Detector,
    Element,
    Grid,
    MaterialElement,
    Medium,
    Packet,
    Physics,
    Run,
    Scene,
    SpinAxis,
    Units,
    View,
    energy_spread,
    fitted_to_packet,
    g_factor_of,
    in_units,
    mentions_spin,
    misfit,
    unit_of,
)

_LATTICE, _REAL = ("lattice",), ("lab", "natural")
_SYSTEMS: dict[tuple[type, str], tuple[str, ...]] = {
    (Units, "particle"): ("lattice", "lab"),
    (Units, "charge"): _REAL,
    (Units, "cell_size"): _LATTICE,
    (Grid, "origin"): _REAL,
    (Grid, "cell"): _REAL,
    (Physics, "rule"): _LATTICE,
    (Physics, "order"): _LATTICE,
    (Physics, "coin"): _LATTICE,
    (Physics, "discrete"): _LATTICE,
    (Run, "cycles"): _LATTICE,
    (Run, "time"): _REAL,
    (Medium, "theta"): _LATTICE,
}
"""The fields that only some systems of units have."""
_OF_ONE_PARTICLE = (Physics, "rule"), (Physics, "coin"), (View, "levels"), (Detector, "heading")
_RELABELLING = (("physics", "theta"), ("units", "cell_size"))
_RELABELS = "Here the numbers stay in cells: changing this changes every reading in nm, fs and eV."


@dataclass(frozen=True)
class Advice:
    """A remark beneath a field, and perhaps a button that makes an edit."""

    text: str = ""
    offer: str = ""
    edit: Callable[[Scene], Scene] = lambda scene: scene


def has_meaning(binding: Binding) -> bool:
    """Whether a field has a meaning in the scene's units, and with its particles."""
    physics, name = binding.scene.physics, binding.spec.name
    if isinstance(binding.owner, Physics) and name in ("particles", "statistics", "mass_ratio"):
        two = physics.particles == 2 and not (name == "mass_ratio" and physics.exchange_sign)
        return binding.scene.grid.axes == 1 if name == "particles" else two
    if (type(binding.owner), name) in _OF_ONE_PARTICLE and physics.particles == 2:
        return False
    if isinstance(binding.owner, Element) and name == "particle":
        return physics.particles == 2 and not (
            isinstance(binding.owner, MaterialElement) and physics.exchange_sign
        )
    if isinstance(binding.owner, Physics) and name in ("spin", "g"):
        return physics.spin or (name == "spin" and physics.particles == 1)
    if isinstance(binding.spec.kind, SpinAxis):
        return physics.spin or any(map(mentions_spin, binding.target.parts()))
    systems = _SYSTEMS.get((type(binding.owner), binding.spec.name))
    return systems is None or binding.scene.units.system in systems


def chosen_value(binding: Binding) -> float | None:
    """What the product has chosen for a field of the scene that is left to it."""
    cells = binding.target.document.in_cells
    if binding.places == (("physics", "g"),):
        return g_factor_of(cells)
    if not cells.scale.scaled:
        return None
    chosen = {
        ("grid", "cell"): cells.scale.cell,
        ("physics", "theta"): cells.scale.theta,
        ("run", "cycles_per_frame"): cells.run.cycles_per_frame,
        ("units", "charge"): _charge(cells.units),
    }
    return next((value for place, value in chosen.items() if (place,) == binding.places), None)


def advice_on(binding: Binding) -> Advice:
    """What the user should know of a field beyond its value."""
    scene, cells, (place, *others) = binding.scene, binding.target.document.in_cells, binding.places
    if place in _RELABELLING and not scene.units.real and scene.units.electron_masses:
        return Advice(_RELABELS, "Convert to Lab Units", partial(in_units, system="lab"))
    if place == ("grid", "cell"):
        return Advice(_lattice_text(cells))
    if place == ("physics", "theta") and scene.units.real:
        return Advice(f"{cells.run.cycles:,} cycles of {unit_of(cells, 'cycles').format(1, 3)}")
    if binding.spec.name == "energy" and isinstance(packet := binding.owner, Packet) and not others:
        unit, index = field_unit(scene, binding.spec.unit), int(place[1])
        mean, spread = energy_spread(scene, packet)
        text = f"E = {_with_spread(mean * unit.factor, spread * unit.factor)} {unit.symbol}".rstrip()
        if cause := misfit(scene, index):
            return Advice(f"{text}\n{cause}", "Fit to This Energy", partial(fitted_to_packet, index=index))
        return Advice(text)
    return Advice()


def _with_spread(mean: float, spread: float) -> str:
    """Both in one notation, such as "(4.63 ± 0.51)e-4"."""
    text = f"{mean:.3g} ± {spread:.2g}"
    if "e" not in text:
        return text
    power = int(f"{mean:.2e}".partition("e")[2])
    return f"({mean / 10.0**power:.3g} ± {spread / 10.0**power:.2g})e{power}"


def _charge(units: Units) -> float:
    one = units.model_copy(update={"charge": 1.0}).flux_quantum
    return 0.0 if math.isinf(units.flux_quantum) else one / units.flux_quantum


def _lattice_text(cells: Scene) -> str:
    scale = cells.scale
    text = f"{' × '.join(f'{side:,}' for side in scale.size)} cells of {unit_of(cells, 'cells').format(1, 3)}"
    if scale.shortest_wavelength:
        text += f"; {scale.shortest_wavelength / scale.cell:.0f} to the shortest wave"
    return text
