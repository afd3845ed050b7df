"""What a pane of the dock can plot, and what it says when there is nothing to."""

from typing import Literal, NamedTuple

from sca_desktop.render import Frame, Plot, screens_plot, time_plot
from sca_desktop.simulation import Topic

Subject = Topic | Literal["screens"]


class SubjectText(NamedTuple):
    """A subject's entry in the list of a pane, its tool tip, and what a picture's y axis is called."""

    title: str
    help: str
    quantity: str = ""


SUBJECTS: dict[Subject, SubjectText] = {
    "screens": SubjectText(
        "Screens", "Σ|ψ|² over the cycles so far, along each screen; the value is its peak"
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
    "energy": SubjectText("Energy", "Kinetic and potential, per particle", "mean energy"),
}


def plot_of(subject: Subject, frame: Frame) -> Plot:
    """The plot of a subject at a frame, or one whose remark says why there is none."""
    snapshot = frame.snapshot
    if subject == "screens":
        plot = screens_plot(snapshot)
        return plot if plot.curves else Plot(remark="The scene has no screen. Press C, and drag one out.")
    if subject == "detectors" and not snapshot.detectors:
        return Plot(remark="The scene has no detector. Press D, and drag one out.")
    if subject == "energy" and snapshot.scene.physics.coin is not None:
        return Plot(remark="A quantum walk has no Hamiltonian, and so no energy.")
    if frame.readings is None:
        return Plot()
    return time_plot(subject, frame.readings, snapshot)
