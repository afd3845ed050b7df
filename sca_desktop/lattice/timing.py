"""How often a scene's formulas in t are worked out again."""

from sca_desktop.scene import Scene


def update_interval(scene: Scene) -> int:
    """The cycles from one update of the formulas to the next."""
    return scene.physics.update_every or 1
