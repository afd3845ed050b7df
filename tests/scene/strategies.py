"""Valid scenes for Hypothesis, made from the fields that each element and shape declares."""

import numpy as np
from hypothesis import strategies as st
from PIL import Image

from sca_desktop.scene.document import Scene
from sca_desktop.scene.elements.eigenstate import Eigenstate
from sca_desktop.scene.errors import SceneError
from sca_desktop.scene.fields import Choice, Number, PointList, Switch, Varying, Vector, Words
from sca_desktop.scene.model import OneOf, field_specs
from sca_desktop.scene.samples import SampleArray, SamplePlaces
from sca_desktop.scene.shapes.image import embed
from sca_desktop.scene.spin import DIRECTIONS, SpinAxis, VectorProfile
from sca_desktop.scene.view import VIEWS
from tests.scene.samples import TYPES, picture_file

STORED = {
    "image": embed(picture_file(Image.linear_gradient("L").resize((4, 4))))[0],
    "eigenstate": Eigenstate.holding(np.array([1, 2j, -1]))["data"],
}
PROFILES = [0.2, "a/20", "0.1 + x/500", "1.5 + sin(x)", "(x < 6) + 0.1"]


def numbers(kind):
    """Mostly on the grid, often on a cell's centre or rim, and sometimes at the end of the range."""
    low = max(kind.low, 1 if kind.whole else 1e-12) if kind.positive else kind.low
    near = max(low, -3), min(kind.high, 14)
    if kind.whole:
        return st.integers(int(near[0]), int(near[1]))
    halves = st.integers(0, 24).map(lambda count: min(max(count / 2, low), kind.high))
    ends = st.sampled_from([low, kind.high, *["a"] * (low <= 0.75 <= kind.high and kind.formulas)])
    return st.integers(0, 11).flatmap(lambda n: ends if n == 11 else st.floats(*near) if n > 5 else halves)


def values(kind, axes, depth):
    match kind:
        case Number():
            return numbers(kind)
        case Vector():
            several = st.lists(numbers(kind.item), min_size=axes, max_size=axes)
            return several | numbers(kind.item) if kind.scalar else several
        case PointList():
            return st.lists(values(Vector(), min(axes, 2), depth), min_size=kind.fewest, max_size=6)
        case Varying():
            return st.sampled_from(PROFILES)
        case SpinAxis():
            return st.sampled_from(list(DIRECTIONS)) | st.lists(numbers(Number()), min_size=2, max_size=2)
        case VectorProfile():
            return st.lists(st.sampled_from([0, *PROFILES, "sin(t)/9"]), min_size=3, max_size=3)
        case Choice():
            return st.sampled_from(kind.options)
        case Switch():
            return st.booleans()
        case Words():
            return st.text(max_size=5)
        case SampleArray():
            return st.sampled_from([[0.1, -0.2, 0.3], *[[[0, 0.1, 0.2], [0.3, 0, 0]]] * (axes > 1)])
        case SamplePlaces():
            return st.sampled_from([None, None, [[2, 3, 7]], [[2, 2, 9]]])
        case OneOf():
            shapes = [shape for name, shape in kind.options.items() if axes > 1 or name not in FLAT]
            one = st.sampled_from(shapes).flatmap(lambda shape: models(shape, axes, depth + 1))
            return st.lists(one, max_size=2 * (depth < 2)) if kind.several else one
    raise NotImplementedError(kind)


FLAT = ("polygon", "image")


@st.composite
def models(draw, model, axes, depth=0):
    data = {"type": model.type_name()}
    axes = draw(st.sampled_from([2, 3])) if axes == 3 else axes
    unused = [name for pair in model.alternatives for name in draw(st.sampled_from(pair))]
    alternatives = [name for pair in model.alternatives for group in pair for name in group]
    for spec in field_specs(model):
        if spec.name == "data":
            data["data"] = STORED[data["type"]]
        elif spec.name not in (*unused, "enabled", "particle"):
            chosen = (
                spec.info.is_required()
                or spec.name in alternatives
                or (spec.has_dimension and not spec.optional)
            )
            if chosen or draw(st.integers(0, 3)) < 3:
                data[spec.name] = draw(values(spec.kind, axes, depth))
    return data


@st.composite
def scenes(draw, first):
    """A wave, an element of the type `first`, and up to two more."""
    axes = draw(st.integers(TYPES[first].fewest_axes, 3))
    edges = ["wall", "periodic", *["absorbing"] * (axes < 3)]
    grid = {
        "edges": (chosen := [draw(st.sampled_from(edges)) for _ in range(axes)]),
        "size": [draw(st.sampled_from([12, 2] if edge == "periodic" else [12, 13, 1])) for edge in chosen],
    }
    physics = {
        "rule": draw(st.sampled_from(["refined", "paper"])),
        "order": draw(st.sampled_from([None, "symmetric", "alternating", "fixed"])),
        "theta": draw(st.sampled_from(["pi/24", "a/4", 1e-6, "pi/2", 7])),
        "coin": draw(st.sampled_from([None] * 7 + ["hadamard"])),
    }
    others = st.sampled_from([name for name, kind in TYPES.items() if kind.fewest_axes <= axes])
    elements = [{"type": "wave", "formula": "exp(i*x/2)"}]
    for number, name in enumerate([first, *draw(st.lists(others, max_size=2))]):
        element = draw(models(TYPES[name], axes))
        elements.append(element | {"name": f"{number}{element.get('name', '')}"})
    view = {"mode": draw(st.sampled_from(list(VIEWS))), "vector_potential": True, "trace": True}
    setup = {"version": draw(st.sampled_from([2, 1])), "grid": grid, "physics": physics}
    if draw(st.integers(0, 3)) == 3:
        grid |= {"origin": [-1.5] * axes, "cell": 0.7}
        setup |= {
            "units": {"system": draw(st.sampled_from(["lab", "natural"]))},
            "physics": {},
            "run": {"time": 3},
        }
    if TYPES[first].needs_spin or draw(st.integers(0, 5)) == 5:
        setup["physics"] = setup["physics"] | {"spin": True, "rule": "refined", "coin": None}
    try:
        return Scene(**setup, parameters={"a": 0.75}, view=view, elements=elements)
    except SceneError:
        return draw(st.nothing())  # Such as two vectors of different lengths.
