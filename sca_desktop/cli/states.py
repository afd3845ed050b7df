"""`sca-desktop states`: a scene's stationary states and their energies."""

import argparse
from pathlib import Path

from sca_desktop.cli.common import (
    UsageError,
    add_scene_arguments,
    check_distinct,
    check_figure_name,
    method_of,
    print_json,
    print_rows,
    quantity,
    scene_from,
    warn,
    whole_number,
)
from sca_desktop.cli.continuum import add_converge_arguments, limits_from, method_text, present

HELP = "find a scene's stationary states, and print their energies"


def configure(parser: argparse.ArgumentParser) -> None:
    add_scene_arguments(parser)
    add = parser.add_argument
    add("--count", metavar="N", type=whole_number(1), default=8, help="how many (8)")
    add("--near", metavar="E", help="those nearest to this energy, in place of the lowest")
    add("--json", action="store_true", help="print the results as one JSON object")
    add("--save", metavar="OUT.npz", type=Path, help="save the states, with their energies and coordinates")
    add("--picture", metavar="OUT.png", type=Path, help="draw the states (PNG, PDF or SVG)")
    add_converge_arguments(parser)


def execute(arguments: argparse.Namespace) -> None:
    from sca_desktop.analysis import EigenstateError, final, refine_states, spectrum_of
    from sca_desktop.export import draw_spectrum, save_spectrum
    from sca_desktop.scene import check_writable, spin_text
    from sca_desktop.simulation import reporting

    scene = scene_from(arguments)
    near = quantity("--near", arguments.near, scene, "rad/cycle")
    check_figure_name("--picture", arguments.picture)
    check_distinct(arguments.scene, arguments.save, arguments.picture, arguments.plot)
    limits, continuum = limits_from(arguments, scene, arguments.plot), None
    for path in filter(None, (arguments.save, arguments.picture)):
        check_writable(path)
    try:
        with reporting(True) as progress:
            spectrum = spectrum_of(scene, arguments.count, near, progress)
        warn(arguments.scene, spectrum.warnings)
        if limits:
            with reporting(True) as progress:
                continuum = final(refine_states(scene, arguments.count, near, *limits, progress))
    except EigenstateError as error:
        raise UsageError(f"{arguments.scene}: {error}") from None
    if continuum:
        present(arguments, continuum)
    if arguments.save:
        save_spectrum(spectrum, arguments.save)
    if arguments.picture:
        draw_spectrum(spectrum, arguments.picture)
    if arguments.json:
        results = {"energies": spectrum.energies, "frequencies": spectrum.frequencies}
        results |= {} if spectrum.spins is None else {"spins": spectrum.spins}
        print_json(
            results | method_of(spectrum.scale) | ({"continuum": continuum.as_data()} if continuum else {})
        )
        return
    unit = scene.units.symbol("rad/cycle")
    columns = [
        ["state", *map(str, range(arguments.count))],
        [f"energy ({unit})" if unit else "energy", *(f"{energy:.9g}" for energy in spectrum.energies)],
        ["the automaton's frequency", *(f"{frequency:.9g}" for frequency in spectrum.frequencies)],
        *([] if spectrum.spins is None else [["spin", *map(spin_text, spectrum.spins.tolist())]]),
        *([["continuum", *map(str, continuum.energies)]] if continuum else []),
    ]
    print_rows(list(zip(*columns, strict=True)))
    if continuum:
        print(f"continuum: {method_text(continuum)}")
