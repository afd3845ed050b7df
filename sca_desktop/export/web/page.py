"""The page itself: which set-ups it holds, and the one file that it all goes into."""

import hashlib
import html
import json
import re
import zlib
from dataclasses import dataclass
from pathlib import Path

from sca_desktop import __version__
from sca_desktop.export.errors import ExportError
from sca_desktop.export.web.colours import colours_data, views_of
from sca_desktop.export.web.drawing import picture_data
from sca_desktop.export.web.lesson import lesson_data, why_not_judged
from sca_desktop.export.web.stops import Stops, described, sliders_of, stops_of, usual_stops
from sca_desktop.export.web.store import Data, Store, encoded
from sca_desktop.export.web.stored import film_data
from sca_desktop.lattice import (
    Domain,
    Lattice,
    check_capacity,
    in_cells,
    in_order,
    inventory_of,
    lattice_of,
    lattice_warnings,
    starting_state,
    stepped_size,
    wave_warnings,
)
from sca_desktop.scene import (
    PAGE_KEY,
    RESOURCES,
    Fault,
    Scene,
    SceneError,
    parameter_values,
    replacing,
    scene_text,
)
from sca_desktop.simulation import Progress

_MOST_LIVE_CELLS = 1_500_000
_FILM_STOPS = {1: 5, 2: 3, 3: 3}


@dataclass(frozen=True)
class WebPage:
    """A finished page, with what its author should know of it."""

    content: bytes
    setups: int
    remarks: tuple[str, ...]

    @property
    def summary(self) -> str:
        size = len(self.content)
        told = f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{size / 1e3:.0f} kB"
        return f"{told}, with {self.setups:,} setting{'s' * (self.setups != 1)} of the sliders"

    def write(self, path: Path) -> None:
        with replacing(path) as partial:
            partial.write_bytes(self.content)


def why_not_live(scene: Scene) -> str:
    """Why a page must play the scene from stored frames; nothing, if it can run it."""
    cells = in_cells(scene)
    if scene.grid.axes == 3:
        return "it is in 3D"
    if any(part.uses("t") for part in (scene.physics, *(one for one in scene.elements if one.enabled))):
        return "it has formulas in t"
    size = stepped_size(cells)
    return "it has too many cells" if size[0] * size[-1] ** (len(size) - 1) > _MOST_LIVE_CELLS else ""


def stops_for(scene: Scene) -> int:
    """How many stops each slider gets unless more or fewer are asked for."""
    return _FILM_STOPS[scene.grid.axes] if why_not_live(scene) else usual_stops(scene.original)


def page_remarks(scene: Scene, stops: int | None = None) -> list[str]:
    """What the page of a scene will do otherwise than the window. It is known without making the page."""
    scene, cause = scene.original, why_not_live(scene)
    view, found = scene.view, []
    if cause:
        found.append(f"The page plays stored frames of the {view.mode} view, because {cause}.")
    if stops_of(scene, stops or stops_for(scene), bool(cause)).singly:
        found.append("Only one slider at a time can leave its starting value.")
    missing = {
        f"the {view.mode} view": view.mode not in (*views_of(scene), "spin"),
        "paths": bool(view.paths),
        "the trace": view.trace,
    }
    if not cause and (names := [name for name, used in missing.items() if used]):
        found.append(f"The page leaves out {' and '.join(names)}.")
    for number, step in enumerate(scene.lesson, 1):
        if step.goal and (cause := why_not_judged(scene, step.goal)):
            found.append(f"Step {number} {cause}, which works only in the window. The page says so.")
    if any(step.goal and not why_not_judged(scene, step.goal) for step in scene.lesson):
        found.append("Sliders move in steps, so try on the page that each goal can still be reached.")
    return found


