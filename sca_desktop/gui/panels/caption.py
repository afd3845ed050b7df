"""The scene's title and description, above its sliders."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QTextBlockFormat, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QFrame, QTextEdit, QVBoxLayout, QWidget

from sca_desktop.gui.document import Document

_TALLEST = 190


class Caption(QTextEdit):
    """The scene's title and description. It is as tall as its text, up to a limit beyond which it scrolls."""

    def __init__(self, document: Document) -> None:
        super().__init__(readOnly=True)
        self._edited = document
        self._shown: tuple[str, str] | None = None
        self.setAccessibleName("Title and description")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAcceptDrops(False)
        self.viewport().setAutoFillBackground(False)
        self.document().setDocumentMargin(10)
        self.document().documentLayout().documentSizeChanged.connect(self._fit)
        document.sceneChanged.connect(self._follow)
        self._follow()

    def sizeHint(self) -> QSize:
        return QSize(280, self.maximumHeight())

    def _fit(self) -> None:
        self.setFixedHeight(min(round(self.document().size().height()) + 1, _TALLEST))

    def _follow(self) -> None:
        texts = self._edited.scene.title or "Untitled", self._edited.scene.description
        if texts == self._shown:
            return
        self._shown = texts
        self.clear()
        heading = QTextCharFormat()
        heading.setFontPointSize(self.font().pointSizeF() * 1.3)
        heading.setFontWeight(QFont.Weight.DemiBold)
        paragraph = QTextBlockFormat()
        paragraph.setTopMargin(5)
        cursor = QTextCursor(self.document())
        cursor.insertText(texts[0], heading)
        for line in filter(str.strip, texts[1].splitlines()):
            cursor.insertBlock(paragraph, QTextCharFormat())
            cursor.insertText(line)
        self.moveCursor(QTextCursor.MoveOperation.Start)


def captioned(document: Document, sliders: QWidget) -> QWidget:
    panel = QWidget()
    column = QVBoxLayout(panel)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    column.addWidget(Caption(document))
    column.addWidget(sliders, 1)
    return panel
