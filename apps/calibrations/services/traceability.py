"""What relied on a piece of equipment or on one of its certificates."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.tunnels.models import Equipment, EquipmentCertificate, Period
from apps.tunnels.services.equipment import serving

from ..models import Run
from ..models.run import Reliance
from . import setups

MINUTE = timedelta(minutes=1)


def relying_on(record: Equipment | EquipmentCertificate) -> Q:
    """A condition for runs and for calibrations."""
    if isinstance(record, Equipment):
        reliances = Reliance.objects.filter(equipment=record)
    else:
        # A certificate that was entered twice is still one document.
        reliances = Reliance.objects.filter(certificate__in=[record, *record.twins()])
    return Q(setup__in=reliances.values("setup"))


def _during(period: Period, certainly: bool) -> Q:
    condition = Q(tunnel=period.tunnel_id)
    if period.in_service_from:
        condition &= Q(performed_on__gte=period.in_service_from)
    if period.in_service_until:
        condition &= Q(performed_on__lte=period.in_service_until)
    # A switch is kept to the minute, so a run within that minute may lie on either side of it.
    if start := period.switched_on_at:
        condition &= Q(performed_at__gte=start + MINUTE if certainly else start)
    if end := period.switched_off_at:
        condition &= Q(performed_at__lt=end if certainly else end + MINUTE)
    return condition


def conflicting_runs(piece: Equipment) -> QuerySet[Run]:
    """Runs that name the piece outside its days, or lack it within them. `names_it` tells which."""
    served = Q(pk__in=[])
    expected = Q(pk__in=[])
    for period in piece.periods():
        served |= _during(period, certainly=False)
        if period.in_service_from:
            expected |= _during(period, certainly=True)
        else:  # Without a first day, nobody has said that it served before it was listed.
            expected |= _during(period, certainly=True) & Q(created_at__gte=piece.created_at)
    named = relying_on(piece)
    runs = Run.objects.filter((named & ~served) | (~named & expected), abandoned=False)
    return runs.annotate(names_it=Exists(Reliance.objects.filter(equipment=piece, setup=OuterRef("setup"))))


def disagreements(run: Run) -> Iterator[str]:
    """Where the run's list of equipment and the days in service differ."""
    named = set(setups.equipment_of(run))
    in_service = set(serving(run.tunnel, run.performed_on, run.performed_at))
    for piece in sorted(named ^ in_service, key=str):
        if not conflicting_runs(piece).filter(pk=run.pk).exists():
            continue
        if piece in named:
            yield f"The run names {piece}, which was not in service in this tunnel at that time."
        else:
            yield f"The run does not name {piece}, which was in service in this tunnel at that time."
