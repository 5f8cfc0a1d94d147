"""Forms, and the pages that carry one out."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.forms import PasswordInput
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import NoReverseMatch, reverse

from apps.core import audit, freshness, idempotency, services
from apps.core.errors import OutOfDate, Refusal
from apps.core.models import AuditEntry
from apps.core.record import Record
from apps.core.roles import STAFF, Roles

from ..forms.base import Form
from ..forms.opened import OpenedForm
from ..history import SHOWN, changes_table
from ..values import as_text
from .base import Page

SENT_TWICE = "This form was sent twice. It took effect once."


class FormPage(Page):
    """Shows a form; `perform` then calls a service. What was typed survives any refusal.

    A form that is sent twice takes effect once. One that was opened before a change to its records is
    shown again with that change.
    """

    template = "generic/form.html"
    form_class: type[Form] = Form
    button = "Save"
    done = ""
    intro = ""
    destructive = False
    # False where validating is slow or must stay counted. It then happens before the write lock is taken.
    locks = True
    # Whether a change to a part of a watched record counts, such as to a point of a run.
    watches_parts = True

    def form_options(self) -> dict[str, Any]:
        return {}

    def prepare(self, form: Any) -> None:
        """Slow work with a valid form, such as writing a file. Without `locks`, it runs before the lock."""

    def perform(self, form: Any) -> Record | str | HttpResponse:
        """Runs under the write lock. Returns where to go next."""
        raise NotImplementedError

    def back(self) -> str:
        return str(self.record.get_absolute_url())

    def introduction(self) -> str:
        return self.intro

    def watched_records(self) -> list[Record]:
        """A change to one of these puts an open form out of date."""
        return freshness.records_behind(self.record) if "pk" in self.kwargs else []

    def watched_texts(self) -> list[str]:
        """So does a change in these sentences."""
        return freshness.findings_about(self.record) if "pk" in self.kwargs else []

    def repeated(self) -> HttpResponse:
        """The reply to a second click, where the first was answered with a page that cannot be made again."""
        messages.info(self.request, SENT_TWICE)
        return redirect(self.back() or "home")

    def show(self, status: int = 200, **extra: Any) -> HttpResponse:
        # The end of the whole trail would tell a customer how busy the lab is.
        sequence = min(self.sequence, freshness.last_change_of(self.watched_records(), self.watches_parts))
        opened = OpenedForm.of(self._unbound_form(), sequence, self.watched_texts())
        extra |= {"view": self, "back": self.back(), "intro": self.introduction(), "opened": opened}
        return super().show(status, **extra)

    def get(self, request: HttpRequest, **_: Any) -> HttpResponse:
        self.sequence = freshness.last_sequence()
        return self.show(form=self._unbound_form())

    def post(self, request: HttpRequest, **_: Any) -> HttpResponse:
        self.sequence = freshness.last_sequence()
        opened = OpenedForm.sent_with(request.POST)
        click = idempotency.Click(self.user, opened.key, self._fingerprint()) if opened else None
        form = None
        try:
            if not self.locks:
                if second_click := self._reply_to_second_click(click):
                    return second_click
                form = self._bound_form(request.POST)
                self._validate(form)
            with audit.write_transaction():
                if second_click := self._reply_to_second_click(click):
                    return second_click
                if opened and self._is_out_of_date(opened):
                    raise OutOfDate
                if form is None:
                    form = self._bound_form(request.POST)
                    self._validate(form)
                if form.is_valid():
                    return self._carry_out(form, click)
        except OutOfDate:
            assert opened is not None
            return self._show_changes(opened)
        except (ValidationError, Refusal) as error:
            if form is None:
                raise
            form.add_error(None, error if isinstance(error, ValidationError) else str(error))
        self._forget_record()
        return self.show(400, form=form)

    def _unbound_form(self) -> Form:
        return self.form_class(user=self.user, **self.form_options())

    def _bound_form(self, data: QueryDict) -> Form:
        return self.form_class(data, self.request.FILES, user=self.user, **self.form_options())

    def _validate(self, form: Form) -> None:
        if form.is_valid():
            self.prepare(form)

    def _forget_record(self) -> None:
        """A form writes what was typed into its record, also when it is refused."""
        vars(self).pop("record", None)

    def _fingerprint(self) -> str:
        data = self.request.POST.copy()
        data.pop("csrfmiddlewaretoken", None)
        # The digest is stored, and would be a quick way to try passwords.
        for name, field in self.form_class.base_fields.items():
            if isinstance(field.widget, PasswordInput):
                data.pop(name, None)
        data.update(self.request.FILES)  # type: ignore[arg-type]
        return idempotency.fingerprint(self.request.path, data)

    def _reply_to_second_click(self, click: idempotency.Click | None) -> HttpResponse | None:
        address = click.earlier_address() if click else None
        if address is None:
            return None
        if not address:
            return self.repeated()
        messages.info(self.request, SENT_TWICE)
        return redirect(address)

    def _carry_out(self, form: Form, click: idempotency.Click | None) -> HttpResponse:
        target = self.perform(form)
        response = target if isinstance(target, HttpResponse) else redirect(target)
        if click:
            click.remember(response.get("Location", ""))
        if self.done:
            messages.success(self.request, self.done)
        return response

    def _changes_since(self, opened: OpenedForm) -> QuerySet[AuditEntry]:
        return freshness.entries_since(self.watched_records(), opened.sequence, self.watches_parts)

    def _is_out_of_date(self, opened: OpenedForm) -> bool:
        return self._changes_since(opened).exists() or not opened.shows_the_same(self.watched_texts())

    def _show_changes(self, opened: OpenedForm) -> HttpResponse:
        self.sequence = freshness.last_sequence()
        self._forget_record()
        form = self._bound_form(opened.merge(self.request.POST, self._unbound_form()))
        form.is_valid()
        self._forget_record()
        out_of_date: dict[str, Any] = {"had_files": bool(self.request.FILES)}
        if self.user.role in STAFF:  # Nobody else reads the audit trail.
            out_of_date["table"] = changes_table(self._changes_since(opened)[:SHOWN])
            out_of_date["texts"] = opened.unseen(self.watched_texts())
        return self.show(409, form=form, out_of_date=out_of_date)


class EditPage(FormPage):
    """Adds a record, or with `pk` changes one."""

    done = "Saved."
    watches_parts = False

    def allowed_roles(self) -> Roles:
        return self.model.writers

    @property
    def adding(self) -> bool:
        return "pk" not in self.kwargs

    def heading(self) -> str:
        return f"Add {self.model._meta.verbose_name}" if self.adding else f"Edit {self.record}"

    def back(self) -> str:
        if not self.adding:
            return super().back()
        for field in self.model._meta.fields:
            related: Any = field.related_model
            if related and (origin := self.asked_for(field.name, related)):
                return str(origin.get_absolute_url())
        try:
            return reverse(f"{self.model._meta.model_name}-list")
        except NoReverseMatch:
            return reverse("home")

    def form_options(self) -> dict[str, Any]:
        return {"initial": self.request.GET.dict()} if self.adding else {"instance": self.record}

    def perform(self, form: Any) -> Record | str | HttpResponse:
        return services.save(self.user, form.instance)


class DeletePage(FormPage):
    button = "Delete"
    done = "Deleted."
    destructive = True
    intro = "Only a record that nothing relies on can be deleted. The audit trail keeps its values."

    def allowed_roles(self) -> Roles:
        return self.model.writers

    def heading(self) -> str:
        return f"Delete {as_text(self.record)}?"

    def context(self) -> dict[str, Any]:
        try:
            services.check_deletable(self.record)
        except Refusal as refusal:
            return {"obstacle": str(refusal)}
        return {}

    def perform(self, form: Any) -> Record | str:
        parent = self.record.parent()
        services.delete(self.user, self.record)
        return parent or reverse(f"{self.model._meta.model_name}-list")
