"""The commands that act on the selection, for menus and keys."""

from collections.abc import Callable, Hashable, Sequence

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence

from sca_desktop.gui.canvas.arranging import cloned, described, middle, moved
from sca_desktop.gui.canvas.clipboard import copied_text, pasted
from sca_desktop.gui.canvas.handles import can_move
from sca_desktop.gui.canvas.snapping import STEP
from sca_desktop.gui.canvas.workbench import Workbench
from sca_desktop.gui.widgets.icons import icon
from sca_desktop.scene import (
    Motion,
    Point,
    Scene,
    SceneError,
    changed,
    drawing_scale,
    own_motion,
    planar,
    with_elements,
)

StandardKey = QKeySequence.StandardKey
EditResult = tuple[Scene, Sequence[int]]
"""A scene and its selection."""


def command(parent: QObject, text: str, run: Callable[[], object], *keys: str | StandardKey) -> QAction:
    action = QAction(text, parent)
    bindings = (
        QKeySequence.keyBindings(key) if isinstance(key, StandardKey) else [QKeySequence(key)] for key in keys
    )
    # A key that is listed twice is ambiguous, and does nothing.
    action.setShortcuts(list({key.toString(): key for keys in bindings for key in keys}.values()))
    action.triggered.connect(lambda: run())
    return action


class Commands(QObject):
    """The actions on the selection, such as copy, delete and turn."""

    def __init__(self, bench: Workbench, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._bench, self._document = bench, bench.document
        self.cut = command(self, "Cu&t", self._cut, StandardKey.Cut)
        self.copy = command(self, "&Copy", self._copy, StandardKey.Copy)
        self.paste = command(self, "&Paste", self.paste_at, StandardKey.Paste)
        self.duplicate = command(self, "D&uplicate", self._duplicate, "Ctrl+D")
        self.delete = command(self, "&Delete", lambda: self._remove("Delete"), "Del", "Backspace")
        self.select_all = command(self, "Select &All", self._select_all, StandardKey.SelectAll)
        self.turn_left = command(self, "Rotate &Left 45°", lambda: self._turn(STEP), "[")
        self.turn_right = command(self, "Rotate Ri&ght 45°", lambda: self._turn(-STEP), "]")
        self.enabled = command(self, "&Enabled", lambda: self._toggle("enabled", "Enable", "Disable"))
        self.locked = command(self, "Loc&ked", lambda: self._toggle("locked", "Lock", "Unlock"))
        for name in ("cut", "copy", "paste", "delete"):
            getattr(self, name).setIcon(icon(name))
        self.enabled.setCheckable(True)
        self.locked.setCheckable(True)
        self.actions = [
            *(self.cut, self.copy, self.paste, self.duplicate, self.delete, self.select_all),
            self._separator(),
            *(self.turn_left, self.turn_right, self.enabled, self.locked),
        ]
        self._document.selectionChanged.connect(self._follow)
        self._document.sceneChanged.connect(self._follow)
        self._follow()

    def nudge(self, shift: Point) -> None:
        indices, motion = self._bench.movable, own_motion(Motion(shift), self._document.in_cells.scale)
        self._apply("Nudge", indices, self._moving(indices, motion), ("nudge", tuple(indices)))

    def paste_at(self, point: Point | None = None) -> None:
        try:
            scene, indices = pasted(self._document.scene, QGuiApplication.clipboard().text())
            scene = _placed(scene, indices, point, self._document.in_cells)
        except SceneError as error:
            self._bench.refuse("paste", error)
        else:
            self._document.edit(f"Paste {described(scene, indices)}", scene, indices)

    def _separator(self) -> QAction:
        action = QAction(self)
        action.setSeparator(True)
        return action

    def _follow(self) -> None:
        scene = self._document.scene
        selected = [scene.elements[index] for index in self._document.selection]
        for action in (self.cut, self.copy, self.duplicate, self.delete, self.enabled, self.locked):
            action.setEnabled(bool(selected))
        for action in (self.turn_left, self.turn_right):
            action.setEnabled(scene.grid.axes > 1 and any(map(can_move, selected)))
        self.select_all.setEnabled(bool(scene.elements))
        self.enabled.setChecked(bool(selected) and all(element.enabled for element in selected))
        self.locked.setChecked(bool(selected) and all(element.locked for element in selected))

    def _apply(
        self, verb: str, indices: Sequence[int], edit: Callable[[Scene], EditResult], merge: Hashable = None
    ) -> None:
        text = f"{verb} {described(self._document.scene, indices)}"
        try:
            scene, selection = edit(self._document.scene)
        except SceneError as error:
            self._bench.refuse(text.lower(), error)
        else:
            self._document.edit(text, scene, selection, merge)

    def _moving(self, indices: Sequence[int], motion: Motion) -> Callable[[Scene], EditResult]:
        return lambda scene: (moved(scene, indices, motion), self._document.selection)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(copied_text(self._document.scene, self._document.selection))

    def _cut(self) -> None:
        self._copy()
        self._remove("Cut")

    def _remove(self, verb: str) -> None:
        gone = self._document.selection
        kept = [element for index, element in enumerate(self._document.scene.elements) if index not in gone]
        self._apply(verb, gone, lambda scene: (with_elements(scene, kept), ()))

    def _duplicate(self) -> None:
        def duplicated(scene: Scene) -> EditResult:
            scene, copies = cloned(scene, self._document.selection)
            return _placed(scene, copies, None, self._document.in_cells), copies

        self._apply("Duplicate", self._document.selection, duplicated)

    def _select_all(self) -> None:
        self._document.select(range(len(self._document.scene.elements)))

    def _turn(self, angle: float) -> None:
        indices = self._bench.movable
        if pivot := middle(self._document.scene, indices):
            self._apply("Rotate", indices, self._moving(indices, Motion(turn=angle, pivot=pivot)))

    def _toggle(self, field: str, on: str, off: str) -> None:
        selection = self._document.selection
        value = not all(getattr(self._document.scene.elements[index], field) for index in selection)

        def toggled(scene: Scene) -> EditResult:
            for index in selection:
                scene = changed(scene, ("elements", index, field), value)
            return scene, selection

        self._apply(on if value else off, selection, toggled)


def _placed(scene: Scene, copies: range, point: Point | None, cells: Scene) -> Scene:
    """Brings new copies to a `point` of `cells`; without one, onto the grid and clear of their originals."""
    indices = [index for index in copies if can_move(scene.elements[index])]
    if (center := middle(scene, indices)) is None:
        return scene
    size, unit = cells.grid.size, drawing_scale(cells).cell
    if point is None and not all(
        0 <= at < side for at, side in zip(cells.scale.to_cells(center), size, strict=False)
    ):
        point = tuple(side / 2 for side in size)
    if point is not None:
        shift = tuple(
            round((to - at) / unit) * unit
            for at, to in zip(center, planar(cells.scale.from_cells(point)), strict=True)
        )
        return moved(scene, indices, Motion(shift))
    taken = {(element.type, element.pivot()) for element in scene.elements[: copies.start]}
    step = max(min(scene.grid.size) / unit // 30, 1) * unit
    for _ in range(len(taken)):
        if (scene.elements[indices[0]].type, scene.elements[indices[0]].pivot()) not in taken:
            break
        scene = moved(scene, indices, Motion((step, -step)))
    return scene
