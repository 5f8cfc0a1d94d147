import re

import pytest
from playwright.sync_api import expect

from tests import published
from tests.browser.people import PASSWORD, choose_password, log_in, paste, press
from tests.diagnostics.recordings import as_text, edges
from tests.lab import pdf_text
from tests.server import Server


def test_from_an_empty_lab_to_the_customers_download(server, visitor):
    admin = visitor(re.search(r"http\S+/setup/\S+", server.log)[0])
    admin.get_by_label("User name").fill("admin")
    choose_password(admin)
    admin.get_by_role("link", name="Enter the lab's name and address").click()
    admin.get_by_label("Name", exact=True).fill("Browser Lab")
    admin.get_by_label("Address", exact=True).fill("1 Test Road")
    admin.get_by_label("Country").select_option("DK")
    press(admin, "Save")
    admin.get_by_role("link", name="Home").click()
    admin.get_by_role("link", name="Add a wind tunnel").click()
    admin.get_by_label("Name").fill("Tunnel 1")
    admin.get_by_label("Test section area").fill("1,0")
    press(admin, "Save")

    def invite(role, **options):
        admin.goto(f"{server.url}/users/add/")
        admin.get_by_label("User name").fill(role)
        admin.select_option("[name=role]", role)
        if role == "customer":
            admin.select_option("[name=customer]", label="North Wind")
        press(admin, "Save")
        page = visitor(admin.get_by_label("Password link").input_value(), **options)
        choose_password(page)
        return page

    technician = invite("technician")
    signatory = invite("signatory")
    technician.get_by_role("link", name="Enter a run").first.click()
    technician.get_by_label("Serial number", exact=True).fill("AN-1")
    technician.select_option("[name=model]", "new")
    technician.select_option("[name=customer]", "new")
    typed = {
        "manufacturer": "Maker",
        "model_name": "Cup",
        "pulses_per_revolution": "37",
        "customer_name": "North Wind",
    }
    for name, text in typed.items():
        technician.fill(f"[name={name}]", text)
    technician.keyboard.press("Enter")
    expect(technician.get_by_label("Customer's address")).to_be_focused()
    technician.get_by_label("Serial number", exact=True).press("Enter")
    expect(technician.get_by_label("Point 1, Reference speed")).to_be_focused()
    for point in published.points():
        for value in point.values():
            technician.keyboard.type(str(value).replace(".", ","))
            technician.keyboard.press("Enter")
    expect(technician.locator("#live")).to_contain_text("0.04587455")
    expect(technician.locator("#grid .residual").first).to_have_text("-0.009")
    technician.keyboard.press("Control+Enter")
    expect(technician.get_by_text("It conforms to the procedure")).to_be_visible()

    signatory.get_by_role("link", name=re.compile("^Review")).click()
    signatory.get_by_role("link", name="AN-1").click()
    expect(signatory.locator(".tiles")).to_contain_text("0.24428")
    expect(signatory.locator(".chart").nth(1).locator(".scatterlayer .point")).to_have_count(13)
    signatory.get_by_role("link", name="Approve").click()
    signatory.get_by_label("Mounting tube diameter").fill("33,7")
    press(signatory, "Approve and issue")
    expect(signatory.get_by_role("link", name="Download IEA Task 43 JSON")).to_be_visible()

    customer = invite("customer", viewport={"width": 390, "height": 800})
    assert customer.evaluate("document.documentElement.scrollWidth") <= 390
    with customer.expect_download() as download:
        customer.get_by_role("link", name="PDF").click()
    assert download.value.suggested_filename == "CAL-000001.pdf"
    text = pdf_text(download.value.path().read_bytes())
    assert all(stated in text for stated in ("0.04587455", "0.24428", "North Wind", "Browser Lab", "33.7"))


@pytest.fixture(scope="module")
def furnished(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("lab")) as server:
        server.command("adduser", "admin", "--role", "admin", text_in=PASSWORD)
        server.admin = server.command("token", "admin").strip()
        server.head = server.furnish(server.admin)
        yield server


@pytest.fixture
def entry(furnished, visitor):
    page = visitor(f"{furnished.url}/runs/add/?serial=AN-1")
    log_in(page, "admin")
    expect(page.locator("#known")).to_contain_text("North Wind")
    return page


