"""The light and the dark look of the window."""

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from sca_desktop.gui.preferences import remember, remembered
from sca_desktop.gui.widgets.icons import ICONS
from sca_desktop.render import DARK, LIGHT, Theme
from sca_desktop.scene import RESOURCES

_SCHEMES = {"system": Qt.ColorScheme.Unknown, "light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}


@dataclass(frozen=True)
class _Colours:
    """The colours of the window's controls in one theme."""

    window: str
    base: str
    button: str
    hover: str
    line: str
    text: str
    muted: str
    faint: str
    accent: str
    tint: str
    """Behind what is checked or selected."""
    alarm: str
    alarm_tint: str


_LIGHT = _Colours(
    window="#f5f6f8",
    base="#ffffff",
    button="#fcfcfd",
    hover="#e6e9ee",
    line="#d5d9e0",
    text="#1f2530",
    muted="#5d6675",
    faint="#a6adb8",
    accent="#2563d9",
    tint="#d6e3fb",
    alarm="#c0362c",
    alarm_tint="#fbe6e3",
)
_DARK = _Colours(
    window="#1e2128",
    base="#15171c",
    button="#2c313b",
    hover="#303642",
    line="#383e4a",
    text="#e3e6ec",
    muted="#9ba4b3",
    faint="#5f6775",
    accent="#6ba5ff",
    tint="#2a4168",
    alarm="#ff8a7e",
    alarm_tint="#48272a",
)


class Appearance(QObject):
    """The window's light or dark theme. It follows the system's, unless the user has chosen one."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.theme: Theme = LIGHT
        chosen = remembered("theme", "system")
        self.choice = chosen if chosen in _SCHEMES else "system"
        QGuiApplication.styleHints().setColorScheme(_SCHEMES[self.choice])
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply)
        self._apply()

    def choose(self, choice: str) -> None:
        """Sets the theme to "system", "light" or "dark"."""
        self.choice = choice
        remember("theme", choice)
        QGuiApplication.styleHints().setColorScheme(_SCHEMES[choice])  # for title bars and native dialogs
        self._apply()

    def _apply(self) -> None:
        system = QGuiApplication.styleHints().colorScheme()
        dark = (system if self.choice == "system" else _SCHEMES[self.choice]) == Qt.ColorScheme.Dark
        self.theme = DARK if dark else LIGHT
        _apply_colours(_DARK if dark else _LIGHT)
        self.changed.emit()


def _apply_colours(colours: _Colours) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    template = Template((RESOURCES / "window.qss").read_text(encoding="utf-8"))
    sheet = template.substitute(asdict(colours), icons=ICONS.as_posix())
    if application.styleSheet() != sheet:
        if not application.styleSheet():
            application.setStyle("Fusion")
        # Qt replaces a sheet by restyling each widget once for each of its ancestors; this does it twice.
        application.setStyleSheet("")
        application.setPalette(_palette(colours))
        application.setStyleSheet(sheet)


def _palette(colours: _Colours) -> QPalette:
    role = QPalette.ColorRole
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    palette = QPalette(QColor(colours.button), QColor(colours.window))
    for colour, roles in (
        (colours.text, texts),
        (colours.base, (role.Base, role.ToolTipBase)),
        (colours.window, (role.AlternateBase,)),
        (colours.line, (role.Mid,)),
        (colours.muted, (role.PlaceholderText,)),
        (colours.accent, (role.Accent, role.Link, role.LinkVisited, role.Highlight)),
        (colours.base, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (*texts, role.PlaceholderText, role.Accent):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colours.faint))
    return palette
