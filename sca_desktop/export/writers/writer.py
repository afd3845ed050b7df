"""What every format of clip offers."""

from collections.abc import Callable

from sca_desktop.render import Pixels

Write = Callable[[int, Pixels], None]
"""Adds the picture for a frame number. Numbers rise from 0; a picture stays up through skipped ones.

The writer may keep the pixels, so they must not change afterwards.
"""
