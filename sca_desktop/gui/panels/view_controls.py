"""A strip for a toolbar: the view and its brightness, with the view's other settings in a pop-up."""

import math

from PySide6.QtCore import QEvent, QPoint, QSize, Qt
from PySide6.QtWidgets import QComboBox, QFrame, QLabel, QToolButton, QWidget

import sca_desktop.gui.panels.properties.editors  # noqa: F401  (enrols the editors)
from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.properties.binding import Target
from sca_desktop.gui.panels.properties.form import Form
from sca_desktop.gui.widgets.basic import (
    ScrollColumn,
    claims_key,
    column_of,
    discard,
    row_of,
    sentence,
    tooltip,
)
from sca_desktop.gui.widgets.icons import icon
from sca_desktop.gui.widgets.numbers import number_text
from sca_desktop.gui.widgets.slider import JumpSlider
from sca_desktop.scene import Number, View, edits, field_specs, views_for

_STEPS_PER_DECADE = 20
_ONLY_IN_3D = ("slices", "projection", "fill", "cut", "enclosed", "azimuth", "elevation", "zoom")


class _Options(QFrame):
    """The pop-up with every field of the view but its mode.

    The brightness is here too, to be typed exactly.
    """

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setObjectName("viewOptions")
        self.setStyleSheet("#viewOptions { border: 1px solid palette(mid); }")
        self._document = document
        self.scroller = ScrollColumn("View options")
        self.form: Form | None = None
        self.setLayout(column_of(self.scroller))
        document.sceneChanged.connect(self._follow)

    def open_beneath(self, button: QWidget) -> None:
        if self.form:
            discard(self.form)
        axes = self._document.scene.grid.axes
        hidden = ("mode", *(_ONLY_IN_3D if axes < 3 else ()), *(("levels",) if axes > 1 else ()))
        hidden += ("path_length",) * (axes * self._document.scene.physics.particles == 1)
        specs = (spec for spec in field_specs(View) if spec.name not in hidden)
        self.form = Form.of(Target(self._document), ("view",), specs)
        widest = max(self.fontMetrics().horizontalAdvance(row.label.text()) for row in self.form.rows)
        for row in self.form.rows:
            row.label.setFixedWidth(widest + 10)
        self.scroller.column.addWidget(self.form)
        self.form.refresh()
        self.form.show()
        self.scroller.order_tabs()
        room, width = button.screen().availableGeometry(), self.fontMetrics().horizontalAdvance("0") * 44
        corner = button.mapToGlobal(QPoint(button.width() - width, button.height()))
        height = (
            max(self.scroller.content.heightForWidth(width), self.scroller.content.minimumSizeHint().height())
            + 8
        )
        self.resize(width, min(height, room.height()))
        x = max(min(corner.x(), room.right() - width), room.left())
        self.move(x, min(corner.y(), room.bottom() - self.height()))
        self.show()
        self.focusNextChild()

    def _follow(self) -> None:
        if self.form and self.isVisible():
            self.form.refresh()


class ViewControls(QWidget):
    """The toolbar's choice of view and brightness, with a button for the view's other settings."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        specs = {spec.name: spec for spec in field_specs(View)}
        brightness = specs["brightness"].kind
        assert isinstance(brightness, Number)
        self._range = brightness
        self.mode = QComboBox()
        self.mode.setAccessibleName("View")
        self.mode.setToolTip(tooltip(specs["mode"].help))
        self.mode.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.brightness = JumpSlider("Brightness")
        self.brightness.setToolTip(tooltip(specs["brightness"].help))
        self.brightness.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.brightness.setFixedWidth(110)
        self._caption, self.reading = QLabel("Brightness"), QLabel()
        self.reading.setFixedWidth(self.fontMetrics().horizontalAdvance("×0.000"))
        self.options = _Options(document, self)
        self.button = QToolButton(autoRaise=True)
        self.button.setIcon(icon("options"))
        self.button.setIconSize(QSize(20, 20))
        self.button.setAccessibleName("View options")
        self.button.setToolTip("View options")
        line = row_of(
            QLabel("View"),
            self.mode,
            self._caption,
            self.brightness,
            self.reading,
            self.button,
            spacing=6,
        )
        line.insertSpacing(2, 6)
        line.setContentsMargins(6, 0, 2, 0)
        line.setSizeConstraint(line.SizeConstraint.SetFixedSize)
        self.setLayout(line)
        self.mode.activated.connect(self._mode_chosen)
        self.brightness.valueChanged.connect(self._slid)
        self.button.clicked.connect(self._open_options)
        document.sceneChanged.connect(self._follow)
        self._follow()

    def show_brightness(self, shown: bool) -> None:
        """Shows or hides the slider. The brightness is in the pop-up too."""
        for widget in (self._caption, self.brightness, self.reading):
            widget.setVisible(shown)
        if layout := self.layout():
            layout.activate()

    def event(self, event: QEvent) -> bool:
        return claims_key(event) or super().event(event)

    def _follow(self) -> None:
        view = self._document.scene.view
        if self.mode.count() != len(modes := views_for(self._document.scene.physics.spin)):
            self.mode.clear()
            for word in modes:
                self.mode.addItem(sentence(word.replace("_", " ")), word)
        self.mode.setCurrentIndex(max(self.mode.findData(view.mode), 0))
        positions = (view.brightness, self._range.low, self._range.high)
        self.brightness.show_position(*(round(_STEPS_PER_DECADE * math.log10(value)) for value in positions))
        self.reading.setText(f"×{number_text(float(f'{view.brightness:.2g}'))}")

    def _set(self, name: str, value: object) -> None:
        self._document.set_view(edits.changed(self._document.scene, ("view", name), value).view)

    def _mode_chosen(self) -> None:
        self._set("mode", self.mode.currentData())

    def _slid(self, position: int) -> None:
        value = float(f"{10 ** (position / _STEPS_PER_DECADE):.2g}")
        self._set("brightness", min(max(value, self._range.low), self._range.high))

    def _open_options(self) -> None:
        self.options.open_beneath(self.button)
