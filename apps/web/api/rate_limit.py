"""A brake on a program that has run wild. Each web process counts in its own memory."""

import threading
from collections import OrderedDict
from time import monotonic
from typing import Any

from django.conf import settings
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from ..clients import address_of

MINUTE_S = 60
REMEMBERED_CLIENTS = 10_000
# Only the schema and its page need no token.
WITHOUT_TOKEN_PER_MINUTE = 120


class Allowances:
    """A client may spend a minute's requests at once, and earns them back evenly."""

    def __init__(self) -> None:
        self._whole_again_at: OrderedDict[str, float] = OrderedDict()
        self._lock = threading.Lock()

    def spend(self, client: str, per_minute: int) -> float:
        """Zero if the request may pass, or else the seconds until one may."""
        with self._lock:
            now = monotonic()
            cost = MINUTE_S / per_minute
            owed = max(self._whole_again_at.get(client, now) - now, 0) + cost
            if owed > MINUTE_S:
                return owed - MINUTE_S
            self._whole_again_at[client] = now + owed
            self._whole_again_at.move_to_end(client)
            if len(self._whole_again_at) > REMEMBERED_CLIENTS:
                self._whole_again_at.popitem(last=False)
            return 0


allowances = Allowances()


class RateLimit(BaseThrottle):
    """Counts by user, so that more tokens buy no more requests."""

    def allow_request(self, request: Request, view: Any) -> bool:
        if not settings.API_REQUESTS_PER_MINUTE:
            return True
        if request.user.is_authenticated:
            self.wait_s = allowances.spend(f"user {request.user.pk}", settings.API_REQUESTS_PER_MINUTE)
        else:
            self.wait_s = allowances.spend(address_of(request), WITHOUT_TOKEN_PER_MINUTE)
        return not self.wait_s

    def wait(self) -> float:
        return self.wait_s
