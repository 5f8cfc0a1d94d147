"""A simulated lab of twenty years: one instrument made through the real services, and copies of it in SQL.

Each instrument has a rotor and five certified calibrations a year apart. A customer has 100 instruments.
The copies' audit entries have no valid hashes, and their certificates share the original's files.
"""

import random
from datetime import timedelta

from django.db import connection, transaction
from django.db.models import Max
from django.utils import timezone

from apps.accounts.models import Customer, Message
from apps.calibrations.models import Calibration, Point, Run
from apps.certificates.models import Certificate
from apps.core.models import AuditEntry, AuditHead
from apps.demo import readings
from apps.demo.sample_lab import BUDGET
from apps.instruments.models import Anemometer, Rotor
from apps.operations.backups import tables
from apps.operations.commands import migrate
from apps.trends.models import Trend
from apps.tunnels.models import Tunnel
from apps.tunnels.services import factors_of
from tests.lab import Lab

VISITS = 5
FLEET = 100
MODELS = 4
YEARS = 20
EQUIPMENT = ("Pitot tube", "Pressure transducer", "Thermometer", "Barometer")
SPEEDS = (4, 6, 8, 10, 12, 14, 16, 15, 13, 11, 9, 7, 5)


def pitot_points(seed):
    fields = ("frequency_hz", "", "frequency_sd_hz")
    return readings.simulated(
        random.Random(seed), SPEEDS, 0.046, 0.24, fields, factors_of(Tunnel.objects.get())
    )


def original(lab, customers):
    """Returns the audit entries that belong to the instrument."""
    for name in EQUIPMENT:
        valid = {"calibrated_on": "2000-01-01", "due_on": "2100-01-01", "certificate_number": name}
        lab.add(
            "equipment-certificates", equipment=lab.add("equipment", tunnel=lab.tunnel, name=name), **valid
        )
    for line in BUDGET:
        lab.add(
            "budget-lines",
            tunnel=lab.tunnel,
            **dict(zip(("source", "quantity", "value", "relative", "distribution"), line, strict=True)),
        )
    for number in range(2, MODELS + 1):
        lab.add("anemometer-models", manufacturer="Maker", name=f"Cup {number}", pulses_per_revolution=37)
    Customer.objects.bulk_create(Customer(name=f"Customer {number}") for number in range(3, customers + 1))
    first_entry = AuditHead.objects.get().sequence
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": lab.add("rotors", serial_number="R-1")})
    for visit in range(VISITS):
        moment = timezone.now() - timedelta(days=365 * (VISITS - visit - 1) + 2)
        lab.certify(
            lab.calibrate(
                pitot_points(visit),
                performed_at=moment.isoformat(),
                mounting_diameter_mm=34,
                order_reference="PO",
            )
        )
    Message.objects.all().delete()
    return range(first_entry + 1, AuditHead.objects.get().sequence + 1)


def _copy(model, where="", **changed):
    """`changed` holds SQL for some columns, in terms of the original row `t` and the copy `c`."""
    columns = [field.column for field in model._meta.concrete_fields]
    names = ", ".join(f'"{name}"' for name in columns)
    values = ", ".join(changed.get(name, f't."{name}"') for name in columns)
    table = model._meta.db_table
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {table} ({names}) SELECT {values} FROM copies c CROSS "
            f"JOIN {table} t {where} ORDER BY c.n, 1"
        )


def _moved(column, step):
    return f"t.{column} + c.n * {step}"


def _earlier(column, kind):
    if connection.vendor == "sqlite":
        return f"{kind}(t.{column}, '-' || c.days || ' days')"
    return f"t.{column} - c.days * INTERVAL '1 day'"


def build(calibrations):
    instruments = calibrations // VISITS
    migrate()
    customers = max(instruments // FLEET, 2)
    multiply(original(Lab(), customers), instruments, customers)
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")  # As autovacuum would have, over the years.


def multiply(entries, instruments, customers):
    owner = "c.customer"
    item = _moved("anemometer_id", 1)
    times = {
        "performed_at": _earlier("performed_at", "datetime"),
        "performed_on": _earlier("performed_on", "date"),
    }
    shared = {
        "id": _moved("id", VISITS),
        "anemometer_id": item,
        "customer_id": owner,
        "rotor_id": _moved("rotor_id", 1),
        **times,
    }
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(
            "CREATE TEMPORARY TABLE copies (n integer PRIMARY KEY, customer "
            "integer, model integer, days integer)"
        )
        days = (YEARS - VISITS + 1) * 365
        rows = [
            (n, n % customers + 1, n % MODELS + 1, days - days * n // instruments)
            for n in range(1, instruments)
        ]
        cursor.executemany("INSERT INTO copies VALUES (%s, %s, %s, %s)", rows)
        _copy(Rotor, id=_moved("id", 1), serial_number="'R-' || (c.n + 1)")
        _copy(
            Anemometer,
            id=_moved("id", 1),
            serial_number="'AN-' || (c.n + 1)",
            customer_id=owner,
            model_id="c.model",
            rotor_id=shared["rotor_id"],
        )
        _copy(
            Run,
            **shared,
            calibration_id=_moved("calibration_id", VISITS),
            order_reference="'PO-' || (c.n / 10)",
        )
        _copy(Point, id=_moved("id", VISITS * len(SPEEDS)), run_id=_moved("run_id", VISITS))
        _copy(Calibration, **shared, run_id=_moved("run_id", VISITS))
        number = _moved("sequence", VISITS)
        _copy(
            Certificate,
            id=shared["id"],
            sequence=number,
            number=f"'CAL-' || substr('' || (1000000 + {number}), 2)",
            calibration_id=_moved("calibration_id", VISITS),
            customer_id=owner,
            token="t.token || c.n",
        )
        _copy(Trend, anemometer_id=item, reported_to=owner, calibrated_on=_earlier("calibrated_on", "date"))
        _copy(
            AuditEntry,
            f"WHERE t.sequence >= {entries.start}",
            sequence=_moved("sequence", len(entries)),
            # A copied entry must not join the history of the record that it was copied from.
            page="t.page || '-' || c.n",
            object_id="-c.n",
        )
        cursor.execute("DROP TABLE copies")
        AuditHead.objects.update(sequence=AuditEntry.objects.aggregate(last=Max("sequence"))["last"])
        tables.continue_ids(
            {
                model._meta.label_lower: model
                for model in (Rotor, Anemometer, Run, Point, Calibration, Certificate, AuditEntry)
            }
        )
