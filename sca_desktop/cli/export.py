"""`sca-desktop export`: a clip, a picture, a table or a web page of a scene."""

import argparse

from sca_desktop.cli.common import UsageError, add_length_arguments, add_scene_arguments, scene_from, warn

HELP = "write a video, a picture, a table or a live web page of a scene; it needs no display"


def configure(parser: argparse.ArgumentParser) -> None:
    from sca_desktop.export import SIZES
    from sca_desktop.render import PARTS
    from sca_desktop.scene import PROJECTIONS, VIEWS

    add_scene_arguments(parser)
    parser.add_argument(
        "out",
        metavar="OUT",
        help="a clip (.mp4, .webm, .gif, or a folder for numbered PNGs), a picture (.png, .svg, .pdf), "
        "the instruments (.csv), the states (.npz) or a web page (.html)",
    )
    add = (time := parser.add_argument_group("time")).add_argument
    add("--start", metavar="N", help="the first cycle (0)")
    add_length_arguments(time)
    add("--every", metavar="N", help="cycles per frame (run.cycles_per_frame)")
    add("--seconds", metavar="S", help="the clip's length, in place of --every")
    add("--fps", metavar="N", help="frames a second (30; 25 for a GIF)")
    add("--strip", metavar="N", help="a picture of N snapshots, from first to last")
    add(
        "--vary",
        metavar="NAME=START:STOP:COUNT",
        help="an outcome for each value of a parameter, not over time",
    )

    add = parser.add_argument_group("table").add_argument
    add(
        "--table",
        metavar="{detectors,screens,paths}",
        help="what a .csv holds (screens if there is no detector)",
    )
    add("--observables", action="store_true", help="add position, momentum and energy to a .csv over time")

    add = parser.add_argument_group("picture").add_argument
    add("--size", metavar="WxH", help=f"in pixels, or {', '.join(SIZES)} (1080p; a GIF small; a picture fit)")
    add("--view", metavar="NAME", help=f"{', '.join(VIEWS)} (the scene's)")
    add("--paths", metavar="N", help="draw N Bohmian paths, or none for 0 (the scene's); a .csv lists them")
    add("--crop", metavar="X0:X1[,Y0:Y1[,Z0:Z1]]", help="the part of the grid to show")
    add("--hide", metavar="PART[,PART]", action="append", help=f"leave out {', '.join(PARTS)}, or all")
    add("--theme", metavar="{dark,light}", help="the ground round the wave (dark)")
    add(
        "--scale",
        metavar="{held,following}",
        help="one colour scale throughout, or one that follows the wave as in the window (held)",
    )

    add = parser.add_argument_group("web page").add_argument
    add(
        "--stops", metavar="N", help="the most values that each slider can take (41; fewer with more sliders)"
    )

    add = parser.add_argument_group("3D", "each is the scene's unless given").add_argument
    add("--projection", metavar="NAME", help=f"the fourth panel: {', '.join(PROJECTIONS)}")
    add("--fill", action=argparse.BooleanOptionalAction, help="show the cloud or the surface alone")
    add("--cut", action=argparse.BooleanOptionalAction, help="cut away its nearest corner")
    add("--camera", metavar="AZIMUTH,ELEVATION[,ZOOM]", help="where the eye is, in degrees")
    add("--orbit", metavar="DEGREES", help="how far the eye goes round z during a clip (0)")


def execute(arguments: argparse.Namespace) -> None:
    from sca_desktop.cli.display import check_qt_libraries
    from sca_desktop.export import OPTION_NAMES, ExportError, ExportOptions, export_for
    from sca_desktop.lattice import scene_warnings
    from sca_desktop.simulation import reporting

    try:
        options = ExportOptions.read({name: getattr(arguments, name) for name in OPTION_NAMES})
        export = export_for(scene := scene_from(arguments), arguments.out, options)
        if export.draws:
            check_qt_libraries("Gui")
        warn(arguments.scene, scene_warnings(scene))
        with reporting(True) as progress:
            summary = export.write(progress)
    except ExportError as error:
        raise UsageError(f"--{error}" if error.option else str(error)) from None
    print(f"{arguments.out}: {summary}")
