"""The coloured frames of a clip, over time or over a parameter, on one colour scale."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from sca_desktop.analysis import Range
from sca_desktop.export.errors import ExportError
from sca_desktop.export.moments import MOST_FRAMES, spread
from sca_desktop.export.paths import with_paths
from sca_desktop.export.running import snapshots
from sca_desktop.lattice import stepped_size
from sca_desktop.render import ROWS, Readings, Renderer, Shot, keeps_exposure, plotted, time_caption
from sca_desktop.scene import Scene, unit_of
from sca_desktop.simulation import Observer, Progress, Recorder, Snapshot

if TYPE_CHECKING:
    from sca_desktop.simulation import Simulation

_SAMPLED_MOMENTS = 25
_SAMPLED_OUTCOMES = 5
_FEWEST_READINGS = 60
_MOST_READINGS = 600


@dataclass(frozen=True)
class Animation:
    """The frames that an export shows: a scene at some cycles, or its outcome at some values."""

    scene: Scene
    cycles: Sequence[int]
    """One for each frame. With a variation, only the last counts: it is the length of each run."""
    variation: Range | None = None
    hold_scale: bool = True

    def __post_init__(self) -> None:
        if self.variation:
            if self.count > MOST_FRAMES:
                raise ExportError("vary", f"gives {self.count:,} frames, and {MOST_FRAMES:,} is the most")
            for end in (self.variation.start, self.variation.stop):
                self.scene.with_parameters({self.variation.name: end})

    @property
    def count(self) -> int:
        return self.variation.count if self.variation else len(self.cycles)

    @property
    def sampling_share(self) -> float:
        """About how much of the work comes before the first frame."""
        if self.variation:
            return _SAMPLED_OUTCOMES / (_SAMPLED_OUTCOMES + self.count)
        # Drawing and encoding a frame takes about as long as this many cell-cycles.
        drawing = 20_000_000 * self.count
        stepping = math.prod(stepped_size(self.scene)) * self.cycles[-1]
        return stepping / (2 * stepping + drawing)

    def thinned(self, count: int) -> "Animation":
        """At most `count` of its frames, evenly spread."""
        count = min(count, self.count)
        if self.variation:
            return replace(self, variation=replace(self.variation, count=count, listed=()))
        return replace(self, cycles=[self.cycles[index] for index in spread(0, self.count - 1, count)])


def viewed(scene: Scene, mode: str) -> Scene:
    """The scene with another view."""
    return scene.model_copy(update={"view": scene.view.model_copy(update={"mode": mode})})


def shots(animation: Animation, progress: Progress) -> Iterator[Shot]:
    """A first pass chooses the colour scale and the axes of the plots, which then hold still."""
    renderer, extremes = Renderer(animation.hold_scale), _Extremes()
    share, bare = animation.sampling_share, replace(animation, scene=with_paths(animation.scene, 0))
    if animation.variation:
        name, values = animation.variation.name, animation.variation.values
        sample = [values[index] for index in sorted(set(spread(0, animation.count - 1, _SAMPLED_OUTCOMES)))]
        renderer.calibrate(extremes.noting(_outcomes(bare, name, sample, progress.part(0, share))))
        yield from _over_parameter(
            animation, animation.variation, renderer, extremes, progress.part(share, 1)
        )
    else:
        cycles = sorted(set(spread(animation.cycles[0], animation.cycles[-1], _SAMPLED_MOMENTS)))
        if animation.count > 1:
            renderer.calibrate(extremes.noting(_run(bare, cycles, progress.part(0, share))))
        yield from _over_time(animation, renderer, extremes, progress.part(share, 1))


class _Extremes:
    """The highest readings of a clip so far, which its plots must have room for."""

    def __init__(self) -> None:
        self._detector_top = self._screen_top = 0.0

    def noting(self, moments: Iterable[Snapshot]) -> Iterator[Snapshot]:
        for snapshot in moments:
            self._note([plotted(snapshot)], snapshot)
            yield snapshot

    def readings(
        self,
        snapshot: Snapshot,
        points: Sequence[tuple[float, Mapping[str, float]]],
        label: str,
        span: tuple[float, float],
    ) -> Readings:
        self._note([values for _, values in points], snapshot)
        return Readings(label, span, tuple(points), self._detector_top, self._screen_top)

    def _note(self, detectors: Iterable[Mapping[str, float]], snapshot: Snapshot) -> None:
        self._detector_top = max([self._detector_top, *(max(one.values(), default=0.0) for one in detectors)])
        self._screen_top = max([self._screen_top, *(sums.max() for sums in snapshot.screens.values())])


def _shares_of(run: "Simulation") -> Mapping[str, float]:
    return plotted(run.snapshot()) if run.scene_in_cells.physics.particles == 2 else run.shares


def _over_time(
    animation: Animation, renderer: Renderer, extremes: _Extremes, progress: Progress
) -> Iterator[Shot]:
    scene, end = animation.scene, animation.cycles[-1]
    time = unit_of(scene, "cycles")
    label = time.labelled("time") if time.physical else "cycle"
    first = animation.cycles[0] if animation.count > 1 else 0
    span = first * time.factor, end * time.factor
    # The space-time diagram, the trace and the detectors' curves also show what lies between the frames.
    between = spread(0, end, ROWS) if len(stepped_size(scene)) == 1 or scene.view.trace else []
    dense = animation.count >= _FEWEST_READINGS
    read_at = animation.thinned(_MOST_READINGS).cycles if dense else spread(first, end, _FEWEST_READINGS)
    read_at = [*read_at, *(cycle for cycle in between if cycle >= first)]
    curves = Recorder(_shares_of, at=read_at, in_cycles=True)
    repeats = Counter(animation.cycles)
    for snapshot in _run(animation, sorted({*repeats, *between}), progress, [curves]):
        frame = renderer.render(snapshot)
        if repeats[snapshot.cycle]:
            course = dict(zip(curves.cycles.tolist(), curves.values, strict=True))
            course[snapshot.cycle] = course.get(snapshot.cycle) or plotted(snapshot)
            points = [(cycle * time.factor, values) for cycle, values in course.items()]
            shot = Shot(frame, time_caption(snapshot), extremes.readings(snapshot, points, label, span))
            yield from [shot] * repeats[snapshot.cycle]


def _over_parameter(
    animation: Animation, variation: Range, renderer: Renderer, extremes: _Extremes, progress: Progress
) -> Iterator[Shot]:
    step = abs(variation.stop - variation.start) / max(1, variation.count - 1)
    decimals = min(12, max(0, 1 - math.floor(math.log10(step)))) if step else 2
    values = variation.values
    span = (min(values), max(values)) if variation.listed else (variation.start, variation.stop)
    points: list[tuple[float, Mapping[str, float]]] = []
    for value, snapshot in zip(values, _outcomes(animation, variation.name, values, progress), strict=True):
        caption = f"{variation.name} = {round(value, decimals) + 0.0:.{decimals}f}"
        points.append((value, plotted(snapshot)))
        thinned = [*points[:-1][:: len(points) // _MOST_READINGS + 1], points[-1]]
        yield Shot(
            renderer.render(snapshot), caption, extremes.readings(snapshot, thinned, variation.name, span)
        )


def _outcomes(
    animation: Animation, name: str, values: Sequence[float], progress: Progress
) -> Iterator[Snapshot]:
    for index, value in enumerate(values):
        scene = animation.scene.with_parameters({name: value})
        part = progress.part(index / len(values), (index + 1) / len(values))
        yield from _run(replace(animation, scene=scene), animation.cycles[-1:], part)


def _run(
    animation: Animation, cycles: Sequence[int], progress: Progress, observers: Sequence[Observer] = ()
) -> Iterator[Snapshot]:
    # The run's length is the height of the space-time diagram.
    run = animation.scene.run.model_copy(update={"cycles": animation.cycles[-1]})
    scene = animation.scene.model_copy(update={"run": run})
    return snapshots(scene, cycles, progress, keeps_exposure(scene.view), observers, paths=True)
