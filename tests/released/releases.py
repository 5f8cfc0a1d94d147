"""The folders that releases left here, and how to read them."""

import json
import lzma
import os
import subprocess
import sys
import tarfile
from dataclasses import dataclass
from pathlib import Path

from tests.released.interface import OUR_VARIABLES

HERE = Path(__file__).parent


@dataclass(frozen=True)
class Release:
    folder: Path

    def __str__(self):
        return self.folder.name

    @property
    def backup(self):
        return self.folder / "backup.tar.gz"

    def text(self, name):
        content = (self.folder / name).read_bytes()
        return (lzma.decompress(content) if name.endswith(".xz") else content).decode()

    def json(self, name):
        return json.loads(self.text(name))

    def unpack(self, data_folder):
        with tarfile.open(self.folder / "data-folder.tar.xz") as archive:
            for member in archive:
                path = data_folder / member.name
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(archive.extractfile(member).read())


RELEASES = [Release(folder) for folder in sorted(HERE.glob("v[0-9]*"))]


def interface_of(checkout, data_folder, *options):
    # A variable that is set would count as read whenever something copies the environment.
    environment = {name: value for name, value in os.environ.items() if not OUR_VARIABLES.fullmatch(name)}
    environment |= {
        "PYTHONPATH": str(checkout),
        "PYTHONIOENCODING": "utf-8",
        "DJANGO_SETTINGS_MODULE": "calibration_lab.settings",
        "CALIBRATION_LAB_DATA": str(data_folder),
    }
    command = [sys.executable, "-P", str(HERE / "interface.py"), *options]
    return subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout
