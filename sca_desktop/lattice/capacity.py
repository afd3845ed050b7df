"""Refusing a grid that would not fit in memory, before any of it is allocated."""

import math
import sys

import psutil

from sca_desktop.lattice.domain import Domain
from sca_desktop.scene import Fault, SceneError

MOST_SAMPLES = 4_000_000
_BYTES_PER_CELL, _BYTES_PER_COLUMN, _BYTES_PER_ROW = 64, 200, 200
_ROW_PADDING = 16
_NEVER_REFUSED = 1 << 26
_KEPT_PER_CELL, _WORKING_PER_CELL = 16, 40
"""The most that an element keeps once it is built, and that it needs meanwhile."""


def available_memory() -> int:
    """The bytes that this process can still take."""
    available = int(psutil.virtual_memory().available)
    if sys.platform != "win32":
        import resource

        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        if limit != resource.RLIM_INFINITY:
            available = min(available, max(limit - psutil.Process().memory_info().vms, 0))
    return available


def memory_needed(domain: Domain) -> int:
    """About how many bytes a run of one wave takes."""
    rows, columns = math.prod(domain.shape[:-1]), domain.shape[-1]
    padded = -(-columns // _ROW_PADDING) * _ROW_PADDING
    return rows * (padded * _BYTES_PER_CELL + _BYTES_PER_ROW) + columns * _BYTES_PER_COLUMN


def check_capacity(domain: Domain, branches: int = 1) -> None:
    """Raises `SceneError` if a lattice would not fit in memory."""
    needed = branches * memory_needed(domain)
    if needed > _NEVER_REFUSED and needed > (available := available_memory()):
        cells = " × ".join(map(str, domain.size))
        cause = f"{cells} cells need {needed / 1e9:,.1f} GB of memory, and {available / 1e9:,.1f} GB is free"
        raise SceneError([Fault(("grid", "size"), cause)])


def check_room_for(index: int, domain: Domain) -> None:
    """Very many elements that each fill the grid can exhaust the memory too."""
    cells = math.prod(domain.size)
    if index * cells * _KEPT_PER_CELL > _NEVER_REFUSED and cells * _WORKING_PER_CELL > available_memory():
        raise SceneError([Fault(("elements", index), "does not fit in the memory that the others leave")])


def check_samples(index: int, samples: int) -> None:
    """Every frame carries a copy of the screens."""
    if samples > MOST_SAMPLES:
        cause = f"makes the screens longer than {MOST_SAMPLES:,} cells in all"
        raise SceneError([Fault(("elements", index), cause)])
