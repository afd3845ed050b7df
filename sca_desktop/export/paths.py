"""Bohmian paths in exports: their option, and their coordinates as a table."""

from collections.abc import Sequence
from pathlib import Path

from sca_desktop.analysis import PathTracer, path_count, path_refusal
from sca_desktop.export.errors import ExportError
from sca_desktop.export.running import run_through
from sca_desktop.export.tables import table
from sca_desktop.scene import COORDINATES, Scene, unit_of
from sca_desktop.simulation import Progress


def with_paths(scene: Scene, count: int | None) -> Scene:
    """The scene with so many paths in its view. None leaves it as it is."""
    if count is None:
        return scene
    changes = {"paths": True, "path_count": count} if count else {"paths": False}
    return scene.model_copy(update={"view": scene.view.model_copy(update=changes)})


def check_paths(scene: Scene) -> None:
    """Raises `ExportError` if a scene can have no paths."""
    if refusal := path_refusal(scene):
        raise ExportError("paths", refusal)


def export_paths(scene: Scene, path: Path, cycles: Sequence[int], progress: Progress) -> None:
    """Writes a CSV with a row for each path that is on the grid at each of `cycles`. They are the view's."""
    check_paths(scene)
    time, tracer = unit_of(scene, "cycles"), PathTracer(path_count(scene))
    pair = scene.physics.particles == 2
    names = ("x1", "x2") if pair else COORDINATES[: scene.grid.axes]
    units = [unit_of(scene, "cells", 0 if pair else axis) for axis in range(len(names))]
    places = (unit.labelled(name) if unit.physical else name for name, unit in zip(names, units, strict=True))
    with table(path, ["cycle", *[time.labelled("time")] * time.physical, "path", *places]) as write:
        for run in run_through(scene, cycles, progress, observers=[tracer]):
            swarm, moment = tracer.now(run), [run.cycle, *[run.cycle * time.factor] * time.physical]
            columns = (unit.reading(swarm.points[swarm.alive, n]).tolist() for n, unit in enumerate(units))
            for row in zip(swarm.numbers[swarm.alive].tolist(), *columns, strict=True):
                write([*moment, *row])
