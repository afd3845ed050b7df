"""Everything that is drawn with a QPainter, on any device and in any thread.

Positions are device-independent pixels. `to_pixels` maps a panel's u and v to them, and `scale`
multiplies the sizes of pens and text. Paint a panel's image, its wave, its elements, and last its read-outs.
"""

from sca_desktop.render.element_painting import paint_elements
from sca_desktop.render.legend_painting import paint_legend
from sca_desktop.render.readouts import paint_readouts
from sca_desktop.render.wave_painting import paint_wave

__all__ = ["paint_elements", "paint_legend", "paint_readouts", "paint_wave"]
