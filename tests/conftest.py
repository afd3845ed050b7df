import os

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the long batteries")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow"):
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(autouse=True)
def examples_do_not_depend_on_earlier_tests(monkeypatch):
    """Hypothesis draws literals from whichever of our modules are loaded, and no setting stops it."""
    monkeypatch.setattr(providers, "_get_local_constants", providers.Constants)


@pytest.fixture(autouse=True, scope="session")
def the_users_settings_are_left_alone(tmp_path_factory):
    os.environ["SCA_DESKTOP_HOME"] = str(tmp_path_factory.mktemp("home"))
