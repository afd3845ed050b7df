"""`--converge` and its companions, which `run`, `states` and `sweep` share."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from sca_desktop.cli.common import UsageError, check_figure_name, warn

if TYPE_CHECKING:
    from sca_desktop.analysis import Continuum
    from sca_desktop.scene import Scene

_TOLERANCE, _BUDGET = 1e-3, 60.0


def _positive(below: float, example: str) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if not 0 < number < below:
            raise argparse.ArgumentTypeError(f"must be {example}, got {text!r}")
        return number

    return read


def add_converge_arguments(parser: argparse.ArgumentParser, plot: bool = True) -> None:
    add = parser.add_argument
    add(
        "--converge",
        metavar="TOLERANCE",
        nargs="?",
        const=_TOLERANCE,
        type=_positive(1, "a share between 0 and 1, such as 0.001"),
        help=f"also give the values of Schrödinger's equation, to within this share ({_TOLERANCE:g})",
    )
    add(
        "--budget",
        metavar="SECONDS",
        type=_positive(math.inf, "a number of seconds above 0"),
        help=f"with --converge, stop after so long{'' if plot else ' at each point'} ({_BUDGET:g})",
    )
    if plot:
        described = "with --converge, plot each run's values against its cell (PNG, PDF or SVG)"
        add("--plot", metavar="OUT.png", type=Path, help=described)


def limits_from(
    arguments: argparse.Namespace, scene: "Scene", plot: Path | None = None
) -> tuple[float, float] | None:
    """The tolerance and the budget, if the continuum is asked for. A mistake fails before the work."""
    from sca_desktop.scene import SceneError, check_writable

    if arguments.converge is None:
        if arguments.budget or plot:
            raise UsageError(f"{'--budget' if arguments.budget else '--plot'} needs --converge")
        return None
    from sca_desktop.analysis import continuum_faults

    if faults := continuum_faults(scene):
        raise SceneError(faults).in_file(arguments.scene)
    check_figure_name("--plot", plot)
    if plot:
        check_writable(plot)
    return arguments.converge, arguments.budget or _BUDGET


def present(arguments: argparse.Namespace, continuum: "Continuum") -> None:
    """Gives its warnings, and writes the plot if one is asked for."""
    warn(arguments.scene, continuum.warnings)
    if arguments.plot:
        from sca_desktop.export import draw_continuum

        draw_continuum(continuum, arguments.plot)


def method_text(continuum: "Continuum") -> str:
    """How the values were found, in a line."""
    if not (runs := continuum.runs):
        return "nothing to refine" if continuum.reached else "no run has finished"
    units = continuum.scene.units
    unit = units.symbol("cells") if units.real else "of the scene's"
    cells = f"{runs[0].cell:.3g} to {runs[-1].cell:.3g} {unit}".strip()
    text = f"{continuum.method}, {len(runs)} run{'s' * (len(runs) > 1)} on cells of {cells}"
    return text + "; tolerance not reached" * (not continuum.reached)
