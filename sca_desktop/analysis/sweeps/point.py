"""Runs one point of a sweep, here or on a worker."""

from collections.abc import Mapping

from sca_desktop import __version__
from sca_desktop.analysis.continuum.api import final, refine_run
from sca_desktop.analysis.sweeps.plan import PointResult
from sca_desktop.scene import SceneError, lasting, parse_scene
from sca_desktop.simulation import Cancelled, Progress


def run_point(
    text: str,
    index: int,
    values: Mapping[str, float],
    screens: bool,
    observables: bool,
    cycles: int | None,
    converge: tuple[float, float] | None,
    version: str,
    threads: int = 1,
    progress: Progress | None = None,
) -> PointResult:
    """One point's result. The scene travels as the `text` of its file, which any worker can read."""
    from sca_desktop.simulation import Simulation  # loads numba

    if version != __version__:
        return PointResult(index, error=f"the worker has SCA Desktop {__version__}, and this is {version}")
    try:
        simulation = Simulation(parse_scene(text).with_parameters(values), threads=threads)
        simulation.advance(simulation.last_cycle if cycles is None else cycles, progress=progress)
        continuum = None
        if converge:
            continuum = final(
                refine_run(lasting(simulation.scene, simulation.time), *converge, progress, threads)
            )
        return PointResult(
            index,
            simulation.detectors,
            {name: sums.tolist() for name, sums in simulation.screens.items()} if screens else {},
            observables=simulation.observables if observables else {},
            warnings=[
                str(fault) for fault in (*simulation.warnings, *(continuum.warnings if continuum else ()))
            ],
            continuum=continuum.as_data() if continuum else {},
            shares=simulation.shares,
            norm=simulation.norm,
            coincidences=simulation.coincidences,
        )
    except Cancelled:
        raise
    except SceneError as error:
        return PointResult(index, error="; ".join(map(str, error.faults)))
    except Exception as error:  # one point's failure must not cost the others
        return PointResult(index, error=f"{type(error).__name__}: {error}")
