from functools import cached_property
from typing import Any, Generic, TypeVar, cast

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.generic.base import ContextMixin, View

from apps.core.errors import Refusal
from apps.core.record import Record
from apps.core.roles import Roles

from ..error_pages import explain
from ..users import User

RecordT = TypeVar("RecordT", bound=Record)
OtherT = TypeVar("OtherT", bound=Record)
LONGEST_ID = 18


class PageView(ContextMixin, View):
    """Keeps out everyone but `roles`, and explains a service's refusal."""

    roles: Roles = ()
    template_name = ""
    title = ""

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def allowed_roles(self) -> Roles:
        return self.roles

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

    def record_in_query(self, name: str, model: type[OtherT]) -> OtherT | None:
        """The record whose id the address gives as `?name=`, if the user may see it."""
        text = self.request.GET.get(name, "")
        if not text.isdecimal() or len(text) > LONGEST_ID:
            return None
        return model.visible_to(self.user).filter(pk=text).first()

    def get_title(self) -> str:
        return self.title

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if "title" not in kwargs:
            kwargs["title"] = self.get_title()
        return super().get_context_data(**kwargs)

    def render_page(self, status: int = 200, **context: Any) -> HttpResponse:
        return render(self.request, self.template_name, self.get_context_data(**context), status=status)


class RecordView(PageView, Generic[RecordT]):
    """A page about records of `model`. Without `roles`, it is open to that model's readers."""

    model: type[RecordT]

    def allowed_roles(self) -> Roles:
        return self.roles or self.model.readers

    def get_queryset(self) -> QuerySet[RecordT]:
        return self.model.visible_to(self.user)

    def get_object(self) -> RecordT:
        return get_object_or_404(self.get_queryset(), pk=self.kwargs["pk"])

    @cached_property
    def object(self) -> RecordT:
        return self.get_object()
