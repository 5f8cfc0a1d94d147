"""The studies as pages and routes ask for them, with the science's refusals as bad input."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError

from apps.anemometry.aerodynamics.comparison import Comparison, KnownRotor, compare
from apps.anemometry.aerodynamics.cup import Cup
from apps.anemometry.aerodynamics.rotors import Dimensions, MeasuredRotor
from apps.anemometry.aerodynamics.study import Study, study
from apps.anemometry.aerodynamics.torque import Correction
from apps.anemometry.line import CannotFit

from ..inputs import picked


def study_of(rotors: Sequence[MeasuredRotor], field: str, doubts: Sequence[str] = ()) -> Study:
    """A refusal is laid at `field`. The `doubts` may say why there are no rotors."""
    if not rotors:
        cause = "No usable calibration has such a rotor, with its cup diameter and centre radius."
        raise ValidationError({field: [cause, *doubts]})
    try:
        return study(rotors)
    except CannotFit as error:
        raise ValidationError({field: str(error)}) from None


def comparison_of(cup: Cup, values: Mapping[str, Any]) -> Comparison:
    rotor = picked(KnownRotor, values)
    if rotor.radius_ratio and (fault := picked(Dimensions, values).fault()):
        raise ValidationError({"cup_diameter_mm": fault})
    return compare(cup, rotor, picked(Correction, values), values.get("drag_ratio"))
