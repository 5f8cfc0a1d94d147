"""What a customer may learn from a result that they can see.

A withdrawn result stays with its customer, while its run may move to another. The run then holds that other
customer's details.
"""

from collections.abc import Sequence
from typing import Any

from django.db.models import F, Q, QuerySet

from apps.core.db.searching import containing
from apps.core.roles import Actor, Role

from ..models import Calibration


def rejection_reason(calibration: Calibration, user: Actor) -> str:
    return "" if user.role == Role.CUSTOMER else calibration.rejection_reason


def stage(calibration: Calibration, user: Actor) -> str:
    run = calibration.run
    if user.role == Role.CUSTOMER and run and run.customer_id != calibration.customer_id:
        return ""
    return calibration.stage


def matching(rows: QuerySet[Any], fields: Sequence[str], words: Sequence[str], run: str) -> QuerySet[Any]:
    """The fields behind the lookup `run` count only while the run belongs to the row's customer."""
    own_fields = [name for name in fields if not name.startswith(f"{run}__")]
    same_customer = Q(customer=F(f"{run}__customer"))
    for word in words:
        by_own_fields = containing(rows.model._base_manager.all(), own_fields, word)
        rows = containing(rows, fields, word).filter(same_customer | Q(pk__in=by_own_fields))
    return rows
