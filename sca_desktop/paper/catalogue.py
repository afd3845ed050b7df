"""The paper's figures in order, and finding them by name or number."""

from collections.abc import Iterable

from sca_desktop.paper.figures import (
    aharonov_bohm,
    davisson_germer,
    mach_zehnder,
    oscillator,
    packets,
    plane_wave,
    refraction,
    rising_well,
    slits,
    square_well,
)
from sca_desktop.paper.plate import Plate
from sca_desktop.scene.errors import nearest, shown

PLATES = (
    *plane_wave.PLATES,
    *packets.PLATES,
    *square_well.PLATES,
    *oscillator.PLATES,
    *rising_well.PLATES,
    *refraction.PLATES,
    *davisson_germer.PLATES,
    *mach_zehnder.PLATES,
    *slits.PLATES,
    *aharonov_bohm.PLATES,
)


class UnknownFigureError(ValueError):
    pass


def plates_named(words: Iterable[str]) -> tuple[Plate, ...]:
    """The figures that the words name, in the paper's order; all of them if there are no words."""
    wanted = {_plate_named(word) for word in words}
    return tuple(plate for plate in PLATES if plate in wanted or not wanted)


def _plate_named(word: str) -> Plate:
    spelling = word.strip().lower()
    for plate in PLATES:
        if spelling in (plate.name, plate.stem) or spelling.lstrip("0") == str(plate.number):
            return plate
    advice = (
        f"the numbers run from 1 to {len(PLATES)}"
        if spelling.lstrip("+-").isdigit()
        else nearest(spelling, (plate.name for plate in PLATES))
    )
    raise UnknownFigureError(f"unknown figure {shown(word)}; {advice}")
