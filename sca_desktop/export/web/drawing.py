"""What a page draws over the wave of one set-up, as plain shapes and labels with their colours."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from sca_desktop.analysis import beam_paths, fraunhofer_curve, hits_per_sum
from sca_desktop.export.web.store import Data, Store
from sca_desktop.lattice import Lattice, PairLattice, inventory_of, probability
from sca_desktop.render import (
    DARK,
    LINES_AND_FILLS,
    Frame,
    Lines,
    Mark,
    Panel,
    Renderer,
    Series,
    Theme,
    axis_of,
    band_beside,
    carried_marks,
    element_marks,
    emitted_amplitude,
    height_labels,
    theme_on,
)
from sca_desktop.scene import Scene, Style, Unit, unit_of
from sca_desktop.simulation import PairSnapshot, Snapshot, as_one_wave

_STEADY = {Series.POTENTIAL, Series.WELL, Series.ENERGY, Series.LEVEL, Series.STATE, Series.VECTOR_POTENTIAL}
_OVERLAY_OPACITIES = {Series.POTENTIAL: 0.3, Series.WELL: 0.45, Series.VECTOR_POTENTIAL: 0.55}
_DISABLED = 0.3
_MANY_PARTS = 60
_DETAIL = 4000
"""Places are kept to this share of a panel."""


def ground_theme(scene: Scene) -> Theme:
    """The theme that suits the ground of the scene's colours. A page uses it for its curves too."""
    return theme_on(Panel("grid", "", (0, 0, 1, 1), ("", ""), None), scene.view, DARK)


def picture_data(store: Store, lattice: Lattice, psi: NDArray[np.complex128]) -> Data:
    """`Picture` of `web/src/data.ts`."""
    frame = Renderer().render(_first_snapshot(lattice, psi))
    scene, time = frame.snapshot.scene, unit_of(lattice.scene, "cycles")
    return {
        "panels": [_Sheet(store, frame, index).data() for index in range(len(frame.panels))],
        "length": _unit("", unit_of(scene, "cells")),
        "time": _unit("", time.for_span(scene.run.cycles)) if time.physical or scene.units.real else None,
        "theta": float(scene.physics.theta),
        "expected": emitted_amplitude(scene),
        "identical": bool(scene.physics.exchange_sign),
    }


def _first_snapshot(lattice: Lattice, psi: NDArray[np.complex128]) -> Snapshot:
    view = lattice.scene.view.model_copy(update={"mode": "probability", "trace": False})
    scene, pair, wave = lattice.scene.model_copy(update={"view": view}), None, psi[lattice.domain.grid_index]
    wave = np.ascontiguousarray(as_one_wave(wave) if scene.physics.spin else wave)
    if isinstance(lattice, PairLattice):
        pair = PairSnapshot({}, tuple(line.grid_fields for line in lattice.lines), lattice.interaction)
    return Snapshot(scene, 0, wave, probability(wave), 0.0, 0.0, {}, {}, lattice.grid_fields, pair=pair)


def _unit(label: str, unit: Unit) -> Data:
    return {"label": label, "symbol": unit.symbol, "factor": unit.factor, "offset": unit.offset}


