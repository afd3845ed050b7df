import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if sys.platform == "win32":
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the long batteries")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow"):
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(scope="session")
def qapp(qapp):
    """Offscreen, Qt finds the system's fonts only on Linux, and tests of layout need one that they know."""
    from sca_desktop.render.painting.offscreen import use_own_font

    use_own_font(qapp, 9)
    return qapp


@pytest.fixture(autouse=True)
def examples_do_not_depend_on_earlier_tests(monkeypatch):
    """Hypothesis draws literals from whichever of our modules are loaded, and no setting stops it."""
    monkeypatch.setattr(providers, "_get_local_constants", providers.Constants)


@pytest.fixture(autouse=True, scope="session")
def the_users_settings_are_left_alone(tmp_path_factory):
    os.environ["SCA_DESKTOP_HOME"] = str(tmp_path_factory.mktemp("home"))
