"""The numbers of each figure as JSON, and the page that shows every figure in a folder."""

import base64
import json
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from importlib import resources
from pathlib import Path
from string import Template
from typing import Any

from sca_desktop import __version__
from sca_desktop.paper.catalogue import FIGURES
from sca_desktop.paper.figure import PaperFigure
from sca_desktop.paper.findings import Finding
from sca_desktop.scene import replacing

INDEX = "index.html"
_BADGES = {
    "agrees": '<span class="badge agrees">agrees</span>',
    "differs": '<span class="badge differs">differs</span>',
    "unstated": "",
}


def save_findings(figure: PaperFigure, findings: Sequence[Finding], folder: Path) -> None:
    rows = [
        {
            "quantity": finding.quantity,
            "paper": finding.claim.text if finding.claim else None,
            "measured": float(finding.measured),
            "theory": None if finding.theory is None else float(finding.theory),
            "verdict": finding.verdict,
            "note": finding.note,
            "format": finding.style,
        }
        for finding in findings
    ]
    _write(folder / f"{figure.stem}.json", json.dumps(rows, ensure_ascii=False, indent=2) + "\n")


@dataclass(frozen=True)
class _Entry:
    """One figure's part of the index page."""

    figure: PaperFigure
    verdicts: list[str]
    html: str


def write_index(folder: Path) -> None:
    """Writes the page that shows every figure in a folder.

    The page holds its pictures. It is made from the folder, so that making one figure keeps the others.
    """
    entries = [entry for figure in FIGURES if (entry := _entry(figure, folder))]
    verdicts = [verdict for entry in entries for verdict in entry.verdicts]
    template = Template(resources.files(__package__).joinpath("page.html").read_text("utf-8"))
    page = template.substitute(
        version=escape(__version__),
        made=len(entries),
        total=len(FIGURES),
        agreeing=verdicts.count("agrees"),
        differing=verdicts.count("differs"),
        contents="\n".join(_contents_line(entry) for entry in entries),
        figures="\n".join(entry.html for entry in entries),
    )
    _write(folder / INDEX, page)


def _entry(figure: PaperFigure, folder: Path) -> _Entry | None:
    """A figure's part of the page, or None if its files are missing or damaged."""
    try:
        picture = base64.b64encode((folder / f"{figure.stem}.png").read_bytes()).decode()
        rows = json.loads((folder / f"{figure.stem}.json").read_bytes())
        table = "\n".join(_table_row(row) for row in rows)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None
    files = " ".join(f'<a href="{figure.stem}.{kind}">{kind.upper()}</a>' for kind in ("png", "pdf", "json"))
    scenes = " ".join(f"<code>sca-desktop paper/{name}</code>" for name in figure.scenes)
    html = f"""<section id="{figure.name}">
<h2><span>Figure {figure.number}</span>{escape(figure.title)}</h2>
<figure><img alt="{escape(figure.title)}" src="data:image/png;base64,{picture}">
<figcaption>{escape(figure.caption)}</figcaption></figure>
<div class="numbers"><table>
<thead><tr><th>Quantity<th>The paper<th class="number">Measured<th class="number">Theory
<th>Against the paper</thead>
{table}
</table></div>
<p class="links"><span>{files}</span><span>{scenes and "Watch it: " + scenes}</span></p>
</section>"""
    return _Entry(figure, [row["verdict"] for row in rows], html)


def _table_row(row: dict[str, Any]) -> str:
    measured, theory = (_number(row[key], row["format"]) for key in ("measured", "theory"))
    note = f"<small>{escape(row['note'])}</small>" if row["note"] else ""
    return (
        f"<tr><td>{escape(row['quantity'])}{note}<td>{escape(row['paper'] or '–')}"
        f'<td class="number"><b>{measured}</b><td class="number">{theory}<td>{_BADGES[row["verdict"]]}'
    )


def _number(value: float | None, style: str) -> str:
    if value is None:
        return "–"
    text = format(value, style)
    return escape(text.lstrip("-") if set(text) <= set("-0.") else text.replace("-", "−"))


def _contents_line(entry: _Entry) -> str:
    mark = ' <span class="dot" title="A number differs from the paper">●</span>' * (
        "differs" in entry.verdicts
    )
    listed = entry.figure
    return f'<li value="{listed.number}"><a href="#{listed.name}">{escape(listed.title)}</a>{mark}'


def _write(path: Path, text: str) -> None:
    with replacing(path) as partial:
        partial.write_bytes(text.encode())
