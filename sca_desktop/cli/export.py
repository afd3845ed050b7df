import argparse
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from sca_desktop.cli.common import UsageError, scene_from
from sca_desktop.cli.export_options import add_options

if TYPE_CHECKING:
    from sca_desktop.export import Animation, ClipFormat, Job
    from sca_desktop.render import Look
    from sca_desktop.scene import Scene

HELP = "write a video, a picture or a table of a scene; it needs no display"

Work = Callable[["Job"], str]
"""Writes the export, and says what it holds."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    from sca_desktop.export import ExportError

    scene = scene_from(arguments)
    try:
        work = _work(arguments, scene)
        _warn(scene, arguments.scene)
        with _job() as job:
            summary = work(job)
    except ExportError as error:
        raise UsageError(f"--{error}") from None
    print(f"{arguments.out}: {summary}")
    return 0


def _warn(scene: "Scene", source: str) -> None:
    from sca_desktop.lattice import scene_warnings

    for fault in scene_warnings(scene):
        print(f"{source}: warning: {fault}", file=sys.stderr)


def _work(arguments: argparse.Namespace, scene: "Scene") -> Work:
    from sca_desktop.export import CLIP_FORMATS, STILL_FORMATS, clip_format

    out = arguments.out
    if not out:
        raise UsageError("OUT must name a file or a folder")
    known = [*filter(None, (each.suffix for each in CLIP_FORMATS)), *STILL_FORMATS, ".csv", ".npz"]
    suffix = Path(out).suffix.lower()
    if out.endswith(("/", os.sep)) or (suffix not in known and Path(out).is_dir()):
        suffix = ""
    if suffix and suffix not in known:
        raise UsageError(f"{out}: unknown format; OUT must end in {', '.join(known)}, or in / for a folder")
    format = clip_format(suffix)
    for option, fits, wanted in (
        ("strip", suffix in STILL_FORMATS and not arguments.vary, "a .png, .svg or .pdf without --vary"),
        ("table", suffix == ".csv", "a .csv"),
        ("seconds", format and not arguments.vary, "a clip over time"),
        ("vary", format or suffix in STILL_FORMATS, "a clip or a picture; sca-desktop sweep makes a table"),
    ):
        if getattr(arguments, option) is not None and not fits:
            raise UsageError(f"--{option} is only for {wanted}")
    if format:
        return _clip(arguments, scene, format)
    return _still(arguments, scene) if suffix in STILL_FORMATS else _data(arguments, scene, suffix)


def _clip(arguments: argparse.Namespace, scene: "Scene", format: "ClipFormat") -> Work:
    _start_drawing()

    from fractions import Fraction

    from sca_desktop.export import Clip, export_clip, picture_size, spread

    fps = arguments.fps or Fraction(format.usual_fps)
    if arguments.seconds:
        cycles = spread(arguments.start, _end(arguments, scene), round(arguments.seconds * fps))
    else:
        cycles = _every(arguments, scene)
    size = picture_size(arguments.size or format.usual_size)
    clip = Clip(_animation(arguments, scene, cycles), format, fps, size, _look(arguments))

    def work(job: "Job") -> str:
        export_clip(clip, Path(arguments.out), job)
        count = clip.animation.count
        return f"{count} frame{'s' * (count != 1)}, {float(count / fps):.1f} s at {float(fps):g} a second"

    return work


def _still(arguments: argparse.Namespace, scene: "Scene") -> Work:
    _start_drawing()

    from sca_desktop.export import MOST_IN_A_STRIP, composition_for, export_still, picture_size, shots, spread

    count = arguments.vary.count if arguments.vary else arguments.strip or 1
    if count > MOST_IN_A_STRIP:
        option = "vary" if arguments.vary else "strip"
        raise UsageError(f"--{option}: a strip has {MOST_IN_A_STRIP} pictures at most, got {count}")
    animation = _animation(arguments, scene, spread(arguments.start, _end(arguments, scene), count))
    composition = composition_for(
        animation.scene, picture_size(arguments.size or "fit"), _look(arguments), count
    )

    def work(job: "Job") -> str:
        export_still(animation.scene, composition, shots(animation, job), Path(arguments.out))
        return "{} × {} pixels".format(*composition.size)

    return work


def _data(arguments: argparse.Namespace, scene: "Scene", suffix: str) -> Work:
    from sca_desktop.export import export_detectors, export_screens, export_states, usual_table

    path, cycles, end = Path(arguments.out), _every(arguments, scene), _end(arguments, scene)

    def work(job: "Job") -> str:
        if suffix == ".csv" and (arguments.table or usual_table(scene)) == "screens":
            export_screens(scene, path, [end], job)
            return f"the screens at cycle {end}"
        (export_states if suffix == ".npz" else export_detectors)(scene, path, cycles, job)
        return f"cycles {cycles[0]} to {cycles[-1]}, {len(cycles)} in all"

    return work


def _end(arguments: argparse.Namespace, scene: "Scene") -> int:
    return scene.run.cycles if arguments.cycles is None else int(arguments.cycles)


def _every(arguments: argparse.Namespace, scene: "Scene") -> Sequence[int]:
    from sca_desktop.export import every

    end = _end(arguments, scene)
    return (
        [end]
        if arguments.vary
        else every(arguments.start, end, arguments.every or scene.run.cycles_per_frame)
    )


def _animation(arguments: argparse.Namespace, scene: "Scene", cycles: Sequence[int]) -> "Animation":
    from sca_desktop.export import Animation, viewed

    mode = arguments.view or ("exposure" if arguments.vary else scene.view.mode)
    return Animation(viewed(scene, mode), cycles, arguments.vary, arguments.scale == "held")


def _look(arguments: argparse.Namespace) -> "Look":
    from sca_desktop.render import DARK, LIGHT, PARTS, Look

    theme = DARK if arguments.theme == "dark" else LIGHT
    return Look(theme, arguments.crop, frozenset(PARTS) - set(arguments.hide))


def _start_drawing() -> None:
    from sca_desktop.cli.display import check_qt_libraries

    check_qt_libraries("Gui")

    from sca_desktop.render import start_qt

    start_qt()


@contextmanager
def _job() -> Iterator["Job"]:
    """With a progress bar."""
    from sca_desktop.cli.common import progress_bar
    from sca_desktop.export import Job

    with progress_bar(1000, "") as bar:

        def report(fraction: float) -> None:
            # At first the time spent compiling would be taken for the pace.
            bar.bar_format = "{l_bar}{bar}|" + " {remaining} left" * (fraction > 0.05)
            bar.update(round(1000 * fraction) - bar.n)

        yield Job(report)
