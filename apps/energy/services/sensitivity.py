"""Which sensitivity to air density applies to a calibration, as far as its audience may know."""

from apps.anemometry.ageing import density
from apps.anemometry.ageing.density import Sensitivity
from apps.anemometry.ageing.history import AT_10
from apps.anemometry.energy import CannotAssess, Constants
from apps.instruments.models import Anemometer
from apps.trends.models import ModelTrend
from apps.trends.services.histories import Reader
from apps.trends.services.reports import sensitivity_in

from ..models import Basis


class NoSensitivity(CannotAssess):
    pass


def of_model(trend: ModelTrend | None, customer_id: int | None) -> Sensitivity | None:
    if trend is None:
        return None
    return sensitivity_in((trend.for_customer if customer_id else trend.for_staff)["density"])


def estimated(anemometer: Anemometer, customer_id: int | None) -> tuple[Sensitivity, Basis]:
    """The instrument's own, unless only its model's is established.

    A customer's rests on released results.
    """
    reader = Reader()
    periods = reader.histories([anemometer.pk])[anemometer.pk].periods([customer_id] if customer_id else None)
    own = density.estimate(periods, reader.settings.limits)
    pooled = of_model(ModelTrend.objects.filter(model=anemometer.model_id).first(), customer_id)
    if own.sensitivity and (
        own.sensitivity.established or not _settles(pooled, own.sensitivity, periods[0].first.constants)
    ):
        return own.sensitivity, Basis.INSTRUMENT
    if pooled:
        return pooled, Basis.MODEL
    raise NoSensitivity(
        f"Give dA/dρ and dB/dρ: neither {anemometer} nor its model has an estimate, "
        f"and zero is never assumed. {own.reason}"
    )


def _settles(pooled: Sensitivity | None, own: Sensitivity, constants: Constants) -> bool:
    """Whether the model shows an effect that the instrument's own data does not contradict."""
    if pooled is None or not pooled.established:
        return False
    (rates, spreads) = own.on_speeds(constants)
    pooled_rates = pooled.on_speeds(constants)[0]
    return bool(abs(rates[AT_10] - pooled_rates[AT_10]) < (own.coverage_factor or 0) * spreads[AT_10])
