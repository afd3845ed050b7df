"""A sweep on this machine's cores. Threads will do, because the kernel releases the GIL."""

import itertools
import math
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from threading import Event

import psutil

from sca_desktop.analysis.sweeps.plan import PointResult, SweepPlan
from sca_desktop.analysis.sweeps.point import run_point
from sca_desktop.engine import usable_cores
from sca_desktop.lattice import in_cells
from sca_desktop.scene import scene_text
from sca_desktop.simulation import Progress

_BYTES_PER_CELL = 400
"""Generous: every bond different, and margins."""


def run_locally(
    sweep: SweepPlan, indices: Sequence[int], progress: Progress | None = None
) -> Generator[PointResult, None, None]:
    """Runs some points of a sweep on this machine's cores.

    Yields results as they finish. Closing the generator, like cancelling, stops the points under way.
    """
    cores = usable_cores()
    fitting = psutil.virtual_memory().available // (
        _BYTES_PER_CELL * math.prod(in_cells(sweep.scene).grid.size)
    )
    workers = max(min(cores, len(indices), fitting), 1)
    text, waiting, stop = scene_text(sweep.scene), iter(indices), Event()
    stoppable = Progress(cancelled=(progress or Progress()).until(stop.is_set).cancelled)
    running: set[Future[PointResult]] = set()
    with ThreadPoolExecutor(workers, "sca-sweep") as pool:
        try:
            while True:
                stoppable.check()
                for index in itertools.islice(waiting, workers + 1 - len(running)):
                    point = (text, index, sweep.points[index], *sweep.wishes)
                    running.add(pool.submit(run_point, *point, cores // workers, stoppable))
                if not running:
                    return
                done, running = wait(running, timeout=0.1, return_when=FIRST_COMPLETED)
                yield from (future.result() for future in done)
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
