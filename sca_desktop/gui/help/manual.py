"""The window that shows the manual."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QSize, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import (
    QDialog,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QTextBrowser,
    QToolButton,
    QWidget,
)

from sca_desktop.gui.help.keys import KEYS_PAGE
from sca_desktop.gui.help.pages import INDEX, as_html, picture_file, read_pages, sections_of
from sca_desktop.gui.widgets.actions import action, native_keys
from sca_desktop.gui.widgets.basic import column_of, row_of

_SIZE = QSize(1100, 760)
_IN_A_TABLE = 29
"""The most that a picture in a table takes of the page's width, in percent."""
_STYLE = """
h2, h3 {{ margin-top: 20px; }}
table {{ border-collapse: collapse; margin: 6px 0; }}
th, td {{ border-bottom: 1px solid {line}; text-align: left; }}
pre {{ background: {shade}; white-space: pre-wrap; }}
img {{ max-width: 100%; }}
td img {{ max-width: {in_a_table}%; }}
a {{ color: {link}; }}
"""


class PageView(QTextBrowser):
    """The view of one page, which follows links and remembers the way back."""

    def __init__(self, pages: dict[str, str]) -> None:
        super().__init__(openLinks=False)
        self._pages = pages
        self.setAccessibleName("Page")
        self.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.document().setDocumentMargin(18)
        self.zoomIn(1)
        self._restyle()
        self.anchorClicked.connect(self.follow)

    def follow(self, link: QUrl) -> None:
        """Shows a page of the manual here, and any other in the user's browser."""
        if link.scheme():
            QDesktopServices.openUrl(link)
        else:
            link = QUrl(link)
            link.setPath(link.path() or self.source().path())
            self.setSource(link, QTextDocument.ResourceType.HtmlResource)
            # A long page is laid out bit by bit, and cannot yet be scrolled to the heading.
            self.document().pageCount()
            self.scrollToAnchor(link.fragment())

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        path = QUrl(name).path()
        if kind == QTextDocument.ResourceType.ImageResource:
            return self._fitted(QImage(picture_file(path)), _IN_A_TABLE if "/thumbnails/" in path else 100)
        return as_html(native_keys(self._pages.get(path, "# No such page")), path)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._restyle()

    def _fitted(self, picture: QImage, percent: int) -> QImage:
        """A picture shrunk to its room. Qt would do that by dropping pixels, which spoils small text."""
        room = (
            self.width() - self.verticalScrollBar().sizeHint().width() - 2 * self.document().documentMargin()
        )
        width, ratio = int(room * percent / 100), self.devicePixelRatioF()
        if picture.width() > width > 0:
            picture = picture.scaledToWidth(int(width * ratio), Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(ratio)
        return picture

    def _restyle(self) -> None:
        palette = self.palette()
        line, shade, link = (
            each.color().name() for each in (palette.mid(), palette.window(), palette.link())
        )
        self.document().setDefaultStyleSheet(
            _STYLE.format(line=line, shade=shade, link=link, in_a_table=_IN_A_TABLE)
        )
        if not self.source().isEmpty():
            self.reload()


class Manual(QDialog):
    """The window with the manual's contents, a search, and a page."""

    def __init__(self, parent: QWidget, keys: Callable[[], str]) -> None:
        """`keys` writes the page of keys."""
        super().__init__(parent)
        self.setWindowTitle("SCA Desktop Manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._pages = {KEYS_PAGE: keys(), **read_pages()}
        self.page = PageView(self._pages)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual")
        self.contents = QListWidget()
        self.contents.setSpacing(2)
        self.contents.setAccessibleName("Contents")
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._rows: list[str] = []
        """The page of each row of the contents; a heading has none."""
        self._list_pages()
        back = action(self, "Back", self.page.backward, "back", "Alt+Left")
        back.setEnabled(False)
        self.back = QToolButton()
        self.back.setDefaultAction(back)
        self.addAction(action(self, "Search", self.search.setFocus, "", "Ctrl+F"))

        side, column = QWidget(), column_of(self.contents, spacing=6)
        column.insertLayout(0, row_of(self.back, self.search))
        column.setContentsMargins(8, 8, 8, 8)
        side.setLayout(column)
        side.setFixedWidth(self.contents.sizeHintForColumn(0) + 40)
        self.setLayout(row_of(side, self.page, spacing=0))
        self.resize(_SIZE.boundedTo(parent.screen().availableSize() * 0.9))

        self.page.backwardAvailable.connect(back.setEnabled)
        self.page.sourceChanged.connect(self._mark_page)
        self.contents.currentRowChanged.connect(self._turn_to)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)

    def show_page(self, place: str) -> None:
        """Comes to the front at a page, or at a heading such as "how-to/window.md#files"."""
        self.search.clear()
        self.show()
        self.page.follow(QUrl(place))
        self.page.setFocus()
        self.raise_()
        self.activateWindow()

    def _list_pages(self) -> None:
        sections = {"": {INDEX: "Contents", KEYS_PAGE: "Keys"}} | sections_of(self._pages.get(INDEX, ""))
        bold = self.contents.font()
        bold.setBold(True)
        for heading, titles in sections.items():
            if heading:
                item = QListWidgetItem(heading, self.contents)
                item.setFlags(Qt.ItemFlag.NoItemFlags)
                item.setFont(bold)
                item.setForeground(self.palette().link())
                self._rows.append("")
            self.contents.addItems(list(titles.values()))
            self._rows += titles

    def _mark_page(self, source: QUrl) -> None:
        if source.path() in self._rows:
            self.contents.setCurrentRow(self._rows.index(source.path()))

    def _turn_to(self, row: int) -> None:
        if row >= 0 and (name := self._rows[row]) not in ("", self.page.source().path()):
            self.page.follow(QUrl(name))
            self._find_next()

    def _filter(self, text: str) -> None:
        """Leaves the pages that hold the text, and shows it on one of them."""
        pages = (self._pages.get(name, "") for name in self._rows)
        fits = [text.casefold() in " ".join(page.casefold().split()) for page in pages]
        for row, fit in enumerate(fits):
            self.contents.setRowHidden(row, not fit)
        if any(fits) and not fits[self.contents.currentRow()]:
            self.contents.setCurrentRow(fits.index(True))
        elif text:
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self._find_next()

    def _find_next(self) -> None:
        if (text := self.search.text()) and not self.page.find(text):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(text)
