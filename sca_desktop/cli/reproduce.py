"""`sca-desktop reproduce`: the paper's figures and numbers."""

import argparse
import sys
from pathlib import Path

from sca_desktop.cli.common import UsageError, tell

HELP = "make the paper's figures and numbers"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("figures", metavar="FIGURE", nargs="*", help="a name or a number; none means all")
    action = parser.add_mutually_exclusive_group(required=True)
    action.add_argument("--out", metavar="DIR", type=Path, help="the folder for the figures and index.html")
    action.add_argument("--list", action="store_true", help="print the figures' numbers and names")


def execute(arguments: argparse.Namespace) -> None:
    from sca_desktop.paper import INDEX, Runs, UnknownFigureError, figures_named, reproduce
    from sca_desktop.simulation import reporting

    try:
        figures = figures_named(arguments.figures)
    except UnknownFigureError as error:
        raise UsageError(str(error)) from None
    if arguments.list:
        for paper_figure in figures:
            print(f"{paper_figure.number:2}  {paper_figure.name:22} {paper_figure.title}")
        return
    if arguments.out.exists() and not arguments.out.is_dir():
        raise UsageError(f"--out: {arguments.out} is a file, and must be a folder")
    with reporting(True) as progress:
        for done, (paper_figure, findings) in enumerate(reproduce(figures, arguments.out, Runs()), 1):
            verdicts = [finding.verdict for finding in findings]
            counts = f"agree: {verdicts.count('agrees')}, differ: {verdicts.count('differs')}"
            tell(f"{paper_figure.stem:26} {counts}", sys.stdout)
            progress.report(done / len(figures))
    print(arguments.out / INDEX)
