"""The messages that were mailed, and those that the admin must pass on."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from apps.web.views.base import LONGEST_ID
from apps.web.views.list import RecordListView

from ..filtersets import MessageFilterSet
from ..models import Message, MessageStatus
from ..services import outbox, users
from ..tables import MessageTable

MOST_WAITING_SHOWN = 20


class MessageListView(RecordListView[Message]):
    model = Message
    table_class = MessageTable
    filterset_class = MessageFilterSet
    template_name = "accounts/outbox.html"
    intro = "Invitations and notices. Those that could not be emailed wait here for you to pass on."
    empty_text = "Invitations, password links and notices of certificates appear here."

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        waiting = self.get_queryset().filter(status=MessageStatus.PENDING, recipient__is_active=True)
        with_links = [(message, outbox.link_of(message)) for message in waiting[:MOST_WAITING_SHOWN]]
        return super().get_context_data(waiting=with_links, **kwargs)

    def post(self, request: HttpRequest) -> HttpResponse:
        words = request.POST.get("messages", "").split()
        ids = [int(word[:LONGEST_ID]) for word in words if word.isdecimal()]
        users.mark_passed_on(self.get_queryset().filter(pk__in=ids[:MOST_WAITING_SHOWN]))
        return redirect("message-list")
