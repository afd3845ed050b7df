"""Export Video."""

import math
from fractions import Fraction
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QSlider, QWidget

from sca_desktop.analysis import Range
from sca_desktop.export import (
    CLIP_FORMATS,
    MP4,
    Animation,
    Clip,
    ClipFormat,
    composition_for,
    every,
    export_clip,
    spread,
    viewed,
)
from sca_desktop.gui.dialogs.export.dialog import ExportRequest, PreviewDialog
from sca_desktop.gui.dialogs.export.fields import (
    MomentBox,
    NumberBox,
    choice,
    in_a_row,
    time_word,
    whole,
)
from sca_desktop.gui.dialogs.export.look_fields import LookFields
from sca_desktop.render import Theme
from sca_desktop.scene import Scene, Slider, views_for

_PREVIEWED_MOMENTS = 25
_PREVIEWED_OUTCOMES = 5
_PREVIEWED_CELLS = 12_000_000
_GOOD_SECONDS = (4, 30)
_FAR = 1e9


class VideoDialog(PreviewDialog):
    """The dialog that exports a video, over time or over a parameter."""

    def __init__(self, parent: QWidget, scene: Scene, theme: Theme) -> None:
        super().__init__(parent, "Export Video")
        self._scene, self._format = scene, MP4
        form, refresh, run = self.form, self.refresh, scene.run
        formats = [(format.label, index) for index, format in enumerate(CLIP_FORMATS)]
        self.format = choice("Format", formats, self._format_chosen)
        modes = [(name.capitalize(), name) for name in views_for(scene.physics.spin)]
        self.view = choice("View", modes, refresh, scene.view.mode)
        parameters = [(f"{name} (one outcome a frame)", name) for name in scene.parameters]
        self.over = choice("Run over", [("Time", ""), *parameters], self._run_over_chosen)
        self.first_value = NumberBox("First value", -_FAR, _FAR, 0, refresh)
        self.last_value = NumberBox("Last value", -_FAR, _FAR, 1, refresh)
        self._values = in_a_row(self.first_value, "to", self.last_value)
        self.start = MomentBox("First cycle", scene, 0, 0, refresh)
        self.end = MomentBox("Last cycle", scene, 0, run.cycles, refresh)
        natural = run.cycles / run.cycles_per_frame / MP4.usual_fps
        seconds = min(max(round(natural), _GOOD_SECONDS[0]), _GOOD_SECONDS[1])
        paces = [(f"{time_word(scene)} per frame", False), ("Length", True)]
        self.by_length = choice("Pace", paces, refresh, not _GOOD_SECONDS[0] <= natural <= _GOOD_SECONDS[1])
        self.every = MomentBox("Cycles per frame", scene, 1, run.cycles_per_frame, refresh)
        self.seconds = NumberBox("Length in seconds", 0.1, 36_000, seconds, refresh)
        self.seconds.setSuffix(" s")
        self.fps = whole("Frames a second", 1, MP4.highest_fps, MP4.usual_fps, refresh, " a second")
        self.hold = QCheckBox("Hold the colour scale still")
        self.hold.setChecked(True)
        self.hold.toggled.connect(refresh)

        self.orbit = NumberBox("Degrees that the eye goes round", -36_000, 36_000, 0, refresh)
        self.orbit.setSuffix("°")
        self.orbit.setSingleStep(90)
        self.orbit.setToolTip("How far the eye of the 3D view goes round z during the clip")

        form.addRow("Format", self.format)
        form.addRow("View", self.view)
        form.addRow("Orbit", self.orbit)
        form.addRow("Run over", self.over)
        form.setRowVisible(self.over, bool(parameters))
        form.addRow("Values", self._values)
        form.addRow(time_word(scene), in_a_row(self.start, "to", self.end))
        form.addRow("Pace", in_a_row(self.by_length, self.every, self.seconds))
        form.addRow("Frames", self.fps)
        self.look = LookFields(form, scene, theme, MP4.usual_size, refresh)
        form.addRow("", self.hold)

        self.moment = QSlider(Qt.Orientation.Horizontal)
        self.moment.setRange(0, _PREVIEWED_MOMENTS - 1)
        self.moment.setValue(_PREVIEWED_MOMENTS * 3 // 5)
        self.moment.setAccessibleName("Moment shown in the preview")
        self.moment.valueChanged.connect(refresh)
        self.stage.addWidget(self.moment)
        self.crop_into(self.look)
        self.format.setFocus()
        refresh()

    def clip(self) -> Clip:
        name, start, end = self.over.currentData(), self.start.cycles, self.end.cycles
        count = max(1, round(self.seconds.value() * self.fps.value()))
        variation = Range(name, self.first_value.value(), self.last_value.value(), count) if name else None
        if variation:
            cycles = spread(0, end, 1)
        else:
            by_length = self.by_length.currentData()
            cycles = spread(start, end, count) if by_length else every(start, end, self.every.cycles)
        animation = Animation(
            viewed(self._scene, self.view.currentData()), cycles, variation, self.hold.isChecked()
        )
        fps, size = Fraction(self.fps.value()), self.look.picture_size()
        return Clip(animation, self._format, fps, size, self.look.look(), self.orbit.value())

    def request(self) -> ExportRequest:
        return ExportRequest(self._format.label, self._format.suffix, partial(export_clip, self.clip()))

    def follow_controls(self) -> str:
        varied = bool(self.over.currentData())
        self.form.setRowVisible(self._values, varied)
        self.start.setEnabled(not varied)
        self.by_length.setEnabled(not varied)
        self.every.setVisible(not self.by_length.currentData())
        self.seconds.setVisible(self.by_length.currentData())

        clip = self.clip()
        animation = clip.animation
        self.form.setRowVisible(self.orbit, self._scene.grid.axes == 3 and animation.scene.view.is_solid)
        affordable = max(3, _PREVIEWED_CELLS // math.prod(self._scene.grid.size))
        self.want(animation.thinned(min(affordable, _PREVIEWED_OUTCOMES if varied else _PREVIEWED_MOMENTS)))
        composition = composition_for(animation.scene, clip.size, clip.look)
        self.look.show_pixels(*composition.size)
        index = round(self.moment.value() / self.moment.maximum() * (len(self.shots) - 1))
        shown = [
            clip.seen_at(shot, index / max(len(self.shots) - 1, 1)) for shot in self.shots[index : index + 1]
        ]
        self.preview.show_shots(composition, shown)
        return f"{animation.count:,} frames, {float(animation.count / clip.fps):.1f} s"

    def _format_chosen(self) -> None:
        """Makes the rate and size follow the format, unless the user has changed them."""
        old: ClipFormat = self._format
        new = self._format = CLIP_FORMATS[self.format.currentData()]
        fps = new.usual_fps if self.fps.value() == old.usual_fps else self.fps.value()
        self.fps.setMaximum(new.highest_fps)
        self.fps.setValue(fps)
        if self.look.size.currentData() == old.usual_size:
            self.look.size.setCurrentIndex(self.look.size.findData(new.usual_size))
        self.refresh()

    def _run_over_chosen(self) -> None:
        parameter = self._scene.parameters.get(self.over.currentData())
        mode = self._scene.view.mode if parameter is None else "exposure"
        self.view.setCurrentIndex(self.view.findData(mode))
        if parameter is not None:
            ends = (
                (parameter.min, parameter.max)
                if isinstance(parameter, Slider)
                else (parameter, parameter + 1)
            )
            self.first_value.setValue(ends[0])
            self.last_value.setValue(ends[1])
            self.by_length.setCurrentIndex(self.by_length.findData(True))
            self.seconds.setValue(_GOOD_SECONDS[0])
        self.refresh()
