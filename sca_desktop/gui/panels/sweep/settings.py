"""The controls of the scene's `sweep`."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from sca_desktop.analysis import Range, saved_ranges
from sca_desktop.gui.document import Document
from sca_desktop.gui.panels.sweep.range_row import RangeRow
from sca_desktop.gui.widgets.basic import column_of
from sca_desktop.scene import Slider, SweepRange, edits, parameters

_POINTS = 21, 11
"""Of the first parameter and the second, to begin with."""

Ranges = dict[str, SweepRange]


class SweepSettings(QWidget):
    """Two rows that show and edit the scene's sweep. While it has none they suggest one."""

    errorChanged = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.rows = [RangeRow("Vary", optional=False), RangeRow("and", optional=True)]
        self.setLayout(column_of(*self.rows, spacing=6))
        for place, row in enumerate(self.rows):
            row.parameterChosen.connect(partial(self._choose, place))
            row.rangeChanged.connect(partial(self._change, place))
            row.errorChanged.connect(self.errorChanged)
        document.sceneChanged.connect(self._follow)
        self._follow()

    @property
    def error(self) -> ValueError | None:
        return next((row.error for row in self.rows if row.error), None)

    def chosen(self) -> tuple[Range, ...]:
        """The ranges on show, which are the scene's from now on."""
        for row in self.rows:
            row.commit()
        self._store(self._ranges())
        return saved_ranges(self._document.scene)

    def vary_only(self, name: str) -> None:
        self._store({name: self._document.scene.sweep.get(name) or self._suggested(name, 0)})
        for row in self.rows:
            for entry in row.entries:
                entry.revert()

    def _ranges(self) -> Ranges:
        scene = self._document.scene
        return scene.sweep or {name: self._suggested(name, 0) for name in list(scene.parameters)[:1]}

    def _suggested(self, name: str, place: int) -> SweepRange:
        scene = self._document.scene
        value = scene.parameters[name]
        start, stop = (value.min, value.max) if isinstance(value, Slider) else (0.0, 2 * (value or 0.5))
        points = _POINTS[place]
        if name in parameters.counting(scene):
            points = min(max(round(abs(stop - start)) + 1, 2), points)
        return SweepRange(start=start, stop=stop, points=points)

    def _follow(self) -> None:
        names, ranges = list(self._document.scene.parameters), list(self._ranges().items())
        self.rows[0].show_range(names, *(ranges[0] if ranges else ()))
        others = [name for name in names if name != ranges[0][0]]
        self.rows[1].show_range(others, *(ranges[1] if ranges[1:] else ()))
        self.rows[1].setVisible(bool(others))

    def _choose(self, place: int, name: str) -> None:
        old = self._ranges()
        names = [*list(old)[:place], name, *list(old)[place + 1 :]]
        self._store({one: old.get(one) or self._suggested(one, place) for one in names if one})

    def _change(self, place: int, field: str, value: float) -> None:
        ranges = self._ranges()
        for name in list(ranges)[place : place + 1]:
            self._store(ranges | {name: SweepRange(**ranges[name].merged({field: value}))})

    def _store(self, ranges: Ranges) -> None:
        scene = self._document.scene
        if list(ranges.items()) != list(scene.sweep.items()):
            self._document.edit("Change the Sweep", edits.changed(scene, ("sweep",), ranges), merge=self)
