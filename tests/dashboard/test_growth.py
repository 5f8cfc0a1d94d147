"""A larger lab needs no more queries, and on SQLite hardly more steps of the database's engine.

Steps, unlike times, are the same in every run. `scripts/bench` has the times.
"""

from contextlib import contextmanager

from django.apps import apps
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from apps.core import jobs
from apps.core.models import Job
from apps.operations.backups import tables
from tests.benchmarks.lab import building

# Instruments in the lab, and of one customer.
FEW = 60
MANY = 270
FLEET = 15
# Reading each instrument once takes at least 400 steps for the 210 more; each result, 3,000.
SPARE_STEPS = 200
COUNTING_INSTRUMENTS = {"/fleet/": 1_500, "anemometers/": 600}

STAFF_PAGES = (
    "/",
    "/review/",
    "/review/?tunnel=1",
    "/runs/",
    "/runs/add/",
    "/calibrations/",
    "/certificates/",
    "/anemometers/",
    "/fleet/",
    "/audit/",
    "/audit/?from=2001-01-01&to=2001-01-02",
    "/anemometers/1/",
    "/search/?q=an-17",
    "/search/?q=N-37",
    "/calibrations/?q=N-37",
    "/certificates/?q=000027",
    "/runs/?q=N-37",
    "/runs/1/",
    "/calibrations/1/",
    "/certificates/1/",
    "/rotors/1/",
)
ROUTES = ("runs/", "calibrations/", "certificates/", "anemometers/", "runs/?search=N-37")


@contextmanager
def counted(found, name):
    queries = []
    steps = []
    every = getattr(connection.connection, "set_progress_handler", lambda *_: None)  # SQLite alone has it.
    every(lambda: steps.append(1), 10)
    with connection.execute_wrapper(lambda execute, *query: queries.append(1) or execute(*query)):
        yield
    every(None, 0)
    found[name] = len(queries), 10 * len(steps)


def efforts(lab):
    found = {}
    with counted(found, "accepting"):
        run = lab.technician.post("runs/", lab.run_body())["id"]
    result = lab.result_of(run)
    for address in (*STAFF_PAGES, f"/calibrations/{result['id']}/approve/"):
        with counted(found, address.replace(f"/{result['id']}/", "/new/")):
            lab.signatory.page(address)
    for route in ROUTES:
        with counted(found, route):
            lab.admin.get(route)
    for address in ("/", "/anemometers/1/", "/certificates/"):
        with counted(found, f"customer {address}"):
            lab.customer.page(address)
    with counted(found, "issuing"):
        certificate = lab.approve(result)["id"]
        jobs.run(Job.objects.get(kind="render_certificate", subject_id=certificate).pk)
    return found


def test_effort_does_not_grow_with_the_lab(lab):
    # The copies count on ids from 1, and PostgreSQL does not take back those of earlier tests.
    tables.continue_ids({model._meta.label_lower: model for model in apps.get_models()})
    entries = building.original(lab, MANY // FLEET)
    measured = []
    for person in (lab.signatory, lab.customer):
        person.page("/search/?q=warm")
    for instruments in (FEW, MANY):
        with transaction.atomic():
            building.multiply(entries, instruments, instruments // FLEET)
            measured.append(efforts(lab))
            transaction.set_rollback(True)
    few, many = measured
    assert {name: queries for name, (queries, _) in many.items()} == {
        name: queries for name, (queries, _) in few.items()
    }
    growth = {name: many[name][1] - few[name][1] for name in few}
    assert not [
        (name, steps) for name, steps in growth.items() if steps > COUNTING_INSTRUMENTS.get(name, SPARE_STEPS)
    ]


def test_no_row_of_a_list_costs_a_query(lab):
    def add(serial):
        anemometer = lab.add("anemometers", model=lab.model, serial_number=serial, customer=lab.owner)
        first, _ = (lab.calibrate(anemometer=anemometer) for _ in range(2))
        return first

    def counts():
        staff = ("/", "/review/", "/runs/", "/calibrations/", "/certificates/", "/anemometers/", "/audit/")
        calls = [(lab.signatory.page, path) for path in staff] + [(lab.customer.page, "/")]
        calls += [
            (lab.admin.get, f"{route}/")
            for route in ("runs", "calibrations", "certificates", "current-constants")
        ]
        found = {}
        for index, (call, path) in enumerate(calls):
            call(path)
            with CaptureQueriesContext(connection) as queries:
                call(path)
            found[index, path] = len(queries)
        return found

    lab.approve(add("first"))
    few = counts()
    for result in [add(f"more-{index}") for index in range(3)]:
        lab.approve(result)
    assert counts() == few
