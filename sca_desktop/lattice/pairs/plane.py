"""The lattice of two particles."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Fields
from sca_desktop.lattice.assembly import Lattice
from sca_desktop.lattice.contribution import Contribution
from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.magnetism.gauge import Magnetism
from sca_desktop.lattice.pairs.interaction import interactions_of, is_timed, sampled
from sca_desktop.lattice.pairs.lines import LineLattice
from sca_desktop.lattice.pairs.product import plane_fields, plane_instruments
from sca_desktop.scene import Scene


def lattice_of(scene: Scene, domain: Domain, t: float = 0, before: Lattice | None = None) -> Lattice:
    """The lattice of a scene in cells, whatever its number of particles."""
    return (PairLattice if scene.physics.particles == 2 else Lattice)(scene, domain, t, before)


class PairLattice(Lattice):
    """The plane of x1 and x2, made from the two particles' `lines` and their interaction."""

    def _build(self, before: Lattice | None) -> None:
        scene, line = self.scene, self.domain.line
        olds = before.lines if isinstance(before, PairLattice) else (None, None)
        self.lines: tuple[LineLattice, LineLattice] = (
            LineLattice(scene, 1, line, self.t, olds[0]),
            LineLattice(scene, 2, line, self.t, olds[1]),
        )
        first, second = self.lines
        self.physics, self._timed_physics, self.varying = scene.physics, False, {}
        self.parts = dict(sorted((second.parts | first.parts).items()))
        own = first.total.instruments, second.total.instruments
        instruments = self._cached("instruments", own, lambda: plane_instruments(self.domain, *own))
        self.total = Contribution(instruments=instruments, interactions=first.total.interactions)

    def _compose(self) -> None:
        first, second = self.lines
        self.magnetism = Magnetism(self.domain, True, (), None)
        self.drives, self._at_corners = [], []
        values = list(interactions_of(first))
        self.interaction: NDArray[np.float64] | None = self._cached(
            "interaction",
            values,
            lambda: self._capped(sum(sampled(first, *one) for one in values)) if values else None,
        )
        """Indexed by x1 − x2, from 0 on."""
        recipe = id(first.fields), id(second.fields), id(self.interaction)
        self.fields = self._cached(
            "fields", recipe, lambda: plane_fields(first.fields, second.fields, self.interaction)
        )
        self._grid_fields = self._cached("grid fields", recipe, list)

    @cached_property
    def changes(self) -> bool:
        return any(line.changes for line in self.lines) or any(map(is_timed, self.total.interactions))

    def grid_fields(self) -> Fields:
        if not self._grid_fields:
            first, second = (line.grid_fields() for line in self.lines)
            self._grid_fields.append(plane_fields(first, second, self.interaction))
        return self._grid_fields[0]
