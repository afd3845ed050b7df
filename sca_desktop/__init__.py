"""SCA Desktop: a quantum sandbox. Only the names exported here are public."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sca_desktop.engine.automaton import Automaton
    from sca_desktop.scene.document import Scene
    from sca_desktop.scene.errors import SceneError
    from sca_desktop.scene.files import load_scene, save_scene
    from sca_desktop.simulation.public import Simulation

__all__ = ["Automaton", "Scene", "SceneError", "Simulation", "load_scene", "save_scene"]

# Each is imported on first use, so that the window can appear before numba has loaded.
_HOMES = {
    "Automaton": "engine.automaton",
    "Scene": "scene.document",
    "SceneError": "scene.errors",
    "Simulation": "simulation.public",
    "load_scene": "scene.files",
    "save_scene": "scene.files",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, *(name for name in globals() if name.startswith("__"))]
