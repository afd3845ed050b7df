"""The line as each of two particles sees it."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.instruments import PassiveDetector
from sca_desktop.lattice.pairs.product import line_shares
from sca_desktop.lattice.sources import measured_setting
from sca_desktop.scene import (
    Element,
    Fault,
    MaterialElement,
    Scene,
    Setting,
    kinetic_term,
    particle_of,
    theta_for,
)


def line_scene(scene: Scene, particle: int) -> Scene:
    """A scene in cells as one of its two particles sees it: with its mass, and the other's parts disabled."""
    ratio = scene.physics.mass_ratio if particle == 2 else 1.0

    def seen(element: Element) -> Element:
        if particle_of(element) == 3 - particle and not getattr(element, "is_joint", False):
            return element.model_copy(update={"enabled": False})
        # So that a medium's mass is taken over this particle's.
        shared = ratio != 1 and isinstance(element, MaterialElement)
        return element.model_copy(update={"particle": particle}) if shared else element

    original, theta = scene.original, scene.physics.theta
    line = original.model_copy(update={"elements": tuple(map(seen, original.elements))}).on_scale(scene.scale)
    if ratio != 1:
        theta = float(theta_for(kinetic_term(theta) / ratio)) if scene.scale.scaled else theta / ratio
    return line.model_copy(
        update={"physics": scene.physics.model_copy(update={"theta": theta, "particles": 1})}
    )


def detector_shares(line: Lattice) -> dict[str, NDArray[np.float64]]:
    """For each passive detector, the share of each cell of the line that it holds."""
    passive = (one for one in line.total.instruments if isinstance(one, PassiveDetector))
    return {one.name: line_shares(one.cover) for one in passive}


def of_both(scene: Scene, faults: Iterable[Fault]) -> list[Fault]:
    """The warnings of two lines, once each.

    A cure that rewrites whole elements would hold a line's own, and one for a joint state its sections'.
    """

    def rewrites(fault: Fault) -> bool:
        edits = fault.cure.edits if fault.cure else ()
        return any(
            place[0] == "elements"
            and (len(place) < 3 or getattr(scene.elements[int(place[1])], "is_joint", False))
            for place, _ in edits
        )

    return list(dict.fromkeys(replace(fault, cure=None) if rewrites(fault) else fault for fault in faults))


class LineLattice(Lattice):
    """The lattice of one of two particles. Splitters and detectors are fitted to the waves of both."""

    def __init__(
        self, whole: Scene, particle: int, domain: Domain, t: float, before: "LineLattice | None"
    ) -> None:
        self._whole: Scene = whole
        same = before.scene if before and before._whole is whole else None
        super().__init__(same or line_scene(whole, particle), domain, t, before)

    def _setting(self) -> Setting:
        return replace(measured_setting(self._whole), theta=float(self.physics.theta))
