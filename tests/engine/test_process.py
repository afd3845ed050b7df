"""The engine as part of a process: other CPUs, imports, memory, interrupts and the exit."""

import gc
import os
import subprocess
import sys
import threading
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sca_desktop.engine.fields import Fields
from sca_desktop.engine.kernel import scheduler
from sca_desktop.engine.kernel.stepper import Stepper
from sca_desktop.engine.kernel.warming import warm_up


def python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | environment,
        cwd=Path(__file__).parent,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


def test_the_kernel_is_right_on_a_generic_cpu():
    code = """
from test_stepper import ORDERS, compare_with_the_reference
from sca_desktop.engine.kernel.vectors import VECTOR_BYTES
for seed, shape in enumerate(3 * [(2, 2), (34, 130), (7, 33), (6, 5, 34)]):
    compare_with_the_reference(shape, "refined", ORDERS[seed % 3], False, "double", seed)
print(VECTOR_BYTES)
"""
    assert python(code, NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="") == "16"


def test_the_light_modules_do_not_load_numba():
    code = """
import sys
from sca_desktop.engine import dispersion, fields, machine
print("numba" in sys.modules)
"""
    assert python(code) == "False"


def test_the_interpreter_exits_while_a_thread_is_stepping():
    warm_up()
    code = """
import threading, numpy as np
from sca_desktop.engine.automaton import Automaton
automaton, stepping = Automaton(np.ones((300, 300)), threads=3), threading.Event()
def step_for_ever():
    while True:
        automaton.step(50)
        stepping.set()
threading.Thread(target=step_for_ever, daemon=True).start()
print(stepping.wait())
"""
    assert python(code) == "True"


def test_helper_threads_end_with_their_stepper():
    others = set(threading.enumerate())
    stepper = Stepper(np.ones((300, 300)), Fields((300, 300)), threads=3)
    stepper.step(20)
    helpers = set(threading.enumerate()) - others
    assert helpers
    del stepper
    gc.collect()
    for helper in helpers:
        helper.join(60)
        assert not helper.is_alive()


def test_an_interrupt_leaves_the_state_at_the_cycle_it_reports(monkeypatch):
    psi = np.random.default_rng(0).random((40, 40))
    interrupted, plain = (Stepper(psi, Fields(psi.shape), threads=1) for _ in range(2))

    def interrupt_once(*_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr(scheduler, "take_tasks", interrupt_once)
    with pytest.raises(KeyboardInterrupt):
        interrupted.step(10**9)
    plain.step(interrupted.cycle)
    assert_array_equal(interrupted.read(), plain.read())


def test_a_mostly_free_scene_takes_little_memory_beside_its_state():
    warm_up()
    y, x = np.ogrid[:1000, :1000]
    psi = np.zeros((1000, 1000), complex)
    margins = np.maximum(np.abs(x - 500) - 440, 0) ** 2 + np.maximum(np.abs(y - 500) - 440, 0) ** 2
    fields = Fields(psi.shape, damping=1e-5 * margins, potential=0.1 * (x == y), cuts=(x + y == 999,) * 2)
    tracemalloc.start()
    try:
        Stepper(psi, fields).step(2)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak / psi.size < 26
