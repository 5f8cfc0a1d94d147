import io

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile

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
            picture = ImageOps.exif_transpose(opened).convert("RGBA" if lossless else "RGB")
    except Image.DecompressionBombError:
        raise ValidationError("The picture is over the limit of 60 megapixels.") from None
    except (OSError, ValueError, SyntaxError):
        raise ValidationError("This is not a whole PNG or JPEG picture.") from None
    picture.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    picture.info.clear()
    buffer = io.BytesIO()
    picture.save(buffer, "PNG" if lossless else "JPEG", quality=88)
    return buffer.getvalue()


def media_type(picture: bytes) -> str:
    return "image/png" if picture.startswith(b"\x89PNG") else "image/jpeg"
