"""Asking where an export goes."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from sca_desktop.gui.document import Document
from sca_desktop.gui.preferences import remember, remembered


def suggested_stem(document: Document) -> str:
    if document.path:
        return document.path.stem
    return "-".join(re.findall(r"\w+", document.scene.title.lower()))[:60] or "experiment"


def ask_for_file(
    parent: QWidget, kinds: Mapping[str, str], stem: str, chosen: Callable[[Path], object]
) -> None:
    """Asks where to write an export.

    `kinds` are labels by suffix. The path that is chosen ends in one of them.
    """
    suffixes = {f"{label} (*{suffix})": suffix for suffix, label in kinds.items()}
    dialog = _dialog(parent, "Export As")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(suffixes))
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda name: dialog.setDefaultSuffix(suffixes[name]))
    dialog.selectFile(stem + next(iter(kinds)))

    def accept() -> None:
        path = Path(dialog.selectedFiles()[0])
        remember("export_folder", str(path.parent))
        remember("folder", str(path.parent))
        if path.suffix.lower() in kinds:
            chosen(path)
        elif (completed := path.with_name(f"{path.name}.{dialog.defaultSuffix()}")).exists():
            # Qt took the end of a name such as "flux 0.5" for a suffix, and so has not asked about replacing.
            ask_for_file(parent, kinds, completed.stem, chosen)
        else:
            chosen(completed)

    dialog.accepted.connect(accept)
    dialog.open()


def ask_for_folder(parent: QWidget, chosen: Callable[[Path], object]) -> None:
    dialog = _dialog(parent, "Folder for the Frames")
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.accepted.connect(lambda: chosen(Path(dialog.selectedFiles()[0])))
    dialog.open()


def _dialog(parent: QWidget, title: str) -> QFileDialog:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    dialog = QFileDialog(parent, title, remembered("export_folder", remembered("folder", documents)))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return dialog
