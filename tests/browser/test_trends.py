from playwright.sync_api import expect

from tests.anemometry.ageing.histories import season
from tests.browser.people import choose_password, press
from tests.trends.lab import HEADING, row


def test_from_a_file_of_past_results_to_an_assessment(server, visitor):
    page = visitor(next(word for word in server.log.split() if "/setup/" in word))
    page.get_by_label("User name").fill("admin")
    choose_password(page)
    server.furnish(server.command("token", "admin").strip())

    rows = [row("AN-1", years, 0.02 * years, season(years)) for years in (0, 0.5, 1.25, 2, 2.4, 3.6, 4)]
    file = {"name": "past.csv", "mimeType": "text/csv", "buffer": "\n".join([HEADING, *rows]).encode()}
    page.goto(f"{server.url}/calibrations/imports/add/")
    page.set_input_files("[name=file]", file)
    press(page, "Check the file")
    page.get_by_role("link", name="Import…").click()
    press(page, "Import")
    expect(page.get_by_role("link", name="List its results")).to_be_visible()

    page.goto(f"{server.url}/anemometers/")
    page.get_by_role("link", name="AN-1").click()
    expect(page.locator(".finding").first).to_contain_text("Drifting")
    expect(page.locator(".chart:has(.point)")).to_have_count(5)

    page.get_by_role("link", name="Assess at a site").click()
    page.get_by_label("Air density (kg/m³)").fill("1,14")
    press(page, "Assess")
    expect(page.locator("main")).to_contain_text("understates the annual energy by 2.7")
    expect(page.locator(".chart:has(.js-line)")).to_have_count(2)
