"""Choosing a picture file, which is read and embedded off the window's thread."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from sca_desktop.gui.panels.properties.binding import Binding
from sca_desktop.gui.panels.properties.editor import Editor, edits_kind
from sca_desktop.gui.tasks import run_in_background
from sca_desktop.gui.widgets.basic import text_button
from sca_desktop.scene import Packed, Picture, embed

_MAX_BYTES = 200_000_000
_FILES = "Pictures (*.png *.jpg *.jpeg *.gif *.bmp *.tif *.tiff *.webp);;All files (*)"

Embedded = tuple[str, tuple[int, int]]
_Read = TypeVar("_Read")


def _read(path: Path) -> Embedded:
    if path.stat().st_size > _MAX_BYTES:
        raise ValueError(f"a picture file may have {_MAX_BYTES // 1_000_000} MB at most")
    return embed(path.read_bytes())


def choose_picture(editor: Editor, use: Callable[[Embedded], None]) -> None:
    choose_file(editor, "Choose a Picture", _FILES, _read, use)


def choose_file(
    editor: Editor, title: str, files: str, read: Callable[[Path], _Read], use: Callable[[_Read], None]
) -> None:
    """Asks for a file, and later calls `use`, unless `editor` has gone. A fault is shown at `editor`."""
    dialog = QFileDialog(editor, title, filter=files)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.fileSelected.connect(lambda name: _load(editor, Path(name), read, use))
    dialog.open()


def _load(editor: Editor, path: Path, read: Callable[[Path], _Read], use: Callable[[_Read], None]) -> None:
    def done(content: _Read) -> None:
        if editor.binding.target.roots:
            editor.announce("")
            editor.attempt(lambda: use(content))

    def failed(error: Exception) -> None:
        if editor.binding.target.roots:
            editor.announce("")
            editor.refuse(ValueError(f'"{path.name}": {getattr(error, "strerror", None) or error}'))

    editor.announce(f"Reading {path.name}…")
    run_in_background(editor, lambda _: read(path), done, failed)


def _stored_size(binding: Binding) -> str:
    return f"{max(len(data or '') for data in binding.values()) * 3 / 4000:.1f} kB in the scene"


@edits_kind(Picture)
class PictureEditor(Editor):
    """The editor of an embedded picture: a button that chooses another file."""

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding)
        self.line.addWidget(text_button("Choose a Picture…", self._choose))

    def refresh(self) -> None:
        self.remark = _stored_size(self.binding)

    def _choose(self) -> None:
        choose_picture(self, lambda picture: self.binding.write(picture[0]))


@edits_kind(Packed)
class PackedEditor(Editor):
    """The stand-in for an editor of a stored array, as megabytes of base64 are not for typing."""

    def refresh(self) -> None:
        self.remark = _stored_size(self.binding)
