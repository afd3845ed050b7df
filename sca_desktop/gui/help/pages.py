"""The manual's pages, from Markdown to the HTML that Qt shows."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from PySide6.QtGui import QImageReader

from sca_desktop.scene import DOCS

if TYPE_CHECKING:
    from markdown_it.token import Token

_FIRST = (
    "editing window parameters units views 3d instruments outcome timeline eigenstates sweeps export gallery "
    "spin physics scenes reference command-line python"
)
"""The pages about using the product, in the order of the contents. The rest follow."""
_WIDEST_PICTURE = 620


def read_pages() -> dict[str, str]:
    """The Markdown of every page by the name of its file, in the order of the contents."""
    found = {path.name: path.read_text(encoding="utf-8") for path in sorted(DOCS.glob("*.md"))}
    first = [name for stem in _FIRST.split() if (name := f"{stem}.md") in found]
    return {name: found[name] for name in (*first, *found)}


def title_of(markdown: str) -> str:
    return markdown.partition("\n")[0].lstrip("# ").partition(":")[0]


def as_html(markdown: str) -> str:
    """A page whose headings have the anchors that GitHub gives them.

    A link to a part of the checkout that is not installed becomes plain text.
    """
    from markdown_it import MarkdownIt  # not at the window's start

    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = parser.parse(markdown)
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.type == "table_open":
            token.attrs = {"cellspacing": 0, "cellpadding": 5}
        elif token.type in ("fence", "code_block"):
            token.content = token.content.rstrip("\n")
        elif token.children:
            token.children = list(_adapted(token.children))
            if before and before.type == "heading_open":
                before.attrSet("id", re.sub(r"[^\w -]", "", token.content.lower()).replace(" ", "-"))
    return str(parser.renderer.render(tokens, parser.options, {}))


def literal_markdown(text: str) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"[^\w\s]|_", lambda sign: f"&#{ord(sign[0])};", text)


def _adapted(tokens: list["Token"]) -> Iterator["Token"]:
    outside = False
    for token in tokens:
        if token.type == "link_open":
            outside = str(token.attrs["href"]).startswith("../")
        elif token.type == "image":
            width = QImageReader(str(DOCS / str(token.attrs["src"]))).size().width()
            token.attrSet("width", min(width, _WIDEST_PICTURE))
        if not (outside and token.type in ("link_open", "link_close")):
            yield token
