"""Pages with a form that changes something."""

from typing import Any, Generic, TypeVar

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.forms import PasswordInput
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect

from apps.core import audit, freshness, idempotency
from apps.core.errors import OutOfDate, Refusal
from apps.core.models import AuditEntry
from apps.core.record import Record
from apps.core.roles import STAFF

from ..forms.base import Form
from ..forms.opened import OpenedForm
from ..history import SHOWN, changes_table
from .base import PageView, RecordT, RecordView

FormT = TypeVar("FormT", bound=Form)
SENT_TWICE = "This form was sent twice. It took effect once."


class FormPageView(PageView, Generic[FormT]):
    """Shows a form; `form_valid` then calls a service. What was typed survives any refusal.

    A form that is sent twice takes effect once. One that was opened before a change to its records is
    shown again with that change.
    """

    template_name = "generic/form.html"
    form_class: type[FormT]
    intro = ""
    submit_label = "Save"
    success_message = ""
    destructive = False
    # True where validating is slow, or where a wrong guess must stay counted.
    validates_before_lock = False
    # Whether a change to a part of a watched record counts, such as to a point of a run.
    watches_parts = True

    def get_initial(self) -> dict[str, Any]:
        return {}

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"user": self.user, "initial": self.get_initial()}

    def get_form(self, data: QueryDict | None = None) -> FormT:
        files = None if data is None else self.request.FILES
        return self.form_class(data, files, **self.get_form_kwargs())

    def do_slow_work(self, form: FormT) -> None:
        """With `validates_before_lock`: what a valid form needs and nobody should wait for."""

    def form_valid(self, form: FormT) -> HttpResponse:
        """Runs under the write lock. A ValidationError or a Refusal undoes it, and shows in the form."""
        raise NotImplementedError

    def form_invalid(self, form: FormT) -> HttpResponse:
        self.forget_typed_values()
        return self.render_page(400, form=form)

    def form_repeated(self) -> HttpResponse:
        """The reply to a second click, where the first was answered with a page that cannot be made again."""
        messages.info(self.request, SENT_TWICE)
        return redirect(self.get_return_url() or "home")

    def get_return_url(self) -> str:
        """Where Cancel leads."""
        raise NotImplementedError

    def get_intro(self) -> str:
        return self.intro

    def watched_records(self) -> list[Record]:
        """A change to one of these puts an open form out of date."""
        return []

    def watched_texts(self) -> list[str]:
        """So does a change in these sentences."""
        return []

    def forget_typed_values(self) -> None:
        """A model form writes what was typed into its record, also when it is refused."""

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        # The end of the whole trail would tell a customer how busy the lab is.
        sequence = min(self.sequence, freshness.last_change_of(self.watched_records(), self.watches_parts))
        return super().get_context_data(
            back=self.get_return_url(),
            intro=self.get_intro(),
            opened=OpenedForm.of(self.get_form(), sequence, self.watched_texts()),
            **kwargs,
        )

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        self.sequence = freshness.last_sequence()
        return self.render_page(form=self.get_form())

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        self.sequence = freshness.last_sequence()
        opened = OpenedForm.sent_with(request.POST)
        click = idempotency.Click(self.user, opened.key, self._fingerprint()) if opened else None
        form = None
        try:
            if self.validates_before_lock:
                if second_click := self._reply_to_second_click(click):
                    return second_click
                form = self.get_form(request.POST)
                if form.is_valid():
                    self.do_slow_work(form)
            with audit.write_transaction():
                if second_click := self._reply_to_second_click(click):
                    return second_click
                if opened and self._is_out_of_date(opened):
                    raise OutOfDate
                if form is None:
                    form = self.get_form(request.POST)
                if form.is_valid():
                    return self._carry_out(form, click)
        except OutOfDate:
            assert opened is not None
            return self._show_changes(opened)
        except (ValidationError, Refusal) as error:
            if form is None:
                raise
            form.add_error(None, error if isinstance(error, ValidationError) else str(error))
        return self.form_invalid(form)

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
            return self.form_repeated()
        messages.info(self.request, SENT_TWICE)
        return redirect(address)

    def _carry_out(self, form: FormT, click: idempotency.Click | None) -> HttpResponse:
        response = self.form_valid(form)
        if click:
            click.remember(response.get("Location", ""))
        if self.success_message:
            messages.success(self.request, self.success_message)
        return response

    def _changes_since(self, opened: OpenedForm) -> QuerySet[AuditEntry]:
        return freshness.entries_since(self.watched_records(), opened.sequence, self.watches_parts)

    def _is_out_of_date(self, opened: OpenedForm) -> bool:
        return self._changes_since(opened).exists() or not opened.shows_the_same(self.watched_texts())

    def _show_changes(self, opened: OpenedForm) -> HttpResponse:
        self.sequence = freshness.last_sequence()
        self.forget_typed_values()
        form = self.get_form(opened.merge(self.request.POST, self.get_form()))
        form.full_clean()
        self.forget_typed_values()
        out_of_date: dict[str, Any] = {"had_files": bool(self.request.FILES)}
        if self.user.role in STAFF:  # Nobody else reads the audit trail.
            out_of_date["table"] = changes_table(self._changes_since(opened)[:SHOWN])
            out_of_date["texts"] = opened.unseen(self.watched_texts())
        return self.render_page(409, form=form, out_of_date=out_of_date)


class RecordFormView(RecordView[RecordT], FormPageView[FormT]):
    """An action on the record that the address names."""

    def get_return_url(self) -> str:
        return self.object.get_absolute_url()

    def watched_records(self) -> list[Record]:
        return freshness.records_behind(self.object)

    def watched_texts(self) -> list[str]:
        return freshness.findings_about(self.object)

    def forget_typed_values(self) -> None:
        vars(self).pop("object", None)
