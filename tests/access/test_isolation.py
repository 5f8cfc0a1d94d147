"""What a customer gets must not depend, by a single byte, on what another customer has.

South sends each request twice: while North's records exist, and after they are undone. So a count, a
chart's data, a choice in a form or an error that tells a hidden id from an unused one all show.
"""

import difflib
import io
import re
import zipfile
from urllib.parse import urlencode

import pytest

from apps.accounts.models import Message
from tests.access.rules import RULES
from tests.access.walking import (
    GOOD_VALUES,
    ID_FIELDS,
    address_of,
    attempt,
    client_of,
    is_of_one_record,
    methods_of,
    model_of,
    openapi,
    operations_of,
    view_of,
)
from tests.access.world import as_other_customer, customer_records, lab_records, new_lab, undone
from tests.dynamics import sending
from tests.lab import Person, upload
from tests.trends.lab import imported, row

SEARCHES = {
    **dict.fromkeys(("q", "search"), ("north", "AN-1")),
    **dict.fromkeys(("serial", "serial_number"), ("AN-1",)),
    **{"name": ("north-turbine",), "number": ("CAL-000002",)},
}
# Their replies hold a new secret, or the time.
NEVER_THE_SAME = {
    ("second-factor", "get"),
    ("second-factor", "post"),
    ("apitoken-add", "post"),
    ("api-tokens-revoke", "post"),
}
ALWAYS_NEW = re.compile(rb'name="(csrfmiddlewaretoken|opened)" value="[^"]+"')


@pytest.fixture(scope="module")
def south(shared_database):
    lab = new_lab()
    shared = lab_records(lab)
    south = as_other_customer(lab)
    south.anemometer = lab.add("anemometers", model=lab.model, serial_number="SOLD-1", customer=south.owner)
    south.ids = shared | customer_records(south, "south", 2023)
    south.work()
    return south


def fields_of(south, name, method):
    """The names that a route takes, from the schema or from the page's own forms."""
    if not name.startswith("api-"):
        page = attempt(south.customer.browser, "get", address_of(name, south.ids)).body.decode(
            errors="replace"
        )
        names = re.findall(r'<(?:input|select|textarea)[^>]* name="(\w+)"', page.partition("<main>")[2])
        filterset_class = getattr(view_of(name), "filterset_class", None)
        filters = map(filterset_class.page_name, filterset_class.base_filters) if filterset_class else ()
        return {*names, *filters, *(["q"] if name == "search" else [])}
    operation = operations_of(name)[method]
    names = {each["name"] for each in operation.get("parameters", ()) if each["in"] == "query"}
    for content in operation.get("requestBody", {}).get("content", {}).values():
        names |= set(
            openapi()["components"]["schemas"][content["schema"]["$ref"].split("/")[-1]]["properties"]
        )
    return names


def variants(south, name, method, hidden):
    """Each id of the route's filters, form or body in turn is a hidden one, and each search is for one."""
    fields = fields_of(south, name, method)
    is_list = bool(fields & {"q", "page"})
    good = GOOD_VALUES | {field: south.ids[model] for field, model in ID_FIELDS.items()}
    good = {} if is_list else {field: good[field] for field in fields & set(good)}
    yield good
    for field in sorted(fields & set(ID_FIELDS)):
        yield from (good | {field: pk} for pk in hidden.get(ID_FIELDS[field], ()))
    if method == "get":
        yield from (
            good | {field: text} for field in sorted(fields & set(SEARCHES)) for text in SEARCHES[field]
        )
    if method == "get" and not name.startswith("api-") and is_list:
        yield from ({"format": "csv"}, {"format": "zip"})
    elif method == "get" and not name.startswith("api-") and not is_of_one_record(name):
        # Links fill in forms through their address, also with names that the form lacks.
        yield {field: hidden[model][0] for field, model in ID_FIELDS.items() if model in hidden}


def requests_of(south, hidden):
    for name, rule in RULES.items():
        for method in methods_of(name):
            if "customer" not in rule.allowed(method):
                continue
            for values in variants(south, name, method, hidden):
                yield name, method, address_of(name, south.ids), values
            for pk in hidden.get(model_of(name), ()) if is_of_one_record(name) else ():
                yield name, method, address_of(name, south.ids, pk=pk), {}


def answer(person, name, method, address, values):
    options = {}
    if "cup-and-vane" in address and method == "post":
        values = values | {"file": upload("Time (s),Speed (m/s),Direction (°)\n0,8,270\n1,9,275")}
        options = {"format": "multipart"}
    response = attempt(client_of(person, name), method, address, values, **options)
    assert response.status_code < 500, (address, values)
    if (name, method) in NEVER_THE_SAME or (method != "get" and response.status_code in (201, 302)):
        return f"{response.status_code}"  # A new record has a new id and time.
    content = ALWAYS_NEW.sub(b"", response.body)
    if response.get("Content-Type") == "application/zip":
        content = repr(
            [(each.filename, each.CRC) for each in zipfile.ZipFile(io.BytesIO(content)).infolist()]
        ).encode()
    return f"{response.status_code} {response.get('Location', '')}\n{content.decode(errors='replace')}"


