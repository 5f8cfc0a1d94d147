"""Which equipment served on a day, and how switching or moving a piece sets its days."""

from datetime import date, datetime, timedelta

from django.core.exceptions import ValidationError
from django.utils import timezone

from apps.core import audit, services
from apps.core.hooks import Hook
from apps.core.roles import Actor

from ..models import Equipment, EquipmentPeriod, Period, Tunnel, same_text
from .equipment_names import same_kind

DAY = timedelta(days=1)

# Yields the ids of the newest runs, up to the given number, that disagree with a piece's days.
runs_in_conflict: Hook[[Equipment, int], int] = Hook()


def conflicting_runs(piece: Equipment, limit: int) -> list[int]:
    return runs_in_conflict(piece, limit)


def serving(tunnel: Tunnel, day: date, moment: datetime | None = None) -> list[Equipment]:
    present = [piece for piece in Equipment.objects.filter(tunnel=tunnel.pk) if piece.covers(day, moment)]
    periods = EquipmentPeriod.objects.filter(tunnel=tunnel.pk)
    earlier = [period.equipment_id for period in periods if period.covers(day, moment)]
    if not earlier:
        return present
    return list(Equipment.objects.filter(pk__in=[*earlier, *(piece.pk for piece in present)]))


def _now() -> datetime:
    """In whole minutes, like the time of a run that is typed just afterwards."""
    return timezone.now().replace(second=0, microsecond=0)


def _begin_now(period: Period) -> None:
    period.switched_on_at = _now()
    period.in_service_from = timezone.localdate(period.switched_on_at)


def _end_now(period: Period) -> None:
    period.switched_off_at = _now()
    period.in_service_until = timezone.localdate(period.switched_off_at)


def _has_ended(period: Period) -> bool:
    last_day = period.in_service_until
    return last_day is not None and (last_day < timezone.localdate() or period.switched_off_at is not None)


def _has_runs(piece: Equipment) -> bool:
    return Equipment.objects.filter(pk=piece.pk, reliance__isnull=False).exists()


def _forget_edited_switches(period: Period, old: Period) -> None:
    """A day that someone states counts whole."""
    if period.in_service_from != old.in_service_from:
        period.switched_on_at = None
    if period.in_service_until != old.in_service_until:
        period.switched_off_at = None


def _predecessor(piece: Equipment) -> Equipment | None:
    """The piece that a new one replaces: a namesake that has left, or one of its kind taken out today."""
    others = list(Equipment.objects.filter(tunnel=piece.tunnel_id))
    ended = [other for other in others if _has_ended(other)]
    namesakes = [other for other in ended if same_text(other.name, piece.name)]
    starts = {other.switched_on_at for other in others if same_kind(other.name, piece.name)} - {None}
    just_out = [
        other
        for other in ended
        if other.in_service_until == timezone.localdate()
        and other.switched_off_at not in starts
        and same_kind(other.name, piece.name)
    ]
    return max(just_out or namesakes, key=lambda other: other.in_service_until or date.min, default=None)


def _start_after(piece: Equipment, predecessor: Equipment) -> None:
    if predecessor.switched_off_at:
        piece.in_service_from = predecessor.in_service_until
        piece.switched_on_at = predecessor.switched_off_at
    elif predecessor.in_service_until:
        piece.in_service_from = predecessor.in_service_until + DAY


def _set_first_day(piece: Equipment) -> None:
    """A lab may list its equipment after its first runs, so only a replacement gets a first day."""
    if predecessor := _predecessor(piece):
        _start_after(piece, predecessor)


def _hand_over(actor: Actor, leaving: Equipment) -> None:
    """A piece of its kind that was listed just before it was switched off is its replacement."""
    undated = Equipment.objects.filter(tunnel=leaving.tunnel_id, pk__gt=leaving.pk, in_service_from=None)
    for piece in undated.order_by("-pk"):
        is_new = timezone.localdate(piece.created_at) == timezone.localdate() and not _has_runs(piece)
        if is_new and piece.in_service_today and same_kind(piece.name, leaving.name):
            _start_after(piece, leaving)
            services.save(actor, piece, f"It replaces {leaving}.")
            return


def first_days(tunnel: Tunnel) -> dict[Equipment, date | None]:
    return {piece: piece.in_service_from for piece in Equipment.objects.filter(tunnel=tunnel.pk)}


