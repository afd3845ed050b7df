"""What gestures need to know of an element, read from its handles so that no type is named."""

from sca_desktop.scene import Element, Motion, Point, ShapedElement, bearing


def ends_of(element: Element) -> list[Point]:
    return [handle.position for handle in element.handles() if handle.role == "end"]


def line_of(element: Element) -> tuple[Point, Point] | None:
    """Its two ends, if it runs from one point to another."""
    ends = ends_of(element)
    return (ends[0], ends[1]) if len(ends) == 2 and ends[0] != ends[1] else None


def is_box(element: Element) -> bool:
    """Whether it is sized by its sides, and not by distances from a point."""
    handles = element.handles()
    return bool(handles) and all(handle.anchor is None for handle in handles)


def landmarks(element: Element) -> list[Point]:
    """The points of it that others snap to."""
    points = [handle.position for handle in element.handles()] if is_box(element) else ends_of(element)
    return [*points, pivot] if (pivot := element.pivot()) else points


def angle_of(element: Element) -> float | None:
    """The direction that it lies or points in, if it has one."""
    if line := line_of(element):
        return bearing(*line)
    for handle in element.handles():
        if handle.role == "aim" and handle.anchor:
            return bearing(handle.anchor, handle.position)
    angle: float | None = getattr(
        element.shape if isinstance(element, ShapedElement) else element, "angle", None
    )
    return angle


def can_move(element: Element) -> bool:
    return not element.locked and element.pivot() is not None


def can_turn(element: Element) -> bool:
    """Whether a turn about its own pivot makes a difference."""
    pivot = element.pivot() or ()
    return len(pivot) > 1 and element.moved(Motion(turn=90, pivot=pivot)) != element.moved(Motion())
