"""An editor for each kind of field. Importing this registers them."""

from sca_desktop.gui.panels.properties.editors import (
    choices,
    lists,
    number,
    picture,
    samples,
    settings,
    shape,
    spin,
    words,
)

__all__ = ["choices", "lists", "number", "picture", "samples", "settings", "shape", "spin", "words"]
