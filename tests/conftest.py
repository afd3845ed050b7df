import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def the_users_settings_are_left_alone(tmp_path_factory):
    os.environ["SCA_DESKTOP_HOME"] = str(tmp_path_factory.mktemp("home"))
