"""The beam that passes a point, for fitting a new instrument to it."""

import math

import numpy as np

from sca_desktop.analysis.rays import RaySegment, beam_paths
from sca_desktop.lattice import inventory_of
from sca_desktop.scene import BeamSection, Point, Scene

_SIGMAS_ACROSS = 4.4
"""A Gaussian beam has 99.8% of its probability within this width."""
_SAMPLES = 65


def beam_at(scene: Scene, point: Point) -> BeamSection | None:
    """The nearest beam that covers a point, as wide as it has spread by then, or as other beams allow."""
    segments, at = beam_paths(scene), np.array(point, float)
    found = []
    for segment in segments:
        start, run = np.array(segment.start), np.subtract(segment.end, segment.start)
        if not (length := float(np.linalg.norm(run))):
            continue
        along = min(max(float((at - start) @ run) / length, 0.0), length)
        center, width = start + along * run / length, _width(scene, segment, along)
        if (off := math.dist(center, at)) <= width / 2:
            found.append((round(off, 3), -segment.share, tuple(center.tolist()), (*run / length,), width))
    if not found:
        return None
    beam = BeamSection(*min(found)[2:])
    depth = BeamSection.DEPTH * inventory_of(scene).setting.wavelength
    return BeamSection(
        beam.center, tuple(map(float, beam.way)), min(beam.width, _room(beam, depth, segments))
    )


def _width(scene: Scene, segment: RaySegment, along: float) -> float:
    """Free diffraction of a Gaussian, σ² + (L/kσ)². A line emitter counts as one of its own length."""
    inventory = inventory_of(scene)
    sigmas, k = getattr(scene.elements[segment.source], "sigmas", ()), 0.0
    for launch in inventory.launches:
        k = math.hypot(*launch.k) if launch.element == segment.source else k
    for drive in inventory.drives:
        if drive.element == segment.source:
            sigmas, k = (math.dist(drive.start, drive.end) / 4,), math.tau / drive.wavelength
    reach = (segment.travelled + along) / math.sin(min(k, math.pi / 2))
    return _SIGMAS_ACROSS * max((math.hypot(sigma, reach / sigma) for sigma in sigmas), default=0.0)


def _room(beam: BeamSection, depth: float, segments: list[RaySegment]) -> float:
    """The distance across to the nearest other beam, so that an instrument reaches only halfway to it."""
    steps = np.linspace(0, 1, _SAMPLES)[:, None]
    room = math.inf
    for segment in segments:
        points = segment.start + steps * np.subtract(segment.end, segment.start) - beam.center
        along = points @ beam.way
        across = np.linalg.norm(points - along[:, None] * beam.way, axis=1)[np.abs(along) < depth / 2]
        # One that comes this close is the same beam, or crosses it where no width would help.
        if len(across) and across.min() > depth / 2:
            room = min(room, float(across.min()))
    return room
