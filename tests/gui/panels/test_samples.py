from PySide6.QtWidgets import QFileDialog

from sca_desktop.gui.panels.properties.panel import PropertiesPanel
from sca_desktop.scene.samples import unpacked
from tests.gui.panels.controls import click, document_of, notes, shown


def test_a_table_is_imported_into_the_box_and_a_bad_one_changes_nothing(qtbot, tmp_path, monkeypatch):
    box = {"type": "sampled_potential", "values": [[1]], "center": [50, 40], "size": [9, 9], "factor": "a"}
    document = document_of(box, select=[0], parameters={"a": 0.01})
    before, panel, path = document.scene, shown(qtbot, PropertiesPanel(document)), tmp_path / "well.csv"
    monkeypatch.setattr(QFileDialog, "open", lambda dialog: dialog.fileSelected.emit(str(path)))
    path.write_text("1;2;3\n4;;6")
    click(panel, "Import a file")
    qtbot.waitUntil(lambda: bool(notes(panel, "error")), timeout=20_000)
    assert notes(panel, "error") == ['"well.csv": row 2, column 2: is empty'] and document.scene == before
    path.write_text("1;2;3\n4;5,5;6")
    click(panel, "Import a file")
    qtbot.waitUntil(lambda: document.scene != before, timeout=20_000)
    (element,) = document.scene.elements
    assert unpacked(element.values).tolist() == [[4, 5.5, 6], [1, 2, 3]]
    assert (element.center, element.factor.formula.text) == ((50, 40), "a")
    document.undo_stack.undo()
    assert document.scene == before
