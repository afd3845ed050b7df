"""Where the parts of a whole picture go."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QMarginsF, QPointF, QRectF, QSizeF

from sca_desktop.render.frame import Panel
from sca_desktop.render.picture.look import Look

# Lengths here are multiplied by the picture's scale.
_MARGIN = 14
_GAP = 12
_HEADER = 32
_HEADING = 20
_AXES = QMarginsF(54, 4, 8, 36)
_LEGEND = QSizeF(68, 520)
_LEAST_PLOTS = QSizeF(210, 150)
_MOST_PLOTS = QSizeF(340, 300)
_LEAST_HEADER_WIDTH = 380
_JOINT_HEIGHT = 2.2
"""Of the joint picture of two particles, over that of their line."""


@dataclass(frozen=True)
class Tile:
    """A panel as a picture lays it out, with or without a heading."""

    panel: Panel
    headed: bool
    shares_axis: bool = False
    """Whether the tile below shows its horizontal axis for it."""
    fills: bool = False
    """Whether it is alone, and takes the shape of the room that there is."""


@dataclass(frozen=True)
class Arrangement:
    """The rectangles of a picture's parts. Those that it lacks have an empty one."""

    used: QRectF
    header: QRectF
    tiles: tuple[QRectF, ...]
    """The plotted areas, without their headings and axes."""
    legend: QRectF
    plots: tuple[QRectF, ...]


def has_axes(panel: Panel) -> bool:
    """The other panels are maps, and have a scale bar."""
    return not panel.square_cells or panel.kind == "momentum"


def columns_of_stacks(tiles: int) -> int:
    """For the panels of a 1D scene, which stretch to any shape."""
    return math.ceil(tiles / 5)


def arrange(
    size: QSizeF, scale: float, look: Look, tiles: Sequence[Tile], header: bool, legend: bool, plots: int
) -> Arrangement:
    """The panels get all the room that the rest can spare, and the whole is centred."""
    bare = not (header or legend or plots or len(tiles) > 1 or has_axes(tiles[0].panel))
    margin, gap = (0 if bare else _MARGIN * scale), _GAP * scale
    header_height = _HEADER * scale * header
    legend_width = (_LEGEND.width() * scale + gap) * legend
    room = QSizeF(size.width() - 2 * margin - legend_width, size.height() - 2 * margin - header_height)
    least = _LEAST_PLOTS * scale + QSizeF(gap, gap) if plots else QSizeF(0, 0)
    beside = _tiled(tiles, look, room - QSizeF(least.width(), 0), scale)
    below = _tiled(tiles, look, room - QSizeF(0, least.height()), scale)
    stretchy = tiles[0].fills or not tiles[0].panel.square_cells
    plots_beside = size.width() > size.height() if stretchy else _area(beside[0]) >= 0.9 * _area(below[0])
    rects, block = beside if plots_beside else below

    inner = QRectF(rects[0]).united(rects[-1]) if tiles[0].panel.square_cells else rects[-1]
    height = min(_LEGEND.height() * scale, max(inner.height(), min(150 * scale, room.height())))
    legend_rect = (
        QRectF(block.width() + gap, inner.top(), _LEGEND.width() * scale, height) if legend else QRectF()
    )
    body = QRectF(0, 0, block.width() + legend_width, block.height())
    if plots_beside:
        width = min(_MOST_PLOTS.width() * scale, room.width() - block.width() - gap)
        each = min(_MOST_PLOTS.height() * scale, max(block.height() / max(1, plots), least.height()))
        each = min(each, room.height() / max(1, plots))
        top = max(0.0, block.height() - plots * each) / 2
        plot_rects = [QRectF(body.right() + gap, top + row * each, width, each) for row in range(plots)]
    else:
        height = min(_MOST_PLOTS.height() * scale, room.height() - block.height() - gap)
        each = max(body.width(), min(room.width(), plots * least.width())) / max(1, plots)
        plot_rects = [QRectF(column * each, body.bottom() + gap, each, height) for column in range(plots)]
    for rect in (*plot_rects, legend_rect):
        body = body.united(rect)
    spare = max(0.0, min(_LEAST_HEADER_WIDTH * scale, size.width() - 2 * margin) - body.width()) / 2 * header
    whole = body.adjusted(-spare, -header_height, spare, 0)
    shift = QPointF(size.width() / 2, size.height() / 2) - whole.center()

    def placed(rect: QRectF) -> QRectF:
        """On whole pixels, so that edges are sharp."""
        moved = rect.translated(shift)
        left, top = round(moved.left()), round(moved.top())
        return QRectF(left, top, max(1, round(rect.width())), max(1, round(rect.height())))

    return Arrangement(
        placed(whole.adjusted(-margin, -margin, margin, margin)),
        placed(QRectF(whole.left(), whole.top(), whole.width(), header_height)) if header else QRectF(),
        tuple(map(placed, rects)),
        placed(legend_rect) if legend else QRectF(),
        tuple(map(placed, plot_rects)),
    )


