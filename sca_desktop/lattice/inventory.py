"""What a scene's elements ask of the lattice, as geometry, without building it."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from sca_desktop.lattice.sources import measured_setting
from sca_desktop.lattice.spectra import sections_of
from sca_desktop.lattice.spin import zeeman_field
from sca_desktop.scene import (
    Element,
    FlatRectangle,
    Openings,
    Point,
    Reflectance,
    Region,
    Scene,
    Setting,
    SpatialFunction,
    SpinPrism,
)


class PacketNote(NamedTuple):
    """Where a moving initial state starts, and its wave vector."""

    element: int
    center: Point
    k: Point


class EmitterNote(NamedTuple):
    """Where a continuous source lies, and what it sends."""

    element: int
    start: Point
    end: Point
    wavelength: float
    amplitude: complex


class ScreenNote(NamedTuple):
    """Where a screen lies, and how it is shown."""

    element: int
    start: Point
    end: Point
    particles: int
    fraunhofer: bool
    spacing: float
    """The cells from one of its points to the next."""
    plane: FlatRectangle | None = None


@dataclass(eq=False)
class Inventory:
    """A `LatticeBuilder` that only lists what it is asked, mostly after the index of the element."""

    setting: Setting
    element: int = 0
    launches: list[PacketNote] = field(default_factory=list)
    drives: list[EmitterNote] = field(default_factory=list)
    mirrors: list[tuple[int, Sequence[Point]]] = field(default_factory=list)
    sheets: list[tuple[int, Point, Point, float | Reflectance]] = field(default_factory=list)
    walls: list[tuple[int, Region]] = field(default_factory=list)
    sinks: list[tuple[int, Region]] = field(default_factory=list)
    potentials: list[tuple[int, Region, SpatialFunction]] = field(default_factory=list)
    interactions: list[tuple[int, SpatialFunction]] = field(default_factory=list)
    media: list[tuple[int, Region, SpatialFunction]] = field(default_factory=list)
    magnets: list[tuple[int, Region]] = field(default_factory=list)
    spin_fields: list[tuple[int, Region, Sequence[SpatialFunction]]] = field(default_factory=list)
    prisms: list[tuple[int, SpinPrism]] = field(default_factory=list)
    flux_lines: list[tuple[Point, float]] = field(default_factory=list)
    """The solenoids of no radius, with their flux."""
    detectors: dict[str, int] = field(default_factory=dict)
    screens: dict[str, ScreenNote] = field(default_factory=dict)
    openings: list[Openings] = field(default_factory=list)
    markers: list[tuple[Point, Point, float]] = field(default_factory=list)

    def add_state(
        self,
        wave: SpatialFunction,
        weight: complex,
        center: Point | None,
        k: Point | None,
        gauged: bool = False,
    ) -> None:
        if weight and center and k and any(k):
            self.launches.append(PacketNote(self.element, center, k))

    def add_joint_state(self, wave: SpatialFunction, weight: complex, gauged: bool = False) -> None:
        for section in sections_of(wave, self.setting.size[0]):
            self.add_state(section, weight, None, None, gauged)

    def add_interaction(self, value: SpatialFunction) -> None:
        self.interactions.append((self.element, value))

    def add_potential(self, region: Region, value: SpatialFunction) -> None:
        self.potentials.append((self.element, region, value))

    def set_theta(self, region: Region, theta: SpatialFunction) -> None:
        self.media.append((self.element, region, theta))

    def add_wall(self, region: Region) -> None:
        self.walls.append((self.element, region))

    def cut_bonds(self, path: Sequence[Point]) -> None:
        self.mirrors.append((self.element, path))

    def add_sheet(self, start: Point, end: Point, strength: float | Reflectance) -> None:
        self.sheets.append((self.element, start, end, strength))

    def add_flux(self, center: Point, flux: float, radius: float) -> None:
        if not radius and self.setting.charged:
            self.flux_lines.append((center, flux))

    def add_magnetic_field(self, region: Region, flux_per_cell: float | SpatialFunction) -> None:
        if flux_per_cell and self.setting.charged:
            self.magnets.append((self.element, region))
        if flux_per_cell and self.setting.g:
            self.add_spin_field(region, zeeman_field(flux_per_cell, self.setting, scaled=True))

    def add_spin_field(self, region: Region, value: Sequence[SpatialFunction]) -> None:
        if self.setting.g is not None:
            self.spin_fields.append((self.element, region, value))

    def note_prism(self, prism: SpinPrism) -> None:
        self.prisms.append((self.element, prism))

    def damp(self, region: Region, strength: float | SpatialFunction) -> None:
        if strength:
            self.sinks.append((self.element, region))

    def drive(self, start: Point, end: Point, wavelength: float, amplitude: complex) -> None:
        self.drives.append(EmitterNote(self.element, start, end, wavelength, amplitude))

    def probe_region(self, name: str, region: Region, absorbing: bool, heading: int = 0) -> None:
        self.detectors[name] = self.element
        if absorbing:
            self.sinks.append((self.element, region))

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
        spacing = math.dist(start, end) / (points - 1) if points and points > 1 and start != end else 1.0
        self.screens[name] = ScreenNote(self.element, start, end, particles, fraunhofer, spacing, plane)

    def mark_crossings(self, start: Point, end: Point, efficiency: float) -> None:
        self.markers.append((start, end, efficiency))

    def note_openings(self, openings: Openings) -> None:
        self.openings.append(openings)

    def warn(self, field: str, cause: str) -> None:
        """Warnings come from the real lattice."""


def inventory_of(scene: Scene) -> Inventory:
    """What a scene's elements ask of the lattice, as geometry.

    Equal scenes share the result; do not change it.
    """
    return _inventory(scene.elements, measured_setting(scene))


@lru_cache(maxsize=8)
def _inventory(elements: tuple[Element, ...], setting: Setting) -> Inventory:
    inventory = Inventory(setting)
    for inventory.element, element in enumerate(elements):
        if element.enabled:
            # The real lattice reports a formula that fails.
            with suppress(ValueError):
                element.build(inventory)
    return inventory
