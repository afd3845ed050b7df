"""The command line. Each subcommand is a module with `HELP`, `configure(parser)` and `execute(arguments)`.

A subcommand imports what it needs inside `execute`, so that `--help` is quick and `run` loads no Qt.
"""

import argparse
import difflib
import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from sca_desktop import __version__
from sca_desktop.cli.common import BAD_INPUT, UsageError, add_scene_arguments, scene_from
from sca_desktop.cli.interrupts import INTERRUPTED, interruptible
from sca_desktop.cli.spelling import spelt_out

_SUBCOMMANDS = ("run", "states", "export", "reproduce", "sweep", "check")


def main(argv: Sequence[str] | None = None) -> int:
    # NumPy and SciPy each bring a pool of spinning threads, and the two starve a search for states.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every console can show ψ
    try:
        with interruptible():
            return _execute(list(sys.argv[1:] if argv is None else argv))
    except UsageError as error:
        print(f"sca-desktop: {error}", file=sys.stderr)
    except BrokenPipeError:
        # The reader has left, and Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (OSError, ImportError) as error:
        from sca_desktop.cli.display import explained, is_about_a_library

        if is_about_a_library(error):
            print(f"sca-desktop: {explained('a library', error)}", file=sys.stderr)
        elif isinstance(error, OSError):
            print(f"{error.filename or 'sca-desktop'}: {error.strerror or error}", file=sys.stderr)
        else:
            raise
    except MemoryError:
        print("sca-desktop: out of memory; try a smaller grid", file=sys.stderr)
    except KeyboardInterrupt:
        print("sca-desktop: interrupted", file=sys.stderr)
        return INTERRUPTED
    return BAD_INPUT


def _execute(argv: list[str]) -> int:
    from sca_desktop.scene import SceneError

    arguments = _parse(argv)
    try:
        status = int(arguments.execute(arguments) or 0)
    except SceneError as error:
        # A fault that only shows while the scene runs does not know its file.
        print(error.in_file(error.source or getattr(arguments, "scene", "") or ""), file=sys.stderr)
        return BAD_INPUT
    print(end="", flush=True)  # A full disk or a closed pipe shows only now.
    return status


class _Parser(argparse.ArgumentParser):
    """An argument parser whose errors take one line."""

    def error(self, message: str) -> NoReturn:
        """One line, where argparse would print the whole usage first."""
        self.exit(BAD_INPUT, f"{self.prog}: {message.removeprefix('argument ')} (see {self.prog} --help)\n")


def _parse(argv: list[str]) -> argparse.Namespace:
    if argv and argv[0] in _SUBCOMMANDS:
        module = importlib.import_module(f"{__name__}.{argv[0]}")
        parser = _Parser(f"sca-desktop {argv[0]}", description=module.HELP)
        module.configure(parser)
        parser.set_defaults(execute=module.execute)
        return parser.parse_args(spelt_out(argv[0], argv[1:]))
    parser = _window_parser()
    if argv and not os.path.lexists(argv[0]):
        for meant in difflib.get_close_matches(argv[0].lower(), _SUBCOMMANDS, n=1, cutoff=0.65):
            parser.error(f'{argv[0]!r} is no command and no file; the nearest command is "{meant}"')
    return parser.parse_args(argv)


def _window_parser() -> _Parser:
    commands = (f"  {name:11}{importlib.import_module(f'{__name__}.{name}').HELP}" for name in _SUBCOMMANDS)
    parser = _Parser(
        "sca-desktop",
        usage="%(prog)s [SCENE] [--set NAME=VALUE]\n       %(prog)s COMMAND ...",
        description="A quantum sandbox. Without a command, it opens the window.",
        epilog="commands (each has its own --help):\n" + "\n".join(commands),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    add_scene_arguments(parser, nargs="?")
    for option, execute, described in (
        ("--scenes", _list_scenes, "print the names of the shipped scenes"),
        ("--schema", _print_schema, "print the JSON schema of a scene file, for editors"),
        ("--add-to-menu", _add_to_menu, "add SCA Desktop to your menu, and let it open .sca files"),
    ):
        parser.add_argument(option, dest="execute", action="store_const", const=execute, help=described)
    parser.set_defaults(execute=_open_window)
    return parser


def _list_scenes(_arguments: argparse.Namespace) -> None:
    from sca_desktop.scene import shipped_scenes

    print(*shipped_scenes(), sep="\n")


def _print_schema(_arguments: argparse.Namespace) -> None:
    import json

    from sca_desktop.scene import RESOURCES

    # In ASCII, which survives any console's encoding.
    print(json.dumps(json.loads((RESOURCES / "scene.schema.json").read_bytes()), indent=2))


def _add_to_menu(_arguments: argparse.Namespace) -> None:
    from sca_desktop.cli.menu_entry import add_to_menu

    print(*add_to_menu(), sep="\n")


def _open_window(arguments: argparse.Namespace) -> int:
    from sca_desktop.cli.display import check_display

    scene = scene_from(arguments) if arguments.scene else None
    if arguments.overrides and scene is None:
        raise UsageError("--set needs a SCENE")
    check_display()

    from sca_desktop.gui import run_window

    return run_window(scene, arguments.scene)
