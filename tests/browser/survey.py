"""Finds a lab's pages by their links, and has axe-core and the browser's console judge each.

python -m tests.browser.survey [FOLDER]   every page, in each role and look; screenshots go to FOLDER
"""

import re
import sys
import tempfile
from collections import Counter, deque
from pathlib import Path
from urllib.parse import urldefrag, urljoin, urlsplit

from axe_playwright_python.base import AXE_SCRIPT
from lxml import html
from playwright.sync_api import sync_playwright

from tests.browser.people import PASSWORD, launch, log_in, logins_of
from tests.server import Server

DESK = {"width": 1366, "height": 800}
PHONE = {"width": 390, "height": 800}
LOOKS = {"light": ("light", DESK), "dark": ("dark", DESK), "phone": ("light", PHONE)}
NOT_PAGES = re.compile(r"format=|sort=|page=|/files/|/api/v1/(?!docs)")
DRAWN = "[...document.querySelectorAll('.chart:not([hidden])')].every(chart => chart.querySelector('svg'))"
AXE = """axe.run({resultTypes: ['violations']}).then(({violations}) => violations
    .filter(({impact}) => ['serious', 'critical'].includes(impact))
    .map(({id, nodes}) => `${id}: ${nodes[0].html.slice(0, 200)}`))"""


def kind_of(address):
    return re.sub(r"/\d+/|/[\w-]{20,}/", "/#/", urlsplit(address).path)


def pages(page, of_a_kind):
    """Each address that links lead to, at most so many of a kind, with the sorts of element that it has."""
    origin = urljoin(page.url, "/")
    waiting = deque([origin, f"{origin}search/?q=SIM"])
    known = {origin: ""}
    taken = Counter()
    while waiting:
        reply = page.request.get(address := waiting.popleft())
        assert reply.ok, f"{known.get(address)} links to {address}, which answers {reply.status}."
        if "text/html" not in reply.headers.get("content-type", ""):
            continue
        tree = html.fromstring(reply.text())
        yield address, {(each.tag, each.get("class"), each.get("type")) for each in tree.iter()}
        for link in (urldefrag(urljoin(address, href)).url for href in tree.xpath("//a/@href")):
            fresh = link.startswith(origin) and link not in known and not NOT_PAGES.search(link)
            if fresh and taken[kind_of(link)] < of_a_kind:
                known[link] = address
                taken[kind_of(link)] += 1
                waiting.append(link)


def faults(page, address, picture=None):
    page.goto(address)
    while not page.evaluate(DRAWN):
        page.wait_for_timeout(50)
    if picture:
        page.screenshot(path=picture, full_page=True)
    page.evaluate("document.querySelectorAll('details').forEach(each => (each.open = true))")
    page.evaluate(AXE_SCRIPT)
    found = page.evaluate(AXE)
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        found.append("The page is wider than the window.")
    return [f"{urlsplit(address).path}: {text}" for text in found]


def watched_page(browser, found):
    page = browser.new_page()
    page.on(
        "console", lambda message: message.type == "error" and found.append(f"{page.url}: {message.text}")
    )
    page.on("pageerror", lambda error: found.append(f"{page.url}: {error}"))
    return page


def survey(browser, server, logins, name, folder):
    found = []
    count = 0
    seen = set()
    for role, password in logins.items():
        reported = len(found)
        page = watched_page(browser, found)
        page.goto(server.url)
        log_in(page, role, password)
        for address, elements in list(pages(page, 30)):
            if (shape := (kind_of(address), frozenset(elements))) in seen:
                continue
            seen.add(shape)
            count += 1
            for look, (scheme, window) in LOOKS.items():
                page.emulate_media(color_scheme=scheme)
                page.set_viewport_size(window)
                label = re.sub(r"\W+", "-", f"{name} {look} {role} {address.removeprefix(server.url)}")[:90]
                found += [
                    f"{look}, {role}, {text}"
                    for text in faults(page, address, folder and folder / f"{label}.png")
                ]
        page.close()
        print(*found[reported:], f"{name}: {role} is done", sep="\n", flush=True)
    print(f"{name}: {count} pages in {len(LOOKS)} looks, {len(found)} faults", flush=True)
    return found


def main(folder):
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as scratch:
        browser = launch(playwright)
        with Server(Path(scratch), "--demo") as demo:
            found = survey(browser, demo, logins_of(demo), "sample", folder)
        with Server(Path(scratch)) as empty:
            empty.command("adduser", "admin", "--role", "admin", text_in=PASSWORD)
            found += survey(browser, empty, {"admin": PASSWORD}, "empty", folder)
    return bool(found)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else None))
