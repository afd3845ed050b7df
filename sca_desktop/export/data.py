"""A run's numbers: states over time, and what its instruments read."""

import errno
import itertools
import math
import shutil
import zipfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.lib import format as npy

from sca_desktop.export.errors import ExportError
from sca_desktop.export.running import run_through, snapshots
from sca_desktop.export.tables import headings, table
from sca_desktop.lattice import inventory_of, stepped_size
from sca_desktop.scene import Scene, check_writable, replacing, scene_text, unit_of
from sca_desktop.simulation import OBSERVABLES, Progress, named_pairs, observable_columns, sample_of


def export_states(scene: Scene, path: Path, cycles: Sequence[int], progress: Progress) -> None:
    """An `.npz` with `psi`, which is `Simulation.psi` at each moment, `cycles` and the `scene` as text."""
    header = {
        "descr": "<c16",
        "fortran_order": False,
        "shape": (len(cycles), *(2,) * scene.physics.spin, *stepped_size(scene)[::-1]),
    }
    with replacing(path) as partial, zipfile.ZipFile(partial, "w") as archive:
        needed, free = states_bytes(scene, len(cycles)), shutil.disk_usage(partial.parent).free
        if needed > free:
            cause = (
                f"needs {needed / 1e9:,.1f} GB, and the disk has {free / 1e9:,.1f} GB free; keep fewer states"
            )
            raise OSError(errno.ENOSPC, cause)
        for name, array in (("cycles", np.array(cycles)), ("scene", np.array(scene_text(scene)))):
            with archive.open(f"{name}.npy", "w") as member:
                npy.write_array(member, array)
        with archive.open("psi.npy", "w", force_zip64=True) as member:
            npy.write_array_header_1_0(member, header)
            for snapshot in snapshots(scene, cycles, progress):
                member.write(
                    np.ascontiguousarray(
                        snapshot.psi if snapshot.spinor is None else snapshot.spinor, "<c16"
                    ).data
                )


def states_bytes(scene: Scene, count: int) -> int:
    """The size of `count` states of a scene on disk."""
    return count * (1 + scene.physics.spin) * math.prod(stepped_size(scene)) * np.dtype("<c16").itemsize


def usual_table(scene: Scene) -> str:
    """What a CSV of this scene holds unless the user says: "detectors" or "screens"."""
    inventory = inventory_of(scene)
    return "screens" if inventory.screens and not inventory.detectors else "detectors"


def export_detectors(
    scene: Scene, path: Path, cycles: Sequence[int], progress: Progress, observables: bool = False
) -> None:
    """Writes a CSV with a row for each of `cycles`: the budget, every detector, and perhaps the means."""
    time = unit_of(scene, "cycles")
    names = list(inventory_of(scene).detectors)
    own = ["cycle", *([time.labelled("time")] if time.physical else []), "norm", "absorbed", "emitted"]
    samples = (
        sample_of(run, OBSERVABLES if observables else ()) for run in run_through(scene, cycles, progress)
    )
    check_writable(path)
    first = next(samples)
    pairs = named_pairs(first.coincidences or {})
    with table(path, headings(own, names, [*pairs, *observable_columns(first.observables)])) as write:
        for now in itertools.chain([first], samples):
            moment = [now.cycle, *([now.cycle * time.factor] if time.physical else [])]
            readings = now.norm, now.absorbed, now.emitted, *(now.detectors[name] for name in names)
            chances = map(named_pairs(now.coincidences or {}).get, pairs)
            write([*moment, *readings, *chances, *observable_columns(now.observables).values()])


def export_screens(scene: Scene, path: Path, cycles: Sequence[int], progress: Progress) -> None:
    """A row for each step along the screens, with their sums at the last of `cycles`."""
    length = unit_of(scene, "cells")
    names = list(screens := inventory_of(scene).screens)
    if not names:
        raise ExportError("table", "the scene has no screen")
    if any(one.spacing != 1 or one.plane for one in screens.values()) or scene.scale.scaled:
        _export_spaced_screens(scene, path, cycles[-1], progress)
        return
    own = ["position", *([length.labelled("position")] if length.physical else [])]
    with table(path, headings(own, names)) as write:
        patterns = next(run_through(scene, cycles[-1:], progress)).screens
        for step, sums in enumerate(itertools.zip_longest(*(patterns[name] for name in names))):
            write([step, *([step * length.factor] if length.physical else []), *sums])


def _export_spaced_screens(scene: Scene, path: Path, cycle: int, progress: Progress) -> None:
    """Each screen has its own steps, so each gets a column of positions, and a plane gets two."""
    length, screens = unit_of(scene, "cells"), inventory_of(scene).screens
    labels = [
        length.labelled(word if len(screens) == 1 else f"{word} on {name}")
        for name, one in screens.items()
        for word in ("position", "across")[: 2 if one.plane else 1]
    ]
    with table(path, headings(labels, screens)) as write:
        patterns = next(run_through(scene, [cycle], progress)).screens
        places = []
        for name, one in screens.items():
            *rows, steps = np.indices(patterns[name].shape)
            offsets = [steps, *(row - row.mean() for row in rows)]
            places += [offset.ravel() * one.spacing * length.factor for offset in offsets]
        for row in itertools.zip_longest(*places, *(patterns[name].ravel() for name in screens)):
            write(row)
