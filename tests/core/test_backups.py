import gzip
import random

import pytest
from django.core.management import CommandError, call_command

from apps.core import files
from apps.core.backups import archive
from apps.core.backups.writing import back_up
from apps.core.errors import Conflict


@pytest.fixture
def backup(lab, tmp_path):
    lab.calibrate()
    files.store(None, random.Random(1).randbytes(5000))
    back_up(tmp_path / "lab.tar.gz")
    archive.check(tmp_path / "lab.tar.gz")
    return tmp_path / "lab.tar.gz"


def test_any_damage_to_an_archive_is_found(backup):
    whole, chance = backup.read_bytes(), random.Random(2)
    places = [*chance.sample(range(10, len(whole)), 40), *range(len(whole) - 8, len(whole))]
    flipped = [whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :] for place in places]
    repacked = gzip.compress(gzip.decompress(whole).replace(b"North Wind", b"Other Wind"))
    for damaged in (
        *flipped,
        *(whole[:place] for place in places),
        repacked,
        b"",
        b"PK\x03\x04",
        gzip.compress(b""),
    ):
        backup.write_bytes(damaged)
        with pytest.raises(archive.Damaged):
            archive.check(backup)


def test_a_backup_replaces_only_a_backup_and_reports_a_lost_file(backup, tmp_path):
    other = tmp_path / "thesis.txt"
    other.write_text("Years of work")
    for path in (other, tmp_path, tmp_path / "nowhere" / "lab.tar.gz"):
        with pytest.raises(Conflict):
            back_up(path)
    files.default_storage.delete(files.store(None, b"Lost").path)
    with pytest.raises(CommandError, match="lacks these files"):
        call_command("backup", backup)
    archive.check(backup)
    assert (other.read_text(), list(tmp_path.glob("*.part"))) == ("Years of work", [])
