"""The paper's figures in order, and finding them by name or number."""

from collections.abc import Iterable

from sca_desktop.paper.figure import PaperFigure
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
from sca_desktop.scene import nearest, shown

FIGURES = (
    *plane_wave.FIGURES,
    *packets.FIGURES,
    *square_well.FIGURES,
    *oscillator.FIGURES,
    *rising_well.FIGURES,
    *refraction.FIGURES,
    *davisson_germer.FIGURES,
    *mach_zehnder.FIGURES,
    *slits.FIGURES,
    *aharonov_bohm.FIGURES,
)


class UnknownFigureError(ValueError):
    """A name or number belongs to none of the paper's figures."""


def figures_named(words: Iterable[str]) -> tuple[PaperFigure, ...]:
    """The figures that the words name, in the paper's order; all of them if there are no words."""
    wanted = {_figure_named(word) for word in words}
    return tuple(figure for figure in FIGURES if figure in wanted or not wanted)


def _figure_named(word: str) -> PaperFigure:
    spelling = word.strip().lower()
    for figure in FIGURES:
        if spelling in (figure.name, figure.stem) or spelling.lstrip("0") == str(figure.number):
            return figure
    advice = f"the numbers run from 1 to {len(FIGURES)}"
    if not spelling.lstrip("+-").isdigit():
        advice = nearest(spelling, (figure.name for figure in FIGURES), otherwise=advice)
    raise UnknownFigureError(f"unknown figure {shown(word)}; {advice}")
