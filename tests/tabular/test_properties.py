import contextlib
import math
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from apps.tabular import TableError, parse_number, split_paste
from apps.tabular.numerals import BARE, bare_values, readings
from tests.tabular.samples import FREQUENCY, HEADER, POINTS, SPEED, points, read, table

quick = settings(derandomize=True, database=None, deadline=None, max_examples=80)
separators = st.sampled_from([",", ";", "\t", "|", "   ", ", ", "; "])
hundredths = st.integers(1, 4000).map(lambda n: n / 100)
PIECES = [
    *'\n\n\n,;\t "#.-()%|',
    "v",
    "f",
    "1",
    "2,5",
    "3.936",
    "1e308",
    "kHz",
    "Mean",
    "U",
    "m/s",
    "k=1",
    "1/2/2026",
]


@quick
@given(
    values=st.lists(st.tuples(hundredths, hundredths), min_size=1, max_size=15),
    separator=separators,
    comma=st.booleans(),
    quoted=st.booleans(),
    order=st.permutations(range(4)),
    case=st.sampled_from([str, str.upper, str.lower]),
    title=st.sampled_from(
        ["", "Run 7, tunnel 2\n\n", "# exported; do not edit\n", "Operator{0}Kim\nPulses{0}2\n"]
    ),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
)
def test_any_way_of_saving_gives_the_same_points(
    values, separator, comma, quoted, order, case, title, line_end, encoding
):
    mark = "," if comma and (quoted or "," not in separator) else "."
    lines = [[case(heading) for heading in (*HEADER, "Step", "Target (m/s)")]]
    lines += [
        [f"{x:.2f}".replace(".", mark) for x in point] + [str(i), "8"] for i, point in enumerate(values)
    ]
    form = '"{}"' if quoted else "{}"
    text = title.format(separator) + "".join(
        separator.join(form.format(c[i]) for i in order) + "\n" for c in lines
    )
    assert points(read(text.replace("\n", line_end).encode(encoding))) == values


@quick
@given(separators, st.integers(0, 12), st.integers(0, 12), st.sampled_from('xO#"?%/(é'))
def test_a_stray_character_never_changes_or_hides_a_point_in_silence(separator, row, place, character):
    lines = table(separator).splitlines()
    lines[row + 1] = lines[row + 1][:place] + character + lines[row + 1][place:]
    reading = read("\n".join(lines))
    if not reading.problems and points(reading) != POINTS:
        assert points(reading) == POINTS[:row] + POINTS[row + 1 :]
        assert any(note.startswith(f"Line {row + 2} ") for note in reading.notes)


@quick
@given(
    st.one_of(st.binary(max_size=200), st.lists(st.sampled_from(PIECES), max_size=40).map("".join)),
    st.booleans(),
)
def test_any_input_gives_finite_rows_or_a_reason(source, choose):
    with contextlib.suppress(TableError):
        reading = read(source, columns={0: SPEED, 1: FREQUENCY} if choose else {})
        assert bool(reading.rows) != bool(reading.problems)
        assert all(math.isfinite(value) for row in reading.rows for value in row.values.values())


@quick
@given(st.lists(st.sampled_from(PIECES), max_size=20).map("".join))
def test_pasted_rows_are_equally_long(text):
    assert len({len(row) for row in split_paste(text) or []}) <= 1


@quick
@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_a_typed_number_comes_back(value, mark):
    assert parse_number(repr(value).replace(".", mark)) == value


def test_the_short_cut_for_bare_numbers_agrees_with_the_full_reading():
    fractions = ["", *(mark + digits for mark in ".," for digits in ("25", "000", "250", "2500"))]
    for text in map("".join, product(("", "-", "+"), ("0", "1", "01", "123", "1234"), fractions)):
        found = readings(text)
        assert BARE.fullmatch(text)[1] == (next(iter(found)) if len(found) == 1 else None)
        assert parse_number(text) == min(found.values(), key=abs)
        for mark, other in (".,", ",."):
            assert bare_values([text], mark) == [None if other in text else found[mark]]
