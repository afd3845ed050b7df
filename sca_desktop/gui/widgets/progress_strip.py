"""An export's place in the status bar."""

import math
import threading
import time

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QPushButton, QWidget

_STEPS = 1000
_LONGEST_NAME = 160


class ProgressStrip(QWidget):
    """An export's progress: a name, a bar, the time left, and a button that cancels."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.cancelled = threading.Event()
        short = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _LONGEST_NAME)
        label = QLabel(f"Exporting {short}", textFormat=Qt.TextFormat.PlainText)
        self.bar = QProgressBar(maximum=0, textVisible=False)
        self.bar.setFixedSize(110, 8)
        self.time_left = QLabel()
        self.cancel_button = QPushButton("Cancel", flat=True)
        self.cancel_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.cancel_button.clicked.connect(self._cancel)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 0, 0, 0)
        for widget in (label, self.bar, self.time_left, self.cancel_button):
            row.addWidget(widget)
        self._first: tuple[float, float] | None = None

    def show_progress(self, fraction: float) -> None:
        self.bar.setMaximum(_STEPS)
        self.bar.setValue(round(fraction * _STEPS))
        # Timed from the first report, which leaves out compiling and building.
        now = time.monotonic()
        began, start = self._first = self._first or (now, fraction)
        if now - began > 1 and fraction > start:
            self.time_left.setText(
                f"{duration_text((now - began) * (1 - fraction) / (fraction - start))} left"
            )

    def _cancel(self) -> None:
        self.cancelled.set()
        self.cancel_button.setEnabled(False)


def duration_text(seconds: float) -> str:
    if seconds < 90:
        return f"{math.ceil(seconds)} s"
    return f"{round(seconds / 60)} min" if seconds < 90 * 60 else f"{seconds / 3600:.1f} h"