def test_a_pasted_block_and_a_refusal_that_keeps_it(entry):
    entry.get_by_label("Point 1, Reference speed").focus()
    rows = ["\t".join(map(str, point.values())) for point in published.points()]
    paste(entry, "\r\n".join(rows).replace("211.91", "2ll.91"))
    expect(entry.locator("#problems")).to_contain_text('Point 4, Frequency (Hz): "2ll.91" is not a number.')
    press(entry, "Save the run")
    expect(entry.locator("#problems")).to_contain_text("The run is not saved.")
    expect(entry.get_by_label("Point 4, Frequency")).to_be_focused()
    expect(entry.get_by_label("Point 13, Frequency")).to_have_value("104.49")
    entry.get_by_label("Point 4, Frequency").fill("211.91")
    entry.fill("[name=order_reference]", "PO-7")
    press(entry, "Save and enter the next")
    expect(entry.get_by_text("of AN-1 is saved")).to_be_visible()
    expect(entry.locator("[name=order_reference]")).to_have_value("PO-7")
    expect(entry.get_by_label("Point 1, Frequency")).to_have_value("")


def test_the_next_of_a_batch_takes_its_serial_number_and_its_readings(furnished, entry):
    shared = {"order_reference": "PO-8", "condition_on_receipt": "Sound", "mounting_diameter_mm": "34"}
    for name, text in (
        shared | {"temperature_c": "21", "pressure_hpa": "1003", "humidity_percent": "40"}
    ).items():
        entry.fill(f"[name={name}]", text)
    fill_grid(entry)
    entry.keyboard.press("Control+Shift+Enter")
    expect(entry.get_by_text("of AN-1 is saved. It conforms")).to_be_visible()
    expect(entry.locator("[name=temperature_c]")).to_have_class(re.compile("carried"))
    expect(entry.get_by_label("Serial number", exact=True)).to_be_focused()
    entry.keyboard.type("AN-2")
    fill_grid(entry, from_its_first_cell=False)
    entry.keyboard.press("Control+Enter")
    expect(entry.get_by_text("of AN-2 is saved. It conforms")).to_be_visible()
    run = furnished.api(f"runs/{entry.url.rpartition('=')[2]}/", furnished.admin)
    assert [run[name] for name in shared] == ["PO-8", "Sound", 34]
    assert {point["temperature_c"] for point in run["points"]} == {21}


def test_a_file_that_needs_a_choice(entry):
    rows = zip(published.SPEEDS, published.FREQUENCIES, strict=True)
    content = "Speed A (km/h);Speed B (km/h);Frequency (Hz)\n" + "".join(
        f"{4 * v};{3.6 * v};{f}\n" for v, f in rows
    )
    entry.set_input_files("#file", {"name": "tunnel.csv", "mimeType": "text/csv", "buffer": content.encode()})
    expect(entry.locator("#import")).to_contain_text("Nothing was imported")
    entry.get_by_label("Meaning of Speed B").select_option("reference_speed_mps")
    expect(entry.get_by_label("Point 1, Reference speed")).to_have_value("3.936")
    expect(entry.locator("#live")).to_contain_text("0.04587455")
    press(entry, "Save the run")
    expect(entry.get_by_role("link", name="tunnel.csv")).to_be_visible()


def test_an_open_runs_page_follows_the_tunnel(furnished, entry):
    path = f"runs/{furnished.api('runs/', furnished.admin, furnished.head | {'complete': False})['id']}/"
    entry.goto(f"{furnished.url}/{path}")
    for point in published.points():
        furnished.api(f"{path}points/", furnished.admin, point)
    expect(entry.get_by_role("cell", name="104.49", exact=True)).to_be_visible()
    furnished.api(f"{path}complete/", furnished.admin, {})
    expect(entry.get_by_role("link", name="Open the calibration")).to_be_visible()


def test_the_api_docs_work_offline(furnished, visitor):
    page = visitor(f"{furnished.url}/api/v1/docs/")
    page.get_by_role("link", name="runs", exact=True).click()
    expect(page.get_by_text("/preview/").first).to_be_visible()


def test_several_signals_go_up_at_once_and_the_verdict_follows(furnished, entry):
    run = furnished.api("runs/", furnished.admin, furnished.head | {"points": published.points()})
    entry.goto(f"{furnished.url}/runs/{run['id']}/")
    entry.get_by_role("link", name="Add signals").click()
    content = as_text(edges(0.03)).encode()
    entry.set_input_files(
        "#files",
        [{"name": name, "mimeType": "text/plain", "buffer": content} for name in ("a_10mps.txt", "b.txt")],
    )
    entry.get_by_label("They hold").select_option("edges")
    expect(entry.get_by_label("Wind speed of a_10mps.txt")).to_have_value("10")
    entry.get_by_label("Wind speed of b.txt").fill("x")
    press(entry, "Upload")
    expect(entry.locator("#chosen")).to_contain_text('"x" is not a number')
    expect(entry.locator("#chosen")).to_contain_text("Stored")
    entry.get_by_label("Wind speed of b.txt").fill("10,2")
    press(entry, "Upload")
    expect(entry.get_by_text("Rotor check: damaged")).to_be_visible()
    entry.get_by_role("link", name="Open the rotor check").click()
    expect(entry.locator(".chart .barlayer .point")).to_have_count(12)
    assert furnished.api(f"signals/?run={run['id']}", furnished.admin)["count"] == 2


