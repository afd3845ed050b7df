import numpy as np
import pytest

from sca_desktop.render.wave import colours
from sca_desktop.render.wave.shading import Shader, magnitudes
from sca_desktop.scene.view import COLOUR_MAPS, View
from tests.render.pictures import lightness, linear

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
EYES = {
    "typical": np.eye(3),
    "protan": np.array([[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]]),
    "deutan": np.array([[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]]),
}


def seen(pixels, eyes):
    return 255 * (linear(pixels) @ EYES[eyes].T).clip(0, 1) ** (1 / 2.2)


def shaded(psi, **view):
    psi = np.asarray(psi, complex)
    return Shader(View(**view), 1.0).image(psi, magnitudes(psi))


@pytest.mark.parametrize("eyes", EYES)
@pytest.mark.parametrize("name", [name for name in COLOUR_MAPS if name != "paper"])
def test_lightness_gives_the_order_of_values_to_any_eyes(name, eyes):
    steps = np.diff(lightness(seen(colours.channels(colours.sequential(name))[::93], eyes)))
    steps *= -1 if colours.has_light_ground(name) else 1
    assert steps.min() > 3


@pytest.mark.parametrize("eyes", EYES)
@pytest.mark.parametrize("name", ["ember", "print"])
def test_phases_a_quarter_turn_apart_and_opposite_signs_differ_to_any_eyes(name, eyes):
    circle = seen(shaded(np.exp(2j * np.pi * np.arange(24) / 24), mode="phase", colours=name), eyes)
    assert np.linalg.norm(circle - np.roll(circle, 6, axis=0), axis=1).min() > 20
    low, high = seen(shaded([-0.5, 0.5], mode="real", colours=name), eyes)
    assert np.linalg.norm(low - high) > 100


def test_the_papers_look_runs_from_light_blue_to_white():
    nothing, most = shaded([0, 2], colours="paper").tolist()
    assert nothing[2] > nothing[1] > nothing[0] > 150
    assert most == [255] * 4


@pytest.mark.parametrize("mode", ["probability", "phase", "real"])
def test_an_empty_cell_is_the_ground_and_brightness_scales_probability(mode):
    assert (shaded([0], mode=mode) == shaded([0])).all()
    assert (shaded([0.1 + 0.1j], mode=mode, brightness=16) == shaded([0.4 + 0.4j], mode=mode)).all()


@pytest.mark.parametrize("logarithmic", [False, True])
def test_a_legends_ticks_have_the_colours_of_their_values(logarithmic):
    shader = Shader(View(logarithmic=logarithmic), 0.013)
    legend = shader.legend("|ψ|²")
    assert len(legend.ticks) >= 3
    for place, label in legend.ticks:
        text = (
            label.translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789"))
            .replace("×10", "e")
            .replace("10-", "1e-")
        )
        colour = shader.density(np.sqrt([float(text)]))[0]
        assert np.abs(colour.astype(int) - legend.colours[round(255 * place)]).max() <= 3


def test_the_phase_legend_has_the_colours_of_its_angles():
    legend = Shader(View(mode="phase"), 1.0).legend("")
    assert np.abs(shaded([2j], mode="phase")[0].astype(int) - legend.colours[191]).max() <= 3
