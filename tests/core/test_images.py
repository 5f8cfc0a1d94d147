"""A picture keeps its colours, however its file stores them."""

import io
import struct
import zlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from apps.core.files.images import clean_image

GREY = 0
COLOUR = 2
PALETTE = 3
GREY_AND_ALPHA = 4
COLOUR_AND_ALPHA = 6


def png(kind, depth, pixel, **chunks):
    """One pixel. Pillow cannot write most of these kinds."""
    header = struct.pack(">IIBBBBB", 1, 1, depth, kind, 0, 0, 0)
    parts = {"IHDR": header}
    parts |= {name: bytes.fromhex(content) for name, content in chunks.items()}
    parts |= {"IDAT": zlib.compress(bytes.fromhex("00" + pixel)), "IEND": b""}
    file = b"\x89PNG\r\n\x1a\n"
    for name, content in parts.items():
        chunk = name.encode() + content
        file += struct.pack(">I", len(content)) + chunk + struct.pack(">I", zlib.crc32(chunk))
    return file


def stored_pixel(content):
    cleaned = clean_image(SimpleUploadedFile("logo", content))
    return Image.open(io.BytesIO(cleaned)).convert("RGBA").getpixel((0, 0))


PNGS = {
    "grey 1": (png(GREY, 1, "80"), (255, 255, 255, 255)),
    "grey 2": (png(GREY, 2, "40"), (85, 85, 85, 255)),
    "grey 4": (png(GREY, 4, "40"), (68, 68, 68, 255)),
    "grey 8": (png(GREY, 8, "40"), (64, 64, 64, 255)),
    "grey 16": (png(GREY, 16, "4040"), (64, 64, 64, 255)),
    "grey 16, near the clear level": (png(GREY, 16, "4040", tRNS="4041"), (64, 64, 64, 255)),
    "grey and alpha 8": (png(GREY_AND_ALPHA, 8, "4080"), (64, 64, 64, 128)),
    "grey and alpha 16": (png(GREY_AND_ALPHA, 16, "40408080"), (64, 64, 64, 128)),
    "colour 8": (png(COLOUR, 8, "102030"), (16, 32, 48, 255)),
    "colour 16": (png(COLOUR, 16, "101020203030"), (16, 32, 48, 255)),
    "colour and alpha 16": (png(COLOUR_AND_ALPHA, 16, "1010202030308080"), (16, 32, 48, 128)),
    "palette": (png(PALETTE, 8, "00", PLTE="102030", tRNS="80"), (16, 32, 48, 128)),
}
CLEAR_PNGS = {
    "grey 1": png(GREY, 1, "80", tRNS="0001"),
    "grey 2": png(GREY, 2, "40", tRNS="0001"),
    "grey 4": png(GREY, 4, "40", tRNS="0004"),
    "grey 8": png(GREY, 8, "40", tRNS="0040"),
    "grey 16": png(GREY, 16, "4041", tRNS="4041"),
    "colour 8": png(COLOUR, 8, "102030", tRNS="001000200030"),
    "colour 16": png(COLOUR, 16, "101120213031", tRNS="101120213031"),
}


@pytest.mark.parametrize("name", PNGS)
def test_a_png_keeps_its_colour(name):
    content, expected = PNGS[name]
    assert stored_pixel(content) == expected


@pytest.mark.parametrize("name", CLEAR_PNGS)
def test_the_clear_colour_of_a_png_stays_clear(name):
    assert stored_pixel(CLEAR_PNGS[name])[3] == 0


@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK", "YCbCr"])
def test_a_jpeg_keeps_its_colour(mode):
    file = io.BytesIO()
    Image.new("RGB", (8, 8), (64, 64, 64)).convert(mode).save(file, "JPEG")
    assert stored_pixel(file.getvalue()) == pytest.approx((64, 64, 64, 255), abs=2)
