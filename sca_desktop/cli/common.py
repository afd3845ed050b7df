"""Arguments and output that subcommands share."""

import argparse
import math
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sca_desktop.analysis import Range
    from sca_desktop.scene import Scene

BAD_INPUT = 2
_LARGEST = 1e12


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


def parameter_range(text: str) -> "Range":
    from sca_desktop.analysis import Range
    from sca_desktop.scene import Number, Scope

    name, _, span = text.partition("=")
    if not name.strip() or span.count(":") != 2:
        raise argparse.ArgumentTypeError(f"must be NAME=START:STOP:COUNT, got {text!r}")
    end, count = Number(formulas=False), Number(positive=True, whole=True, formulas=False)
    numbers = []
    for label, kind, word in zip(("START", "STOP", "COUNT"), (end, end, count), span.split(":"), strict=True):
        try:
            numbers.append(kind.read(word, Scope()))
        except ValueError as error:
            raise argparse.ArgumentTypeError(f"{label} of {name}: {error}") from None
    return Range(name.strip(), *numbers)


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


def progress_bar(total: int, unit: str) -> Any:
    """A tqdm bar on standard error, shown once the work has lasted a second."""
    from tqdm import tqdm

    interval = 0.1 if sys.stderr.isatty() else 10.0
    return tqdm(total=total, unit=unit, delay=1.0, mininterval=interval, maxinterval=60, leave=False)
