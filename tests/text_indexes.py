"""The trigram indexes that the migrations ask for, and whether a SQLite database keeps them current."""

INDEXED = (
    ("instruments_anemometer", "serial_number"),
    ("instruments_rotor", "serial_number"),
    ("calibrations_run", "order_reference"),
    ("calibrations_calibration", "external_reference"),
    ("certificates_certificate", "number"),
)


def assert_current(cursor):
    triggers = cursor.execute("SELECT tbl_name, name FROM sqlite_master WHERE type = 'trigger'").fetchall()
    assert set(triggers) == {
        (table, f"text_{table}_{column}_{event}")
        for table, column in INDEXED
        for event in ("insert", "update", "delete")
    }, "After a migration that makes SQLite rebuild a table, repeat its index_text step."
    for table, column in INDEXED:
        name = f"text_{table}_{column}"
        # With rank 1, SQLite compares the index with the table, and raises if they differ.
        cursor.execute(f"INSERT INTO {name} ({name}, rank) VALUES ('integrity-check', 1)")
