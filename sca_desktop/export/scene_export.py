"""`export_scene`: a clip, a picture, a table or a web page of a scene, chosen by the name of the file."""

import os
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sca_desktop.analysis import Range
from sca_desktop.export.data import export_detectors, export_screens, export_states, usual_table
from sca_desktop.export.errors import ExportError
from sca_desktop.export.formats import CLIP_FORMATS, STILL_FORMATS, ClipFormat, clip_format
from sca_desktop.export.moments import every, spread
from sca_desktop.export.options import OPTION_NAMES, ExportOptions
from sca_desktop.export.paths import check_paths, export_paths, with_paths
from sca_desktop.export.sizes import picture_size
from sca_desktop.lattice import in_cells, scale_for, scene_warnings
from sca_desktop.render import DARK, LIGHT, PARTS, Look
from sca_desktop.scene import Scene, check_not_in_use, check_writable, lasting, number_from
from sca_desktop.simulation import Progress, ProgressArgument, check_scene, issue_warnings, reporting

if TYPE_CHECKING:
    from sca_desktop.export.animation import Animation

_DATA_FORMATS = (".csv", ".npz")
_PAGE_FORMATS = (".html", ".htm")
_FOR_A_PAGE = ("cycles", "time", "view", "paths", "projection", "fill", "cut", "camera", "stops")


def export_scene(
    scene: Scene, path: str | os.PathLike[str], *, progress: ProgressArgument = None, **options: Any
) -> Path:
    """Writes a clip, a picture, a table or a page, as `sca-desktop export` does, and returns its path.

    The command's options are keywords here, `set` among them. A bad one raises `ExportError`.
    """
    check_scene(scene)
    if values := options.pop("set", None):
        scene = scene.with_parameters(values)
    export = export_for(scene, os.fspath(path), ExportOptions.read(options))
    issue_warnings(scene_warnings(scene))
    with reporting(progress) as reporter:
        export.write(reporter)
    return Path(path)


def export_for(scene: Scene, out: str, options: ExportOptions) -> "SceneExport | PageExport":
    """The export that the name `out` asks for. Options that do not fit raise `ExportError`."""
    if _suffix_of(out) not in _PAGE_FORMATS:
        return SceneExport(scene, out, options)
    usual = ExportOptions()
    for name in OPTION_NAMES:
        if name not in _FOR_A_PAGE and getattr(options, name) != getattr(usual, name):
            raise ExportError(name, "is not for a web page")
    scene, time = scene.original, options.time
    if options.cycles is not None:
        time = options.cycles * (scale_for(scene).time_step if scene.units.real else 1)
    scene = with_paths(scene if time is None else _lasting(scene, time), options.paths)
    _check_view(scene, options.view)
    view = _with_3d_view(scene, options, draws=True).view
    view = view.model_copy(update={"mode": options.view or view.mode})
    return PageExport(scene.model_copy(update={"view": view}), Path(out), options.stops)


class PageExport:
    """The export of a web page."""

    def __init__(self, scene: Scene, path: Path, stops: int | None) -> None:
        self._scene, self._path, self._stops = scene, path, stops
        self.draws = True

    def write(self, progress: Progress) -> str:
        """Writes the file, and says how large it is and what it does otherwise than the window."""
        from sca_desktop.export.web.page import web_page
        from sca_desktop.render import offscreen_qt

        check_writable(self._path)
        with offscreen_qt():
            page = web_page(self._scene, self._stops, progress)
        page.write(self._path)
        return " ".join([f"{page.summary}.", *page.remarks])


