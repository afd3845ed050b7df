"""One model of a plot, from which the window, pictures, figures and tables are all made.

`model` says what a plot is. `instruments` and `sweeps` build plots: curves, ranges, labels and values.
`painter` draws one with Qt and `figure` with matplotlib; the window's `Chart` does so with pyqtgraph.
The colours are the theme's. Only `painter` needs Qt.
"""
