"""Entering a run from a file: what is stored is what the grid shows."""

import re
from itertools import count

import pytest
from playwright.sync_api import expect

from tests import published
from tests.browser.people import PASSWORD, log_in, paste, press
from tests.server import Server
from tests.tabular.samples import xlsx

ROWS = list(zip(published.SPEEDS, published.FREQUENCIES, strict=True))
PLAIN = [("Speed (m/s)", "Frequency (Hz)"), *ROWS]
# Left alone, the reader takes the first column. The measured speeds are in the second.
TWO_COLUMNS = [("Speed (m/s)", "Probe 2", "Frequency (Hz)")]
TWO_COLUMNS += [(round(speed), speed, frequency) for speed, frequency in ROWS]
MEASURED = "3.936"
NOMINAL = "4"
READ_ROUTE = "**/runs/add/read/"
LAPTOP = {"width": 1280, "height": 800}
PHONE = {"width": 360, "height": 740}
tunnel_numbers = count(2)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("lab")) as server:
        server.command("adduser", "admin", "--role", "admin", text_in=PASSWORD)
        server.admin = server.command("token", "admin").strip()
        server.head = server.furnish(server.admin)
        yield server


@pytest.fixture(scope="module")
def session(server, chromium):
    with chromium.new_context() as context:
        page = context.new_page()
        page.goto(server.url)
        log_in(page, "admin")
        return context.storage_state()


@pytest.fixture
def tunnel(server):
    """A new one, so that no test finds the columns that another chose."""
    values = {"name": f"Tunnel {next(tunnel_numbers)}", "test_section_area_m2": 1}
    return str(server.api("tunnels/", server.admin, values)["id"])


@pytest.fixture
def entry(server, session, visitor, tunnel):
    page = visitor(server.url, storage_state=session, viewport=LAPTOP)
    start_run(page, server, tunnel)
    return page


@pytest.fixture
def remembered(server, entry, tunnel):
    """The tunnel's last run was read from the second column."""
    import_table(entry, TWO_COLUMNS)
    choose_probe(entry)
    save(entry, server)
    start_run(entry, server, tunnel)


def start_run(page, server, tunnel):
    page.goto(f"{server.url}/runs/add/?serial=AN-1")
    expect(page.locator("#known")).to_contain_text("North Wind")
    page.select_option("[name=tunnel]", tunnel)


def as_text(rows, separator=","):
    return "\n".join(separator.join(map(str, row)) for row in rows)


def import_file(page, name, content):
    page.set_input_files("#file", {"name": name, "mimeType": "application/octet-stream", "buffer": content})
    expect(page.locator("#import")).to_contain_text(name)


def import_table(page, rows):
    import_file(page, "run.csv", f"{as_text(rows)}\n".encode())


def choose_probe(page):
    page.get_by_label("Meaning of Probe 2").select_option("reference_speed_mps")


def first_speed(page):
    return page.get_by_label("Point 1, Reference speed")


def stored_run(page, server):
    page.wait_for_url(re.compile(r"/runs/\d+/$"))
    return server.api(page.url.removeprefix(f"{server.url}/"), server.admin)


def save(page, server):
    press(page, "Save the run")
    return stored_run(page, server)


def speeds_of(run):
    return [point["reference_speed_mps"] for point in run["points"]]


def hold_next_reading(page):
    """The list gets the request, which stays unanswered until the test lets it go."""
    held = []
    page.route(READ_ROUTE, lambda route: held.append(route), times=1)
    return held


def test_the_remembered_columns_hold_for_a_chosen_sheet(server, entry, remembered):
    import_file(entry, "runs.xlsx", xlsx(Monday=TWO_COLUMNS, Tuesday=TWO_COLUMNS))

    entry.get_by_label("Sheet").select_option("Tuesday")

    expect(first_speed(entry)).to_have_value(MEASURED)
    assert speeds_of(save(entry, server)) == list(published.SPEEDS)


def test_the_remembered_columns_follow_a_tunnel_chosen_after_the_import(server, entry, tunnel, remembered):
    entry.select_option("[name=tunnel]", str(server.head["tunnel"]))
    import_table(entry, TWO_COLUMNS)
    expect(first_speed(entry)).to_have_value(NOMINAL)

    entry.select_option("[name=tunnel]", tunnel)

    assert speeds_of(save(entry, server)) == list(published.SPEEDS)


def test_one_tunnels_columns_do_not_pass_to_another(server, entry, remembered):
    import_table(entry, TWO_COLUMNS)
    entry.get_by_label("Decimal mark").select_option(".")
    expect(first_speed(entry)).to_have_value(MEASURED)

    entry.select_option("[name=tunnel]", str(server.head["tunnel"]))

    expect(first_speed(entry)).to_have_value(NOMINAL)


