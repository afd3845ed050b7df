"""What one element does to the lattice, in a form that can be kept while others change."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from sca_desktop.lattice.emitters import Emission
from sca_desktop.lattice.geometry.averaging import averaged
from sca_desktop.lattice.geometry.corners import Corner
from sca_desktop.lattice.geometry.coverage import Cover
from sca_desktop.lattice.geometry.faces import FacePatch
from sca_desktop.lattice.instruments import Accumulator, PassiveDetector
from sca_desktop.lattice.magnetism.solenoids import Flux
from sca_desktop.lattice.markers import Marker
from sca_desktop.lattice.patches import Patch
from sca_desktop.scene import Fault, Place, Point, Profile, Setting, SpatialFunction, cell_centres


@dataclass(frozen=True, eq=False)
class SourceState:
    """One source's part of the initial state."""

    wave: SpatialFunction
    weight: complex
    center: Point | None
    gauged: bool
    spin: Point | None = None


@dataclass(frozen=True, eq=False)
class VaryingPotential:
    """A potential, or a part of the spin's field, that changes with t in a region that does not."""

    cover: Cover
    profile: Profile

    def at(self, t: float) -> Patch:
        profile = self.profile.at_cycle(t)
        return self.cover.patch(self.cover.share * self.cover.mean(profile))

    def along_line(self, times: NDArray[np.float64]) -> NDArray[np.float64]:
        """[time, cell of the cover], in 1D."""
        if self.cover.domain.scaled:
            return np.asarray(
                self.cover.share * averaged(self.cover.domain, self.cover.cells, self.profile, times)
            )
        return np.asarray(self.cover.share * self.profile(cell_centres(self.cover.cells), t=times[:, None]))


@dataclass(eq=False)
class Contribution:
    """What one element does to the lattice."""

    setting: Setting | None = None
    """The setting that it was built in, if it depends on that."""
    moves: bool = False
    """Whether it has to be built again at each t."""
    states: list[SourceState] = field(default_factory=list)
    joint_states: list[SourceState] = field(default_factory=list)
    interactions: list[SpatialFunction] = field(default_factory=list)
    emissions: list[Emission] = field(default_factory=list)
    potentials: list[Patch] = field(default_factory=list)
    varying: list[VaryingPotential] = field(default_factory=list)
    spin_fields: list[tuple[int, Patch | VaryingPotential]] = field(default_factory=list)
    """Each with the part of b that it adds to."""
    corners: list[Corner] = field(default_factory=list)
    thetas: list[Patch] = field(default_factory=list)
    walls: list[Patch] = field(default_factory=list)
    cuts: list[list[Patch]] = field(default_factory=list)
    """For each axis; the last may be left out."""
    faces: list[FacePatch] = field(default_factory=list)
    dampings: list[Patch] = field(default_factory=list)
    fluxes: list[Flux] = field(default_factory=list)
    magnetic_fields: list[Patch] = field(default_factory=list)
    instruments: list[PassiveDetector | Accumulator] = field(default_factory=list)
    markers: list[Marker] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    """Their places are within the element."""
    potential_place: Place = ()
    in_medium: "Contribution | None" = None
    """The same element as it was last built for the θ of a medium."""

    @classmethod
    def of_all(cls, parts: Iterable["Contribution"]) -> "Contribution":
        """One whose lists hold those of all the `parts`, in their order."""
        total = cls()
        lists = [(name, items) for name, items in vars(total).items() if isinstance(items, list)]
        for part in parts:
            for name, items in lists:
                items += getattr(part, name)
        return total

    def theta_around(self, theta: NDArray[np.float64]) -> float | None:
        """The median of a lattice's θ where this adds a potential or damps, if it does."""
        patches = [(theta[patch.index], patch.values != 0) for patch in self.potentials + self.dampings]
        found = np.concatenate([[], *(local[np.broadcast_to(acts, local.shape)] for local, acts in patches)])
        return float(np.median(found)) if found.size else None
