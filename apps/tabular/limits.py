"""What the reader refuses outright."""

MAX_FILE_BYTES = 10 * 1024 * 1024
MAX_UNPACKED_BYTES = 5 * MAX_FILE_BYTES
MAX_COLUMNS = 200
MAX_LINE_CHARACTERS = 10_000
MAX_SHEETS = 50
# Different cells that are tried as headings, over all sheets.
MAX_HEADINGS = 2000
# Room for titles, comments and summaries beside the data rows.
MAX_OTHER_LINES = 1000


class TableError(ValueError):
    """The source holds no table."""


class TooLarge(TableError):
    """The source passes one of the reader's limits."""


class TooManyRows(TooLarge):
    """The table is longer than its caller takes."""


def too_many_rows(max_rows: int) -> TooLarge:
    """The error to raise for a table with more than `max_rows` rows."""
    return TooManyRows(f"The table has more than {max_rows:,} rows. Split it, or remove rows.")


def too_many_columns() -> TooLarge:
    """The error to raise for a table with more than MAX_COLUMNS columns."""
    return TooLarge(f"The table has more than {MAX_COLUMNS} columns. Remove those that are not needed.")
