"""The document: its model, formulas, shapes and elements, and how it is read and written."""

import lazy_loader

# `__init__.pyi` lists what other packages may use. Each name is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
