"""What a scene of two particles may hold, and what needs two."""

from collections.abc import Iterator, Sequence

from sca_desktop.scene.element import Element, MaterialElement, particle_of
from sca_desktop.scene.errors import Fault, Place
from sca_desktop.scene.settings import Grid, Physics
from sca_desktop.scene.source import InitialState, Source

_NEEDS_TWO = "needs two particles; set physics.particles to 2"


def pair_fault(grid: Grid, physics: Physics, elements: Sequence[Element]) -> Fault | None:
    """The first thing in a scene that does not suit its number of particles."""
    two = physics.particles == 2
    for name, cause in _of_two(grid, physics) if two else _of_one(physics):
        return Fault(("physics", name), cause)
    for index, element in enumerate(elements):
        for place, cause in _among_two(element, physics) if two else _alone(element):
            if element.enabled:
                return Fault(("elements", index, *place), cause)
    return None


def next_particle(elements: Sequence[Element]) -> int:
    """The particle for a new source: the second, if only the first has a wave."""
    sources = (one for one in elements if isinstance(one, InitialState) and one.enabled and not one.is_joint)
    return 2 if {one.particle for one in sources} == {1} else 1


def suits_particles(kind: type[Element], particles: int) -> bool:
    """Whether a type of element can be in a scene of so many particles."""
    emits = issubclass(kind, Source) and not issubclass(kind, InitialState)
    return not (emits if particles == 2 else kind.for_pairs)


def _of_one(physics: Physics) -> Iterator[tuple[str, str]]:
    if physics.exchange_sign:
        yield "statistics", _NEEDS_TWO
    if physics.mass_ratio != 1:
        yield "mass_ratio", _NEEDS_TWO


def _of_two(grid: Grid, physics: Physics) -> Iterator[tuple[str, str]]:
    if grid.axes != 1:
        yield "particles", f"two particles need a grid of one axis, and this has {grid.axes}"
    if physics.rule == "paper":
        yield "rule", "the paper rule is for one particle, not two"
    if physics.coin is not None:
        yield "coin", "a coin is for one particle, not two"
    if physics.mass_ratio != 1 and physics.exchange_sign:
        yield "mass_ratio", f"must be 1 for {physics.statistics}, which are identical"
    for (name, *_), value in physics.leaves():
        if "t" in value.formula.names:
            yield str(name), "cannot depend on t with two particles"


def _alone(element: Element) -> Iterator[tuple[Place, str]]:
    if element.for_pairs:
        yield ("type",), f"{element.type} {_NEEDS_TWO}"
    if particle_of(element) == 2:
        yield ("particle",), f"2 {_NEEDS_TWO}"
    if isinstance(element, InitialState) and element.is_joint:
        yield (), f"a state in x1 and x2 {_NEEDS_TWO}"


def _among_two(element: Element, physics: Physics) -> Iterator[tuple[Place, str]]:
    if not suits_particles(type(element), 2):
        yield ("type",), f"{element.type} sends ever more particles, so it cannot be used with two"
    if isinstance(element, MaterialElement) and element.particle and physics.exchange_sign:
        yield ("particle",), f"{physics.statistics} are identical, so nothing can act on only one of them"
    if vars(element).get("heading", "any") != "any":
        yield ("heading",), "must be any with two particles"
    if vars(element).get("theta") is not None and not particle_of(element) and physics.mass_ratio != 1:
        yield ("theta",), "cannot serve two particles of different masses; give the mass, or one particle"
