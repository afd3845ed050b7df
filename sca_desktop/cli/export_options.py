"""The arguments of `sca-desktop export`."""

import argparse
from collections.abc import Callable
from fractions import Fraction

from sca_desktop.cli.common import add_scene_arguments, parameter_range, whole_number


def add_options(parser: argparse.ArgumentParser) -> None:
    from sca_desktop.export import SIZES
    from sca_desktop.render import PARTS
    from sca_desktop.scene import VIEWS

    add_scene_arguments(parser)
    parser.add_argument(
        "out",
        metavar="OUT",
        help="a clip (.mp4, .webm, .gif, or a folder for numbered PNGs), a picture (.png, .svg, .pdf), "
        "the instruments (.csv) or the states (.npz)",
    )
    add = (time := parser.add_argument_group("time")).add_argument
    add("--start", metavar="N", type=whole_number(0), default=0, help="the first cycle (0)")
    add("--cycles", metavar="N", type=whole_number(0), help="the last cycle (run.cycles)")
    pace = time.add_mutually_exclusive_group().add_argument
    pace("--every", metavar="N", type=whole_number(1), help="cycles per frame (run.cycles_per_frame)")
    pace(
        "--seconds", metavar="S", type=_from(Fraction(1, 100)), help="the clip's length, in place of --every"
    )
    add("--fps", metavar="N", type=_from(Fraction(1, 10)), help="frames a second (30; 25 for a GIF)")
    add("--strip", metavar="N", type=whole_number(1), help="a picture of N snapshots, from first to last")
    add(
        "--vary",
        metavar="NAME=START:STOP:COUNT",
        type=parameter_range,
        help="one outcome for each value of a parameter, in place of time",
    )
    add(
        "--table",
        choices=("detectors", "screens"),
        help="what a .csv holds (screens if there is no detector)",
    )

    add = parser.add_argument_group("picture").add_argument
    add("--size", metavar="WxH", help=f"in pixels, or {', '.join(SIZES)} (1080p; a GIF small; a picture fit)")
    add("--view", metavar="NAME", type=str.lower, choices=VIEWS, help=f"{', '.join(VIEWS)} (the scene's)")
    add("--crop", metavar="X0:X1[,Y0:Y1[,Z0:Z1]]", type=_crop, default=(), help="the cells to show")
    add(
        "--hide",
        metavar="PART[,PART]",
        type=_parts,
        action="extend",
        default=[],
        help=f"leave out {', '.join(PARTS)}, or all",
    )
    add("--theme", choices=("dark", "light"), default="dark", help="the ground round the wave (dark)")
    add(
        "--scale",
        choices=("held", "following"),
        default="held",
        help="one colour scale throughout, or one that follows the wave as in the window (held)",
    )


def _from(lowest: Fraction) -> Callable[[str], Fraction]:
    def read(text: str) -> Fraction:
        top, _, bottom = text.partition("/")
        try:
            number = Fraction(float(top) / float(bottom or 1)).limit_denominator(1001)
            if number >= lowest:
                return number
        except (ValueError, ArithmeticError):
            pass
        raise argparse.ArgumentTypeError(f"must be a number of {float(lowest):g} or more, got {text!r}")

    return read


def _crop(text: str) -> tuple[tuple[int, int], ...]:
    try:
        return tuple((int(first), int(last)) for first, last in (part.split(":") for part in text.split(",")))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"must be ranges of cells such as 0:199,50:149, got {text!r}"
        ) from None


def _parts(text: str) -> list[str]:
    from sca_desktop.render import PARTS
    from sca_desktop.scene import nearest

    names = [name.strip().lower() for name in text.split(",")]
    for name in names:
        if name != "all" and name not in PARTS:
            raise argparse.ArgumentTypeError(f"unknown part {name!r}; {nearest(name, PARTS)}")
    return list(PARTS) if "all" in names else names
