"""Takes the padding out of libraries for Linux on x64.

Some that PyAV carries are laid out for pages of 2 MiB, which makes 30 kB into 6 MB. Its pages have 4 KiB.
"""

import struct
from pathlib import Path

_PAGE = 4096
_X64 = 62
_LOAD = 1
_NO_BITS = 8


def remove_padding(library: Path) -> None:
    """Cuts out whole pages that no segment or section holds, and moves the offsets that follow."""
    data = bytearray(library.read_bytes())
    if data[:6] != b"\x7fELF\x02\x01" or struct.unpack_from("<H", data, 18) != (_X64,):
        return
    segments, sections, _, _, segment_size, segment_count, section_size, section_count = struct.unpack_from(
        "<QQIHHHHH", data, 32
    )
    # For each part of the file: where its offset is written, and its length.
    parts = [(32, segment_size * segment_count), (40, section_size * section_count)]
    for header in range(segments, segments + parts[0][1], segment_size):
        kind, _, _, _, _, length, _, alignment = struct.unpack_from("<IIQQQQQQ", data, header)
        parts.append((header + 8, length))
        if kind == _LOAD:
            struct.pack_into("<Q", data, header + 48, min(alignment, _PAGE))
    for header in range(sections, sections + parts[1][1], section_size):
        _, kind, _, _, _, length = struct.unpack_from("<IIQQQQ", data, header)
        parts.append((header + 24, 0 if kind == _NO_BITS else length))

    offsets = [struct.unpack_from("<Q", data, place)[0] for place, _ in parts]
    used = {0}
    for offset, (_, length) in zip(offsets, parts, strict=True):
        used.update(range(offset // _PAGE, (offset + length) // _PAGE + 1))
    if len(data) - len(used) * _PAGE < 1 << 20:
        return
    moved = {page: index for index, page in enumerate(sorted(used))}
    for offset, (place, _) in zip(offsets, parts, strict=True):
        struct.pack_into("<Q", data, place, moved[offset // _PAGE] * _PAGE + offset % _PAGE)
    library.write_bytes(b"".join(data[page * _PAGE : (page + 1) * _PAGE] for page in moved))
