"""What a page needs to step one set-up and read its instruments: coefficients, a start, drives, weights."""

import itertools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine import Drive, Fields, Order, bond_factors, hopping, odd_cycle, spinor, turned
from sca_desktop.export.web.lesson import knows_currents
from sca_desktop.export.web.store import Data, Store, commonest
from sca_desktop.lattice import (
    Accumulator,
    Cover,
    Lattice,
    PairLattice,
    PassiveDetector,
    branch_fields,
    inventory_of,
    line_shares,
    recording,
)
from sca_desktop.simulation import coincidence_weights, sending_rate

_PHASE_ERROR = 2e-4
"""The most that rounding the coefficients may turn a phase in a whole run."""
_WAVE_ERROR = 2e-5
_FINE, _SHARE_STEP, _SHOWN_PHASE_STEP = 2.0**-46, 2.0**-22, 2.0**-6
_TURN = -1
"""Among the numbers of the layers, the spin's turn."""


def run_data(store: Store, lattice: Lattice, psi: NDArray[np.complex128]) -> Data:
    """`Run` of `web/src/data.ts`, for a lattice that does not change and its initial state."""
    domain, physics, run = lattice.domain, lattice.physics, lattice.scene.run
    layers, spin = list(range(2 * domain.axes)), [_TURN] * physics.spin
    step = 2.0 ** math.floor(math.log2(2 * _PHASE_ERROR / (len(layers) * max(run.cycles, 1000))))
    branches = [
        [_bonds(store, own, axis, physics.layer_order, step) for axis in range(domain.axes)]
        for own in branch_fields(lattice.fields, lattice.markers)
    ]
    left_out = 2 * sum(common for _, common in branches[0])
    gauge = np.ones(domain.size[::-1], np.complex128)
    lattice.magnetism.to_table(gauge)
    records, fields = recording(lattice.markers), lattice.fields
    return {
        "shape": (1, *domain.shape)[-2:],
        "margins": (0, *domain.margins[::-1])[-2:],
        "cycles": run.cycles,
        "pace": run.cycles_per_frame,
        "order": [[*spin, *layers], [*odd_cycle(layers, physics.layer_order), *spin]],
        "branches": [[bonds for bonds, _ in axes] for axes in branches],
        "records": records.tolist(),
        "turn": _turn(store, fields, step) if physics.spin else None,
        "leftOut": left_out,
        "gauge": store.grid(np.angle(gauge), _SHOWN_PHASE_STEP),
        "start": [store.wave(wave, _WAVE_ERROR) for wave in (psi if physics.spin else [psi])],
        "drives": [_drive(store, fields, drive, left_out) for drive in lattice.drives],
        "sent": sending_rate(lattice.scene),
        "capped": not any(fields.in_margins(drive.cells).any() for drive in lattice.drives),
        "readings": [*_detectors(store, lattice), *_coincidences(store, lattice)],
        "screens": [_screen(store, lattice, one) for one in lattice.accumulators if one.kind == "screen"],
    }


def _bonds(store: Store, fields: Fields, axis: int, order: Order, step: float) -> tuple[Data, float]:
    """The factors of the bonds along an axis, and the phase that is left out of each of them."""
    factors = bond_factors(fields, axis, order)
    common = commonest(factors.first.real)
    data = {
        "first": store.complex_grid(factors.first - common, step),
        "extra": store.complex_grid(factors.second - factors.first, step),
        "twist": store.grid(factors.twist, 4 * step),
        "index": store.grid(factors.entry, 1),
        "palette": store.complex_grid(factors.palette.T, _FINE),
    }
    return store.shared(data), common


def _turn(store: Store, fields: Fields, step: float) -> Data:
    """The first column of each cell's turn, less that of no turn."""
    field = np.broadcast_arrays(*fields.spin_field or ())
    up = np.stack([np.ones(field[0].shape), np.zeros(field[0].shape)])
    # In an even field a finer step costs nothing, and what rounding takes from the norm would add up.
    return [store.complex_grid(part, step / 2) for part in turned(field, up) - up]


