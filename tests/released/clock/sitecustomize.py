"""Sets Django's clock back to the day of a kept lab, so that its links and due dates never age.

Python runs this file in every process that has its folder on PYTHONPATH.
"""

import os
from datetime import UTC, datetime, timedelta

from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.utils import timezone

BEHIND = timedelta(seconds=float(os.environ["CLOCK_BEHIND_S"]))


def now():
    return datetime.now(UTC) - BEHIND


timezone.now = now
PasswordResetTokenGenerator._now = lambda self: now().replace(tzinfo=None)
