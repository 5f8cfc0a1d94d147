"""Every free-text field says whether a customer will read it."""

import re

import pytest
from lxml import html

from tests.access.rules import RULES
from tests.access.walking import address_of, methods_of
from tests.access.world import full_lab

ONE_LINE_TEXTS = ("order_reference", "condition_on_receipt", "mounting_notes", "location", "source")
SAYS_WHO_READS = re.compile(r"[Cc]ustomers? .*\bread")


@pytest.fixture(scope="module")
def lab(shared_database):
    return full_lab()


def free_texts(lab):
    """Each with its page, its name and the hint below it."""
    for name in RULES:
        if name.startswith("api-") or methods_of(name) != ["get", "post"]:
            continue
        page = html.fromstring(lab.admin.browser.get(address_of(name, lab.ids)).content)
        for field in page.xpath("//main//textarea | //main//input[@type='text']"):
            if field.tag == "textarea" or field.name in ONE_LINE_TEXTS:
                yield name, field.name, page.xpath(f"string(//*[@id='{field.get('id')}_helptext'])")


def test_each_says_who_reads_it(lab):
    found = list(free_texts(lab))

    silent = [f"{page}: {name}" for page, name, hint in found if not SAYS_WHO_READS.search(hint)]

    assert len(found) > 40
    assert silent == []
