"""How lists show this app's records."""

from apps.web.tables import Column, RecordTable, itself

from .models import Anemometer, AnemometerModel, Rotor


class AnemometerTable(RecordTable[Anemometer]):
    model = Anemometer
    related = ("model", "customer", "rotor")
    columns = (
        Column("Serial number", itself, "serial_number"),
        Column("Model", "model"),
        Column("Customer", "customer"),
        Column("Fitted rotor", "rotor"),
    )


class AnemometerModelTable(RecordTable[AnemometerModel]):
    model = AnemometerModel
    columns = (
        Column("Model", itself, "manufacturer"),
        Column("Output", "output"),
        Column("Pulses per turn", "pulses_per_revolution", number=True),
        Column("Frontal area (cm²)", "frontal_area_cm2", number=True),
        Column("Nominal A", "nominal_slope", number=True),
        Column("Unit of A", lambda model: model.output_type.slope_unit),
        Column("Nominal B (m/s)", "nominal_offset", number=True),
    )


class RotorTable(RecordTable[Rotor]):
    model = Rotor
    related = ("anemometer",)
    columns = (
        Column("Serial number", itself, "serial_number"),
        Column("Fitted to", "anemometer"),
        Column("Cup shape", "cup_shape"),
        Column("Cups", "cup_count", number=True),
        Column("Cup diameter (mm)", "cup_diameter_mm", number=True),
        Column("Centre radius (mm)", "cup_center_radius_mm", number=True),
        Column("Inertia (kg·m²)", "inertia_kgm2", number=True),
    )
