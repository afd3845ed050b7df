"""The manual's pages, from Markdown to the HTML that Qt shows."""

import posixpath
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from sca_desktop.scene import DOCS

if TYPE_CHECKING:
    from markdown_it.token import Token

INDEX = "index.md"
"""The first page, whose lists are the contents, in the window and on the site."""


def read_pages() -> dict[str, str]:
    """The Markdown of every page by its path in the manual, such as "how-to/views.md"."""
    return {path.relative_to(DOCS).as_posix(): path.read_text("utf-8") for path in sorted(DOCS.rglob("*.md"))}


def sections_of(index: str) -> dict[str, dict[str, str]]:
    """The contents that the first page lists: under each heading, the pages' titles by their paths."""
    parts = re.split(r"^## (.*)$", index, flags=re.MULTILINE)
    return {
        heading: {path: title for title, path in re.findall(r"^- \[(.*?)\]\((.*?)\)", text, re.MULTILINE)}
        for heading, text in zip(parts[1::2], parts[2::2], strict=True)
    }


def as_html(markdown: str, page: str) -> str:
    """A page whose headings have the anchors that GitHub gives them, and whose links start at the top folder.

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
            token.children = list(_adapted(token.children, posixpath.dirname(page)))
            if before and before.type == "heading_open":
                before.attrSet("id", re.sub(r"[^\w -]", "", token.content.lower()).replace(" ", "-"))
    return str(parser.renderer.render(tokens, parser.options, {}))


def literal_markdown(text: str) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"[^\w\s]|_", lambda sign: f"&#{ord(sign[0])};", text)


def picture_file(source: str) -> Path:
    """The file that a picture of `as_html` names."""
    return DOCS.parent / source.lstrip("/")


def _adapted(tokens: list["Token"], folder: str) -> Iterator["Token"]:
    outside = False
    for token in tokens:
        if token.type == "link_open":
            link = str(token.attrs["href"])
            if not re.match(r"#|\w+:", link):
                token.attrs["href"] = link = posixpath.normpath(posixpath.join(folder, link))
            outside = link.startswith("../")
        elif token.type == "image":
            # Qt would look for a relative path in the folder of whichever page last had one.
            source = posixpath.normpath(posixpath.join("/", DOCS.name, folder, str(token.attrs["src"])))
            token.attrSet("src", source)
        if not (outside and token.type in ("link_open", "link_close")):
            yield token
