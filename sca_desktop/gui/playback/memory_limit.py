"""Asking before a run takes much memory, as a slip of the finger in a size would have it do."""

from sca_desktop.lattice import Domain, available_memory, memory_needed
from sca_desktop.scene import Fault, Scene, SceneError

_UNASKED = 10**9
_GROWTH = 1.5
"""A grid that was agreed to may grow by this much before the next question."""


class MemoryLimit:
    """The bytes that the live run may take without a question."""

    def __init__(self) -> None:
        self._bytes: float = _UNASKED

    def refusal(self, scene: Scene) -> SceneError | None:
        """Why a scene in cells has to wait for consent. What cannot fit at all is left to the lattice."""
        needed = memory_needed(Domain.of(scene))
        if needed <= self._bytes or needed > available_memory():
            return None
        cells = " × ".join(f"{side:,}" for side in scene.grid.size)
        return SceneError([Fault((), f"A grid of {cells} cells takes {needed / 1e9:.1f} GB of memory.")])

    def allow(self, scene: Scene) -> None:
        self._bytes = max(self._bytes, _GROWTH * memory_needed(Domain.of(scene)))
