"""Time the kernel against its peers, and print the tables of docs/speed.md as Markdown.

    python benchmarks/kernel.py

The programs of one row run in turn, several times over, and each keeps its best time. Where they compute
the same thing they must agree, or this fails.
"""

import math
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from dataclasses import replace
from functools import partial

import kernel_workloads as work
import numba
import numpy as np
from kernel_peers import HAS_TROTTERSUZUKI, Ceiling, PlainNumba, SplitStep, TrotterSuzuki
from llvmlite import binding

from sca_desktop.engine.fields import Fields
from sca_desktop.engine.kernel.stepper import Stepper
from sca_desktop.engine.kernel.vectors import VECTOR_BYTES
from sca_desktop.engine.machine import usable_cores
from sca_desktop.engine.reference import ReferenceStepper

TURNS = 7
TURNS_FOR_THREADS = 40
"""On a shared host, two cores are undisturbed at once less often than one is."""
SETTLE_SECONDS = 0.02
"""OpenMP's threads spin for a while after their work, at the next program's cost."""


def best_seconds(calls, turns=TURNS):
    best = [math.inf] * len(calls)
    for _ in range(turns):
        for index, call in enumerate(calls):
            time.sleep(SETTLE_SECONDS)
            start = time.perf_counter()
            call()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def speeds(*entries, turns=TURNS):
    """Million cell-cycles per second for each (step, cells, cycles)."""
    seconds = best_seconds([partial(step, cycles) for step, _, cycles in entries], turns)
    return [cells * cycles / taken / 1e6 for (_, cells, cycles), taken in zip(entries, seconds, strict=True)]


def check_agreement(name, ours, theirs, tolerance):
    error = np.abs(ours - theirs).max() / np.abs(ours).max()
    if not error < tolerance:
        sys.exit(f"{name} differs from the kernel by {error:.1e}")


def row(*cells):
    print("| " + " | ".join(f"{c:,.0f}" if isinstance(c, float) else c for c in cells) + " |", flush=True)


def table(*names):
    print()
    row(*names)
    row(*["---"] * len(names))


def compare(name, ours, peer, theirs, target=None):
    row(name, ours, peer, theirs, f"{ours / theirs:.2f}", f"{target:g}" if target else "")


