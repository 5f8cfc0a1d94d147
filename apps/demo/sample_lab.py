"""The sample lab, made through the real services."""

import random
from datetime import timedelta
from typing import Any

from django.utils import timezone

from apps.accounts.models import Customer, Laboratory, Message, User
from apps.accounts.services.users import mark_passed_on
from apps.calibrations.models import Calibration, Procedure, Run
from apps.calibrations.services import corrections, review, runs
from apps.certificates.models import Certificate
from apps.certificates.services import issuing
from apps.core import audit, services
from apps.core.roles import Role
from apps.diagnostics.services import signals, verdicts
from apps.instruments.models import Anemometer, AnemometerModel, Rotor
from apps.tunnels.models import BlockageFactor, BudgetLine, Equipment, EquipmentCertificate, Tunnel
from apps.tunnels.services import factors_of

from . import dynamic_tests, readings, recordings
from .immediate_jobs import run_now
from .past_years import PastYears
from .published_rotors import add_published_rotors

BUDGET = (
    ("Tunnel calibration", "calibration_factor", 0.003, False, "normal"),
    ("Blockage correction", "blockage_factor", 0.001, False, "normal"),
    ("Pitot head", "pitot_head_coefficient", 0.002, False, "normal_k2"),
    ("Transducer, gain", "dynamic_pressure", 0.2, True, "rectangular"),
    ("Transducer, zero", "dynamic_pressure", 0.08, False, "rectangular"),
    ("Thermometer", "temperature", 0.3, False, "normal_k2"),
    ("Barometer", "pressure", 0.4, False, "normal_k2"),
    ("Hygrometer", "humidity", 4, False, "rectangular"),
)
# Name, and days until its calibration is due.
EQUIPMENT = (("Pitot tube", 300), ("Pressure transducer", 21), ("Thermo-hygrometer", 160), ("Barometer", 240))
# Name, output, pulses, frontal area, A and B.
MODELS = (
    ("Optical 37", "frequency", 37, 118.0, 0.046, 0.24),
    ("Magnetic 2", "frequency", 2, 96.0, 0.62, 0.27),
    ("Analogue 10 V", "voltage", None, 110.0, 5.0, 0.3),
)


