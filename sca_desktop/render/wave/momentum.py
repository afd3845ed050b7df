"""The part of the Brillouin zone that the momentum view shows: as much as the wave has needed."""

import math
from dataclasses import replace

import numpy as np

from sca_desktop.lattice import inventory_of
from sca_desktop.render.frame import Panel
from sca_desktop.render.wave.shading import DECADES, Magnitudes
from sca_desktop.simulation import Snapshot

_VISIBLE = 0.12
"""Of the highest amplitude: what is fainter may lie outside."""
_REMNANT = 0.5
_ROOM = 1.15
_STEP = 2**0.25
_FEWEST_MODES = 8
"""On either side of k = 0."""


class MomentumRange:
    """The largest |k| along an axis that a run's momentum panel shows. It only grows, in steps."""

    def __init__(self) -> None:
        self.reach = self._peak = 0.0

    def follow(self, snapshot: Snapshot, amplitude: Magnitudes) -> None:
        """Makes room for a spectrum that has k = 0 in its middle."""
        inventory, total = inventory_of(snapshot.scene), snapshot.norm + snapshot.absorbed
        drives = inventory.drives
        # An edge that cuts a wave off gives it long tails, which say nothing once most of it has left.
        if snapshot.norm > _REMNANT * total or not self._peak:
            self._peak = float(np.nan_to_num(amplitude.max(), posinf=0.0))
        least = self._peak * (10 ** (-DECADES / 2) if snapshot.scene.view.logarithmic else _VISIBLE)
        needed = [_FEWEST_MODES * math.tau / min(amplitude.shape)]
        needed += [1.25 * math.tau / drive.wavelength for drive in drives]
        # An emitter's own few cells have every wave number, and at first they are all that there is.
        if not drives:
            for modes, size in zip(np.nonzero(amplitude > least), amplitude.shape, strict=True):
                needed.append(float(np.abs(modes - size // 2).max(initial=0)) * math.tau / size)
        elif inventory.potentials or inventory.media:
            needed.append(2 * max(needed[1:]))
        if max(needed) > self.reach:
            self.reach = math.pi * _STEP ** min(math.ceil(math.log(_ROOM * max(needed) / math.pi, _STEP)), 0)

    def window(self, shape: tuple[int, ...]) -> tuple[slice, ...]:
        """The modes that are shown."""
        halves = (math.ceil(self.reach * size / math.tau) for size in shape)
        pairs = zip(halves, shape, strict=True)
        return tuple(slice(max(size // 2 - half, 0), min(size // 2 + half + 1, size)) for half, size in pairs)

    def panel(self, whole: Panel, shape: tuple[int, ...]) -> Panel:
        """The panel of the whole zone, cut down to the `window`."""
        if len(shape) == 1:
            return replace(whole, extent=(-self.reach, whole.extent[1], self.reach, whole.extent[3]))
        (bottom, top), (left, right) = (
            tuple((end - size // 2 - 0.5) * math.tau / size for end in (modes.start, modes.stop))
            for modes, size in zip(self.window(shape), shape, strict=True)
        )
        return replace(whole, extent=(left, bottom, right, top))
