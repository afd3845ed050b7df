"""Editors of a member of a family, such as a shape, and of a list of them."""

from functools import partial
from typing import Any

from sca_desktop.gui.panels.properties.binding import Binding, all_same
from sca_desktop.gui.panels.properties.conversion import converted, middle_part
from sca_desktop.gui.panels.properties.editor import Editor, editor_class
from sca_desktop.gui.panels.properties.editors.lists import ListEditor, NestingEditor
from sca_desktop.gui.panels.properties.editors.picture import Embedded, choose_picture
from sca_desktop.gui.panels.properties.form import Form, shared_specs
from sca_desktop.gui.widgets.basic import Combo
from sca_desktop.scene import Bounds, OneOf, Picture, Shape, drawing_scale, field_specs, grid_bounds


def _middle_of_grid(binding: Binding) -> Bounds:
    scene = binding.scene
    whole = grid_bounds(scene) if scene.units.real else tuple((0, size) for size in scene.grid.size)
    return middle_part(whole, 1 / 3, _pitch(binding))


def _pitch(binding: Binding) -> float:
    return drawing_scale(binding.target.document.in_cells).cell


def _data(binding: Binding, new: type[Any], old: Any, fallback: Bounds) -> Any:
    scale = drawing_scale(binding.target.document.in_cells)
    return converted(old, new, fallback, scale) if issubclass(new, Shape) else {"type": new.type_name()}


class MemberEditor(NestingEditor):
    """The editor of a member of a family, such as a shape: its type, and its fields beneath."""

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        assert isinstance(binding.spec.kind, OneOf)
        self._options = binding.spec.kind.options
        self._types: list[type[Any]] | None = None
        self.combo = Combo(binding.label)
        if binding.spec.optional:
            is_shape = any(issubclass(option, Shape) for option in self._options.values())
            self.combo.addItem("Whole grid" if is_shape else "None", "")
        self.combo.add_words(tuple(sorted(self._options)))
        self.combo.activated.connect(self._chosen)
        self.line.addWidget(self.combo)
        if isinstance(binding.path[-1], int):
            self._column.setContentsMargins(10, 2, 0, 4)

    def refresh(self) -> None:
        values = self.binding.values()
        self.combo.show_one_of([value.type if value else "" for value in values])
        types = list(dict.fromkeys(map(type, values)))
        if types != self._types:
            self._types = types
            specs = shared_specs(types) if all(values) else []
            self.show_form(Form.of(self.binding.target, self.binding.path, specs))
        assert self.form
        self.form.refresh()

    def _chosen(self) -> None:
        new = self._options.get(self.combo.currentData())
        if new is None:
            self.attempt(lambda: self.binding.write(None))
        elif all_same([new, *map(type, self.binding.values())]):
            self.refuse(None)
        elif field := next((spec.name for spec in field_specs(new) if isinstance(spec.kind, Picture)), None):
            self.refresh()
            choose_picture(self, partial(self._use_picture, new, field))
        else:
            self.attempt(
                lambda: self.binding.update(
                    lambda old: _data(self.binding, new, old, _middle_of_grid(self.binding))
                )
            )

    def _use_picture(self, new: type[Shape], field: str, picture: Embedded) -> None:
        """Makes the shape a picture. It takes the old shape's place, and keeps its own proportions."""
        (content, pixels), pitch = picture, _pitch(self.binding)
        if self.binding.scene.grid.axes < 2:
            raise ValueError("a picture needs a grid of 2 axes or more")

        def data(old: Any) -> Any:
            box = _data(self.binding, new, old, _middle_of_grid(self.binding))
            bounds = (old.bounds() if old else ()) or _middle_of_grid(self.binding)
            scale = min(
                max(high - low, pitch) / side for (low, high), side in zip(bounds, pixels, strict=False)
            )
            size = [round(scale * side / pitch, 2) * pitch for side in pixels]
            return box | {field: content, "center": box["center"][:2], "size": size}

        self.binding.update(data)


class MembersEditor(ListEditor):
    """The editor of a list of a family's members, such as the shapes cut out of a shape."""

    def __init__(self, binding: Binding) -> None:
        kind = binding.spec.kind
        assert isinstance(kind, OneOf)
        self._first = next(iter(kind.options.values()))
        noun = "Shape" if issubclass(self._first, Shape) else "Part"
        super().__init__(binding, kind.single, noun, page_size=3)

    def new_item(self, items: tuple[Any, ...]) -> Any:
        owner = self.binding.owner
        bounds = owner.bounds() if isinstance(owner, Shape) else ()
        return _data(
            self.binding,
            self._first,
            None,
            middle_part(bounds, 0.5, _pitch(self.binding)) or _middle_of_grid(self.binding),
        )


@editor_class.register
def _(kind: OneOf) -> type[Editor]:
    return MembersEditor if kind.several else MemberEditor
