import io

import numpy as np
import pytest
from PIL import Image

from sca_desktop import Scene, SceneError, Simulation, find_states, load_potential, load_scene, save_scene
from sca_desktop.lattice.builder import Builder
from sca_desktop.scene.samples import unpacked


def scene_of(size, edges="wall", /, **fields):
    element = {"type": "sampled_potential", **fields}
    return Scene(version=2, grid={"size": size, "edges": edges}, elements=[element])


@pytest.fixture
def potential_of(monkeypatch):
    """What a scene's one potential gives each cell."""

    def sample(scene):
        found, add = np.zeros(scene.grid.shape), Builder.add_potential

        def noting(builder, region, value):
            at = tuple(reversed(np.ix_(*(np.arange(float(size)) for size in found.shape))))
            found[...] = region.share(at) * value(at)
            add(builder, region, value)

        with monkeypatch.context() as patch:
            patch.setattr(Builder, "add_potential", noting)
            Simulation(scene)
        return found

    return sample


@pytest.mark.parametrize("interpolation", ["smooth", "linear", "steps"])
@pytest.mark.parametrize("shape", [(12,), (6, 8), (4, 6, 8)])
def test_an_array_shaped_like_the_grid_gives_each_cell_its_number(potential_of, shape, interpolation):
    values = np.random.default_rng(0).random(shape) / 10
    places = [np.arange(size) for size in shape[::-1]]
    for fields in {"values": values}, {"values": values.tolist(), "coordinates": places}:
        scene = scene_of(shape[::-1], interpolation=interpolation, factor=2, offset=-0.1, **fields)
        assert potential_of(scene) == pytest.approx(2 * values - 0.1)


def test_it_is_saved_whole_and_a_slider_scales_it(potential_of, tmp_path):
    values = np.random.default_rng(0).random(10) / 10
    element = {"type": "sampled_potential", "values": values, "factor": "a"}
    save_scene(Scene(grid={"size": [10]}, parameters={"a": 1}, elements=[element]), tmp_path / "a.json")
    scene = load_scene(tmp_path / "a.json")
    assert (unpacked(scene.elements[0].values) == values).all()
    assert potential_of(scene.with_parameters({"a": 0.5})) == pytest.approx(values / 2)


def test_a_scene_too_large_to_open_is_not_saved_over_a_file(tmp_path):
    (element,) = scene_of([10], values=np.random.default_rng(0).random(500_000)).elements
    (tmp_path / "a.json").write_text("old")
    with pytest.raises(OSError, match="32 MB"):
        save_scene(Scene(grid={"size": [10]}, elements=[element] * 7), tmp_path / "a.json")
    assert (tmp_path / "a.json").read_text() == "old"


def test_steps_and_thin_features_keep_their_area_and_a_jump_does_not_ring(potential_of):
    steps = scene_of([6], values=[0, 0.1], center=[2.25], size=[4], interpolation="steps")
    assert potential_of(steps)[:4] == pytest.approx([0, 0, 0.025, 0.1])
    spike = np.where(np.arange(400) == 103, 1.0, 0.0)
    assert potential_of(scene_of([40], values=spike)).sum() == pytest.approx(0.1)
    corners = scene_of([40], values=[0, 0, 0.1, 0.1, 0, 0], coordinates=[0, 10.2, 10.2, 20, 20, 39])
    assert potential_of(corners).sum() == pytest.approx(0.98, abs=0.002)
    jump = potential_of(scene_of([80], values=[0, 0, 0, 0, 1, 1, 1, 1]))
    assert not jump[:35].any() and (np.diff(jump) >= 0).all()


@pytest.mark.filterwarnings("ignore::sca_desktop.SceneWarning")
def test_a_box_turns_extends_and_meets_a_seam_as_shapes_do(potential_of):
    box = {"values": [[0.1, 0.2]], "center": [2.5, 2.5], "size": [2, 2]}
    turned = potential_of(scene_of([6, 6], **box, angle=90))
    assert turned[:, 2] == pytest.approx([0, 0, 0.1, 0.2, 0, 0])
    assert potential_of(scene_of([2, 3], values=[0.1, 0.2])) == pytest.approx(np.array([[0.1, 0.2]] * 3))
    ring = scene_of([12], "periodic", values=[0.1, 0.2, 0.3, 0.4], center=[-0.5], size=[4])
    shapes = [{"type": "rectangle", "center": [at], "size": [1]} for at in range(-2, 2)]
    cells = [{"type": "potential", "value": n / 10, "shape": shape} for n, shape in enumerate(shapes, 1)]
    same = Scene(version=2, grid=ring.grid, elements=cells)
    assert find_states(ring).energies == pytest.approx(find_states(same).energies)


