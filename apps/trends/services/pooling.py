"""A model's sensitivity to air density, as it is applied to the trends of its instruments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from apps.anemometry.ageing.density import Sensitivity
from apps.anemometry.ageing.history import WITH_TOLERANCE, Period
from apps.anemometry.energy import Constants

# From this many instruments in different air up, a model's estimate cannot be read as one instrument's.
FEWEST_POOLED = 3
# Air that varies less than this moves no shift by much, so the trend need not follow the model's estimate.
LEAST_SPAN_KGM3 = 0.005
# In m/s per kg/m³. Across the seasons, that moves a shift by 0.004 m/s.
WORTH_FOLLOWING = 0.05


def sensitivity_in(report: Mapping[str, Any]) -> Sensitivity | None:
    if report["status"] != "estimated":
        return None
    return Sensitivity(**{each.name: report[each.name] for each in fields(Sensitivity)})


def air_varies(periods: Sequence[Period]) -> bool:
    for period in periods:
        densities = [each.air_density_kgm3 for each in period.observations if each.air_density_kgm3]
        if densities and max(densities) - min(densities) >= LEAST_SPAN_KGM3:
            return True
    return False


@dataclass(frozen=True)
class Pooled:
    """`is_broad` says that enough instruments stand behind it to speak for the model."""

    sensitivity: Sensitivity
    is_broad: bool

    @classmethod
    def of_report(cls, density: Mapping[str, Any]) -> "Pooled | None":
        sensitivity = sensitivity_in(density)
        return cls(sensitivity, density["instrument_count"] >= FEWEST_POOLED) if sensitivity else None

    @classmethod
    def of_stored(cls, stored: Mapping[str, Any] | None) -> "Pooled | None":
        return cls(Sensitivity(**stored["sensitivity"]), stored["is_broad"]) if stored else None

    def beside(self, own: Sensitivity | None) -> Sensitivity | None:
        """A narrow estimate may be this instrument's own, so it counts only where it adds an effect."""
        if self.is_broad or (own is None and self.sensitivity.established):
            return self.sensitivity
        return None


def has_moved(old: Pooled | None, new: Pooled | None, usual: Constants | None) -> bool:
    """Whether the model's trends are worth working out again. `usual` are the model's mean constants."""
    if old is None or new is None or usual is None:
        return old != new
    if old.is_broad != new.is_broad or old.sensitivity.established != new.sensitivity.established:
        return True
    differences = np.subtract(old.sensitivity.on_speeds(usual), new.sensitivity.on_speeds(usual))
    return bool(np.abs(differences[:, WITH_TOLERANCE]).max() > WORTH_FOLLOWING)
