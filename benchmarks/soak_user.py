"""A restless user for soak.py. Each deed is a generator that yields the milliseconds to wait."""

import logging

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QDialogButtonBox,
    QFileDialog,
    QLineEdit,
    QMenu,
    QMessageBox,
    QTabBar,
    QWidget,
)

from sca_desktop.gui.dialogs.export.video_dialog import VideoDialog
from sca_desktop.gui.dialogs.gallery import Gallery

log = logging.getLogger("soak")

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
Modifier = Qt.KeyboardModifier
PLAIN = Modifier.NoModifier
MODIFIERS = [PLAIN] * 5 + [Modifier.ShiftModifier, Modifier.ControlModifier, Modifier.AltModifier]
CONTROLS = (QAbstractButton, QAbstractItemView, QAbstractSlider, QComboBox, QLineEdit, QTabBar)
TYPED = ["0", "1", "2", "-3", "0.5", "0,25", "12", "40", "150", "pi/7", "20+t/50", "1/0", "x/999", "", "<b>&"]
KEYS = ["Left", "Up", "Right", "Down", "Escape", "Return", "Tab", "Del", "Space", "Ctrl+D", "Ctrl+V", "Home"]


class User:
    def __init__(self, window, random, folder):
        self.window, self.random, self.folder = window, random, folder
        self.deeds = {
            self.draw: 14,
            self.drag: 10,
            self.zoom: 2,
            self.press_a_key: 6,
            self.undo: 8,
            self.use_a_menu: 10,
            self.use_a_control: 16,
            self.edit_properties: 8,
            self.change_view: 3,
            self.open_an_example: 3,
            self.scrub: 4,
            self.see_the_outcome: 2,
            self.measure: 2,
            self.sweep: 1,
            self.find_states: 1,
            self.export: 1,
            self.watch: 3,
        }

    def draw(self):
        self.random.choice(list(self.window.canvas.tool_bar.tool_actions.values())).trigger()
        yield from self.drag()

    def drag(self):
        yield from self._stroke(self.window.canvas, self.random.choice([LEFT] * 7 + [RIGHT]))

    def zoom(self):
        spot = self.window.canvas.mapToGlobal(self._spot(self.window.canvas))
        if widget := QApplication.widgetAt(spot):
            places = QPointF(widget.mapFromGlobal(spot)), QPointF(spot)
            turn = QPoint(), QPoint(0, 120 * self.random.randint(-6, 6))
            event = QWheelEvent(*places, *turn, Qt.NoButton, PLAIN, Qt.NoScrollPhase, False)
            QApplication.sendEvent(widget, event)
        yield 5

    def press_a_key(self):
        yield from self._key(self.random.choice(KEYS))

    def undo(self):
        for _ in range(self.random.randint(1, 5)):
            yield from self._key(self.random.choice(["Ctrl+Z", "Ctrl+Z", "Ctrl+Shift+Z"]))

    def use_a_menu(self):
        menu = self.random.choice([menu for name, menu in self.window.menus.items() if name != "Tools"])
        if self.window.menuBar().isVisible():
            bar = self.window.menuBar()
            yield from self._click(bar, bar.actionGeometry(menu.menuAction()).center())
        else:
            yield from self._key("Escape")

    def use_a_control(self):
        yield from self._use_one_in(self.window)

    def edit_properties(self):
        if elements := self.window.document.scene.elements:
            self.window.document.select([self.random.randrange(len(elements))])
        yield from self._raise("Properties")
        for _ in range(3):
            yield from self._use_one_in(self.window.properties)
            yield from self.answer()

    def change_view(self):
        if self.random.random() < 0.3:
            yield from self._key("Ctrl+B")
        yield from self._use_one_in(self.window.view_controls)

    def open_an_example(self):
        self.window.files.examples.trigger()
        yield 20

    def scrub(self):
        yield from self._key(self.random.choice([",", "Ctrl+,"]))
        bar = next(each for each in self.window.findChildren(QWidget) if each.accessibleName() == "Timeline")
        if bar.isVisible():
            yield from self._stroke(bar)

    def see_the_outcome(self):
        yield from self._key("F")
        yield 300

    def measure(self):
        self.window.canvas.setFocus()
        yield from self._key("Q")
        yield from self._stroke(self.window.canvas)

    def sweep(self):
        yield from self._raise("Sweep")
        yield from self._click(self.window.sweeps.button)
        yield 1000
        yield from self._stroke(self.window.sweeps.chart)

    def find_states(self):
        yield from self._raise("States")
        yield from self._click(self.window.states.button)
        yield 1000
        yield from self._use(self.window.states.ladder.rows)

    def export(self):
        if len(self.window.exports.running) < 2:
            self.window.exports.actions[0].trigger()
        yield 20

    def watch(self):
        self.window.player.play()
        yield 500

    def answer(self):
        """Deals with the menus and dialogs that are open, and those that they lead to."""
        for _ in range(8):
            if popup := QApplication.activePopupWidget():
                yield from self._choose_in(popup)
            elif dialog := QApplication.activeModalWidget():
                yield from self._fill_in(dialog)
            else:
                break
        while left := QApplication.activePopupWidget() or QApplication.activeModalWidget():
            left.close()
            yield 10
        if QApplication.activeWindow() is not self.window:
            self.window.activateWindow()
            yield 10

    def _choose_in(self, popup):
        if isinstance(popup, QMenu):
            entries = [
                each for each in popup.actions() if each.isEnabled() and each.text() not in ("", "&Quit")
            ]
            if entries:
                log.debug("  %s", (entry := self.random.choice(entries)).text())
                yield from self._click(popup, popup.actionGeometry(entry).center())
                return
        else:
            yield from self._use_one_in(popup)
        if QApplication.activePopupWidget() is popup:
            popup.close()

    def _fill_in(self, dialog):
        if isinstance(dialog, QFileDialog):
            self._name_a_file(dialog)
        elif isinstance(dialog, QMessageBox):
            yield from self._click(self.random.choice(dialog.buttons()[:1] + dialog.buttons()[-1:] * 3))
        elif isinstance(dialog, Gallery):
            while not dialog.tiles.count():
                yield 20
            dialog.tiles.setCurrentRow(self.random.randrange(dialog.tiles.count()))
            dialog.accept()
        else:
            for _ in range(self.random.randint(0, 4)):
                yield from self._use_one_in(dialog)
                if popup := QApplication.activePopupWidget():
                    yield from self._choose_in(popup)
                if QApplication.activeModalWidget() is not dialog:
                    return
            if isinstance(dialog, VideoDialog):
                dialog.seconds.setValue(0.2)
            dialog.accept() if self.random.random() < 0.8 else dialog.reject()
        yield 20

    def _name_a_file(self, dialog):
        """Only ever in the scratch folder."""
        if dialog.fileMode() == QFileDialog.FileMode.Directory:
            choices = [self.folder]
        elif dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            choices = [self.folder / f"file {self.random.randrange(4)}.{dialog.defaultSuffix()}"]
            dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
        else:
            choices = sorted(self.folder.glob("file*"))
        if choices:
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(self.random.choice(choices)))
            dialog.accept()
        else:
            dialog.reject()

    def _use_one_in(self, parent):
        controls = [
            widget
            for widget in parent.findChildren(QWidget)
            if isinstance(widget, CONTROLS)
            and widget.isEnabled()
            and not widget.visibleRegion().isEmpty()
            and not isinstance(widget.parentWidget(), QDialogButtonBox)
        ]
        if controls:
            yield from self._use(self.random.choice(controls))

    def _use(self, control):
        log.debug("  %s %s", type(control).__name__, control.accessibleName() or control.toolTip())
        if isinstance(control, QLineEdit):
            control.setFocus()
            control.selectAll()
            QTest.keyClick(control, Qt.Key.Key_Backspace)
            QTest.keyClicks(control, self.random.choice(TYPED))
            QTest.keyClick(control, Qt.Key.Key_Tab)
            yield 5
        elif isinstance(control, QAbstractSlider):
            yield from self._stroke(control)
        else:
            yield from self._click(
                control, None if isinstance(control, QAbstractButton) else self._spot(control)
            )

    def _raise(self, title):
        self.window.workspace.docks[title].show()
        self.window.workspace.docks[title].raise_()
        yield 20

    def _spot(self, widget):
        return QPoint(*(int(self.random.triangular(0, side)) for side in widget.size().toTuple()))

    def _key(self, keys):
        combination = QKeySequence(keys)[0]
        QTest.keyClick(self.window.windowHandle(), combination.key(), combination.keyboardModifiers())
        yield 5

    def _click(self, widget, spot=None):
        top = widget.window()
        if top.windowHandle().size() != top.size():  # The window system has yet to size a new dialog.
            yield 20
            return
        spot = widget.mapTo(top, widget.rect().center() if spot is None else spot)
        QTest.mouseMove(top.windowHandle(), spot)
        QTest.mouseClick(top.windowHandle(), LEFT, PLAIN, spot)
        yield 10

    def _stroke(self, widget, button=LEFT):
        """A click or a drag, sent to the window so that Qt finds the widget. A key may interrupt it."""
        top, keys = widget.window(), self.random.choice(MODIFIERS)
        spots = [widget.mapTo(top, self._spot(widget)) for _ in range(self.random.randint(1, 5))]
        if top.windowHandle().size() != top.size():  # Offscreen, full screen is narrower than the window.
            return
        QTest.mouseMove(top.windowHandle(), spots[0])
        QTest.mousePress(top.windowHandle(), button, keys, spots[0])
        for spot in spots[1:]:
            yield 15
            QTest.mouseMove(top.windowHandle(), spot)
            if top is self.window and self.random.random() < 0.04:
                yield from self._key(self.random.choice(["Escape", "Ctrl+Z", "Del", "Ctrl+R", "M"]))
        QTest.mouseRelease(top.windowHandle(), button, keys, spots[-1])
        yield 10
