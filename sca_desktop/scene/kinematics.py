"""What a source's numbers come to in the scene's units: their equivalents, its energy, and a run to suit."""

import math

from sca_desktop.scene import edits
from sca_desktop.scene.document import Scene
from sca_desktop.scene.element import Element
from sca_desktop.scene.elements.packet import WAVES_IN_A_LONG_PACKET, Packet
from sca_desktop.scene.evaluation import scope_at
from sca_desktop.scene.geometry import Changes, Point
from sca_desktop.scene.model import Model
from sca_desktop.scene.protocols import Conversion
from sca_desktop.scene.rounding import significant
from sca_desktop.scene.scale import Scale
from sca_desktop.scene.scaling import conversion_for, conversion_of
from sca_desktop.scene.source import MovingState

_CROSSINGS = 1.2
"""How many times a run should let the wave cross the grid."""
_FEWEST_CROSSINGS, _MOST_CROSSINGS = 0.7, 4.0
_FEWEST_WAVES = 2.0


def _own_units(scene: Scene, element: Element) -> Conversion:
    scale = Scale(hbar=scene.units.hbar, kinetic=scope_at(scene).kinetic)
    conversion = conversion_of(scene.elements, scale, scene.units.real, scene.physics.mass_ratio)
    return conversion_for(element, conversion)


def equivalents(scene: Scene, part: Model) -> Changes:
    """The unused `alternatives` of a part of the scene, with the values that would mean the same."""
    return part.equivalents(_own_units(scene, part)) if isinstance(part, Element) else part.restated()


def wavelength_of(scene: Scene, element: Element) -> float | None:
    """The wavelength of a moving source in the scene's units, however it is given."""
    if getattr(element, "energy", None) is None:
        return element.own_wavelength
    return equivalents(scene, element).get("wavelength")


def with_heading_kept(before: Scene, after: Scene, index: int) -> Scene:
    """`after`, in which a source with a new energy or wavelength still leaves the xy plane, if it did.

    A `direction` lies in that plane, so such a source keeps its `k`, at another length.
    """
    old, new = before.elements[index], after.elements[index]
    if not (isinstance(old, MovingState) and old.k and any(old.k[2:])):
        return after
    ratio = (old.own_wavelength or 1.0) / (wavelength_of(after, new) or math.inf)
    return edits.changed(after, ("elements", index, "k"), [significant(part * ratio, 12) for part in old.k])


def energy_spread(scene: Scene, packet: Packet) -> tuple[float, float]:
    """The mean and the standard deviation of a packet's kinetic energy in the continuum."""
    known = packet.model_copy(update=packet.in_cells(_own_units(scene, packet)))
    variances = (*(0.5 / sigma**2 for sigma in packet.sigmas), 0.0)
    parts = list(zip(known.wave_vector(scene.grid.axes), variances, strict=False))
    factor = scene.units.hbar * _own_units(scene, packet).kinetic_at(packet.center)
    spread = math.sqrt(sum(4 * k**2 * variance + 2 * variance**2 for k, variance in parts))
    return factor * sum(k**2 + variance for k, variance in parts), factor * spread


def crossing_time(size: Point, wavelength: float, kinetic: float) -> float:
    """A round time in which a wave crosses a grid and leaves it. `kinetic` is ħ/2m."""
    return significant(_CROSSINGS * max(size) * wavelength / (2 * kinetic * math.tau))


def misfit(scene: Scene, index: int) -> str:
    """Why the run's length or the packet's width does not suit the packet at `index`; else nothing.

    Only a scene in real units that the wave can leave has a length that suits it.
    """
    return " ".join(cause for cause, _, _ in _fits(scene, index))


def fitted_to_packet(scene: Scene, index: int) -> Scene:
    """The scene with what `misfit` names put right."""
    for _, place, value in _fits(scene, index):
        scene = edits.changed(scene, place, value)
    return scene


def _fits(scene: Scene, index: int) -> list[tuple[str, tuple[str | int, ...], float]]:
    packet, size = scene.elements[index], scene.grid.size
    if not (isinstance(packet, Packet) and scene.units.real and "absorbing" in scene.grid.edge_per_axis):
        return []
    if not (wavelength := wavelength_of(scene, packet)):
        return []
    found: list[tuple[str, tuple[str | int, ...], float]] = []
    time = crossing_time(size, wavelength, _own_units(scene, packet).kinetic_at(packet.center))
    crossings = _CROSSINGS * scene.run.length / time
    if not _FEWEST_CROSSINGS <= crossings <= _MOST_CROSSINGS:
        cause = f"The run lasts {significant(crossings):g} times what it needs to cross the grid."
        found.append((cause, ("run", "time"), time))
    waves = WAVES_IN_A_LONG_PACKET if len(size) == 1 else _FEWEST_WAVES
    sigma = significant(min(waves * wavelength, min(size) / 12))
    if min(packet.sigmas) < min(_FEWEST_WAVES * wavelength, sigma) * 0.7:
        found.append(("It is too narrow to have one energy.", ("elements", index, "sigma"), sigma))
    return found
