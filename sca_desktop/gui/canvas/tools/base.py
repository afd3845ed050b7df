"""A tool answers a press with a gesture, which then gets the mouse until it ends.

To add a tool, subclass `CanvasTool` and pass it to `Canvas.add_tool`. For one that acts on a dragged
region, let `press` return a `Band`.
"""

from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon

from sca_desktop.gui.canvas.feedback import Feedback, box_text
from sca_desktop.gui.canvas.pointer import MousePosition
from sca_desktop.gui.canvas.workbench import Workbench
from sca_desktop.gui.widgets.icons import icon
from sca_desktop.scene import Scene, SceneError

SLOP = 4.0
"""A click may wander this many pixels and stay a click."""


class Gesture:
    """One use of a tool, from a press until it is finished or cancelled."""

    hint = ""

    def __init__(self, bench: Workbench, start: MousePosition) -> None:
        self.bench, self.start = bench, start
        self.feedback = Feedback()
        self.dragging = False

    def move(self, pointer: MousePosition) -> None:
        self.dragging = self.dragging or pointer.pixels_to(self.start.exact) > SLOP
        if self.dragging:
            self.drag(pointer)

    def drag(self, pointer: MousePosition) -> None:
        """Answers a move of the pointer, or a change of a modifier key."""

    def release(self, pointer: MousePosition) -> bool:
        """Answers a release of the button.

        Returns whether it is complete. If not, it goes on until a later release, Enter or a double click.
        """
        return True

    def take_back(self) -> None:
        """Answers Backspace."""

    def finish(self) -> None:
        """Makes its effect final."""

    def cancel(self) -> None:
        self.bench.document.cancel_preview()


class EditGesture(Gesture):
    """A gesture that edits the scene. It previews each step, and ends as one undo step."""

    def __init__(self, bench: Workbench, start: MousePosition, text: str) -> None:
        super().__init__(bench, start)
        self.base, self.text = bench.document.scene, text
        self.base_cells = bench.document.in_cells
        """`base` as the pointer meets it. Its lattice holds until the gesture ends."""

    def preview(self, edit: Callable[[Scene], Scene], selection: Iterable[int] | None = None) -> None:
        """Shows `edit` of the scene that the gesture began with. If that is refused, the last step stays."""
        document = self.bench.document
        try:
            scene = edit(self.base.model_copy(update={"view": document.scene.view}))
        except SceneError as error:
            self.bench.refuse(self.text.lower(), error)
        else:
            # An equal scene would start the run again for nothing.
            if scene != document.scene:
                document.preview(scene, selection)

    def finish(self) -> None:
        if self.bench.document.previewing:
            self.bench.document.edit(self.text, self.bench.document.scene)


class Band(Gesture):
    """A gesture that drags out a rectangle, and hands over two of its corners; after a click they are one."""

    def __init__(
        self, bench: Workbench, start: MousePosition, on_done: Callable[[MousePosition, MousePosition], None]
    ) -> None:
        super().__init__(bench, start)
        self._end, self._on_done = start, on_done

    def drag(self, pointer: MousePosition) -> None:
        self._end = pointer
        size = box_text(pointer.spot - self.start.spot, pointer.viewpoint)
        self.feedback = Feedback(band=(self.start.exact, pointer.exact), readout=size)

    def finish(self) -> None:
        self._on_done(self.start, self._end)


class CanvasTool:
    """The base of the tools: what the left mouse button does, and its entry in the tool bar."""

    name: str
    """Also names its icon."""
    label: str
    hint: str
    key = ""
    group = ""
    """The menu of the tool bar that it is in; without one it has a button of its own."""
    help = ""
    fewest_axes = 1
    takes_shape = False

    @property
    def uses_brush(self) -> bool:
        return False

    @property
    def stays(self) -> bool:
        """Whether it stays in the hand after one use."""
        return False

    def __init__(self, bench: Workbench) -> None:
        self.bench = bench

    def suits(self, scene: Scene) -> bool:
        return self.fewest_axes <= scene.grid.axes

    def hover(self, pointer: MousePosition) -> Feedback:
        return Feedback()

    def icon(self) -> QIcon:
        return icon(self.name)

    def hint_for(self, feedback: Feedback) -> str:
        return self.hint

    def cursor_for(self, feedback: Feedback) -> Qt.CursorShape:
        return Qt.CursorShape.CrossCursor

    def press(self, pointer: MousePosition) -> Gesture | None:
        raise NotImplementedError
