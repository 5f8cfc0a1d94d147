import datetime
import io
import struct
import sys
import zipfile

import openpyxl
import pytest

from apps.tabular import TableError, TooLarge
from tests.tabular.samples import HEADER, POINTS, points, problem, read, saved, xlsx

RUN = [HEADER, *POINTS]


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def ods(lines):
    def cell(value):
        if not isinstance(value, str):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        error = ' office:string-value="" calcext:value-type="error"' if value.startswith("#") else ""
        return (
            f'<table:table-cell office:value-type="string"{error}><text:p>{value}</text:p></table:table-cell>'
        )

    body = "".join(f"<table:table-row>{''.join(map(cell, line))}</table:table-row>" for line in lines)
    sheet = f'<table:table table:name="Run">{body}</table:table>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:spreadsheet>{sheet}</office:spreadsheet>",
        }
    )


def xls(lines):
    """The least BIFF8 workbook, in a compound file of one stream."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def start(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def entry(name, kind, child, sector, size):
        title = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiQ", title, len(title), kind, 1, -1, -1, child, sector, size)

    stream = start(5) + record(0x85, struct.pack("<IHBB3s", 39, 0, 3, 0, b"Run")) + record(0xA) + start(0x10)
    for row, line in enumerate(lines):
        for column, value in enumerate(line):
            place = struct.pack("<HHH", row, column, 0)
            if value == "#DIV/0!":
                stream += record(0x205, place + b"\x07\x01")
            elif isinstance(value, str):
                stream += record(0x204, place + struct.pack("<HB", len(value), 0) + value.encode())
            else:
                stream += record(0x203, place + struct.pack("<d", value))
    magic = bytes.fromhex("d0cf11e0a1b11ae1")
    head = struct.pack("<8s16x5H10x9i", magic, 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    chain = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    sectors = head.ljust(512, b"\xff") + chain.ljust(512, b"\xff") + directory.ljust(512, b"\0")
    return sectors + (stream + record(0xA)).ljust(4096, b"\0")


@pytest.mark.parametrize("write", [lambda lines: xlsx(Run=lines), ods, xls])
def test_each_format(write):
    reading = read(write(RUN))
    assert points(reading) == POINTS
    assert reading.sheets == ["Run"]
    assert reading.sheet == "Run"


@pytest.mark.parametrize("write", [lambda lines: xlsx(Run=lines), ods, xls])
def test_a_row_of_errors_does_not_vanish(write):
    reading = read(write([*RUN, ["#DIV/0!", "#DIV/0!"]]))
    assert reading.problems[0].startswith('Line 15, "Wind speed (m/s)": "#')


def test_a_table_away_from_the_corner_keeps_its_row_numbers():
    lines = [[], [None, "Date", datetime.date(2026, 3, 4)], [], [None, *HEADER], [None, 3.936, "80,67"]]
    reading = read(xlsx(Run=lines))
    assert points(reading) == [(3.936, 80.67)]
    assert reading.rows[0].line == 5
    assert reading.date == datetime.date(2026, 3, 4)


def test_a_number_that_became_a_date_is_a_problem():
    assert "is not a number" in problem(read(xlsx(Run=[*RUN, [datetime.date(2026, 6, 7), 148.54]])))


def test_csv_lines_in_the_first_column():
    assert points(read(xlsx(Run=[["v;f"], ["4,1;80,5"]]))) == [(4.1, 80.5)]


def test_the_only_sheet_that_fits_is_read():
    reading = read(xlsx(Cover=[["Tunnel", 2]], Raw=[[1, 2]] * 1300, Run=RUN))
    assert points(reading) == POINTS
    assert reading.notes == ['Only the sheet "Run" was read.']


def test_two_sheets_that_fit_are_a_question():
    data = xlsx(Before=RUN, After=RUN[:3])
    assert (
        problem(read(data)) == 'The sheets "Before" and "After" each hold a table. Choose the sheet to use.'
    )
    assert points(read(data, sheet="After")) == POINTS[:2]


def test_a_workbook_that_unpacks_to_far_more_is_refused():
    with pytest.raises(TooLarge, match="unpacked"):
        read(zipped({"xl/worksheets/sheet1.xml": bytes(60_000_000)}))


@pytest.mark.skipif(sys.platform != "linux", reason="relies on the memory limit")
def test_a_cell_in_the_far_corner_is_refused():
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = 1
    with pytest.raises(TooLarge):
        read(saved(workbook))


@pytest.mark.parametrize("data", [xls(RUN)[:700], zipped({"word/document.xml": "<a/>"})], ids=["cut", "docx"])
def test_what_is_not_a_whole_workbook(data):
    with pytest.raises(TableError, match="damaged"):
        read(data)


def test_a_small_number_is_shown_without_an_exponent():
    reading = read(xlsx(Run=[[*HEADER, "Residual (m/s)"], [4.1, 80.5, 0.00002]]))
    assert reading.columns[2].examples == ["0.00002"]
