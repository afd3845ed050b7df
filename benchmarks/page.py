"""Time exported pages in Chromium, and print their table of docs/speed.md as Markdown.

python -m benchmarks.page
"""

import sys
import tempfile
import time
from pathlib import Path

from sca_desktop import export_scene, load_scene
from sca_desktop.lattice import in_cells
from tests.web.browser import Visit, chromium

TARGET = 0.95
"""Of the opening scene's usual speed."""
SCENES = ("gallery/double-slit", "gallery/mach-zehnder", "gallery/stern-gerlach", "textbook/barrier")
PLAY = """async (last) => {
  const frame = () => new Promise(requestAnimationFrame), cycle = () => Number(document.body.dataset.cycle);
  document.getElementById("play").click();
  while (cycle() < last / 20) await frame();
  const [first, start] = [cycle(), performance.now()];
  let frames = 0;
  for (; cycle() < 0.9 * last && performance.now() - start < 8000; frames++) await frame();
  const seconds = (performance.now() - start) / 1000;
  return [(cycle() - first) / seconds, frames / seconds];
}"""


def measure(browser, name, path):
    """The speed of playing over the scene's usual one, frames a second, and seconds to the outcome."""
    scene = load_scene(name)
    run = in_cells(scene).run
    visit = Visit(browser, export_scene(scene, path, stops=1), "cycle=0").settled(0)
    speed, frames = visit.page.evaluate(PLAY, run.cycles)
    visit["#reset"].click()
    visit.settled(0)
    start = time.perf_counter()
    visit.page.keyboard.press("End")
    visit.settled(run.cycles).close()
    return speed / (60 * run.cycles_per_frame), frames, time.perf_counter() - start


if __name__ == "__main__":
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        found = {name: measure(browser, name, Path(folder, "page.html")) for name in SCENES}
    print(
        "| page | of its usual speed | frames a second | seconds to the outcome |\n| --- | --- | --- | --- |"
    )
    for name, (share, frames, seconds) in found.items():
        print(f"| `{name}` | {share:.2f} | {frames:.0f} | {seconds:.1f} |")
    sys.exit(found[SCENES[0]][0] < TARGET)
