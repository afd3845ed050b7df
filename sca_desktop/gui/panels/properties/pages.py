"""What the properties panel shows: the page of the selected elements, or that of the scene."""

import inspect

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

import sca_desktop.gui.panels.properties.editors  # noqa: F401  (enrols the editors)
from sca_desktop.gui.dialogs.resize import ResizeDialog, listed
from sca_desktop.gui.panels.properties.binding import Target
from sca_desktop.gui.panels.properties.cures import CureButtons
from sca_desktop.gui.panels.properties.form import Form, shared_specs
from sca_desktop.gui.widgets.basic import Heading, Note, column_of, row_of, sentence, text_button
from sca_desktop.gui.widgets.fold import Fold
from sca_desktop.scene import Element, Fault, Physics, Scene, field_specs, shares_on_grid, unit_of

_MOST_WARNINGS = 5
_OF_PARTICLES = "particles", "statistics", "mass_ratio", "spin", "g"


class PropertyPage(QWidget):
    """The content of the Properties panel for one target: a title, warnings and forms."""

    def __init__(self, target: Target, title: str, about: str = "") -> None:
        super().__init__()
        self.target = target
        self.forms: list[Form] = []
        self.warnings, self.cures = Note(), CureButtons(target.document)
        self.title = QLabel(title, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        font = self.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * 1.12)
        self.title.setFont(font)
        self.column = column_of(self.title, Note(about), self.warnings, self.cures, spacing=4)
        self.setLayout(self.column)

    def add_form(self, form: Form, heading: str = "") -> None:
        if heading:
            self.column.addWidget(Heading(heading))
        self.forms.append(form)
        self.column.addWidget(form)

    def refresh(self) -> None:
        for form in self.forms:
            form.refresh()
        texts = list(dict.fromkeys(filter(None, map(self._without_a_row, self.target.faults))))
        more = [f"…and {len(texts) - _MOST_WARNINGS} more"] if len(texts) > _MOST_WARNINGS else []
        self.warnings.say("\n".join([*texts[:_MOST_WARNINGS], *more]), "warning")
        self.cures.offer([one for one in self.target.faults if self._without_a_row(one)][:_MOST_WARNINGS])

    def _without_a_row(self, fault: Fault) -> str:
        """The text of a warning about the target that no row shows."""
        for root in self.target.roots:
            path = fault.place[len(root) :]
            if fault.place[: len(root)] == root and not any(form.shows_fault_at(path) for form in self.forms):
                return sentence(fault.cause) if root else described(fault, self.target.document.scene)
        return ""


def described(fault: Fault, scene: Scene) -> str:
    """A fault, with its element called what the list calls it."""
    match fault.place:
        case ("elements", int(index), *rest) if index < len(scene.elements):
            fields = "".join(f", {step}" for step in rest if isinstance(step, str))
            return f"{scene.elements[index].label}{fields}: {fault.cause}"
    return sentence(str(Fault(fault.place, fault.cause)))


class ElementPage(PropertyPage):
    """The page of the fields that the selected elements share."""

    def __init__(self, target: Target) -> None:
        elements = target.parts()
        types: list[type[Element]] = list(dict.fromkeys(map(type, elements)))
        noun = types[0].type_label() if len(types) == 1 else "Elements"
        about = inspect.cleandoc(types[0].__doc__ or "").split("\n\n")[0].replace("\n", " ")
        specs = shared_specs(types, leaving=Element.model_fields)
        if len(types) > 1:
            about = "The fields that they share." if specs else "They share no fields but these."
        super().__init__(target, noun, about)
        self._noun = noun
        self.add_form(Form.of(target, (), specs))
        self.add_form(Form.of(target, (), field_specs(Element)), "Element")

    def refresh(self) -> None:
        count = len(self.target.roots)
        self.title.setText(f"{self._noun} × {count}" if count > 1 else self._noun)
        super().refresh()


class ScenePage(PropertyPage):
    """The page of the scene's own settings."""

    def __init__(self, target: Target) -> None:
        super().__init__(target, "Scene")
        self.outside, self.cycle = Note(), Note()
        self._measured: object = None
        self._warned: set[Fault] = set()
        self._folds: dict[Form, Fold] = {}
        words = shared_specs([Scene], leaving=("version", "elements"))
        self._add_fold(Form.of(target, (), words), "Title and description")
        self.add_form(self._form_of("run"), "Run")
        self.add_form(self._form_of("grid"), "Grid")
        self._add_resize_button()
        physics = field_specs(Physics)
        particles = (one for one in physics if one.name in _OF_PARTICLES)
        self.add_form(Form.of(target, ("physics",), particles), "Particles")
        self.add_form(self._form_of("units"), "Units")
        self.column.addWidget(self.cycle)
        method = (one for one in physics if one.name not in _OF_PARTICLES)
        self._add_fold(Form.of(target, ("physics",), method), "Method")

    def _form_of(self, part: str) -> Form:
        model: type = type(getattr(self.target.document.scene, part))
        return Form.of(self.target, (part,), field_specs(model))

    def _add_fold(self, form: Form, heading: str) -> None:
        self.forms.append(form)
        self._folds[form] = Fold(heading, form)
        self.column.addWidget(self._folds[form])

    def refresh(self) -> None:
        super().refresh()
        new = [fault for fault in self.target.faults if fault not in self._warned]
        self._warned = set(self.target.faults)
        for form, fold in self._folds.items():
            if any(form.shows_fault_at(fault.place) for fault in new):
                fold.open()
        scene = self.target.document.scene
        cycle = unit_of(scene, "cycles")
        self.cycle.say(
            f"A cycle lasts {cycle.format(1)}. Numbers read in nm, fs and eV. "
            "Formulas, sliders and the file stay in lattice units."
            if cycle.physical and not scene.units.real
            else ""
        )
        if not self.target.document.previewing and self._measured != (scene.grid, scene.elements):
            self._measured = scene.grid, scene.elements
            gone = [
                element
                for element, share in zip(scene.elements, shares_on_grid(scene), strict=True)
                if not share
            ]
            self.outside.say(f"Beyond the grid: {listed(gone)}" if gone else "", "warning")

    def _add_resize_button(self) -> None:
        line = row_of(text_button("Resize Around Content…", self._resize_grid))
        line.setContentsMargins(0, 0, 22, 0)
        self.column.addLayout(line)
        self.column.addWidget(self.outside)

    def _resize_grid(self) -> None:
        dialog = ResizeDialog(self.target.document, self.window())
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()
