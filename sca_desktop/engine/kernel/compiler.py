"""How the engine's functions are compiled, and kept on disk between runs.

numba's own cache misses a change in a file that a kernel calls, fails where no folder is writable,
trusts a damaged file, and shares one index between signatures that two processes may write at once.
Here each compiled signature is one checksummed file, in a folder named after all that it depends on.
A bundle ships such a folder, which is read if it has the same name as the user's, and never written.
"""

import copy
import hashlib
import logging
import os
import pickle
import sys
import tempfile
import threading
import uuid
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from contextvars import ContextVar, copy_context
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
import platformdirs
from llvmlite import binding
from numba.core import codegen, compiler, serialize

Function = TypeVar("Function", bound=Callable[..., Any])

log = logging.getLogger(__name__)

# Kernels allocate nothing, so they do without numba's reference counting.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_SOURCES = Path(__file__).parent
_SHIPPED = _SOURCES.parents[1] / "_shipped" / "kernels"
_STACK_BYTES = 16 << 20
_STARTING = threading.Lock()
_ONLY_LOADING = ContextVar("only_loading", default=False)


class _NotCompiledError(Exception):
    """A kernel is needed that is not on disk."""


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = _DiskCache(function.__name__)
    dispatcher._compile_for_args = partial(_with_a_large_stack, dispatcher._compile_for_args)
    return cast(Function, dispatcher)


def _with_a_large_stack(work: Callable[..., Any], *arguments: Any) -> Any:
    """Works on a thread of its own. Compiling takes over 500 KiB of stack, which is all that some have."""
    outcome: Future[Any] = Future()

    def run() -> None:
        try:
            outcome.set_result(work(*arguments))
        except BaseException as error:
            outcome.set_exception(error)

    with _STARTING:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            threading.Thread(target=copy_context().run, args=(run,), name="sca-compile", daemon=True).start()
        except RuntimeError:  # No thread can start, as when the interpreter is exiting.
            run()
        finally:
            threading.stack_size(usual)
    while wait([outcome], timeout=0.2).not_done:  # On Windows an endless wait is deaf to Ctrl-C.
        pass
    return outcome.result()


def compiled(function: Function) -> Function:
    """A `kernel` outside this folder. Its own file must hold all that it calls, and is part of its name."""
    dispatcher: Any = kernel(function)
    source = _digest([Path(function.__globals__["__file__"]).with_suffix(".py")])[:16]
    dispatcher._cache = _DiskCache(f"{function.__name__}-{source}")
    return cast(Function, dispatcher)


def subroutine(function: Function) -> Function:
    """Compile a function that only compiled code calls."""
    return _internal(function, forceinline=False)


def inlined(function: Function) -> Function:
    """Compile a subroutine into its callers, so that its vectors stay in registers."""
    return _internal(function, forceinline=True)


class _PartLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """The code of a subroutine. It is optimised and made into machine code only as part of a kernel."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _PartCompiler(compiler.Compiler):  # type: ignore[misc]
    """What compiles a subroutine. numba's own would optimise it again for every function above it."""

    def compile_extra(self, function: Any) -> Any:
        generator = copy.copy(self.state.targetctx.codegen())
        generator.set_env = lambda *_: None  # It would write into the machine code, and there is none.
        self.state.library = _PartLibrary(generator, function.__qualname__)
        return super().compile_extra(function)


def _internal(function: Function, *, forceinline: bool) -> Function:
    options = {"no_cpython_wrapper": True, "forceinline": forceinline, "pipeline_class": _PartCompiler}
    dispatcher = numba.njit(**options, **_OPTIONS)(function)
    # Left alone, numba compiles a function anew for each constant that it is called with.
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, named: resolve(
        tuple(map(numba.types.unliteral, types)), named
    )
    return cast(Function, dispatcher)


def runs_without_compiling(work: Callable[[], object]) -> bool:
    """Whether all kernels that `work` calls are loaded, or on disk. It ends at the first that is not."""
    token = _ONLY_LOADING.set(True)
    try:
        work()
    except _NotCompiledError:
        return False
    finally:
        _ONLY_LOADING.reset(token)
    return True


def can_keep_kernels() -> bool:
    """Whether another process will find what this one compiles."""
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=cache_folder()):
            return True
    except OSError:
        return False


def cpu_features() -> list[str]:
    """The features that numba compiles for, such as "+avx2"."""
    chosen = numba.config.CPU_FEATURES
    return str(codegen.get_host_cpu_features() if chosen is None else chosen).split(",")


def cache_folder() -> Path:
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("sca-desktop", appauthor=False)
    return Path(root) / "kernels" / _fingerprint()


@cache
def _fingerprint() -> str:
    cpu = binding.get_process_triple(), numba.config.CPU_NAME or binding.get_host_cpu_name(), cpu_features()
    versions = sys.version, numba.__version__, llvmlite.__version__
    sources = _digest(sorted({_SOURCES / "compiler.py", *_SOURCES.glob("*.py")}))
    return hashlib.sha256(repr((cpu, versions, sources)).encode()).hexdigest()[:16]


def _digest(sources: list[Path]) -> str:
    """If a source is missing, a stale kernel could not be told from a fresh one, so this matches none."""
    try:
        return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    except OSError as error:
        log.warning("Kernels will be compiled at every start, as their source cannot be read: %s", error)
        return uuid.uuid4().hex


class _DiskCache:
    """What a numba dispatcher asks of its cache. Any failure here only costs a compilation."""

    def __init__(self, name: str) -> None:
        self._name = name
        # Fixed on import, so that it describes the sources as they were when they were loaded.
        self.cache_path = cache_folder()

    def _file(self, signature: object) -> Path:
        return self.cache_path / f"{self._name}-{hashlib.sha256(str(signature).encode()).hexdigest()[:16]}"

    def load_overload(self, signature: object, context: Any) -> Any:
        own = self._file(signature)
        for file in (own, _SHIPPED / own.parent.name / own.name):
            try:
                stored = file.read_bytes()
                checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if hashlib.sha256(payload).digest() == checksum:
                    return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
            except Exception as error:
                log.debug("Could not load %s: %s", file, error)
        if _ONLY_LOADING.get():
            raise _NotCompiledError
        return None

    def save_overload(self, signature: object, result: Any) -> None:
        unfinished = self.cache_path / f"{uuid.uuid4().hex}.partial"
        try:
            payload = serialize.dumps(result._reduce())
            self.cache_path.mkdir(parents=True, exist_ok=True)
            unfinished.write_bytes(hashlib.sha256(payload).digest() + payload)
            unfinished.replace(self._file(signature))
        except Exception as error:
            log.debug("Could not keep %s for the next start: %s", self._name, error)
            with suppress(OSError):
                unfinished.unlink()
