import io
from typing import TYPE_CHECKING

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile

if TYPE_CHECKING:
    from PIL.Image import Image as Picture
    from PIL.ImageFile import ImageFile

MAX_IMAGE_BYTES = 15 * 1024 * 1024
MAX_PIXELS = 60_000_000
LONGEST_SIDE = 1600


def clean_image(upload: UploadedFile) -> bytes:
    """The picture upright, at print size and without its metadata: PNG for PNG, else JPEG."""
    from PIL import Image, ImageOps

    if (upload.size or 0) > MAX_IMAGE_BYTES:
        raise ValidationError("The picture is over the limit of 15 MB.")
    try:
        with Image.open(upload, formats=["PNG", "JPEG"]) as opened:
            if opened.width * opened.height > MAX_PIXELS:
                raise Image.DecompressionBombError
            lossless = opened.format == "PNG"
            if lossless:
                _scale_clear_colour(opened)
            picture = ImageOps.exif_transpose(opened)
            if picture.mode in ("I", "I;16"):
                picture = _grey_in_8_bits(picture)
            picture = picture.convert("RGBA" if lossless else "RGB")
    except Image.DecompressionBombError:
        raise ValidationError("The picture is over the limit of 60 megapixels.") from None
    except (OSError, ValueError, SyntaxError):
        raise ValidationError("This is not a whole PNG or JPEG picture.") from None
    picture.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    picture.info.clear()
    buffer = io.BytesIO()
    picture.save(buffer, "PNG" if lossless else "JPEG", quality=88)
    return buffer.getvalue()


def _scale_clear_colour(png: "ImageFile") -> None:
    """Pillow brings these kinds of pixel to 8 bits, but not the colour that stands for transparency."""
    if "transparency" not in png.info or not png.tile:
        return
    clear = png.info["transparency"]
    match png.tile[0].args:
        case "L;2":
            png.info["transparency"] = clear * 85
        case "L;4":
            png.info["transparency"] = clear * 17
        case "RGB;16B":
            png.info["transparency"] = tuple(level >> 8 for level in clear)


def _grey_in_8_bits(picture: "Picture") -> "Picture":
    """Pillow's own conversion makes white of every 16-bit level above 255."""
    wide = picture.convert("I")
    grey = wide.point([round(level / 257) for level in range(65536)], "L")
    clear = grey.info.pop("transparency", None)
    if clear is not None:
        grey.putalpha(wide.point([0 if level == clear else 255 for level in range(65536)], "L"))
    return grey


def media_type(picture: bytes) -> str:
    return "image/png" if picture.startswith(b"\x89PNG") else "image/jpeg"
