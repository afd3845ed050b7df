"""The command line. Each subcommand is a module with `HELP`, `configure(parser)` and `execute(arguments)`.

A subcommand imports what it needs inside `execute`, so that `--help` is quick and `run` loads no Qt.
"""

import argparse
import importlib
import io
import sys
from collections.abc import Sequence
from importlib import metadata

from sca_desktop.cli.common import BAD_INPUT, UsageError, add_scene_arguments, scene_from

_SUBCOMMANDS = ("run", "export", "reproduce", "sweep", "check")
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    from sca_desktop.scene.errors import SceneError

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every console can show ψ
    arguments = _parse(list(sys.argv[1:] if argv is None else argv))
    try:
        return int(arguments.execute(arguments) or 0)
    except SceneError as error:
        # A fault that only shows while the scene runs does not know its file.
        print(error.in_file(error.source or getattr(arguments, "scene", "") or ""), file=sys.stderr)
    except UsageError as error:
        print(f"sca-desktop: {error}", file=sys.stderr)
    except BrokenPipeError:
        return 1
    except OSError as error:
        print(f"{error.filename or 'sca-desktop'}: {error.strerror or error}", file=sys.stderr)
    except MemoryError:
        print("sca-desktop: out of memory; try a smaller grid", file=sys.stderr)
    except KeyboardInterrupt:
        print("sca-desktop: interrupted", file=sys.stderr)
        return _INTERRUPTED
    return BAD_INPUT


def _parse(argv: list[str]) -> argparse.Namespace:
    if argv and argv[0] in _SUBCOMMANDS:
        module = importlib.import_module(f"{__name__}.{argv[0]}")
        parser = argparse.ArgumentParser(f"sca-desktop {argv[0]}", description=module.HELP)
        module.configure(parser)
        parser.set_defaults(execute=module.execute)
        return parser.parse_args(argv[1:])
    commands = (f"  {name:11}{importlib.import_module(f'{__name__}.{name}').HELP}" for name in _SUBCOMMANDS)
    parser = argparse.ArgumentParser(
        "sca-desktop",
        usage="%(prog)s [SCENE] [--set NAME=VALUE]\n       %(prog)s COMMAND ...",
        description="A quantum sandbox. Without a command, it opens the window.",
        epilog="commands (each has its own --help):\n" + "\n".join(commands),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {metadata.version('sca-desktop')}")
    add_scene_arguments(parser, nargs="?")
    parser.set_defaults(execute=_open_window)
    return parser.parse_args(argv)


def _open_window(arguments: argparse.Namespace) -> int:
    from sca_desktop.cli.display import check_display

    scene = scene_from(arguments) if arguments.scene else None
    if arguments.overrides and scene is None:
        raise UsageError("--set needs a SCENE")
    check_display()

    from sca_desktop.gui.application import run_window

    return run_window(scene, arguments.scene)
