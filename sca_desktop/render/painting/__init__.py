"""Everything that is drawn with a QPainter, on any device and in any thread.

Positions are device-independent pixels. `to_pixels` maps a panel's u and v to them, and `scale`
multiplies the sizes of pens and text. Paint a panel's image, its wave, its elements, and last its read-outs.
"""
