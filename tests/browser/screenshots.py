"""Takes the manual's pictures from a fresh sample lab. `scripts/screenshots` runs it."""

import io
import sys
import tempfile
from functools import partial
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from tests.browser.people import launch, log_in, logins_of
from tests.server import PATIENCE_S, ROOT, Server, wait_for

FOLDER = ROOT / "docs" / "images"
WIDTH = 1280
COLOURS = 128
MARGIN = 16


def save(page: Page, name: str, height: int, from_heading: str = "") -> None:
    """The top of the page, or its content from a heading on."""
    page.wait_for_load_state("networkidle")
    page.mouse.move(0, 0)
    area = {"x": 0, "y": 0, "width": WIDTH, "height": height}
    if from_heading:
        heading = page.get_by_role("heading", name=from_heading, exact=True).bounding_box()
        left = heading["x"] - MARGIN
        area = {"x": left, "y": heading["y"] - MARGIN, "width": WIDTH - left, "height": height}
    picture = Image.open(io.BytesIO(page.screenshot(full_page=True, clip=area))).convert("RGB")
    # A palette keeps the file small.
    small = picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    small.save(FOLDER / f"{name}.png", optimize=True)
    print(f"{name}.png")


def follow(page: Page, text: str) -> None:
    page.get_by_role("main").get_by_role("link", name=text).first.click()
    page.wait_for_load_state()


def type_a_run(page: Page) -> None:
    page.get_by_label("Serial number", exact=True).fill("SIM-1001")
    page.get_by_label("Serial number", exact=True).press("Enter")
    page.fill("[name=temperature_c]", "21.4")
    page.fill("[name=pressure_hpa]", "1009")
    page.fill("[name=humidity_percent]", "45")
    page.get_by_label("Point 1, Reference speed").focus()
    rows = (ROOT / "examples" / "simulated_points.csv").read_text().splitlines()[1:]
    for row in rows:
        speed, frequency = row.split(",")[:2]
        for value in (speed, frequency):
            page.keyboard.type(value)
            page.keyboard.press("Enter")
    expect(page.locator("#live-chart .scatterlayer .point")).to_have_count(len(rows))
    page.evaluate("window.scrollTo(0, 0)")


def as_technician(page: Page, url: str) -> None:
    save(page, "home", 586)
    page.goto(f"{url}/runs/?q=SIM-1009")
    page.locator("tbody a").first.click()
    save(page, "run", 313, from_heading="Readings")
    page.get_by_role("link", name="Enter a run").first.click()
    type_a_run(page)
    save(page, "enter-a-run", 663)


def as_signatory(page: Page, url: str) -> None:
    page.goto(f"{url}/review/")
    save(page, "review", 471)
    follow(page, "SIM-1011")
    expect(page.locator(".chart .scatterlayer").first).to_be_visible()
    save(page, "calibration", 922)
    page.goto(f"{url}/review/")
    follow(page, "SIM-1002")
    follow(page, "Approve")
    save(page, "approve", 720)


def as_customer(page: Page, url: str) -> None:
    save(page, "portal", 560)


def as_admin(page: Page, url: str) -> None:
    page.goto(f"{url}/tunnels/")
    follow(page, "Sample tunnel 1")
    save(page, "tunnel", 650, from_heading="Uncertainty budget")
    page.goto(f"{url}/users/")
    save(page, "users", 460)
    page.goto(f"{url}/audit/?q=PO-7731")
    save(page, "audit-trail", 360)


def as_tunnel(page: Page, url: str) -> None:
    page.goto(f"{url}/api/v1/docs/")
    save(page, "api-docs", 635)


VISITS = {
    "technician": as_technician,
    "signatory": as_signatory,
    "customer": as_customer,
    "admin": as_admin,
    "tunnel": as_tunnel,
}


def is_at_rest(page: Page) -> bool:
    """The staff's home page refreshes itself while any job waits."""
    page.reload()
    return page.locator("[data-live]").count() == 0


def take_all(server: Server) -> None:
    passwords = logins_of(server)
    expect.set_options(timeout=PATIENCE_S * 1000)
    with sync_playwright() as playwright:
        browser = launch(playwright) or sys.exit("Chromium is not installed; CHROMIUM can name its program.")
        for role, visit in VISITS.items():
            context = browser.new_context(viewport={"width": WIDTH, "height": 1100}, color_scheme="light")
            page = context.new_page()
            page.goto(server.url)
            log_in(page, role, passwords[role])
            wait_for(partial(is_at_rest, page))
            visit(page, server.url)
            context.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder), "--demo") as sample_lab:
        take_all(sample_lab)
