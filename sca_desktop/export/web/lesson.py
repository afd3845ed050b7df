"""A scene's lesson as a page steps through it."""

from sca_desktop.export.web.stops import Stops
from sca_desktop.export.web.store import Data
from sca_desktop.lattice import in_cells, inventory_of
from sca_desktop.scene import Goal, Scene, Step, parameter_values

_IN_THE_WINDOW = "so it works only in SCA Desktop's window, which opens this file."


def lesson_data(scene: Scene, stops: Stops) -> list[Data]:
    """`Step` of `web/src/data.ts`, for each step."""
    own = parameter_values(scene.parameters)
    return [_step(scene, step, stops, own | step.values) for step in scene.lesson]


def knows_currents(scene: Scene) -> bool:
    """Whether a page can tell the current into a detector: for one wave only, and not under a coin."""
    return not (scene.physics.spin or scene.physics.coin or inventory_of(scene).markers)


def why_not_judged(scene: Scene, goal: Goal) -> str:
    """Why a page cannot tell whether a goal is reached; nothing, if it can."""
    if goal.tools:
        return "needs drawing"
    inventory = inventory_of(cells := in_cells(scene))
    if knows_currents(cells):
        return ""
    absorbing = {element for element, _ in inventory.sinks}
    passive = {name for name, element in inventory.detectors.items() if element not in absorbing}
    return "reads a current" if inventory.drives and passive.intersection(goal.readings) else ""


def _step(scene: Scene, step: Step, stops: Stops, values: dict[str, float]) -> Data:
    question, goal = step.question, step.goal
    cause = goal and why_not_judged(scene, goal)
    return {
        "title": step.title,
        "text": step.text,
        "stops": [own.index(values[name]) for name, own in zip(stops.names, stops.values, strict=True)],
        "view": step.view,
        "question": question
        and {key: getattr(question, key) for key in ("text", "choices", "answer", "explanation")},
        "goal": goal
        and {
            "text": goal.formula,
            "formula": goal.tree(),
            "hint": goal.hint,
            "sliders": goal.sliders,
            "refusal": cause and f"This step {cause}, {_IN_THE_WINDOW}",
        },
    }
