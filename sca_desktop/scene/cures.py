"""Applying the cure that a warning offers."""

from sca_desktop.scene.document import Scene
from sca_desktop.scene.edits import changed
from sca_desktop.scene.errors import Cure
from sca_desktop.scene.unit_systems import in_units


def cured(scene: Scene, cure: Cure) -> Scene:
    """The scene with the edits of a warning's cure made. Raises `SceneError` if they no longer fit."""
    for place, value in cure.edits:
        scene = in_units(scene, value) if place == ("units", "system") else changed(scene, place, value)
    return scene
