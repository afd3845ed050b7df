"""What holds for every valid scene, however odd."""

import os
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, reject, settings
from hypothesis import strategies as st

from sca_desktop import SceneError
from sca_desktop.analysis import PathRequest
from sca_desktop.export.paths import with_paths
from sca_desktop.export.pictures import composition_for, drawn
from sca_desktop.export.sizes import picture_size
from sca_desktop.render.picture.look import Look
from sca_desktop.render.picture.shot import Shot
from sca_desktop.render.renderer import Renderer, keeps_exposure
from sca_desktop.render.theme import DARK
from sca_desktop.scene.files import parse_scene, scene_text
from sca_desktop.simulation.core import Simulation
from tests.scene.samples import TYPES
from tests.scene.strategies import scenes

EXAMPLES = int(os.environ.get("SCA_EXAMPLES", 6))
"""For each type of element."""


def is_closed(scene):
    open_ = (each.type in ("absorber", "emitter") or getattr(each, "absorbing", 0) for each in scene.elements)
    return "absorbing" not in scene.grid.edge_per_axis and not any(open_)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", TYPES)
@settings(max_examples=EXAMPLES, suppress_health_check=list(HealthCheck))
@given(data=st.data())
def test_it_survives_saving_runs_keeps_its_norm_and_draws(qapp, name, data):
    scene = data.draw(scenes(name))
    assert parse_scene(scene_text(scene)) == scene
    try:
        run = Simulation(scene, threads=1, exposure=keeps_exposure(scene.view))
    except SceneError:
        reject()  # Such as a screen that is too long.
    norm = run.norm
    scene = with_paths(run.scene_in_cells, 12)
    tracers = [request()] if (request := PathRequest.of(scene)) else []
    run.advance(25, tracers)
    end = run.snapshot()
    for tracer in tracers:
        end = replace(end, scene=with_paths(end.scene, 12), trails=tracer.trails(run))
        assert np.isfinite(end.trails.pieces).all()
        assert (
            np.abs(end.trails.heads[:, :-1] + 0.5 - np.divide(run.domain.size, 2))
            <= np.divide(run.domain.size, 2)
        ).all()
        assert len(end.trails.heads) == 12 or not (is_closed(scene) and norm and end.absorbed == 0)
    assert np.isfinite(np.concatenate([end.psi, *end.detectors.values(), *end.screens.values()], None)).all()
    if is_closed(scene):
        assert end.norm == pytest.approx(norm, abs=1e-12)
    assert end.norm + end.absorbed == pytest.approx(norm + end.emitted, rel=1e-9)
    picture = drawn(
        composition_for(end.scene, picture_size("240x160"), Look(DARK)), [Shot(Renderer().render(end), "")]
    )
    assert picture.min() < picture.max()
