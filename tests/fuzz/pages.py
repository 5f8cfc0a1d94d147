"""Sends each page its own form with odd values: `FUZZ_SEED=1 pytest -s tests/fuzz/pages.py`."""

import os
import random
import traceback

from lxml import html

from tests.access.rules import RULES
from tests.access.walking import GOOD_VALUES, ID_FIELDS, address_of, attempt, methods_of
from tests.access.world import full_lab

ODD = (
    "",
    " ",
    "0",
    "-1",
    "nan",
    "inf",
    "1e308",
    "1e-320",
    "9" * 30,
    "²",
    "٣",
    "\x00",
    "\x1b",
    "x" * 3000,
    "0001-01-01",
    "9999-12-31",
    "9999-12-31T23:59",
    "[]",
    "{}",
    "null",
    "[[1]]",
    '[{"a": null}]',
    "[" * 3000,
)


def form_of(lab, response):
    """Its fields with the values shown, or good ones where none is."""
    good = GOOD_VALUES | {field: lab.ids[model] for field, model in ID_FIELDS.items()}
    if not response.get("Content-Type", "").startswith("text/html") or not response.body:
        return good
    fields = html.fromstring(response.body).xpath(
        "//main//*[self::input or self::select or self::textarea][@name]"
    )
    return {
        each.name: each.value or good.get(each.name, "")
        for each in fields
        if each.name != "csrfmiddlewaretoken"
    }


def test_no_form_or_address_gets_a_server_error(db):
    lab = full_lab()
    chance = random.Random(os.environ.get("FUZZ_SEED", "1"))
    crashes = {}
    sent = 0
    for name in (name for name in RULES if not name.startswith("api-")):
        address = address_of(name, lab.ids)
        method = "post" if "post" in methods_of(name) else "get"
        form = form_of(lab, attempt(lab.admin.browser, "get", address))
        for _ in range(min(int(os.environ.get("FUZZ_EXAMPLES", "10")), 3 * len(form))):
            odd = {field: chance.choice(ODD) for field in chance.choices(sorted(form), k=1 + len(form) // 8)}
            sent += 1
            try:
                attempt(lab.admin.browser, method, address, form | odd)
            except Exception:
                crashes[name] = f"{method} {address} {str(odd)[:300]}\n{traceback.format_exc(-3)}"
                print(crashes[name], flush=True)
    print(f"\n{sent} requests")
    assert not list(crashes)
