"""What an editor is tied to: one field, in the scene itself or in each of the selected elements."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sca_desktop.gui.document import Document
from sca_desktop.gui.widgets.numbers import field_unit
from sca_desktop.scene import (
    MASS,
    Fault,
    FieldSpec,
    Model,
    Place,
    Scene,
    Unit,
    edits,
    equivalents,
    in_units,
    with_heading_kept,
)


def value_at(part: Any, place: Place) -> Any:
    """The value at a place in a scene, or None if there is no such place."""
    for step in place:
        if isinstance(step, str):
            part = getattr(part, step, None)
        else:
            part = part[step] if isinstance(part, tuple) and step < len(part) else None
    return part


def all_same(values: Sequence[Any]) -> bool:
    return all(value == values[0] for value in values)


@dataclass
class Target:
    """What a whole form edits: the selected elements, or the scene itself."""

    document: Document
    roots: tuple[Place, ...] = ((),)
    faults: tuple[Fault, ...] = ()

    def parts(self, path: Place = ()) -> list[Any]:
        return [value_at(self.document.scene, root + path) for root in self.roots]


@dataclass(frozen=True)
class Binding:
    """The tie between an editor and one field of its target."""

    target: Target
    path: Place
    spec: FieldSpec
    label: str

    @property
    def scene(self) -> Scene:
        return self.target.document.scene

    @property
    def places(self) -> tuple[Place, ...]:
        return tuple(root + self.path for root in self.target.roots)

    @property
    def unit(self) -> Unit:
        lattice, units = self.spec.unit, self.scene.units
        if lattice == MASS or (units.system == "natural" and self.path[0] == "units"):
            return Unit("", "")
        counts = units.real and not self.spec.has_dimension
        return Unit(lattice, lattice) if counts else field_unit(self.scene, lattice)

    @property
    def owner(self) -> Any:
        """The model or list that holds the field, in the first element."""
        return value_at(self.scene, self.target.roots[0] + self.path[:-1])

    @property
    def is_alternative(self) -> bool:
        owner = self.owner
        return isinstance(owner, Model) and any(
            self.spec.name in one + other for one, other in owner.alternatives
        )

    @property
    def unset(self) -> bool:
        return all(value is None for value in self.target.parts(self.path))

    def item(self, index: int, spec: FieldSpec, label: str) -> "Binding":
        return replace(self, path=(*self.path, index), spec=spec, label=label)

    def values(self) -> list[Any]:
        """The field's value in each element. An unused alternative has the value that it would take."""
        return [self._value(self.scene, place) for place in self.places]

    def updated(self, scene: Scene, new: Callable[[Any], Any]) -> Scene:
        """The scene with the field changed.

        `new` makes each element's value, as it would stand in a file, from its old one.
        """
        for place in self.places:
            before, value = scene, new(self._value(scene, place))
            if place == ("units", "system"):  # The numbers must not be read anew in other units.
                return in_units(scene, value)
            if place == ("physics", "particles") and value == 1:  # What only a pair has goes with it.
                alone = {"particles": 1, "statistics": "distinguishable", "mass_ratio": 1}
                return edits.changed(scene, place[:1], scene.physics.merged(alone))
            scene = edits.changed(scene, place, value)
            if place[0] == "elements" and self.path in (("energy",), ("wavelength",)):
                scene = with_heading_kept(before, scene, int(place[1]))
        return scene

    def update(self, new: Callable[[Any], Any], *, merge: bool = False) -> None:
        self.commit(self.updated(self.scene, new), merge=merge)

    def write(self, value: Any, *, merge: bool = False) -> None:
        self.update(lambda _: value, merge=merge)

    def clear(self) -> None:
        """Empties the field. Emptying the alternative in use hands over to the other."""
        scene = self.scene
        for place in self.places:
            owner = value_at(scene, place[:-1])
            if value_at(scene, place) is not None:
                other = self._other_way(scene, owner) if self.is_alternative else {}
                scene = edits.changed(scene, place[:-1], owner.merged(other or {self.spec.name: None}))
        self.commit(scene)

    def commit(self, scene: Scene, *, merge: bool = False) -> None:
        """Makes an edit of the document. With `merge`, a run of changes to this field is one undo step."""
        document = self.target.document
        if self.path[0] == "view":
            document.set_view(scene.view)
        else:
            document.edit(f"Change {self.label}", scene, merge=self.places if merge else None)

    def _other_way(self, scene: Scene, owner: Model) -> dict[str, Any]:
        """The fields that say what this one does, in place of it."""
        pairs = (pair[::way] for pair in owner.alternatives for way in (1, -1))
        others = next(other for own, other in pairs if self.spec.name in own)
        for known in owner.restated(), equivalents(scene, owner):
            if found := {name: known[name] for name in others if name in known}:
                return found
        return {}

    def _value(self, scene: Scene, place: Place) -> Any:
        value = value_at(scene, place)
        if value is None and isinstance(owner := value_at(scene, place[:-1]), Model) and owner.alternatives:
            value = equivalents(scene, owner).get(self.spec.name)
            return value[: scene.grid.axes] if isinstance(value, tuple) else value
        return value
