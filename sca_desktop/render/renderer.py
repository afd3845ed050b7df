"""Turns the snapshots of one run into frames."""

from collections.abc import Iterable
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sca_desktop.render.frame import Frame, Lines, Panel, Plane, Volume
from sca_desktop.render.layout import panels_of, summed_axis
from sca_desktop.render.theme import Series
from sca_desktop.render.wave import curves, pairs
from sca_desktop.render.wave.momentum import MomentumRange
from sca_desktop.render.wave.overlays import Overlays, cut
from sca_desktop.render.wave.scale import ColourScale, emitted_amplitude, typical_peak
from sca_desktop.render.wave.shading import Image, Magnitudes, Shader, magnitudes
from sca_desktop.render.wave.spacetime import MOST_COLUMNS, DiagramRows, strongest
from sca_desktop.render.wave.spin import shows_spin, without_common_phase
from sca_desktop.scene import COORDINATES, View
from sca_desktop.simulation import Snapshot

_TITLES = {"wave": "|ψ|²", "exposure": "Mean |ψ|²", "momentum": "|ψ(k)|²"}


def keeps_exposure(view: View) -> bool:
    """Whether a run must keep its exposure for this view."""
    return view.mode == "exposure"


class Renderer:
    """The maker of one run's frames from its snapshots.

    It remembers the colour scale, the space-time diagram and the trace of the peak.
    With `hold_scale` the scale is that of the first frame, unless `calibrate` has chosen one.
    """

    def __init__(self, hold_scale: bool = False) -> None:
        self._hold = hold_scale
        self.reset()

    def reset(self) -> None:
        self._scales: dict[tuple[str, bool], ColourScale] = {}
        self._history = DiagramRows()
        self._spin_history = DiagramRows(), DiagramRows()
        self._overlays = Overlays()
        self._highest_potential = 0.0
        self._momenta = MomentumRange()

    def calibrate(self, snapshots: Iterable[Snapshot]) -> None:
        """Chooses the scale to hold from some moments of a clip; a dozen, evenly spread, are enough."""
        for snapshot in snapshots:
            for name, amplitude in _amplitudes(snapshot).items():
                self._scale(name, snapshot).sample(amplitude, snapshot, emitted_amplitude(snapshot.scene))
                if name == "momentum":
                    self._momenta.follow(snapshot, amplitude)

    def remember(self, snapshot: Snapshot) -> None:
        """Gives the space-time diagram a moment between two frames."""
        with np.errstate(all="ignore"):
            amplitudes = _amplitudes(snapshot)
            shown = "exposure" if "exposure" in amplitudes else "wave"
            panel = panels_of(snapshot.scene, snapshot.cycle)[-1]
            self._add_row(
                snapshot, panel, amplitudes[shown], self._shader(shown, amplitudes[shown], snapshot)
            )

    def forget_future(self) -> None:
        """The run has been changed, so what an earlier pass found later on no longer holds."""
        for history in self._history, *self._spin_history:
            history.forget_future()

    def render(self, snapshot: Snapshot) -> Frame:
        # A faint tail underflows, and a wave that has blown up must still give a picture.
        with np.errstate(all="ignore"):
            return self._render(snapshot)

    def _render(self, snapshot: Snapshot) -> Frame:
        amplitudes = _amplitudes(snapshot)
        shaders = {name: self._shader(name, amplitude, snapshot) for name, amplitude in amplitudes.items()}
        shown = "exposure" if "exposure" in amplitudes else "wave"
        panels = panels_of(snapshot.scene, snapshot.cycle)
        if (spectrum := amplitudes.get("momentum")) is not None:
            if snapshot.cycle == 0 and not self._hold:
                self._momenta = MomentumRange()
            self._momenta.follow(snapshot, spectrum)
            panels = *panels[:-1], self._momenta.panel(panels[-1], spectrum.shape)
            amplitudes["momentum"] = spectrum[self._momenta.window(spectrum.shape)]
        self._overlays.follow(snapshot, amplitudes["wave"])
        if snapshot.pair:
            return self._pair_frame(snapshot, panels, amplitudes, shaders, shown)
        images: list[Image | None] = []
        lines: dict[int, list[Lines]] = {}
        volume = None
        for index, panel in enumerate(panels):
            name = shown if panel.plane else "momentum" if "momentum" in amplitudes else "projection"
            lines[index] = self._overlays.on(panel, snapshot, shaders["wave"])
            if panel.kind == "spacetime":
                images.append(self._diagram(snapshot, panel, amplitudes[shown], shaders[shown]))
            elif panel.kind == "curves":
                images.append(None)
                crowded = any(one.series is Series.STATE for one in lines[index])
                height = self._overlays.wave_height
                lines[index] += _curves(snapshot, name, amplitudes[name], shaders[name], crowded, height)
            elif panel.kind == "volume":
                images.append(None)
                volume = Volume(amplitudes[shown], shaders[shown].scale)
            elif panel.plane and shows_spin(snapshot):
                waves = np.stack([cut(wave, panel.plane) for wave in snapshot.waves], dtype=np.complex64)
                images.append(shaders[name].spin_image(waves, cut(amplitudes[name], panel.plane)))
            elif panel.plane:
                psi, amplitude = cut(snapshot.psi, panel.plane), cut(amplitudes[name], panel.plane)
                images.append(shaders[name].image(psi, amplitude))
            else:
                images.append(shaders[name].density(amplitudes[name]))
        explained = "momentum" if "momentum" in amplitudes else shown
        shader = shaders[explained]
        legend = shader.spin_legend() if shows_spin(snapshot) else shader.legend(_TITLES[explained])
        return Frame(
            snapshot, panels, tuple(images), legend, lines, energy=self._overlays.energy_axis, volume=volume
        )

    def _pair_frame(
        self,
        snapshot: Snapshot,
        panels: tuple[Panel, ...],
        amplitudes: dict[str, Magnitudes],
        shaders: dict[str, Shader],
        shown: str,
    ) -> Frame:
        assert snapshot.pair
        name = "momentum" if "momentum" in amplitudes else shown
        highest = self._highest_potential if snapshot.cycle else 0.0
        below, axis, self._highest_potential = pairs.potential_curves(snapshot, highest)
        each = pairs.marginals(amplitudes[shown])
        densities = pairs.density_curves(snapshot, each, shaders["densities"], shown == "exposure")
        lines = {0: below + densities, 1: []}
        if name == "momentum":
            image = shaders[name].density(amplitudes[name])
        else:
            image = shaders[name].image(snapshot.psi, amplitudes[name])
            plane = replace(panels[1], kind="grid", plane=Plane((0.0, 0.0), (0, 1)))
            lines[1] = self._overlays.on(plane, snapshot, shaders["wave"])
            # Where a potential has contours, they are those of the whole.
            if snapshot.scene.view.potential_lines and all(one.series is not Series.WELL for one in lines[1]):
                lines[1] += pairs.interaction_contours(snapshot.pair.interaction)
        return Frame(snapshot, panels, (None, image), shaders[name].legend(_TITLES[name]), lines, energy=axis)

    def _scale(self, name: str, snapshot: Snapshot) -> ColourScale:
        exposed = name != "wave" and keeps_exposure(snapshot.scene.view)
        return self._scales.setdefault((name, exposed), ColourScale(self._hold, fades=not exposed))

    def _shader(self, name: str, amplitude: Magnitudes, snapshot: Snapshot) -> Shader:
        view, expected = snapshot.scene.view, emitted_amplitude(snapshot.scene)
        if (name == "exposure" or (name == "densities" and keeps_exposure(view))) and not self._hold:
            # A mean over the run is smooth by itself.
            return Shader(view, max(typical_peak(amplitude), expected) or 1.0)
        return Shader(view, self._scale(name, snapshot).follow(amplitude, snapshot, expected))

    def _add_row(self, snapshot: Snapshot, panel: Panel, amplitude: Magnitudes, shader: Shader) -> None:
        line: NDArray[Any] = amplitude if keeps_exposure(shader.view) else snapshot.psi
        # Each row keeps the scale of its own time, as the curves showed it.
        self._history.add(snapshot, line / shader.scale, panel.extent[3])
        if snapshot.spinor is not None:
            spinor = without_common_phase(snapshot.spinor[:, strongest(amplitude, MOST_COLUMNS)])
            for history, part in zip(self._spin_history, spinor, strict=True):
                history.add(snapshot, part / shader.scale, panel.extent[3])

    def _diagram(self, snapshot: Snapshot, panel: Panel, amplitude: Magnitudes, shader: Shader) -> Image:
        self._add_row(snapshot, panel, amplitude, shader)
        if shows_spin(snapshot):
            waves = np.stack([history.rows() for history in self._spin_history])
            return Shader(shader.view, 1.0).spin_image(waves, np.hypot(*magnitudes(waves)))
        rows = self._history.rows()
        return Shader(shader.view, 1.0).image(rows, magnitudes(rows))


