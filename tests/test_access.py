"""Walks every route as every role, as another customer and as nobody. A new route must be listed here."""

import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from apps.accounts.models import ApiToken, Laboratory
from apps.calibrations.models import Run
from apps.core import files
from apps.diagnostics.models import RotorHealth
from tests.diagnostics.recordings import edges, send
from tests.energy.test_assessments import GIVEN, POINTS, assess
from tests.lab import body
from tests.trends.lab import imported, row

ADMIN = {"admin"}
SIGNATORY = ADMIN | {"signatory"}
STAFF = SIGNATORY | {"technician"}
MACHINE = STAFF | {"machine"}
CUSTOMER = STAFF | {"customer"}
PRIVATE = ADMIN | {"customer"}
ALL = MACHINE | CUSTOMER

PUBLIC = "health plotly login logout first-admin forgot-password set-password verify schema api-docs".split()  # noqa: SIM905


def named(readers, writers, names):
    return dict.fromkeys(names.split(), (readers, writers))


def edit_pages(names):
    return " ".join(f"{name}-{action}" for name in names.split() for action in ("add", "edit", "delete"))


def resources(names):
    return " ".join(f"api-{name}-list api-{name}-detail" for name in names.split())


# Route: (who may GET, who may use another method).
RULES = {
    **named(ALL, ALL, "home search account change-password apitoken-add"),
    **named(ALL, None, "anemometer anemometer-list anemometermodel anemometermodel-list rotor rotor-list"),
    **named(ALL, None, "run run-photo calibration calibration-list"),
    **named(CUSTOMER, None, "customer certificate certificate-list certificate-file"),
    **named(MACHINE, None, "run-list tunnel tunnel-list procedure procedure-list"),
    **named(
        STAFF,
        None,
        "laboratory laboratory-logo customer-list equipment equipment-list run-file key-certificate",
    ),
    **named(
        STAFF, STAFF, edit_pages("customer anemometer anemometermodel rotor tunnel blockagefactor budgetline")
    ),
    **named(STAFF, STAFF, edit_pages("equipment equipmentcertificate")),
    **named(
        STAFF,
        STAFF,
        "run-air run-add run-complete run-abandon run-reevaluate run-correct point-correct job-retry",
    ),
    **named(STAFF, STAFF, "entry-lookup entry-fit entry-read calibration-import"),
    **named(
        SIGNATORY,
        SIGNATORY,
        "audit review calibration-approve calibration-reject certificate-amend certificate-withdraw",
    ),
    **named(
        ADMIN,
        ADMIN,
        "laboratory-edit key-install key-generate message-list user user-list user-add user-edit user-invite",
    ),
    **named(ADMIN, ADMIN, edit_pages("procedure")),
    **named(PRIVATE, PRIVATE, "apitoken-revoke api-tokens-detail api-tokens-revoke"),
    **named(ALL, ALL, "api-tokens-list"),
    **named(ALL, None, "signal rotorhealth api-runs-health " + resources("signals")),
    **named(MACHINE, MACHINE, "api-runs-signals api-signals-file"),
    **named(STAFF, STAFF, "run-signals signal-file signal-set-aside anemometermodel-limits rotorhealth-list"),
    **named(STAFF, STAFF, "rotorhealth-rule rotorhealth-baseline rotorhealth-again api-signals-set-aside"),
    **named(
        STAFF, STAFF, "api-runs-ruling api-runs-baseline api-runs-judge-again " + resources("harmonic_limits")
    ),
    **named(
        ALL, STAFF, resources("anemometers anemometer_models rotors") + " api-runs-detail api-runs-point"
    ),
    **named(
        ALL, MACHINE, "api-runs-list api-runs-points api-runs-complete api-runs-abandon api-runs-preview"
    ),
    **named(ALL, SIGNATORY, resources("calibrations") + " api-calibrations-reject"),
    **named(CUSTOMER, STAFF, resources("customers") + " api-current-constants"),
    **named(CUSTOMER, SIGNATORY, resources("certificates")),
    **named(
        CUSTOMER,
        SIGNATORY,
        " ".join(
            f"api-certificates-{end}" for end in ("pdf", "iea43", "dcc", "csv", "zip", "amend", "withdraw")
        ),
    ),
    **named(MACHINE, STAFF, resources("tunnels")),
    **named(MACHINE, ADMIN, resources("procedures")),
    **named(STAFF, STAFF, resources("blockage_factors budget_lines equipment equipment_certificates")),
    **named(STAFF, STAFF, "api-runs-reevaluate api-certificates-retry api-import"),
    **named(STAFF, ADMIN, "api-laboratory"),
    **named(SIGNATORY, SIGNATORY, resources("audit_entries") + " api-approve api-approve-batch api-draft"),
    **named(
        CUSTOMER,
        None,
        "anemometer-history serviceevent-list api-anemometers-degradation api-anemometers-density",
    ),
    **named(CUSTOMER, None, "api-anemometer_models-density comparison api-comparison"),
    **named(
        STAFF, None, "fleet anemometermodel-fleet api-fleet api-anemometer_models-fleet api-tunnels-control"
    ),
    **named(
        STAFF,
        STAFF,
        edit_pages("serviceevent referenceanemometer") + " calibration-stage api-calibrations-stage",
    ),
    **named(CUSTOMER, STAFF, resources("service_events")),
    **named(
        STAFF, STAFF, resources("reference_anemometers history_imports") + " api-history_imports-confirm"
    ),
    **named(
        STAFF,
        STAFF,
        "historyimport historyimport-list historyimport-add historyimport-confirm historyimport-file",
    ),
    **named(SIGNATORY, SIGNATORY, "historyimport-release historyimport-reject calibration-release"),
    **named(
        SIGNATORY,
        SIGNATORY,
        "api-history_imports-release api-history_imports-reject api-calibrations-release",
    ),
    **named(STAFF, ADMIN, "api-trend-settings"),
    **named(ADMIN, ADMIN, "trend-settings"),
    **named(
        CUSTOMER, CUSTOMER, "powercurve-list powercurve-add api-power_curves-list api-power_curves-upload"
    ),
    **named(CUSTOMER, CUSTOMER, "aepassessment-list aepassessment-add api-aep_assessments-list"),
    **named(
        PRIVATE,
        PRIVATE,
        "powercurve powercurve-edit powercurve-delete powercurve-csv api-power_curves-detail",
    ),
    **named(
        PRIVATE,
        PRIVATE,
        "aepassessment aepassessment-delete aepassessment-csv "
        "api-aep_assessments-detail api-aep_assessments-csv",
    ),
    **named(ADMIN, ADMIN, resources("users") + " api-users-invite"),
}
OWNERS_DATA = ("North Wind", "AN-1", "CAL-000001", "ROTOR-1", "0.0458", "north")


