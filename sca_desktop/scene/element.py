"""The base of all elements, and the behaviour that several share."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Literal, Self, TypeVar, get_args

from pydantic import ValidationInfo, model_validator

from sca_desktop.scene.errors import FieldError
from sca_desktop.scene.fields import Flag, OneOrTwo, Position, TextLine, about, is_list, scope_of
from sca_desktop.scene.geometry import Changes, Drag, Handle, Point, midpoint, placed
from sca_desktop.scene.model import Typed
from sca_desktop.scene.protocols import Conversion, LatticeBuilder, Painter, Style
from sca_desktop.scene.region import Everywhere, Region
from sca_desktop.scene.registry import Registry
from sca_desktop.scene.shapes import SHAPES, AnyShape
from sca_desktop.scene.spin import unit_vector

ELEMENTS = Registry("Element", "sca_desktop.scene.elements", group="sca_desktop.elements")
"""The element classes, by type: the built-in ones, and those of installed plug-ins."""

ToolGroup = Literal["sources", "optics", "materials", "fields", "instruments", "notes"]
TOOL_GROUPS: tuple[str, ...] = get_args(ToolGroup)


@dataclass(frozen=True)
class Tool:
    """An element's entry in the toolbar."""

    group: ToolGroup
    hint: str
    """What to do with the mouse, for the status bar."""
    key: str = ""
    """The shortcut of a built-in element. A plug-in gets none, as it could take another command's."""
    rank: int = 50
    """Lower comes first in its group."""
    in_sight: bool = False
    """Whether it has a button of its own, and not a place in its group's menu."""
    icon: Path | None = None
    """A plug-in's SVG file. A built-in element's is resources/icons/TYPE.svg."""
    signed: str = ""
    """The field that starts negative if, in 1D, the element is drawn below the axis."""

    def __post_init__(self) -> None:
        if self.group not in TOOL_GROUPS:
            raise ValueError(f"a tool's group must be one of {', '.join(TOOL_GROUPS)}, got {self.group!r}")


class Element(Typed):
    """The base of everything that is placed in a scene. A subclass's docstring is its help text."""

    tool: ClassVar[Tool]
    fewest_axes: ClassVar[int] = 1
    of_the_lattice: ClassVar[bool] = False
    """Whether it has a meaning only in cells, and none in real units or in the continuum."""
    fits_beams: ClassVar[bool] = False
    """Whether `drawn` is told of the beam that a click lands on. An element that `reports` always is."""
    needs_spin: ClassVar[bool] = False
    """Whether it does nothing to a particle that has no spin."""
    for_pairs: ClassVar[bool] = False
    """Whether it has a meaning only with two particles."""
    restarts: ClassVar[bool] = False
    """Whether a change to it starts the run again."""
    reports: ClassVar[bool] = False
    """Whether results are filed under its name, which must then be given and be unique."""

    name: TextLine = about("What lists and results call it", "")
    enabled: Flag = about("A disabled element stays in the scene and does nothing", True)
    locked: Flag = about("A locked element cannot be moved with the mouse", False)

    @model_validator(mode="after")
    def _fits_the_grid(self, info: ValidationInfo) -> Self:
        if (scope_of(info).axes or 3) < self.fewest_axes:
            raise FieldError("type", f"{self.type} needs a grid of {self.fewest_axes} axes or more")
        if self.of_the_lattice and (scope := scope_of(info)).real:
            raise FieldError(
                "type", f"{self.type} is made of single cells, and has no meaning in {scope.system} units"
            )
        if self.reports and not self.name.strip():
            raise FieldError("name", "is required")
        return self

    @classmethod
    def type_label(cls) -> str:
        """Its type as people read it, such as "Beam splitter"."""
        return cls.type_name().replace("_", " ").capitalize()

    @classmethod
    def noun(cls) -> str:
        """Its type within a sentence."""
        return label.lower() if (label := cls.type_label())[1:].islower() else label

    @property
    def label(self) -> str:
        """What lists call it: its name, else its type."""
        return self.name or self.type_label()

    @property
    def own_wavelength(self) -> float | None:
        """The wavelength that it sends out, if it is a moving source."""
        return None

    def in_cells(self, conversion: Conversion) -> Changes:
        """Its fields in cells, where their declared units alone do not give them. Most elements have none."""
        return {}

    def equivalents(self, conversion: Conversion) -> Changes:
        """Like `restated`, with the alternatives that take the particle's mass to work out."""
        return self.restated()

    def kinetic_at(self, point: Point | None, usual: float) -> float | None:
        """ħ/2m at a place, if it gives the particle another mass there. None stands for the whole grid."""
        return None

    def build(self, lattice: LatticeBuilder) -> None:
        """Does to the lattice what this element stands for."""

    def draw(self, painter: Painter) -> None:
        """Describes its look to `painter`. What is drawn is also what a click can take."""

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        """The fields of the element that a gesture makes."""
        raise NotImplementedError

    def handles(self) -> list[Handle]:
        """The points by which the mouse can reshape it."""
        return []

    def dragged(self, key: str, to: Point) -> Changes:
        """The changes that bring the handle `key` to a point."""
        raise KeyError(key)

    def pivot(self) -> Point | None:
        """The point that it turns about, if it has a place."""
        center: Point | None = getattr(self, "center", None)
        return center


