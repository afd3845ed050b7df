"""`sca-desktop check`: every fault and warning of some scenes, without running them."""

import argparse
import glob
import os
import sys

from sca_desktop.cli.common import BAD_INPUT, add_scene_arguments, scene_from, warn

HELP = "validate scenes; warnings alone exit 0"
_SECONDS_ON_LATER_TIMES = 2.0


def configure(parser: argparse.ArgumentParser) -> None:
    add_scene_arguments(parser, nargs="+")


def execute(arguments: argparse.Namespace) -> int:
    from sca_desktop.lattice import scene_warnings
    from sca_desktop.scene import SceneError

    status = 0
    for source in (name for word in arguments.scene for name in _expanded(word)):
        try:
            warnings = scene_warnings(scene_from(arguments, source), later_seconds=_SECONDS_ON_LATER_TIMES)
        except SceneError as error:
            print(error.in_file(source), file=sys.stderr)
            status = BAD_INPUT
            continue
        warn(source, warnings)
        print(f"{source}: ok")
    return status


def _expanded(word: str) -> list[str]:
    """The files that a pattern such as *.json names. Windows' shells leave that to the program."""
    if os.path.lexists(word) or not set(word) & set("*?"):
        return [word]
    return sorted(glob.glob(word.replace("[", "[[]"))) or [word]  # noqa: PTH207 - the pattern may be absolute
