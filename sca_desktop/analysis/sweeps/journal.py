"""The finished points of a sweep on disk, so that it can resume."""

import json
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from sca_desktop.analysis.sweeps.plan import PointResult, SweepPlan
from sca_desktop.scene import replacing


class Journal:
    """The sweep's fingerprint on the first line, then one line of JSON per point."""

    def __init__(self, path: Path, sweep: SweepPlan) -> None:
        self.path = path
        self._fingerprint = sweep.fingerprint

    def resume(self) -> dict[int, PointResult] | None:
        """The points that an earlier try finished, or None if that was another sweep. Opens the journal."""
        lines = self.path.read_text("ascii", errors="replace").splitlines() if self.path.exists() else []
        same = not lines or lines[0] == self._fingerprint
        results = {}
        for line in lines[1:] if same else []:
            with suppress(ValueError, TypeError):  # a crash can cut the last line short
                result = PointResult(**json.loads(line))
                results[result.index] = result
        with replacing(self.path) as partial:
            partial.write_text(f"{self._fingerprint}\n" + "".join(map(_line, results.values())), "ascii")
        return results if same else None

    def add(self, result: PointResult) -> None:
        """A failed point is left out, so that it is tried again."""
        if not result.error:
            with self.path.open("a", encoding="ascii") as file:
                file.write(_line(result))


def _line(result: PointResult) -> str:
    return json.dumps(asdict(result)) + "\n"
