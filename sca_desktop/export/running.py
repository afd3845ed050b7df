"""A private run of a scene, which can be cancelled even while the kernel compiles."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import TYPE_CHECKING

from sca_desktop.analysis import PathRequest, PathTracer
from sca_desktop.lattice import stepped_size
from sca_desktop.scene import Scene
from sca_desktop.simulation import Observer, Progress, Snapshot

if TYPE_CHECKING:
    from sca_desktop.simulation import Simulation


def run_through(
    scene: Scene,
    cycles: Sequence[int],
    progress: Progress,
    exposure: bool = False,
    observers: Sequence[Observer] = (),
) -> Iterator["Simulation"]:
    """The run as it stands at each of `cycles`, which must not fall."""
    _await_kernel(scene, progress, any(isinstance(one, PathTracer) for one in observers))

    from sca_desktop.simulation import Simulation  # numba is too slow to import in the window

    simulation, end = Simulation(scene, exposure=exposure), max(cycles[-1], 1)
    for cycle in cycles:
        simulation.advance(cycle, observers, progress.part(simulation.cycle / end, cycle / end))
        yield simulation


def snapshots(
    scene: Scene,
    cycles: Sequence[int],
    progress: Progress,
    exposure: bool = False,
    observers: Sequence[Observer] = (),
    paths: bool = False,
) -> Iterator[Snapshot]:
    """A snapshot of the run at each of `cycles`, which must not fall. `paths` adds those of its view."""
    tracers = [request()] if paths and (request := PathRequest.of(scene)) else []
    for run in run_through(scene, cycles, progress, exposure, [*observers, *tracers]):
        yield replace(run.snapshot(), trails=tracers[0].trails(run) if tracers else None)


def _await_kernel(scene: Scene, progress: Progress, paths: bool) -> None:
    """Compiling cannot be cancelled, so another thread does it, on a grid of a few cells."""

    def compile_kernel() -> None:
        from sca_desktop.simulation import Simulation

        spin = {"spin": scene.physics.spin}
        tiny = Scene(grid={"size": [2] * len(stepped_size(scene)), "edges": "wall"}, physics=spin)
        Simulation(tiny, precision=scene.physics.precision, threads=1).advance(1, [PathTracer(1)] * paths)

    progress.check()
    thread = ThreadPoolExecutor(1, "sca-compile")
    compiling = thread.submit(compile_kernel)
    thread.shutdown(wait=False)
    while wait([compiling], timeout=0.1).not_done:
        progress.check()
    compiling.result()
