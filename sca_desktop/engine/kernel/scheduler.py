"""The threads that share one lattice's jobs, and how a job is cut up for them."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from sca_desktop.engine.kernel.job import Job
from sca_desktop.engine.kernel.turns import Spin
from sca_desktop.engine.kernel.wavefront import take_tasks
from sca_desktop.engine.machine import core_cache_bytes

BYTES_WORTH_A_THREAD = 1 << 21
"""State bytes × cycles that take longer to step than a thread takes to wake."""
BANDS_PER_THREAD = 2
SHORTEST_ROUND, LONGEST_ROUND = 8, 32
CACHE_REACH = 4
"""A wavefront may be this many times a core's own cache: the shared cache beats a trip to memory."""
NAP_SECONDS = 50e-6


class Scheduler:
    """What shares a job out among threads.

    The calling thread takes tasks like the helpers, so a job never waits for a helper to start.
    """

    def __init__(self, threads: int) -> None:
        self._threads = threads
        # Its threads start on first use, and end when it is collected.
        self._helpers = ThreadPoolExecutor(max(threads - 1, 1), "sca-kernel")

    def run(self, job: Job, spin: Spin | None, pool_bytes: int) -> None:
        lattice = job.lattice
        slabs = lattice.codes.shape[1] // lattice.slab_rows
        state_bytes = lattice.state.nbytes * (2 if spin else 1)
        table_bytes = pool_bytes + (spin.turns.table.nbytes if spin else 0)
        threads = max(1, min(self._threads, state_bytes * job.cycles // BYTES_WORTH_A_THREAD))
        bands = 1 if threads == 1 else max(1, min(BANDS_PER_THREAD * threads, slabs // 4))

        # A wavefront trails by one slab a cycle, or by two in the fixed order.
        lag_per_cycle = 1 if lattice.swaps_layers else 2
        slabs_in_cache = CACHE_REACH * core_cache_bytes() * slabs // (state_bytes + table_bytes)
        depth = min(max(slabs_in_cache // lag_per_cycle, SHORTEST_ROUND), LONGEST_ROUND)
        widest_lag = slabs // 2 // bands
        depth = min(depth, (widest_lag + lag_per_cycle - 1) // lag_per_cycle)
        rounds = -(-job.cycles // depth)

        counters = np.zeros(bands + 1, np.int64)
        try:
            with suppress(RuntimeError):  # No thread can start, as when the interpreter is exiting.
                for _ in range(min(threads, bands) - 1):
                    self._helpers.submit(_work, job, spin, rounds, counters, False)
            _work(job, spin, rounds, counters, True)
        except KeyboardInterrupt:
            _work(job, spin, rounds, counters, True)  # Half a job would leave slabs at different cycles.
            raise


def _work(job: Job, spin: Spin | None, rounds: int, counters: NDArray[np.int64], until_done: bool) -> None:
    while not take_tasks(job, spin, rounds, counters, until_done):
        time.sleep(NAP_SECONDS)
