"""The history of a 1D run, in a fixed number of rows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.simulation import Snapshot

ROWS = 400
MOST_COLUMNS = 2048


def strongest(values: NDArray[Any], most: int) -> NDArray[np.intp]:
    """The indices that thin a curve to `most` points, each at the largest magnitude of its stretch."""
    if len(values) <= most:
        return np.arange(len(values))
    starts = np.arange(most) * len(values) // most
    stretches = np.minimum(starts[:, None] + np.arange(-(-len(values) // most)), len(values) - 1)
    return np.asarray(starts + np.abs(values)[stretches].argmax(axis=1))


class DiagramRows:
    """The rows of a 1D run's space-time diagram."""

    def __init__(self) -> None:
        self._rows = np.zeros((ROWS, 0), np.complex64)
        self._known = np.zeros(ROWS, bool)
        self._span = 0.0
        self._last: int | None = None

    def add(self, snapshot: Snapshot, psi: NDArray[Any], span: float) -> None:
        """Files `psi` under the snapshot's cycle, in rows that cover `span` cycles."""
        line = psi[strongest(psi, MOST_COLUMNS)]
        if len(line) != self._rows.shape[1]:
            self._rows, self._last = np.zeros((ROWS, len(line)), np.complex64), None
            self._known[:] = False
        if span != self._span:
            self._stretch(span)
        row = min(int(snapshot.cycle / span * ROWS), ROWS - 1)
        if self._last is not None and self._last < row:
            self._bridge(self._last, row, line)
        self._rows[row], self._known[row], self._last = line, True, row

    def rows(self) -> NDArray[np.complex64]:
        """Empty after the one last added."""
        shown = self._rows.copy()
        shown[~self._known | (np.arange(ROWS) > (self._last or 0))] = 0
        return shown

    def forget_future(self) -> None:
        self._known[(self._last or 0) + 1 :] = False

    def _bridge(self, last: int, row: int, line: NDArray[Any]) -> None:
        """Fills the rows that fell between two frames, by turning and scaling one into the other."""
        gap = last + 1 + np.flatnonzero(~self._known[last + 1 : row])
        share, before = ((gap - last) / (row - last))[:, None], self._rows[last]
        size = (1 - share) * np.abs(before) + share * np.abs(line)
        self._rows[gap] = size * np.exp(1j * (np.angle(before) + share * np.angle(line * before.conj())))
        self._known[gap] = True

    def _stretch(self, span: float) -> None:
        if self._last is not None:
            old = ((np.arange(ROWS) + 0.25) * span / self._span).astype(int)
            self._rows = self._rows[old.clip(0, ROWS - 1)]
            self._known = self._known[old.clip(0, ROWS - 1)] & (old < ROWS)
            self._last = min(int(np.searchsorted(old, self._last, "right")), ROWS) - 1
            self._last = self._last if self._last >= 0 else None
        self._span = span
