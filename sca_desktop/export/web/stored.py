"""A set-up that a page cannot step, as a short film with the readings of each frame."""

import math
import tempfile
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from sca_desktop.export.animation import Animation, shots
from sca_desktop.export.moments import spread
from sca_desktop.export.pictures import composition_for, drawn
from sca_desktop.export.sizes import PictureSize
from sca_desktop.export.web.store import Data, Store
from sca_desktop.render import Look
from sca_desktop.scene import Scene, unit_of
from sca_desktop.simulation import Progress, named_pairs

_FRAMES = {1: 161, 2: 121, 3: 81}
_SIZE = PictureSize(760, 540, trimmed=True)
_LOOK = Look(parts=frozenset({"elements", "legend", "scale-bar"}))
_OPTIONS = {"preset": "medium", "crf": "27", "g": "40"}
_SHORTEST_SECONDS, _LONGEST_SECONDS = 3.0, 15.0


def film_data(store: Store, scene: Scene, progress: Progress) -> Data:
    """`Film` of `web/src/data.ts`, for a scene in cells. It needs Qt."""
    from sca_desktop.export.writers.video import H264, video_writer  # slow to import

    cycles = sorted(set(spread(0, scene.run.cycles, _FRAMES[scene.grid.axes])))
    seconds = min(
        max(scene.run.cycles / scene.run.cycles_per_frame / 60, _SHORTEST_SECONDS), _LONGEST_SECONDS
    )
    fps, composition = Fraction(math.ceil(len(cycles) / seconds)), composition_for(scene, _SIZE, _LOOK)
    readings: dict[str, dict[str, list[float]]] = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "film.mp4")
        with video_writer(replace(H264, options=_OPTIONS), path, composition.size, fps) as write:
            for number, shot in enumerate(shots(Animation(scene, cycles), progress)):
                write(number, drawn(composition, [shot]))
                snapshot = shot.frame.snapshot
                pairs = named_pairs(snapshot.pair.coincidences) if snapshot.pair else {}
                for name, value in {**snapshot.detectors, **pairs}.items():
                    course = readings.setdefault(name, {"values": [], "shares": []})
                    course["values"].append(value)
                    course["shares"].append(
                        share if math.isfinite(share := snapshot.shares.get(name, value)) else 0
                    )
        content = path.read_bytes()
    counted = snapshot.detectors if snapshot.pair else {}
    time = unit_of(scene, "cycles").for_span(scene.run.cycles)
    return {
        "blob": store.blob(content),
        "fps": int(fps),
        "size": composition.size,
        "frames": store.shared(cycles),
        "time": {"label": "", "symbol": time.symbol, "factor": time.factor, "offset": 0}
        if scene.units.real
        else None,
        "readings": [
            {
                "name": name,
                "counts": name in counted,
                **{key: store.grid(values, 1e-7) for key, values in course.items()},
            }
            for name, course in readings.items()
        ],
    }
