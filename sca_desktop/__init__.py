"""SCA Desktop: a quantum sandbox. Only the names exported here, and `sca_desktop.plugin`, are public."""

import sys as _sys

import lazy_loader

__version__ = "0.2.0"

# `__init__.pyi` lists the names. Each is imported on first use, so the window need not wait for numba.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

if _sys.platform == "win32":
    from sca_desktop import _windows

    _windows.load_libraries()
