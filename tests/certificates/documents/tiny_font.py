"""A TrueType font of one square glyph, so that no test depends on the machine's fonts."""

from struct import pack


def tiny_font(character):
    code = ord(character)
    family = "Tiny".encode("utf-16-be")
    square = pack(">5h2H4B8h", 1, 0, 0, 700, 700, 3, 0, 1, 1, 1, 1, 0, 0, 700, 0, 0, 700, 0, -700) + b"\0\0"
    names = b"".join(pack(">6H", 3, 1, 0x409, name_id, len(family), 0) for name_id in (1, 6))
    tables = {
        b"cmap": pack(">4HI2H6I", 0, 1, 3, 10, 12, 12, 0, 28, 0, 1, code, code, 1),
        b"glyf": square,
        b"head": pack(
            ">4I2H2q4h2H3h", 0x10000, 0, 0, 0x5F0F3CF5, 0, 1000, 0, 0, 0, 0, 700, 700, 0, 8, 2, 0, 0
        ),
        b"hhea": pack(">I15hH", 0x10000, 800, -200, 0, 800, 0, 0, 700, 1, *[0] * 7, 2),
        b"hmtx": pack(">4H", 800, 0, 800, 0),
        b"loca": pack(">3H", 0, 0, len(square) // 2),
        b"maxp": pack(">I14H", 0x10000, 2, 4, 1, *[0] * 11),
        b"name": pack(">3H", 0, 2, 6 + len(names)) + names + family,
        b"post": pack(">I28x", 0x30000),
    }
    directory = pack(">I4H", 0x10000, len(tables), 128, 3, 16)
    body = b""
    for tag, table in tables.items():
        directory += pack(">4s3I", tag, 0, 12 + 16 * len(tables) + len(body), len(table))
        body += table + b"\0" * (-len(table) % 4)
    return directory + body