def routes(patterns):
    for pattern in patterns:
        yield from routes(pattern.url_patterns) if isinstance(pattern, URLResolver) else [pattern]


ROUTES = {route.name: route for route in routes(get_resolver().url_patterns)}


def methods_of(route):
    view = route.callback
    known = getattr(view, "cls", None) or view.view_class
    offered = getattr(view, "actions", None) or dir(view.view_class)
    return [
        method
        for method in ("get", "post", "patch", "delete")
        if method in offered and method in known.http_method_names
    ]


@pytest.fixture
def ids(lab):
    """One of each record, all of them the first customer's or sent by the tunnel."""
    rotor = lab.add("rotors", serial_number="ROTOR-1")
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": rotor})
    result = lab.calibrate(by=lab.machine, mounting_diameter_mm=34)
    signal = send(lab, result["run"], edges())
    certificate = lab.certify(result)
    equipment = lab.add("equipment", tunnel=lab.tunnel, name="Pitot tube")
    dates = {"calibrated_on": "2024-01-01", "due_on": "2025-01-01"}
    file = files.store(None, b"\x89PNG")
    Run.objects.update(photo=file, source_file=file, source_name="run.csv")
    Laboratory.objects.update(logo=file)
    lab.customer.get("customers/")
    curve = lab.customer.post("power-curves/", {"name": "North Wind's turbine", "points": POINTS})["id"]
    return {
        "aepassessment": assess(
            lab, lab.customer, result["id"], curve, calibration_air_density_kgm3=1.2, **GIVEN
        )["id"],
        "powercurve": curve,
        "historyimport": imported(lab, [row("AN-1", 0)], release=True)["id"],
        "serviceevent": lab.add(
            "service-events", anemometer=lab.anemometer, kind="stored", occurred_on="2020-01-01"
        ),
        "referenceanemometer": lab.add(
            "reference-anemometers", tunnel=lab.tunnel, anemometer=lab.anemometer, since="2020-01-01"
        ),
        "anemometermodel": lab.model,
        "anemometer": lab.anemometer,
        "auditentr": 1,
        "blockagefactor": lab.add("blockage-factors", tunnel=lab.tunnel, model=lab.model, blockage_factor=1),
        "budgetline": lab.add("budget-lines", tunnel=lab.tunnel, source="x", quantity="speed", value=0.1),
        "calibration|approve|draft": result["id"],
        "certificate": certificate["id"],
        "customer": lab.owner,
        "equipmentcertificate": lab.add(
            "equipment-certificates", equipment=equipment, certificate_number="1", **dates
        ),
        "equipment": equipment,
        "job": 0,
        "procedure": 1,
        "harmoniclimits": lab.add("harmonic-limits", model=lab.model),
        "rotorhealth": RotorHealth.objects.get().pk,
        "rotor": rotor,
        "signal": signal["id"],
        "run|point": result["run"],
        "(api)?token": ApiToken.objects.get(user=lab.customer.user).pk,
        "tunnel": lab.tunnel,
        "user": lab.customer.user.pk,
    }


