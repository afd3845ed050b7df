"""Questions about files. Each returns at once, and calls back with the answer."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from sca_desktop.gui.preferences import remember, remembered

_Button = QMessageBox.StandardButton
_DOUBLE_CLICK = "Scenes that open by double-click (*.sca)"
Answer = Callable[[], object]


def ask_about_unsaved(parent: QWidget, name: str, save: Answer, discard: Answer) -> None:
    answers = {_Button.Save: ("&Save", save), _Button.Discard: ("&Don't Save", discard)}
    _ask(parent, "Unsaved Changes", f"Save the changes to “{name}”?", answers, _Button.Save)


def ask_about_exports(parent: QWidget, abandon: Answer) -> None:
    answers = {_Button.Abort: ("&Stop and Close", abandon)}
    _ask(parent, "Export Running", "An export is still running. Closing stops it.", answers, _Button.Cancel)


def _ask(
    parent: QWidget, title: str, text: str, answers: dict[_Button, tuple[str, Answer]], default: _Button
) -> None:
    box = QMessageBox(parent, text=text, textFormat=Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle(title)
    box.addButton(_Button.Cancel)
    for button, (label, _) in answers.items():
        box.addButton(button).setText(label)
    box.setDefaultButton(default)
    calls = {button.value: call for button, (_, call) in answers.items()}
    box.finished.connect(lambda answer: calls[answer]() if answer in calls else None)
    box.open()


def ask_what_to_open(parent: QWidget, chosen: Callable[[Path], object]) -> None:
    dialog = _file_dialog(
        parent,
        "Open",
        "Scenes, and pictures and pages of them (*.json *.sca *.png *.html);;All files (*)",
        chosen,
    )
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.open()


def ask_where_to_save(
    parent: QWidget,
    suggestion: Path,
    chosen: Callable[[Path], object],
    kind: str = "Scenes",
    suffix: str = "json",
) -> None:
    suffixes = {f"{kind} (*.{suffix})": suffix}
    if suffix == "json":
        suffixes = {f"{kind} (*.json *.sca)": suffix, _DOUBLE_CLICK: "sca"}

    def accept(path: Path) -> None:
        # Windows adds .json to a suffix that it does not know.
        if not path.name.lower().endswith(".sca.json"):
            chosen(path)
        elif path.with_suffix("").exists():  # It has not asked about replacing that.
            ask_where_to_save(parent, path.with_suffix(""), chosen, kind, suffix)
        else:
            chosen(path.with_suffix(""))

    dialog = _file_dialog(parent, "Save As", ";;".join(suffixes), accept)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    if suffix == "json" and suggestion.suffix.lower() == ".sca":
        dialog.selectNameFilter(_DOUBLE_CLICK)
    dialog.setDefaultSuffix(suffixes.get(dialog.selectedNameFilter(), suffix))
    dialog.filterSelected.connect(lambda name: dialog.setDefaultSuffix(suffixes[name]))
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
