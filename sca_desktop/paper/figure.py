"""One figure of the paper: its words, and the function that draws and measures it."""

from collections.abc import Callable
from dataclasses import dataclass

from matplotlib.figure import Figure

from sca_desktop.paper.findings import Finding
from sca_desktop.paper.runs import Runs


@dataclass(frozen=True)
class PaperFigure:
    """One figure of the paper: its number, its words, and the function that draws and measures it."""

    number: int
    name: str
    title: str
    caption: str
    scenes: tuple[str, ...]
    """The shipped scenes that it runs or varies, without "paper/"."""
    height: float
    """In inches; every figure is one page wide."""
    draw: Callable[[Figure, Runs], list[Finding]]

    @property
    def stem(self) -> str:
        return f"{self.number:02}-{self.name}"
