"""The tool that measures whether the particle is in a region."""

from sca_desktop.gui.canvas.pointer import MousePosition
from sca_desktop.gui.canvas.tools.base import Band, CanvasTool, Gesture
from sca_desktop.gui.canvas.workbench import Workbench
from sca_desktop.gui.playback.player import Player
from sca_desktop.scene import Rectangle
from sca_desktop.simulation import Measurement

_CLICK_PIXELS = 60


class MeasureTool(CanvasTool):
    """The tool that measures whether the particle is in a dragged region."""

    name, label, key = "measure", "Measure", "Q"
    hint = "Measure: drag out a region to ask whether the particle is in it"
    help = "Asks whether the particle is in a region. The answer is random, and the wave collapses to fit it."

    def __init__(self, bench: Workbench, player: Player) -> None:
        super().__init__(bench)
        self._player = player
        player.measured.connect(
            lambda one: bench.noticed.emit(finding(one, bench.document.scene.physics.particles))
        )

    def press(self, pointer: MousePosition) -> Gesture | None:
        if self._player.outcome_mode:
            self.bench.noticed.emit("A measurement needs the live wave: switch Outcome off first")
            return None
        return Band(self.bench, pointer, self._measure)

    def _measure(self, start: MousePosition, end: MousePosition) -> None:
        """Measures between two corners. In 3D the region goes right through the grid, across the slice."""
        viewpoint, grid = start.viewpoint, self.bench.document.in_cells.grid.size
        middle, span = (start.spot + end.spot) / 2, end.spot - start.spot
        if end is start:
            span = viewpoint.cells(_CLICK_PIXELS) * (1 + 1j)
        center, size = [(side - 1) / 2 for side in grid], [float(side) for side in grid]
        places = zip(viewpoint.plane.axes, (middle.real, middle.imag), (span.real, span.imag), strict=False)
        for axis, at, extent in places:
            center[axis], size[axis] = at, max(abs(extent), 1.0)
        self._player.measure(Rectangle.model_validate({"center": center, "size": size}))


def finding(measurement: Measurement, particles: int = 1) -> str:
    chance = measurement.probability
    # Neither 0% nor 100% may stand for what is not certain.
    odds = "under 0.1%" if chance < 0.001 else "over 99.9%" if chance > 0.999 else f"{chance:.1%}"
    if particles == 2:
        result = (
            "A particle was found in the region"
            if measurement.found
            else "Neither particle was in the region"
        )
        return f"{result}. The probability of finding one or both there was {odds}."
    result = "Found in the region" if measurement.found else "Not found in the region"
    return f"{result}. The probability of finding it there was {odds}."
