"""A section that is out of sight until its heading is clicked."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QToolButton, QWidget

from sca_desktop.gui.widgets.basic import column_of, order_tabs_round
from sca_desktop.gui.widgets.icons import icon


class Fold(QWidget):
    """A heading that shows or hides the widget beneath it. It starts closed."""

    def __init__(self, title: str, body: QWidget) -> None:
        super().__init__()
        self._body = body
        self.button = QToolButton()
        self.button.setText(title)
        self.button.setCheckable(True)
        self.button.setObjectName("fold")
        self.button.setAccessibleName(title)
        self.button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button.setIconSize(QSize(12, 12))
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.button.toggled.connect(self._show)
        self.setLayout(column_of(self.button, body))
        self._show(False)

    def open(self) -> None:
        self.button.setChecked(True)

    def _show(self, opened: bool) -> None:
        self._body.setVisible(opened)
        self.button.setIcon(icon("chevron-down" if opened else "chevron-right"))
        order_tabs_round(self)
