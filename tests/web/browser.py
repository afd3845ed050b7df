"""A real Chromium with no network, and what the tests do to a page in it."""

import os
import shutil
from contextlib import contextmanager

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

from sca_desktop import Simulation
from sca_desktop.simulation import named_pairs

DESKTOP = {"viewport": {"width": 1366, "height": 768}}
PHONE = {
    "viewport": {"width": 360, "height": 740},
    "has_touch": True,
    "is_mobile": True,
    "device_scale_factor": 2,
}
_NAMES = ("chromium", "chromium-browser", "google-chrome")


@contextmanager
def chromium():
    """The system's, or else the one that `playwright install chromium` brings."""
    program = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=["--host-resolver-rules=MAP * ~NOTFOUND"]
        )
        yield browser
        browser.close()


class Visit:
    """An open page, with all that it asked for and complained of."""

    def __init__(self, browser, path, address="", **device):
        self.context = browser.new_context(offline=True, **(DESKTOP | device))
        self.page = self.frame = page = self.context.new_page()
        self.requests, self.complaints, self._url = [], [], path.as_uri()
        page.set_default_timeout(90_000)
        page.on("request", lambda request: self.requests.append(request.url))
        page.on("pageerror", lambda error: self.complaints.append(str(error)))
        page.on("dialog", lambda dialog: (self.complaints.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda one: one.type in ("error", "warning") and self.complaints.append(one.text))
        page.goto(f"{self._url}#{address}")

    def close(self):
        self.context.close()
        assert not self.complaints
        assert all(url.startswith(("file:", "blob:", "data:")) for url in self.requests)

    def __getitem__(self, selector):
        return self.frame.locator(selector)

    def settled(self, cycle=None):
        """Waits until it is paused, and shows what was asked for."""
        at = "" if cycle is None else f'[data-cycle="{cycle}"]'
        self[f'body[aria-busy="false"][data-playing="false"]{at}'].wait_for()
        return self

    def playing(self):
        self['body[data-playing="true"]:not([data-cycle="0"])'].wait_for()
        return self

    @property
    def cycle(self):
        return int(self["body"].get_attribute("data-cycle"))

    @property
    def address(self):
        return self.page.evaluate("location.hash").lstrip("#")

    @property
    def readings(self):
        found = self["output"].evaluate_all("all => all.map((one) => [one.name, one.dataset.value])")
        return {name: float(value) for name, value in found}

    @property
    def screens(self):
        found = self["#screens data"].evaluate_all("all => all.map((one) => [one.dataset.screen, one.value])")
        return {name: np.array(values.split(), float) for name, values in found}


def largest_error(visit, scene, cycle=None):
    """How far the page is from `run`: in a reading, or in a screen over its peak."""
    simulation = Simulation(scene)
    simulation.advance(simulation.snapshot().scene.run.cycles if cycle is None else cycle)
    snapshot, readings = simulation.snapshot(), visit.settled(simulation.cycle).readings
    wanted = {**simulation.detectors, **named_pairs(snapshot.pair.coincidences if snapshot.pair else {})}
    assert set(readings) == set(wanted)
    errors = [abs(readings[name] - value) / max(value, 1) for name, value in wanted.items()]
    for name, text in visit["output"].evaluate_all("all => all.map((one) => [one.name, one.value])"):
        if text.endswith("%") and name in snapshot.shares:
            assert float(text[:-1]) / 100 == pytest.approx(snapshot.shares[name], rel=0.006, abs=2e-4)
    if visit["#wave"].is_visible():
        screens = visit.screens
        assert set(screens) == set(simulation.screens)
        for name, pattern in simulation.screens.items():
            errors.append(np.abs(screens[name] - pattern).max() / max(np.max(pattern), 1e-6))
    return max(errors, default=0.0)
