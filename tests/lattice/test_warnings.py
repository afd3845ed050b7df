import pytest

from sca_desktop import SceneError
from sca_desktop.lattice import capacity
from sca_desktop.lattice.warnings import scene_warnings
from tests.simulation.parts import box, line, packet, run, scene, shaped, solenoid

SOURCE = packet((30, 30), 5)
BLOCK = shaped("wall", box((30, 30), (20, 20)))


@pytest.mark.parametrize(
    ("elements", "expected"),
    [
        ([packet((30, 30), 5, 3)], "elements[0].wavelength: aliases"),
        ([SOURCE, shaped("potential", None, value="x / 10")], "elements[1].value: the potential reaches 5.9"),
        ([line("beam_splitter", (5, 5), (5, 50), potential=7)], "elements[0].potential: the potential"),
        ([SOURCE, BLOCK], "elements[0]: 99% of this source is inside a wall"),
        ([BLOCK, {"type": "emitter", "center": [30, 30]}], "elements[1]: this source is inside a wall"),
        ([shaped("wall", box((30.5, 30), (0.4, 20)))], "elements[0].shape: is too thin"),
        ([shaped("detector", box((300, 30), (4, 20)), name="d")], "elements[0].shape: lies off the grid"),
        ([line("mirror", (-9, 5), (-9, 50))], "elements[0]: crosses no bond"),
        ([line("beam_splitter", (9, 5), (9, 5))], "elements[0]: covers no cell"),
        ([line("screen", (99, 5), (99, 50), name="s")], "elements[0]: lies off the grid"),
        ([{"type": "emitter", "center": [-30, 30]}], "elements[0]: lies off the grid"),
        ([SOURCE, SOURCE | {"phase": 180}], "elements[1]: the sources cancel"),
        ([{"type": "wave", "formula": "x > 99"}], "elements[0]: is 0 in every cell"),
    ],
)
def test_a_warning_names_its_place(elements, expected):
    setup = scene((60, 60), *elements)
    (warning,) = scene_warnings(setup)
    assert str(warning).startswith(expected)
    assert run(setup).warnings == (warning,)


def test_sources_that_cancel_leave_nothing():
    assert run(scene((60, 60), SOURCE, SOURCE | {"phase": 180})).norm == 0


def test_a_sound_scene_and_a_disabled_element_raise_no_warning():
    parts = (
        line("beam_splitter", (5, 5), (50, 50)),
        BLOCK | {"enabled": False},
        shaped("potential", None, value=0.3),
    )
    assert scene_warnings(scene((60, 60), SOURCE, *parts)) == ()


def test_every_fault_of_building_is_reported():
    parts = shaped("potential", None, value="1 / (x - 3)"), shaped("medium", None, theta="x - 5")
    with pytest.raises(SceneError) as caught:
        scene_warnings(scene((20, 20), *parts, line("screen", (0, 0), (1e11, 0), name="s")))
    assert [fault.place[1:] for fault in caught.value.faults] == [(0, "value"), (1, "theta"), (2, "end")]


@pytest.mark.parametrize("size", [(100_000_000, 100_000_000), (20_000, 20_000, 20_000)])
def test_a_grid_that_cannot_fit_is_refused_by_place(size):
    with pytest.raises(SceneError, match=r"^grid.size: .* GB of memory"):
        run(scene(size))


def test_the_refusal_follows_the_memory_that_is_free(monkeypatch):
    monkeypatch.setattr(capacity, "available_memory", lambda: 10**8)
    with pytest.raises(SceneError, match=r"0\.1 GB is free"):
        scene_warnings(scene((2000, 2000)))


def test_elements_that_use_up_the_memory_are_refused_by_place(monkeypatch):
    monkeypatch.setattr(capacity, "available_memory", lambda: 10**6)
    with pytest.raises(SceneError, match=r"^elements\[\d+\]: does not fit"):
        scene_warnings(scene((400, 400), *(shaped("potential", None, value=n / 1e4) for n in range(40))))


@pytest.mark.parametrize("size", [(30, 20), (30, 20, 4)])
@pytest.mark.parametrize("edges", ["absorbing", "periodic"])
@pytest.mark.parametrize("far", [0, 1e11, -1e11])
def test_huge_and_distant_geometry_costs_only_the_grid(size, edges, far):
    ends, shape = ((far - 1e11, -1e11), (far + 1e11, 1e11)), box((far, 5), (1e11, 6), "ellipse", angle=1e-9)
    parts = [line(kind, *ends) for kind in ("mirror", "beam_splitter", "emitter")]
    parts += [
        shaped(kind, shape) for kind in ("potential", "medium", "absorber", "crystal", "magnetic_field")
    ]
    parts += [
        solenoid((far, far), 1e9, radius=1e10),
        packet((far, 5), 1e12, 1e11),
        packet((9, 9), 1e-9, 1e-9),
    ]
    parts += [shaped("detector", shape, name="d", absorbing=True)]
    simulation = run(scene(size, *parts, edges=edges), 3)
    assert simulation.norm + simulation.absorbed == pytest.approx(1 + simulation.emitted)


@pytest.mark.parametrize(
    ("element", "edges", "said"),
    [
        (shaped("magnetic_field", None, value="2.5/1600"), "periodic", "has 2.5: the rest"),
        (shaped("magnetic_field", None, value="3/1600"), "periodic", ""),
        (shaped("magnetic_field", None, value="2.5/1600"), ["periodic", "wall"], ""),
        ({"type": "solenoid", "center": [20.5, 20.5]}, "periodic", "returns along the periodic seam"),
        ({"type": "solenoid", "center": [20.5, 20.5]}, "wall", ""),
    ],
)
def test_flux_that_a_periodic_grid_cannot_hold_is_named(element, edges, said):
    text = " ".join(map(str, scene_warnings(scene((40, 40), element, edges=edges))))
    assert said in text and bool(said) == bool(text)