def hidden_from(south):
    """Ids by model: North's records, on its own instrument and on one that it then sells to South."""
    north = as_other_customer(south)
    sold = f"anemometers/{south.anemometer}/"
    north.admin.patch(sold, {"customer": north.owner})
    # Later than South's: an earlier signal would be the rotor's baseline, by which the lab judges for any
    # owner.
    ids = customer_records(north, "north", 2024)
    imported(north, [row("SOLD-1", 0, shift=0.3)], release=True)
    north.admin.patch(sold, {"customer": south.owner, "rotor": south.ids["rotor"]})
    ids["anemometer"] = north.anemometer = north.admin.get("anemometers/?serial_number=AN-1")["results"][0][
        "id"
    ]
    north.admin.patch(f"anemometers/{north.anemometer}/", {"rotor": ids["rotor"]})
    north.approve(north.calibrate())
    ids["anemometermodel"] = north.add(
        "anemometer-models", manufacturer="north", name="Own", pulses_per_revolution=2
    )
    north.add("anemometers", model=ids["anemometermodel"], serial_number="north-2", customer=north.owner)
    hidden = {model: [pk] for model, pk in ids.items()}
    # South's own results are hidden too, until the lab releases them.
    pending = south.calibrate(performed_at="2025-01-01T10:00Z")
    hidden["calibration"].append(pending["id"])
    hidden["run"].append(pending["run"])
    hidden["dynamictest"].append(sending.fitted(south, sending.tilt_table(), sending.TILT)["id"])
    imported(south, [row("SOLD-1", 3, shift=0.5)])
    south.work()
    return hidden


def test_nothing_that_a_customer_gets_depends_on_records_that_it_may_not_see(south):
    with undone():
        requests = list(requests_of(south, hidden_from(south)))
        beside_them = [answer(south.customer, *request) for request in requests]
    alone = [answer(south.customer, *request) for request in requests]
    leaks = [
        f"{method} {address}?{urlencode(values)}: {difference(without, beside)}"
        for (_, method, address, values), beside, without in zip(requests, beside_them, alone, strict=True)
        if beside != without
    ]
    assert not leaks, "\n".join(leaks)
    # The requests are good enough to reach South's own records, charts and exports.
    assert all(
        text in "".join(alone) for text in ("south-order", "south-site", 'class="chart"', "\ufeff", ".pdf'")
    )
    assert {"201", "302"} <= set(alone)


def difference(old, new):
    lines = difflib.unified_diff(*(re.split(r"[\n<,]", text) for text in (old, new)), n=0, lineterm="")
    return " ".join(line for line in list(lines)[2:] if not line.startswith("@@"))[:400]


def test_the_seller_keeps_its_certificates_and_learns_nothing_of_the_buyer(south):
    north = as_other_customer(south)
    certificate = f"certificates/{south.ids['certificate']}/"
    pdf = south.customer.get(f"{certificate}pdf/")
    south.admin.patch(f"anemometers/{south.anemometer}/", {"customer": north.owner, "rotor": None})
    theirs = north.certify(north.calibrate(order_reference="north-order", performed_at="2025-05-06T10:00Z"))
    assert south.customer.get(f"{certificate}pdf/") == pdf
    north.customer.get(f"{certificate}pdf/", 404)
    south.customer.get(f"anemometers/{south.anemometer}/", 404)
    amended = south.signatory.post(f"{certificate}amend/", {"change": "A letter.", "reason": "A slip."})
    south.work()
    assert amended["customer"] == south.owner
    for name in (name for name, rule in RULES.items() if "customer" in rule.read):
        seen = answer(south.customer, name, "get", address_of(name, south.ids), {})
        assert not re.search(rf"(?i)north|{theirs['number']}", seen), name
    assert list(
        Message.objects.filter(path__contains=f"/{amended['id']}/").values_list("recipient", flat=True)
    ) == [south.customer.user.pk]


def test_a_user_who_moves_to_another_customer_leaves_the_records_behind(south):
    moved = Person("moved", "customer", customer_id=south.owner)
    certificate = f"certificates/{south.ids['certificate']}/"
    assert moved.get(certificate)["number"] in moved.page(f"/{certificate}")
    south.admin.patch(f"users/{moved.user.pk}/", {"customer": south.other})
    moved.get(certificate, 404)
    moved.page(f"/{certificate}", 404)
