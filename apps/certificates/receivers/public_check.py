from collections.abc import Iterator
from typing import Any

from apps.web.middleware.body_limit import anonymous_upload_limit

from ..models import Certificate

# A viewer that saves a PDF anew makes it larger, and its owner should learn that it has changed.
SPARE_BYTES = 2 << 20


@anonymous_upload_limit.add
def limit_for_checking_a_pdf(view: object, arguments: dict[str, Any]) -> Iterator[int]:
    # Workers and commands load the receivers too, and need no views.
    from ..views.certificates import verify

    if view is verify:
        named = Certificate.objects.filter(token=arguments["token"]).values("sequence")
        revisions = Certificate.objects.filter(sequence__in=named, pdf__isnull=False)
        yield from (size + SPARE_BYTES for size in revisions.values_list("pdf__size_bytes", flat=True))
