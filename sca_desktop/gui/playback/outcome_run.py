"""The outcomes of the scene being edited, as frames on a steady colour scale."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from sca_desktop.lattice import set_up_as
from sca_desktop.render import MOST_COLUMNS, Frame, Image, Renderer, Shader, strongest, typical_peak
from sca_desktop.scene import Fault, Scene

if TYPE_CHECKING:
    from sca_desktop.simulation import Outcome

_TOLERATED = 2.0
"""The colour scale holds until the exposure's amplitude is this many times greater or smaller."""


@dataclass(frozen=True, eq=False)
class OutcomeStatus:
    """Which outcome is on show, and how far the next has come."""

    scene: Scene | None = None
    """The one whose outcome is on show."""
    exact: bool = False
    progress: float | None = None
    """Of the run in hand, if there is one."""


class OutcomeRun:
    """The outcomes of the scene being edited, with their renderer. It lives on the worker's thread."""

    def __init__(self, scene: Scene) -> None:
        # This loads numba, which the window must not wait for.
        from sca_desktop.simulation import Outcomes

        self.outcomes = Outcomes(scene)
        self._renderer = Renderer(hold_scale=True)
        self._held = "", 0.0

    @property
    def warnings(self) -> tuple[Fault, ...]:
        return self.outcomes.latest.warnings if self.outcomes.latest else ()

    def status(self) -> OutcomeStatus:
        latest, progress = self.outcomes.latest, self.outcomes.progress if self.outcomes.busy else None
        return OutcomeStatus(latest.scene if latest else None, bool(latest and latest.exact), progress)

    def frame(self, outcome: "Outcome", scene: Scene) -> Frame:
        """`scene` gives the view."""
        shown = set_up_as(scene, outcome.snapshot.scene).model_copy(update={"run": outcome.scene.run})
        snapshot = replace(outcome.snapshot, scene=shown)
        assert snapshot.exposure is not None
        peak = typical_peak(np.sqrt(np.divide(snapshot.exposure, max(snapshot.cycle, 1), dtype=np.float32)))
        mode, held = self._held
        if mode != scene.view.mode or not held / _TOLERATED < peak < held * _TOLERATED:
            self._renderer.reset()
            self._held = scene.view.mode, peak
        frame = replace(self._renderer.render(snapshot), readings=outcome.readings)
        if not outcome.moments:
            return frame
        pairs = zip(frame.panels, frame.images, strict=True)
        images = (_diagram(outcome, scene) if panel.kind == "spacetime" else image for panel, image in pairs)
        return replace(frame, images=tuple(images))


def _diagram(outcome: "Outcome", scene: Scene) -> Image:
    """The space-time diagram of the whole run."""
    rows = np.stack([row[strongest(row, MOST_COLUMNS)] for row in outcome.moments])
    with np.errstate(all="ignore"):
        peak = float(np.percentile(rows.max(axis=1), 80))
        return Shader(scene.view, peak if 1e-15 < peak < math.inf else 1.0).density(rows)
