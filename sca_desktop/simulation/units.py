"""Observables, from lattice units to the scene's."""

from itertools import cycle
from typing import Any

from sca_desktop.scene import Scale

_LATTICE_UNITS = {
    "purity": "",
    "spread": "cells",
    "momentum": "rad/cell",
    "momentum_spread": "rad/cell",
    "energy": "rad/cycle",
    "spin": "",
}


def in_scene_units(observables: dict[str, Any], scale: Scale) -> dict[str, Any]:
    """Observables that were read in cells and cycles, in the units of the scene."""

    def converted(name: str, value: Any) -> Any:
        if name == "position":
            # Two particles share one axis.
            return [origin + at * scale.cell for at, origin in zip(value, cycle(scale.origin))]
        factor = scale.factor(_LATTICE_UNITS[name])
        return [part * factor for part in value] if isinstance(value, list) else value * factor

    return {name: converted(name, value) for name, value in observables.items()}
