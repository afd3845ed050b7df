"""From the bytes of a file, as people and their editors save it, to JSON data."""

import json
import re
import struct
import zlib
from typing import Any

import rapidjson

from sca_desktop.scene.errors import Fault, Place, SceneError

MAX_BYTES = 32 * 2**20
MAX_NESTING = 40
MAX_VALUES = 1_000_000
PNG_KEY = PAGE_KEY = "sca-desktop-scene"

_PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_PAGE = re.compile(rb"(?:\xef\xbb\xbf)?\s*<(?:!doctype|html|!--)", re.IGNORECASE)
_IN_A_PAGE = re.compile(rb'<script[^<>]* id="%b"[^<>]*>([^<]*)</script' % PAGE_KEY.encode())
_PARSE_ERROR = re.compile(r"Parse error at offset (\d+): (.*)")
_UNUSED_IN_1252 = re.compile(rb"[\x81\x8d\x8f\x90\x9d]")
_NO_WESTERN_WORD = re.compile(rb"[\xa1-\xff]{5,}|[\xc0-\xff]{4,}|(?:[\x82\x83\x88-\x8c][\x40-\xfc]){3,}")
_USUAL_IN_UTF_8 = re.compile(rb"[\xc2\xc3\xce\xcf\xe2][\x80-\xbf]")
_FENCE = re.compile(r"\A(\s*)```\w*")
_CURLY_QUOTES = "“”„‘’'"


def _refusal(cause: str, place: Place = ()) -> SceneError:
    return SceneError([Fault(place, cause)])


def read_json(content: bytes | str) -> Any:
    """The data in a JSON file.

    It takes any common encoding and line end, comments and trailing commas; refuses a repeated key.
    """
    if isinstance(content, bytes) and content.startswith(_PNG_SIGNATURE):
        content = _carried_by_png(content)
    elif _PAGE.match(
        content[:4096] if isinstance(content, bytes) else content[:4096].encode(errors="replace")
    ):
        content = _carried_by_page(
            content if isinstance(content, bytes) else content.encode(errors="replace")
        )
    if len(content) > MAX_BYTES:
        raise _refusal(f"a scene may have {MAX_BYTES // 2**20} MB at most")
    text = content if isinstance(content, str) else decoded(content)
    text = text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
    if _FENCE.match(text):  # copied from a page of Markdown
        text = _FENCE.sub(r"\1", text).rstrip().removesuffix("```")
    if not text.strip():
        raise _refusal("the file is empty")
    if "\0" in text:
        raise _refusal("is not a text file")
    if text.count(",") > MAX_VALUES:
        raise _refusal(f"a scene may have {MAX_VALUES:,} values at most")
    decoder = _Decoder(parse_mode=rapidjson.PM_COMMENTS | rapidjson.PM_TRAILING_COMMAS)
    try:
        return _plain(decoder(text), ())
    except rapidjson.JSONDecodeError as error:
        raise _refusal(_located(str(error), text)) from None
    except RecursionError:
        raise _refusal(f"nests deeper than {MAX_NESTING}") from None
    except SceneError:
        raise
    except ValueError as error:
        raise _refusal(f"is not valid JSON: {str(error).partition(';')[0]}") from None


def decoded(content: bytes) -> str:
    """The text of a file in any common encoding."""
    encoding = json.detect_encoding(content)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise _refusal(f"byte {error.start} is not valid {error.encoding.upper()}") from None
        # Old Windows editors mark nothing; any other encoding has a mark or its zero bytes.
        if b"\0" in content or _looks_western(content):
            return content.decode("cp1252", errors="replace")
        line = len(content[: error.start + 1].splitlines())
        cause = "the text is neither UTF-8 nor Windows-1252 throughout; save the file as UTF-8"
        raise _refusal(f"line {line}: {cause}") from None


def _looks_western(content: bytes) -> bool:
    """Whether the bytes look like Windows-1252 text.

    Read as Windows-1252, another code page or damaged UTF-8 would garble names without a word.
    """
    if _UNUSED_IN_1252.search(content):
        return False
    if any(len(set(run[0])) > 2 for run in _NO_WESTERN_WORD.finditer(content)):
        return False
    return len(_USUAL_IN_UTF_8.findall(content)) < content.decode(errors="replace").count("\ufffd")


class _Pairs(list[tuple[str, Any]]):
    """An object's entries with any repeats, which a dict would lose."""


class _Decoder(rapidjson.Decoder):
    """A JSON decoder that keeps repeated keys, so that they can be refused."""

    def start_object(self) -> _Pairs:
        return _Pairs()


def _plain(value: Any, place: Place) -> Any:
    if not isinstance(value, list):
        return value
    if len(place) > MAX_NESTING:
        raise _refusal(f"nests deeper than {MAX_NESTING}", place[:4])
    if not isinstance(value, _Pairs):
        return [_plain(item, (*place, index)) for index, item in enumerate(value)]
    entries: dict[str, Any] = {}
    for key, item in value:
        if key in entries:
            raise _refusal("is given twice; remove one", (*place, key))
        entries[key] = _plain(item, (*place, key))
    return entries


def _located(message: str, text: str) -> str:
    if not (match := _PARSE_ERROR.match(message)):
        return f"is not valid JSON: {message}"
    before = text.encode(errors="replace")[: int(match[1])].decode(errors="ignore")
    line, column = before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1
    cause, found = match[2].rstrip("."), text[len(before) : len(before) + 1]
    if not found:
        cause = "the file ends too early"
    elif found in _CURLY_QUOTES:
        cause = f'use straight double quotes ("), not {found}'
    elif found.isdigit() and re.search(r"\d,$", before):
        cause = "a comma is ambiguous here; write decimals with a point (0.5, not 0,5)"
    elif not found.isascii():
        cause = f"{cause}, found U+{ord(found):04X}"
    return f"line {line}, column {column}: {cause[0].lower()}{cause[1:]}"


def _carried_by_page(content: bytes) -> bytes:
    """The scene's text inside an exported web page."""
    if not (found := _IN_A_PAGE.search(content)):
        raise _refusal("this web page carries no scene; only those that SCA Desktop exports do")
    return found[1]


def _carried_by_png(content: bytes) -> bytes:
    """The scene's text inside an exported PNG.

    It reads the chunks directly: Pillow caps text at 1 MB, and raising that would do so for everyone.
    """
    start, prefix = len(_PNG_SIGNATURE), PNG_KEY.encode() + b"\0"
    try:
        while start + 8 <= len(content):
            length, kind = struct.unpack_from(">I4s", content, start)
            if kind in (b"iTXt", b"scTx") and content.startswith(prefix, start + 8):
                body = content[start + 8 + len(prefix) : start + 8 + length]
                text = body[2:].split(b"\0", 2)[2]
                return zlib.decompressobj().decompress(text, MAX_BYTES + 1) if body[0] else text
            start += length + 12
    except (IndexError, zlib.error):
        raise _refusal("the scene in this picture is damaged") from None
    raise _refusal("this picture carries no scene; only those that SCA Desktop exports do")
