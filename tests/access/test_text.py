"""Markup, formulas, quotes and line breaks in every text field stay text, wherever they show."""

import csv
import io
import json
import re
import zipfile

import pytest
from django.core import mail
from django.db import models
from django.db.models.signals import pre_save
from django.test import Client, override_settings
from lxml import etree, html

from apps.accounts.models import User
from apps.certificates.models import Certificate
from apps.core.record import Record
from apps.web.views.list import TableListView
from tests.access.rules import RULES
from tests.access.walking import (
    address_of,
    attempt,
    client_of,
    methods_of,
    operations_of,
    view_of,
)
from tests.access.world import full_lab
from tests.lab import pdf_text

NASTY = "=1+1\"'></script></textarea><x-y x-z=1>&lt;]]>#panic()\\$%{y}/../;@A1\nBcc: a@b.c\n-2+3"
# The software writes these, or checks them letter by letter, or takes an empty one for a state.
NOT_FREE = re.compile(
    "sha256|digest|password|totp_seed|recovery_codes|username|email|time_zone|url|origin|path|token"
)
STATES = re.compile("error|reason|problem|edits|channel|deviation_note|external")
FORMULA = re.compile(r"""(^|[;\t\n])[\s"]*[=+\-@]""")


def spoil(instance, **_):
    """Every text field that has room, of every record. So a new field is covered from its first day."""
    for field in instance._meta.fields if isinstance(instance, Record) else ():
        if (
            isinstance(field, models.CharField | models.TextField)
            and not field.choices
            and not NOT_FREE.search(field.name)
        ):
            value = getattr(instance, field.name)
            room = len(NASTY + value) <= (field.max_length or 0)
            if room and "<x-y" not in value and (value or not STATES.search(field.name)):
                setattr(instance, field.name, NASTY + value)
            elif field.name == "currency":
                instance.currency = "=1<x-y>"


@pytest.fixture(scope="module")
def world(shared_database):
    pre_save.connect(spoil)
    try:
        with override_settings(MAIL_URL="smtp://mail.example.org"):
            mail.outbox = []
            lab = full_lab()
            User.objects.update(email="user@example.org")
            first = f"certificates/{lab.ids['certificate']}/"
            lab.ids["certificate"] = lab.signatory.post(f"{first}amend/", {"change": NASTY, "reason": NASTY})[
                "id"
            ]
            lab.work()
            lab.signatory.post(
                f"runs/{lab.ids['run']}/rotor-health/ruling/", {"verdict": "damaged", "reason": NASTY}, 200
            )
            lab.signatory.post(
                f"certificates/{lab.approve(lab.calibrate(), deviation_note=NASTY)['id']}/withdraw/",
                {"reason": NASTY},
                200,
            )
            lab.signatory.post(f"calibrations/{lab.calibrate()['id']}/reject/", {"reason": NASTY}, 200)
            lab.calibrate()
            lab.admin.post(f"users/{lab.customer.user.pk}/invite/", expect=200)
            lab.work()
            lab.mails = list(mail.outbox)
    finally:
        pre_save.disconnect(spoil)
    return lab


def page_faults(response):
    page = html.fromstring(response.body)
    policy = dict(part.strip().split(" ", 1) for part in response["Content-Security-Policy"].split(";"))
    if (policy["script-src"], policy["default-src"]) != ("'self'", "'self'"):
        yield "a weak policy"
    if page.xpath("//x-y | //*[@x-z]"):
        yield "markup"
    if page.xpath("//script[not(@src) and not(@type='application/json')] | //@*[starts-with(name(), 'on')]"):
        yield "an inline script"
    for figure in page.xpath("//div[@class='chart']/following-sibling::script/text()"):
        drawn = json.dumps(json.loads(figure))
        if "<x-y" in drawn or "</script" in drawn:
            yield "markup in a chart"
        if re.search(r'template": "[^"]*panic', drawn.replace('\\"', "")):
            yield "text in a chart's template"


def table_faults(content):
    for cells in csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")):
        if any(FORMULA.search(cell) for cell in cells if re.search("x-y|Bcc", cell)):
            yield "a formula"
        if cells and cells[0].startswith(("Bcc", "-2+3")):
            yield "a broken row"


def faults_of(response):
    kind = response.get("Content-Type", "")
    names = re.findall(r'filename="(.*)"', response.get("Content-Disposition", ""))
    if response.status_code >= 500 or "filename*" in response.get("Content-Disposition", ""):
        yield "an error or an odd name"
    if kind.startswith("text/html") and response.body:
        yield from page_faults(response)
    elif kind.startswith("text/csv"):
        yield from table_faults(response.body)
    elif kind == "application/zip":
        archive = zipfile.ZipFile(io.BytesIO(response.body))
        names += archive.namelist()
        yield from (
            fault
            for name in archive.namelist()
            if name.endswith(".csv")
            for fault in table_faults(archive.read(name))
        )
    yield from (f"the name {name!r}" for name in names if not re.fullmatch(r"([\w(][\w.() -]*/?)+", name))


def queries_for(name, world):
    if name.startswith("api-"):
        is_download = list(operations_of(name)["get"]["responses"]["200"]["content"]) != ["application/json"]
        return [{}] if is_download or "iea43" in name else []
    if issubclass(view_of(name), TableListView) or name == "home":
        return [{}, {"format": "csv"}]
    chosen = dict.fromkeys(("before", "after", "calibration"), world.ids["calibration"])
    return [chosen | {"q": "<x-y", "serial": NASTY, "name": NASTY, "anemometer": world.anemometer}]


def test_it_stays_text_in_every_page_chart_export_and_file_name(world):
    faults = []
    spoilt = set()
    for name in (name for name in RULES if "get" in methods_of(name)):
        address = address_of(name, world.ids)
        queries = queries_for(name, world)
        people = [world.admin]
        if name in ("home", "anemometer", "certificate", "rotorhealth"):
            people.append(world.customer)
        for person, query in ((person, query) for person in people for query in queries):
            response = attempt(client_of(person, name), "get", address, query)
            faults += [(address, *query, fault) for fault in faults_of(response)]
            spoilt |= {response["Content-Type"].split(";")[0]} if b"x-y" in response.body else set()
    for address in (
        "/login/",
        "/password/",
        "/api/v1/docs/",
        "/%3Cx-y%3E/",
        "/?q=%00",
        Certificate.objects.first().content["verify_url"],
    ):
        faults += [(address, fault) for fault in faults_of(attempt(Client(), "get", address))]
    assert faults == []
    assert {"text/html", "text/csv", "application/json", "application/xml"} <= spoilt


def test_it_stays_text_in_the_certificate(world):
    def download(kind):
        return world.customer.get(f"certificates/{world.ids['certificate']}/{kind}/")

    def squeezed(text):
        return re.sub(r"[\s\u200b]", "", text)

    name = NASTY + "North Wind"
    assert squeezed(name) in squeezed(pdf_text(download("pdf")))
    twin = etree.fromstring(download("dcc"))
    assert twin.xpath("//*[local-name()='x-y']") == []
    assert squeezed(name) in squeezed("".join(twin.itertext()))
    assert squeezed(name) in squeezed(download("iea43")["customer"]["company_name"])
    assert list(table_faults(download("csv"))) == []


def test_it_stays_text_in_mail(world):
    assert {"amended", "withdrawn"} < {each.subject.split()[-1] for each in world.mails}
    for each in world.mails:
        message = each.message()
        assert message.get_content_type() == "text/plain"
        assert message["Bcc"] is None
        assert len(each.recipients()) == 1
    assert any("<x-y" in each.subject for each in world.mails)
