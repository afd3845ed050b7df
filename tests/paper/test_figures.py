"""Every figure draws, and its numbers bear out the paper except where it is known to be wrong."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from sca_desktop.paper.catalogue import FIGURES
from sca_desktop.paper.figures.rising_well import record_rise
from sca_desktop.paper.runs import paper_scene, record
from sca_desktop.scene.shipped import shipped_scenes

KNOWN_DIFFERENCES = {
    "phase-velocity": [
        "Phase velocity at θ = π/24, k = π/4",
        "Its relative error",
        "Phase velocity at k = π/2",
    ],
    "packets": ["Cells that the peak moves in 2,000 cycles at k = π/8"],
    "group-velocity": ["Group velocity at k = π/4"],
    "well-evolution": ["The same, with the layers in alternating order"],
    "oscillator": ["Largest change of |ψ|² in a period, over its peak"],
}
# How near the theory each figure's numbers must be. Elsewhere the theory is only an idealisation.
TOLERANCES = {
    "plane-wave": 1e-4,
    "phase-velocity": 1e-4,
    "packets": 0.01,
    "group-velocity": 0.003,
    "bounded-packets": 0.01,
    "well-evolution": 0.001,
    "oscillator": 0.001,
    "oscillator-levels": 0.001,
    "rising-well": 0.003,
    "rising-frequency": 0.001,
    "rising-spectra": 0.005,
    "refraction": 0.01,
    "mach-zehnder": 0.01,
    "aharonov-bohm-pattern": 0.06,
}


@pytest.mark.parametrize("paper_figure", FIGURES, ids=lambda paper_figure: paper_figure.name)
def test_a_figure_bears_out_the_paper_and_the_theory(paper_figure, runs):
    figure = Figure()
    findings = paper_figure.draw(figure, runs)
    assert all(axes.has_data() for axes in figure.axes)
    differing = [finding for finding in findings if finding.verdict == "differs"]
    assert [finding.quantity for finding in differing] == KNOWN_DIFFERENCES.get(paper_figure.name, [])
    assert all(finding.note for finding in differing)
    for finding in findings:
        assert np.isfinite(float(format(finding.measured, finding.style).strip("%").replace(",", "")))
        if finding.theory and paper_figure.name in TOLERANCES:
            assert finding.measured == pytest.approx(finding.theory, rel=TOLERANCES[paper_figure.name]), (
                finding.quantity
            )


def test_holding_the_potential_after_the_rise_changes_nothing():
    held = record_rise(0.00128, end=20_000).film
    plain = record(paper_scene("oscillator-adiabatic").with_parameters({"alpha": 0.00128}), 20_000, 20_000)
    np.testing.assert_allclose(held.psi[-1], plain.psi[-1], atol=1e-11)


def test_the_figures_cover_the_papers_scenes_and_each_scene_says_what_to_try():
    names = {name.removeprefix("paper/") for name in shipped_scenes() if name.startswith("paper/")}
    assert {name for paper_figure in FIGURES for name in paper_figure.scenes} == names - {"quantum-walk"}
    assert all("Try" in paper_scene(name).description for name in names)
