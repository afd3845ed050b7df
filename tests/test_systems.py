"""The pins on each supported system, and the workflow that would run the tests there."""

import os
import re
import subprocess
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[1]
SYSTEMS = (
    "x86_64-pc-windows-msvc",
    "aarch64-apple-darwin",
    "x86_64-manylinux_2_34",
    "aarch64-manylinux_2_39",
)
PYTHONS = ("3.11.5", "3.12", "3.13", "3.14", "3.15")
SAMPLE = {("x86_64-pc-windows-msvc", "3.15"), ("aarch64-apple-darwin", "3.11.5")}
WORKFLOW = ROOT / ".github" / "workflows" / "test.yml"


def names_in(requirements):
    return {re.sub("[_.]", "-", name).lower() for name in re.findall(r"^([\w.-]+)==", requirements, re.M)}


@pytest.mark.parametrize(
    ("system", "python"),
    [
        pytest.param(system, python, marks=[] if (system, python) in SAMPLE else [pytest.mark.slow])
        for system in SYSTEMS
        for python in PYTHONS
    ],
)
def test_the_pins_are_complete_and_resolve_to_wheels(system, python):
    uv = pytest.importorskip("uv").find_uv_bin()
    words = "pip compile pyproject.toml --all-extras -c constraints.txt --only-binary :all: --system-certs"
    done = subprocess.run(
        [uv, *words.split(), "--python-platform", system, "--python-version", python],
        cwd=ROOT,
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": "14.0", "UV_PYTHON_DOWNLOADS": "never"},
        capture_output=True,
        text=True,
    )
    if re.search("Failed to fetch|Request failed", done.stderr):
        pytest.skip("the package index cannot be reached")
    assert done.returncode == 0, done.stderr
    assert "numba" in names_in(done.stdout) <= names_in((ROOT / "constraints.txt").read_text("utf-8"))


def test_the_workflow_fits_its_schema_and_only_calls_run():
    check = pytest.importorskip("check_jsonschema.builtin_schemas")
    import jsonschema

    workflow = yaml.safe_load(WORKFLOW.read_text("utf-8"))
    jsonschema.validate(workflow, check.get_builtin_schema("github-workflows"))
    commands = [step["run"] for job in workflow["jobs"].values() for step in job["steps"] if "run" in step]
    assert commands and all(re.fullmatch(r"python run [\w -]+", command) for command in commands)
