"""The browser of the shipped scenes."""

import unicodedata
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QImage, QKeyEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QTabBar,
    QWidget,
)

from sca_desktop.gui.dialogs.topics import examples_by_topic
from sca_desktop.gui.tasks import run_in_background
from sca_desktop.gui.widgets.basic import column_of, row_of
from sca_desktop.scene import load_scene, thumbnail_file

_THUMBNAIL, _TILE = QSize(204, 136), QSize(222, 184)
_COLUMNS = 5
_SHELVES = {
    "All": "",
    "Gallery": "gallery/",
    "Textbook Problems": "textbook/",
    "Lessons": "lessons/",
    "Puzzles": "puzzles/",
    "The Paper": "paper/",
}
_Key = Qt.Key


@dataclass(frozen=True)
class _Example:
    """A shipped scene, as the browser shows it and searches it."""

    name: str
    path: Path
    topic: str
    title: str
    description: str
    words: str
    thumbnail: QImage


def _folded(text: str) -> str:
    """The text without case or accents, so that "perot" finds Fabry-Pérot."""
    return "".join(
        letter
        for letter in unicodedata.normalize("NFKD", text.casefold())
        if not unicodedata.combining(letter)
    )


def _examples() -> list[_Example]:
    examples = []
    for topic, paths in examples_by_topic().items():
        for name, path in paths.items():
            scene = load_scene(path)
            parts = " ".join(element.type_label() for element in scene.elements)
            words = _folded(f"{name} {scene.title} {scene.description} {scene.grid.axes}D {parts}")
            thumbnail = QImage(thumbnail_file(name))
            examples.append(_Example(name, path, topic, scene.title, scene.description, words, thumbnail))
    return examples


def _remoteness(title: str, words: list[str]) -> tuple[bool, ...]:
    """What sorts first the title that is the search, then one that starts with it, then one that holds it."""
    title, phrase = _folded(title), " ".join(words)
    return title != phrase, not title.startswith(phrase), not all(word in title for word in words)


class Gallery(QDialog):
    """The dialog for browsing and searching the shipped scenes."""

    chosen = Signal(Path)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Examples")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._examples: dict[int, _Example] = {}
        """By their row among the tiles."""
        self._headings: dict[str, QListWidgetItem] = {}
        self.search = QLineEdit(placeholderText="Search: tunnel, magnetic, 3D…", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the examples")
        self.shelves = QTabBar(drawBase=False)
        self.shelves.setAccessibleName("Collection")
        for shelf in _SHELVES:
            self.shelves.addTab(shelf)
        self.tiles = QListWidget()
        self.tiles.setAccessibleName("Examples")
        self.tiles.setViewMode(QListWidget.ViewMode.IconMode)
        self.tiles.setMovement(QListWidget.Movement.Static)
        self.tiles.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.tiles.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.tiles.setIconSize(_THUMBNAIL)
        self.tiles.setWordWrap(True)
        self.about = QLabel("Reading the examples…", textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.about.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.about.setMinimumHeight(4 * self.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel
        )
        self._open = buttons.button(QDialogButtonBox.StandardButton.Open)

        head, foot = row_of(self.search, self.shelves, spacing=12), row_of(self.about, buttons, spacing=18)
        foot.setStretchFactor(self.about, 1)
        layout = column_of(self.tiles, spacing=10)
        layout.insertLayout(0, head)
        layout.addLayout(foot)
        layout.setContentsMargins(12, 12, 12, 12)
        self.setLayout(layout)
        self.resize(QSize(_COLUMNS * _TILE.width() + 50, 760).boundedTo(parent.size() * 0.93))

        self.search.installEventFilter(self)
        self.search.textChanged.connect(self._filter)
        self.shelves.currentChanged.connect(self._filter)
        self.tiles.currentRowChanged.connect(self._describe)
        self.tiles.itemDoubleClicked.connect(lambda tile: self.accept() if tile.isSelected() else None)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.search.setFocus()
        run_in_background(
            self, lambda *_: _examples(), self._fill, lambda error: self.about.setText(str(error))
        )

    def accept(self) -> None:
        if (row := self.tiles.currentRow()) in self._examples:
            super().accept()
            self.chosen.emit(self._examples[row].path)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._widen_headings()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Lets Down lead from the search into the tiles."""
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() == _Key.Key_Down
        ):
            self.tiles.setFocus()
            return True
        return False

    def _fill(self, examples: list[_Example]) -> None:
        for example in examples:
            if example.topic not in self._headings:
                self._add_heading(example.topic)
            thumbnail, picture = QIcon(), QPixmap.fromImage(example.thumbnail)
            for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
                thumbnail.addPixmap(picture, mode)
            self._examples[self.tiles.count()] = example
            QListWidgetItem(thumbnail, example.title, self.tiles).setSizeHint(_TILE)
        self._widen_headings()
        self._filter()

    def _add_heading(self, topic: str) -> None:
        heading = self._headings[topic] = QListWidgetItem(self.tiles)
        heading.setFlags(Qt.ItemFlag.NoItemFlags)
        heading.setData(Qt.ItemDataRole.AccessibleTextRole, topic)
        label = QLabel(topic, indent=9)
        label.setObjectName("topic")
        self.tiles.setItemWidget(heading, label)

    def _widen_headings(self) -> None:
        """Gives each heading a row of its own."""
        for heading in self._headings.values():
            heading.setSizeHint(
                QSize(self.tiles.width() - _TILE.width() // 2, 2 * self.fontMetrics().height() + 6)
            )

    def _filter(self) -> None:
        words, shelf = (
            _folded(self.search.text()).split(),
            list(_SHELVES.values())[self.shelves.currentIndex()],
        )
        shown = {
            row: example
            for row, example in self._examples.items()
            if example.name.startswith(shelf) and all(word in example.words for word in words)
        }
        for row in self._examples:
            self.tiles.setRowHidden(row, row not in shown)
        for topic, heading in self._headings.items():
            heading.setHidden(all(example.topic != topic for example in shown.values()))
        self.tiles.setCurrentRow(min(shown, key=lambda row: _remoteness(shown[row].title, words), default=-1))
        self._describe(self.tiles.currentRow())

    def _describe(self, row: int) -> None:
        example = self._examples.get(row)
        self._open.setEnabled(example is not None)
        nothing = "No example fits this search." if self._examples else "Reading the examples…"
        self.about.setText(example.description if example else nothing)
