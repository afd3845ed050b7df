"""Ctrl-C and a request to terminate both end a command with `KeyboardInterrupt`, so that it tidies up."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

INTERRUPTED = 130
_RETRY_SECONDS = 0.05


class _Interrupted(KeyboardInterrupt):
    """Our own `KeyboardInterrupt`.

    Python kills itself at exit if the base class has ever left an `exec`, as it may during an import.
    """


@contextmanager
def interruptible() -> Iterator[None]:
    """Raises `KeyboardInterrupt`, whatever a library makes of it on the way."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []

    def interrupt(number: int, _frame: object) -> None:
        received.append(number)
        raise _Interrupted

    def unraisable(event: "sys.UnraisableHookArgs") -> None:
        # One that arrives in a destructor or in the compiler's callbacks is dropped there.
        if not received:
            usual_hook(event)
        elif event.exc_type is _Interrupted:
            retry = threading.Timer(_RETRY_SECONDS, signal.raise_signal, [received[-1]])
            retry.daemon = True
            retry.start()

    numbers = [each for each in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(each) != signal.SIG_IGN]
    usual = {number: signal.signal(number, interrupt) for number in numbers}
    usual_hook, sys.unraisablehook = sys.unraisablehook, unraisable
    try:
        yield
    except Exception:
        if not received:
            raise
        raise KeyboardInterrupt from None
    finally:
        sys.unraisablehook = usual_hook
        for number, handler in usual.items():
            # Once all is tidy, a further Ctrl-C need not wait for a thread that is still compiling.
            signal.signal(number, (lambda *_: os._exit(INTERRUPTED)) if received else handler)
