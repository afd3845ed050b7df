"""Records a packet that swings in a harmonic well: it trades position for momentum, and keeps its energy."""

import numpy as np
from matplotlib.figure import Figure

from sca_desktop import Scene, Simulation, TimeSeries

scene = Scene(
    grid={"size": [400], "edges": "wall"},
    run={"cycles": 6000},
    elements=[
        {"type": "packet", "center": [260], "sigma": 16},
        {"type": "potential", "value": "2e-6 * (x - 200)^2"},
    ],
)
series = TimeSeries(every=50)
Simulation(scene).run(observers=series)
position, energy = series.observables["position"][:, 0], series.observables["energy"]
print(f"swings between {position.min():.0f} and {position.max():.0f}")
print(f"energy kept: {np.ptp(energy) < 1e-10}")

figure = Figure()
figure.add_subplot(xlabel="cycle", ylabel="⟨x⟩").plot(series.time, position)
figure.savefig("swing.png")
