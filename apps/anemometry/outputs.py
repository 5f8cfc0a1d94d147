"""The kinds of signal that an anemometer gives, with their names and units."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Output:
    """One kind of output signal, and the names of its fields.

    `largest` is the highest value accepted, in `unit`.
    Source: this project's choice.
    """

    key: str
    name: str
    symbol: str
    unit: str
    unit_suffix: str
    largest: float

    @property
    def field(self) -> str:
        return f"{self.key}_{self.unit_suffix}"

    @property
    def uncertainty_field(self) -> str:
        return f"{self.key}_uncertainty_{self.unit_suffix}"

    @property
    def sd_field(self) -> str:
        return f"{self.key}_sd_{self.unit_suffix}"

    @property
    def fields(self) -> tuple[str, str, str]:
        return self.field, self.uncertainty_field, self.sd_field

    @property
    def is_analogue(self) -> bool:
        """A meter reads it, and adds an error that no scatter shows."""
        return self.key in ("voltage", "current")

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})"

    @property
    def slope_unit(self) -> str:
        return f"(m/s)/({self.unit})" if "/" in self.unit else f"(m/s)/{self.unit}"


FREQUENCY = Output("frequency", "Frequency", "f", "Hz", "hz", 100_000)
OUTPUTS = {
    output.key: output
    for output in (
        FREQUENCY,
        Output("voltage", "Voltage", "E", "V", "v", 1_000),
        Output("current", "Current", "I", "mA", "ma", 1_000),
        Output("indicated_speed", "Indicated speed", "v", "m/s", "mps", 200),
    )
}
