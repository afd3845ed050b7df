"""What a view of the canvas shows: its pixels, and the text that is painted on it."""

from unittest.mock import patch

import numpy as np
from PySide6.QtGui import QImage

from sca_desktop.render.painting.pens import Pens


def pixels_of(view):
    image = view.viewport().grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def texts_on(view):
    view._layer_key = ()  # or the elements' labels would come from a kept picture
    with patch.object(Pens, "tag", autospec=True, side_effect=Pens.tag) as tag:
        pixels_of(view)
    return [call.args[2] for call in tag.call_args_list]


def tags_on(view):
    """The rectangle of each text."""
    view._layer_key, tag, places = (), Pens.tag, {}

    def noted(pens, at, text, *rest, **keys):
        places[text] = tag(pens, at, text, *rest, **keys)
        return places[text]

    with patch.object(Pens, "tag", noted):
        pixels_of(view)
    return places


def run_to(window, qtbot, cycle):
    """Starts again, and returns the first view once it shows that cycle of the present scene."""
    window.player.reset()
    if cycle:
        window.player.step(cycle)

    def is_there():
        frame = window.player.frame
        return bool(frame) and (frame.snapshot.cycle, frame.snapshot.scene) == (
            cycle,
            window.document.in_cells,
        )

    qtbot.waitUntil(is_there, timeout=180_000)
    return window.canvas.panels.views[0]
