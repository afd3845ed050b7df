"""The window's exports: their actions, and the work in the background."""

import logging
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QUrl, Signal
from PySide6.QtGui import QDesktopServices, QGuiApplication, QImage
from PySide6.QtWidgets import QLabel, QMainWindow, QWidget

from sca_desktop.export import (
    CLIP_FORMATS,
    SIZES,
    ExportError,
    clip_format,
    composition_for,
    drawn,
)
from sca_desktop.gui.app.files.session import finish_typing
from sca_desktop.gui.app.recorder import WindowRecorder
from sca_desktop.gui.dialogs.export.data_dialog import DataDialog
from sca_desktop.gui.dialogs.export.dialog import ExportDialog, ExportRequest
from sca_desktop.gui.dialogs.export.naming import ask_for_file, ask_for_folder, suggested_stem
from sca_desktop.gui.dialogs.export.page_dialog import PageDialog
from sca_desktop.gui.dialogs.export.picture_dialog import PictureDialog
from sca_desktop.gui.dialogs.export.video_dialog import VideoDialog
from sca_desktop.gui.document import Document
from sca_desktop.gui.playback.player import Player
from sca_desktop.gui.tasks import run_in_background
from sca_desktop.gui.widgets.actions import action, relabel
from sca_desktop.gui.widgets.appearance import Appearance
from sca_desktop.gui.widgets.banners import Banners
from sca_desktop.gui.widgets.progress_strip import ProgressStrip
from sca_desktop.render import Look, Shot, image_of, time_caption
from sca_desktop.scene import KeptElsewhereError, Scene, SceneError, check_not_in_use
from sca_desktop.simulation import Cancelled, Progress

log = logging.getLogger(__name__)


