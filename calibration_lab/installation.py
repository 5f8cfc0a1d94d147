"""What the settings find out about this machine."""

import os
import secrets
import socket
import tempfile
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path


def named_folder(demo: bool) -> Path:
    named = os.environ.get("CALIBRATION_LAB_DATA")
    folder = Path(named).expanduser() if named else user_data_path("calibration-lab", appauthor=False)
    return (folder / "demo" if demo else folder).absolute()


def data_folder(demo: bool) -> Path:
    """Makes the folder and its secret key where they are missing."""
    folder = named_folder(demo)
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        (folder / "fonts").mkdir(exist_ok=True)
        _create_secret_key(folder / "secret-key")
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot use the data folder {folder}: {error.strerror}. Set CALIBRATION_LAB_DATA to another."
        ) from error
    return folder


def _create_secret_key(path: Path) -> None:
    if path.exists():
        return
    handle, draft = tempfile.mkstemp(dir=path.parent)
    with os.fdopen(handle, "w") as file:
        file.write(secrets.token_urlsafe(50))
        file.flush()
        os.fsync(handle)
    try:
        # A link fails where the name is taken, so two first starts agree on one key.
        with suppress(FileExistsError):
            os.link(draft, path)
    except OSError:  # The file system has no links.
        os.replace(draft, path)
    Path(draft).unlink(missing_ok=True)


def own_host_names() -> list[str]:
    name = socket.gethostname().lower()
    return ["localhost", "127.0.0.1", "[::1]", name, f"{name}.local"]


def shipped_folder(name: str) -> Path:
    """A checkout has `templates`, `static` and `examples` at its top. The wheel has them in this package."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name
