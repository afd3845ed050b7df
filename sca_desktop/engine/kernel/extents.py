"""The part of each row that is stepped: all of it, unless a preview skips the ends where the wave is faint.

A row's *extent* is the pack at which that part starts, and the one at which it stops.
"""

from sca_desktop.engine.kernel.compiler import inlined, subroutine
from sca_desktop.engine.kernel.vectors import Pointer, exceeds, load

Extent = tuple[int, int]


@inlined
def joined(first: Pointer, second: Pointer) -> Extent:
    """Gives two rows the extent that covers both, as a layer between them is about to mix them."""
    low, high = min(first[0], second[0]), max(first[1], second[1])
    first[0], first[1], second[0], second[1] = low, high, low, high
    return low, high


@subroutine
def trim(cells: Pointer, stepped: Extent, packs: int, floor: float, extent: Pointer) -> None:
    """Sets a row's extent to reach from its first to its last tile in which |ψ|² is above `floor`."""
    low, high = stepped
    while low < high and _is_faint(cells, low, floor):
        low += 2
    while low < high and _is_faint(cells, high - 2, floor):
        high -= 2
    extent[0], extent[1] = (low, high) if low < high else (packs, 0)


@inlined
def _is_faint(cells: Pointer, pack: int, floor: float) -> bool:
    return not (exceeds(load(cells, pack), floor) or exceeds(load(cells, pack + 1), floor))