def _amplitudes(snapshot: Snapshot) -> dict[str, Magnitudes]:
    """The roots of the densities that the view shows. Each has a scale of its own."""
    scene, psi = snapshot.scene, snapshot.psi
    found = {"wave": magnitudes(psi)}
    if keeps_exposure(scene.view) and snapshot.exposure is not None and snapshot.cycle:
        found["exposure"] = np.sqrt(np.divide(snapshot.exposure, snapshot.cycle, dtype=np.float32))
    if snapshot.pair:
        found["densities"] = pairs.marginals(found.get("exposure", found["wave"])).max(axis=0)
    if scene.view.mode == "momentum":
        spectra = (np.fft.fftn(wave.astype(np.complex64), norm="ortho") for wave in snapshot.waves)
        spectrum = np.fft.fftshift(reduce(np.hypot, map(magnitudes, spectra)))
        found["momentum"] = _summed(spectrum, summed_axis(scene)) if psi.ndim == 3 else spectrum
    elif psi.ndim == 3 and scene.view.projection in COORDINATES:
        found["projection"] = _summed(found.get("exposure", found["wave"]), summed_axis(scene))
    return found


def _summed(amplitude: Magnitudes, axis: int) -> Magnitudes:
    kept = ("zy", "zx", "yx")[axis]
    return np.asarray(np.sqrt(np.einsum(f"zyx,zyx->{kept}", amplitude, amplitude)))


def _curves(
    snapshot: Snapshot, name: str, amplitude: Magnitudes, shader: Shader, crowded: bool, height: float | None
) -> list[Lines]:
    # Among levels, the height at which the wave stands is taken for its energy.
    if crowded and not amplitude.any():
        return []
    if crowded and height is not None and shader.view.mode in ("probability", "exposure"):
        density = curves.density_curve(amplitude, shader, f"{_TITLES[name]}, at its mean energy")
        return [curves.standing_on(density, height)]
    density = curves.density_curve(amplitude, shader, _TITLES[name] + ", on its own scale" * crowded)
    if name == "momentum":
        return [curves.against_k(density, len(amplitude), len(snapshot.psi))]
    if shows_spin(snapshot):
        return curves.spin_curves(snapshot.waves, amplitude, shader)
    if shader.view.mode in ("current", "exposure") or (crowded and shader.view.mode == "probability"):
        return [density]
    return [*curves.part_curves(snapshot.psi, shader), density]