class SampleLab:
    def __init__(self, origin: str) -> None:
        self.origin = origin
        self.chance = random.Random(2014)

    @audit.write_transaction()
    def build(self) -> None:
        self._people()
        self._tunnel()
        self._instruments()
        PastYears(self.technician, self.signatory, self.customer, self.fleet[0].model, self.tunnel).build()
        self._past_work()
        self._present_work()
        self._dynamic_tests()
        add_published_rotors(self.admin)
        mark_passed_on(Message.objects.all())

    def _add(self, record: Any) -> Any:
        return services.save(self.admin, record)

    def _people(self) -> None:
        self.admin = services.save(None, User(username="admin", full_name="Sample admin", role=Role.ADMIN))
        lab = Laboratory.current()
        lab.name = "Sample Wind Tunnel Laboratory"
        lab.address = "1 Example Road\nSample Town"
        lab.country = "DK"
        lab.certificate_prefix = "SAMPLE"
        lab.email = "lab@example.org"
        self._add(lab)
        self.north = self._add(
            Customer(name="Sample Wind Farms", address="2 Example Road\nSample Town", recalibration_months=12)
        )
        self.south = self._add(Customer(name="Example Met Masts", address="3 Example Road\nSample Town"))
        self.signatory, self.technician, self.machine, self.customer = (
            self._add(
                User(
                    username=role,
                    full_name=f"Sample {role}",
                    role=role,
                    customer=self.north if role == Role.CUSTOMER else None,
                )
            )
            for role in Role.values[1:]
        )

    def _tunnel(self) -> None:
        factors = {"calibration_factor": 1.004, "blockage_factor": 1.002, "pitot_head_coefficient": 0.999}
        floor = {"uncertainty_floor_mps": 0.05, "uncertainty_floor_percent": 0.5}
        self.tunnel = self._add(Tunnel(name="Sample tunnel 1", test_section_area_m2=1.0, **factors, **floor))
        for line in BUDGET:
            values = dict(zip(("source", "quantity", "value", "relative", "distribution"), line, strict=True))
            self._add(BudgetLine(tunnel=self.tunnel, **values))
        for number, (name, days_left) in enumerate(EQUIPMENT, 1):
            equipment = self._add(Equipment(tunnel=self.tunnel, name=name, serial_number=f"REF-{number}"))
            for years_ago in (2, 1, 0):
                due = timezone.localdate() + timedelta(days=days_left - 365 * years_ago)
                self._add(
                    EquipmentCertificate(
                        equipment=equipment,
                        certificate_number=f"SIM-{due.year}-{number}",
                        calibrated_by="Example Metrology Institute",
                        calibrated_on=due - timedelta(days=365),
                        due_on=due,
                    )
                )

    def _instruments(self) -> None:
        names = (
            "name",
            "output",
            "pulses_per_revolution",
            "frontal_area_cm2",
            "nominal_slope",
            "nominal_offset",
        )
        models = [
            self._add(
                AnemometerModel(manufacturer="Sample Instruments", **dict(zip(names, row, strict=True)))
            )
            for row in MODELS
        ]
        self._add(BlockageFactor(tunnel=self.tunnel, model=models[0], blockage_factor=1.003))
        self.fleet = []
        for number, kind in enumerate((0, 0, 0, 1, 2, 0, 0, 1, 0, 0, 0), 1):
            cups: dict[str, Any] = {
                "cup_shape": "conical",
                "cup_count": 3,
                "cup_diameter_mm": 70,
                "cup_center_radius_mm": (85, 60, 75)[kind],
                "inertia_kgm2": (1.9e-4, 6.6e-5, 1.3e-4)[kind],
            }
            rotor = self._add(Rotor(serial_number=f"R-{200 + number}", **cups))
            owner = self.north if number <= 6 else self.south
            self.fleet.append(
                self._add(
                    Anemometer(
                        model=models[kind], serial_number=f"SIM-{1000 + number}", customer=owner, rotor=rotor
                    )
                )
            )

    def _points(
        self, anemometer: Anemometer, code: str = "measnet", scatter_mps: float = 0.012
    ) -> list[dict[str, float]]:
        model = anemometer.model
        own = random.Random(anemometer.serial_number)
        slope = (model.nominal_slope or 1) * own.gauss(1, 0.004)
        offset = own.gauss(model.nominal_offset or 0, 0.02)
        targets = Procedure.objects.get(code=code).target_speeds_mps
        return readings.simulated(
            self.chance,
            targets,
            slope,
            offset,
            model.output_type.fields,
            factors_of(self.tunnel, model),
            scatter_mps,
        )

    def _run(
        self,
        anemometer: Anemometer,
        days_ago: float,
        points: Any = None,
        code: str = "measnet",
        **values: Any,
    ) -> Run:
        moment = timezone.now() - timedelta(days=days_ago)
        details = {
            "mounting_diameter_mm": 34,
            "order_reference": f"PO-{moment:%y%m}",
            "received_on": (moment - timedelta(days=3)).date(),
            "condition_on_receipt": "No visible damage",
            "operator": self.technician,
        }
        return runs.create(
            values.pop("by", self.technician),
            points or self._points(anemometer, code),
            anemometer=anemometer,
            tunnel=self.tunnel,
            procedure=Procedure.objects.get(code=code),
            performed_at=moment,
            **details | values,
        )

    def _recorded(self, run: Run, cup_loss: float = 0.0) -> Run:
        for speed in (8.0, 14.0) if run.anemometer.model.pulses_per_revolution else ():
            file = recordings.recording(run.anemometer, speed, run.pk, cup_loss)
            signals.attach(
                signals.receive(
                    self.machine, run, file, kind="waveform", wind_speed_mps=speed, origin=self.origin
                )
            )
        return run

    def _fitted(self, run: Run) -> Calibration:
        run_now(runs.FIT, run.pk)
        return Calibration.objects.get(current_for=run)

    def _certified(self, run: Run) -> Certificate:
        calibration = self._fitted(run)
        for signal in run.signals.all():
            run_now(signals.ANALYSE, signal.pk)
        if run.signals.exists():
            run_now(verdicts.JUDGE, run.anemometer_id)
        return issuing.approve(self.signatory, calibration, self.origin)

    def _past_work(self) -> None:
        fleet = self.fleet
        for index, days_ago in ((0, 410), (1, 380), (2, 330), (0, 45), (3, 44), (4, 30), (6, 21)):
            self._certified(self._recorded(self._run(fleet[index], days_ago)))
        amended = self._certified(self._run(fleet[5], 14, order_reference="PO-0000"))
        run_now(issuing.RENDER, amended.pk)
        run = Run.objects.get(calibration=amended.calibration)
        corrections.correct_run(
            self.technician, run, {"order_reference": "PO-7731"}, "The order number was mistyped."
        )
        issuing.amend(
            self.signatory, amended, self.origin, "The order reference is now PO-7731.", "It was mistyped."
        )

    def _present_work(self) -> None:
        fleet = self.fleet
        rough = self._fitted(self._run(fleet[7], 3, self._points(fleet[7], scatter_mps=0.09)))
        review.reject(self.signatory, rough, "Too much scatter. Check the bearings and run it again.")
        mistyped = self._points(fleet[8])
        mistyped[4]["frequency_hz"] += 9
        self._recorded(self._run(fleet[8], 1.1, mistyped))
        self._recorded(self._run(fleet[1], 1, by=self.machine), cup_loss=0.2)
        self._recorded(self._run(fleet[6], 0.9, code="extended", by=self.machine), cup_loss=0.05)
        self._recorded(self._run(fleet[10], 0.5, by=self.machine))
        self._run(fleet[9], 0.2, readings.published(), mounting_notes=readings.PUBLISHED_CREDIT)
        self._run(fleet[2], 0.01, self._points(fleet[2])[:5], by=self.machine, complete=False)

    def _dynamic_tests(self) -> None:
        dynamic_tests.state_turbulence(self.technician, self.tunnel)
        dynamic_tests.add_step_test(self.technician, self.fleet[0], 45, self.signatory)
        dynamic_tests.add_tilt_test(self.technician, self.fleet[0], 45, self.signatory)
        dynamic_tests.add_step_test(self.technician, self.fleet[3], 2, distance_m=3.1)
