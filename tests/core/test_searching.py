"""The indexed search against a plain scan."""

import io
import random

import pytest
from django.db import connection
from django.db.models import Q

from apps.core.db.searching import containing, containing_all
from apps.core.text_index import indexed_columns
from apps.instruments.models import Anemometer, Rotor
from apps.operations.backups import tables
from tests.text_indexes import INDEXED, assert_current

PIECES = (
    "an",
    "Cup",
    "7",
    "042",
    "-",
    " ",
    "'",
    '"',
    '""',
    "%",
    "_",
    "\\",
    "*",
    "^",
    "+",
    ":",
    "(",
    ")",
    "{",
    " AND ",
    " OR ",
    "NOT",
    "NEAR(",
    "Ærø",
    "É",
    "é",
    "ß",
    "İ",
    "ı",
    "Σς",
    "Ж",
    "风速",
    "e\u0301",
    "🌀",
)
FIELDS = (("serial_number",), ("serial_number", "rotor__serial_number", "model__name"))


def text_by(chance):
    return "".join(chance.choices(PIECES, k=6))


def words_from(texts, chance):
    for text in chance.choices(texts, k=20):
        start = chance.randrange(len(text))
        word = text[start : start + chance.randint(1, 8)]
        yield from (word, word.swapcase(), f"{word[:1]}{chance.choice('%_*')}{word[2:]}")


def assert_like_a_scan(texts, chance):
    rows = Anemometer.objects.order_by("pk").values_list("pk", flat=True)
    for word in words_from(texts, chance):
        fields = chance.choice(FIELDS)
        scan = rows.filter(Q(*((f"{name}__icontains", word) for name in fields), _connector=Q.OR))
        assert list(containing(rows, fields, word)) == list(scan), word
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            assert_current(cursor)


def test_a_search_finds_what_a_scan_finds_after_each_kind_of_change(lab):
    chance = random.Random(1)
    old, new = ([text_by(chance) for _ in range(40)] for _ in range(2))
    rotors = Rotor.objects.bulk_create(Rotor(serial_number=text) for text in old[:15])
    made = Anemometer.objects.bulk_create(
        Anemometer(serial_number=text, model_id=lab.model, customer_id=lab.owner, rotor=rotor)
        for text, rotor in zip(old[15:], rotors + [None] * 10, strict=True)
    )
    assert_like_a_scan(old, chance)
    saved = io.BytesIO()
    tables.dump(Anemometer, saved)

    for record, text in zip(rotors + made, new, strict=True):
        type(record).objects.filter(pk=record.pk).update(serial_number=text)
    assert_like_a_scan(old + new, chance)

    Anemometer.objects.filter(pk__in=[each.pk for each in made[::2]]).delete()
    assert_like_a_scan(new, chance)

    tables.load(Anemometer, io.BytesIO(saved.getvalue()))  # As a restore does.
    assert_like_a_scan(old + new, chance)


@pytest.mark.parametrize("fields", FIELDS)
def test_every_word_must_be_found_and_one_with_a_nul_never_is(lab, fields):
    def found(*words):
        return containing_all(Anemometer.objects.all(), fields, words).exists()

    assert found("an-", "1")
    assert not found("an-", "2")
    assert not any(map(found, ("\0", "1\0", "AN-1\0", "AN\0-1")))


def test_the_database_says_which_columns_have_a_text_index(db):
    assert sorted(indexed_columns()) == sorted(INDEXED)


def test_the_migrations_leave_every_index_in_place_and_the_search_uses_it(db):
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            assert_current(cursor)
        else:
            cursor.execute("SELECT tablename, indexname FROM pg_indexes WHERE indexdef LIKE '%trgm_ops%'")
            assert set(cursor.fetchall()) == {(table, f"text_{table}_{column}") for table, column in INDEXED}
            # An empty table is otherwise cheaper to read whole.
            cursor.execute("SET LOCAL enable_seqscan = off; SET LOCAL enable_indexscan = off")
    plan = containing(Rotor.objects.order_by(), ["serial_number"], "R-042").explain()
    assert "text_instruments_rotor_serial_number" in plan
