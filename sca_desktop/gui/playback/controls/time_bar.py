"""The bar under the canvas."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QStackedWidget, QToolButton, QWidget

from sca_desktop.gui.canvas.canvas import Canvas
from sca_desktop.gui.document import Document
from sca_desktop.gui.playback.continuum import OutcomeRefiner
from sca_desktop.gui.playback.controls.outcome_line import OutcomeLine
from sca_desktop.gui.playback.controls.scrubber import Scrubber
from sca_desktop.gui.playback.controls.transport import Transport
from sca_desktop.gui.playback.player import Player
from sca_desktop.gui.widgets.basic import row_of, text_button, tooltip
from sca_desktop.render import Frame

_MIXED = (
    "The scene was edited while the wave was under way. Replay shows this moment as it would be had the "
    "scene always been as it is now (Shift+R)."
)


class TimeBar(QStackedWidget):
    """The bar under the canvas.

    The timeline and the outcome's line share one place, so that the switch does not move the canvas.
    """

    def __init__(self, document: Document, player: Player, transport: Transport, canvas: Canvas) -> None:
        super().__init__()
        self._document, self._player, self._canvas = document, player, canvas
        self.setObjectName("timeBar")
        self.scrubber = Scrubber()
        self.loop = QToolButton()
        self.loop.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.loop.setIconSize(QSize(18, 18))
        self.loop.setDefaultAction(transport.loop)
        self.loop.setAccessibleName("Loop")
        self.refiner = OutcomeRefiner(document, player, self)
        self.refiner.changed.connect(lambda: canvas.show_continuum(self.refiner.readings))
        self.outcome = OutcomeLine(document, player, self.refiner)
        self.replay = text_button("Replay", player.replay)
        self.replay.setObjectName("replay")
        self.replay.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.mixed = QWidget(toolTip=tooltip(_MIXED))
        self.mixed.setLayout(row_of(QLabel("This run mixes two set-ups", indent=8), self.replay, spacing=8))
        self.mixed.hide()
        timeline = QWidget()
        row = QHBoxLayout(timeline)
        row.setContentsMargins(10, 1, 6, 1)
        row.setSpacing(2)
        row.addWidget(self.scrubber, 1)
        row.addWidget(self.mixed)
        row.addWidget(transport.cycle)
        row.addWidget(self.loop)
        self.addWidget(timeline)
        self.addWidget(self.outcome)

        self.scrubber.sliderPressed.connect(player.pause)
        self.scrubber.valueChanged.connect(player.seek)
        self.scrubber.sliderReleased.connect(lambda: player.seek(self.scrubber.value()))
        player.frameReady.connect(self._show_frame)
        player.outcomeModeChanged.connect(self._show_mode)
        document.opened.connect(lambda: canvas.recall(None))

    def _show_frame(self, frame: Frame) -> None:
        if not self._player.outcome_mode:
            course, snapshot = self._player.course, frame.snapshot
            self.scrubber.show_course(course, snapshot.cycle, self._document.in_cells)
            self.mixed.setVisible(course.mixed and snapshot.norm + snapshot.absorbed > 0)
            self._canvas.recall(snapshot.scene if course.before_an_edit else None)

    def _show_mode(self, outcome: bool) -> None:
        self.setCurrentIndex(outcome)
        self.outcome.refresh()
        self._canvas.recall(None)
