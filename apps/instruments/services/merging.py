"""Merging an anemometer that was listed twice into the right one."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.deletion import get_candidate_relations_to_delete

from apps.core import audit, jobs, services
from apps.core.errors import Conflict, Refusal
from apps.core.hooks import Hook
from apps.core.record import Record, required_text
from apps.core.roles import Actor

from ..models import Anemometer, Merger

# Each yields what keeps this anemometer from being merged into another.
obstacles: Hook[[Anemometer], Refusal] = Hook()
# Called while the records still point to the anemometer that goes.
before_moving: Hook[[Actor, Anemometer], None] = Hook()


def successor(user: Actor, former_id: int) -> Anemometer | None:
    """What a merged anemometer has become, if the user may see it."""
    return Anemometer.visible_to(user).filter(mergers__former_id=former_id).first()


def _pointing_to(anemometer: Anemometer) -> Iterator[tuple[Any, models.QuerySet[Any]]]:
    """Each field of any app that points to anemometers, with the rows that point to this one."""
    meta: Any = Anemometer._meta
    relations: Any = get_candidate_relations_to_delete(meta)
    for relation in relations:
        rows = relation.related_model._base_manager.filter(**{relation.field.name: anemometer})
        yield relation.field, rows


def counts(anemometer: Anemometer) -> dict[str, int]:
    """How many records of each kind would move."""
    return {
        str(rows.model._meta.verbose_name_plural): count
        for _, rows in _pointing_to(anemometer)
        if issubclass(rows.model, Record) and (count := rows.count())
    }


def check_mergeable(anemometer: Anemometer) -> None:
    for refusal in obstacles(anemometer):
        raise refusal


def _check_target(anemometer: Anemometer, into: Anemometer) -> None:
    if into == anemometer:
        raise ValidationError({"into": "This is the same instrument. Name the one that stays."})
    if into.model.output != anemometer.model.output:
        raise ValidationError({"into": f"{into} gives another kind of output."})
    if into.customer_id != anemometer.customer_id:
        raise Conflict(
            f"{anemometer} belongs to {anemometer.customer}, and {into} to {into.customer}. "
            "Correct the wrong owner first, and the customer of any run that was filed under it."
        )


def _move(actor: Actor, record: Record, field: Any, into: Anemometer, reason: str) -> None:
    kind = record._meta.verbose_name
    if field.one_to_one and type(record)._base_manager.filter(**{field.name: into}).exists():
        if record.sealed_fields:
            raise Conflict(f"Both instruments have their own {kind}, and neither can be dropped.")
        services.delete(actor, record)  # A choice, such as a baseline: that of the one that stays holds.
        return
    setattr(record, field.name, into)
    try:
        record.validate_constraints()
    except ValidationError as error:
        raise Conflict(f"The {kind} “{record}” cannot move to {into}. {' '.join(error.messages)}") from None
    services.change(actor, record, "corrected", reason, **{field.name: into})


@audit.write_transaction()
def merge(actor: Actor, anemometer: Anemometer, into: Anemometer, reason: str) -> Anemometer:
    """Each record keeps its own customer, so nobody comes to see more than before."""
    reason = required_text("reason", reason)
    _check_target(anemometer, into)
    check_mergeable(anemometer)
    reason = f"{anemometer} was merged into {into}: {reason}"
    before_moving(actor, anemometer)
    for field, rows in _pointing_to(anemometer):
        if issubclass(rows.model, Record):
            for record in rows.order_by("pk"):
                _move(actor, record, field, into, reason)
        elif not field.one_to_one:  # The others are derived, and go with the anemometer.
            rows.update(**{field.name: into})
    merger = Merger(former_id=anemometer.pk, serial_number=anemometer.serial_number, into=into)
    services.save(actor, merger, reason)
    rotor = anemometer.rotor
    audit.log(actor, "merged", anemometer, {}, reason)
    services.delete(actor, anemometer)
    for name, kind in jobs.KINDS.items():
        if kind.model is Anemometer:
            jobs.cancel(name, merger.former_id)
    if rotor and into.rotor is None:
        services.change(actor, into, "changed", reason, rotor=rotor)
    return into
