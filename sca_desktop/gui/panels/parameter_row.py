"""One parameter: its slider and exact value, and beneath them its name and range."""

import math
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QLabel, QMenu, QSizePolicy, QWidget
from superqt import QElidingLabel

from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.properties.pages import described
from sca_desktop.gui.widgets.basic import Note, column_of, row_of, sentence, small_button
from sca_desktop.gui.widgets.entry import Entry
from sca_desktop.gui.widgets.numbers import number_text, with_points
from sca_desktop.gui.widgets.slider import JumpSlider
from sca_desktop.scene import Scene, SceneError, Slider, edits, parameters

_LONGEST_WAIT_MS = 120


class ParameterRow(QWidget):
    """The controls of one parameter: its slider, value, name and range."""

    plotWanted = Signal(str)
    counts = False
    """Whether a whole number is made from it; the panel finds out for all its rows at once."""

    def __init__(self, document: Document, name: str, compact: bool) -> None:
        super().__init__()
        self._document, self.name, self._compact = document, name, compact
        self._refusal: ValueError | None = None
        self._range = parameters.slider_of(document.scene, name)
        self._step = 1.0
        self._dragged = False
        self.label = QElidingLabel()
        if compact:  # The value stands at its end.
            self.label.setElideMode(Qt.TextElideMode.ElideMiddle)
        self.label.setTextFormat(Qt.TextFormat.PlainText)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.slider = JumpSlider(name)
        self.slider.valueChanged.connect(self._slid)
        self._later = QTimer(self, singleShot=True)
        self._later.timeout.connect(self._take_position)
        self.slider.sliderReleased.connect(self._released)
        self.slider.cancelled.connect(self._cancelled)
        self.value = Entry("", self._set_value, self._step_value)
        self.value.setFixedWidth(self.fontMetrics().horizontalAdvance("-0.0000000") + 10)
        self.value.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.plot = small_button("plot", "", lambda: self.plotWanted.emit(self.name))
        self.more = small_button("more", "")
        self.more.setCheckable(True)
        self.name_entry = Entry("", self._rename)
        self.low, self.high = (Entry("", partial(self._set_end, end)) for end in ("min", "max"))
        self.title_entry, self.unit_entry = (
            Entry("", partial(self._set_text, key)) for key in ("label", "unit")
        )
        self.delete = small_button("delete", "", self._delete)
        self.details, self.note = self._details(), Note()
        self.more.toggled.connect(self.details.setVisible)
        self._entries = (self.value, self.name_entry, self.low, self.high, self.title_entry, self.unit_entry)
        for entry in self._entries:
            entry.errorChanged.connect(self._annotate)
        head = row_of(self.label, self.value, self.plot, self.more, spacing=2)
        head.setStretch(0, 1)
        column = column_of(self.slider, self.details, self.note, spacing=2)
        column.insertLayout(0, head)
        self.setLayout(column)
        for widget in (self.details, *((self.value, self.plot, self.more) if compact else ())):
            widget.hide()
        self._name_controls()

    def refresh(self) -> None:
        scene = self._document.scene
        slider = parameters.slider_of(scene, self.name)
        self.setEnabled(self._document.attempt is None or self.name in self._document.attempt.sliders)
        if not self.slider.isSliderDown():
            if slider != self._range:
                self._refuse(None)
            self._range = slider
            if not self._document.previewing:
                self._step = parameters.slider_step(slider, self.counts)
        ends = math.floor(slider.min / self._step + 1e-9), math.ceil(slider.max / self._step - 1e-9)
        self.slider.show_position(round(slider.value / self._step) - ends[0], 0, ends[1] - ends[0])
        title = slider.label or self.name
        if self._compact:
            self.label.setText(f"{title} = {number_text(slider.value)} {slider.unit}".rstrip())
        else:
            self.label.setText(f"{title} ({slider.unit})" if slider.unit else title)
        self.label.setToolTip(f"{self.name}, in formulas" if slider.label else "")
        self.title_entry.show_value(slider.label, "Its name")
        self.unit_entry.show_value(slider.unit, "Unit")
        self.name_entry.show_value(self.name)
        for entry, number in ((self.value, slider.value), (self.low, slider.min), (self.high, slider.max)):
            entry.show_value(number_text(number))

    def release(self) -> None:
        """Lets go of a parameter that has gone, so that nothing typed or dragged is applied."""
        self.slider.blockSignals(True)
        self._later.stop()
        for entry in self._entries:
            entry.held = True

    def _details(self) -> QWidget:
        details, column = QWidget(), column_of()
        labels = [QLabel("Name"), QLabel("Range"), QLabel("Label")]
        for label in labels:
            label.setFixedWidth(self.fontMetrics().horizontalAdvance("Range") + 8)
        naming = row_of(labels[0], self.name_entry, self.delete)
        ranging = row_of(labels[1], self.low, QLabel("to"), self.high)
        ranging.addSpacing(self.delete.width() + 3)
        labelling = row_of(labels[2], self.title_entry, QLabel("in"), self.unit_entry)
        labelling.addSpacing(self.delete.width() + 3)
        for line, stretched in ((naming, (1,)), (ranging, (1, 3)), (labelling, (1, 3))):
            for index in stretched:
                line.setStretch(index, 1)
            column.addLayout(line)
        column.setContentsMargins(10, 0, 0, 6)
        details.setLayout(column)
        return details

    def _name_controls(self) -> None:
        self.slider.setAccessibleName(self.name)
        for entry, role in zip(
            self._entries, ("Value", "Name", "Low end", "High end", "Label", "Unit"), strict=True
        ):
            entry.setAccessibleName(f"{role} of {self.name}")
        for button, text in (
            (self.plot, "Plot against"),
            (self.more, "Name and range of"),
            (self.delete, "Delete"),
        ):
            button.setAccessibleName(f"{text} {self.name}")
            button.setToolTip(f"{text} {self.name}")

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not self._compact:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction("&Plot Against This", self.plot.click)
            menu.popup(event.globalPos())

    def _with(self, slider: Slider, **changes: float | str) -> Scene:
        return edits.changed(self._document.scene, ("parameters", self.name), slider.model_dump() | changes)

    def _clamped(self, value: float) -> float:
        return min(max(float(f"{value:.14g}"), self._range.min), self._range.max)

    def _slid(self) -> None:
        if not (self._document.throttled and self.slider.isSliderDown()):
            self._take_position()
        elif not self._later.isActive():  # A value that will get no outcome is not worth a scene.
            self._later.start(min(3 * self._document.outcome_ms // 4, _LONGEST_WAIT_MS))

    def _take_position(self, dragging: bool = False) -> None:
        self._later.stop()
        first, position = math.floor(self._range.min / self._step + 1e-9), self.slider.value()
        try:
            scene = self._with(self._range, value=self._clamped((first + position) * self._step))
        except SceneError as error:
            self.refresh()
            self._refuse(error)
            return
        self._refuse(None)
        if dragging or self.slider.isSliderDown():
            self._dragged = True
            self._document.preview(scene)
        else:
            self._commit(scene, merge=True)

    def _cancelled(self) -> None:
        self._later.stop()
        self._dragged, self._refusal = False, None
        self._document.cancel_preview()

    def _released(self) -> None:
        if self._later.isActive():
            self._take_position(dragging=True)
        refusal = self._refusal
        if self._dragged:
            self._dragged = False
            self._commit(self._document.scene)
        self.refresh()
        self._refuse(refusal)

    def _commit(self, scene: Scene, merge: bool = False) -> None:
        self._document.edit(f"Change {self.name}", scene, merge=("parameters", self.name) if merge else None)

    def _set_value(self, text: str) -> None:
        """Sets the parameter. A value beyond the range widens it."""
        scene = self._document.scene.with_parameters({self.name: with_points(text)})
        if isinstance(slider := scene.parameters[self.name], Slider):
            scene = self._with(slider, min=min(slider.min, slider.value), max=max(slider.max, slider.value))
        self._commit(scene)

    def _step_value(self, steps: float) -> None:
        value = self._clamped(self._range.value + steps * self._step)
        self._commit(self._with(self._range, value=value), merge=True)

    def _set_end(self, end: str, text: str) -> None:
        scene = self._with(self._range, **{end: with_points(text)})
        self._document.edit(f"Change the Range of {self.name}", scene)

    def _set_text(self, key: str, text: str) -> None:
        self._document.edit(
            f"Change the {key.capitalize()} of {self.name}", self._with(self._range, **{key: text.strip()})
        )

    def _rename(self, text: str) -> None:
        scene = parameters.renamed(self._document.scene, self.name, text.strip())
        old, self.name = self.name, text.strip()
        self._name_controls()
        self._document.edit(f"Rename {old}", scene)

    def _delete(self) -> None:
        try:
            self._document.edit(f"Delete {self.name}", parameters.removed(self._document.scene, self.name))
        except SceneError as error:
            self._refuse(error)

    def _refuse(self, error: ValueError | None) -> None:
        self._refusal = error
        self._annotate()

    def _annotate(self) -> None:
        error = next(filter(None, (*(entry.error for entry in self._entries), self._refusal)), None)
        text = ""
        if isinstance(error, SceneError):
            fault = error.faults[0]
            text = (
                sentence(fault.cause)
                if fault.place[:1] == ("parameters",)
                else described(fault, self._document.scene)
            )
        self.note.say(text, "error")
