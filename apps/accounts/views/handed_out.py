"""The page on which the tokens and links that an admin made for others are revoked."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from apps.web.forms.base import Form
from apps.web.values import as_text
from apps.web.views.edit import RecordFormView

from ..models import ApiToken, Message, User
from ..services import handed_out
from ..services.handed_out import HandedOut


def _describe_token(token: ApiToken) -> str:
    use = f"last used {as_text(token.last_used_at)}" if token.last_used_at else "never used"
    return f"Token “{token}” of {token.user} (starts with {token.prefix}, {use})"


def _describe_link(link: Message) -> str:
    return f"Password link of {link.recipient} (made {as_text(link.created_at)})"


def describe_handed_out(found: HandedOut) -> list[str]:
    return [*map(_describe_token, found.tokens), *map(_describe_link, found.password_links)]


class RevokeForm(Form):
    """A box for each token and link. One that has stopped working meanwhile needs no revoking."""

    def __init__(self, *args: Any, found: HandedOut, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.found = found
        for token in found.tokens:
            self.fields[f"token_{token.pk}"] = forms.BooleanField(
                label=_describe_token(token), required=False
            )
        for link in found.password_links:
            self.fields[f"link_{link.pk}"] = forms.BooleanField(label=_describe_link(link), required=False)

    def clean(self) -> None:
        if self.found and not self.chosen():
            raise forms.ValidationError("Tick what is to be revoked.")

    def chosen(self) -> HandedOut:
        return HandedOut(
            [token for token in self.found.tokens if self.cleaned_data[f"token_{token.pk}"]],
            [link for link in self.found.password_links if self.cleaned_data[f"link_{link.pk}"]],
        )


class UserHandedOutView(RecordFormView[User, RevokeForm]):
    model = User
    form_class = RevokeForm
    submit_label = "Revoke the ticked ones"
    destructive = True

    @cached_property
    def found(self) -> HandedOut:
        return handed_out.by(self.object)

    def get_title(self) -> str:
        return f"Tokens and links that {self.object} made for others"

    def get_intro(self) -> str:
        if not self.found:
            return ""
        return (
            f"These still work, and {self.object} may have kept a copy. A program stops at once when its "
            "token is revoked, so give a tunnel its new token first."
        )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        obstacle = "" if self.found else "There are none that still work."
        return super().get_context_data(obstacle=obstacle, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"found": self.found}

    def form_valid(self, form: RevokeForm) -> HttpResponse:
        chosen = form.chosen()
        handed_out.revoke(self.user, self.object, chosen)
        count = len(chosen.tokens) + len(chosen.password_links)
        messages.success(self.request, f"Tokens and links revoked: {count}.")
        return redirect(self.object)