def _switch_off(piece: Equipment) -> None:
    if not piece.in_service_today:
        return
    if piece.in_service_until not in (None, timezone.localdate(), piece.stored("in_service_until")):
        raise ValidationError(
            {"in_service": "Its last day is still to come. Leave it in service until then."}
        )
    _end_now(piece)


def _add(piece: Equipment) -> None:
    has_days = piece.in_service_from or piece.in_service_until
    if piece.in_service and not has_days:
        _set_first_day(piece)
    elif has_days and not piece.in_service:
        _switch_off(piece)


def _archive(actor: Actor, old: Equipment, next_first_day: date | None) -> None:
    """Keep the period that ends here, for runs that are entered later."""
    period = EquipmentPeriod(
        equipment=old,
        tunnel=old.tunnel,
        in_service_from=old.in_service_from,
        in_service_until=old.in_service_until,
        switched_on_at=old.switched_on_at,
        switched_off_at=old.switched_off_at,
    )
    if next_first_day and next_first_day <= (old.in_service_from or date.min):
        return  # The new days replace this period whole.
    if next_first_day and next_first_day <= (old.in_service_until or date.max):
        if next_first_day > timezone.localdate():
            raise ValidationError({"in_service_from": "Record a move on its day or later, not ahead."})
        period.in_service_until = next_first_day - DAY
        period.switched_off_at = None
    elif not _has_ended(old):
        _end_now(period)
    services.save(actor, period)


def _start_new_period(actor: Actor, piece: Equipment, old: Equipment, serves: bool) -> None:
    first_day = piece.in_service_from if piece.in_service_from != old.in_service_from else None
    _archive(actor, old, first_day)
    if piece.in_service_until == old.in_service_until and _has_ended(old):
        piece.in_service_until = None
    piece.in_service_from = first_day
    piece.switched_on_at = None
    piece.switched_off_at = None
    if first_day is None and serves:
        _begin_now(piece)


def _moves(piece: Equipment, old: Equipment) -> bool:
    """Another tunnel for a piece that was listed today and has no history only corrects a slip."""
    if piece.tunnel_id == old.tunnel_id or not (old.in_service_today or _has_ended(old)):
        return False
    listed_today = timezone.localdate(old.created_at) == timezone.localdate()
    return not listed_today or bool(old.in_service_from or old.in_service_until) or _has_runs(old)


def _comes_back(piece: Equipment, old: Equipment, switched_on: bool) -> bool:
    if not (old.in_service_until and _has_ended(old)):
        return False
    if piece.in_service_from and piece.in_service_from > old.in_service_until:
        return switched_on or piece.in_service_until is None
    return switched_on and piece.in_service_until == old.in_service_until


def _change(actor: Actor, piece: Equipment, old: Equipment, in_service: bool | None) -> None:
    switched_on = in_service is True and not old.in_service_today
    switched_off = in_service is False and old.in_service_today
    _forget_edited_switches(piece, old)
    if _moves(piece, old) or _comes_back(piece, old, switched_on):
        piece.in_service = old.in_service_today if in_service is None else in_service
        _start_new_period(actor, piece, old, piece.in_service)
    elif switched_on and not _has_ended(old) and piece.in_service_from == old.in_service_from:
        _begin_now(piece)
    elif in_service is None or switched_off:
        piece.in_service = not old.is_empty  # So that the days decide.
    if switched_off:
        _switch_off(piece)
    if switched_on and not piece.in_service_today:
        raise ValidationError({"in_service": "Its days in service do not include today. Change them too."})


@audit.write_transaction()
def save(actor: Actor, piece: Equipment, in_service: bool | None = None) -> Equipment:
    """`in_service` is the switch as the user left it, or None if the request did not name it."""
    old = Equipment.objects.filter(pk=piece.pk).first()
    if old is None:
        _add(piece)
    else:
        _change(actor, piece, old, in_service)
    piece.check_order()
    piece.in_service = piece.in_service_today
    services.save(actor, piece)
    if old and old.in_service_today and piece.switched_off_at and not piece.in_service:
        _hand_over(actor, piece)
    return piece


@audit.write_transaction()
def save_period(actor: Actor, period: EquipmentPeriod) -> EquipmentPeriod:
    if old := EquipmentPeriod.objects.filter(pk=period.pk).first():
        _forget_edited_switches(period, old)
    return services.save(actor, period)
