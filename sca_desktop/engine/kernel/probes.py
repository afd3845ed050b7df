"""Drives, probes and the exposure, which act on each slab as it finishes a cycle, a pack at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.fields import Drive
from sca_desktop.engine.kernel.compiler import inlined
from sca_desktop.engine.kernel.entries import plus_complex_product
from sca_desktop.engine.kernel.layout import Layout, Offsets, Reals
from sca_desktop.engine.kernel.vectors import (
    Pointer,
    add_squares,
    aligned_zeros,
    broadcast,
    load,
    pointer_to,
    scaled,
    store,
)


class Drives(NamedTuple):
    """The continuous sources, with one entry for each pack that each touches, sorted by pack."""

    starts: Offsets
    """[slab] → its first entry"""
    packs: Offsets
    owners: Offsets
    """[entry] → which drive"""
    amplitudes: Reals
    """A pack per entry."""
    before: NDArray[np.float64]
    after: NDArray[np.float64]
    """[entry, lane]: the sums of |ψ|² just before and just after driving."""


class Probes(NamedTuple):
    """The cells whose |ψ|² is summed, with one entry for each pack that has any, sorted by pack."""

    starts: Offsets
    packs: Offsets
    sums: NDArray[np.float64]
    """[entry, lane]"""


class Exposure(NamedTuple):
    """Σ|ψ|² of every cell. The middle cycle of each `stride` stands for them all."""

    stride: int
    """0 for none."""
    sums: NDArray[np.float64]
    """A row of lanes for each pack."""


def place_drives(layout: Layout, drives: Sequence[Drive]) -> Drives:
    places = [layout.locate(source.cells) for source in drives]
    keys = [packs * len(drives) + owner for owner, (packs, _) in enumerate(places)]
    entries = np.unique(np.concatenate([np.zeros(0, np.intp), *keys]))
    amplitudes = aligned_zeros(len(entries) * 2 * layout.lanes, layout.dtype)
    table = amplitudes.reshape(len(entries), 2, layout.lanes)
    for source, key, (_, lanes) in zip(drives, keys, places, strict=True):
        entry = np.searchsorted(entries, key)
        np.add.at(table[:, 0], (entry, lanes), np.ravel(source.amplitudes).real)
        np.add.at(table[:, 1], (entry, lanes), np.ravel(source.amplitudes).imag)
    packs, owners = np.divmod(entries, max(len(drives), 1))
    before, after = np.zeros((2, len(entries), layout.lanes))
    return Drives(layout.slab_starts(packs), packs, owners, amplitudes, before, after)


def place_probes(layout: Layout, packs: Offsets) -> tuple[Probes, Offsets]:
    """Probes on these packs, which may repeat, and the entry of each."""
    distinct, entries = np.unique(packs, return_inverse=True)
    sums = aligned_zeros(len(distinct) * layout.lanes, np.float64).reshape(-1, layout.lanes)
    return Probes(layout.slab_starts(distinct), distinct, sums), entries


@inlined
def drive(state: Pointer, factor_size: float, slab: int, drives: Drives, signals: Pointer) -> None:
    starts, packs, owners = pointer_to(drives.starts, slab), pointer_to(drives.packs, 0), drives.owners
    for entry in range(starts[0], starts[1]):
        signal = broadcast(signals[2 * owners[entry]]), broadcast(signals[2 * owners[entry] + 1])
        old = load(state, packs[entry])
        new = plus_complex_product(old, signal, load(pointer_to(drives.amplitudes, 0), entry))
        store(state, packs[entry], new)
        add_squares(pointer_to(drives.before, 0), entry, scaled(old, factor_size))
        add_squares(pointer_to(drives.after, 0), entry, scaled(new, factor_size))


@inlined
def probe(state: Pointer, factor_size: float, slab: int, probes: Probes) -> None:
    starts, packs = pointer_to(probes.starts, slab), pointer_to(probes.packs, 0)
    for entry in range(starts[0], starts[1]):
        add_squares(pointer_to(probes.sums, 0), entry, scaled(load(state, packs[entry]), factor_size))


@inlined
def is_exposed(cycle: int, exposure: Exposure) -> bool:
    return exposure.stride > 0 and cycle % exposure.stride == exposure.stride // 2


@inlined
def expose(state: Pointer, factor_size: float, first: int, stop: int, cycle: int, exposure: Exposure) -> None:
    """The packs from `first` to `stop` have finished cycle number `cycle`."""
    if is_exposed(cycle, exposure):
        sums, scale = pointer_to(exposure.sums, 0), factor_size * np.sqrt(exposure.stride)
        for pack in range(first, stop):
            add_squares(sums, pack, scaled(load(state, pack), scale))
