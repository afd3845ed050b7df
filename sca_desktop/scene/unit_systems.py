"""The same experiment in another system of units."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from sca_desktop.scene.document import Scene, scene_from_data
from sca_desktop.scene.elements.emitter import Emitter
from sca_desktop.scene.elements.medium import Medium
from sca_desktop.scene.errors import Fault, Place, SceneError
from sca_desktop.scene.evaluation import g_factor_of, scope_at
from sca_desktop.scene.formula import BOTH_PLACES, CONSTANTS, COORDINATES, DISTANCE, substituted
from sca_desktop.scene.lesson import Step
from sca_desktop.scene.migration import VERSION
from sca_desktop.scene.model import FieldSpec, Model, OneOf, field_specs
from sca_desktop.scene.rounding import significant
from sca_desktop.scene.scale import EMITTER_RATE, Scale
from sca_desktop.scene.settings import Slider
from sca_desktop.scene.units import Units
from sca_desktop.scene.values import Profile, formula_of, written

_DIGITS = 12


def in_units(scene: Scene, system: str) -> Scene:
    """The scene in `lab` or `natural` units, with the same continuum. Raises `SceneError` if there is none.

    Lengths keep their numbers, or take those that a particle's label gave them. A field that turned the wave
    one way still does, so its sign changes with that of the charge.
    """
    if system == scene.units.system:
        return scene
    _check_convertible(scene, system)
    units = _units_for(scene.units, system)
    converter = _Converter(scene, units)
    cell, grid = converter.scale.cell, converter.part(scene.grid)
    if not scene.units.real:
        grid["origin"] = [-cell / 2] * scene.grid.axes
    pace = scene.run.cycles_per_frame if scene.units.real else None
    time = significant(scene.run.length * converter.scale.time_step, _DIGITS)
    method = {"theta": None, "order": None, "update_every": None, "geometry": "exact"}
    kept = {"g": g_factor_of(scene)} if scene.physics.spin and scene.physics.g is None else {}
    return scene_from_data(
        scene.model_dump()
        | {
            "version": VERSION,
            "units": units,
            "grid": grid,
            "parameters": {name: converter.parameter(name) for name in scene.parameters},
            "sweep": {name: converter.swept(name) for name in scene.sweep},
            "lesson": [converter.step(step) for step in scene.lesson],
            "physics": scene.physics.model_dump() | kept | ({} if scene.units.real else method),
            "run": scene.run.model_dump() | {"cycles": None, "time": time, "cycles_per_frame": pace},
            "view": converter.part(scene.view),
            "elements": [converter.part(element) for element in scene.elements],
        }
    )


def _check_convertible(scene: Scene, system: str) -> None:
    theta = formula_of(scene.physics.theta)
    if system == "lattice":
        cause = "cannot go back to lattice units: the cells of a scene in real units are only a method"
        raise SceneError([Fault(("units", "system"), cause)])
    if not scene.units.real and theta and (names := sorted(theta.names - CONSTANTS.keys())):
        cause = f"sets the mass, which in {system} units cannot depend on {', '.join(names)}; give a number"
        raise SceneError([Fault(("physics", "theta"), cause)])


def _units_for(old: Units, system: str) -> Units:
    """A particle that was a label becomes the particle."""
    labelled = system == "lab" and not old.real
    particle = {"particle": old.particle, "mass": old.mass} if labelled else {}
    return Units.model_validate({"system": system, **particle})


def _numbers(part: Model, place: Place = ()) -> Iterator[tuple[Place, FieldSpec, Any]]:
    """Each numeric field that is set, at any depth."""
    for spec in field_specs(type(part)):
        value = getattr(part, spec.name)
        if value is not None and spec.is_numeric:
            yield (*place, spec.name), spec, value
        elif value and isinstance(spec.kind, OneOf):
            for index, item in enumerate(value if spec.kind.several else (value,)):
                yield from _numbers(item, (*place, spec.name, *((index,) * spec.kind.several)))


def _flat(value: Any) -> list[Any]:
    return [leaf for item in value for leaf in _flat(item)] if isinstance(value, tuple) else [value]


class _Converter:
    """What restates the parts of one scene in other `units`."""

    def __init__(self, scene: Scene, units: Units) -> None:
        self._scene, self._units, old = scene, units, scene.units
        self._scope = scope_at(scene)
        cell = (old.cell_size or 1.0) if units.system == "lab" and old.electron_masses else 1.0
        kinetic = units.hbar / (2 * units.particle_mass(None))
        quanta = units.flux_quantum, old.flux_quantum
        self.scale = Scale(
            cell=cell,
            time_step=self._scope.kinetic * cell**2 / kinetic,
            hbar=units.hbar / old.hbar,
            flux_quantum=quanta[0] / quanta[1] if all(map(math.isfinite, quanta)) else math.inf,
        )
        self._parameter_units = self._units_of_parameters()
        factors = {name: self.scale.factor(unit) for name, unit in self._parameter_units.items()}
        lengths = {*COORDINATES, *BOTH_PLACES, *DISTANCE} - {*scene.parameters}
        self._factors = dict.fromkeys(lengths, cell) | {"t": self.scale.time_step} | factors

    def _units_of_parameters(self) -> Mapping[str, str]:
        """A parameter takes the unit of the first field that is set to it alone. Others stay."""
        found: dict[str, str] = {}
        for place, spec, value in _numbers(self._scene):
            if math.isinf(self.scale.factor(spec.unit)):
                raise SceneError([Fault(place, "acts on a charge, and this particle has none")])
            for formula in filter(None, map(formula_of, _flat(value))):
                has_unit = spec.has_dimension or self._factor(spec) != 1
                if has_unit and (name := formula.text.strip()) in self._scene.parameters:
                    found.setdefault(name, spec.unit)
        return found

    def _factor(self, spec: FieldSpec) -> float:
        return 1.0 if spec.unit == "cycles" and not spec.has_dimension else self.scale.factor(spec.unit)

    def parameter(self, name: str) -> Any:
        old, factor = self._scene.parameters[name], self._factors.get(name, 1.0)
        if not isinstance(old, Slider):
            return significant(old * factor, _DIGITS)
        if name not in self._parameter_units:
            return old
        value, *ends = (significant(one * factor, _DIGITS) + 0.0 for one in (old.value, old.min, old.max))
        unit = self._units.symbol(self._parameter_units[name])
        return old.model_dump() | {"value": value, "min": min(ends), "max": max(ends), "unit": unit}

    def swept(self, name: str) -> dict[str, Any]:
        old, factor = self._scene.sweep[name].model_dump(), self._factors.get(name, 1.0)
        return old | {end: significant(old[end] * factor, _DIGITS) for end in ("start", "stop")}

    def step(self, step: Step) -> dict[str, Any]:
        values = {name: value * self._factors.get(name, 1.0) for name, value in step.values.items()}
        return step.model_dump() | {"values": {name: significant(values[name], _DIGITS) for name in values}}

    def part(self, part: Model) -> dict[str, Any]:
        data = part.model_dump()
        for spec in field_specs(type(part)):
            value = getattr(part, spec.name)
            if value is not None and spec.is_numeric:
                data[spec.name] = self._value(value, self._factor(spec))
            elif value and isinstance(spec.kind, OneOf):
                data[spec.name] = list(map(self.part, value)) if spec.kind.several else self.part(value)
        if isinstance(part, Emitter):
            rate = (1.0 if self._scene.units.real else EMITTER_RATE) / self.scale.time_step
            data["amplitude"] = self._value(part.amplitude, math.sqrt(rate))
        if isinstance(part, Medium) and (theta := data["theta"]) is not None:
            usual = self._scope.kinetic
            mass = (
                f"{usual:.{_DIGITS}g} / ({theta})" if isinstance(theta, str) else usual / (theta or -math.inf)
            )
            data |= {"theta": None, "mass": mass if isinstance(mass, str) else significant(mass, _DIGITS)}
        return data

    def _value(self, value: Any, factor: float) -> Any:
        if isinstance(value, tuple):
            return [self._value(item, factor) for item in value]
        formula = formula_of(value)
        if formula is None:
            return written(value) if factor == 1 else significant(written(value) * factor, _DIGITS) + 0.0
        variables = formula.names & {*self._scope.variables, *self._factors}
        if not variables and isinstance(value, Profile) and value.real:
            return significant(float(value(())) * factor, _DIGITS) + 0.0
        if not variables and factor != 1:
            return significant(value * factor, _DIGITS) + 0.0
        text = formula.text
        if self._factors.get(text.strip()) == factor:
            return text
        for name in sorted(variables):
            if name not in (*self._scene.parameters, *self._factors):  # ħ and m have other values now.
                text = substituted(text, name, f"{self._scope.variables[name]:.{_DIGITS}g}")
            elif (own := self._factors.get(name, 1.0)) != 1:
                text = substituted(text, name, f"({name} / {own:.{_DIGITS}g})")
        return text if factor == 1 else f"{factor:.{_DIGITS}g} * ({text})"