@pytest.mark.parametrize("sampling", ["parts", "linspace", "uneven", "box"])
def test_in_lab_units_it_has_the_levels_of_the_oscillator_and_of_its_formula(sampling):
    parts, line = -10 + (np.arange(50) + 0.5) * 0.4, np.linspace(-1, 1, 51)
    x = {"parts": parts, "box": parts, "linspace": 10 * line, "uneven": 5 * (line + line**3)}[sampling]
    place = {"parts": {}, "box": {"center": [0], "size": ["200 Å"]}}.get(sampling, {"coordinates": [x]})
    sampled = {"type": "sampled_potential", "values": 0.01 * (x - 1) ** 2, "offset": "5 meV", **place}
    grid = {"size": [20], "origin": [-10], "edges": "wall", "cell": 0.05}
    levels = [
        find_states(Scene(units={"system": "lab"}, grid=grid, run={"time": 1}, elements=[one]), 3).energies
        for one in (sampled, {"type": "potential", "value": "0.01*(x - 1)^2 + 0.005"})
    ]
    quantum = np.sqrt(0.02 * 0.0761996)  # ħ²/m is 0.0762 eV nm²
    assert levels[0] == pytest.approx(quantum * np.array([0.5, 1.5, 2.5]) + 0.005, rel=3e-3)
    assert levels[0] == pytest.approx(levels[1], rel=1e-4)


def test_in_lab_units_a_packet_moves_as_under_the_formula_in_2d_and_in_time():
    x, y = np.linspace(0, 30, 31), np.linspace(0, 21.3, 20)
    values = 0.004 * x + 0.0003 * (y[:, None] - 8) ** 2
    packet = {"type": "packet", "center": [15, 11], "sigma": 2, "k": [0.3, 0]}
    rest = {"units": {"system": "lab"}, "grid": {"size": [30, 21.3], "cell": 0.3}, "run": {"time": 30}}
    sampled, formula = (
        Simulation(Scene(**rest, elements=[packet, one])).run().observables["momentum"]
        for one in (
            {"type": "sampled_potential", "values": values, "coordinates": [x, y], "factor": "t/30"},
            {"type": "potential", "value": "(0.004*x + 0.0003*(y - 8)^2) * t/30"},
        )
    )
    assert sampled == pytest.approx(formula, abs=2e-3)
    assert sampled[0] == pytest.approx(0.3 - 0.004 * 15 / 0.6582, abs=5e-3)


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"values": [[0, 1], [2, np.nan]]}, r"values\[1\]\[1\]: must be a real number"),
        ({"values": [0, np.inf]}, "use a wall"),
        ({"values": [0, 1j]}, "real number"),
        ({"values": [0, "a"]}, r'values\[1\]: must be a number, got "a"'),
        ({"values": [[0, 1], [2]]}, "equal length"),
        ({"values": []}, "1 to 3 axes"),
        ({"values": "well.csv"}, "cannot refer to a file"),
        ({"values": np.zeros((2, 2, 2))}, "the grid has 2"),
        ({"values": [1, 2, 3], "coordinates": [[0, 2, 1]]}, r"coordinates\[0\]\[2\]: must not be less"),
        ({"values": np.zeros((2, 3)), "coordinates": [[0, 1], [0, 1, 2]]}, r"lengths \[3, 2\], x first"),
    ],
)
def test_bad_samples_are_refused_by_place(fields, fault):
    with pytest.raises(SceneError, match=fault):
        scene_of([8, 8], **fields)


def test_an_array_given_to_a_plain_potential_is_told_where_it_belongs():
    with pytest.raises(SceneError, match="sampled_potential"):
        Scene(grid={"size": [4]}, elements=[{"type": "potential", "value": np.zeros(4)}])


