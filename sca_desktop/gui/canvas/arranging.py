"""Edits of several elements at once."""

from collections.abc import Iterable, Sequence

from sca_desktop.scene import Motion, Point, Scene, added, planar, reshaped


def moved(scene: Scene, indices: Iterable[int], motion: Motion) -> Scene:
    for index in indices:
        scene = reshaped(scene, index, scene.elements[index].moved(motion))
    return scene


def cloned(scene: Scene, indices: Iterable[int]) -> tuple[Scene, range]:
    """The scene with unlocked copies appended, and their indices."""
    count = len(scene.elements)
    for index in sorted(indices):
        scene = added(scene, scene.elements[index].model_dump() | {"locked": False})
    return scene, range(count, len(scene.elements))


def middle(scene: Scene, indices: Iterable[int]) -> Point | None:
    """The mean of their pivots in the xy plane. It stays where it is when they turn about it."""
    pivots = [planar(pivot) for index in indices if (pivot := scene.elements[index].pivot())]
    return tuple(sum(axis) / len(pivots) for axis in zip(*pivots, strict=True)) or None


def described(scene: Scene, indices: Sequence[int]) -> str:
    """What the name of an undo step calls these elements."""
    if len(indices) == 1:
        return scene.elements[indices[0]].noun()
    return f"{len(indices)} elements"