def _tiled(tiles: Sequence[Tile], look: Look, room: QSizeF, scale: float) -> tuple[list[QRectF], QSizeF]:
    """The tiles in the rows and columns that make them largest, and the size of them all."""
    if tiles[0].panel.kind == "joint":
        return _in_columns(tiles, look, room, scale, math.ceil(math.sqrt(1.5 * len(tiles))))
    if not tiles[0].panel.square_cells:
        return _in_columns(tiles, look, room, scale, columns_of_stacks(len(tiles)))
    choices = (_in_columns(tiles, look, room, scale, columns) for columns in range(1, len(tiles) + 1))
    # A full last row is worth smaller tiles.
    return max(choices, key=lambda choice: _area(choice[0]) * _fullness(choice[0]))


def _in_columns(
    tiles: Sequence[Tile], look: Look, room: QSizeF, scale: float, columns: int
) -> tuple[list[QRectF], QSizeF]:
    shapes = _shapes(tiles, look)
    borders = [_border(tile) * scale for tile in tiles]
    indices, gap = range(len(tiles)), _GAP * scale
    in_column = [indices[column::columns] for column in range(columns)]
    in_row = [indices[start : start + columns] for start in indices[::columns]]
    widths = [max(shapes[index].width() for index in group) for group in in_column]
    heights = [max(shapes[index].height() for index in group) for group in in_row]
    lefts = [max(borders[index].left() for index in group) for group in in_column]
    rights = [max(borders[index].right() for index in group) + gap for group in in_column]
    tops = [max(borders[index].top() for index in group) for group in in_row]
    bottoms = [max(borders[index].bottom() for index in group) + gap for group in in_row]
    across = max(1.0, room.width() + gap - sum(lefts) - sum(rights)) / sum(widths)
    down = max(1.0, room.height() + gap - sum(tops) - sum(bottoms)) / sum(heights)
    if tiles[0].panel.square_cells and not tiles[0].fills:
        across = down = min(across, down)
    rects = []
    for index, shape in enumerate(shapes):
        row, column = divmod(index, columns)
        left = sum(widths[:column]) * across + sum(lefts[: column + 1]) + sum(rights[:column])
        top = sum(heights[:row]) * down + sum(tops[: row + 1]) + sum(bottoms[:row])
        rects.append(QRectF(left, top, shape.width() * across, shape.height() * down))
    width = sum(widths) * across + sum(lefts) + sum(rights) - gap
    return rects, QSizeF(width, sum(heights) * down + sum(tops) + sum(bottoms) - gap)


def _shapes(tiles: Sequence[Tile], look: Look) -> list[QSizeF]:
    """Relative sizes. All maps share one size of cell, and the Brillouin zone is as high as the first."""
    shapes: list[QSizeF] = []
    for tile in tiles:
        left, bottom, right, top = look.extent(tile.panel)
        if tile.panel.kind == "joint" and tiles[0].panel.kind == "curves":
            shapes.append(QSizeF(1.0, _JOINT_HEIGHT))
        elif has_axes(tile.panel):
            side = shapes[0].height() if shapes else 1.0
            shapes.append(QSizeF(side, side))
        else:
            shapes.append(QSizeF(right - left, top - bottom))
    return shapes


def _border(tile: Tile) -> QMarginsF:
    border = QMarginsF(_AXES) if has_axes(tile.panel) else QMarginsF()
    if tile.shares_axis:
        border.setBottom(0)
    return border + QMarginsF(0, _HEADING * tile.headed, 0, 0)


def _area(rects: Sequence[QRectF]) -> float:
    return sum(rect.width() * rect.height() for rect in rects)


def _fullness(rects: Sequence[QRectF]) -> float:
    columns = sum(rect.top() == rects[0].top() for rect in rects)
    return 1.0 if len(rects) % columns == 0 else 0.4
