"""What a pane of the dock can plot, and what it says when there is nothing to."""

from collections.abc import Collection
from typing import Literal, NamedTuple

from sca_desktop.render import Frame, Plot, bloch_plot, pattern_plot, screens_plot, time_plot
from sca_desktop.simulation import Topic

Subject = Topic | Literal["screens", "plane", "sphere"]


class SubjectText(NamedTuple):
    """A subject's entry in the list of a pane, its tool tip, and what a picture's y axis is called."""

    title: str
    help: str
    quantity: str = ""


SUBJECTS: dict[Subject, SubjectText] = {
    "screens": SubjectText(
        "Screens", "Σ|ψ|² over the cycles so far, along each screen; the value is its peak"
    ),
    "plane": SubjectText(
        "Screen in 3D", "The pattern on a screen that is a plane: the selected one, or the first"
    ),
    "detectors": SubjectText(
        "Detectors", "What each detector holds or, if it absorbs, has taken", "probability"
    ),
    "probability": SubjectText("Probability", "On the grid, absorbed and emitted", "probability"),
    "position": SubjectText("Position ⟨x⟩", "Of the wave that is on the grid", "mean position"),
    "position spread": SubjectText("Spread Δx", "The standard deviation along each axis", "spread"),
    "momentum": SubjectText(
        "Momentum ⟨k⟩", "The kinetic momentum over ħ, whatever the gauge", "mean wave number"
    ),
    "momentum spread": SubjectText("Spread Δk", "The standard deviation along each axis", "spread"),
    "energy": SubjectText("Energy", "Kinetic and potential, per particle or pair", "mean energy"),
    "sphere": SubjectText("Bloch sphere", "The mean spin of the wave that is on the grid, as an arrow"),
    "spin": SubjectText("Spin ⟨σ⟩", "Its three parts, for the wave that is on the grid", "mean spin"),
    "coincidences": SubjectText(
        "Coincidences",
        "The chance of one of two particles in one detector, and the other in another or the same",
        "probability",
    ),
    "entanglement": SubjectText(
        "Entanglement",
        "1 − Tr ρ₁²: 0 for a product of two waves, and ½ for identical particles apart",
        "1 − purity",
    ),
}


def topic_of(subject: Subject) -> Topic:
    """What the run must read. Beside a screen the cheap topics are, so that they are whole when chosen."""
    if subject == "screens" or subject == "plane":
        return "probability"
    return "spin" if subject == "sphere" else subject


def plot_of(subject: Subject, frame: Frame, selected: Collection[str] = ()) -> Plot:
    """The plot of a subject at a frame, or one whose remark says why there is none."""
    snapshot = frame.snapshot
    if subject == "screens":
        plot = screens_plot(snapshot)
        return plot if plot.curves else Plot(remark="The scene has no screen. Press C, and drag one out.")
    if subject == "plane":
        planes = [name for name, pattern in snapshot.screens.items() if pattern.ndim == 2]
        if not planes:
            return Plot(remark="No screen is a plane. In a 3D scene, press C and drag one out.")
        return pattern_plot(snapshot, next((name for name in planes if name in selected), planes[0]))
    if subject in ("coincidences", "entanglement") and not snapshot.pair:
        return Plot(remark="This needs two particles. Start such a scene with File ▸ New.")
    if subject == "coincidences" and snapshot.pair and snapshot.detectors and not snapshot.pair.coincidences:
        return Plot(remark="Coincidences need detectors that do not absorb.")
    if subject in ("detectors", "coincidences") and not snapshot.detectors:
        return Plot(remark="The scene has no detector. Press D, and drag one out.")
    if subject == "energy" and snapshot.scene.physics.coin is not None:
        return Plot(remark="A quantum walk has no Hamiltonian, and so no energy.")
    if subject in ("sphere", "spin") and snapshot.spinor is None:
        return Plot(remark="The particle has no spin. Switch it on in Properties, or draw a magnet.")
    if subject == "sphere":
        return bloch_plot(snapshot, frame.readings)
    if frame.readings is None:
        return Plot()
    return time_plot(subject, frame.readings, snapshot)