@pytest.fixture
def imported(tmp_path):
    def load(content, size, **rest):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        empty = Scene(grid={"size": size}, **rest)
        return Scene(grid={"size": size}, elements=[load_potential(tmp_path / "file", empty)], **rest)

    return load


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "0,0.5\n1,-0.25\n2,0\n",
        "\ufeffx;V\r\n0;0,5\r\n1;-0,25\r\n2;0\r\n;\r\n",
        "x\tV\r\n0\t0,5\r\n1\t−0,25\r\n2\t0".encode("utf-16"),
        "sep=;\nÉnergie;;\n\n;x;V\n;2;0\n;1;-2,5E-01\n;0;0,5".encode("cp1252"),
        '"x","V"\n"0","0,5"\n"1","-0,25"\n"2","0"',
        "A well of my own\n# x V\n0.0e+00  5.0e-01\n1.0e+00 -2.5e-01\n2.0e+00  0.0e+00",
        ",V,x\n0,0.5,0\n1,-0.25,1\n2,0,2",
        "0, 1, 2\n0.5, -0.25, 0",
        "x,V,remark\n0,0.5,checked\n1,-0.25,\n2,0,fine",
        "V\n0.5\n-0.25\n0",
        npy([[0, 0.5], [1, -0.25], [2, 0]]),
        npy(np.array([[0.5, -0.25, 0]], ">f4")),
    ],
)
def test_a_line_is_read_however_it_was_saved(imported, potential_of, content):
    assert potential_of(imported(content, [3])) == pytest.approx([0.5, -0.25, 0])


def picture():
    file = io.BytesIO()
    Image.fromarray(np.array([[0, 255, 255], [255, 255, 170]], np.uint8)).save(file, "PNG")
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "0.03,0,0\n0,0,0.01",
        "y\\x;0;1;2\n1;0,03;0;0\n0;0;0;0,01",
        ",0,1,2\n0,0,0,0.01\n1,0.03,0,0",
        "y,x,V\n0,0,0\n1,0,0.03\n0,1,0\n1,1,0\n0,2,0.01\n1,2,0",
        npy([[0, 0, 0.01], [0.03, 0, 0]]),
        picture(),
    ],
)
def test_what_is_at_the_top_left_of_a_table_or_picture_is_so_on_the_grid(imported, potential_of, content):
    assert potential_of(imported(content, [3, 2])) == pytest.approx(np.array([[0, 0, 0.01], [0.03, 0, 0]]))


def test_units_in_headings_are_converted(imported):
    scene = imported("x [Å],V (meV)\n10,100\n30,250", [5], units={"system": "lab"}, run={"time": 1})
    (element,) = scene.elements
    assert [*element.center, *element.size, *unpacked(element.values)] == pytest.approx([2, 2, 0.1, 0.25])


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("x,V\n\n0,0.1\n1,high", 'row 4, column 2: must be a finite number, got "high"'),
        ("0;0,1\n1;\n2;0,3", "row 2, column 2: is empty"),
        ("0.5\n#DIV/0!\n0.5", "row 2, column 1"),
        ("nan\n0.5", "row 1, column 1"),
        ("0;1,250\n1;0.5", "row 1, column 2: .* thousands separator"),
        ("0,5\n0,7\n1,2", "comma is ambiguous"),
        ("0,0.1\n2,0.2\n1,0.3\n3,0.1", "row 3: x must rise or fall"),
        ("x (nm),V (eV)\n0,1\n1,2", "the scene has none"),
        ("1,2,3\n4,5,6\n7,8,9", "3 × 3 numbers, but the grid is 1D"),
        ("x,V\n0,\n1,", "none of values"),
        ("", "holds no numbers"),
        (b"PK\3\4\0\0\0\1\xff\xfe\0\0", "save a spreadsheet as CSV"),
        (npy(np.array([{}], object)), "holds objects"),
        (npy(np.zeros(9))[:-5], "damaged"),
        (picture(), "2 axes or more"),
    ],
)
def test_a_bad_file_is_refused_by_row_and_column(imported, content, fault):
    with pytest.raises(SceneError, match=f"file: .*{fault}"):
        imported(content, [8])
