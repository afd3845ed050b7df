"""What each version of the format means where a file is silent. Version 2 only adds keys to version 1."""

from typing import Any

VERSION = 2
"""The version that is written."""

_PHYSICS_OF_VERSION_1 = {"geometry": "cells", "update_every": 10}
_LEFT_TO_THE_PRODUCT = {"physics": {"theta": None}, "run": {"cycles": None, "cycles_per_frame": None}}


def usual_version(data: dict[str, Any]) -> int:
    """The version of a scene in code that names none: 1 in lattice units, so programs keep their results."""
    units = data.get("units")
    keyed = (
        {str(key).strip().lower(): value for key, value in units.items()} if isinstance(units, dict) else {}
    )
    system = keyed.get("system", getattr(units, "system", "lattice"))
    return 1 if str(system).strip().lower() == "lattice" else VERSION


def migrated(section: str, data: Any, version: int, real: bool) -> Any:
    """The data of a scene's `section`, with the defaults that its version and its units imply spelt out."""
    if not isinstance(data, dict):
        return data
    defaults: dict[str, Any] = dict(_PHYSICS_OF_VERSION_1) if version == 1 and section == "physics" else {}
    defaults |= _LEFT_TO_THE_PRODUCT.get(section, {}) if real else {}
    given = {str(key).strip().lower() for key in data}
    return {key: value for key, value in defaults.items() if key not in given} | data
