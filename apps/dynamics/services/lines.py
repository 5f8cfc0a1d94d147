"""A tilt test in hertz, volts or amperes is only as good as the calibration that turned it into speeds."""

from django.db.models import Case, CharField, F, OuterRef, Q, QuerySet, Subquery, TextField, Value, When
from django.db.models.fields.json import KT
from django.db.models.functions import Cast, Concat

from apps.calibrations.models import STANDING, Calibration

from ..models import DynamicKind, DynamicTest

# The start of the note by which a test says that it used its line. Stored tests hold these words.
USED_THE_LINE = "The outputs were turned into speeds with"


def with_lost_line(tests: QuerySet[DynamicTest]) -> QuerySet:
    """Adds `lost_line`: the status of the calibration that a test rests on, if that no longer stands."""
    same_line_stands = Q(
        run__calibration__status__in=STANDING,
        run__calibration__anemometer=F("anemometer"),
        run__calibration__slope=F("slope"),
        run__calibration__offset=F("offset"),
    )
    of_the_body = Calibration.objects.filter(anemometer=OuterRef("anemometer"))
    lost = (
        of_the_body.exclude(status__in=STANDING)
        .exclude(same_line_stands)
        .annotate(origin=Concat(Value("calibration "), Cast("pk", CharField()), output_field=TextField()))
        .filter(origin=OuterRef("used_line"))
    )
    used_line = Case(
        When(kind=DynamicKind.TILT, notes_text__contains=USED_THE_LINE, then=KT("inputs__line__origin")),
        output_field=TextField(),
    )
    return (
        tests.alias(notes_text=Cast("notes", TextField()))
        .annotate(used_line=used_line)
        .annotate(lost_line=Subquery(lost.values("status")[:1]))
    )


def why_void(test: DynamicTest) -> str:
    """Empty while its calibration stands. The customer reads it, so it leaves out the lab's reason."""
    if not any(note.startswith(USED_THE_LINE) for note in test.notes):
        return ""
    if hasattr(test, "lost_line"):
        status = test.lost_line
    else:
        same = with_lost_line(DynamicTest.objects.filter(pk=test.pk))
        status = same.values_list("lost_line", flat=True).first()
    if not status:
        return ""
    return f"The calibration that turned this test's outputs into speeds is {status}. Do not use its result."
