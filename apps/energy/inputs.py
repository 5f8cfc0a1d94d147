"""The numbers that a comparison takes, with the limits that its page and its route share."""

from apps.anemometry.energy import RAYLEIGH_SHAPE
from apps.web.quantities import Quantity, optional

from .models.assessment import MEAN_SPEED_RANGE_MPS, PRICE_RANGE, SHAPE_RANGE
from .services.outcomes import TYPICAL_MEAN_MPS

COMPARISON = optional(
    Quantity("mean_speed_mps", "Mean wind speed (m/s)", *MEAN_SPEED_RANGE_MPS, TYPICAL_MEAN_MPS),
    Quantity("weibull_shape", "Weibull shape", *SHAPE_RANGE, RAYLEIGH_SHAPE),
    Quantity("price_per_mwh", "Price per MWh", *PRICE_RANGE, hint="For the cost in money."),
)