def _drive(store: Store, fields: Fields, drive: Drive, left_out: float) -> Data:
    envelope = np.abs(drive.signal(np.arange(math.ceil(drive.ramp) + 2)))
    weights = spinor(drive.spin or (0, 0, 1)) if fields.spin_field else np.ones(1)
    cells, owners = np.unique(drive.cells, return_inverse=True)
    amplitudes = np.zeros(len(cells), complex)
    np.add.at(amplitudes, owners, drive.amplitudes)
    step = _SHARE_STEP * float(np.abs(amplitudes).max(initial=1e-30))
    return store.shared(
        {
            "count": len(cells),
            "cells": store.grid(cells, 1),
            "amplitudes": store.complex_grid(np.outer(weights, amplitudes), step),
            "omega": drive.omega - left_out,
            "ramp": len(envelope),
            "envelope": store.grid(envelope, _SHARE_STEP),
        }
    )


def _on_the_lattice(cover: Cover) -> NDArray[np.float64]:
    weights = np.zeros(cover.domain.shape)
    if not cover.empty:
        weights[cover.domain.window(cover.cells)] = cover.share
    return weights


def _reading(store: Store, name: str, weights: NDArray[Any], **more: Data) -> Data:
    step = 2.0 ** math.floor(math.log2(_SHARE_STEP * 16 * (float(weights.max()) or 1.0)))
    usual = {"absorbs": False, "spin": None, "heading": 0, "counts": False, "inflow": None}
    return store.shared({"name": name, "weights": store.grid(weights, step), **usual, **more})


def _detectors(store: Store, lattice: Lattice) -> list[Data]:
    found = []
    for one in lattice.total.instruments:
        if isinstance(one, PassiveDetector):
            weights = _on_the_lattice(one.cover)
            more = {
                "spin": one.cover.spin,
                "heading": one.heading,
                "counts": isinstance(lattice, PairLattice),
            }
            if lattice.drives and knows_currents(lattice.scene):
                more["inflow"] = _inflow(store, lattice.fields, weights)
            found.append(_reading(store, one.name, weights, **more))
        elif one.rate:
            found.append(_reading(store, one.name, _on_the_lattice(one.rate), spin=one.spin, absorbs=True))
    return found


def _inflow(store: Store, fields: Fields, inside: NDArray[np.float64]) -> Data:
    """The current into each cell of a detector's rim, as `ShareMeter` finds it: a sum of Im(weight ψ* ψ′)."""
    cells, terms = np.arange(inside.size).reshape(inside.shape), []
    for axis in range(inside.ndim):
        before, after = (np.roll(cells, shift, -1 - axis).ravel() for shift in (1, -1))
        rise = inside.flat[after] - inside.ravel()
        rim, hops = np.flatnonzero(rise), np.broadcast_to(hopping(fields, axis), inside.shape)
        for slot, bond in itertools.product((rim, after[rim]), (rim, before[rim])):
            terms.append((slot, bond, after[bond], rise[rim] * hops.flat[bond] / 2))
    slots, first, second, weights = map(np.concatenate, zip(*terms, strict=True))
    order = np.argsort(slots, kind="stable")
    lists = {"slots": slots, "first": first, "second": second}
    return {
        "count": len(order),
        "weights": store.complex_grid(weights[order], _SHARE_STEP),
        **{name: store.grid(values[order], 1) for name, values in lists.items()},
    }


def _coincidences(store: Store, lattice: Lattice) -> list[Data]:
    if not isinstance(lattice, PairLattice):
        return []
    passive = (one for one in lattice.lines[0].total.instruments if isinstance(one, PassiveDetector))
    weights = coincidence_weights({one.name: line_shares(one.cover) for one in passive})
    cells = lattice.domain.grid_cells
    return [
        _reading(store, name, _on_the_lattice(Cover(lattice.domain, cells, one)))
        for name, one in weights.items()
    ]


def _screen(store: Store, lattice: Lattice, screen: Accumulator) -> Data:
    start = inventory_of(lattice.scene).screens[screen.name].start
    return store.shared(
        {
            "name": screen.name,
            "points": screen.size,
            "count": len(screen.cells),
            "cells": store.grid(screen.cells, 1),
            "slots": store.grid(screen.slots, 1),
            "weights": store.grid(screen.weights, _SHARE_STEP),
            "factor": lattice.scene.scale.screen_factor(len(start)),
            "spin": screen.spin,
        }
    )
