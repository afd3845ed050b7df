"""Which element a click or a rubber band takes."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sca_desktop.gui.canvas.pointer import REACH, MousePosition, Viewpoint
from sca_desktop.render import footprint
from sca_desktop.scene import Scene


def footprints(scene: Scene, viewpoint: Viewpoint) -> list[BaseGeometry]:
    pixel = 1 / viewpoint.scale[0], 1 / viewpoint.scale[1]
    return [footprint(scene, index, viewpoint.panel, pixel) for index in range(len(scene.elements))]


def element_under(scene: Scene, pointer: MousePosition) -> int | None:
    """The nearest thin or small thing within reach; failing that, the smallest area."""
    viewpoint, origin = pointer.viewpoint, np.array([pointer.exact.real, pointer.exact.imag])
    parts, owners = shapely.get_parts(np.array(footprints(scene, viewpoint), object), return_index=True)
    parts = shapely.transform(parts, lambda spots: (spots - origin) * viewpoint.scale)
    distances = shapely.distance(parts, shapely.Point(0, 0))
    ranks = []
    for near in np.flatnonzero(distances <= REACH):
        part, index = parts[near], int(owners[near])
        is_broad = 2 * part.area > REACH * part.length
        measure = part.area if is_broad else distances[near]
        ranks.append((scene.elements[index].locked, is_broad, round(measure, 6), -index))
    return -min(ranks)[-1] if ranks else None


def elements_in_band(scene: Scene, viewpoint: Viewpoint, corner: complex, opposite: complex) -> list[int]:
    """What the band touches, except for locked elements and areas that it lies wholly inside."""
    band = shapely.multipoints([(spot.real, spot.imag) for spot in (corner, opposite)]).envelope
    return [
        index
        for index, covered in enumerate(footprints(scene, viewpoint))
        if not scene.elements[index].locked
        and any(part.intersects(band) and not part.contains(band) for part in shapely.get_parts(covered))
    ]