def against_plain_numba(name, psi, fields, cycles, target):
    ours, plain = Stepper(psi, fields), PlainNumba(psi, fields)
    ours.step(4)
    plain.step(4)
    check_agreement("Plain numba", ours.read(), plain.read(), 1e-12)
    fast, slow = speeds((ours.step, psi.size, cycles), (plain.step, psi.size, cycles // 8))
    compare(name, fast, "plain numba", slow, target)


def against_other_solvers(size):
    """They have no walls, and split a cycle otherwise: they agree on a smooth potential, and roughly."""
    psi, smooth = work.packet(size), work.bowl(size)
    reference, cycles = Stepper(psi, smooth, order="symmetric"), 512 * 500 // size
    reference.step(agreed := 100 * 500 // size // 2 * 2)
    peers = [("split-step FFT", SplitStep(psi, work.THETA, smooth.potential), cycles // 32, None)]
    if HAS_TROTTERSUZUKI:
        peers.insert(0, ("trottersuzuki", TrotterSuzuki(psi, work.THETA, smooth.potential), cycles // 8, 20))
    for name, peer, _, _ in peers:
        peer.step(agreed)
        check_agreement(name, np.abs(reference.read()), np.abs(peer.read()), 0.03)

    peers.append(("multiply-add ceiling", Ceiling(psi.size), cycles, 0.75))
    ours = Stepper(psi, work.double_slit(size))
    entries = [(peer.step, psi.size, cycles) for _, peer, cycles, _ in peers]
    fast, *others = speeds((ours.step, psi.size, cycles), *entries)
    for (name, _, _, target), speed in zip(peers, others, strict=True):
        compare(f"double slit, {size}²", fast, name, speed, target)


def against_the_reference():
    every = 10
    fields, potentials = work.oscillator(1000, every)
    psi = work.noise(fields.shape)
    ours, reference = Stepper(psi, fields), ReferenceStepper(psi, fields)

    def step_ours(cycles):
        ours.step_through(potentials[: cycles // every], every)

    def step_reference(cycles):
        for potential in potentials[: cycles // every]:
            reference.set_fields(replace(fields, potential=potential))
            reference.step(every)

    step_ours(1000)
    step_reference(1000)
    check_agreement("The reference", ours.read(), reference.psi, 1e-11)
    fast, slow = speeds((step_ours, psi.size, 10_000), (step_reference, psi.size, 1000))
    compare("1D adiabatic oscillator, 400 cells", fast, "NumPy reference", slow, 10)


def against_itself():
    psi, slit = work.noise((500, 500)), work.double_slit(500)
    double, single = Stepper(psi, slit), Stepper(psi, slit, precision="single")
    one, two = (Stepper(psi, slit, threads=threads) for threads in (1, 2))
    for stepper in (double, single, one, two):
        stepper.step(100)
    check_agreement("Single precision", double.read(), single.read(), 1e-4)
    check_agreement("One thread", two.read(), one.read(), math.ulp(0))
    fields, probes = work.interferometer()
    drawn = Stepper(work.noise(fields.shape), fields)
    drawn.set_probes(probes)

    def step_in_frames(cycles):
        for _ in range(cycles // 16):
            double.step(16)

    steps = double.step, single.step, step_in_frames
    usual, narrow, framed, furnished = speeds(
        *((step, psi.size, 512) for step in steps), (drawn.step, math.prod(fields.shape), 320)
    )
    alone, paired = speeds((one.step, psi.size, 512), (two.step, psi.size, 512), turns=TURNS_FOR_THREADS)
    compare("single precision", narrow, "double", usual, 1.7)
    compare("two threads", paired, "one thread", alone, 1.7)
    compare("16 cycles a call", framed, "512 a call", usual)
    compare("margins, mirrors, splitters and probes, 630²", furnished, "double slit", usual)


def growth():
    table("double slit", "speed", "build, ns a cell", "peak bytes a cell")
    for size in (500, 1000, 2000, 4000):
        psi, fields = work.packet(size), work.double_slit(size)
        tracemalloc.start()
        stepper = Stepper(psi, fields)
        stepper.step(2)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        cycles = max(32, 10**8 // psi.size)
        step, build = best_seconds([partial(stepper.step, cycles), partial(stepper.set_fields, fields)], 3)
        speed = psi.size * cycles / step / 1e6
        row(f"{size}²", speed, f"{build / psi.size * 1e9:.1f}", f"{peak / psi.size:.1f}")


def overheads():
    table("around the kernel", "ms")
    fields, _ = work.interferometer()
    drawn = Stepper(work.noise(fields.shape), fields)
    line_fields = Fields((400,), potential=np.linspace(0, 0.1, 400))
    line = Stepper(work.noise((400,)), line_fields)
    calls = {
        "`set_fields`, margins, mirrors and splitters, 630²": partial(drawn.set_fields, fields),
        "`set_fields`, 400 different cells": partial(line.set_fields, line_fields),
        "`read`, 630²": drawn.read,
    }
    for name, call in calls.items():
        (seconds,) = best_seconds([lambda call=call: [call() for _ in range(10)]])
        row(name, f"{seconds * 100:.2g}" if seconds < 0.1 else seconds * 100)
    with tempfile.TemporaryDirectory() as empty:
        command = [sys.executable, "-c", "from sca_desktop.engine import warm_up; warm_up()"]
        start = partial(subprocess.run, command, env=os.environ | {"NUMBA_CACHE_DIR": empty}, check=True)
        row("start Python and compile the kernel", 1000 * best_seconds([start], 1)[0])
        row("start Python and load it from the cache", 1000 * best_seconds([start], 3)[0])


def main():
    sys.stdout.reconfigure(encoding="utf-8")
    numba.set_num_threads(min(usable_cores(), numba.get_num_threads()))
    cpu = numba.config.CPU_NAME or binding.get_host_cpu_name()
    print(f"{cpu}, {usable_cores()} cores, {8 * VECTOR_BYTES}-bit vectors, numba {numba.__version__}.")
    print("Speeds are in million cell-cycles per second.")
    if not HAS_TROTTERSUZUKI:
        print("trottersuzuki is not installed, so its row is missing.")

    table("work", "speed", "against", "its speed", "ratio", "target")
    against_plain_numba("double slit, 500²", work.packet(500), work.double_slit(500), 512, 10)
    against_other_solvers(500)
    against_other_solvers(2000)
    for name, fields, cycles, target in [
        ("double slit, 500², the grid filled", work.double_slit(500), 512, 10),
        ("double slit, 2000²", work.double_slit(2000), 64, 10),
        ("every bond different: solenoid", work.solenoid(), 256, 4),
        ("every bond different: smooth potential", work.bowl(500), 256, 5),
        ("128³", work.cube(), 32, 4),
    ]:
        against_plain_numba(name, work.noise(fields.shape), fields, cycles, target)
    against_the_reference()
    against_itself()
    growth()
    overheads()


if __name__ == "__main__":
    main()
