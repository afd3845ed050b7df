import warnings

import pytest

from sca_desktop import export_scene
from tests.web.browser import Visit, chromium


@pytest.fixture(scope="module")
def browser():
    """For one module only, as Playwright keeps an event loop running that other tests cannot share."""
    with chromium() as browser:
        yield browser


@pytest.fixture
def exported(tmp_path):
    def export(scene, **options):
        with warnings.catch_warnings(action="ignore"):
            return export_scene(scene, tmp_path / "page.html", **options)

    return export


@pytest.fixture
def visit(browser):
    """Opens a page. The test fails if that asks for the network, or writes an error to the console."""
    visits = []

    def open_page(path, address="", **device):
        visits.append(Visit(browser, path, address, **device))
        return visits[-1]

    yield open_page
    for one in visits:
        one.close()
