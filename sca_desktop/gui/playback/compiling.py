"""Compiling the kernel in a process of its own, which leaves the window Python's lock, and can be ended."""

import multiprocessing
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.process import BaseProcess
from typing import Any

from sca_desktop.engine import Precision
from sca_desktop.lattice import stepped_size
from sca_desktop.scene import Scene

Kind = tuple[Precision, int]
"""The precision and the axes that a kernel is compiled for. That of a plane serves 3D too."""


class Precompiler:
    """What sees to the kernels that a worker needs. It calls `done`, on another thread, as each is ready."""

    def __init__(self, done: Callable[[], object]) -> None:
        self._done = done
        self._pending: dict[Kind, bool] = {}
        self._processes: list[BaseProcess] = []

    def is_pending(self, scene: Scene) -> bool:
        """Whether a scene's kernel is still being compiled. The first call starts that, if it is needed."""
        # This loads numba, which the window must not wait for.
        from sca_desktop.engine import can_keep_kernels, is_compiled

        kind = scene.physics.precision, min(len(stepped_size(scene)), 2)
        if kind not in self._pending:
            self._pending[kind] = not is_compiled(*kind) and can_keep_kernels()
            if self._pending[kind]:
                self._start(kind)
        return self._pending[kind]

    def cancel(self) -> None:
        for process in self._processes:
            process.kill()
            process.join()

    def _start(self, kind: Kind) -> None:
        context = multiprocessing.get_context("spawn")
        here, there = context.Pipe(duplex=False)
        process = context.Process(target=_compile, args=(kind, there), daemon=True)
        try:
            process.start()
            self._processes.append(process)
        except OSError:  # Then, as when the process dies, the worker compiles for itself.
            pass
        there.close()
        threading.Thread(
            target=self._await, args=(kind, here, process), name="sca-precompile", daemon=True
        ).start()

    def _await(self, kind: Kind, pipe: Any, process: BaseProcess) -> None:
        with pipe, suppress(EOFError, OSError):
            pipe.recv()
        self._pending[kind] = False
        self._done()
        if process.pid:
            process.join()


def _compile(kind: Kind, pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the window, which then ends this.
    from sca_desktop.engine import warm_up

    warm_up(*kind)
    with suppress(OSError):
        pipe.send(None)
        warm_up("single", kind[1])  # For the previews of outcomes.
