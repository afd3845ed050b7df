"""The status bar: the tool's hint, the cell under the cursor, and the total probability."""

import cmath
import math

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QStatusBar
from superqt import QElidingLabel

from sca_desktop.gui.playback.player import Player
from sca_desktop.gui.widgets.readout import Readout
from sca_desktop.lattice import inventory_of
from sca_desktop.scene import Point, unit_of
from sca_desktop.simulation import Snapshot, mean_spin


class StatusBar(QStatusBar):
    """The bar with the tool's hint, the cell under the cursor, and the total probability."""

    def __init__(self, player: Player) -> None:
        super().__init__()
        self._player = player
        self._point: Point | None = None
        self.hint = QElidingLabel(textFormat=Qt.TextFormat.PlainText, indent=6)
        self.hint.setAccessibleName("Hint")
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        widest = "(000.0, 000.0, 000.0) nm    |ψ|² 0.00e-00    phase -000°"
        self.cell = Readout("Cell under the cursor", widest, self._cell_text)
        self.cell.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.total = Readout("Total probability", "On the grid: 100% of all sent", self._total_text)
        self.total.setToolTip("Σ|ψ|² on the grid. It falls as the wave is absorbed or leaves.")
        self.setSizeGripEnabled(False)
        self.addWidget(self.hint, 1)
        self.addPermanentWidget(self.cell)
        self.addPermanentWidget(self.total)
        for signal in (player.frameReady, player.failed, player.preparingChanged):
            signal.connect(self._refresh)

    def show_point(self, point: Point | None) -> None:
        self._point = point
        self.cell.refresh()

    def _refresh(self) -> None:
        self.cell.refresh()
        self.total.refresh()

    def _cell_text(self) -> str:
        frame = self._player.frame
        return describe_cell(frame.snapshot, self._point) if frame and self._point else ""

    def _total_text(self) -> str:
        if self._player.frame is None:
            return ""
        return describe_total(self._player.frame.snapshot)


def describe_total(snapshot: Snapshot) -> str:
    """The status bar's text on what is on the grid. Emitters add to it for ever, so there it is a share."""
    norm = snapshot.norm
    if inventory_of(snapshot.scene).drives:
        total = norm + snapshot.absorbed
        return f"On the grid: {min(norm / total, 1):.0%} of all sent" if total > 0 else "Nothing sent yet"
    return f"Total probability {norm:.4f}" if norm < 1000 else f"Total probability {norm:.3g}"


def describe_cell(snapshot: Snapshot, point: Point) -> str:
    """The status bar's text on the cell at a point. It is empty for a point outside the grid."""
    cell = [math.floor(coordinate + 0.5) for coordinate in point]
    size = snapshot.scene.grid.size
    if len(cell) != len(size) or not all(0 <= index < side for index, side in zip(cell, size, strict=True)):
        return ""
    unit = unit_of(snapshot.scene, "cells")
    if unit.physical:
        readings = (unit_of(snapshot.scene, "cells", axis).reading(index) for axis, index in enumerate(cell))
        place = f"({', '.join(f'{at:.4g}' for at in readings)}) {unit.symbol}".rstrip()
    else:
        place = f"({', '.join(map(str, cell))})"
    if snapshot.pair:
        first, second = (
            float(np.vdot(line, line).real) for line in (snapshot.psi[:, cell[0]], snapshot.psi[cell[0]])
        )
        return f"{place}    densities {first:.2e} and {second:.2e}"
    psi = complex(snapshot.psi[tuple(cell[::-1])])
    if not psi:
        return f"{place}    ψ = 0"
    if snapshot.spinor is not None:
        spin = mean_spin(list(snapshot.waves[:, *cell[::-1], None]))
        parts = ", ".join(f"{round(part, 2) + 0.0:.2f}" for part in spin)
        return f"{place}    |ψ|² {abs(psi) ** 2:.2e}    spin ({parts})"
    return f"{place}    |ψ|² {abs(psi) ** 2:.2e}    phase {round(math.degrees(cmath.phase(psi)))}°"
