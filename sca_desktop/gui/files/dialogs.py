"""Questions about files. Each returns at once, and calls back with the answer."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from sca_desktop.gui.preferences import remember, remembered


def ask_about_unsaved(
    parent: QWidget, name: str, save: Callable[[], object], discard: Callable[[], object]
) -> None:
    button = QMessageBox.StandardButton
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("Unsaved Changes")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"Save the changes to “{name}”?")
    box.setStandardButtons(button.Save | button.Discard | button.Cancel)
    box.button(button.Discard).setText("&Don't Save")
    box.setDefaultButton(button.Save)
    answers = {button.Save.value: save, button.Discard.value: discard}
    box.finished.connect(lambda answer: answers[answer]() if answer in answers else None)
    box.open()


def ask_what_to_open(parent: QWidget, chosen: Callable[[Path], object]) -> None:
    dialog = _file_dialog(
        parent, "Open", "Scenes, and pictures of them (*.json *.png);;All files (*)", chosen
    )
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.open()


def ask_where_to_save(parent: QWidget, suggestion: Path, chosen: Callable[[Path], object]) -> None:
    dialog = _file_dialog(parent, "Save As", "Scenes (*.json)", chosen)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix("json")
    dialog.selectFile(str(suggestion))
    dialog.open()


def _file_dialog(parent: QWidget, title: str, kinds: str, chosen: Callable[[Path], object]) -> QFileDialog:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    dialog = QFileDialog(parent, title, remembered("folder", documents), kinds)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def accept() -> None:
        path = Path(dialog.selectedFiles()[0])
        remember("folder", str(path.parent))
        chosen(path)

    dialog.accepted.connect(accept)
    return dialog