def address_of(name, ids):
    values, stem = {"position": 1, "key": "pdf"}, name.removeprefix("api-").replace("_", "")
    values["pk"] = next((pk for kind, pk in ids.items() if re.match(kind, stem)), None)
    return reverse(name, kwargs={key: values[key] for key in ROUTES[name].pattern.regex.groupindex})


def attempt(client, method, address):
    with transaction.atomic():
        response = getattr(client, method)(address)
        content = body(response).decode(errors="replace")
        transaction.set_rollback(True)
    return response, content


def test_every_route_has_a_rule():
    assert set(ROUTES) == {*RULES, *PUBLIC}


@pytest.mark.parametrize("kind", ["browser", "api"])
def test_only_the_right_roles_and_the_right_customer_get_in(lab, ids, kind):
    clients = {who: getattr(getattr(lab, who), kind) for who in (*ALL, "stranger")}
    wrong = []
    for name, (readers, writers) in RULES.items():
        if name.startswith("api-") != (kind == "api"):
            continue
        address = address_of(name, ids)
        for method in methods_of(ROUTES[name]):
            allowed = readers if method == "get" else writers
            for who in ALL:
                status = attempt(clients[who], method, address)[0].status_code
                if status >= 500 or (status in (401, 403, 404)) == (who in allowed):
                    wrong.append((who, method, address, status))
            response, content = attempt(clients["stranger"], method, address)
            of_one_record = "pk" in ROUTES[name].pattern.regex.groupindex
            if (of_one_record or "customer" not in allowed) and response.status_code not in (403, 404):
                wrong.append(("stranger", method, address, response.status_code))
            if method == "get" and kind == "browser":
                content += "".join(
                    attempt(clients["stranger"], method, f"{address}?{query}")[1]
                    for query in ("format=csv", "format=zip", "q=1")
                )
            wrong += [("stranger saw", address, text) for text in OWNERS_DATA if text in content]
            response = attempt(Client(), method, address)[0]
            if response.status_code != 401 and not response.get("Location", "").startswith("/login/"):
                wrong.append(("nobody", method, address, response.status_code))
    assert wrong == []


def test_a_customer_sees_nothing_before_release_and_a_tunnel_only_its_own(lab):
    result = lab.calibrate()
    for person in (lab.customer, lab.machine):
        assert person.get("runs/")["count"] == person.get("calibrations/")["count"] == 0
        person.get(f"calibrations/{result['id']}/", 404)
        person.page(f"/runs/{result['run']}/", 404)
        assert "0.0458" not in person.page(f"/anemometers/{lab.anemometer}/")
    lab.machine.post(f"runs/{result['run']}/abandon/", {"reason": "x"}, 404)
    lab.approve(result)
    assert lab.customer.get("runs/")["count"] == lab.customer.get("calibrations/")["count"] == 1


def test_a_form_from_another_site_is_refused(lab):
    client = Client(enforce_csrf_checks=True)
    client.force_login(lab.admin.user)
    assert client.post("/customers/add/", {"name": "Forged"}).status_code == 403
    assert client.get("/api/v1/customers/").status_code == 401
