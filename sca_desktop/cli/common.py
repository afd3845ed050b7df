"""Arguments and output that subcommands share."""

import argparse
import json
import math
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

if TYPE_CHECKING:
    from sca_desktop.analysis import Range
    from sca_desktop.scene import Scale, Scene

BAD_INPUT = 2
_LARGEST = 1e12
_FIGURE_FORMATS = (".png", ".pdf", ".svg")


class UsageError(Exception):
    """The command cannot do what was asked; the text says why, in one line."""


def whole_number(lowest: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if not (number.is_integer() and number >= lowest):
            raise argparse.ArgumentTypeError(f"must be a whole number of {lowest} or more, got {text!r}")
        if number > _LARGEST:
            raise argparse.ArgumentTypeError(f"must be at most {_LARGEST:g}, got {text!r}")
        return int(number)

    return read


def quantity(option: str, text: str | None, scene: "Scene", unit: str) -> float | None:
    """An argument in the scene's units, as a number, a formula, or a quantity such as "2 ps"."""
    from sca_desktop.scene import number_from

    try:
        return None if text is None else number_from(text, scene, unit)
    except ValueError as error:
        raise UsageError(f"{option}: {error}") from None


def parameter_range(text: str) -> "Range":
    from sca_desktop.analysis import Range

    try:
        return Range.read(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"must be NAME=VALUE, got {text!r}")
    return name.strip(), value


def add_scene_arguments(parser: argparse.ArgumentParser, **options: Any) -> None:
    described = "a scene file, or a shipped scene such as paper/double-slit"
    parser.add_argument("scene", metavar="SCENE", help=described, **options)
    parser.add_argument(
        "--set",
        dest="overrides",
        metavar="NAME=VALUE",
        type=_assignment,
        action="append",
        default=[],
        help="give one of the scene's parameters another value",
    )


def add_length_arguments(parser: Any) -> None:
    """`--cycles` and `--time`, of which one may be given. `parser` may be a group of arguments."""
    add = parser.add_mutually_exclusive_group().add_argument
    add("--cycles", metavar="N", type=whole_number(0), help="the last cycle, in place of the scene's")
    add("--time", metavar="T", help="the same as a time, in the scene's units")


def with_length(scene: "Scene", arguments: argparse.Namespace) -> "Scene":
    """The scene with the length that `--time` asks for or, in lattice units, `--cycles`."""
    from sca_desktop.scene import changed, lasting

    if (time := quantity("--time", arguments.time, scene, "cycles")) is not None:
        if time < 0:
            raise UsageError(f"--time: must be 0 or more, got {time:g}")
        return lasting(scene, time)
    counted = arguments.cycles is not None and not scene.units.real
    return changed(scene, ("run", "cycles"), arguments.cycles) if counted else scene


def scene_from(arguments: argparse.Namespace, source: str | None = None) -> "Scene":
    """The scene that the arguments name, or the one at `source`, with their overrides."""
    from sca_desktop.scene import SceneError, load_scene

    source = arguments.scene if source is None else source
    scene = load_scene(source)
    try:
        return scene.with_parameters(dict(arguments.overrides)) if arguments.overrides else scene
    except SceneError as error:
        raise error.in_file(source) from None


def check_distinct(source: str, *outputs: Path | None) -> None:
    """A slip of the shell's completion must cost neither the scene nor one of the results."""
    taken = {os.path.normcase(os.path.realpath(source)): "the scene"}
    for output in filter(None, outputs):
        if (name := os.path.normcase(os.path.realpath(output))) in taken:
            raise UsageError(f"{output}: would overwrite {taken[name]}; choose another name")
        taken[name] = "another result"


def check_figure_name(option: str, path: Path | None) -> None:
    if path and path.suffix.lower() not in _FIGURE_FORMATS:
        raise UsageError(f"{option} must end in {' or '.join(_FIGURE_FORMATS)}, got {path.name}")


def tell(line: str, file: TextIO | None = None) -> None:
    """Prints a line, on standard error unless told otherwise, clear of any progress bar."""
    from tqdm import tqdm

    if sys.stderr.isatty():
        tqdm.write(line, file or sys.stderr)
    else:
        print(line, file=file or sys.stderr, flush=True)


def warn(source: str, warnings: Iterable[object]) -> None:
    for warning in warnings:
        tell(f"{source}: warning: {warning}")


def method_of(scale: "Scale") -> dict[str, Any]:
    """For JSON, the lattice that was chosen for a scene in real units; nothing for any other."""
    chosen = {
        "size": list(scale.size),
        "cell": scale.cell,
        "theta": scale.theta,
        "time_step": scale.time_step,
    }
    return {"lattice": chosen} if scale.scaled else {}


def print_rows(rows: Sequence[Sequence[str]]) -> None:
    """Prints a table with its columns lined up."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(text.ljust(width) for text, width in zip(row, widths, strict=True)).rstrip())


def print_json(results: Any) -> None:
    """Prints results at full precision. Arrays become lists, and NaN becomes null."""

    def plain(value: Any) -> Any:
        value = value.tolist() if hasattr(value, "tolist") else value
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items()}
        if isinstance(value, list):
            return [plain(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    print(json.dumps(plain(results)))
