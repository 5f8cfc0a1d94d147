import gzip
import random

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction

from apps.core import files
from apps.core.errors import Conflict
from apps.operations.backups import archive
from apps.operations.backups.writing import back_up


@pytest.fixture
def backup(lab, tmp_path):
    lab.calibrate()
    files.store(None, random.Random(1).randbytes(5000))
    back_up(tmp_path / "lab.tar.gz")
    archive.check(tmp_path / "lab.tar.gz")
    return tmp_path / "lab.tar.gz"


def test_any_damage_to_an_archive_is_found(backup):
    whole = backup.read_bytes()
    chance = random.Random(2)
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


def refusal_of(path):
    """What `backup` says, once it is clear that the file is untouched."""
    before = path.read_bytes()
    with pytest.raises(CommandError) as refusal:
        call_command("backup", path)
    assert path.read_bytes() == before
    assert list(path.parent.glob("*.part")) == []
    return str(refusal.value)


def stored_in(path):
    return [name for name, _ in archive.members(path) if name.startswith("files/")]


def test_a_backup_replaces_an_earlier_one_of_the_same_lab(backup):
    added = files.store(None, b"Later")
    call_command("backup", backup)
    assert f"files/{added.sha256}" in stored_in(backup)


def test_a_backup_replaces_no_other_file(lab, tmp_path):
    other = tmp_path / "thesis.txt"
    other.write_text("Years of work")
    assert "is not a backup" in refusal_of(other)


@pytest.mark.parametrize("name", [".", "nowhere/lab.tar.gz"])
def test_a_backup_needs_a_file_name_in_a_folder(lab, tmp_path, name):
    with pytest.raises(Conflict):
        back_up(tmp_path / name)


def test_a_backup_that_lacks_a_file_replaces_nothing(backup):
    lost = files.store(None, b"Lost")
    files.default_storage.delete(lost.path)
    assert lost.path in refusal_of(backup)


def test_a_backup_with_an_altered_file_replaces_nothing(backup, tmp_path):
    (tmp_path / "files" / files.store(None, b"Sound").path).write_bytes(b"Rotten")
    assert "has been altered" in refusal_of(backup)


def test_a_backup_without_its_store_replaces_nothing(backup, tmp_path):
    (tmp_path / "files").rename(tmp_path / "unmounted")
    assert "give another name" in refusal_of(backup)


def test_what_is_left_is_saved_under_another_name(backup, tmp_path):
    files.default_storage.delete(files.store(None, b"Lost").path)
    rest = tmp_path / "rest.tar.gz"
    with pytest.raises(CommandError, match="lacks these files"):
        call_command("backup", rest)
    archive.check(rest)
    assert stored_in(rest) == stored_in(backup)


@pytest.fixture
def backup_of_lost_work(lab, tmp_path):
    """The lab is then as if it had been restored from an older backup."""
    with transaction.atomic():
        lab.add("customers", name="Lost Wind")
        back_up(tmp_path / "lab.tar.gz")
        transaction.set_rollback(True)
    return tmp_path / "lab.tar.gz"


def test_a_shorter_audit_trail_replaces_nothing(backup_of_lost_work):
    assert "but this lab has only" in refusal_of(backup_of_lost_work)


def test_another_audit_trail_replaces_nothing(backup_of_lost_work):
    for number in range(5):
        files.store(None, bytes([number]))
    assert "another audit trail" in refusal_of(backup_of_lost_work)


def test_another_secret_key_replaces_nothing(backup, settings):
    settings.SECRET_KEY = "the key of a mistyped folder"
    assert "another secret key" in refusal_of(backup)
