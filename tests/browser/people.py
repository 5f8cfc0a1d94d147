"""A browser, and what people do on every page."""

import os
import re
import shutil

from playwright.sync_api import expect

PASSWORD = "three cups turning"
QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


def launch(playwright):
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    return program and playwright.chromium.launch(executable_path=program, args=QUIET.split())


def logins_of(demo):
    return dict(re.findall(r"^  ([a-z]+) +(\w{12})$", demo.log, re.M))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def log_in(page, name, password=PASSWORD):
    page.fill("[name=username]", name)
    page.fill("[name=password]", password)
    press(page, "Log in")
    expect(page.get_by_role("search")).to_be_visible()


def choose_password(page):
    page.fill("[name=password]", PASSWORD)
    page.fill("[name=again]", PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_role("search")).to_be_visible()


def paste(page, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+V")
