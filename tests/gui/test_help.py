import re

from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QAction, QDesktopServices, QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sca_desktop.gui.dialogs.gallery import Gallery
from sca_desktop.gui.help.commands import PAGES
from sca_desktop.gui.help.manual import Manual
from sca_desktop.gui.help.pages import INDEX, as_html, picture_file, read_pages, sections_of
from sca_desktop.scene import element_types
from tests.gui.scenes import click, press, shown_child, small_scene


def manual_after(qtbot, owner, key, focus=None):
    owner.activateWindow()
    qtbot.waitUntil(owner.isActiveWindow)
    if focus:
        focus.setFocus()
    QTest.keySequence(QApplication.focusWidget(), key)
    (manual,) = [each for each in owner.findChildren(Manual) if each.isVisible()]
    qtbot.waitUntil(lambda: QApplication.activeWindow() is manual)
    return manual


def click_link(page, words):
    assert page.find(words)
    QTest.mouseClick(page.viewport(), Qt.LeftButton, pos=page.cursorRect().center() - QPoint(8, 0))


def test_every_link_picture_and_page_for_f1_is_there(qapp):
    pages = {name: as_html(text, name) for name, text in read_pages().items()}
    links = [(name, link) for name, html in pages.items() for link in re.findall('href="(.*?)"', html)]
    links += [
        ("", place) for place in (*PAGES.values(), *(f"reference/fields.md#{t}" for t in element_types()))
    ]
    assert len(links) > 100
    for name, link in links:
        page, _, anchor = link.partition("#")
        if not link.startswith("https://"):
            assert (page or name) in pages, (name, link)
            assert not anchor or f'id="{anchor}"' in pages[page or name], (name, link)
    pictures = re.findall('<img src="(.*?)"', "".join(pages.values()))
    assert pictures and all(picture_file(picture).is_file() for picture in pictures)


def test_the_first_page_lists_every_other_page_once():
    pages = read_pages()
    listed = [path for titles in sections_of(pages[INDEX]).values() for path in titles]
    assert sorted([INDEX, *listed]) == sorted(pages)


def test_f1_opens_the_page_for_what_has_the_focus(qtbot, window):
    def page_for(focus):
        return manual_after(qtbot, window, "F1", focus).page

    page = page_for(window.canvas)
    assert page.toPlainText().startswith("Editing")
    assert page_for(window.view_controls.mode).toPlainText().startswith("Views")
    assert page_for(window.sliders.rows[0].value).source().fragment() == "parameters-and-sliders"

    window.document.select([[each.type for each in window.document.scene.elements].index("slits")])
    qtbot.wait(20)
    page = page_for(window.properties.findChildren(type(window.sliders.rows[0].value))[-1])
    assert page.source().toString() == "reference/fields.md#slits"
    qtbot.waitUntil(lambda: page.cursorForPosition(QPoint(30, 8)).block().text() == "slits")

    window.activateWindow()
    window.files.examples.trigger()
    gallery = shown_child(qtbot, window, Gallery)
    manual = manual_after(qtbot, gallery, "F1")
    assert manual.page.toPlainText().startswith("Gallery") and manual.parent() is gallery


def test_pictures_fit_the_page_at_any_width_and_in_any_folder(qtbot, make_window):
    manual = manual_after(qtbot, make_window(small_scene()), "F1")
    page = manual.page
    for name in ("tutorials/lecture.md", "gallery.md", "index.md"):
        manual.show_page(name)
        for width in (700, 1000):
            manual.resize(width, 600)
            qtbot.waitUntil(lambda: page.horizontalScrollBar().maximum() == 0)
        source = re.search('<img src="(.*?)"', page.toHtml())[1]
        assert page.document().resource(QTextDocument.ImageResource, QUrl(source)).width() > 100


def test_links_back_and_search_lead_through_the_manual(qtbot, make_window, monkeypatch):
    window = make_window(small_scene())
    manual = manual_after(qtbot, window, "F1", window.transport.speed)
    assert manual.contents.currentItem().text() == "The window"
    click_link(manual.page, "instruments' plots")
    assert manual.contents.currentItem().text() == "Instruments"
    assert manual.page.toPlainText().startswith("Instruments")
    click(manual.back)
    assert manual.page.toPlainText().startswith("The window")

    QTest.keyClicks(manual.search, "talbot length")
    assert manual.page.textCursor().selectedText() == "Talbot length"
    assert manual.contents.isRowHidden(0)

    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    manual.show_page("reference/units.md")
    click_link(manual.page, re.search(r"\[([^]]*)\]\(https://pint", read_pages()["reference/units.md"])[1])
    assert [url.host() for url in opened] == ["pint.readthedocs.io"]
    press(manual, "Esc")
    assert not manual.isVisible()


def test_the_list_of_keys_has_every_key_of_the_window(qtbot, make_window):
    window = make_window(small_scene())
    window.transport.reset.setShortcut("Ctrl+Alt+9")
    keys = {key.toString() for each in window.findChildren(QAction) for key in each.shortcuts()}
    text = manual_after(qtbot, window, "Ctrl+/").page.toPlainText()
    assert "Reset\nCtrl+Alt+9\n" in text
    assert keys - set(re.split("\n| or ", text)) == set()
