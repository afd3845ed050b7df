"""Scenes that hold one of everything."""

import io

from PIL import Image

from sca_desktop.scene.document import Scene
from sca_desktop.scene.edits import added
from sca_desktop.scene.element import ELEMENTS
from sca_desktop.scene.geometry import Drag
from sca_desktop.scene.shapes.image import embed

BUILT_IN = {name: kind for name, kind in ELEMENTS.items() if kind.__module__.startswith("sca_desktop.")}
TYPES = {name: kind for name, kind in BUILT_IN.items() if not kind.for_pairs}
"""Those that a scene of one particle may hold."""
DRAWABLE = {name: kind for name, kind in TYPES.items() if getattr(kind, "tool", None)}


def picture_file(picture, format="PNG", **options):
    file = io.BytesIO()
    picture.save(file, format, **options)
    return file.getvalue()


def drawn(name, axes):
    drag = Drag(((10.0, 12.0, 5.0)[:axes], (30.0, 27.0, 15.0)[:axes]))
    return {"type": name, **DRAWABLE[name].drawn(drag)}


def everything(axes):
    scene = Scene(grid={"size": [40] * axes}, parameters={"a": 2, "b": {"value": 1, "min": 0, "max": 3}})
    for name, kind in DRAWABLE.items():
        if kind.fewest_axes <= axes:
            scene = added(scene, drawn(name, axes))
    if axes > 1:
        picture, _ = embed(picture_file(Image.linear_gradient("L").resize((4, 4))))
        holes = [
            {"type": "ellipse", "center": [5, "5*b"], "size": [3, "a"], "angle": 20},
            {"type": "stroke", "points": [[1, 1], [4, 9]], "width": 2},
            {"type": "formula", "where": "x < a and y < t"},
            {"type": "image", "center": [7, 7], "size": [4, 4], "data": picture},
        ]
        shape = {"type": "polygon", "points": [[0, 0], [12, 0], [9, 12]], "minus": holes}
        scene = added(scene, {"type": "potential", "value": "a*x/1000", "shape": shape})
    return scene