class _Sheet:
    """The maker of one panel's data."""

    def __init__(self, store: Store, frame: Frame, index: int) -> None:
        self._store, self._frame, self._panel = store, frame, frame.panels[index]
        self._scene, self._lines = frame.snapshot.scene, frame.lines.get(index, ())
        self._theme = ground_theme(self._scene)
        self._low, high = np.reshape(self._panel.extent, (2, 2))
        self._grain = (high - self._low) / _DETAIL

    def data(self) -> Data:
        panel, scene, energy = self._panel, self._scene, self._frame.energy
        axes = [axis_of(scene, name) for name in panel.labels]
        if energy and panel.plane:
            axes[1] = energy.reading(scene)
        steady = [lines for lines in self._lines if lines.series in _STEADY]
        groups = [list(self._guides()), *([self._curve(lines)] for lines in steady if len(lines.paths))]
        marks = element_marks(scene, panel)
        for element, own in zip(scene.elements, marks, strict=True):
            groups.append([self._shape(mark, 1.0 if element.enabled else _DISABLED) for mark in own])
        if panel.kind == "joint":
            groups.append([self._shape(mark, 0.6) for mark in carried_marks(scene, panel)])
        density = next((lines for lines in self._lines if lines.series is Series.PROBABILITY), None)
        return self._store.shared(
            {
                "kind": panel.kind,
                "extent": panel.extent,
                "detail": _DETAIL,
                "axes": [_unit(*axis) for axis in axes],
                "shapes": [self._store.shared(group) for group in groups if group],
                "names": self._store.shared(list(self._names(marks))),
                "bands": [self._store.shared(band) for band in self._bands()],
                "key": [[one.label, self._theme.colours[one.series]] for one in steady if one.label],
                "base": density.base if density else 0.0,
                "crowded": any(one.series is Series.STATE for one in steady),
            }
        )

    def _path(self, points: Any) -> list[int]:
        """Each point as whole steps of the panel's detail from the one before."""
        line = shapely.get_coordinates(points) if isinstance(points, BaseGeometry) else np.asarray(points)
        line = (np.nan_to_num(line) - self._low) / self._grain
        if len(line) > 4:
            line = shapely.get_coordinates(
                shapely.simplify(shapely.linestrings(line), 1, preserve_topology=False)
            )
        steps = np.diff(np.rint(line.clip(-1e8, 1e8)).astype(int), axis=0, prepend=0)
        return list(map(int, steps.ravel()))

    def _paths(self, geometry: BaseGeometry) -> list[list[int]]:
        parts = shapely.get_parts(shapely.get_parts(geometry))
        solid = shapely.get_dimensions(parts) == 2
        return [self._path(line) for line in (*shapely.get_rings(parts[solid]), *parts[~solid])]

    def _tint(self, what: Style | Series, opacity: float = 1.0) -> str:
        return f"{self._theme.colours[what]}{round(255 * opacity):02x}"

    def _guides(self) -> Iterator[Data]:
        plane, shown = self._panel.plane, self._scene.view.guides and self._panel.square_cells
        for segment in beam_paths(self._scene) if plane and shown else ():
            tint = self._tint(Style.SOURCE, 0.16 + 0.26 * math.sqrt(segment.share))
            yield {"form": "line", "paths": [self._path([segment.start, segment.end])], "stroke": tint}

    def _curve(self, lines: Lines) -> Data:
        on_curves = self._panel.kind == "curves"
        tint = self._tint(lines.series, 1.0 if on_curves else _OVERLAY_OPACITIES.get(lines.series, 1.0))
        paths: Iterable[Any] = lines.paths
        shape = {"form": "line", "stroke": tint, "width": 1.6 if on_curves else 1.0}
        if lines.filled:
            base = round(float((lines.base - self._low[1]) / self._grain[1]))
            shape |= {"form": "curve", "fill": self._tint(lines.series, 0.25), "base": base}
        return shape | {"paths": [self._path(path) for path in paths]}

    def _shape(self, mark: Mark, opacity: float) -> Data:
        look, on_curves = LINES_AND_FILLS[mark.style], self._panel.kind == "curves"
        shape: dict[str, Data] = {
            "form": mark.form,
            "paths": self._paths(mark.geometry),
            "stroke": self._tint(mark.style, opacity),
        }
        if mark.style in (Style.POTENTIAL, Style.WELL) and on_curves and mark.form in ("area", "rim"):
            return shape | {"form": "foot"}
        match mark.form:
            case "text":
                return shape | {"text": mark.text, "size": mark.size}
            case "line":
                return shape | {"width": look.line, "dashes": look.dashes, "cased": True}
            case "rim":
                rim = shape | {"stroke": self._tint(mark.style, 0.45 * opacity), "dashes": (6, 4)}
                if mark.stipple:
                    dots = {
                        "shape": mark.stipple.inside.shape,
                        "grid": self._store.grid(mark.stipple.inside, 1),
                    }
                    rim |= {"stipple": dots, "fill": self._tint(mark.style, max(look.fill, 0.4) * opacity)}
                return rim
            case "area" if shapely.get_num_geometries(mark.geometry) > _MANY_PARTS:
                return shape | {"stroke": None, "fill": self._tint(mark.style, max(look.fill, 0.4) * opacity)}
            case "area":
                solid = f"{self._theme.solid}{round(255 * (0.6 if on_curves else 1.0)):02x}"
                fill = solid if look.fill == 1 else self._tint(mark.style, look.fill * opacity)
                style = {"width": look.outline, "dashes": look.outline_dashes, "fill": fill}
                return shape | style | {"texture": None if on_curves else look.texture}
        return shape

    def _names(self, marks: list[tuple[Mark, ...]]) -> Iterator[Data]:
        """The instruments' names, and the potentials' values."""
        inventory = inventory_of(self._scene)
        texts = height_labels(self._scene) if self._panel.square_cells else {}
        for index, (element, own) in enumerate(zip(self._scene.elements, marks, strict=True)):
            is_hill = own and own[0].form == "area" and own[0].style in (Style.POTENTIAL, Style.WELL)
            if own and (element.reports or (is_hill and index in texts)):
                left, bottom, right, top = own[0].geometry.bounds
                yield {
                    "text": element.name if element.reports else texts[index],
                    "box": self._path([(left, bottom), (right, top)]),
                    "colour": self._tint(own[0].style),
                    "reads": index in inventory.detectors.values(),
                }

    def _bands(self) -> Iterator[Data]:
        scene = self._scene
        for name, note in inventory_of(scene).screens.items() if self._panel.kind == "grid" else ():
            points = round(math.floor(math.dist(note.start, note.end) / note.spacing + 1e-9)) + 1
            if band := band_beside(self._panel.extent, note.start, note.end, points, note.spacing):
                curve = fraunhofer_curve(scene, name, points)
                yield {
                    "name": name,
                    **{
                        key: one.round(4).tolist()
                        for key, one in zip(("start", "step", "rise"), band, strict=True)
                    },
                    "crossing": note.spacing * float(scene.physics.theta),
                    "hits": hits_per_sum(scene, name) if note.particles else 0.0,
                    "curve": None if curve is None else self._store.grid(curve, 2e-3),
                }
