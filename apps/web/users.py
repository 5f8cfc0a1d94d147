"""The type of `request.user`. This layer may not import the app that holds the model."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    # django-stubs resolves it to the model that AUTH_USER_MODEL names.
    from django.contrib.auth.models import _User as User
else:
    from apps.core.roles import Actor as User

__all__ = ["User"]