def test_columns_chosen_by_hand_hold_for_a_sheet_with_the_same_headings(entry):
    import_file(entry, "runs.xlsx", xlsx(Monday=TWO_COLUMNS, Tuesday=TWO_COLUMNS[:6]))
    entry.get_by_label("Sheet").select_option("Monday")
    choose_probe(entry)
    expect(first_speed(entry)).to_have_value(MEASURED)

    entry.get_by_label("Sheet").select_option("Tuesday")

    expect(entry.locator("#import")).to_contain_text("5 points were read")
    expect(first_speed(entry)).to_have_value(MEASURED)


def test_an_edit_survives_a_change_of_tunnel_that_reads_the_file_alike(server, entry):
    import_table(entry, PLAIN)
    first_speed(entry).fill("3.937")

    entry.select_option("[name=tunnel]", str(server.head["tunnel"]))

    assert speeds_of(save(entry, server))[0] == 3.937
    expect(entry.locator(".facts")).to_contain_text("Edited before saving: point 1.")


def test_save_waits_for_a_changed_column(server, entry):
    import_table(entry, TWO_COLUMNS)
    held = hold_next_reading(entry)
    choose_probe(entry)

    press(entry, "Save the run")
    expect(entry.get_by_role("button", name="Save the run")).to_be_disabled()
    held[0].continue_()

    assert speeds_of(stored_run(entry, server)) == list(published.SPEEDS)


def test_save_stops_if_the_changed_column_cannot_be_read(server, entry, tunnel):
    import_table(entry, TWO_COLUMNS)
    held = hold_next_reading(entry)
    choose_probe(entry)

    press(entry, "Save the run")
    expect(entry.get_by_role("button", name="Save the run")).to_be_disabled()
    held[0].fulfill(status=408, body="")

    expect(entry.locator("#problems")).to_contain_text("The run is not saved")
    expect(entry.get_by_label("Meaning of Probe 2")).to_have_value("")
    assert server.api(f"runs/?tunnel={tunnel}", server.admin)["count"] == 0


def test_edits_that_the_technician_keeps_keep_their_columns_too(entry):
    import_table(entry, TWO_COLUMNS)
    first_speed(entry).fill("4.01")

    with entry.expect_event("dialog") as question:
        entry.once("dialog", lambda dialog: dialog.dismiss())
        choose_probe(entry)

    assert "lose your changes" in question.value.message
    expect(entry.get_by_label("Meaning of Probe 2")).to_have_value("")
    expect(first_speed(entry)).to_have_value("4.01")


def test_the_first_sheet_can_be_chosen_directly(entry):
    import_file(entry, "runs.xlsx", xlsx(Monday=PLAIN, Tuesday=PLAIN))
    sheets = entry.get_by_label("Sheet")
    # A browser reports no change when the option that is shown is chosen again.
    expect(sheets.locator("option:checked")).to_have_text("Choose the sheet…")

    sheets.select_option("Monday")

    expect(first_speed(entry)).to_have_value(MEASURED)


def test_a_column_in_question_can_be_left_out(entry):
    import_table(entry, [("Speed A (m/s)", "Speed B (m/s)", "Frequency (Hz)"), *TWO_COLUMNS[1:]])
    meaning = entry.get_by_label("Meaning of Speed A")
    expect(meaning.locator("option:checked")).to_have_text("Choose…")

    meaning.select_option(label="Not used")

    expect(first_speed(entry)).to_have_value(MEASURED)


def test_a_unit_in_question_can_be_chosen(entry):
    import_table(entry, [("Speed (furlongs)", "Frequency (Hz)"), *ROWS])

    entry.get_by_label("Unit of Speed").select_option("m/s")

    expect(first_speed(entry)).to_have_value(MEASURED)


def test_an_unused_column_is_named(entry):
    import_table(entry, TWO_COLUMNS)

    expect(entry.locator("#import .hint", has_text="Not used")).to_contain_text("Probe 2")


def test_the_run_takes_the_files_date(server, entry):
    import_table(entry, [("Date: 2024-03-04",), *PLAIN])
    expect(entry.locator("#file-date")).to_contain_text("2024-03-04")

    entry.get_by_label("Serial number", exact=True).fill("an-1")

    assert save(entry, server)["performed_at"].startswith("2024-03-04")


def test_a_typed_time_wins_over_the_files_date(server, entry):
    entry.fill("[name=performed_at]", "2024-05-06T10:00")

    import_table(entry, [("Date: 2024-03-04",), *PLAIN])

    expect(entry.locator("#file-date")).to_contain_text("keeps the time that you entered")
    assert save(entry, server)["performed_at"].startswith("2024-05-06")


