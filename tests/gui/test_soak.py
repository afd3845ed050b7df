import subprocess
import sys
from pathlib import Path

SOAK = Path(__file__).parents[2] / "benchmarks" / "soak.py"


def test_every_deed_of_the_soak_passes_without_a_fault():
    command = [sys.executable, SOAK, "--minutes", "0.1", "--rounds", "1"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=500)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.endswith(" 0 faults\n") and "undo steps" in done.stdout
