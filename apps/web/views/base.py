from functools import cached_property
from typing import Any, ClassVar

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views import View

from apps.core.errors import Refusal
from apps.core.record import Record
from apps.core.roles import Roles

from ..error_pages import explain

LONGEST_ID = 18


class Page(View):
    """Keeps out everyone but `roles`, which default to the readers of `model`."""

    roles: Roles | None = None
    model: ClassVar[type[Record]]
    template = ""
    title = ""

    @property
    def user(self) -> Any:
        return self.request.user

    def allowed_roles(self) -> Roles:
        return self.model.readers if self.roles is None else self.roles

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            if request.headers.get("Accept") == "application/json":
                return explain(request, 401, "", "You are logged out. Log in in another tab, then try again.")
            return redirect_to_login(request.get_full_path())
        if self.user.role not in self.allowed_roles():
            raise PermissionDenied
        try:
            return super().dispatch(request, *args, **kwargs)
        except Refusal as refusal:
            return explain(request, refusal.status, "That cannot be done", str(refusal))

    @cached_property
    def record(self) -> Any:
        return get_object_or_404(self.model.visible_to(self.user), pk=self.kwargs["pk"])

    def asked_for(self, name: str, model: type[Record]) -> Any:
        """The record whose id the address gives under `name`, if the user may see it."""
        asked = self.request.GET.get(name, "")
        known = asked.isdecimal() and len(asked) <= LONGEST_ID
        return model.visible_to(self.user).filter(pk=asked).first() if known else None

    def heading(self) -> str:
        return self.title

    def context(self) -> dict[str, Any]:
        return {}

    def show(self, status: int = 200, **extra: Any) -> HttpResponse:
        return render(
            self.request, self.template, {"title": self.heading(), **self.context(), **extra}, status=status
        )
