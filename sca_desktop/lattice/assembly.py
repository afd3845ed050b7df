"""A scene at one time, as the fields that the engine steps. Only what changed is built again."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Drive, Fields, group_velocity
from sca_desktop.lattice.builder import contribution_of
from sca_desktop.lattice.capacity import check_capacity, check_room_for, check_samples
from sca_desktop.lattice.changes import same_stage
from sca_desktop.lattice.contribution import Contribution, VaryingPotential
from sca_desktop.lattice.domain import Domain, can_stretch
from sca_desktop.lattice.geometry.corners import corner_potentials
from sca_desktop.lattice.geometry.faces import composed_faces, faces_on_grid
from sca_desktop.lattice.instruments import Accumulator
from sca_desktop.lattice.magnetism.gauge import Carrier, Magnetism
from sca_desktop.lattice.magnetism.landau import LandauGauge
from sca_desktop.lattice.markers import MOST_MARKERS, Marker
from sca_desktop.lattice.media import matched_thetas
from sca_desktop.lattice.patches import Patch, composed
from sca_desktop.lattice.signals import is_passive
from sca_desktop.lattice.sources import measured_setting
from sca_desktop.lattice.timing import Schedule
from sca_desktop.scene import (
    Element,
    Fault,
    FieldError,
    Point,
    Scene,
    SceneError,
    Setting,
    blaming,
    part_at,
)

_COIN_SPEED = 2.0


class Lattice:
    """A scene at one time, as the fields, drives and instruments of the automaton.

    It never changes once it is made. `before` lends it whatever is still the same.
    """

    def __init__(self, scene: Scene, domain: Domain, t: float = 0, before: "Lattice | None" = None) -> None:
        self.scene, self.domain, self.t = scene, domain, t
        if before and not (before.domain == domain and same_stage(before.scene, scene)):
            before = None
        self.schedule: Schedule = before.schedule if before and before.scene is scene else Schedule(scene)
        """When its formulas in t are worked out again."""
        self._lent = before._made if before else {}
        self._made: dict[str, tuple[Any, Any]] = {}
        self._built: dict[Element, Contribution] = {}
        self.parts: dict[int, Contribution] = {}
        """By the index of their element."""
        self._build(before)
        self.markers = self._markers()
        self._compose()
        self._lent = {}

    def at(self, t: float) -> "Lattice":
        """The same scene at another time."""
        return type(self)(self.scene, self.domain, t, self)

    @property
    def absorbs(self) -> bool:
        """Whether a margin or an element takes probability away."""
        return bool(np.ndim(self.fields.damping) or self.fields.margins)

    @cached_property
    def accumulators(self) -> list[Accumulator]:
        """The instruments that sum over time."""
        return [one for one in self.total.instruments if isinstance(one, Accumulator)]

    @property
    def moves(self) -> bool:
        """Whether more than the values of potentials, and passive elements, depends on t."""
        moving = (self.scene.elements[index] for index, part in self.parts.items() if part.moves)
        return self._timed_physics or not all(map(is_passive, moving))

    @cached_property
    def changes(self) -> bool:
        timed = any(part.moves or part.varying for part in self.parts.values())
        return self._timed_physics or timed or self.spin_field_varies

    @property
    def spin_field_varies(self) -> bool:
        """Whether the value of a field that acts on the spin depends on t."""
        return any(isinstance(one, VaryingPotential) for _, one in self.total.spin_fields)

    @cached_property
    def reference(self) -> Point:
        """The point that the sources' phases are referred to."""
        centers = [state.center for state in self.total.states if not state.gauged]
        return self.magnetism.reference(centers + [one.center for one in self.total.emissions])

    def carrier(self, center: Point | None) -> Carrier | None:
        return self.magnetism.carrier(self.reference, center or self.domain.middle)

    def grid_fields(self) -> Fields:
        """The fields without the margins, in the table's gauge."""
        if not self._grid_fields:
            fields, crop = self.fields, self.domain.on_grid
            names = "theta", "potential", "damping", "reflectors"
            cropped = {name: crop(getattr(fields, name)) for name in names}
            cropped["spin_field"] = fields.spin_field and tuple(map(crop, fields.spin_field))
            cropped["cuts"] = fields.cuts and tuple(map(crop, fields.cuts))
            cropped["faces"] = faces_on_grid(self.domain, fields.faces, cropped["reflectors"])
            cropped["phase"] = self.magnetism.table_phases()
            self._grid_fields.append(replace(fields, shape=self.scene.grid.shape, margins=None, **cropped))
        return self._grid_fields[0]

    def grid_potential_at_corners(self) -> Any:
        """The part of the grid's potential that is no element's, but mends the corners of walls."""
        return self.domain.on_grid(composed(self.domain, self._at_corners))

    def line_potentials(self, times: NDArray[np.float64]) -> NDArray[np.float64]:
        """[time, cell] for a 1D lattice that does not move. Raises `ProfileError`."""
        rows = np.zeros((len(times), *self.domain.shape)) + composed(self.domain, self.total.potentials)
        for varying in self.total.varying:
            rows[:, self.domain.window(varying.cover.cells)[0]] += varying.along_line(times)
        self.domain.continue_outward(rows)
        return np.asarray(self._capped(rows))

    def line_spin_fields(self, times: NDArray[np.float64]) -> NDArray[np.float64]:
        """The same for b, as [time, part, cell]."""
        rows = np.zeros((len(times), 3, *self.domain.shape))
        for axis, one in self.total.spin_fields:
            if isinstance(one, Patch):
                rows[:, axis] += composed(self.domain, [one])
            else:
                rows[:, axis, self.domain.window(one.cover.cells)[0]] += one.along_line(times)
        self.domain.continue_outward(rows)
        return rows

    def _build(self, before: "Lattice | None") -> None:
        scene, t = self.scene, self.t
        same_scene = before if before and before.scene is scene else None
        self._timed_physics: bool = same_scene._timed_physics if same_scene else scene.physics.uses("t")
        self.physics = (
            part_at(scene, scene.physics, ("physics",), t) if self._timed_physics else scene.physics
        )
        alike = None if self._timed_physics else same_scene
        self._measured: Setting = alike._measured if alike else self._setting()
        setting = self._measured
        self.varying: dict[int, list[Patch]] = {}
        self.spin_fields: dict[int, list[tuple[int, Patch]]] = {}
        """By the index of their element: patches, each with the part of b that it adds to."""
        faults: list[Fault] = []
        samples = 0
        elements: dict[int, Element] = {}
        for index, element in enumerate(scene.elements):
            if not element.enabled:
                continue
            if (part := before._built.get(element) if before else None) is None:
                check_room_for(index, self.domain)
            try:
                if t and (part is None or part.moves):
                    element = part_at(scene, element, ("elements", index), t)
                    part = before._built.get(element) if before else None
                with blaming(scene, index):
                    if part is None or part.setting not in (None, setting):
                        part = contribution_of(element, self.domain, setting)
                    self.varying[index] = [varying.at(float(t)) for varying in part.varying]
                    self._note_spin_fields(index, part)
                samples += sum(one.size for one in part.instruments if isinstance(one, Accumulator))
                self.parts[index] = self._built[element] = part
                elements[index] = element
                if not part.moves:
                    self._built[scene.elements[index]] = part
            except FieldError as error:
                when = f", at t = {t * scene.scale.time_step:.9g}" * element.uses("t")
                faults.append(Fault(("elements", index, *error.place), f"{error}{when}"))
            except SceneError as error:
                faults += error.faults
            check_samples(index, samples)
        if faults:
            raise SceneError(faults)
        self.total = Contribution.of_all(self.parts.values())
        """What all the elements give, in their order."""
        if self.total.thetas:
            self._fit_to_media(elements)
            self.total = Contribution.of_all(self.parts.values())

    def _setting(self) -> Setting:
        return replace(measured_setting(self.scene), theta=float(self.physics.theta))

    def _fit_to_media(self, elements: dict[int, Element]) -> None:
        """What was made to suit the scene's θ, such as a splitter, is made again for the medium it is in."""
        theta = np.broadcast_to(self._thetas(), self.domain.shape)
        for index, part in self.parts.items():
            if not (part.setting and (local := part.theta_around(theta))) or local == part.setting.theta:
                continue
            setting = replace(part.setting, theta=local)
            if not part.in_medium or part.in_medium.setting != setting:
                with blaming(self.scene, index):
                    part.in_medium = contribution_of(elements[index], self.domain, setting)
            self.parts[index] = part.in_medium
            self._note_spin_fields(index, part.in_medium)

    def _note_spin_fields(self, index: int, part: Contribution) -> None:
        if part.spin_fields:
            self.spin_fields[index] = [
                (axis, one if isinstance(one, Patch) else one.at(float(self.t)))
                for axis, one in part.spin_fields
            ]

    def _spin_field(self) -> Any:
        if not self.physics.spin:
            return None
        patches = [pair for pairs in self.spin_fields.values() for pair in pairs]
        parts = [
            self._field(f"b{name}", [patch for axis, patch in patches if axis == part], 0.0)
            for part, name in enumerate("xyz")
        ]
        return self._cached("spin field", [id(part) for part in parts], lambda: tuple(parts))

    def _markers(self) -> list[Marker]:
        """Only the refined rule's blocks change sign with a phase of π."""
        owners = [index for index, part in self.parts.items() for _ in part.markers]
        if not owners or self.physics.rule != "refined" or self.physics.coin:
            return []
        if len(owners) > MOST_MARKERS:
            cause = f"each which-path detector doubles the work, so a scene may have {MOST_MARKERS} at most"
            raise SceneError([Fault(("elements", owners[MOST_MARKERS]), cause)])
        check_capacity(self.domain, branches=2 ** (len(owners) + self.physics.spin))
        return self.total.markers

    def _cached(self, name: str, recipe: Any, make: Callable[[], Any]) -> Any:
        """What `make` returns, or what it returned before if that came from an equal `recipe`."""
        lent = self._made.get(name) or self._lent.get(name)
        self._made[name] = lent if lent and lent[0] == recipe else (recipe, make())
        return self._made[name][1]

    def _field(self, name: str, patches: list[Patch], background: Any) -> Any:
        return self._cached(name, (patches, background), lambda: composed(self.domain, patches, background))

    def _thetas(self) -> Any:
        recipe = self.total.thetas, float(self.physics.theta)
        compose = matched_thetas if self.domain.scaled else composed
        return self._cached("thetas", recipe, lambda: compose(self.domain, *recipe))

    def _compose(self) -> None:
        domain, physics = self.domain, self.physics
        rule, order = physics.rule, physics.layer_order
        quanta = self.total.magnetic_fields
        timed = (part for part in self.parts.values() if part.moves and rule == "refined")
        landau = domain, quanta, [patch for part in timed for patch in part.magnetic_fields]
        field = self._cached("landau", landau, lambda: LandauGauge(*landau) if quanta else None)
        flux = domain, rule == "refined", tuple(self.total.fluxes), field
        self.magnetism: Magnetism = self._cached("magnetism", flux, lambda: Magnetism(*flux))
        theta, walls = (
            self._thetas(),
            self._field("walls", self.total.walls, False),
        )
        cuts = self._cached("cuts", self.total.cuts, self._cuts)
        stretched = any(domain.margins) and can_stretch(physics, domain.highest_in_margins(theta))
        margins = domain.margins if stretched else None
        damping = self._damping(theta, any(domain.margins) and not stretched)
        steady = [corner for part in self.parts.values() if not part.moves for corner in part.corners]
        self._at_corners: list[Patch] = self._cached(
            "corners", steady, lambda: corner_potentials(domain, steady, theta, walls)
        )
        potential = self._potential()
        arrays = theta, potential, damping, self.magnetism.kernel_phases, walls, cuts
        drawn = self.total.faces
        faces = self._cached("faces", (drawn, self.total.walls), lambda: composed_faces(domain, drawn, walls))
        spin_field = self._spin_field()
        recipe = [id(array) for array in (*arrays, faces, spin_field)], physics.coin
        self.fields: Fields = self._cached(
            "fields",
            recipe,
            lambda: Fields(
                domain.shape, rule, domain.periodic, *arrays, physics.coin_matrix, faces, margins, spin_field
            ),
        )
        self._grid_fields: list[Fields] = self._cached("grid fields", recipe, list)
        emissions = self.total.emissions
        self.drives: list[Drive] = self._cached(
            "drives",
            (emissions, recipe, self.reference),
            lambda: [one.drive(self.fields, order, self.carrier(one.center)) for one in emissions],
        )

    def _cuts(self) -> tuple[Any, ...] | None:
        axes = ([cuts[axis] for cuts in self.total.cuts if cuts[axis:]] for axis in range(self.domain.axes))
        cuts = tuple(composed(self.domain, patches, False, outward=False) for patches in axes)
        return cuts if self.total.cuts else None

    def _damping(self, theta: Any, in_margins: bool) -> Any:
        domain, physics, patches = self.domain, self.physics, self.total.dampings
        if not in_margins:
            return self._field("dampings", self.total.dampings, 0.0)
        at_edges = [patch for patch in self.total.thetas if patch.reaches_a_margin(domain)]

        def make() -> Any:
            local = theta if at_edges else float(physics.theta)
            fastest = np.abs(group_velocity(math.pi / 2, local, physics.layer_order))
            margins = domain.margin_damping(_COIN_SPEED if physics.coin else fastest)
            return margins + composed(domain, patches) if patches else margins

        return self._cached("damping", (patches, at_edges, physics.theta, physics.coin), make)

    def _capped(self, potential: Any) -> Any:
        highest = self.scene.scale.highest_potential
        return np.minimum(potential, highest) if highest < math.inf else potential

    def _potential(self) -> Any:
        varying = [patch for patches in self.varying.values() for patch in patches]
        patches = self.total.potentials + varying + self._at_corners
        potential = self._cached("potential", patches, lambda: self._capped(composed(self.domain, patches)))
        if varying and (lent := self._lent.get("potential")) and np.array_equal(lent[1], potential):
            self._made["potential"] = lent
        return self._made["potential"][1]