class SceneExport:
    """An export whose options fit its format. The suffix of `out` gives that; a folder takes PNGs."""

    def __init__(self, scene: Scene, out: str, options: ExportOptions) -> None:
        scene = _on_one_lattice(
            scene if options.time is None else _lasting(scene, options.time), options.vary
        )
        scene = with_paths(scene, options.paths)
        self._scene, self._path, self._options = scene, Path(out), options
        self._suffix = suffix = _suffix_of(out)
        self._format = format = clip_format(suffix)
        self._table = table = options.table or ("paths" if options.paths and suffix == ".csv" else None)
        for option, fits, wanted in (
            ("strip", suffix in STILL_FORMATS and not options.vary, "a .png, .svg or .pdf without --vary"),
            ("table", suffix == ".csv", "a .csv"),
            ("observables", suffix == ".csv" and table not in ("screens", "paths"), "a .csv over time"),
            ("paths", self.draws or table == "paths", "a clip, a picture, or a .csv of the paths"),
            ("seconds", format and not options.vary, "a clip over time"),
            ("orbit", format, "a clip"),
            ("stops", False, "a web page"),
            ("vary", self.draws, "a clip or a picture; sca-desktop sweep makes a table"),
        ):
            if getattr(options, option) and not fits:
                raise ExportError(option, f"is only for {wanted}")
        if table == "paths" or (self.draws and scene.view.paths):
            check_paths(scene)
        self._scene = _with_3d_view(scene, options, self.draws)
        self._end = scene.run.cycles if options.cycles is None else options.cycles

    @property
    def draws(self) -> bool:
        """Whether it needs Qt."""
        return self._suffix not in _DATA_FORMATS

    def write(self, progress: Progress) -> str:
        """Writes the file, and says what it holds."""
        check_not_in_use(self._path)
        if not self.draws:
            return self._write_data(progress)

        from sca_desktop.render import offscreen_qt

        with offscreen_qt():
            return self._write_clip(self._format, progress) if self._format else self._write_still(progress)

    def _write_clip(self, format: ClipFormat, progress: Progress) -> str:
        from sca_desktop.export.clip import Clip, export_clip

        options = self._options
        fps = options.fps or Fraction(format.usual_fps)
        frames = spread(options.start, self._end, round(options.seconds * fps)) if options.seconds else None
        size = options.size or picture_size(format.usual_size)
        clip = Clip(self._animation(frames or self._cycles()), format, fps, size, self._look(), options.orbit)
        export_clip(clip, self._path, progress)
        count = clip.animation.count
        return f"{count} frame{'s' * (count != 1)}, {float(count / fps):.1f} s at {float(fps):g} a second"

    def _write_still(self, progress: Progress) -> str:
        from sca_desktop.export.animation import shots
        from sca_desktop.export.pictures import composition_for
        from sca_desktop.export.stills import MOST_IN_A_STRIP, export_still

        options = self._options
        if (count := options.vary.count if options.vary else options.strip or 1) > MOST_IN_A_STRIP:
            cause = f"a strip has {MOST_IN_A_STRIP} pictures at most, got {count}"
            raise ExportError("vary" if options.vary else "strip", cause)
        animation = self._animation(spread(options.start, self._end, count))
        composition = composition_for(
            animation.scene, options.size or picture_size("fit"), self._look(), count
        )
        export_still(animation.scene, composition, shots(animation, progress), self._path)
        return "{} × {} pixels".format(*composition.size)

    def _write_data(self, progress: Progress) -> str:
        scene, path, cycles, options = self._scene, self._path, self._cycles(), self._options
        if self._suffix == ".npz":
            export_states(scene, path, cycles, progress)
        elif self._table == "paths":
            export_paths(scene, path, cycles, progress)
        elif not options.observables and (options.table or usual_table(scene)) == "screens":
            export_screens(scene, path, [self._end], progress)
            return f"the screens at cycle {self._end}"
        else:
            export_detectors(scene, path, cycles, progress, options.observables)
        return f"cycles {cycles[0]} to {cycles[-1]}, {len(cycles)} in all"

    def _cycles(self) -> Sequence[int]:
        options = self._options
        step = options.every or self._scene.run.cycles_per_frame
        return [self._end] if options.vary else every(options.start, self._end, step)

    def _animation(self, cycles: Sequence[int]) -> "Animation":
        from sca_desktop.export.animation import Animation, viewed

        options = self._options
        _check_view(self._scene, options.view)
        mode = options.view or ("exposure" if options.vary else self._scene.view.mode)
        return Animation(viewed(self._scene, mode), cycles, options.vary, options.scale == "held")

    def _crop(self) -> tuple[tuple[float, float], ...]:
        scale, crop = self._scene.scale, self._options.crop
        if not scale.scaled:
            return crop
        # A crop names the first and last cell, and in real units the edges of what is shown.
        lows, highs = (scale.to_cells(tuple(ends[side] for ends in crop)) for side in (0, 1))
        return (*((low + 0.5, high - 0.5) for low, high in zip(lows, highs, strict=True)), *crop[len(lows) :])

    def _look(self) -> Look:
        options = self._options
        return Look(DARK if options.theme == "dark" else LIGHT, self._crop(), frozenset(PARTS) - options.hide)


def _check_view(scene: Scene, view: str | None) -> None:
    if view == "spin" and not scene.physics.spin:
        raise ExportError("view", "spin needs a particle that has spin; set physics.spin")


def _with_3d_view(scene: Scene, options: ExportOptions, draws: bool) -> Scene:
    """The scene with the options that are about the fourth panel of a 3D scene."""
    given = {name: getattr(options, name) for name in ("projection", "fill", "cut")}
    changes = {name: value for name, value in given.items() if value is not None}
    asked = [*changes, *(name for name in ("camera", "orbit") if getattr(options, name))]
    if not asked:
        return scene
    if scene.grid.axes != 3 or not draws:
        raise ExportError(asked[0], "is only for a clip or a picture of a 3D scene")
    changes |= dict(zip(("azimuth", "elevation", "zoom"), options.camera, strict=False))
    view = scene.view.model_copy(update=changes)
    shown = view.model_copy(update={"mode": options.view or ("exposure" if options.vary else view.mode)})
    for name in asked:
        if name != "projection" and getattr(options, name) and not shown.is_solid:
            instead = "view is momentum" if shown.mode == "momentum" else f"projection is {view.projection}"
            raise ExportError(name, f"needs a cloud or a surface, and the {instead}")
    return scene.model_copy(update={"view": view})


def _lasting(scene: Scene, time: object) -> Scene:
    try:
        if (length := number_from(time, scene, "cycles")) < 0:
            raise ValueError(f"must be 0 or more, got {length:g}")
    except ValueError as error:
        raise ExportError("time", str(error)) from None
    return lasting(scene, length)


def _on_one_lattice(scene: Scene, variation: Range | None) -> Scene:
    """The scene in cells. The frames of a variation share the finest lattice that either end asks for."""
    if not (variation and scene.units.real):
        return in_cells(scene)
    ends = (scene.with_parameters({variation.name: pick(variation.values)}) for pick in (min, max))
    return scene.on_scale(min(map(scale_for, ends), key=lambda scale: scale.time_step))


def _suffix_of(out: str) -> str:
    """Empty for a folder."""
    if not out:
        raise ExportError("", "OUT must name a file or a folder")
    known = [*filter(None, (each.suffix for each in CLIP_FORMATS)), *STILL_FORMATS, *_DATA_FORMATS]
    known += _PAGE_FORMATS
    suffix = Path(out).suffix.lower()
    if out.endswith(("/", os.sep)) or (suffix not in known and Path(out).is_dir()):
        return ""
    if suffix and suffix not in known:
        raise ExportError(
            "", f"{out}: unknown format; OUT must end in {', '.join(known)}, or in / for a folder"
        )
    return suffix
