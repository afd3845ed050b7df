"""Where the probability of the two-dimensional experiments ends up."""

import numpy as np

from sca_desktop.paper.runs import Film


def share_above(film: Film, y: int) -> float:
    return float(film.probability[-1, y:].sum())


def share_right_of(film: Film, x: int) -> float:
    return float(film.probability[-1, :, x:].sum())


def share_leaving_rightwards(film: Film) -> float:
    """What is beyond the line of the interferometer's second beam splitter."""
    y, x = np.indices(film.fields.shape)
    return float(film.probability[-1][x + y > 780].sum())
