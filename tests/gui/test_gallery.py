from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from sca_desktop.gui.dialogs.gallery import Gallery
from sca_desktop.scene import shipped_scenes
from tests.gui.scenes import PATIENCE, press, shown_child


def test_topics_head_the_examples_and_a_title_finds_its_own_scene(qtbot, window):
    press(window, "Ctrl+G")
    gallery = shown_child(qtbot, window, Gallery)
    tiles = gallery.tiles
    qtbot.waitUntil(lambda: tiles.count() > 0, timeout=PATIENCE)
    items = [tiles.item(row) for row in range(tiles.count())]
    headings = [item for item in items if tiles.itemWidget(item)]
    titles = [item.text() for item in items if item not in headings]
    assert tiles.itemWidget(items[0]).text() == "Start here" and tiles.currentItem().text() == "Double slit"
    assert len(set(titles)) == len(titles) == len(shipped_scenes())
    tops = [tiles.visualItemRect(item).top() for item in items]
    assert all(tops.count(tiles.visualItemRect(heading).top()) == 1 for heading in headings)

    for click in (QTest.mouseClick, QTest.mouseDClick):
        click(tiles.viewport(), Qt.LeftButton, pos=tiles.visualItemRect(items[0]).center())
    assert gallery.isVisible()
    for title in titles:
        gallery.search.setText(title)
        assert tiles.currentItem().text() == title
    gallery.search.clear()
    QTest.keyClicks(gallery.search, "Double slit")
    assert headings[-2].isHidden() and not headings[0].isHidden()
    with qtbot.waitSignal(window.files.exampleOpened, timeout=PATIENCE):
        QTest.keyClick(gallery.search, Qt.Key.Key_Return)
    assert window.session.source == shipped_scenes()["gallery/double-slit"]

    press(window, "F5")
    qtbot.waitUntil(window.presentation.playlist.next.isEnabled, timeout=PATIENCE)
    press(window, "PgDown")
    qtbot.waitUntil(lambda: window.presentation.title.text() == titles[1], timeout=PATIENCE)
