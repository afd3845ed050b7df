import pytest

from sca_desktop.paper.runs import Runs


@pytest.fixture(scope="package")
def runs():
    """One set of runs for all of these tests, so that each experiment is made once."""
    return Runs()