class Exports(QObject):
    """The window's export and recording commands, and the work that they start."""

    saved = Signal(object)
    """With the path of an export that is whole."""

    def __init__(
        self,
        window: QMainWindow,
        document: Document,
        player: Player,
        canvas: QWidget,
        banners: Banners,
        appearance: Appearance,
    ) -> None:
        super().__init__(window)
        self._canvas, self._banners, self._appearance = canvas, banners, appearance
        self._window, self._document, self._player = window, document, player
        self.running: list[ProgressStrip] = []
        self._recorder: WindowRecorder | None = None
        self._clock = QLabel(window)
        self._clock.setStyleSheet("color: #e5484d; font-weight: bold; padding: 0 8px")
        self._clock.hide()
        self.record_action = action(self, "&Record…", self._toggle_recording, "record", "Ctrl+Shift+R")
        self._of_the_frame = [
            action(self, "Export &Picture…", self._export_picture, "export", "Ctrl+Shift+E"),
            action(self, "&Copy Picture", self._copy_picture, "copy", "Ctrl+Shift+C"),
        ]
        self.actions = [
            action(self, "Export &Video…", self._export_video, "export-video", "Ctrl+E"),
            self.record_action,
            *self._of_the_frame,
            action(self, "Export &Data…", self._export_data, "plot"),
            action(self, "Export &Web Page…", self._export_page, "link"),
        ]
        self._follow_player()
        player.frameReady.connect(self._follow_player)
        document.sceneChanged.connect(self._follow_player)

    def start(self, request: ExportRequest, path: Path) -> None:
        def work(progress: Progress) -> None:
            check_not_in_use(path)
            request.write(path, progress.until(strip.cancelled.is_set))

        def end(tell: Callable[[], object]) -> None:
            self.running.remove(strip)
            self._window.statusBar().removeWidget(strip)
            strip.deleteLater()
            tell()

        strip = ProgressStrip(path.name)
        self.running.append(strip)
        self._banners.dismiss("export")
        self._window.statusBar().addPermanentWidget(strip)
        task = run_in_background(
            self,
            work,
            lambda _: end(lambda: self.tell_saved(path)),
            lambda error: end(lambda: self.tell_failed(path, error)),
            strip.show_progress,
        )
        task.precious = True  # once cancelled, it has a partial file to remove

    def record(self, path: Path) -> None:
        format = clip_format(path.suffix)
        assert format is not None
        recorder = self._recorder = WindowRecorder(self._canvas, path, format, self)
        recorder.secondPassed.connect(self._show_recording)
        recorder.saved.connect(self.tell_saved)
        recorder.failed.connect(lambda error: self.tell_failed(path, error))
        recorder.stopped.connect(self._show_stopped)
        relabel(self.record_action, "Stop &Recording", "stop")
        self._show_recording(0)
        self._window.statusBar().addPermanentWidget(self._clock)
        self._clock.show()

    def shutdown(self) -> None:
        """A recording is ended and kept. The window cancels the rest with its other tasks."""
        if self._recorder:
            self._recorder.stop()

    def _scene(self) -> Scene | None:
        """The scene to export, unless its memory has yet to be agreed to."""
        finish_typing()
        return self._document.in_cells if self._player.may_compute() else None

    def _export_video(self) -> None:
        if scene := self._scene():
            self._ask(VideoDialog(self._window, scene, self._appearance.theme))

    def _export_data(self) -> None:
        if scene := self._scene():
            self._ask(DataDialog(self._window, scene))

    def _export_page(self) -> None:
        if self._scene():
            # During a lesson the scene that shows is the student's.
            self._ask(PageDialog(self._window, self._document.kept))

    def _export_picture(self) -> None:
        if (frame := self._player.frame) and (scene := self._scene()):
            self._ask(PictureDialog(self._window, scene, frame, self._appearance.theme))

    def _copy_picture(self) -> None:
        def draw(_progress: Progress) -> QImage:
            pixels = drawn(composition_for(shot.frame.snapshot.scene, SIZES["fit"], look), [shot])
            return image_of(pixels).copy()

        def paste(image: QImage) -> None:
            QGuiApplication.clipboard().setImage(image)
            self._window.statusBar().showMessage("The picture is on the clipboard.", 4000)

        if frame := self._player.frame:
            shot, look = Shot(frame, time_caption(frame.snapshot)), Look(self._appearance.theme)
            run_in_background(self, draw, paste)

    def _ask(self, dialog: ExportDialog) -> None:
        dialog.requested.connect(self._name)
        dialog.open()

    def _name(self, request: ExportRequest) -> None:
        def chosen(path: Path) -> None:
            self.start(request, path)

        if request.suffix:
            ask_for_file(
                self._window, {request.suffix: request.label}, suggested_stem(self._document), chosen
            )
        else:
            ask_for_folder(self._window, chosen)

    def _toggle_recording(self) -> None:
        if self._recorder:
            self._recorder.stop()
        else:
            kinds = {format.suffix: format.label for format in CLIP_FORMATS if format.suffix}
            ask_for_file(self._window, kinds, f"{suggested_stem(self._document)}-recording", self.record)

    def _show_recording(self, seconds: int) -> None:
        self._clock.setText(f"● Recording {seconds // 60}:{seconds % 60:02}")

    def _show_stopped(self) -> None:
        self._recorder = None
        self._window.statusBar().removeWidget(self._clock)
        relabel(self.record_action, "&Record…", "record")

    def _follow_player(self) -> None:
        for each in self._of_the_frame:
            each.setEnabled(self._player.frame is not None)

    def tell_saved(self, path: Path) -> None:
        def opener(target: Path) -> Callable[[], object]:
            return lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(target))

        choices = {"Open": opener(path), "Show Folder": opener(path.parent)}
        self._banners.dismiss(f"export {path}")
        self._banners.show_message("export", f"Exported {path}", choices=choices, passing=True)
        self.saved.emit(path)

    def tell_failed(self, path: Path, error: Exception) -> None:
        if isinstance(error, Cancelled):
            text = f"{path.name} was not exported, as you cancelled it."
            self._banners.show_message("export", text, passing=True)
            return
        if isinstance(error, KeptElsewhereError):
            self.tell_saved(error.kept)
            self._banners.show_message(f"export {path}", f"{path.name}: {error.strerror}", alarm=True)
            return
        if isinstance(error, OSError):
            cause = f"{error.filename or path}: {error.strerror or error}"
        elif isinstance(error, MemoryError):
            cause = "There is not enough memory."
        else:
            cause = str(error)
            if not isinstance(error, SceneError | ExportError):
                log.error("An export failed", exc_info=error)
        text = f"{path.name} was not exported; whatever was there before is unchanged.\n{cause}"
        self._banners.dismiss("export")
        self._banners.show_message(f"export {path}", text, alarm=True)
