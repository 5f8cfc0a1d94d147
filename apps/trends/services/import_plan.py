"""What a file of past results would add to the record, and what is wrong with it. Nothing is stored here."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date, datetime, time
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.utils import timezone

from apps.accounts.models import Customer, Laboratory
from apps.anemometry.air import DENSITY_RANGE_KGM3
from apps.calibrations.models import STANDING, Calibration, CalibrationStatus, Stage
from apps.calibrations.models.run import EARLIEST
from apps.calibrations.services.results import add_rotor_constants
from apps.core.db.folding import fold, prefer_exact
from apps.core.record import clean_text
from apps.core.version import VERSION
from apps.instruments.models import Anemometer, AnemometerModel, Rotor
from apps.tabular import Reading, Row

from ..history_table import KIND, unit_problems
from ..models import HistoryImport, ImportStatus
from . import past
from .import_repeats import Result

T = TypeVar("T")

LONGEST = {
    "serial_number": 100,
    "rotor": 100,
    "laboratory": 200,
    "model": 401,
    "customer": 200,
    "reference": 200,
    "stage": 20,
}
RANGES = {"slope": (1e-6, 10_000), "offset": (-100, 100), "air_density_kgm3": DENSITY_RANGE_KGM3}
STAGES = {
    "": "",
    "asfound": Stage.AS_FOUND,
    "found": Stage.AS_FOUND,
    "asleft": Stage.AS_LEFT,
    "left": Stage.AS_LEFT,
}
NOTHING = ("-", "–", "n/a")
PROGRESS_STEP = 500


class _Fault(Exception):
    """A field's key, and what is wrong with its cell."""


def _key(text: str) -> str:
    return fold(" ".join(text.split()))


