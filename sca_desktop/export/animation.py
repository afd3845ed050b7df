"""The coloured frames of a clip, over time or over a parameter, on one colour scale."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from sca_desktop.analysis import Range
from sca_desktop.export.errors import ExportError
from sca_desktop.export.job import Job
from sca_desktop.export.moments import MOST_FRAMES, spread
from sca_desktop.export.running import snapshots
from sca_desktop.render import ROWS, Readings, Renderer, Shot, keeps_exposure, time_caption
from sca_desktop.scene import Scene, unit_of
from sca_desktop.simulation import Snapshot

_SAMPLED_MOMENTS = 25
_SAMPLED_OUTCOMES = 5
_FEWEST_READINGS = 60
_MOST_READINGS = 600


@dataclass(frozen=True)
class Animation:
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
    def extremes_share(self) -> float:
        """About how much of the work comes before the first frame."""
        if self.variation:
            return _SAMPLED_OUTCOMES / (_SAMPLED_OUTCOMES + self.count)
        # Drawing and encoding a frame takes about as long as this many cell-cycles.
        drawing = 20_000_000 * self.count
        stepping = math.prod(self.scene.grid.size) * self.cycles[-1]
        return stepping / (2 * stepping + drawing)

    def thinned(self, count: int) -> "Animation":
        """At most `count` of its frames, evenly spread."""
        count = min(count, self.count)
        if self.variation:
            return replace(self, variation=replace(self.variation, count=count))
        return replace(self, cycles=[self.cycles[index] for index in spread(0, self.count - 1, count)])


def viewed(scene: Scene, mode: str) -> Scene:
    return scene.model_copy(update={"view": scene.view.model_copy(update={"mode": mode})})


def shots(animation: Animation, job: Job) -> Iterator[Shot]:
    """A first pass chooses the colour scale and the axes of the plots, which then hold still."""
    renderer, extremes = Renderer(animation.hold_scale), _Extremes()
    share = animation.extremes_share
    if animation.variation:
        name, values = animation.variation.name, animation.variation.values
        sample = [values[index] for index in sorted(set(spread(0, animation.count - 1, _SAMPLED_OUTCOMES)))]
        renderer.calibrate(extremes.noting(_outcomes(animation, name, sample, job.part(0, share))))
        yield from _over_parameter(animation, animation.variation, renderer, extremes, job.part(share, 1))
    else:
        cycles = sorted(set(spread(animation.cycles[0], animation.cycles[-1], _SAMPLED_MOMENTS)))
        if animation.count > 1:
            renderer.calibrate(extremes.noting(_run(animation, cycles, job.part(0, share))))
        yield from _over_time(animation, renderer, extremes, job.part(share, 1))


class _Extremes:
    def __init__(self) -> None:
        self._detector_top = self._screen_top = 0.0
        self._points: list[tuple[float, dict[str, float]]] = []

    def noting(self, moments: Iterable[Snapshot]) -> Iterator[Snapshot]:
        for snapshot in moments:
            self._note(snapshot)
            yield snapshot

    def readings(self, snapshot: Snapshot, place: float, label: str, span: tuple[float, float]) -> Readings:
        self._note(snapshot)
        spacing = abs(span[1] - span[0]) / _MOST_READINGS
        if len(self._points) > 1 and abs(self._points[-1][0] - self._points[-2][0]) <= spacing:
            self._points.pop()
        self._points.append((place, dict(snapshot.detectors)))
        return Readings(label, span, tuple(self._points), self._detector_top, self._screen_top)

    def _note(self, snapshot: Snapshot) -> None:
        self._detector_top = max([self._detector_top, *snapshot.detectors.values()])
        self._screen_top = max([self._screen_top, *(sums.max() for sums in snapshot.screens.values())])


def _over_time(animation: Animation, renderer: Renderer, extremes: _Extremes, job: Job) -> Iterator[Shot]:
    scene, end = animation.scene, animation.cycles[-1]
    time = unit_of(scene, "cycles")
    label = f"time ({time.symbol})" if time.physical else "cycle"
    first = animation.cycles[0] if animation.count > 1 else 0
    # The space-time diagram, the trace and the detectors' curves also show what lies between the frames.
    draws_past = scene.grid.axes == 1 or scene.view.trace
    between = spread(0, end, ROWS) if draws_past else spread(first, end, _FEWEST_READINGS)
    if not draws_past and animation.count >= _FEWEST_READINGS:
        between = []
    wanted = iter(animation.cycles)
    coming = next(wanted, None)
    for snapshot in _run(animation, sorted({*animation.cycles, *between}), job):
        frame = renderer.render(snapshot) if draws_past or snapshot.cycle == coming else None
        if snapshot.cycle < first:
            continue
        span = first * time.factor, end * time.factor
        readings = extremes.readings(snapshot, snapshot.cycle * time.factor, label, span)
        while frame and snapshot.cycle == coming:
            yield Shot(frame, time_caption(snapshot), readings)
            coming = next(wanted, None)


def _over_parameter(
    animation: Animation, variation: Range, renderer: Renderer, extremes: _Extremes, job: Job
) -> Iterator[Shot]:
    step = abs(variation.stop - variation.start) / max(1, variation.count - 1)
    decimals = min(12, max(0, 1 - math.floor(math.log10(step)))) if step else 2
    span = variation.start, variation.stop
    values = variation.values
    for value, snapshot in zip(values, _outcomes(animation, variation.name, values, job), strict=True):
        caption = f"{variation.name} = {round(value, decimals) + 0.0:.{decimals}f}"
        yield Shot(
            renderer.render(snapshot), caption, extremes.readings(snapshot, value, variation.name, span)
        )


def _outcomes(animation: Animation, name: str, values: Sequence[float], job: Job) -> Iterator[Snapshot]:
    for index, value in enumerate(values):
        scene = animation.scene.with_parameters({name: value})
        part = job.part(index / len(values), (index + 1) / len(values))
        yield from _run(replace(animation, scene=scene), animation.cycles[-1:], part)


def _run(animation: Animation, cycles: Sequence[int], job: Job) -> Iterator[Snapshot]:
    # The run's length is the height of the space-time diagram.
    run = animation.scene.run.model_copy(update={"cycles": animation.cycles[-1]})
    scene = animation.scene.model_copy(update={"run": run})
    return snapshots(scene, cycles, job, exposure=keeps_exposure(scene.view))