def fill_grid(page, from_its_first_cell=True):
    if from_its_first_cell:
        page.get_by_label("Point 1, Reference speed").focus()
    paste(page, "\n".join("\t".join(map(str, point.values())) for point in published.points()))
    expect(page.locator("#live")).to_contain_text("0.24428u")


def test_typed_points_survive_refused_imports_and_a_new_login(furnished, entry):
    fill_grid(entry)
    for name in ("one.csv", "two.csv"):
        content = b"Speed (m/s),Frequency (Hz)\n4,8o\n5,100\n6,120\n"
        entry.set_input_files("#file", {"name": name, "mimeType": "text/csv", "buffer": content})
        expect(entry.locator("#import")).to_contain_text(f"Nothing was imported from {name}")
    other = entry.context.new_page()
    other.goto(furnished.url)
    press(other, "Log out")
    log_in(other, "admin")
    press(entry, "Save the run")
    expect(entry.locator(".tiles").first).to_contain_text("0.04587455")
    expect(entry.get_by_role("link", name="Open the calibration")).to_be_visible()


def test_another_customers_instrument_takes_over_neither_order_nor_unit(furnished, entry):
    customer = furnished.api("customers/", furnished.admin, {"name": "South Wind"})["id"]
    model = furnished.api(
        "anemometer-models/", furnished.admin, {"manufacturer": "M", "name": "Volts", "output": "voltage"}
    )
    furnished.api(
        "anemometers/", furnished.admin, {"model": model["id"], "serial_number": "V-1", "customer": customer}
    )
    last = furnished.api(
        "runs/", furnished.admin, furnished.head | {"complete": False, "order_reference": "PO-North"}
    )
    entry.goto(f"{furnished.url}/runs/add/?after={last['id']}")
    fill_grid(entry)
    entry.get_by_label("Serial number", exact=True).fill("V-1")
    entry.keyboard.press("Control+Enter")
    expect(entry.get_by_role("button", name="They are Voltage (V)")).to_be_focused()
    expect(entry.locator("[name=order_reference]")).to_have_value("")


def test_a_serial_number_that_begins_with_another_customers_keeps_the_order(furnished, entry):
    customer = furnished.api("customers/", furnished.admin, {"name": "East Wind"})["id"]
    own = furnished.api(f"anemometers/{furnished.head['anemometer']}/", furnished.admin)
    for serial, owner in (("K-1", customer), ("K-10", own["customer"])):
        values = {"model": own["model"], "serial_number": serial, "customer": owner}
        furnished.api("anemometers/", furnished.admin, values)
    head = furnished.head | {"complete": False, "order_reference": "PO-North"}
    entry.goto(f"{furnished.url}/runs/add/?after={furnished.api('runs/', furnished.admin, head)['id']}")
    expect(entry.get_by_label("Serial number", exact=True)).to_be_focused()
    entry.keyboard.type("K-1")
    expect(entry.locator("#known")).to_contain_text("East Wind")

    entry.keyboard.type("0")

    expect(entry.locator("#known")).to_contain_text("North Wind")
    expect(entry.locator("[name=order_reference]")).to_have_value("PO-North")


def test_after_a_lost_reply_the_page_says_what_is_saved(furnished, entry):
    def lose_the_reply(route):
        route.fetch()
        route.fulfill(status=408, body="")

    fill_grid(entry)
    entry.fill("[name=order_reference]", "PO-Lost")
    entry.route(entry.url, lose_the_reply, times=1)
    press(entry, "Save the run")
    expect(entry.locator("#problems")).to_contain_text("may or may not be saved")

    entry.fill("[name=order_reference]", "PO-Changed")
    press(entry, "Save the run")

    expect(entry.locator("#problems")).to_contain_text("These later changes are not saved: order reference.")
    expect(entry.get_by_role("link", name="Open the saved run")).to_be_visible()
    assert furnished.api("runs/?search=PO-Lost", furnished.admin)["count"] == 1


def test_a_double_click_shows_the_one_token_that_it_made(furnished, entry):
    entry.goto(f"{furnished.url}/tokens/add/")
    entry.get_by_label("Name").fill("Clicked twice")

    entry.get_by_role("button", name="Make the token").dblclick()

    expect(entry.get_by_label("Token", exact=True)).to_have_value(re.compile("^cal_"))
    names = [token["name"] for token in furnished.api("tokens/", furnished.admin)["results"]]
    assert names.count("Clicked twice") == 1
