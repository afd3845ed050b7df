"""The main window. It only puts the parts together."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QPaintEvent
from PySide6.QtWidgets import QMainWindow, QMenu

from sca_desktop.gui.app.about import show_about
from sca_desktop.gui.app.exports import Exports
from sca_desktop.gui.app.files.autosave import Autosave
from sca_desktop.gui.app.files.commands import FileCommands
from sca_desktop.gui.app.files.session import FileSession, finish_typing
from sca_desktop.gui.app.history import History
from sca_desktop.gui.app.keys_after_enter import KeysAfterEnter
from sca_desktop.gui.app.path_switch import PathSwitch
from sca_desktop.gui.app.presentation import Presentation
from sca_desktop.gui.app.stage import Stage
from sca_desktop.gui.app.status import StatusBar
from sca_desktop.gui.app.top_bar import TopBar
from sca_desktop.gui.app.unit_commands import UnitCommands
from sca_desktop.gui.app.warning_banner import WarningBanner
from sca_desktop.gui.app.workspace import Workspace
from sca_desktop.gui.canvas.canvas import Canvas
from sca_desktop.gui.dialogs.files import ask_about_exports
from sca_desktop.gui.document import Document
from sca_desktop.gui.help.commands import HelpCommands
from sca_desktop.gui.lessons.commands import Lessons
from sca_desktop.gui.panels.caption import captioned
from sca_desktop.gui.panels.element_list import ElementList
from sca_desktop.gui.panels.instruments.panel import InstrumentsPanel
from sca_desktop.gui.panels.properties.panel import PropertiesPanel
from sca_desktop.gui.panels.sliders import SliderPanel
from sca_desktop.gui.panels.states.panel import StatesPanel
from sca_desktop.gui.panels.sweep.panel import SweepPanel
from sca_desktop.gui.panels.view_controls import ViewControls
from sca_desktop.gui.playback.controls.measuring import MeasureTool
from sca_desktop.gui.playback.controls.outcome_switch import OutcomeSwitch
from sca_desktop.gui.playback.controls.time_bar import TimeBar
from sca_desktop.gui.playback.controls.transport import Transport
from sca_desktop.gui.playback.player import Player
from sca_desktop.gui.tasks import finish_tasks
from sca_desktop.gui.widgets.actions import action, add_groups, choice_menu
from sca_desktop.gui.widgets.appearance import Appearance
from sca_desktop.gui.widgets.icons import icon
from sca_desktop.scene import ELEMENTS, SCENES, Scene, load_scene

OPENING_SCENE = SCENES / "gallery" / "double-slit.json"
_THEMES = {"system": "As the &System", "light": "&Light", "dark": "&Dark"}


class MainWindow(QMainWindow):
    """The application's window: a document, its player, the canvas, and the docks and menus round them."""

    closing = Signal()
    """Work and settings are safe, and the threads are about to be waited for."""

    def __init__(self, scene: Scene | None = None) -> None:
        super().__init__()
        self._closed = self._may_close = self._keep_autosave = False
        self.setWindowIcon(icon("sca-desktop"))
        self.appearance = Appearance(self)
        self.document = Document(scene or load_scene(OPENING_SCENE), self)
        self.player = Player(self.document, self)
        self.transport = Transport(self.document, self.player, self)
        KeysAfterEnter(self)
        self.outcome = OutcomeSwitch(self.document, self.player, self)
        self.workspace = Workspace(self)
        self._add_stage()
        self._add_docks()
        self.session = FileSession(self, self.document, self.banners)
        self.session.source = None if scene else OPENING_SCENE
        self.autosave = Autosave(self.document, self.session, self.banners)
        self.files = FileCommands(self, self.document, self.session)
        self.files.exampleOpened.connect(self.player.play)
        self.exports = Exports(self, self.document, self.player, self.canvas, self.banners, self.appearance)
        for plots in (self.instruments, self.sweeps.tools):
            plots.saved.connect(self.exports.tell_saved)
            plots.failed.connect(self.exports.tell_failed)
        self._add_presentation()
        self._add_lessons()
        self._add_commands()
        self.workspace.restore()
        self.lessons.begin()
        if ELEMENTS.failures:
            warnings = "\n".join(f"Warning: {failure}" for failure in ELEMENTS.failures)
            self.banners.show_message("plug-ins", warnings, alarm=True)
        self.canvas.setFocus()
        self.player.play()

    def _add_stage(self) -> None:
        self.canvas = Canvas(self.document)
        self.stage = Stage(self.canvas)
        self.banners = self.stage.banners
        self.stage.set_axes(self.document.scene.grid.axes)
        self.document.sceneChanged.connect(lambda: self.stage.set_axes(self.document.scene.grid.axes))
        self.status = StatusBar(self.player)
        self.time_bar = TimeBar(self.document, self.player, self.transport, self.canvas)
        self.canvas.add_tool(MeasureTool(self.canvas.bench, self.player))
        self.stage.add_below(self.time_bar)
        self.setCentralWidget(self.stage)
        self.setStatusBar(self.status)
        self.addToolBar(Qt.ToolBarArea.LeftToolBarArea, self.canvas.tool_bar)

        self.canvas.set_theme(self.appearance.theme)
        self.appearance.changed.connect(lambda: self.canvas.set_theme(self.appearance.theme))
        self.canvas.cursorMoved.connect(self.status.show_point)
        self.canvas.hintChanged.connect(self.status.hint.setText)
        self.player.frameReady.connect(self.canvas.show_frame)
        self.player.provisionalChanged.connect(self.stage.show_provisional)
        self.player.preparingChanged.connect(self.stage.notice.setVisible)
        self.player.failed.connect(self._show_failure)
        self.player.mended.connect(lambda: self.banners.dismiss("run"))

    def _add_docks(self) -> None:
        self.sliders = SliderPanel(self.document)
        self.properties = PropertiesPanel(self.document)
        self.element_list = ElementList(self.document)
        self.player.warningsChanged.connect(self.properties.show_warnings)
        self.player.warningsChanged.connect(self.element_list.show_warnings)
        self.workspace.add_dock(
            "Experiment", captioned(self.document, self.sliders), self_titled=True, snug=True
        )
        dock = self.workspace.add_dock("Properties", self.properties)
        self.warning_banner = WarningBanner(self.document, self.banners, dock, self)
        self.player.warningsChanged.connect(self.warning_banner.show_warnings)
        self.workspace.add_dock("Elements", self.element_list, behind="Properties")
        # Queued, because the canvas takes the keyboard back as it puts the tool down.
        self.canvas.bench.drawn.connect(self._offer_fields, Qt.ConnectionType.QueuedConnection)
        self.states = StatesPanel(self.document)
        self.states.mixed.connect(self.player.play)
        self.states.live_in(self.workspace.add_dock("States", self.states, behind="Properties"))
        self.sweeps = SweepPanel(self.document, self.appearance)
        self.states.may_compute = self.sweeps.may_compute = self.player.may_compute
        bottom = Qt.DockWidgetArea.BottomDockWidgetArea
        self.instruments = InstrumentsPanel(self.document, self.player, self.appearance)
        self.instruments.live_in(
            self.workspace.add_dock("Instruments", self.instruments, area=bottom, self_titled=True)
        )
        self.sweeps.live_in(
            self.workspace.add_dock("Sweep", self.sweeps, area=bottom, behind="Instruments", visible=False)
        )
        self.sliders.plotWanted.connect(self.sweeps.plot_against)
        self.workspace.docks["Instruments"].hide()

    def _add_presentation(self) -> None:
        self.presentation = Presentation(
            self, self.stage, self.document, self.session, self.transport, self.outcome.action
        )
        self.presentation.changed.connect(self._show_presenting)
        self.presentation.scaled.connect(self.canvas.set_text_scale)
        self.presentation.playlist.opened.connect(self.player.play)

    def _add_lessons(self) -> None:
        run = self.transport
        steps = run.step, run.step_frame, run.back, run.back_frame
        controls = run.play, *steps, self.outcome.action, self.time_bar
        self.lessons = Lessons(
            self, self.workspace, self.canvas, self.player, self.session, self.presentation, controls
        )

    def _add_commands(self) -> None:
        titles = ("&File", "&Edit", "&Tools", "&View", "&Run", "&Help")
        self.menus = {title.lstrip("&"): self.menuBar().addMenu(title) for title in titles}
        self.top_bar = TopBar()
        self.addToolBar(self.top_bar)
        self.view_controls = ViewControls(self.document)
        self.history = History(self.document, self.player, self)
        history = self.history.actions

        self.conversions = UnitCommands(self.document, self.banners, self)
        self.files.fill(self.menus["File"])
        leave = action(self, "&Quit", self.close, "", "Ctrl+Q")
        add_groups(self.menus["File"], self.exports.actions, [leave])
        add_groups(self.menus["Edit"], history, self.canvas.edit_actions, self.conversions.actions)
        add_groups(self.menus["Edit"], [self.lessons.write])
        add_groups(self.menus["Tools"], self.canvas.tool_bar.tool_actions.values())
        layout = [self.workspace.menu.menuAction(), self.workspace.reset]
        self.paths = PathSwitch(self.document, self.banners, self)
        switches = [self.paths.action], [self.presentation.toggle]
        add_groups(self.menus["View"], self.canvas.view_actions, *switches, layout)
        choice_menu(self.menus["View"], "&Theme", _THEMES, self.appearance.choice, self.appearance.choose)
        self.transport.fill(self.menus["Run"], self.top_bar)
        add_groups(
            self.menus["Run"],
            [self.outcome.action, self.instruments.switch, self.workspace.docks["Sweep"].toggleViewAction()],
            self.lessons.run_actions,
        )
        self.help = HelpCommands(self, self.document, self.player, self.menus)
        self.help.other_keys["In the element list"] = [(a, a.shortcuts()) for a in self.element_list.commands]
        self.help.other_keys["While presenting"] = self.presentation.keys.items()
        self.help.other_keys["At a question"] = [(a, a.shortcuts()) for a in self.lessons.choices]
        about = action(self, "&About SCA Desktop", lambda: show_about(self))
        add_groups(self.menus["Help"], [self.help.manual, self.help.keys], [about])

        self.top_bar.add_labelled(self.outcome.action)
        self.top_bar.add_labelled(self.instruments.switch)
        self.top_bar.addSeparator()
        self.top_bar.addWidget(self.view_controls)
        self.top_bar.add_gap()
        self.top_bar.add_labelled(self.files.examples)
        self.top_bar.add_group(history)
        self.top_bar.add_group(
            [self.exports.record_action, self.exports.actions[0], self.presentation.toggle]
        )
        self.top_bar.give_up_first(self.view_controls.show_brightness)
        # A shortcut works only while something visible holds its action, and presenting hides the menus.
        for name in ("File", "View", "Run", "Help"):
            self.addActions(self.menus[name].actions())

    def _offer_fields(self) -> None:
        """Shows a new element's fields, unless the list is in use. A label's text can be typed at once."""
        text = self.properties.text_editor
        if text or not self.workspace.in_front(self.workspace.docks["Elements"]):
            self.workspace.docks["Properties"].raise_()
        if text:
            text.activate()

    def _show_presenting(self, presenting: bool) -> None:
        self.canvas.set_presenting(presenting)
        if presenting:
            self.canvas.setFocus()

    def _show_failure(self, cause: str) -> None:
        if self.player.awaits_consent:
            undo = {"Undo": self.document.history.undo} if self.document.history.canUndo() else {}
            self.banners.show_message("run", cause, choices={"Run It": self.player.consent, **undo})
            return
        self.banners.show_message(
            "run", f"The run has stopped. It goes on once this is mended:\n{cause}", alarm=True
        )

    def createPopupMenu(self) -> QMenu:
        """No menu: Qt's own would offer to hide the toolbars."""
        menu = QMenu(self)
        add_groups(menu, self.workspace.menu.actions(), [self.workspace.reset])
        return menu

    def paintEvent(self, event: QPaintEvent) -> None:
        QTimer.singleShot(0, self.player, self.player.start)

    def close_without_asking(self, keep_autosave: bool = False) -> None:
        self._may_close, self._keep_autosave = True, keep_autosave
        self.close()

    def _ask_to_close(self) -> None:
        if self.exports.running:
            ask_about_exports(self, lambda: self.session.when_safe(self.close_without_asking))
        else:
            self.session.when_safe(self.close_without_asking)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closed:
            return
        finish_typing()
        if not self._may_close and (self.session.modified or self.session.writing or self.exports.running):
            event.ignore()
            self._ask_to_close()
            return
        self._closed = True
        self.document.undo_stack.blockSignals(True)  # It signals as it is destroyed, to parts that are gone.
        self.document.attempt_stack.blockSignals(True)
        self.presentation.show(False)
        self.workspace.save()
        self.autosave.shutdown(self._keep_autosave)
        self.exports.shutdown()
        self.hide()
        finish_tasks(self, only_precious=True)
        self.closing.emit()
        finish_tasks(self)
        self.player.shutdown()
