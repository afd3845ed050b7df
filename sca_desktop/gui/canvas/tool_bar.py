"""The bar of tools: the commonest in plain sight, the rest in a menu for each group."""

import html

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QResizeEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from sca_desktop.gui.canvas.commands import command
from sca_desktop.gui.canvas.controller import ToolController
from sca_desktop.gui.canvas.tool_options import ToolOptions
from sca_desktop.gui.canvas.tools.base import CanvasTool
from sca_desktop.gui.canvas.tools.draw import DrawTool
from sca_desktop.gui.canvas.tools.erase import EraseTool
from sca_desktop.scene import TOOL_GROUPS, element_types

_BESIDE = Qt.ToolButtonStyle.ToolButtonTextBesideIcon
_ROOMY = 600
"""The height below which the icons shrink, to leave room for the options at the foot."""


class ToolBar(QToolBar):
    """The bar with a button or a menu entry for every tool."""

    def __init__(self, controller: ToolController, parent: QWidget | None = None) -> None:
        super().__init__("Tools", parent)
        self._controller = controller
        self._actions: dict[CanvasTool, QAction] = {}
        self._groups: dict[str, QToolButton] = {}
        self._exclusive = QActionGroup(self)
        self.setObjectName("tools")
        self.setOrientation(Qt.Orientation.Vertical)
        self.setAllowedAreas(Qt.ToolBarArea.LeftToolBarArea | Qt.ToolBarArea.RightToolBarArea)
        self.setMovable(False)
        self.setIconSize(QSize(22, 22))
        self.setToolButtonStyle(_BESIDE)
        self.options = ToolOptions(controller, self)
        self._foot = self.addWidget(self.options)
        kinds = sorted(element_types().values(), key=lambda k: (TOOL_GROUPS.index(k.tool.group), k.tool.rank))
        tools = [DrawTool(controller.bench, kind) for kind in kinds]
        self.first_step = f"Pick {tools[0].label} in the tool bar"
        for section in (
            [controller.select_tool],
            [tool for tool in tools if not tool.group],
            [tool for tool in tools if tool.group],
        ):
            for tool in section:
                self.add_tool(tool)
            self.insertSeparator(self._foot)
        self.add_tool(EraseTool(controller.bench))
        controller.toolChanged.connect(self._follow_tool)
        controller.bench.document.sceneChanged.connect(self._follow_grid)
        controller.bench.document.attemptChanged.connect(self._follow_grid)
        self._follow_tool()

    @property
    def tool_actions(self) -> dict[str, QAction]:
        return {tool.name: action for tool, action in self._actions.items()}

    def add_tool(self, tool: CanvasTool) -> QAction:
        action = command(self, tool.label, lambda: self._controller.pick(tool), *filter(None, [tool.key]))
        action.setIcon(tool.icon())
        action.setCheckable(True)
        action.setStatusTip(tool.hint)
        title = f"<b>{tool.label}</b>" + (f" ({tool.key})" if tool.key else "")
        action.setToolTip("<br>".join(filter(None, [title, html.escape(tool.help or tool.hint)])))
        self._exclusive.addAction(action)
        self._actions[tool] = action
        if tool.group:
            self._group_button(tool).menu().addAction(action)
        else:
            self.insertAction(self._foot, action)
            self._widen(self.widgetForAction(action), tool.label)
        self._follow_grid()
        return action

    def resizeEvent(self, event: QResizeEvent) -> None:
        side = 22 if self.height() >= _ROOMY else 16
        self.setIconSize(QSize(side, side))
        super().resizeEvent(event)

    def _group_button(self, first: CanvasTool) -> QToolButton:
        if first.group not in self._groups:
            button = self._groups[first.group] = QToolButton(self)
            button.setText(first.group.capitalize())
            button.setIcon(first.icon())
            button.setToolButtonStyle(_BESIDE)
            button.setIconSize(self.iconSize())
            self.iconSizeChanged.connect(button.setIconSize)
            button.setCheckable(True)
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
            menu = QMenu(button)
            menu.setToolTipsVisible(True)
            button.setMenu(menu)
            # The menu swallows the pointer's leaving, so the button would stay lit.
            menu.aboutToHide.connect(lambda: button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False))
            self.insertWidget(self._foot, button)
            self._widen(button, f"{button.text()} tools")
        return self._groups[first.group]

    def _widen(self, button: QWidget, name: str) -> None:
        """Stretches a button across the bar.

        A tool bar centres its buttons; labels read better from a common edge.
        """
        button.setAccessibleName(name)
        button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        if (layout := self.layout()) and (item := layout.itemAt(layout.indexOf(button))):
            item.setAlignment(Qt.AlignmentFlag(0))

    def _follow_tool(self) -> None:
        tool = self._controller.tool
        self._actions[tool].setChecked(True)
        for group, button in self._groups.items():
            button.setChecked(group == tool.group)
            if group == tool.group:
                button.setIcon(tool.icon())

    def _follow_grid(self) -> None:
        for tool, action in self._actions.items():
            action.setEnabled(self._is_usable(tool))
        for group, button in self._groups.items():
            # Not by its actions, which count as disabled while a presentation hides them.
            button.setEnabled(any(self._is_usable(tool) for tool in self._actions if tool.group == group))
        if not self._is_usable(self._controller.tool):
            self._controller.put_down()

    def _is_usable(self, tool: CanvasTool) -> bool:
        document = self._controller.bench.document
        if (attempt := document.attempt) and tool is not self._controller.select_tool:
            measures = tool.name == "measure" and not (attempt.step.goal or attempt.predicting)
            if not measures and tool.name not in attempt.tools:
                return False
        return tool.suits(document.scene)
