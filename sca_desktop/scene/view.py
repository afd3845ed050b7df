"""How a scene is shown."""

from typing import Annotated

from sca_desktop.scene.fields import Choice, Number, about
from sca_desktop.scene.model import Model

VIEWS = ("probability", "phase", "real")


class View(Model):
    mode: Annotated[str, Choice(VIEWS)] = about("What the picture shows", "probability")
    brightness: Annotated[float, Number(low=0.01, high=1000, formulas=False)] = about(
        "Above 1 brings out faint parts", 1.0
    )
