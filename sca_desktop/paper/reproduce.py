"""Making figures into files."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from matplotlib.figure import Figure

from sca_desktop.paper.findings import Finding
from sca_desktop.paper.plate import Plate
from sca_desktop.paper.report import save_findings, write_index
from sca_desktop.paper.runs import Runs
from sca_desktop.paper.style import PAGE_WIDTH, house_style
from sca_desktop.scene.atomic import replacing


def reproduce(plates: Iterable[Plate], folder: Path, runs: Runs) -> Iterator[tuple[Plate, list[Finding]]]:
    """Writes each figure, and yields it. The index covers all that is done, even after a fault."""
    folder.mkdir(parents=True, exist_ok=True)
    write_index(folder)  # A folder that cannot be written shows before the first run.
    try:
        for plate in plates:
            yield plate, _make(plate, folder, runs)
    finally:
        write_index(folder)


def _make(plate: Plate, folder: Path, runs: Runs) -> list[Finding]:
    with house_style():
        sheet = Figure(figsize=(PAGE_WIDTH, plate.height), layout="constrained")
        findings = plate.draw(sheet, runs)
        with replacing(folder / f"{plate.stem}.png") as partial:
            sheet.savefig(partial, metadata={"Title": plate.title})
        sheet.set_layout_engine("none")  # The PDF keeps the PNG's layout, which saves working it out again.
        with replacing(folder / f"{plate.stem}.pdf") as partial:
            sheet.savefig(partial, metadata={"Title": plate.title, "CreationDate": None})
    save_findings(plate, findings, folder)
    return findings