def web_page(scene: Scene, stops: int | None, progress: Progress) -> WebPage:
    """The page of a scene, with about so many `stops` to each slider. Stored frames need Qt."""
    scene, live = scene.original, not why_not_live(scene)
    chosen, store = stops_of(scene, stops or stops_for(scene), not live), Store()
    setups: dict[str, Data] = {}
    remarks, lattice, count = page_remarks(scene, stops), None, len(chosen.combinations)
    refused = []
    for number, combination in enumerate(chosen.combinations):
        part = progress.part(number / count, (number + 1) / count)
        part.report(0.0)
        try:
            cells = in_cells(scene.with_parameters(dict(zip(chosen.names, combination, strict=True))))
            check_capacity(domain := Domain.of(cells))
            lattice = lattice_of(cells, domain, 0, lattice)
            setups[chosen.key(combination)] = _setup(store, lattice, live, part)
        except SceneError as error:
            if not number:
                raise
            where = described(chosen.names, combination, parameter_values(scene.parameters))
            refused.append(f"At {where}: {error.faults[0]}")
            setups[chosen.key(combination)] = {"refusal": str(error.faults[0])}
    if refused:
        remarks.append(f"The scene cannot be built at {len(refused)} of the sliders' places. {refused[0]}")
    data = {
        "sliders": _sliders(scene, chosen),
        "view": scene.view.mode,
        "views": views_of(scene) if live else [],
        "colours": colours_data(store, scene) if live else None,
        "lesson": lesson_data(scene, chosen),
        "setups": setups,
    }
    progress.report(1.0)
    return WebPage(_document(scene, data, store).encode(), count - len(refused), tuple(remarks))


def _setup(store: Store, lattice: Lattice, live: bool, progress: Progress) -> Data:
    from sca_desktop.export.web.numbers import run_data  # numba is too slow to import in the window

    psi, warnings = starting_state(lattice)
    faults = in_order([*lattice_warnings(lattice), *warnings, *wave_warnings(lattice)])
    setup = {"warnings": store.shared([_told(lattice.scene, fault) for fault in faults[:3]])}
    if inventory_of(lattice.scene).drives and inventory_of(lattice.scene).detectors:
        setup["note"] = "Each percentage is the rate into the detector, as a share of the rate sent."
    if live:
        return setup | {"run": run_data(store, lattice, psi), "picture": picture_data(store, lattice, psi)}
    return setup | {"film": film_data(store, lattice.scene, progress)}


def _told(scene: Scene, fault: Fault) -> str:
    """A warning for someone who cannot edit the scene."""
    whose = scene.elements[int(fault.place[1])].label if fault.place[:1] == ("elements",) else "The scene"
    return f"{whose}: {fault.cause}"


def _sliders(scene: Scene, stops: Stops) -> list[Data]:
    sliders, found = sliders_of(scene), []
    for name, values, start in zip(stops.names, stops.values, stops.combinations[0], strict=True):
        slider = sliders.get(name)
        label, unit = (slider.label, slider.unit) if slider else ("", "")
        shown = {"label": label or name.replace("_", " "), "unit": unit, "hidden": slider is None}
        found.append({"name": name, "stops": values, "start": values.index(start), **shown})
    return found


def _document(scene: Scene, data: Data, store: Store) -> str:
    folder = RESOURCES / "page"
    try:
        template, script, style = (
            (folder / f"page.{kind}").read_text("utf-8") for kind in ("html", "js", "css")
        )
    except OSError as error:
        raise ExportError("", f"the page's own files are missing from {folder}: {error.strerror}") from None
    index = zlib.compress(json.dumps({**data, "parts": store.parts}, separators=(",", ":")).encode(), 9)
    filling = {
        "version": __version__,
        "title": html.escape(" ".join(scene.title.split()) or "A quantum experiment"),
        "description": html.escape(scene.description),
        "key": PAGE_KEY,
        # In JSON an escape means the same, and nothing can then end the element that holds it.
        "scene": scene_text(scene).replace("<", "\\u003c"),
        "data": "\n".join(map(encoded, [index, *store.blobs])),
        "style": style,
        "script": script,
        "hash": encoded(hashlib.sha256(script.encode()).digest()),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda match: filling[match[1]], template)
