"""The manual's links lead somewhere, and its index lists every page."""

import re
from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
INDEX = DOCS / "README.md"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
LARGEST_PICTURE_BYTES = 100_000

CODE_BLOCK = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
CODE_SPAN = re.compile(r"`[^`\n]*`")
LINK = re.compile(r"\]\(([^)\s]+)\)")
HEADING = re.compile(r"^#+ (.+)$", re.MULTILINE)


def prose_of(page):
    return CODE_BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors_of(page):
    """As GitHub makes them. A heading that comes again gets a number."""
    seen = Counter()
    anchors = set()
    for heading in HEADING.findall(prose_of(page)):
        anchor = re.sub(r"[^\w\- ]", "", LINK.sub("", heading).lower()).replace(" ", "-")
        anchors.add(f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor)
        seen[anchor] += 1
    return anchors


def local_links_of(page):
    """Each link as it is written, with the file and the anchor that it leads to."""
    for link in LINK.findall(CODE_SPAN.sub("", prose_of(page))):
        address = urlsplit(link)
        if not address.scheme:
            target = page.parent / unquote(address.path) if address.path else page
            yield link, target.resolve(), unquote(address.fragment)


def broken_links_of(page):
    return [
        link
        for link, target, anchor in local_links_of(page)
        if not target.exists() or (anchor and anchor not in anchors_of(target))
    ]


def targets_of(page):
    return {target for _, target, _ in local_links_of(page)}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_each_link_anchor_and_picture_exists(page):
    assert broken_links_of(page) == []


def test_the_index_lists_each_page():
    pages = {page.resolve() for page in DOCS.rglob("*.md") if page != INDEX}

    assert pages - targets_of(INDEX) == set()


def test_each_picture_is_shown_on_a_page():
    pictures = {picture.resolve() for picture in (DOCS / "images").iterdir()}
    shown = set().union(*map(targets_of, PAGES))

    assert pictures - shown == set()


def test_each_picture_is_small():
    sizes = {picture.name: picture.stat().st_size for picture in (DOCS / "images").iterdir()}

    assert {name: size for name, size in sizes.items() if size > LARGEST_PICTURE_BYTES} == {}


@pytest.mark.parametrize(
    ("text", "broken"),
    [
        ("[a page](gone.md)", ["gone.md"]),
        ("![a picture](gone.png)", ["gone.png"]),
        ("[an anchor](page.md#gone)", ["page.md#gone"]),
        ("```\n# Comment\n```\n[not a heading](#comment)", ["#comment"]),
        ("# A tunnel's chart\n[a heading](#a-tunnels-chart)", []),
    ],
)
def test_a_broken_link_is_noticed(tmp_path, text, broken):
    page = tmp_path / "page.md"
    page.write_text(text, encoding="utf-8")

    assert broken_links_of(page) == broken