def test_the_order_of_the_files_date_can_be_chosen(entry):
    import_table(entry, [("Date: 03/04/2024",), *PLAIN])

    entry.get_by_label("Order of dates").select_option("day")

    expect(entry.locator("[name=performed_at]")).to_have_value(re.compile("^2024-04-03"))


def test_undoing_an_import_takes_back_its_date(entry):
    before = entry.input_value("[name=performed_at]")
    import_table(entry, [("Date: 2024-03-04",), *PLAIN])

    press(entry, "Undo the import")

    expect(first_speed(entry)).to_have_value("")
    expect(entry.locator("[name=performed_at]")).to_have_value(before)


def test_an_unedited_paste_is_not_marked_as_edited(server, entry):
    first_speed(entry).focus()
    # In a file, a last number this short would be taken for one that was cut off.
    paste(entry, as_text([*PLAIN[:-1], (4.8, 99)], "\t"))
    expect(first_speed(entry)).to_have_value(MEASURED)

    save(entry, server)

    expect(entry.get_by_role("link", name="pasted.txt")).to_be_visible()
    expect(entry.get_by_text("Edited after import")).to_have_count(0)


def test_pasting_the_same_table_again_restores_it(entry):
    first_speed(entry).focus()
    paste(entry, as_text(PLAIN, "\t"))
    expect(first_speed(entry)).to_have_value(MEASURED)
    first_speed(entry).fill("4.01")
    entry.once("dialog", lambda dialog: dialog.accept())

    paste(entry, as_text(PLAIN, "\t"))

    expect(first_speed(entry)).to_have_value(MEASURED)


def test_the_grid_marks_an_outlying_row_until_it_is_corrected(entry):
    import_table(entry, PLAIN)
    frequency = entry.get_by_label("Point 4, Frequency")

    frequency.fill("221.91")
    expect(entry.locator("#grid .outlier").get_by_label("Point 4, Frequency")).to_be_visible()
    expect(entry.locator("#outlier")).to_contain_text("Point 4 is an outlier")

    frequency.fill("211.91")
    expect(entry.locator("#grid .outlier")).to_have_count(0)


def import_pitot_run(page):
    headings = (
        "Dynamic pressure (Pa)",
        "Frequency (Hz)",
        "Temperature (°C)",
        "Air pressure (hPa)",
        "Humidity (%)",
    )
    rows = [(round(0.6 * speed**2, 3), frequency, 21.4, 1009.55, 48) for speed, frequency in ROWS]
    import_table(page, [headings, *rows])
    expect(page.locator("#grid .speed").first).not_to_be_empty()


def hidden_cells(page):
    """The labels of the cells that are cut off, covered or too narrow for their values."""
    page.locator("#grid tbody tr").first.evaluate("row => row.scrollIntoView({block: 'center'})")
    return page.locator("#grid tbody tr:first-child input").evaluate_all(
        """inputs => inputs.filter((input) => {
            const { right, top, height } = input.getBoundingClientRect();
            const isOnTop = document.elementFromPoint(right - 4, top + height / 2) === input;
            return !isOnTop || input.scrollWidth > input.clientWidth;
        }).map((input) => input.ariaLabel)"""
    )


@pytest.mark.parametrize("options", [(), ("Scatter and duration",)], ids=["air", "all columns"])
def test_a_laptop_shows_every_column_of_a_pitot_run(entry, options):
    import_pitot_run(entry)
    for option in options:
        entry.get_by_label(option).check()

    assert hidden_cells(entry) == []
    expect(entry.locator("#more-columns")).to_be_hidden()


def test_a_phone_says_that_the_grid_has_more_columns(entry):
    entry.set_viewport_size(PHONE)

    import_pitot_run(entry)

    expect(entry.locator("#more-columns")).to_be_visible()
    assert entry.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_the_sample_file_that_the_page_offers_can_be_imported(entry):
    with entry.expect_download() as download:
        entry.get_by_role("link", name="Download a sample file").click()

    import_file(entry, download.value.suggested_filename, download.value.path().read_bytes())

    expect(entry.locator("#import")).to_contain_text("13 points were read")


def test_an_open_runs_page_shows_a_lost_connection_until_it_is_back(server, session, chromium):
    run = server.api("runs/", server.admin, server.head | {"complete": False})
    # Not a `visitor`, for whom a failed request fails the test.
    with chromium.new_context(storage_state=session) as context:
        page = context.new_page()
        page.goto(f"{server.url}/runs/{run['id']}/")
        warning = page.get_by_role("alert").filter(has_text="connection to the server is lost")

        context.set_offline(True)
        expect(warning).to_be_visible()
        server.api(f"runs/{run['id']}/points/", server.admin, published.points()[0])

        context.set_offline(False)
        expect(warning).to_have_count(0)
        expect(page.get_by_role("cell", name=MEASURED, exact=True)).to_be_visible()
