"""A private run of a scene, in steps short enough to be cancelled."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from sca_desktop.export.job import Job
from sca_desktop.scene import Scene
from sca_desktop.simulation import Snapshot

_CELL_CYCLES_PER_STEP = 30_000_000
_MOST_CYCLES_PER_STEP = 2000


def snapshots(scene: Scene, cycles: Sequence[int], job: Job, exposure: bool = False) -> Iterator[Snapshot]:
    """The run at each of `cycles`, which must not fall."""
    _await_kernel(scene, job)

    from sca_desktop.simulation import Experiment  # numba is too slow to import in the window

    experiment = Experiment(scene, exposure=exposure)
    longest = min(_MOST_CYCLES_PER_STEP, max(1, _CELL_CYCLES_PER_STEP // math.prod(scene.grid.size)))
    for cycle in cycles:
        while experiment.cycle < cycle:
            experiment.step(min(longest, cycle - experiment.cycle))
            job.report(experiment.cycle / cycles[-1])
        job.check()
        yield experiment.snapshot()


def _await_kernel(scene: Scene, job: Job) -> None:
    """Compiling cannot be cancelled, so another thread does it, on a grid of a few cells."""

    def compile_kernel() -> None:
        from sca_desktop.simulation import Experiment

        tiny = Scene(grid={"size": [2] * scene.grid.axes, "edges": "wall"})
        Experiment(tiny, precision=scene.physics.precision, threads=1).step(1)

    job.check()
    thread = ThreadPoolExecutor(1, "sca-compile")
    compiling = thread.submit(compile_kernel)
    thread.shutdown(wait=False)
    while wait([compiling], timeout=0.1).not_done:
        job.check()
    compiling.result()