_ElementClass = TypeVar("_ElementClass", bound=type[Element])


def register_element(kind: _ElementClass) -> _ElementClass:
    """The class decorator that makes an element known by its `type`. A taken type raises `ValueError`."""
    if not (isinstance(kind, type) and issubclass(kind, Element)):
        raise TypeError(f"register_element needs a subclass of Element, got {kind!r}")
    ELEMENTS.add(kind.type_name(), kind)
    return kind


def element_types() -> dict[str, type[Element]]:
    """The element classes that have a tool, by type. The others are made by a panel."""
    return {name: kind for name, kind in ELEMENTS.items() if hasattr(kind, "tool")}


def end_handles(start: Point, end: Point) -> list[Handle]:
    return [Handle("start", start, "end", end), Handle("end", end, "end", start)]


def check_ends(start: Point, end: Point) -> None:
    if len(start) != len(end):
        raise FieldError("end", f"must have {len(start)} numbers like start, got {len(end)}")


class MaterialElement(Element):
    """An element that acts on the wave, and may act on only one of two particles."""

    particle: OneOrTwo | None = about(
        "Of two distinguishable particles, the one that feels it; none means both", None
    )


def spin_of(element: Element) -> Point | None:
    """The unit vector of the spin that an element sends out, counts or measures, if it has one."""
    direction = vars(element).get("spin")
    return unit_vector(direction) if isinstance(direction, str | tuple) else None


def particle_of(element: Element) -> int | None:
    """The particle that a source or a material belongs to, or None for an element of both."""
    particle: int | None = vars(element).get("particle")
    return particle


class LineElement(Element):
    """An element between two points. In 1D it stands at one point."""

    style: ClassVar[Style]

    start: Position = about("One end", unit="cells")
    end: Position = about("The other end; in 1D it may be left out", unit="cells")

    @classmethod
    def completed(cls, data: dict[str, Any]) -> dict[str, Any]:
        if data.get("end") is None and is_list(data.get("start")) and len(data["start"]) == 1:
            return data | {"end": data["start"]}
        return data

    @model_validator(mode="after")
    def _same_axes(self) -> Self:
        check_ends(self.start, self.end)
        return self

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    def draw(self, painter: Painter) -> None:
        painter.line([self.start, self.end], self.style)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        if len(drag.start) == 1:
            return {"start": drag.end, "end": drag.end}
        drag = drag.at_least(2 * round(min(60, drag.room / 6)) * math.sqrt(2), 45)
        return {"start": drag.start, "end": drag.end}

    def handles(self) -> list[Handle]:
        return end_handles(self.start, self.end) if len(self.start) > 1 or self.length else []

    def dragged(self, key: str, to: Point) -> Changes:
        return {key: placed(getattr(self, key), to)}

    def pivot(self) -> Point:
        return midpoint(self.start, self.end)


class ShapedElement(Element):
    """A material or an instrument that can take any shape."""

    style: ClassVar[Style]

    shape: AnyShape | None = about("Where it is; none means the whole grid", None)

    @property
    def region(self) -> Region:
        return Everywhere() if self.shape is None else self.shape

    def draw(self, painter: Painter) -> None:
        painter.area(self.region, self.style)

    @classmethod
    def drawn(cls, drag: Drag) -> Changes:
        return {"shape": {"type": drag.shape, **SHAPES[drag.shape].drawn(drag)}}

    def handles(self) -> list[Handle]:
        return self.shape.handles() if self.shape else []

    def dragged(self, key: str, to: Point) -> Changes:
        return {"shape": self.shape.dragged(key, to)} if self.shape else {}

    def pivot(self) -> Point | None:
        return tuple((low + high) / 2 for low, high in self.region.bounds()) or None
