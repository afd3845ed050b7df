"""A sweep on Dask distributed. The scheduler gives a lost worker's points to the others."""

import itertools
from collections.abc import Generator, Sequence
from typing import Any

from sca_desktop.analysis.sweeps.plan import PointResult, SweepError, SweepPlan
from sca_desktop.analysis.sweeps.point import run_point
from sca_desktop.scene import scene_text

_CONNECT_SECONDS = 10
_MOST_IN_FLIGHT = 10_000


def run_on_cluster(
    sweep: SweepPlan, indices: Sequence[int], address: str
) -> Generator[PointResult, None, None]:
    """Runs some points of a sweep on the workers of a Dask scheduler.

    Yields results as they finish. Each point takes one of a worker's threads.
    """
    try:
        import distributed
    except ImportError:
        raise SweepError('a scheduler needs Dask: install SCA Desktop with the extra "cluster"') from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SweepError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        # As a task of its own, the scene travels once and can be made again if its worker is lost.
        text = client.submit(bytes.decode, scene_text(sweep.scene).encode())
        waiting, finishing = iter(indices), distributed.as_completed(loop=client.loop)
        running: dict[Any, int] = {}

        def top_up() -> None:
            for index in itertools.islice(waiting, _MOST_IN_FLIGHT - len(running)):
                future = client.submit(run_point, text, index, sweep.points[index], *sweep.wishes, pure=False)
                running[future] = index
                finishing.add(future)

        top_up()
        for future in finishing:
            index = running.pop(future)
            if future.cancelled():
                raise SweepError(f"lost the Dask scheduler at {address}")
            try:
                result = future.result()
            except Exception as error:  # it killed several workers in turn, or they lack this package
                result = PointResult(index, error=f"{type(error).__name__}: {error}")
            top_up()
            yield result
