"""Making figures into files."""

import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path

from matplotlib.figure import Figure

from sca_desktop.paper.figure import PaperFigure
from sca_desktop.paper.findings import Finding
from sca_desktop.paper.report import save_findings, write_index
from sca_desktop.paper.runs import Runs
from sca_desktop.paper.style import PAGE_WIDTH, house_style
from sca_desktop.scene import check_not_in_use, replacing


def reproduce(
    figures: Iterable[PaperFigure], folder: Path, runs: Runs
) -> Iterator[tuple[PaperFigure, list[Finding]]]:
    """Writes each figure, and yields it. The index covers all that is done, even after a fault."""
    folder.mkdir(parents=True, exist_ok=True)
    for paper_figure, suffix in itertools.product(figures, ("png", "pdf")):
        check_not_in_use(folder / f"{paper_figure.stem}.{suffix}")
    write_index(folder)  # A folder that cannot be written shows before the first run.
    try:
        for paper_figure in figures:
            yield paper_figure, _make(paper_figure, folder, runs)
    finally:
        write_index(folder)


def _make(paper_figure: PaperFigure, folder: Path, runs: Runs) -> list[Finding]:
    with house_style():
        figure = Figure(figsize=(PAGE_WIDTH, paper_figure.height), layout="constrained")
        findings = paper_figure.draw(figure, runs)
        with replacing(folder / f"{paper_figure.stem}.png") as partial:
            figure.savefig(partial, metadata={"Title": paper_figure.title})
        figure.set_layout_engine("none")  # The PDF keeps the PNG's layout, which saves working it out again.
        with replacing(folder / f"{paper_figure.stem}.pdf") as partial:
            figure.savefig(partial, metadata={"Title": paper_figure.title, "CreationDate": None})
    save_findings(paper_figure, findings, folder)
    return findings