def grouped(items: Iterable[T], key: Callable[[T], Any]) -> dict[Any, list[T]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def _refiles(new: Calibration, old: Calibration) -> bool:
    """Whether an imported result was rejected, and now comes for another customer."""
    return (
        old.status == CalibrationStatus.REJECTED and old.run_id is None and old.customer_id != new.customer.pk
    )


class Plan:
    def __init__(self, source: HistoryImport, reading: Reading, progress: Callable[[float], object]) -> None:
        self.source = source
        self.lab = Laboratory.current()
        self.headings = {each.key: each.label for each in KIND.fields} | {
            each.field: each.heading for each in reading.columns if each.heading
        }
        self.reading = reading
        self.problems = [*reading.problems, *unit_problems(reading)]
        self.new_customers: list[Customer] = []
        self.new_rotors: list[Rotor] = []
        self.new_anemometers: list[Anemometer] = []
        self.calibrations: dict[int, Calibration] = {}  # By line.
        self.duplicates: list[int] = []
        # Lines that go to a known instrument of another model or owner than were chosen with the file.
        self.unexpected: set[int] = set()
        # Lines that name no customer, and go to one whom the uploader may not have meant.
        self.uncertain_owner: set[int] = set()
        # Lines that are left out because they repeat a rejected result.
        self.rejected_before: list[int] = []
        # Lines that are left out as a repeat of a result that has fewer digits.
        self.rounded_before: dict[int, Calibration] = {}
        self._load()
        # Latest first, so that a new instrument goes to its latest customer.
        rows = sorted(reading.rows, key=lambda row: row.dates["performed_on"], reverse=True)
        faults = {}
        found = {}
        for done, row in enumerate(rows):
            try:
                found[row.line] = Result.of(self._calibration(row), row.decimals)
            except _Fault as fault:
                faults[row.line] = fault.args
            if done % PROGRESS_STEP == 0:
                progress(done / len(rows))
        self.days = {
            (each.calibration.anemometer_id, each.calibration.performed_on) for each in found.values()
        }
        self._leave_out_known(dict(sorted(found.items())), faults)
        self.problems += [
            f'Line {line}, "{self.headings[key]}": {cause}' for line, (key, cause) in sorted(faults.items())
        ]

    def _load(self) -> None:
        self.today = self.lab.date_of(timezone.now())
        self.zone = ZoneInfo(self.lab.time_zone)
        models = list(AnemometerModel.objects.all())
        self.models = {
            **grouped(models, lambda each: _key(each.name)),
            **grouped(models, lambda each: _key(str(each))),
        }
        self.customers = grouped(Customer.objects.all(), lambda each: _key(each.name))
        self.rotors = grouped(Rotor.objects.all(), lambda each: _key(each.serial_number))
        known = list(Anemometer.objects.select_related("model", "customer"))
        self.anemometers = grouped(known, lambda each: _key(each.serial_number))
        self.sales = past.sales()
        self.with_zeros = {
            each.serial_number.lstrip("0"): each for each in known if each.serial_number.startswith("0")
        }

    def _texts(self, row: Row) -> dict[str, str]:
        texts = {}
        for key, longest in LONGEST.items():
            try:
                text = clean_text(" ".join(row.texts.get(key, "").split()), longest)
            except ValidationError as error:
                raise _Fault(key, error.messages[0]) from None
            texts[key] = "" if text.casefold() in NOTHING else text
        if not texts["serial_number"]:
            raise _Fault("serial_number", "the serial number is missing.")
        return texts

    def _calibration(self, row: Row) -> Calibration:
        texts = self._texts(row)
        day = row.dates["performed_on"]
        if not EARLIEST.date() <= day <= self.today:
            raise _Fault(
                "performed_on", f"{day} is {'in the future' if day > self.today else 'before 1950'}."
            )
        for key, (lowest, highest) in RANGES.items():
            if not lowest <= row.values.get(key, lowest) <= highest:
                raise _Fault(key, f"{row.values[key]:g} is not between {lowest:g} and {highest:g}.")
        if (stage := STAGES.get(re.sub("[ _-]", "", texts["stage"].casefold()))) is None:
            raise _Fault("stage", f'"{texts["stage"]}" is neither "as found" nor "as left".')
        customer = self._named(
            self.customers, self.new_customers, texts["customer"], lambda name: Customer(name=name)
        )
        model = self._model(texts["model"])
        anemometer = self._anemometer(texts["serial_number"], model, customer)
        if anemometer.pk and (
            (not model and self.source.model not in (None, anemometer.model))
            or (not customer and self.source.customer not in (None, anemometer.customer))
        ):
            self.unexpected.add(row.line)
        if not customer and not self._owner_is_certain(anemometer, day):
            self.uncertain_owner.add(row.line)
        own = _key(texts["laboratory"]) in ("", _key(self.lab.name))
        calibration = Calibration(
            **row.values,
            anemometer=anemometer,
            customer=customer or anemometer.customer,
            rotor=self._named(
                self.rotors, self.new_rotors, texts["rotor"], lambda name: Rotor(serial_number=name)
            ),
            tunnel=self.source.tunnel if own else None,
            output=anemometer.model.output,
            performed_on=day,
            performed_at=min(datetime.combine(day, time(12), self.zone), timezone.now()),
            status=CalibrationStatus.EXTERNAL,
            external_laboratory=str(self.lab) if own else texts["laboratory"],
            external_reference=texts["reference"],
            external_stage=stage,
            source_file_id=self.source.file_id,
            software_version=VERSION,
        )
        add_rotor_constants(calibration, anemometer.model, calibration.rotor)
        return calibration

    def _owner_is_certain(self, anemometer: Anemometer, day: date) -> bool:
        """For a row that names no customer, and so goes to the instrument's present owner."""
        if self.source.customer:
            return self.source.customer == anemometer.customer
        return past.next_sale(self.sales.get(anemometer.pk, ()), day) is None

    def owners_to_accept(self) -> list[str]:
        """The instruments whose results somebody must agree to file under their present owner."""
        rows = [self.calibrations[line] for line in self.uncertain_owner & self.calibrations.keys()]
        return sorted({f"{each.anemometer} to {each.customer}" for each in rows})

    def _named(
        self, known: dict[str, list[T]], new: list[T], name: str, make: Callable[[str], T]
    ) -> T | None:
        if not name:
            return None
        namesakes = known[_key(name)]
        if not namesakes:
            namesakes.append(make(name))
            new.append(namesakes[0])
        return prefer_exact(namesakes, name)[0]

    def _model(self, name: str) -> AnemometerModel | None:
        found = self.models.get(_key(name), [])
        if len({_key(str(each)) for each in found}) == 1:  # Stored twins, which differ only in letter case.
            found = [each for each in found if name in (each.name, str(each))] or found
        if name and not found:
            raise _Fault("model", f'there is no model "{name}". Add it under Models, or correct the name.')
        if len(found) > 1:
            raise _Fault(
                "model", f'{len(found)} manufacturers have a model "{name}". Write it as "{found[0]}".'
            )
        return found[0] if found else None

    def _anemometer(
        self, serial: str, model: AnemometerModel | None, customer: Customer | None
    ) -> Anemometer:
        namesakes = self.anemometers[_key(serial)]
        if model or len(namesakes) > 1:
            found = [each for each in namesakes if each.model == (model or self.source.model)]
        else:
            found = namesakes
        if found:
            return prefer_exact(found, serial, lambda each: each.serial_number)[0]
        if namesakes and not model:
            raise _Fault(
                "serial_number", f'{len(namesakes)} models have an instrument "{serial}". Name the model.'
            )
        if serial.isdecimal() and (similar := self.with_zeros.get(serial)):
            raise _Fault(
                "serial_number",
                f'"{serial}" may be {similar} without its zeros. Write it in full, or add it first.',
            )
        model = model or self.source.model
        customer = customer or self.source.customer
        if model is None or customer is None:
            lacking = "customer" if model else "model"
            raise _Fault(
                "serial_number", f'"{serial}" is new, and has no {lacking}. Choose one, or add a column.'
            )
        namesakes.append(Anemometer(serial_number=serial, model=model, customer=customer))
        self.new_anemometers.append(namesakes[-1])
        return namesakes[-1]

    def _stored(self) -> dict[tuple[int, date], list[Result]]:
        names = (
            "pk",
            "anemometer",
            "customer",
            "run",
            "performed_on",
            "slope",
            "offset",
            "status",
            "external_stage",
            "run__stage",
        )
        stored = defaultdict(list)
        rows = Calibration.objects.exclude(history_imports__status=ImportStatus.REJECTED).order_by()
        for row in rows.values(*names).iterator():
            key = row["anemometer"], row["performed_on"]
            if key in self.days:
                old = Calibration(
                    pk=row["pk"],
                    customer_id=row["customer"],
                    run_id=row["run"],
                    slope=row["slope"],
                    offset=row["offset"],
                    status=row["status"],
                    external_stage=row["external_stage"] or row["run__stage"] or "",
                )
                stored[key].append(Result.of(old))
        return stored

    def _leave_out_known(self, found: dict[int, Result], faults: dict[int, tuple[str, ...]]) -> None:
        """A row that is stored already is a duplicate. One that contradicts a stored result is a fault."""

        def instrument_and_day(line: int) -> tuple[int, date]:
            calibration = found[line].calibration
            return id(calibration.anemometer), calibration.performed_on

        stored = self._stored()
        for lines in grouped(found, instrument_and_day).values():
            first = found[lines[0]].calibration
            known = stored.get((first.anemometer_id, first.performed_on), [])
            rivals = [
                old.calibration
                for old in known
                if old.calibration.status in STANDING and not any(found[line].repeats(old) for line in lines)
            ]
            for line in lines:
                new = found[line]
                stage = new.calibration.external_stage
                rival = next((old for old in rivals if not stage or old.external_stage == stage), None)
                twins = [
                    old
                    for old in known
                    if new.repeats(old) and not _refiles(new.calibration, old.calibration)
                ]
                if twins:
                    self._leave_out(line, new, twins)
                elif rival:
                    cause = (
                        f"{rival} of that day has other constants. "
                        "Reject it first, or mark this row as found or as left."
                    )
                    faults[line] = ("slope", cause)
                else:
                    self.calibrations[line] = new.calibration
                    known = [*known, new]
        self.calibrations = dict(sorted(self.calibrations.items()))

    def _leave_out(self, line: int, new: Result, twins: list[Result]) -> None:
        self.duplicates.append(line)
        if all(old.calibration.status == CalibrationStatus.REJECTED for old in twins):
            self.rejected_before.append(line)
        elif all(new.adds_digits_to(old) for old in twins):
            self.rounded_before[line] = twins[0].calibration
