"""The lattice builder that elements act through. It records one element's `Contribution`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from sca_desktop.engine import group_velocity
from sca_desktop.lattice.calibration import IncidentWave
from sca_desktop.lattice.contribution import Contribution, SourceState, VaryingPotential
from sca_desktop.lattice.domain import Domain
from sca_desktop.lattice.emitters import Emission
from sca_desktop.lattice.geometry.corners import mirror_ends, wall_corners
from sca_desktop.lattice.geometry.coverage import Cover, cover, cover_plaquettes
from sca_desktop.lattice.geometry.faces import mirror_faces
from sca_desktop.lattice.geometry.grading import graded_as_drawn
from sca_desktop.lattice.geometry.lines import crossed_bonds
from sca_desktop.lattice.geometry.reaching import line_to_edges, path_to_edges, region_to_edges
from sca_desktop.lattice.geometry.walls import laid_wall
from sca_desktop.lattice.geometry.wrapping import following, middles_of, point_on_grid
from sca_desktop.lattice.instruments import Accumulator, PassiveDetector
from sca_desktop.lattice.magnetism.quanta import quanta_through, varies_along_z
from sca_desktop.lattice.magnetism.solenoids import Flux
from sca_desktop.lattice.markers import Marker
from sca_desktop.lattice.media import mean_thetas
from sca_desktop.lattice.patches import Patch
from sca_desktop.lattice.sheets import LONG_WAVE, laid_sheets, sheet_strength
from sca_desktop.lattice.spin import zeeman_field
from sca_desktop.scene import (
    Element,
    Ellipse,
    Fault,
    FieldError,
    FlatRectangle,
    Openings,
    Place,
    Point,
    Profile,
    Reflectance,
    Region,
    Setting,
    SpatialFunction,
    SpinPrism,
    formula_of,
    shown,
    spin_of,
)

LONGEST_SCREEN = 1_000_000
MOST_ON_A_PLANE = 300_000
_OFF_THE_GRID = "lies off the grid, so it does nothing"
_ENDS_ALONG_Z = (
    "varies along z, as no field along z can: its flux turns aside along x there; extend it through the grid"
)
_EDGES = "absorbing", "wall", "periodic"
_ABSORBER_RAMP = 32.0
_DETECTOR_RAMP_WAVELENGTHS, _DETECTOR_LOSS = 1.5, 8.0
"""A wave that crosses both ramps of an absorbing detector keeps exp(−loss) of its probability."""


def contribution_of(element: Element, domain: Domain, setting: Setting) -> Contribution:
    builder = Builder(element, domain, setting)
    element.build(builder)
    made = builder.made
    followed = [*(varying.profile for varying in made.varying), *made.interactions]
    followed += (one.profile for _, one in made.spin_fields if isinstance(one, VaryingPotential))
    timed = (value for _, value in element.leaves() if "t" in value.formula.names)
    made.moves = any(all(value is not profile for profile in followed) for value in timed)
    return made


class Builder:
    """The `LatticeBuilder` that records one element's `Contribution`."""

    def __init__(self, element: Element, domain: Domain, setting: Setting) -> None:
        self._element, self._domain, self._setting = element, domain, setting
        self._refined = setting.rule == "refined"
        self._spin = None if setting.g is None else spin_of(element)
        self.made = Contribution()

    @property
    def setting(self) -> Setting:
        self.made.setting = self._setting
        return self._setting

    def add_state(
        self,
        wave: SpatialFunction,
        weight: complex,
        center: Point | None,
        k: Point | None,
        gauged: bool = False,
    ) -> None:
        self.made.states.append(SourceState(wave, weight, center, gauged, self._spin))

    def add_joint_state(self, wave: SpatialFunction, weight: complex, gauged: bool = False) -> None:
        self.made.joint_states.append(SourceState(wave, weight, None, gauged))

    def add_interaction(self, value: SpatialFunction) -> None:
        self.made.interactions.append(value)

    def add_potential(self, region: Region, value: SpatialFunction) -> None:
        if not (cells := self._cover(region, self._refined)):
            return
        self.made.potential_place = self._place(value)
        if isinstance(laid := self._laid(cells, region, value), Patch):
            self.made.potentials.append(laid)
        else:
            self.made.varying.append(laid)

    def add_spin_field(self, region: Region, value: Sequence[SpatialFunction]) -> None:
        if self._setting.g is not None and (cells := self._cover(region, True)):
            parts = ((axis, self._laid(cells, region, part)) for axis, part in enumerate(value))
            self.made.spin_fields += (
                (axis, one) for axis, one in parts if not isinstance(one, Patch) or np.any(one.values)
            )

    def note_prism(self, prism: SpinPrism) -> None:
        """Only the guides need it."""

    def set_theta(self, region: Region, theta: SpatialFunction) -> None:
        if not (cells := self._cover(region, self._refined)):
            return
        values = cells.sample(following(self._domain, region, theta))
        if (lowest := float(np.where(cells.share > 0, values, np.inf).min())) <= 0:
            raise FieldError(self._place(theta), f"must be positive, got {shown(lowest)}")
        if self._domain.scaled and isinstance(theta, Profile) and not theta.uniform:
            values = mean_thetas(cells, theta)
        self.made.thetas.append(Patch(cells.index(values), values, cells.share))

    def add_wall(self, region: Region) -> None:
        wall = laid_wall(self._domain, region_to_edges(self._domain, region), refined=self._refined)
        self.made.cuts += [wall.cuts] if wall.cuts else []
        self.made.faces += [wall.faces] if wall.faces else []
        if self._domain.mends_corners and wall.faces:
            self.made.corners += wall_corners(region)
        if not wall.cover.empty:
            self.made.walls.append(wall.cover.patch(wall.cover.share))
        elif not (wall.cuts or wall.faces):
            self._checked(wall.cover, region)

    def cut_bonds(self, path: Sequence[Point]) -> None:
        cuts = crossed_bonds(self._domain, path := path_to_edges(self._domain, path))
        faces = [mirror_faces(self._domain, path)] if self._domain.exact else []
        if any(faces) or any(np.size(cast(Any, patch.index[-1])) for patch in cuts):
            self.made.cuts.append(cuts)
            self.made.faces += faces
            self.made.corners += mirror_ends(path) if self._domain.mends_corners else []
        else:
            self._warn((), "crosses no bond: it is too short, or off the grid")

    def add_sheet(self, start: Point, end: Point, strength: float | Reflectance) -> None:
        domain = self._domain
        if domain.of_a_pair and domain.scaled and not isinstance(strength, Reflectance):
            strength = self._as_reflectance(strength)
        if not (sheets := laid_sheets(domain, *line_to_edges(domain, start, end), self._refined)):
            self._warn((), "covers no cell: it is too short, or off the grid")
        elif not isinstance(strength, Reflectance):
            self.made.potential_place = self._place(strength)
            for sheet in sheets:
                height = sheet.of_no_thickness(self._incident(), strength) if domain.scaled else strength
                self.made.potentials.append(sheet.patch(height))
        elif strength.share == 1:
            self.cut_bonds([start, end])
        else:
            wave, share, miss = self._incident(strength.wavelength, strength.incidence), strength.share, 0.0
            long = sheet_strength(wave, 0.5) < sheet_strength(self._incident(), 0.5)
            for sheet in sheets:
                if domain.scaled and (
                    long or (domain.for_extrapolation and domain.axes == 1 and not domain.of_a_pair)
                ):
                    height = sheet.of_no_thickness(wave, sheet_strength(wave, share))
                else:
                    height, miss = sheet.calibrate(wave, share)
                self.made.potentials.append(sheet.patch(height))
            if miss > 0.02:
                self._warn(self._place(share), "no sheet one cell thick reflects this share of such a wave")

    def add_flux(self, center: Point, flux: float, radius: float) -> None:
        if flux and radius and self._setting.g is not None:
            self._add_zeeman(Ellipse.around(center[:2], (radius, radius)), flux / (math.pi * radius**2))
        if flux and self._setting.charged:
            center = point_on_grid(self._domain, center)
            place = Flux.off_the_bonds(center, flux, radius)
            self.made.fluxes.append(place if self._refined else Flux(center[0], center[1], flux, radius))

    def add_magnetic_field(self, region: Region, flux_per_cell: float | SpatialFunction) -> None:
        if flux_per_cell and self._setting.g is not None:
            self._add_zeeman(region, flux_per_cell)
        if not self._setting.charged:
            return
        reaching = region_to_edges(self._domain, region)
        squares = self._checked(cover_plaquettes(self._domain, reaching, by_share=self._refined), region)
        if squares and flux_per_cell:
            self.made.magnetic_fields.append(quanta := quanta_through(squares, flux_per_cell))
            if varies_along_z(self._domain, quanta):
                self._warn(self._place(region), _ENDS_ALONG_Z)

    def damp(self, region: Region, strength: float | SpatialFunction) -> None:
        if (cells := self._cover(region, False)) and strength:
            rise, _ = graded_as_drawn(
                cells,
                region_to_edges(self._domain, region),
                max(_ABSORBER_RAMP * self._domain.refinement, 3 * max(self.setting.wavelengths)),
            )
            rates = cells.mean(strength) * cells.share if callable(strength) else strength
            if np.min(rates) < 0:
                raise FieldError(
                    self._place(strength), "is negative in a part of the shape, and would amplify"
                )
            self.made.dampings.append(cells.patch(rates * rise))

    def drive(self, start: Point, end: Point, wavelength: float, amplitude: complex) -> None:
        if emission := Emission.between(self._domain, start, end, wavelength, amplitude):
            self.made.emissions.append(replace(emission, spin=self._spin))
        else:
            self._warn((), _OFF_THE_GRID)

    def probe_region(self, name: str, region: Region, absorbing: bool, heading: int = 0) -> None:
        reaching = region_to_edges(self._domain, region) if absorbing else region
        cells = cover(self._domain, reaching, by_share=self._refined and not absorbing, outward=absorbing)
        cells = replace(cells, spin=self._spin)
        if not (self._checked(cells, region) and absorbing):
            self.made.instruments.append(PassiveDetector(name, cells, heading))
            return
        setting = self.setting
        # Gentle enough for the longest wave, and strong enough for the fastest.
        shortest, longest = min(setting.wavelengths), max(setting.wavelengths)
        rise, depth = graded_as_drawn(cells, reaching, _DETECTOR_RAMP_WAVELENGTHS * longest)
        k = min(math.tau / shortest, math.pi / 2)
        speed = abs(group_velocity(k, setting.theta, setting.order))
        damping = rise * 0.75 * _DETECTOR_LOSS * speed / max(depth, shortest / 2)
        # Against an edge of the grid, a longer ramp leaves the fast wave no level part to cross.
        damping *= min(max(depth / (_DETECTOR_RAMP_WAVELENGTHS * shortest), 1), 2)
        self.made.dampings.append(cells.patch(damping))
        self.made.instruments.append(Accumulator.losses(name, cells, damping, self._refined))

    def probe_line(
        self,
        name: str,
        start: Point,
        end: Point,
        particles: int = 0,
        fraunhofer: bool = False,
        points: int | None = None,
        plane: FlatRectangle | None = None,
    ) -> None:
        if (length := math.dist(start, end)) > LONGEST_SCREEN:
            cause = f"may be {LONGEST_SCREEN:,} cells from the start at most, got {length:,.0f}"
            raise FieldError(self._place(end), cause)
        if plane:
            spacing = length / (points - 1) if points else 1.0
            if (count := math.prod(plane.counts(spacing))) > MOST_ON_A_PLANE:
                cause = f"a plane may have {MOST_ON_A_PLANE:,} points at most, got {count:,}; give fewer"
                raise FieldError(("points",), cause)
            screen = Accumulator.plane(self._domain, name, plane, spacing)
        else:
            screen = Accumulator.screen(self._domain, name, start, end, points)
        self.made.instruments.append(replace(screen, spin=self._spin))
        if not len(screen.cells):
            self._warn((), _OFF_THE_GRID)

    def mark_crossings(self, start: Point, end: Point, efficiency: float) -> None:
        marker = Marker.between(self._domain, *line_to_edges(self._domain, start, end, *_EDGES), efficiency)
        if not any(bonds.any() for bonds in marker.bonds):
            self._warn((), "crosses no bond: it is too short, or off the grid")
        if efficiency:
            self.made.markers.append(marker)

    def note_openings(self, openings: Openings) -> None:
        """Only pictures need them."""

    def warn(self, field: str, cause: str) -> None:
        self._warn((field,), cause)

    def _laid(self, cells: Cover, region: Region, value: SpatialFunction) -> Patch | VaryingPotential:
        """An energy on the cells of its region."""
        if isinstance(value, Profile) and (formula := formula_of(value)) and "t" in formula.names:
            return VaryingPotential(cells, value)
        return cells.patch(cells.share * cells.mean(following(self._domain, region, value)))

    def _add_zeeman(self, region: Region, flux_per_cell: float | SpatialFunction) -> None:
        cells = cover(self._domain, region_to_edges(self._domain, region), by_share=True)
        if not cells.empty:
            along_z = zeeman_field(flux_per_cell, self.setting, self._domain.scaled)[2]
            values = cells.mean(flux_per_cell, along_z) if callable(flux_per_cell) else along_z(())
            self.made.spin_fields.append((2, cells.patch(cells.share * values)))

    def _as_reflectance(self, strength: float) -> float | Reflectance:
        """What a sheet reflects of the sources' wave. On coarse cells only a calibrated one is right."""
        if strength <= 0 or not (wavelength := self.setting.mean_wavelength):
            return strength
        even = sheet_strength(self._incident(wavelength), 0.5)
        return Reflectance(strength**2 / (strength**2 + even**2), 0.0, wavelength)

    def _incident(self, wavelength: float = LONG_WAVE, incidence: float = 0.0) -> IncidentWave:
        setting, domain = self.setting, self._domain
        return IncidentWave(
            domain.axes, setting.rule, setting.order, setting.theta, wavelength, incidence, domain.scaled
        )

    def _warn(self, place: Place, cause: str) -> None:
        self.made.warnings.append(Fault(place, cause))

    def _place(self, value: object) -> Place:
        """The element's field that holds `value`, if one does."""
        return tuple(name for name, held in self._element if held is value)[:1]

    def _cover(self, region: Region, by_share: bool) -> Cover | None:
        return self._checked(
            cover(self._domain, region_to_edges(self._domain, region), by_share=by_share), region
        )

    def _checked(self, cells: Cover, region: Region) -> Cover | None:
        if not cells.empty:
            return cells
        wraps = middles_of(self._domain, region.bounds())
        spans = enumerate(zip(region.bounds(), self._domain.size, strict=False))
        off = any(
            (high <= -0.5 or low >= size - 0.5) and axis not in wraps for axis, ((low, high), size) in spans
        )
        cause = region.why_empty() or "is too thin or too small to cover a cell"
        self._warn(self._place(region), _OFF_THE_GRID if off else cause)
        return None
